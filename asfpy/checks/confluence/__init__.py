"""Proving and refuting confluence.

Each function returns evidence for `checks/evidence/confluence` to validate, or None once its
methods or its time are spent.
"""

import contextlib
import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

from asfpy.checks.confluence.newman import close_pairs
from asfpy.checks.confluence.prover import MOST_STEPS, Prover, proper_pairs
from asfpy.checks.confluence.refuter import Refuter
from asfpy.checks.confluence.rewriter import Rewriter
from asfpy.checks.deadline import Deadline
from asfpy.checks.evidence.confluence import ConfluenceProof, JoinablePairs, Peak
from asfpy.checks.evidence.confluence.validation import is_plain
from asfpy.checks.evidence.termination import TerminationProof
from asfpy.terms.system import System

T = TypeVar("T")

_FIRST_PAIRS = 25

#: A method, and the share of the remaining time that it may take.
_Stage = tuple[Callable[[Deadline], T | None], float]


def decide_confluence(
    system: System, deadline: Deadline, *, termination: TerminationProof | None = None
) -> ConfluenceProof | Peak | None:
    """A proof or a counterexample. `termination` must be of full rewriting by all the rules."""
    with contextlib.suppress(TimeoutError):
        coming = proper_pairs(system.rules, deadline)
        pairs = list(itertools.islice(coming, _FIRST_PAIRS))
        # Where pairs are many, one of the first often refutes before the rest are known.
        if len(pairs) == _FIRST_PAIRS:
            early = Refuter(system, pairs, ground=False).by_normal_forms
            if peak := _run([(early, 0.1)], deadline):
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
        return _run(stages, deadline)
    return None


def prove_local_confluence(system: System, deadline: Deadline) -> JoinablePairs | None:
    """Joins of all critical pairs, which show confluence if the rules terminate."""
    with contextlib.suppress(TimeoutError):
        if is_plain(system):
            pairs = list(proper_pairs(system.rules, deadline))
            closed = close_pairs(Rewriter(system, system.rules, deadline), pairs, MOST_STEPS)
            return JoinablePairs(closed[0]) if closed else None
    return None


def refute_confluence(system: System, deadline: Deadline, *, ground: bool = False) -> Peak | None:
    """A peak whose ends cannot meet, with `ground` a closed one over the visible signature."""
    with contextlib.suppress(TimeoutError):
        refuter = Refuter(system, list(proper_pairs(system.rules, deadline)), ground=ground)
        stages: list[_Stage[Peak]] = [
            (refuter.by_normal_forms, 0.8),
            (refuter.by_near_reducts, 0.3),
            (refuter.by_long_reductions, 0.3),
            (refuter.by_elaborations, 0.5),
            (refuter.by_far_reducts, 1),
        ]
        return _run(stages, deadline)
    return None


def _run(stages: Sequence[_Stage[T]], deadline: Deadline) -> T | None:
    for method, share in stages:
        if deadline.expired:
            break
        with contextlib.suppress(TimeoutError):
            if (evidence := method(deadline.share(share))) is not None:
                return evidence
    return None
