"""Breaking the cycles of a dependency graph, with orders and by refining pairs."""

import math
from collections.abc import Sequence

import attrs

from asfpy.checks.deadline import Deadline
from asfpy.checks.evidence.dependency_pairs import Cycle, PairGraph
from asfpy.checks.evidence.refinements import Way, refine
from asfpy.checks.evidence.termination import Decrease, Order, Refinement, Step, remainder
from asfpy.checks.termination.orders import Template, Undecided, order_for_cycle
from asfpy.checks.termination.projections import find_projection
from asfpy.terms.matching import match

_MOST_REFINED = 80


@attrs.frozen
class Tactic:
    """The subterm criterion and then `templates`, after refining each pair up to `rounds` times."""

    templates: Sequence[Template]
    #: How many times the usual effort the solver may spend.
    patience: int = 1
    rounds: int = 0
    #: The part of the remaining time that it may take.
    share: float = 1


class CycleBreaker:
    def __init__(self, graph: PairGraph) -> None:
        self._graph = graph
        #: The greatest patience with which a template has failed on a cycle.
        self._failed: dict[tuple[Cycle, Template], float] = {}

    def advance(
        self, pending: list[Cycle], tactics: Sequence[Tactic], deadline: Deadline
    ) -> list[Step]:
        """Work off the pending cycles, until none is left or the first resists every tactic."""
        steps: list[Step] = []
        while pending:
            attempts = (self._try(pending[0], t, deadline.share(t.share)) for t in tactics)
            if (progress := next(filter(None, attempts), None)) is None:
                break
            steps += progress[0]
            pending[:1] = progress[1]
        return steps

    def _try(
        self, cycle: Cycle, tactic: Tactic, deadline: Deadline
    ) -> tuple[list[Step], list[Cycle]] | None:
        """Some steps, and the cycles that they leave."""
        if tactic.rounds:
            return self._by_refining(cycle, tactic, deadline)
        orders = (self._order(cycle, t, tactic.patience, deadline) for t in tactic.templates)
        order = find_projection(cycle, self._graph.tick) or next(filter(None, orders), None)
        if order is None:
            return None
        removed = tuple(pair for pair in cycle if order.greater(pair.left, pair.right))
        step = Decrease(cycle, order, removed, tuple(self._graph.usable(cycle, order.regards)))
        return [step], self._graph.cycles(remainder(step))

    def _order(
        self, cycle: Cycle, template: Template, patience: int, deadline: Deadline
    ) -> Order | None:
        if self._failed.get((cycle, template), 0) >= patience or deadline.expired:
            return None
        try:
            order = order_for_cycle(self._graph, cycle, template, patience, deadline)
        except Undecided:
            self._failed[cycle, template] = patience
            return None
        if order is None and not deadline.expired:
            self._failed[cycle, template] = math.inf
        return order

    def _by_refining(
        self, cycle: Cycle, tactic: Tactic, deadline: Deadline
    ) -> tuple[list[Step], list[Cycle]] | None:
        """Refining makes a cycle larger, so it is kept only if it leads to a whole proof."""
        steps, pending = self._refine_each(cycle, deadline)
        if not steps:
            return None
        rounds = dict.fromkeys((0, tactic.rounds - 1))
        next_ones = [attrs.evolve(tactic, rounds=n, share=1) for n in rounds]
        steps += self.advance(pending, next_ones, deadline)
        return None if pending else (steps, [])

    def _refine_each(self, cycle: Cycle, deadline: Deadline) -> tuple[list[Step], list[Cycle]]:
        steps: list[Step] = []
        cycles = [cycle]
        for pair in cycle:
            home = next((c for c in cycles if pair in c), None)
            if home is None or deadline.expired:
                continue
            for way in Way:
                cases = refine(self._graph, home, pair, way)
                if cases is None or len(cases) > max(1, _MOST_REFINED - len(home)):
                    continue
                if way is Way.NARROWING or all(match(c.left, pair.left) is None for c in cases):
                    steps.append(Refinement(home, pair, way, tuple(cases)))
                    cycles.remove(home)
                    cycles += self._graph.cycles(remainder(steps[-1]))
                    break
        return steps, cycles
