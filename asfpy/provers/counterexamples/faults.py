"""Looking for closed terms that do not normalise, once a proof has failed.

The leads are the loops of the flat system, the calls that may be stuck, and plain testing. A lead
is worth nothing until a closed term is shown to follow it.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from asfpy.kernel.moves import Moves, end_of
from asfpy.kernel.normal_forms import Divergence
from asfpy.kernel.termination.proofs import Loop
from asfpy.provers.counterexamples.bench import CASE_STEPS, Bench, World
from asfpy.provers.counterexamples.witnesses import (
    approach,
    callers,
    find_cycle,
    recurrence_of,
    reduction,
    watch_for_recurrence,
)
from asfpy.resources.budget import STEP_WORK, Budget
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import rewrite_at
from asfpy.terms.rule import Rule
from asfpy.terms.structure import subterm_at, symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term

_CALLERS = 6
_INSTANCES = 4
_CANDIDATES = 400
_FEW_STEPS = 100
_LONG_RUN = 10 * CASE_STEPS


class DeadEnd(NamedTuple):
    """The moves lead to a bad normal form. If they would be too many, they are left out."""

    sample: System
    start: Term
    moves: Moves
    end: Term


def entrances(bench: Bench, target: Term) -> Iterator[Term]:
    """Closed terms that may lead to an instance of `target`."""
    found = callers(bench.system, target, bench.system.constructors)
    for caller in itertools.islice(found, _CALLERS):
        yield from bench.smallest(caller, _INSTANCES)


def divergences_into(
    bench: Bench, loops: Iterable[Loop], budget: Budget
) -> Iterator[tuple[System, Divergence]]:
    for loop in loops:
        for sample, start in itertools.product(bench.samples, entrances(bench, loop.start)):
            if budget.exhausted:
                return
            if way := approach(sample, start, loop.start, budget):
                instance = subterm_at(end_of(start, way[0]), way[1])
                yield sample, Divergence(start, *way, recurrence_of(loop, sample, instance))
                # Evaluation may go round the loop in a way that shows it to be needed.
                if bench.worlds and (divergence := watch_for_recurrence(sample, start, budget)):
                    yield sample, divergence


def cycles_through(
    bench: Bench, rules: Sequence[Rule], budget: Budget
) -> Iterator[tuple[System, Divergence]]:
    """Instances of left sides that come back in some order of steps, perhaps not evaluation's."""
    for rule in filter(_is_iteration, rules):
        # A loop such as `while` goes round only where its condition holds.
        for sample in bench.samples if bench.worlds else ():
            starts = (t for t in bench.smallest(rule.left, _CANDIDATES) if not budget.exhausted)
            for start in itertools.islice((t for t in starts if _applies(sample, rule, t)), 2):
                if divergence := watch_for_recurrence(sample, start, budget, _FEW_STEPS):
                    yield sample, divergence
    for rule in rules:
        for sample, start in itertools.product(bench.samples, bench.smallest(rule.left, 2)):
            if budget.exhausted:
                return
            if divergence := find_cycle(sample, start, budget):
                yield sample, divergence


def _is_iteration(rule: Rule) -> bool:
    return bool(rule.conditions) and rule.left.symbol in symbols(rule.right)


def _applies(system: System, rule: Rule, term: Term) -> bool:
    try:
        return rewrite_at(system, rule, term, (), Limits(max_steps=_FEW_STEPS)) is not None
    except LimitError:
        return False


def dead_ends(
    leads: Iterable[tuple[World, Term]], is_bad: Callable[[Term], object], budget: Budget
) -> Iterator[DeadEnd]:
    for world, start in leads:
        before = world.steps
        end = world.evaluate(start, budget, _LONG_RUN)
        if end and is_bad(end):
            moves = reduction(world.system, start, _LONG_RUN, budget)
            # The kernel would take all the steps again, and more slowly.
            if moves is not None or STEP_WORK * (world.steps - before) <= budget.work:
                yield DeadEnd(world.system, start, moves or (), end)
        if budget.exhausted:
            return
