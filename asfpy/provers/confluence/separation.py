"""Bounds on the values of closed normal forms, by iteration with widening."""

from collections.abc import Sequence

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.model import (
    Form,
    Range,
    Separation,
    normal_form_forms,
    validate_separation,
)
from asfpy.kernel.coverage.representatives import State
from asfpy.provers.missing_cases.cover import normal_forms
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.system import System

#: How often a bound may move before it is given up.
_PATIENCE = 8
#: The work of finding the range of a form in one use, and of checking the form in the end.
_RANGE_WORK, _CHECKING_WORK = 10, 300


def prove_separating(system: System, budget: Budget) -> Separation | None:
    """A proof that no two closed normal forms are convertible, from `system.model`."""
    try:
        representatives, _ = normal_forms(system, system.symbols, budget)
        forms = normal_form_forms(system, representatives)
        budget.spend(_CHECKING_WORK * len(forms))
        separation = Separation(representatives, tuple(forms), _ranges(forms, budget))
        validate_separation(separation, system)
    except (InvalidCertificate, Exhausted):
        return None
    return separation


def _ranges(forms: Sequence[Form], budget: Budget) -> dict[State, Range]:
    ranges: dict[State, Range] = {}
    moves: dict[State, list[int]] = {}
    while True:
        before = dict(ranges)
        for form in forms:
            budget.spend(_RANGE_WORK * len(form.uses))
            for hole, whole in form.uses:
                if hole is None or hole in before:
                    span = form.range(hole, before)
                    ranges[whole] = ranges.get(whole, span).hull(span)
        if ranges == before:
            return ranges
        for state, old in before.items():
            new, count = ranges[state], moves.setdefault(state, [0, 0])
            count[0] += new.low != old.low
            count[1] += new.high != old.high
            low, high = (
                None if n > _PATIENCE else e
                for n, e in zip(count, (new.low, new.high), strict=True)
            )
            ranges[state] = Range(low, high)
