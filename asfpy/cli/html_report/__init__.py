"""The page of `asfpy check --html`: one file, with no script and nothing to fetch.

It is built as a tree of elements and then serialised, so a user's text can only ever be text.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from importlib import resources
from xml.etree import ElementTree as ET

from asfpy.checks.verdict import DECIDING, Finding, Report, Verdict
from asfpy.cli.html_report.layout import Point, draw
from asfpy.flatten.module import Module

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_BOX_HEIGHT = 24
_CHARACTER = 8
#: A wide graph shrinks this far to fit, and then scrolls.
_LEAST_SCALE = 0.7
_MARKS = dict(zip(Verdict, "✓◐~?✗", strict=True))


def render(modules: Sequence[Module], reports: Sequence[Report]) -> str:
    """The page for modules that come after their imports, with a report for each."""
    numbers = {module: number for number, module in enumerate(modules)}
    imported = {other for module in modules for other in module.imports}
    title = "asfpy check " + " ".join(m.name for m in modules if m not in imported)
    head = _tag(
        "head",
        _tag("meta", charset="utf-8"),
        _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        _tag("title", title),
        _tag("style", resources.files(__name__).joinpath("style.css").read_text("utf-8")),
    )
    sections = (_section(m, report, numbers) for m, report in zip(modules, reports, strict=True))
    body = _tag(
        "body",
        _tag("nav", _graph(modules, reports, numbers), aria_label="Import graph"),
        _tag("main", _tag("h1", title), *_overview(reports), *sections),
    )
    page = ET.tostring(_tag("html", head, body, lang="en"), encoding="unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n"


def _tag(kind: str, /, *content: ET.Element | str, **attributes: object) -> ET.Element:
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


def _badge(verdict: Verdict, count: int | None = None) -> ET.Element:
    text = f"{_MARKS[verdict]} {verdict}" + ("" if count is None else f": {count}")
    return _tag("span", text, class_=f"badge {verdict}")


def _overview(reports: Sequence[Report]) -> Iterator[ET.Element]:
    counts = Counter(report.deciding for report in reports)
    yield _tag("p", *(_badge(v, counts[v]) for v in Verdict if counts[v]), class_="legend")
    checked = reports[-1].properties
    deciding = [name for name in DECIDING if name in checked] or list(checked)
    yield _tag(
        "p",
        f"A module has the colour of its worst verdict for {', '.join(deciding)}. In the graph "
        "it lies below its imports, and a faint line is an import that others imply.",
    )
    items = [
        _tag("li", _badge(f.verdict), _tag("a", f"{r.name}: {name}", href=f"#m{n}"), *_witness(f))
        for n, r in enumerate(reports)
        for name, f in r.properties.items()
        if f.refuted and not f.origin and name in deciding
    ]
    if items:
        yield _tag("ul", *items, class_="faults")


def _graph(
    modules: Sequence[Module], reports: Sequence[Report], numbers: Mapping[Module, int]
) -> ET.Element:
    labels = [f"{_MARKS[r.deciding]} {r.name[:24]}{'…' * (len(r.name) > 24)}" for r in reports]
    widths = [_CHARACTER * (len(label) + 2) for label in labels]
    drawing = draw([[numbers[other] for other in m.imports] for m in modules], widths)
    size = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    svg = _tag("svg", width=size[0], viewBox=f"0 0 {size[0]} {size[1]}")
    svg.set("style", f"min-width: {drawing.width * _LEAST_SCALE:.0f}px")
    svg.extend([_tag("path", d=_curve(route), class_="implied") for route in drawing.implied])
    svg.extend([_tag("path", d=_curve(route)) for route in drawing.routes])
    for number, ((x, y), report) in enumerate(zip(drawing.centres, reports, strict=True)):
        half = widths[number] / 2
        box = _tag("rect", x=-half, y=-_BOX_HEIGHT / 2, width=2 * half, height=_BOX_HEIGHT, rx=5)
        tip = _tag("title", f"{report.name}: {report.deciding}")
        node = _tag(
            "g", tip, box, _tag("text", labels[number]), transform=f"translate({x:.0f} {y:.0f})"
        )
        svg.append(_tag("a", node, href=f"#m{number}", class_=report.deciding))
    return svg


def _curve(route: Sequence[Point]) -> str:
    (x, y), *middle, (last_x, last_y) = route
    points = [(x, y - _BOX_HEIGHT / 2), *middle, (last_x, last_y + _BOX_HEIGHT / 2)]
    bends = (
        f"C{x0:.0f} {(y0 + y1) / 2:.0f} {x1:.0f} {(y0 + y1) / 2:.0f} {x1:.0f} {y1:.0f}"
        for (x0, y0), (x1, y1) in itertools.pairwise(points)
    )
    return f"M{x:.0f} {points[0][1]:.0f}{''.join(bends)}"


def _section(module: Module, report: Report, numbers: Mapping[Module, int]) -> ET.Element:
    facts: list[ET.Element | str] = [f"{report.rules} equation{'s' * (report.rules != 1)}"]
    for i, other in enumerate(module.imports):
        facts += [", " if i else "; imports ", _tag("a", other.name, href=f"#m{numbers[other]}")]
    section = _tag(
        "section",
        _tag("h2", f"{module.name} ", _badge(report.deciding)),
        _tag("p", *facts),
        *(_tag("p", text, class_="rejected refuted") for text in report.rejected),
        *(_tag("p", text) for text in report.notes),
        id=f"m{numbers[module]}",
    )
    if report.constructors:
        section.append(_tag("p", "Constructors:", *(_tag("code", c) for c in report.constructors)))
    if report.partial:
        section.append(_tag("p", "Partial functions:", *(_tag("code", f) for f in report.partial)))
    section.append(_tag("table", *itertools.starmap(_row, report.properties.items())))
    section.extend(list(_source(module)))
    return section


def _row(name: str, finding: Finding) -> ET.Element:
    words = finding.method + (f", from {finding.origin}" if finding.origin else "")
    if finding.explanation:
        cell = _tag("details", _tag("summary", words), _tag("pre", "\n".join(finding.explanation)))
        if finding.refuted and not finding.origin:
            cell.set("open", "")
    else:
        cell = _tag("div", words)
    remarks = [finding.detail, f"given {', '.join(finding.given)}" * bool(finding.given)]
    return _tag(
        "tr",
        _tag("th", name, scope="row"),
        _tag("td", _badge(finding.verdict)),
        _tag("td", cell, *_witness(finding), *(_tag("small", text) for text in remarks if text)),
    )


def _witness(finding: Finding) -> list[ET.Element]:
    return [] if finding.witness is None else [_tag("code", finding.witness)]


def _source(module: Module) -> Iterator[ET.Element]:
    """The module's part of its file, with the line numbers that explanations refer to."""
    if module.source is None:
        return
    text = (module.text or module.source.text).strip("\n")
    first = module.source.place(max(0, module.source.text.find(text))).line
    lines = (
        _tag("span", f"{line}\n", data_line=n) for n, line in enumerate(text.split("\n"), first)
    )
    summary = _tag("summary", f"Source: {module.source.name}")
    yield _tag("details", summary, _tag("pre", *lines, class_="source"))
