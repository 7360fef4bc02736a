"""Settling critical pairs on values, by splitting variables into constructors."""

import contextlib
import itertools
from collections.abc import Sequence

from asfpy.kernel.confluence.cases import (
    Agrees,
    Case,
    Joins,
    Split,
    Vanishes,
    agrees,
    normal_parts,
    refined,
)
from asfpy.kernel.moves import end_of
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.provers.missing_cases.cover import Coverage
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.calls import reachable_part
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.structure import variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Var

_DEEPEST = 3
_MOST_STEPS = 300
_MOST_CASES = 400


def settle(
    pairs: Sequence[CriticalPair], coverage: Coverage, budget: Budget
) -> dict[CriticalPair, Case]:
    """After the first pair that resists, no other is tried."""
    settled: dict[CriticalPair, Case] = {}
    splitter = _Splitter(coverage, budget) if pairs else None
    with contextlib.suppress(Exhausted):
        for pair in pairs:
            if not (case := splitter and splitter.settle(pair)):
                break
            settled[pair] = case
    return settled


class _Splitter:
    def __init__(self, coverage: Coverage, budget: Budget) -> None:
        system = coverage.layer.system
        rules = reachable_part(system, coverage.layer.symbols).rules
        self._rewriter = Rewriter(system, [r for r in rules if not r.is_conditional], budget)
        self._system = system
        self._automaton = coverage.automaton
        self._values = [symbol for symbol in system.symbols if symbol in coverage.cover.values]
        self._names = itertools.count(1)
        self._cases_left = 0

    def settle(self, pair: CriticalPair) -> Case | None:
        if pair.conditions and agrees(self._system, self._values, pair):
            return Agrees()
        self._names, self._cases_left = itertools.count(1), _MOST_CASES
        deepest = 0 if pair.peak.closed else _DEEPEST
        return next(filter(None, (self._case(pair, {}, d) for d in range(deepest + 1))), None)

    def _case(self, pair: CriticalPair, chosen: Substitution, depth: int) -> Case | None:
        self._cases_left -= 1
        if self._cases_left < 0:
            return None
        for part in normal_parts(pair, chosen):
            if self._automaton.irreducible_instance(part) is None:
                return Vanishes(part)
        ends = substitute(pair.inner_end, chosen), substitute(pair.outer_end, chosen)
        inner, outer = (self._rewriter.normalise(end, _MOST_STEPS) for end in ends)
        if inner is None or outer is None:
            return None
        if end_of(ends[0], inner) == end_of(ends[1], outer):
            return Joins(inner, outer)
        unknowns = variables(substitute(pair.peak, chosen)) if depth else ()
        splits = (self._split(pair, chosen, x, depth) for x in unknowns)
        return next(filter(None, splits), None)

    def _split(self, pair: CriticalPair, chosen: Substitution, x: Var, depth: int) -> Split | None:
        if x.sort.literals or x.sort.parameter:
            return None
        cases = []
        for symbol in (f for f in self._values if f.result is x.sort):
            args = tuple(Var(f"_{next(self._names)}", sort) for sort in symbol.arguments)
            case = self._case(pair, refined(chosen, x, App(symbol, args)), depth - 1)
            if case is None:
                return None
            cases.append((App(symbol, args), case))
        return Split(x, tuple(cases))
