"""Local confluence modulo laws (Peterson and Stickel 1981), with conditions and defaults.

Two steps on one term commute, or are an instance of a critical pair. A step inside a variable of a
conditional rule leaves its conditions as they were if their sides have one normal form, which an
induction along reductions gives. A default stands only on normal forms, so nothing is below it.
"""

from collections.abc import Iterator, Sequence

import attrs

from asfpy.kernel.certificates import NotCovered, require
from asfpy.kernel.exclusion import is_harmless
from asfpy.kernel.features import GIVEN_FUNCTIONS, Feature, understand, validate_units
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise, reducts
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.laws import holds_laws
from asfpy.terms.rule import Condition, Rule, binders
from asfpy.terms.signature import Role
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term

_UNDERSTOOD = (
    GIVEN_FUNCTIONS | Feature.REPEATED_VARIABLES | Feature.CONDITIONS | Feature.DEFAULTS
) | Feature.LAWS
_LIMITS = Limits(max_steps=5_000)
_MOST_CONDITIONAL_STEPS = 20


def meetings(system: System) -> Iterator[tuple[CriticalPair, Term | None]]:
    """Each pair that may do harm, with a term that both its ends reach, if one is found."""
    understand(system, system.rules, _UNDERSTOOD)
    validate_units(system)
    for unit in filter(None, (f.unit for f in system.operators)):
        require(unit.role is not Role.PARAMETER, f"the unit {unit} may be any constant", NotCovered)
    for rule in system.rules:
        require(not (rule.default and rule.left.symbol.assoc), "a default sees a whole", NotCovered)
        chosen = holds_laws(*(rule.conditions[i].right for i in binders(rule)))
        require(not chosen, "a condition may match in several ways", NotCovered)
    reducer = _Reducer(system)
    for pair in critical_pairs(system.rules):
        if not is_harmless(system, pair):
            ends = {reducer.end(t, pair.conditions) for t in (pair.inner_end, pair.outer_end)}
            yield pair, ends.pop() if len(ends) == 1 else None


class _Reducer:
    """Takes the steps that hold of every instance for which some conditions do."""

    def __init__(self, system: System) -> None:
        self._plain = system.without(rule for rule in system.rules if rule.is_conditional)
        self._guards: dict[Rule, list[Rule]] = {}
        for rule in system.rules:
            if rule.conditions and not (rule.default or binders(rule)):
                self._guards.setdefault(attrs.evolve(rule, conditions=()), []).append(rule)
        self._guarded = attrs.evolve(system, rules=tuple(self._guards))

    def end(self, term: Term, given: Sequence[Condition]) -> Term | None:
        known = {*given, *(Condition(c.right, c.left, c.positive) for c in given)}
        try:
            for _ in range(_MOST_CONDITIONAL_STEPS):
                term = normalise(self._plain, term, _LIMITS)[0]
                if not given or (further := next(self._steps(term, known), None)) is None:
                    return term
                term = further
        except LimitError:
            pass
        return None

    def _steps(self, term: Term, known: set[Condition]) -> Iterator[Term]:
        for step in reducts(self._guarded, term, _LIMITS):
            values = step.substitution
            for rule in self._guards.get(step.rule, ()) if step.rule else ():
                sides = (
                    (c, substitute(c.left, values), substitute(c.right, values))
                    for c in rule.conditions
                )
                if all(Condition(left, right, c.positive) in known for c, left, right in sides):
                    yield step.term
