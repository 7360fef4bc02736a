"""Looking for closed terms that do not normalise, once a proof has failed.

The leads are the loops of the flat system, the calls that may be stuck, and plain testing. A lead
refutes nothing until a visible closed term is shown to follow it, and then refutes weak
normalisation only if that term can go no better way: see `evidence/normal_forms.py`.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs

from asfpy.checks.bounded import CASE_STEPS, World
from asfpy.checks.flat import Flat
from asfpy.checks.normalisation.coverage import Gap
from asfpy.checks.normalisation.trials import is_in_base
from asfpy.checks.refutations import by_divergence, by_stuck_term
from asfpy.checks.scope import Scope
from asfpy.checks.unit import Layer
from asfpy.checks.verdict import Finding, Verdict
from asfpy.kernel.moves import end_of
from asfpy.kernel.normal_forms import (
    Divergence,
    has_no_normal_form,
    has_one_normal_form,
    is_normal,
    is_only_normal_form,
    validate_divergence,
    validate_normal_form,
)
from asfpy.provers.counterexamples.witnesses import (
    approach,
    callers,
    long_run,
    recurrence_of,
    reduction,
    watch_for_recurrence,
)
from asfpy.rewrite.limits import Limits
from asfpy.terms.signature import Role
from asfpy.terms.structure import subterm_at, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children, nodes

_CALLERS = 6
_INSTANCES = 4
_MOST_LEADS = 8
_LONG_RUN = 10 * CASE_STEPS


@attrs.frozen
class _DeadEnd:
    """A reduction to a normal form that is not one of the base."""

    finding: Finding
    hidden: bool
    #: Whether the term is shown to have no other normal form.
    certain: bool


class Faults:
    def __init__(self, scope: Scope, flat: Flat, layer: Layer, gaps: Sequence[Gap]) -> None:
        self._scope = scope
        self._flat = flat
        self._layer = layer
        self._gaps = gaps
        self._bench = flat.bench(layer)
        self._found = self._search()

    def against_normalisation(self, *, looping: bool, hidden: bool) -> Finding:
        """With `hidden`, a normal form is bad only if it is not visible."""
        if looping and self._fatal:
            return self._fatal
        ends = [end for end in self._dead_ends if end.hidden or not hidden]
        for end in ends:
            if end.certain:
                return end.finding
        for end in ends:
            detail = f"{end.finding.detail}; but it may have another normal form"
            return attrs.evolve(end.finding, verdict=Verdict.UNKNOWN, detail=detail)
        return self.untroubled()

    def dead_end(self, *, hidden: bool) -> Finding | None:
        """A bad normal form. If the term has a good one too, confluence fails instead."""
        return next((end.finding for end in self._dead_ends if end.hidden or not hidden), None)

    def untroubled(self) -> Finding:
        """The verdict of the tests, if there is no counterexample."""
        return self._flat.trials(self._layer).finding(self._scope)

    def endless(self, *, on_normal_forms: bool = False) -> Finding | None:
        for system, divergence in self._divergences():
            args = divergence.start.args if isinstance(divergence.start, App) else ()
            if not on_normal_forms or all(is_normal(system, arg) for arg in args):
                return by_divergence(self._scope, system, divergence)
        return None

    @cached_property
    def _fatal(self) -> Finding | None:
        for system, divergence in self._divergences():
            if has_no_normal_form(divergence, system):
                return by_divergence(self._scope, system, divergence, fatal=True)
        return None

    def _divergences(self) -> Iterator[tuple[System, Divergence]]:
        """Endless reductions of visible closed terms, each looked for once, and only if needed."""
        self._found, again = itertools.tee(self._found)
        return again

    def _search(self) -> Iterator[tuple[System, Divergence]]:
        fresh, budget = set(self._layer.rules), self._scope.share(0.5)
        for source in (self._from_loops, self._from_trials):
            for system, divergence in itertools.islice(source(), 2 * _MOST_LEADS):
                is_own = any(move.rule in fresh for move in divergence.loop.moves)
                if is_own and self._scope.accepts(validate_divergence, divergence, system):
                    yield system, divergence
                if budget.exhausted:
                    break

    def _from_trials(self) -> Iterator[tuple[System, Divergence]]:
        return ((world.system, d) for world, d in self._flat.trials(self._layer).divergences)

    def _from_loops(self) -> Iterator[tuple[System, Divergence]]:
        systems = [world.system for world in self._bench.worlds] or [self._scope.system]
        for loop in self._flat.loops_through(self._layer):
            for system, start in itertools.product(systems, self._entrances(loop.start)):
                if way := approach(system, start, loop.start):
                    instance = subterm_at(end_of(start, way[0]), way[1])
                    yield system, Divergence(start, *way, recurrence_of(loop, system, instance))
                    # Evaluation may go round the loop in a way that shows it to be needed.
                    if self._bench.worlds and (divergence := watch_for_recurrence(system, start)):
                        yield system, divergence

    def _entrances(self, target: Term) -> Iterator[Term]:
        scope = self._scope
        for caller in itertools.islice(callers(scope.system, target, scope.constructors), _CALLERS):
            yield from self._bench.smallest(caller, _INSTANCES)

    @cached_property
    def _dead_ends(self) -> list[_DeadEnd]:
        trials = self._flat.trials(self._layer)
        leads = itertools.chain(trials.hidden, trials.stuck, self._from_gaps())
        ends: list[_DeadEnd] = []
        for world, start in itertools.islice(leads, 3 * _MOST_LEADS):
            if end := self._dead_end(world.system, start):
                ends.append(end)
                if end.certain and (end.hidden or not self._gaps):
                    break
        return ends

    def _from_gaps(self) -> Iterator[tuple[World, Term]]:
        scope, budget = self._scope, self._scope.share(0.3)
        for gap in self._gaps[:_MOST_LEADS]:
            built_in = gap.call.symbol.role is Role.PRIMITIVE
            starts = self._entrances(gap.rule.left if built_in else gap.instance)
            for start, world in itertools.product(starts, self._bench.worlds):
                result = None if budget.exhausted else world.evaluate(start, _LONG_RUN)
                if result and not all(is_in_base(scope, symbol) for symbol in symbols(result)):
                    yield world, start

    def _dead_end(self, system: System, start: Term) -> _DeadEnd | None:
        scope = self._scope
        if not system.hidden.isdisjoint(symbols(start)):
            return None
        moves = reduction(system, start, Limits(max_steps=_LONG_RUN))
        end = long_run(system, start, scope.share(0.3)) if moves is None else end_of(start, moves)
        found = nodes(end) if end else ()
        bad = [n for n in found if isinstance(n, App) and not is_in_base(scope, n.symbol)]
        if not bad or not (
            moves is None or scope.accepts(validate_normal_form, system, start, moves)
        ):
            return None
        hidden = [node for node in bad if node.symbol in system.hidden]
        # A hidden constructor is stuck only for want of a better suspect.
        first = min(hidden or bad, key=lambda node: node.symbol in scope.constructors)
        finding = by_stuck_term(
            scope, system, start, moves or (), App(first.symbol, children(first))
        )
        if moves is None:
            return _DeadEnd(finding, bool(hidden), has_one_normal_form(system, start))
        return _DeadEnd(finding, bool(hidden), is_only_normal_form(system, start, moves))
