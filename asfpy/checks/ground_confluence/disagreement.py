"""Testing confluence: taking each first step from closed instances of the overlaps."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Sequence

import attrs

from asfpy.checks.bounded import CASE_STEPS, LARGER_BUDGET, Bench, Tally, World
from asfpy.checks.refutations import by_long_runs
from asfpy.checks.scope import Scope
from asfpy.checks.verdict import Finding
from asfpy.kernel.confluence import Peak, validate_peak
from asfpy.kernel.confluence.peaks import FiniteReducts
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.provers.counterexamples.witnesses import approach, callers, long_run, reduction
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import reducts
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term

_TOTAL_STEPS = 300_000
_MOST_CASES = 3_000
_PATIENCE = 2
_MOST_REDUCTS = 30
_REPLAY = Limits(max_steps=2 * CASE_STEPS)


@attrs.define
class Disagreement:
    tally: Tally = attrs.Factory(Tally)
    #: A closed term with two normal forms, visible if one was found, and the system that has them.
    peak: tuple[System, Peak] | None = None
    #: The same for a visible term whose reductions are too long to write out, with their ends.
    long: tuple[Finding, list[Term]] | None = None

    @property
    def found(self) -> bool:
        return bool(self.peak or self.long)


def search_disagreement(scope: Scope, bench: Bench, peaks: Sequence[Term]) -> Disagreement:
    found, exhausted = Disagreement(Tally(idle=bench.is_idle(peaks))), Counter[Term]()
    budget, allowance = scope.share(0.4), bench.steps + _TOTAL_STEPS
    for template, rank, term in bench.cases(peaks, _MOST_CASES):
        if budget.exhausted or (bench.steps > allowance and rank > 2):
            break
        for world in bench.worlds if exhausted[template] < _PATIENCE else ():
            ends = _ends(world, term)
            if None in ends and rank < _PATIENCE:
                ends = _ends(world, term, LARGER_BUDGET)
            exhausted[template] += None in ends
            found.tally.count(term, ends.keys() != {None})
            if peak := _peak(scope, world.system, term, (), ends):
                visible = _visible(scope, bench, world, peak)
                found.peak = world.system, visible or peak
                if visible:
                    return found
                exhausted[template] += 1
            elif long := _long_runs(scope, world.system, term, ends):
                return attrs.evolve(found, peak=None, long=long)
    return found


def _long_runs(
    scope: Scope, system: System, start: Term, ends: dict[Term | None, Move]
) -> tuple[Finding, list[Term]] | None:
    moves = [move for end, move in ends.items() if end is not None][:2]
    if len(moves) < 2 or not system.hidden.isdisjoint(symbols(start)):
        return None
    runs = [(m, end) for m in moves if (end := long_run(system, m.result, scope.share(0.4)))]
    if len(runs) < 2 or runs[0][1] == runs[1][1]:
        return None
    return by_long_runs(scope, system, start, runs), [end for _, end in runs]


def _ends(world: World, term: Term, allowance: int = CASE_STEPS) -> dict[Term | None, Move]:
    """For each normal form a first step that leads there. None stands for no normal form found."""
    ends: dict[Term | None, Move] = {}
    with contextlib.suppress(LimitError):
        first = reducts(world.system, term, Limits(max_steps=CASE_STEPS))
        for step in itertools.islice(first, _MOST_REDUCTS):
            move = Move(step.rule, step.position, step.term)
            ends.setdefault(world.evaluate(move.result, allowance), move)
        return ends
    return ends | {None: Move(None, (), term)}


def _peak(
    scope: Scope, system: System, start: Term, lead: Moves, ends: dict[Term | None, Move]
) -> Peak | None:
    moves = [move for end, move in ends.items() if end is not None][:2]
    rests = [reduction(system, move.result, _REPLAY) for move in moves] if moves[1:] else []
    sides = [(*lead, m, *rest) for m, rest in zip(moves, rests, strict=False) if rest is not None]
    if len(sides) < 2:
        return None
    left, right = (end_of(start, side) for side in sides)
    peak = Peak(start, (sides[0], sides[1]), FiniteReducts(((left,), (right,))))
    return peak if scope.accepts(validate_peak, peak, system) else None


def _visible(scope: Scope, bench: Bench, world: World, peak: Peak) -> Peak | None:
    """The peak, or if it is hidden one that starts from a visible term that leads to it."""
    system, budget = world.system, scope.share(0.2)
    if system.hidden.isdisjoint(symbols(peak.start)):
        return peak
    for caller in itertools.islice(callers(system, peak.start, scope.constructors), 6):
        for start in itertools.chain(bench.smallest(caller, 4), bench.instances(caller)):
            if budget.exhausted:
                return None
            if way := approach(system, start, peak.start):
                ends = _ends(world, end_of(start, way[0]))
                if found := _peak(scope, system, start, way[0], ends):
                    return found
    return None
