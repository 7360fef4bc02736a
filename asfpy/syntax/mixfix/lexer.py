"""Where tokens end. The signature decides, so `PSSn`, `x-y` and `no-nats` need no spaces."""

import enum
import re
from collections.abc import Iterable

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.forms import annotation_token
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.numbers import FLOAT, WHOLE, number_terms
from asfpy.syntax.mixfix.texts import text_terms, text_token
from asfpy.syntax.sources.spelling import spellings
from asfpy.terms.term import Term, Var

#: A token, and the position of whatever follows it and its white space.
Edge = tuple[str, int]

SPACE = re.compile(r"\s*")
#: A `_` that may be a wildcard. That of `S_0` is none.
LONE_UNDERSCORE = re.compile(r"_(?![^\W_])")


class Mode(enum.Enum):
    """The ways to split a text, each tried only if those before it give no reading."""

    LONGEST = enum.auto()
    #: The longest match, with ASCII spellings and look-alikes.
    RESPELT = enum.auto()
    EVERY_SPLIT = enum.auto()


_LONGEST, _EVERY_SPLIT = Mode.LONGEST, Mode.EVERY_SPLIT  # Looking them up per token is slow.


class _Table:
    """Spellings, each with the tokens that it stands for."""

    def __init__(self, entries: Iterable[tuple[str, str]]) -> None:
        self.meanings: dict[str, list[str]] = {}
        lengths: dict[str, set[int]] = {}
        for spelling, token in entries:
            self.meanings.setdefault(spelling, []).append(token)
            lengths.setdefault(spelling[:1], set()).add(len(spelling))
        self.lengths = {first: sorted(found, reverse=True) for first, found in lengths.items()}


class Lexer:
    """`blanks` are what a `_` alone stands for."""

    def __init__(
        self, grammar: TermGrammar, variables: Iterable[Var] = (), blanks: Iterable[Var] = ()
    ) -> None:
        self.grammar = grammar
        self._blanks: list[Term] = list(blanks)
        self.variables: dict[str, list[Term]] = {}
        for variable in dict.fromkeys(variables):
            self.variables.setdefault(variable.name, []).append(variable)
        self.tokens = grammar.tokens | self.variables.keys()
        #: Beside a wildcard, `[_]` or `S_` is the name of an operator only before its arguments.
        has_blanks = self._blanks or "_" in self.variables
        self._calls = {s.name for s in grammar.form_of if s.mixfix} if has_blanks else set()
        self._calls -= self.variables.keys()
        self._exact = _Table((token, token) for token in self.tokens)

    @cached_property
    def _respelt(self) -> _Table:
        tokens = sorted(self.tokens)
        return _Table((written, t) for t in tokens for written in (t, *spellings(t)))

    @cached_property
    def _sorts(self) -> _Table:
        return _Table(
            (written, annotation_token(sort))
            for sort in self.grammar.sorts
            for written in (sort.name, *spellings(sort.name))
        )

    def atoms(self, token: str) -> list[Term]:
        """The variables and literals that a token names."""
        found = self.variables.get(token, [])
        if self.grammar.has_numbers and token[0].isdigit():
            return found + number_terms(self.grammar, token)
        if token[0] in self.grammar.text_sorts:
            return found + text_terms(self.grammar, token)
        return self._blanks if self._blanks and token == "_" else found

    def edges(self, text: str, position: int, mode: Mode) -> list[Edge]:
        """The tokens that may start at a position."""
        if position == len(text):
            return []
        table = self._exact if mode is _LONGEST else self._respelt
        found = _matches(table, text, position, every=mode is _EVERY_SPLIT or bool(self._calls))
        if self._calls:
            found = [e for e in found if e[0] not in self._calls or _opens(text, e[1])]
        if self.grammar.has_numbers and text[position : position + 1].isdigit():
            for pattern in (WHOLE, FLOAT):
                number = pattern.match(text, position)
                if number and (edge := (number[0], number.end())) not in found:
                    found += [edge] if number_terms(self.grammar, number[0]) else []
        if self.grammar.text_sorts:
            written = text_token(self.grammar, text, position)
            if written and (edge := (written, position + len(written))) not in found:
                found.append(edge)
        if self._blanks and LONE_UNDERSCORE.match(text, position):
            found.append(("_", position + 1))
        if len(found) > 1 and mode is not _EVERY_SPLIT:
            longest = max(end for _, end in found)
            found = [edge for edge in found if edge[1] == longest]
        if text.startswith("::", position):
            stated = _matches(self._sorts, text, skip_space(text, position + 2), every=False)
            if stated and mode is not Mode.EVERY_SPLIT:
                found = [edge for edge in found if edge[1] > position + 1]
            found += stated
        return [(token, skip_space(text, end)) for token, end in found]

    def covers(self, text: str) -> bool:
        """Whether a text consists of known tokens and wildcards."""
        position = skip_space(text, 0)
        while position < len(text):
            if edges := self.edges(text, position, Mode.RESPELT):
                position = edges[-1][1]
            elif LONE_UNDERSCORE.match(text, position):
                position = skip_space(text, position + 1)
            else:
                return False
        return True


def _matches(table: _Table, text: str, position: int, *, every: bool) -> list[Edge]:
    found: list[Edge] = []
    for length in table.lengths.get(text[position : position + 1], ()):
        end = position + length
        if end <= len(text) and (tokens := table.meanings.get(text[position:end])):
            found += [(token, end) for token in tokens]
            if not every:
                break
    return found


def _opens(text: str, position: int) -> bool:
    return text.startswith("(", skip_space(text, position))


def skip_space(text: str, position: int) -> int:
    if text[position : position + 1] not in " \n":
        return position
    found = SPACE.match(text, position)
    return found.end() if found else position
