"""The search for a proof of termination: which technique is tried when.

Most cycles fall to the subterm criterion, which needs no solver, or to a sum. If one is left, the
rules that a strictly monotone interpretation can remove are removed. Each remaining cycle then
meets the usual orders, then is refined and meets them again, and last meets the costly ones.
Whatever a step leaves of a cycle starts again with the cheapest technique.
"""

import contextlib
from collections.abc import Collection, Iterable, Iterator, Sequence

from asfpy.checks.deadline import Deadline
from asfpy.checks.evidence import InvalidEvidence
from asfpy.checks.evidence.dependency_pairs import Pair, PairGraph, innermost_suffices
from asfpy.checks.evidence.plain_rules import is_plain, plain_rules
from asfpy.checks.evidence.refinements import Way, refine
from asfpy.checks.evidence.termination import (
    Decrease,
    Order,
    Refinement,
    Removal,
    Step,
    TerminationProof,
    remainder,
    split_by_focus,
)
from asfpy.checks.evidence.weights import validate_weights
from asfpy.checks.termination.clock import OutOfTime, ticker
from asfpy.checks.termination.orders import Maxima, Template, order_for_cycle, order_for_rules
from asfpy.checks.termination.projections import find_projection
from asfpy.checks.termination.unknown_algebra import Shape
from asfpy.terms.interpretation import Weights
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule

Cycle = tuple[Pair, ...]

_SUMS = (Template(Shape()),)
_USUAL = (
    *_SUMS,
    Template(Shape(), Maxima.ALL),
    Template(path=True),
    Template(Shape(negative=True), Maxima.DUPLICATING),
    Template(Shape(negative=True)),
    Template(Shape(greatest_coefficient=2)),
    Template(Shape(), Maxima.DUPLICATING, path=True),
    Template(Shape(dimension=2, greatest_constant=3)),
)
_COSTLY = ()
_SCHEDULE = _USUAL + _COSTLY
_REMOVALS = (Template(Shape(greatest_coefficient=2, monotone=True)),)

_ROUNDS = 4
_MOST_REFINED = 60


def prove_termination(
    rules: Iterable[Rule],
    deadline: Deadline,
    *,
    innermost: bool = False,
    focus: Collection[Rule] | None = None,
    weights: Weights | None = None,
) -> TerminationProof | None:
    """Evidence that the rules terminate, or with `innermost` that innermost rewriting does.

    With `focus`, a cycle in which none of its rules has a pair or is usable is left `assumed`.
    """
    given = tuple(rules)
    if weights is not None:
        with contextlib.suppress(InvalidEvidence):
            validate_weights(weights, given)
            return TerminationProof(weights=weights)
    try:
        return _prove(plain_rules(given), deadline, innermost and is_plain(given), focus)
    except (OutOfTime, InvalidEvidence):
        return None


def _prove(
    rules: Sequence[Rule],
    deadline: Deadline,
    innermost: bool,
    focus: Collection[Rule] | None,
    removals: tuple[Removal, ...] = (),
) -> TerminationProof | None:
    tick = ticker(deadline)
    overlay = innermost_suffices(rules, tick)
    graph = PairGraph(rules, innermost or overlay, tick)
    pending, assumed = split_by_focus(graph, focus)
    search = _Search(graph, deadline)
    steps = search.advance(pending, _SUMS)
    may_remove = not (removals or assumed) and (overlay or not innermost)
    if pending and may_remove and (removals := tuple(_removals(rules, deadline.share(0.3)))):
        removed = {rule for removal in removals for rule in removal.removed}
        return _prove([r for r in rules if r not in removed], deadline, False, None, removals)
    while pending:
        more = search.advance(pending, _USUAL) or search.persevere(pending)
        if not more:
            return None
        steps += more
    return TerminationProof(removals, graph.innermost, tuple(steps), assumed, overlay)


def _removals(rules: Sequence[Rule], deadline: Deadline) -> Iterator[Removal]:
    while rules:
        orders = (order_for_rules(rules, template, deadline) for template in _REMOVALS)
        if (order := next(filter(None, orders), None)) is None:
            return
        removed = {rule: None for rule in rules if order.greater(rule.left, rule.right)}
        yield Removal(order, tuple(removed))
        rules = [rule for rule in rules if rule not in removed]


class _Search:
    def __init__(self, graph: PairGraph, deadline: Deadline) -> None:
        self._graph = graph
        self._deadline = deadline
        self._failed: set[tuple[Cycle, Template]] = set()

    def advance(self, pending: list[Cycle], templates: Sequence[Template]) -> list[Step]:
        """Break the pending cycles, until none is left or the first one resists."""
        steps: list[Step] = []
        while pending and (step := self._decrease(pending[0], templates)):
            steps.append(step)
            pending[:1] = self._graph.cycles(remainder(step))
        return steps

    def persevere(self, pending: list[Cycle]) -> list[Step]:
        """Some progress on the first cycle, which the usual orders do not break."""
        attempt = _Search(self._graph, self._deadline.share(0.5))
        if steps := attempt._by_refining(pending[0], _ROUNDS):
            del pending[0]
            return steps
        if step := self._decrease(pending[0], _COSTLY):
            pending[:1] = self._graph.cycles(remainder(step))
            return [step]
        return []

    def _decrease(self, cycle: Cycle, templates: Sequence[Template]) -> Decrease | None:
        order = next(filter(None, self._orders(cycle, templates)), None)
        if order is None:
            return None
        removed = tuple(pair for pair in cycle if order.greater(pair.left, pair.right))
        return Decrease(cycle, order, removed, tuple(self._graph.usable(cycle, order.regards)))

    def _orders(self, cycle: Cycle, templates: Sequence[Template]) -> Iterator[Order | None]:
        yield find_projection(cycle, self._graph.tick)
        for template in templates:
            if (cycle, template) not in self._failed and not self._deadline.expired:
                yield order_for_cycle(self._graph, cycle, template, self._deadline)
                self._failed.add((cycle, template))

    def _by_refining(self, cycle: Cycle, rounds: int) -> list[Step] | None:
        """A whole proof for a cycle, in which each pair is refined up to `rounds` times."""
        steps, pending = self._refine_all(cycle) if rounds else ([], [])
        if not steps:
            return None
        while True:
            steps += self.advance(pending, _USUAL)
            if not pending:
                return steps
            if (more := self._by_refining(pending.pop(0), rounds - 1)) is None:
                return None
            steps += more

    def _refine_all(self, cycle: Cycle) -> tuple[list[Step], list[Cycle]]:
        steps: list[Step] = []
        cycles = [cycle]
        for pair in cycle:
            home = next((c for c in cycles if pair in c), None)
            if home is None or self._deadline.expired:
                continue
            for way in Way:
                cases = refine(self._graph, home, pair, way)
                if cases is None or len(home) + len(cases) > _MOST_REFINED:
                    continue
                if way is Way.NARROWING or all(match(c.left, pair.left) is None for c in cases):
                    steps.append(Refinement(home, pair, way, tuple(cases)))
                    cycles.remove(home)
                    cycles += self._graph.cycles(remainder(steps[-1]))
                    break
        return steps, cycles
