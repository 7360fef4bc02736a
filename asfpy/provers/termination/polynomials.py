"""Finding a polynomial order for a cycle, among the few formulas that such orders usually take.

Symbols get their formulas one after another. A rule is tried on sample numbers as soon as all its
symbols have one, and only what passes everywhere is expanded.
"""

import contextlib
import functools
import itertools
from collections.abc import Iterator, Sequence
from random import Random

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.termination.dependency_pairs import Cycle, PairGraph
from asfpy.kernel.termination.laws import law_sides, operators_in, original
from asfpy.kernel.termination.path_order import HIGHEST
from asfpy.kernel.termination.polynomial_order import PolynomialOrder
from asfpy.kernel.termination.proofs import Decrease, validate_decrease
from asfpy.kernel.termination.unravelling import is_opaque
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.interpretation import Argument, Arithmetic, Formula, Meaning, Weights
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import height, size, symbols, variables
from asfpy.terms.term import Term, Var

_SYMBOL_WORK = 3
#: Past this, a value comes of a tower of squares, and is not worth computing.
_LARGEST = 1 << 2000

#: The left side must exceed the right by the margin.
_Demand = tuple[Term, Term, int]


def polynomial_order(graph: PairGraph, cycle: Cycle, budget: Budget) -> PolynomialOrder | None:
    usable = [(r.left, r.right, 0) for r in graph.usable(cycle) if not is_opaque(r)]
    weak: list[_Demand] = [*((pair.left, pair.right, 0) for pair in cycle), *usable]
    if any(height(side) > HIGHEST for demand in weak for side in demand[:2]):
        return None
    operators = operators_in(side for demand in weak for side in demand[:2])
    with contextlib.suppress(InvalidCertificate):
        for _, left, right in (law for f in operators for law in law_sides(f)):
            weak += (left, right, 0), (right, left, 0)
    leasts = (1, 0) if any(f.unit for f in operators) else (2,)
    for strict, least in itertools.product([cycle, *zip(cycle)], leasts):
        demands = [*((pair.left, pair.right, 1) for pair in strict), *weak]
        with contextlib.suppress(Exhausted):
            for order in _Search(demands, least, budget.share(0.3)).orders():
                removed = tuple(pair for pair in cycle if order.greater(pair.left, pair.right))
                with contextlib.suppress(InvalidCertificate):
                    validate_decrease(Decrease(cycle, order, removed), graph)
                    if removed:
                        return order
    return None


class _Search:
    def __init__(self, demands: Sequence[_Demand], least: int, budget: Budget) -> None:
        self._least, self._budget = least, budget
        self._chosen: dict[Symbol, Formula] = {}
        #: Each symbol in turn, with the demands of which it is the last.
        self._turns: dict[Symbol, list[_Demand]] = {}
        waiting = {d: list(map(original, symbols(d[0], d[1]))) for d in demands}
        while waiting:
            demand = min(waiting, key=lambda d: len(set(waiting[d]) - self._turns.keys()))
            self._turns |= {f: [] for f in waiting.pop(demand) if f not in self._turns}
            self._turns[next(reversed(self._turns))].append(demand)
        unknowns, rng = variables(*(side for d in demands for side in d[:2])), Random(0)
        spreads = [(0,), *[(0, 1, 1000)] * 5, (1000,)]
        self._samples = [{x: least + rng.choice(some) for x in unknowns} for some in spreads]
        self._cost = {d: _SYMBOL_WORK * (size(d[0]) + size(d[1])) for d in demands}

    def orders(self) -> Iterator[PolynomialOrder]:
        turn = next((f for f in self._turns if f not in self._chosen), None)
        if turn is None:
            meanings = tuple(itertools.starmap(Meaning, self._chosen.items()))
            self._budget.spend(20 * sum(self._cost.values()))
            yield PolynomialOrder(Weights(meanings, self._least))
            return
        for formula in _formulas(turn.arity, self._least):
            self._chosen[turn] = formula
            if all(self._passes(d, sample) for sample in self._samples for d in self._turns[turn]):
                yield from self.orders()
        del self._chosen[turn]

    def _passes(self, demand: _Demand, sample: dict[Var, int]) -> bool:
        def value(term: Term) -> int:
            if isinstance(term, Var):
                return sample[term]
            formula, below = self._chosen[original(term.symbol)], list(map(value, term.args))
            while len(below) > term.symbol.arity:
                below[-2:] = [_computed(formula, below[-2:])]
            return min(_computed(formula, below), _LARGEST)

        self._budget.spend(self._cost[demand])
        return value(demand[0]) >= value(demand[1]) + demand[2]


def _computed(formula: Formula, arguments: Sequence[int]) -> int:
    if not isinstance(formula, Arithmetic):
        return formula if isinstance(formula, int) else arguments[formula.index]
    left, right = _computed(formula.left, arguments), _computed(formula.right, arguments)
    return left + right if formula.operator == "+" else left * right


@functools.cache
def _formulas(arity: int, least: int) -> list[Formula]:
    def plus(*parts: Formula) -> Formula:
        return functools.reduce(lambda a, b: Arithmetic("+", a, b), parts)

    def times(*parts: Formula) -> Formula:
        return functools.reduce(lambda a, b: Arithmetic("*", a, b), parts)

    if not arity:
        return [least, least + 1, least + 3]
    xs = [Argument(i) for i in range(arity)]
    found = [plus(*xs, 1), times(*xs), plus(*xs), plus(*xs, 2), *xs, times(2, *xs)]
    found += [times(x, *xs) for x in xs[:2]]
    found += [plus(times(*xs), *xs), plus(times(2, *xs), 1), plus(times(*xs, *xs), 1), least]
    return list(dict.fromkeys(found))
