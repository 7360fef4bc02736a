"""Taking apart a written tuple, whose sort no declaration need mention."""

import re

from asfpy.syntax.mixfix.texts import STRING
from asfpy.syntax.sources.fragment import Fragment

# `<` and `>` are brackets only where they cannot be comparisons: where a term starts, or ends.
_MARKS = r"(?P<open>[(\[{]|(?:\A|(?<=[,(\[{<]))\s*<)|(?P<close>[)\]}]|>(?=\s*(?:[,)\]}>]|\Z)))|,"
_DEEPEST = 100


def components(fragment: Fragment, *, strings: bool) -> list[Fragment]:
    """The texts of `a` and `b` in `<a, b>`, and none if the fragment is no tuple."""
    fragment = fragment.strip()
    text, depth, cuts = fragment.text, 0, [0]
    if not (text.startswith("<") and text.endswith(">")):
        return []
    for mark in re.finditer(f"{STRING}|{_MARKS}" if strings else _MARKS, text):
        depth += bool(mark["open"]) - bool(mark["close"])
        if depth > _DEEPEST or (depth == 0) != (mark.end() == len(text)):
            return []
        if depth == 0 or (depth == 1 and mark[0] == ","):
            cuts.append(mark.start())
    if depth or len(cuts) < 3:
        return []
    return [fragment.slice(cuts[i] + 1, end).strip() for i, end in enumerate(cuts[1:])]
