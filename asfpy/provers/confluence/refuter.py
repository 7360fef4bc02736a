"""The search for a peak whose ends cannot meet, in stages of growing cost."""

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.confluence.peaks import Peak, is_ground
from asfpy.kernel.exclusion import contradictory
from asfpy.provers.confluence.apartness import Neighbourhood, two_normal_forms
from asfpy.provers.confluence.newman import join_by_normalising
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.provers.confluence.starts import closed_instances, elaborations, exposed
from asfpy.provers.counterexamples.simplification import simplifications
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.critical_pairs import CriticalPair, builtin_overlaps
from asfpy.terms.structure import is_linear, size
from asfpy.terms.system import System
from asfpy.terms.term import Term

_FEW_STEPS = 40
_MANY_STEPS = 1500
_ROUNDS = 60
#: Terms that are looked at closely, and how many of their reducts.
_STARTS = 150
_NEAR, _FAR = 40, 400
_DEEPEST_GRAMMAR = 3
_START_WORK = 30


class Refuter:
    """With `ground`, it looks for closed peaks over the visible signature only."""

    def __init__(self, system: System, pairs: Sequence[CriticalPair], *, ground: bool) -> None:
        self._system = system
        self._pairs = [pair for pair in pairs if not contradictory(system, pair.conditions)]
        self._ground = ground
        self._overlaid: list[Term] = [rule.left for rule, _ in builtin_overlaps(system.rules)]
        self._peaks = sorted(dict.fromkeys(pair.peak for pair in self._pairs), key=size)

    def by_normal_forms(self, budget: Budget) -> Peak | None:
        rewriter = Rewriter(self._system, self._system.rules, budget)
        return self._first(
            self._starts(rewriter), lambda s: two_normal_forms(rewriter, s, _FEW_STEPS), budget
        )

    def by_near_reducts(self, budget: Budget) -> Peak | None:
        rewriter = Rewriter(self._system, self._system.rules, budget)
        starts = itertools.islice(self._starts(rewriter), _STARTS)
        return self._look_around(rewriter, starts, _NEAR, depths=[0])

    def by_long_reductions(self, budget: Budget) -> Peak | None:
        rewriter = Rewriter(self._system, self._system.rules, budget)
        starts = itertools.islice(self._starts(rewriter), len(self._peaks) + _STARTS)
        return self._first(starts, lambda s: two_normal_forms(rewriter, s, _MANY_STEPS), budget)

    def by_far_reducts(self, budget: Budget) -> Peak | None:
        rewriter = Rewriter(self._system, self._system.rules, budget)
        starts = itertools.islice(self._starts(rewriter), _STARTS)
        return self._look_around(rewriter, starts, _FAR, range(1, _DEEPEST_GRAMMAR + 1))

    def by_elaborations(self, budget: Budget) -> Peak | None:
        rewriter = Rewriter(self._system, self._system.rules, budget)
        # A step in one of their variables can undo these redexes, though no overlap shows it.
        fragile = [r.left for r in rewriter.rules if r.is_conditional or not is_linear(r.left)]
        seeds = [*self._peaks, *self._overlaid, *fragile]
        starts: Iterable[Term] = itertools.islice(elaborations(rewriter, seeds), _STARTS)
        if self._ground:
            starts = closed_instances(rewriter, list(starts), 2)
        return self._look_around(rewriter, starts, _NEAR, depths=[0])

    def _starts(self, rewriter: Rewriter) -> Iterator[Term]:
        """Critical peaks. Closed instances follow, if those are wanted or may behave otherwise."""
        if self._ground:
            unjoined = sorted(dict.fromkeys(self._unjoined(rewriter)), key=size)
            peaks = list(exposed(rewriter, [*unjoined, *self._overlaid]))
        else:
            yield from self._peaks
            peaks = [*(pair.peak for pair in self._pairs if pair.conditions), *self._overlaid]
        if peaks:
            yield from closed_instances(rewriter, peaks, _ROUNDS)

    def _unjoined(self, rewriter: Rewriter) -> Iterator[Term]:
        """The critical peaks, but for those whose ends meet in all instances."""
        conditional = any(rule.is_conditional for rule in self._system.rules)
        for pair in self._pairs:
            if conditional or not join_by_normalising(rewriter, pair, _FEW_STEPS):
                yield pair.peak

    def _look_around(
        self, rewriter: Rewriter, starts: Iterable[Term], most: int, depths: Sequence[int]
    ) -> Peak | None:
        grammars: dict[int, dict[Term, Grammar | None]] = {depth: {} for depth in depths}

        def peaks(start: Term) -> Iterator[Peak]:
            around = Neighbourhood(rewriter, start, most)
            yield from around.by_finite_reducts()
            yield from around.by_caps()
            for depth in depths:
                yield from around.by_grammars(depth, grammars[depth])

        return self._first(starts, peaks, rewriter.budget)

    def _first(
        self, starts: Iterable[Term], peaks: Callable[[Term], Iterator[Peak]], budget: Budget
    ) -> Peak | None:
        def wanted(start: Term) -> Peak | None:
            # A condition that costs too much spoils this start only.
            with contextlib.suppress(Exhausted):
                found = (p for p in peaks(start) if not self._ground or is_ground(p, self._system))
                return next(found, None)
            return None

        for start in starts:
            budget.spend(_START_WORK)
            if peak := wanted(start):
                while self._ground and not budget.exhausted:
                    smaller = next(filter(None, map(wanted, simplifications(peak.start))), None)
                    if smaller is None:
                        break
                    peak = smaller
                return peak
        return None
