"""Carrying bindings and renamings through a flat system: everywhere in it, and all at once."""

from collections.abc import Mapping
from typing import Any, TypeVar

import attrs

from asfpy.flatten.names import Declaration
from asfpy.terms.derived import derived_rules, resupply
from asfpy.terms.interpretation import Meaning
from asfpy.terms.laws import with_collapsed
from asfpy.terms.signature import Role, Sort, Symbol, tuple_sort
from asfpy.terms.structure import fold
from asfpy.terms.system import Level, Numerals, Parameter, System
from asfpy.terms.term import Term, Var, rebuild

D = TypeVar("D", Sort, Symbol)


@attrs.frozen
class Grouping(Level):
    """What `{left}` or `{right}` says. Unlike a priority, it does not pass to an actual."""


class Morphism:
    """`actuals` replace formals. `changes` gives new values of fields, such as `name`."""

    def __init__(
        self,
        actuals: Mapping[Declaration, Declaration],
        changes: Mapping[Declaration, Mapping[str, Any]],
    ) -> None:
        self._actuals, self._changes = actuals, changes
        self._images = dict(actuals)

    def declaration(self, old: Declaration) -> Declaration:
        new = self._images.get(old)
        if new is None:
            new = self._new_sort(old) if isinstance(old, Sort) else self._new_symbol(old)
            self._images[old] = new
        return new

    def sort(self, old: Sort) -> Sort:
        new = self.declaration(old)
        assert isinstance(new, Sort)
        return new

    def symbol(self, old: Symbol) -> Symbol:
        new = self.declaration(old)
        assert isinstance(new, Symbol)
        return new

    def _new_sort(self, old: Sort) -> Sort:
        if old.components:
            return tuple_sort(tuple(map(self.sort, old.components)))
        return self._changed(old, bindings=tuple(map(self.declaration, old.bindings)))

    def _new_symbol(self, old: Symbol) -> Symbol:
        renamed = old.role in (Role.SPREAD, Role.IF) and old in self._changes
        if not renamed and (supplied := resupply(old, self.sort, self.symbol)):
            return supplied
        result, uses = self.sort(old.result), tuple(map(self.symbol, old.uses))
        arguments = tuple(map(self.sort, old.arguments))
        bindings = tuple(map(self.declaration, old.bindings))
        unit = old.unit and self.symbol(old.unit)
        return self._changed(
            old, arguments=arguments, result=result, uses=uses, bindings=bindings, unit=unit
        )

    def _changed(self, old: D, **fields: Any) -> D:
        if old not in self._changes and all(getattr(old, k) == v for k, v in fields.items()):
            return old
        return attrs.evolve(old, **{**fields, **self._changes.get(old, {})})

    def term(self, old: Term) -> Term:
        def node(term: Term, below: list[Term]) -> Term:
            if isinstance(term, Var):
                return Var(term.name, self.sort(term.sort))
            return rebuild(term, self.symbol(term.symbol), tuple(below))

        return fold(old, node)

    def system(self, old: System) -> System:
        """The image of a system. Actuals are not added to it: they come with their own module."""
        kept = [s for s in old.symbols if s not in self._actuals]
        symbols = tuple(dict.fromkeys(map(self.symbol, kept)))
        written = with_collapsed(rule.map(self.term) for rule in old.rules if not rule.derived)
        return attrs.evolve(
            old,
            sorts=tuple(dict.fromkeys(self.sort(s) for s in old.sorts if s not in self._actuals)),
            symbols=symbols,
            rules=tuple(dict.fromkeys((*written, *(r for s in symbols for r in derived_rules(s))))),
            hidden=self._hidden(old),
            parameters=tuple(map(self._parameter, old.parameters)),
            priorities=tuple(
                tuple(map(self._level, chain))
                for chain in old.priorities
                if not (isinstance(chain[0], Grouping) and chain[0].operators[0] in self._actuals)
            ),
            # A literal is written as itself, and no model gives it another value.
            numerals=tuple(
                Numerals(self.symbol(n.zero), self.symbol(n.successor))
                for n in old.numerals
                if self.symbol(n.zero).value is None
            ),
            model=tuple(m for m in map(self.meaning, old.model) if m.symbol.value is None),
            weights=None,
            conjectures=tuple(law.map(self.term) for law in old.conjectures),
            measures=tuple((self.term(call), self.term(value)) for call, value in old.measures),
        )

    def meaning(self, old: Meaning) -> Meaning:
        return attrs.evolve(old, symbol=self.symbol(old.symbol))

    def _parameter(self, old: Parameter) -> Parameter:
        axioms = tuple(axiom.map(self.term) for axiom in old.axioms)
        return Parameter(old.name, old.module, tuple(map(self.declaration, old.formals)), axioms)

    def _level(self, old: Level) -> Level:
        return attrs.evolve(old, operators=tuple(map(self.symbol, old.operators)))

    def _hidden(self, old: System) -> frozenset[Declaration]:
        """Where a renaming merges a hidden declaration with a visible one, it is visible."""
        every: tuple[Declaration, ...] = (*old.sorts, *old.symbols)
        visible = {self.declaration(d) for d in every if d not in old.hidden}
        return frozenset(map(self.declaration, old.hidden)) - visible
