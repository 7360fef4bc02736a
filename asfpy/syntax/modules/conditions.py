"""Reading conditions. A comma may end one, or belong to a tuple or an operator inside it."""

import contextlib
import re
from itertools import pairwise
from typing import NamedTuple

from asfpy.syntax.mixfix.patterns import WILDCARD
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.marks import SIGNS, Marks, sides
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import unmasked
from asfpy.terms.rule import Condition
from asfpy.terms.term import Term

_SHAPE = "Conditions are `a = b`, `a != b` or a Boolean term, with commas between them."
# `<` opens a tuple where a term starts.
_NESTING = re.compile(r"(?P<open>[(\[{]|(?:(?<=[=≠,(\[<])|\A)\s*<)|(?P<comma>,)|[)\]}]|>(?!=)")


class Premise(NamedTuple):
    """A condition with the text of its sides. A term alone has no right one."""

    condition: Condition
    left: Fragment
    right: Fragment | None


class ConditionReader:
    def __init__(self, reader: Reader, marks: Marks) -> None:
        self._reader, self._marks = reader, marks

    def read(self, text: Fragment, *, patterns: bool) -> list[Premise]:
        """With `patterns`, a side of a positive condition may hold `_`."""
        marks = self._marks.outer(text)
        commas = [mark.start() for mark in marks if mark[0] == ","]
        if commas:
            # The pieces between commas, each with whether it has a sign.
            signs = [mark.start() for mark in marks if mark[0] in SIGNS]
            spans = pairwise([-1, *commas, len(text.text)])
            pieces = [(a + 1, b, any(a < sign < b for sign in signs)) for a, b in spans]
            for alone in (False, True):
                if premises := self._grouped(text, pieces, patterns, alone=alone):
                    return premises
        spans = pairwise([-1, *_likely_ends(text.text, commas), len(text.text)])
        return [self._premise(text.slice(a + 1, b), patterns) for a, b in spans]

    def _grouped(
        self, text: Fragment, pieces: list[tuple[int, int, bool]], patterns: bool, *, alone: bool
    ) -> list[Premise] | None:
        """The one way to join the pieces into conditions. Only `alone` lets one have no sign."""
        ways: list[list[list[Premise]]] = [[[]], *([] for _ in pieces)]
        for first, (start, _, _) in enumerate(pieces):
            signs = 0
            for last in range(first, len(pieces)) if ways[first] else ():
                _, end, has_sign = pieces[last]
                if (signs := signs + has_sign) > 1:
                    break
                with contextlib.suppress(ParseError):
                    if signs or alone:
                        premise = self._premise(text.slice(start, end), patterns)
                        ways[last + 1] += [[*way, premise] for way in ways[first][:2]]
        if len(ways[-1]) > 1:
            ends = [{(p.right or p.left).origins[-1] for p in way} for way in ways[-1][:2]]
            comma = text.text.index(",", text.origins.index(min(ends[0] ^ ends[1])))
            place, hint = text.place(comma, comma + 1), "Put brackets around the terms."
            raise ParseError("this comma may or may not end a condition", place, hint)
        return ways[-1][0] if ways[-1] else None

    def _premise(self, text: Fragment, patterns: bool) -> Premise:
        signs = [mark for mark in self._marks.outer(text) if mark[0] in SIGNS]
        if not signs and text.text.strip():
            return Premise(Condition(*self.read_truth(text.strip())), text.strip(), None)
        if not self._reader.lexer.tokens.isdisjoint(SIGNS[1:]):
            # Beside `=`, the module's own `!=` is meant.
            signs = [sign for sign in signs if sign[0] == "="] or signs
        left, right = sides(text, signs, _SHAPE)
        positive = signs[0][0] == "="
        wild = [patterns and positive and WILDCARD in side.text for side in (left, right)]
        terms = self._reader.read_pair(unmasked(left), unmasked(right), (wild[0], wild[1]))
        return Premise(Condition(*terms, positive), left, right)

    def read_truth(self, text: Fragment) -> tuple[Term, Term]:
        """A term alone, and the `true` that it is said to equal."""
        term = unmasked(text)
        try:
            left, right = self._reader.read_pair(term, term.replaced("true"))
            if right.closed:
                return left, right
        except ParseError:
            pass
        sort = self._reader.read(term).sort
        message = f"expected `=` and a second term, since sort {sort} has no `true`"
        raise ParseError(message, text.place(), "A term alone means `= true`.")


def _likely_ends(text: str, commas: list[int]) -> list[int]:
    """The commas that seem to end conditions, so that an error is sought in the right one."""
    ends, opened = [], []
    for mark in _NESTING.finditer(text):
        if mark["open"]:
            opened.append(mark[0][-1])
        elif mark["comma"]:
            ends += [mark.start()] if not opened and mark.start() in commas else []
        elif opened and (mark[0] == ">") == (opened[-1] == "<"):
            opened.pop()
    return ends
