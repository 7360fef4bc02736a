"""Proving and refuting confluence.

Each function returns a certificate for `kernel/confluence` to validate, or None once its
methods or its budget are spent.
"""

import contextlib
import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

from asfpy.kernel.confluence.peaks import Peak
from asfpy.kernel.confluence.proofs import ConfluenceProof, JoinablePairs
from asfpy.kernel.confluence.validation import overlaps_tell_all
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.provers.confluence.newman import close_pairs, proper_pairs
from asfpy.provers.confluence.prover import MOST_STEPS, Prover
from asfpy.provers.confluence.refuter import Refuter
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.system import System

T = TypeVar("T")

_FIRST_PAIRS = 25

#: A method, and the share of the remaining work that it may take.
_Stage = tuple[Callable[[Budget], T | None], float]


def decide_confluence(
    system: System, budget: Budget, *, termination: TerminationProof | None = None
) -> ConfluenceProof | Peak | None:
    """A proof or a counterexample. `termination` must be of full rewriting by all the rules."""
    with contextlib.suppress(Exhausted):
        coming = proper_pairs(system.rules, budget)
        pairs = list(itertools.islice(coming, _FIRST_PAIRS))
        # Where pairs are many, one of the first often refutes before the rest are known.
        if len(pairs) == _FIRST_PAIRS:
            early = Refuter(system, pairs, ground=False).by_normal_forms
            if peak := _run([(early, 0.1)], budget):
                return peak
        pairs += coming
        prover, refuter = Prover(system, pairs, termination), Refuter(system, pairs, ground=False)
        stages: list[_Stage[ConfluenceProof | Peak]] = [
            (prover.by_closedness, 0.1),
            (refuter.by_normal_forms, 0.1),
            (prover.by_termination, 0.7 if termination else 0.2),
            (prover.modulo_permutations, 0.3),
            (refuter.by_near_reducts, 0.15),
            (prover.by_labelling, 0.2),
            (prover.by_completion, 0.25),
            (prover.by_redundancy, 0.4),
            (refuter.by_elaborations, 0.4),
            (refuter.by_far_reducts, 0.7),
            (refuter.by_long_reductions, 1),
        ]
        return _run(stages, budget)
    return None


def prove_local_confluence(system: System, budget: Budget) -> JoinablePairs | None:
    """Joins of all critical pairs, which show confluence if the rules terminate."""
    with contextlib.suppress(Exhausted):
        if overlaps_tell_all(system):
            pairs = list(proper_pairs(system.rules, budget))
            closed = close_pairs(Rewriter(system, system.rules, budget), pairs, MOST_STEPS)
            return JoinablePairs(closed[0]) if closed else None
    return None


def refute_confluence(system: System, budget: Budget, *, ground: bool = False) -> Peak | None:
    """A peak whose ends cannot meet, with `ground` a closed one over the visible signature."""
    with contextlib.suppress(Exhausted):
        refuter = Refuter(system, list(proper_pairs(system.rules, budget)), ground=ground)
        stages: list[_Stage[Peak]] = [
            (refuter.by_normal_forms, 0.8),
            (refuter.by_near_reducts, 0.3),
            (refuter.by_long_reductions, 0.3),
            (refuter.by_elaborations, 0.5),
            (refuter.by_far_reducts, 1),
        ]
        return _run(stages, budget)
    return None


def _run(stages: Sequence[_Stage[T]], budget: Budget) -> T | None:
    for method, share in stages:
        if budget.exhausted:
            break
        with contextlib.suppress(Exhausted):
            if (found := method(budget.share(share))) is not None:
                return found
    return None
