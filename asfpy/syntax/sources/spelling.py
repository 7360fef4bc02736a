"""Other ways to write a name: in ASCII, or with the look-alikes that come out of a PDF.

They count only where the names as declared give no reading.
"""

import itertools
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

ASCII: dict[str, tuple[str, ...]] = {
    "·": ("*",),
    "≤": ("<=",),
    "≥": (">=",),
    "≠": ("!=",),
    "→": ("->",),
    "×": ("#",),
    "∧": ("/\\", "^"),
    "∨": ("\\/",),
    "¬": ("~",),
    "↑": ("^",),
    "∸": ("-.",),
    "⊕": ("(+)",),
    "⊗": ("(*)",),
    "∥": ("||",),
    "⌊": ("|<",),
    "⇒": ("=>",),
    "⇔": ("<=>",),
    "⁻": ("^-",),
    "●": ("\\black",),
    "○": ("\\white",),
}

_LOOK_ALIKES = ("-−–‐‑", "·⋅∙•", "'’′‘ʹ", "*∗", "|∣", "∥‖", "≤⩽", "≥⩾", "#×", ":∶")
_SAME = {"->": "→", "!=": "≠"}
_MOST_SPELLINGS = 256


def in_ascii(character: str) -> tuple[str, ...]:
    """The ASCII spellings of a character outside ASCII."""
    if character in ASCII:
        return ASCII[character]
    name = unicodedata.name(character, "")
    plain = unicodedata.normalize("NFKC", character)
    if name.startswith("GREEK SMALL LETTER "):
        return ("\\" + name.split()[-1].lower(),)
    if not plain.isascii() or plain == character:
        return ()
    return ("_" + plain,) if "SUBSCRIPT" in name else ("\\" + plain,)


@lru_cache(maxsize=4096)
def spellings(name: str) -> tuple[str, ...]:
    """The other spellings of a name."""
    choices = []
    for character in name:
        alike = "".join(group for group in _LOOK_ALIKES if character in group)
        choices.append(dict.fromkeys((character, *in_ascii(character), *alike)))
    combined = itertools.islice(itertools.product(*choices), 1, _MOST_SPELLINGS)
    return (*map("".join, combined), *([_SAME[name]] if name in _SAME else []))


def meant(written: str, names: Iterable[str]) -> list[str]:
    """The declared names that a written one can stand for: itself alone, if it is declared."""
    known = dict.fromkeys(names)
    return [written] if written in known else [n for n in known if written in spellings(n)]
