"""Refuting confluence modulo laws, on the peak of a critical pair as it stands."""

import contextlib
import itertools

from asfpy.kernel.confluence.peaks import FiniteReducts, Peak
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.provers.counterexamples.witnesses import reduction
from asfpy.resources.budget import Budget
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import reducts
from asfpy.terms.system import System
from asfpy.terms.term import Term

_STEPS = 500
_MOST_REDUCTS = 40


def two_normal_forms(system: System, start: Term, budget: Budget) -> Peak | None:
    ways: dict[Term, Moves] = {}
    with contextlib.suppress(LimitError):
        for step in itertools.islice(reducts(system, start, Limits(_STEPS)), _MOST_REDUCTS):
            if (rest := reduction(system, step.term, _STEPS, budget)) is not None:
                moves = (Move(step.rule, step.position, step.term), *rest)
                ways.setdefault(end_of(start, moves), moves)
            if len(ways) == 2:
                (left, first), (right, second) = ways.items()
                return Peak(start, (first, second), FiniteReducts(((left,), (right,))))
    return None
