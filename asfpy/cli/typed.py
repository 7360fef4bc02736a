"""Reading the terms that a user types, on the command line or in the REPL."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from asfpy.cli.warning import warn
from asfpy.syntax.mixfix.notation import Notation
from asfpy.syntax.mixfix.patterns import WILDCARD, as_pattern, blanks, is_wildcard
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.sources.diagnostics import ParseError, SourceWarning
from asfpy.terms import structure
from asfpy.terms.place import Place
from asfpy.terms.signature import Sort
from asfpy.terms.substitution import Substitution
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

T = TypeVar("T")


class TypedNotation(Notation):
    """It warns of what it reads but can hardly be meant, and takes `_` in a pattern."""

    def __init__(self, system: System, *, strict: bool) -> None:
        super().__init__(system)
        self._strict = strict
        self._doubts: list[tuple[Place, str, str]] = []

    def _reader_with(self, variables: Iterable[Var]) -> Reader:
        reader = super()._reader_with(variables)
        reader.doubts = self._doubts = []
        return reader

    def _warned(self, result: T) -> T:
        warnings = [SourceWarning(message, place, hint) for place, message, hint in self._doubts]
        warn(warnings, strict=self._strict)
        return result

    def term(
        self,
        text: str,
        variables: Sequence[Var],
        *,
        name: str = "<term>",
        line: int = 1,
    ) -> Term:
        return self._warned(self.read(text, variables=variables, name=name, line=line))

    def pattern(
        self,
        text: str,
        variables: Sequence[Var],
        sort: Sort,
        *,
        name: str = "<term>",
        line: int = 1,
    ) -> Term:
        def read(known: Sequence[Var]) -> Term:
            return self.read(text, variables=known, sort=sort, name=name, line=line)

        return _numbered(self._with_wildcards(read, text, variables))

    def term_and_pattern(
        self, text: str, pattern: str, variables: Sequence[Var]
    ) -> tuple[Term, Term]:
        """Each helps to decide the sort of the other."""

        def read(known: Sequence[Var]) -> tuple[Term, Term]:
            return self.read_pair(text, pattern, variables=known)

        term, goal = self._with_wildcards(read, pattern, variables)
        return term, _numbered(goal)

    def _with_wildcards(
        self, read: Callable[[Sequence[Var]], T], text: str, variables: Sequence[Var]
    ) -> T:
        """Only a text with no other reading has them."""
        try:
            result = read(variables)
        except ParseError:
            if WILDCARD not in text or WILDCARD in self.tokens:
                raise
            result = read([*variables, *blanks(self._grammar)])
        return self._warned(result)


def _numbered(pattern: Term) -> Term:
    has_blanks = any(x.name == WILDCARD for x in structure.variables(pattern))
    return as_pattern(pattern, itertools.count(1)) if has_blanks else pattern


def named(found: Substitution) -> dict[Var, Term]:
    """What a match gives the variables that are no wildcards."""
    return {x: value for x, value in found.items() if not is_wildcard(x)}
