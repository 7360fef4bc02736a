"""The page is built as a tree of elements and then serialised, so a user's text stays text."""

from xml.etree import ElementTree as ET

from asfpy.checks.verdict import Verdict

Content = ET.Element | str

MARKS: dict[str, str] = dict(zip(Verdict, "✓◐~?✗", strict=True))


def tag(kind: str, /, *content: Content, **attributes: object) -> ET.Element:
    """An element. `class_` stands for `class`, and `aria_label` for `aria-label`."""
    named = {key.rstrip("_").replace("_", "-"): str(value) for key, value in attributes.items()}
    element = ET.Element(kind, named)
    for item in content:
        if not isinstance(item, str):
            element.append(item)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + item
        else:
            element.text = (element.text or "") + item
    return element


def badge(word: str, count: int | None = None) -> ET.Element:
    text = f"{MARKS.get(word, '·')} {word}" + ("" if count is None else f": {count}")
    return tag("span", text, class_=f"badge {word}")
