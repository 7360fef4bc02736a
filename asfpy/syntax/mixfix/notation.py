"""The notation of a system: reading and printing its terms, as seen from outside."""

import contextlib
from collections.abc import Iterable, Sequence
from functools import lru_cache

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.abridging import ELLIPSIS, abridge
from asfpy.syntax.mixfix.forms import operator_parts
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.patterns import WILDCARD, blanks, with_blanks
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.syntax.mixfix.printer import Printer
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import unmasked, with_masks
from asfpy.syntax.sources.source import Source
from asfpy.terms.axiom import Axiom
from asfpy.terms.derived import DERIVED
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var


class Notation:
    """If `variables` are given, they are all that printed terms hold and are read back with."""

    def __init__(self, system: System, variables: Sequence[Var] = ()) -> None:
        self.system = system
        self._variables = variables
        self._printers: dict[frozenset[Symbol], Printer] = {}

    @cached_property
    def _grammar(self) -> TermGrammar:
        return TermGrammar(self.system)

    @cached_property
    def _reader(self) -> Reader:
        return Reader(self._grammar)

    @cached_property
    def tokens(self) -> list[str]:
        """What terms are made of, for completion."""
        return sorted(self._grammar.tokens - {s.name for s in self._grammar.form_of if s.mixfix})

    def _fragment(self, reader: Reader, text: str, name: str = "<term>", line: int = 1) -> Fragment:
        source = Source.of(name, text, first_line=line)
        whole = Fragment.at(source, 0, source.text)
        if self._grammar.text_sorts:
            return unmasked(with_masks(whole, reader.lexer.tokens))
        return whole if self.system.prefix_notation else whole.without_comments()

    def _reader_with(self, variables: Iterable[Var]) -> Reader:
        variables = tuple(variables)
        return Reader(self._grammar, variables) if variables else self._reader

    def read(
        self,
        text: str,
        *,
        variables: Iterable[Var] = (),
        sort: Sort | None = None,
        name: str = "<term>",
        line: int = 1,
    ) -> Term:
        """Errors say that the text stands at `line` of the source `name`."""
        reader = self._reader_with(variables)
        return reader.read(self._fragment(reader, text, name, line), sort)

    def read_pair(
        self, left: str, right: str, *, variables: Iterable[Var] = ()
    ) -> tuple[Term, Term]:
        """Two terms of one sort."""
        return self._read_pair(self._reader_with(variables), left, right)

    def _read_pair(self, reader: Reader, left: str, right: str) -> tuple[Term, Term]:
        return reader.read_pair(self._fragment(reader, left), self._fragment(reader, right))

    def show(
        self,
        term: Term,
        *,
        sort: Sort | None = None,
        brackets: bool = False,
        limit: int | None = None,
    ) -> str:
        """Text that reads back as the term, given its `sort` if that is passed.

        `brackets` puts them around every operand. Past `limit` characters, subterms are left out.
        """
        if self.system.prefix_notation:
            return (
                _prefix(term) if limit is None else abridge(term, limit, _prefix, lambda _: False)
            )
        printer = self._printer(term)
        return printer.show(
            term, state_sort=False if sort else None, brackets=brackets, limit=limit
        )

    def show_pair(self, left: Term, right: Term, limit: int | None = None) -> tuple[str, str]:
        """The two sides of an equation. Their sort is stated only if neither decides it."""
        sides = left, right
        if parts := self._components(left, right):
            lefts, rights = zip(*(self.show_pair(a, b, limit) for a, b in parts), strict=True)
            return f"<{', '.join(lefts)}>", f"<{', '.join(rights)}>"
        shown = [self.show(term, sort=term.sort, limit=limit) for term in sides]
        if self._grammar.injections.targets:
            shown = self._deciding(sides, shown, limit)
        elif self.show(left, limit=limit) != shown[0]:
            shown[1] = self.show(right, limit=limit)
        one, other = (
            f"({t})" if _holds_a_sign(s) else t for s, t in zip(sides, shown, strict=True)
        )
        return one, other

    def _components(self, left: Term, right: Term) -> list[tuple[Term, Term]]:
        """The components of two tuples whose sort no function mentions, and so cannot decide."""
        if not (isinstance(left, App) and isinstance(right, App)) or self.system.prefix_notation:
            return []
        if not left.symbol.role is right.symbol.role is Role.TUPLE:
            return []
        declared = (f for f in self.system.symbols if f.role not in DERIVED)
        if any(left.sort in (*f.arguments, f.result) for f in declared):
            return []
        return list(zip(left.args, right.args, strict=True))

    def _deciding(self, sides: tuple[Term, Term], plain: list[str], limit: int | None) -> list[str]:
        """The sides with as few stated sorts as it takes. Injections make that a joint matter."""
        if any(ELLIPSIS in text for text in plain) and limit is not None:
            return plain
        wanted = [with_blanks(term) for term in sides]
        names = self._variables or [x for x in variables(*wanted) if x.name != WILDCARD]
        reader = Reader(self._grammar.knowing(symbols(*sides)), (*names, *blanks(self._grammar)))
        shown = list(plain)
        for side in (1, 0):
            with contextlib.suppress(ParseError):
                if list(self._read_pair(reader, *shown)) == wanted:
                    break
            shown[side] = self._printer(sides[side]).show(sides[side], state_sort=True, limit=limit)
        return shown

    def show_rule(self, rule: Rule | Axiom) -> str:
        """A rule as an equation, without its tag."""
        conditions = ", ".join(
            (" = " if condition.positive else " != ").join(
                self.show_pair(condition.left, condition.right)
            )
            for condition in rule.conditions
        )
        equation = " = ".join(self.show_pair(rule.left, rule.right))
        equation += f" when {conditions}" if conditions else ""
        return f"{equation} otherwise" if isinstance(rule, Rule) and rule.default else equation

    def _printer(self, term: Term) -> Printer:
        """A printer that knows the term's hidden symbols, and no others that could confuse it."""
        known = self._grammar.form_of
        extra = [s for s in symbols(term) if s not in known and s.role is not Role.LITERAL]
        key = frozenset(extra)
        if key not in self._printers:
            self._printers[key] = Printer(self._grammar.knowing(extra), self._variables)
        return self._printers[key]


def _holds_a_sign(term: Term) -> bool:
    """Whether some operator could be taken for a part of the equation itself."""
    forms = [operator_parts(symbol.name) for symbol in symbols(term) if symbol.mixfix]
    return any(
        {"=", "!=", "≠", "when"} & {*parts} or ("," in parts and parts[0] not in ("(", "<"))
        for parts in forms
    )


def _prefix(term: Term) -> str:
    return "".join(prefix_chunks(term))


@lru_cache(maxsize=8)
def notation_of(system: System) -> Notation:
    return Notation(system)
