"""Testing confluence: taking each first step from closed instances of the overlaps."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from asfpy.kernel.confluence.peaks import Evaluations, FiniteReducts, Peak
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.provers.counterexamples.bench import CASE_STEPS, LARGER_RUN, Bench, Tally, World
from asfpy.provers.counterexamples.witnesses import approach, callers, reduction
from asfpy.resources.budget import STEP_WORK, Budget
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import reducts
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term

_TOTAL_STEPS = 300_000
_MOST_CASES = 3_000
_PATIENCE = 2
_MOST_REDUCTS = 30


def disagreements(
    bench: Bench, templates: Sequence[Term], tally: Tally, budget: Budget
) -> Iterator[tuple[System, Peak]]:
    """Terms with two normal forms. A hidden one is followed by a closed one, if one leads to it."""
    tally.idle, exhausted, most = bench.is_idle(templates), Counter[Term](), bench.steps
    for template, rank, term in bench.cases(templates, _MOST_CASES):
        if budget.exhausted or (bench.steps > most + _TOTAL_STEPS and rank > 2):
            break
        for world in bench.worlds if exhausted[template] < _PATIENCE else ():
            # A recipe has to be evaluated before the rules overlap on it.
            lead, _ = approach(world.system, term, template, budget) or ((), ())
            before, ends = world.steps, _ends(world, end_of(term, lead), budget)
            if None in ends and rank < _PATIENCE:
                ends = _ends(world, end_of(term, lead), budget, LARGER_RUN)
            exhausted[template] += None in ends
            tally.count(term, ends.keys() != {None})
            if peak := _peak(world, term, lead, ends, world.steps - before, budget):
                exhausted[template] += 1
                yield world.system, peak
                if not world.system.hidden.isdisjoint(symbols(term)):
                    yield from _traced_back(bench, world, term, budget.share(0.3))


def _ends(
    world: World, term: Term, budget: Budget, steps: int = CASE_STEPS
) -> dict[Term | None, Move]:
    """For each normal form a first step that leads there. None stands for no normal form found."""
    ends: dict[Term | None, Move] = {}
    with contextlib.suppress(LimitError):
        first = reducts(world.system, term, Limits(max_steps=CASE_STEPS))
        for step in itertools.islice(first, _MOST_REDUCTS):
            move = Move(step.rule, step.position, step.term)
            ends.setdefault(world.evaluate(move.result, budget, steps), move)
        return ends
    return ends | {None: Move(None, (), term)}


def _peak(
    world: World,
    start: Term,
    lead: Moves,
    ends: dict[Term | None, Move],
    steps: int,
    budget: Budget,
) -> Peak | None:
    """`steps` is how many it took to find the `ends`."""
    found = [(end, move) for end, move in ends.items() if end is not None]
    if len(found) < 2:
        return None
    (left, first), (right, second) = found[:2]
    ours, theirs = (
        reduction(world.system, m.result, 2 * CASE_STEPS, budget) for m in (first, second)
    )
    if ours is not None and theirs is not None:
        sides = (*lead, first, *ours), (*lead, second, *theirs)
        return Peak(start, sides, FiniteReducts(((left,), (right,))))
    if STEP_WORK * steps > budget.work:  # The kernel would take them all again.
        return None
    return Peak(start, ((*lead, first), (*lead, second)), Evaluations((left, right)))


def _traced_back(
    bench: Bench, world: World, hidden: Term, budget: Budget
) -> Iterator[tuple[System, Peak]]:
    system = world.system
    for caller in itertools.islice(callers(system, hidden, system.constructors), 6):
        for start in itertools.chain(bench.smallest(caller, 4), bench.instances(caller)):
            if budget.exhausted:
                return
            if way := approach(system, start, hidden, budget):
                before, ends = world.steps, _ends(world, end_of(start, way[0]), budget)
                if peak := _peak(world, start, way[0], ends, world.steps - before, budget):
                    yield system, peak
                    return
