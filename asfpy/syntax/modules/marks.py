"""The marks that give an equation its shape: signs, commas and `when`, outside brackets."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.spelling import spellings

SIGNS = ("=", "!=", "≠")
_MARKS = r"!=|[=≠(),]|(?<![\w'′-])when(?![\w'′]|-\w)"


class Marks:
    def __init__(self, tokens: Iterable[str]) -> None:
        # An operator such as `<=` is matched whole, so that its `=` is not taken for a sign.
        own = sorted(chain.from_iterable(map(_with_sign, tokens)), key=len, reverse=True)
        self.pattern = re.compile("|".join([*map(re.escape, own), _MARKS]))

    def outer(self, fragment: Fragment) -> list[re.Match[str]]:
        outer, opened = [], []
        for mark in self.pattern.finditer(fragment.text):
            if mark[0] == "(":
                opened.append(mark)
            elif mark[0] == ")" and not opened:
                raise ParseError("this bracket closes nothing", fragment.place(*mark.span()))
            elif mark[0] == ")":
                opened.pop()
            elif not opened and mark[0] in (*SIGNS, ",", "when"):
                outer.append(mark)
        if opened:
            raise ParseError("this bracket is never closed", fragment.place(*opened[-1].span()))
        return outer


@lru_cache(maxsize=4096)
def _with_sign(token: str) -> list[str]:
    written = () if token.isalnum() else in_any_spelling([token])
    return [text for text in written if ("=" in text or "≠" in text) and text not in SIGNS]


def in_any_spelling(tokens: Iterable[str]) -> tuple[str, ...]:
    return tuple(spelling for token in tokens for spelling in (token, *spellings(token)))


def sides(text: Fragment, signs: list[re.Match[str]], hint: str) -> tuple[Fragment, Fragment]:
    if not signs:
        raise ParseError("expected `=` and a second term", text.strip().place(), hint)
    if len(signs) > 1:
        raise ParseError(f"a second `{signs[1][0]}`", text.place(*signs[1].span()), hint)
    return text.slice(0, signs[0].start()).strip(), text.slice(signs[0].end()).strip()
