"""Settling the fresh critical pairs on values, by splitting variables into constructors."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property

import attrs

from asfpy.checks.normalisation.coverage import Coverage
from asfpy.checks.scope import Scope, series
from asfpy.checks.unit import Layer
from asfpy.kernel.confluence.cases import (
    Case,
    Joins,
    Split,
    Vanishes,
    normal_parts,
    refined,
    validate_case,
)
from asfpy.kernel.confluence.conditions import contradictory
from asfpy.kernel.moves import end_of
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.provers.counterexamples.enumeration import general
from asfpy.provers.missing_cases.reducibility import ORACLES
from asfpy.resources.budget import Exhausted
from asfpy.terms.calls import reachable_part
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Role
from asfpy.terms.structure import symbols, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_DEEPEST = 3
_MOST_STEPS = 300
_MOST_CASES = 400
_PAIRS_SHOWN = 12


@attrs.frozen
class Overlaps:
    #: The peaks that are not settled, and the left sides that may match more than they seem to.
    open: tuple[Term, ...]
    #: The peaks that are settled by joining, which takes termination as well.
    joined: tuple[Term, ...] = ()
    explanation: tuple[str, ...] = ()


def examine_overlaps(scope: Scope, layer: Layer, coverage: Coverage | None) -> Overlaps:
    """After the first pair that resists, no other is tried."""
    system = _with_unknown_parameters(scope.system) if scope.parametrised else scope.system
    pairs = [pair for pair in layer.pairs if not pair.trivial]
    possible = [p for p in pairs if not (p.conditions and contradictory(system, p.conditions))]
    lines = [] if layer.pairs else ["No equation here overlaps another."]
    if trivial := [pair for pair in layer.pairs if pair.trivial]:
        lines.append(f"These overlap with one result: {_labels(trivial)}.")
    if excluded := [pair for pair in pairs if pair.conditions and pair not in possible]:
        lines.append(f"Their conditions keep these apart: {_labels(excluded)}.")
    unruly = tuple(rule.left for rule in layer.rules if _is_unruly(rule))
    settled: list[tuple[CriticalPair, Case]] = []
    if coverage and not unruly:
        with contextlib.suppress(Exhausted):
            settled += _Splitter(scope, coverage).settle(possible)
    for pair, case in settled[:_PAIRS_SHOWN]:
        lines.append(
            f"{pair.outer.label} and {pair.inner.label} overlap in {scope.show(pair.peak)}:"
        )
        lines += _describe(scope, pair, case, {}, "  ")
    if rest := settled[_PAIRS_SHOWN:]:
        lines.append(f"Likewise for {_labels(pair for pair, _ in rest)}.")
    joined = tuple(pair.peak for pair, case in settled if _joins(case))
    unsettled = tuple(pair.peak for pair in possible[len(settled) :])
    return Overlaps(unruly + unsettled, joined, tuple(lines))


def _labels(pairs: Iterable[CriticalPair]) -> str:
    return series((f"{pair.outer.label} and {pair.inner.label}" for pair in pairs), 6)


def _is_unruly(rule: Rule) -> bool:
    inspects = any(symbol.role in ORACLES for symbol in symbols(rule.left))
    return inspects or rule.left.symbol.role is Role.LITERAL or bool(free_variables(rule))


def _with_unknown_parameters(system: System) -> System:
    """The system with a rule for each parameter function, so that none passes for a constructor."""
    formals = (symbol for symbol in system.symbols if symbol.role is Role.PARAMETER)
    calls = map(general, formals)
    return attrs.evolve(system, rules=(*system.rules, *(Rule(call, call) for call in calls)))


class _Splitter:
    def __init__(self, scope: Scope, coverage: Coverage) -> None:
        self._scope = scope
        self._coverage = coverage
        self._budget = scope.share(0.3)
        self._names = itertools.count(1)
        self._cases_left = 0

    @cached_property
    def _rewriter(self) -> Rewriter:
        system = self._scope.system
        rules = reachable_part(system, self._coverage.layer.symbols).rules
        return Rewriter(system, [rule for rule in rules if not rule.conditions], self._budget)

    def settle(self, pairs: list[CriticalPair]) -> Iterator[tuple[CriticalPair, Case]]:
        scope, coverage = self._scope, self._coverage
        for pair in pairs:
            self._names, self._cases_left = itertools.count(1), _MOST_CASES
            deepest = 0 if pair.peak.closed else _DEEPEST
            cases = (self._case(pair, {}, depth) for depth in range(deepest + 1))
            case = next(filter(None, cases), None)
            known = scope.system, coverage.values, coverage.reducibility.profiles
            if case is None or not scope.accepts(validate_case, case, pair, *known):
                return
            yield pair, case

    def _case(self, pair: CriticalPair, chosen: Substitution, depth: int) -> Case | None:
        self._cases_left -= 1
        if self._cases_left < 0:
            return None
        automaton = self._coverage.reducibility.automaton
        for part in normal_parts(pair, chosen):
            if automaton.irreducible_instance(part) is None:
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
        for symbol in (f for f in self._coverage.values if f.result is x.sort):
            args = tuple(Var(f"_{next(self._names)}", sort) for sort in symbol.arguments)
            case = self._case(pair, refined(chosen, x, App(symbol, args)), depth - 1)
            if case is None:
                return None
            cases.append((App(symbol, args), case))
        return Split(x, tuple(cases))


def _joins(case: Case) -> bool:
    if isinstance(case, Split):
        return any(_joins(below) for _, below in case.cases)
    return isinstance(case, Joins)


def _describe(
    scope: Scope, pair: CriticalPair, case: Case, chosen: Substitution, margin: str
) -> Iterator[str]:
    if isinstance(case, Vanishes):
        yield f"{margin}{scope.show(case.part)} is never a closed normal form."
    elif isinstance(case, Joins):
        inner, outer = substitute(pair.inner_end, chosen), substitute(pair.outer_end, chosen)
        left, right, end = map(scope.show, (outer, inner, end_of(inner, case.inner)))
        used = series(move.rule.label for move in case.outer + case.inner if move.rule)
        yield f"{margin}{left} and {right} both reach {end}{used and ', by '}{used}."
    else:
        for pattern, below in case.cases:
            yield f"{margin}If {case.variable.name} is {scope.show(pattern)}:"
            narrower = refined(chosen, case.variable, pattern)
            yield from _describe(scope, pair, below, narrower, margin + "  ")
