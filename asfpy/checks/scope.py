"""What the checks of one module share: the module, the clock, and how terms are written."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import ParamSpec

import attrs

from asfpy.checks.premises import Summary
from asfpy.checks.unit import Import, Layer, Unit
from asfpy.explain import wording
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.moves import Moves
from asfpy.kernel.normal_forms import is_normal
from asfpy.provers.counterexamples.enumeration import with_small_parameters
from asfpy.resources.budget import Budget
from asfpy.syntax.mixfix.notation import Notation, notation_of
from asfpy.terms.constructors import constructors
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term

P = ParamSpec("P")

_WITNESS_LENGTH = 5_000
#: Of a longer reduction, this many steps are shown at each end.
_STEPS_SHOWN = 6


class Scope:
    def __init__(
        self, unit: Unit, summaries: Sequence[Summary], budget: Budget, *, alone: bool
    ) -> None:
        """If a property is checked `alone`, its searches leave no time for others."""
        self.unit = unit
        self.name = unit.name
        self.system = unit.system
        self.budget = budget
        self.alone = alone
        self.layer = Layer(unit.system, list(map(Import, unit.closed, summaries)))
        self.notes: list[str] = []

    def share(self, fraction: float, at_most: float = float("inf")) -> Budget:
        return self.budget.share(fraction, at_most)

    def accepts(self, validate: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> bool:
        """Whether a validator accepts evidence."""
        try:
            validate(*args, **kwargs)
        except InvalidCertificate as error:
            self.reject(error)
            return False
        return True

    def reject(self, error: InvalidCertificate) -> None:
        """A search is at fault, and the report says so."""
        self.notes.append(f"Some evidence was rejected and not used: {error}.")

    @cached_property
    def constructors(self) -> frozenset[Symbol]:
        return constructors(self.system)

    @cached_property
    def imported(self) -> frozenset[Symbol]:
        return frozenset(self.unit.base.symbols)

    @cached_property
    def parametrised(self) -> bool:
        """Whether some function is a formal parameter."""
        return any(symbol.role is Role.PARAMETER for symbol in self.system.symbols)

    @cached_property
    def samples(self) -> list[System]:
        """The system, with a few choices of small values for its parameter functions."""
        if not self.parametrised:
            return [self.system]
        systems = [with_small_parameters(self.system, choice) for choice in range(2)]
        systems.append(with_small_parameters(self.system, alike=True))
        return list({system.rules: system for system in systems}.values())

    def where_stuck(self, term: Term) -> System | None:
        """A sample in which the reference stepper finds no step."""
        return next((system for system in self.samples if is_normal(system, term)), None)

    @cached_property
    def notation(self) -> Notation:
        return notation_of(self.system)

    def notation_for(self, rules: Iterable[Rule]) -> Notation:
        """One for terms over the symbols of some rules. It is made in time for those alone."""
        system = self.system
        names = {s.name for s in symbols(*(term for rule in rules for term in rule.terms))}
        names |= {s.name for n in system.numerals for s in (n.zero, n.successor)}
        kept = tuple(symbol for symbol in system.symbols if symbol.name in names)
        return Notation(attrs.evolve(system, symbols=kept))

    def witness(self, term: Term) -> str:
        return self.notation.show(term, limit=_WITNESS_LENGTH)

    def show(self, term: Term) -> str:
        return wording.show(term, self.notation)

    def reduction(self, start: Term, moves: Moves) -> list[str]:
        """A reduction, one step a line, each with the tag and place of its rule."""

        def lines(part: Moves) -> list[str]:
            return [f"  → {self.show(move.result)}   by {located(move.rule)}" for move in part]

        skipped = len(moves) - 2 * _STEPS_SHOWN
        if skipped < 2:
            return [f"    {self.show(start)}", *lines(moves)]
        first, last = lines(moves[:_STEPS_SHOWN]), lines(moves[-_STEPS_SHOWN:])
        return [f"    {self.show(start)}", *first, f"    ... {skipped} more steps ...", *last]


def located(rule: Rule | None) -> str:
    return wording.cite(rule) if rule else "a built-in operation"


def series(items: Iterable[object], most: int = wording.MOST_LISTED) -> str:
    """Distinct names between commas, cut off if they are many."""
    names = list(dict.fromkeys(map(str, items)))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
