"""Breaking the cycles of a dependency graph, with orders and by refining pairs."""

import math
from collections.abc import Iterator, Sequence

import attrs

from asfpy.kernel.termination.dependency_pairs import Cycle, PairGraph
from asfpy.kernel.termination.proofs import Decrease, Order, Refinement, Step, remainder
from asfpy.kernel.termination.refinements import Split, Way, refine
from asfpy.provers.termination.graph import extent
from asfpy.provers.termination.orders import Template, Undecided, order_for_cycle
from asfpy.provers.termination.polynomials import polynomial_order
from asfpy.provers.termination.projections import find_projection
from asfpy.resources.budget import Budget, charge
from asfpy.terms.matching import match

_MOST_REFINED = 120
#: The work for each symbol of a pair that is compared in an order, or that refining makes.
_COMPARING_WORK, _CASE_WORK = 18, 9
#: The work of setting a pair against another pair or a rule, besides the ticks of the graph.
_REFINING_WORK = 3


@attrs.frozen
class Tactic:
    """The subterm criterion and then `templates`, after refining each pair up to `rounds` times."""

    templates: Sequence[Template]
    #: How many times the usual effort the solver may spend.
    patience: int = 1
    rounds: int = 0
    #: The part of the remaining work that it may take.
    share: float = 1


class CycleBreaker:
    def __init__(self, graph: PairGraph) -> None:
        self._graph = graph
        #: The greatest patience with which a template has failed on a cycle.
        self._failed: dict[tuple[Cycle, Template], float] = {}

    def advance(
        self, pending: list[Cycle], tactics: Sequence[Tactic], budget: Budget
    ) -> list[Step]:
        """Work off the pending cycles, until none is left or the first resists every tactic."""
        steps: list[Step] = []
        while pending:
            attempts = (self._try(pending[0], t, budget.share(t.share)) for t in tactics)
            if (progress := next(filter(None, attempts), None)) is None:
                break
            steps += progress[0]
            pending[:1] = progress[1]
        return steps

    def _try(
        self, cycle: Cycle, tactic: Tactic, budget: Budget
    ) -> tuple[list[Step], list[Cycle]] | None:
        """Some steps, and the cycles that they leave."""
        if tactic.rounds:
            return self._by_refining(cycle, tactic, budget)
        orders = (self._order(cycle, t, tactic.patience, budget) for t in tactic.templates)
        order = find_projection(cycle, self._graph.tick) or next(filter(None, orders), None)
        if order is None:
            return None
        charge(_COMPARING_WORK * extent(cycle))
        removed = tuple(pair for pair in cycle if order.greater(pair.left, pair.right))
        step = Decrease(cycle, order, removed, tuple(self._graph.usable(cycle, order.regards)))
        return [step], self._graph.cycles(remainder(step))

    def _order(
        self, cycle: Cycle, template: Template, patience: int, budget: Budget
    ) -> Order | None:
        if self._failed.get((cycle, template), 0) >= patience or budget.exhausted:
            return None
        try:
            order: Order | None = (
                polynomial_order(self._graph, cycle, budget.share(0.6))
                if template.polynomial
                else order_for_cycle(self._graph, cycle, template, patience, budget)
            )
            failed_up_to = math.inf
        except Undecided:
            order, failed_up_to = None, patience
        if order is None and not budget.exhausted:
            self._failed[cycle, template] = failed_up_to
        return order

    def _by_refining(
        self, cycle: Cycle, tactic: Tactic, budget: Budget
    ) -> tuple[list[Step], list[Cycle]] | None:
        """Refining makes a cycle larger, so it is kept only if it leads to a whole proof."""
        splits = tuple(self._splits(cycle, budget))
        if not splits or budget.exhausted:
            return None
        steps: list[Step] = [Refinement(cycle, splits)]
        pending = self._graph.cycles(remainder(steps[0]))
        rounds = dict.fromkeys((0, tactic.rounds - 1))
        next_ones = [attrs.evolve(tactic, rounds=n, share=1) for n in rounds]
        steps += self.advance(pending, next_ones, budget)
        return None if pending else (steps, [])

    def _splits(self, cycle: Cycle, budget: Budget) -> Iterator[Split]:
        pairs = list(cycle)
        for pair in cycle:
            room = max(1, _MOST_REFINED - len(pairs))
            for way in () if budget.exhausted else Way:
                split = refine(self._graph, pairs, pair, way)
                backwards = self._graph.rules if way is Way.FORWARD_INSTANTIATION else ()
                charge(_REFINING_WORK * (len(pairs) + len(backwards)))
                charge(_CASE_WORK * extent(split.cases if split else ()))
                if split and len(split.cases) <= room and _changes(split):
                    pairs = split.applied(pairs)
                    yield split
                    break


def _changes(split: Split) -> bool:
    """An instantiation gains nothing if one of its cases is the pair all over again."""
    general = (match(case.left, split.pair.left) is not None for case in split.cases)
    return split.way is Way.NARROWING or not any(general)
