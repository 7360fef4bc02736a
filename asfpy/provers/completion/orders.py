"""The order for a completion, from the user's choices and the equations as they are written."""

from collections.abc import Sequence

from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.path_order import HIGHEST, PathOrder
from asfpy.terms.graphs import components
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import height, symbols
from asfpy.terms.system import System


def precedence(system: System, first: Sequence[Symbol] = ()) -> list[Symbol]:
    """All symbols, the greatest first. `first` come before the others.

    A function precedes those that its equations bring in. Where that leaves a choice, unary ones
    that have no equations and are not made by any go first, as an inverse must, and constants last.
    """
    sides = [side for rule in system.rules for side in (rule.left, rule.right)]
    every = list(dict.fromkeys((*system.symbols, *symbols(*sides))))[::-1]
    calls = {f: symbols(*(rule.right for rule in system.rules_of.get(f, ()))) for f in every}
    every.sort(key=lambda f: (f.arity > 0, f.arity == 1))
    ascending = [f for group in components(every, calls.__getitem__) for f in group[::-1]]
    return list(dict.fromkeys((*first, *ascending[::-1])))


def path_order(system: System, descending: Sequence[Symbol]) -> PathOrder:
    """Each function compares that argument first which keeps most of its equations as written."""
    ranks = _ranks(descending)
    status: dict[Symbol, tuple[int, ...]] = {}
    for symbol, rules in system.rules_of.items():
        low = [r for r in rules if max(height(r.left), height(r.right)) <= HIGHEST]
        indices = range(symbol.arity)
        scores = {}
        for first in indices if symbol.arity > 1 else ():
            turn = (first, *(i for i in indices if i != first))
            order = PathOrder(ranks, {symbol: turn})
            scores[turn] = sum(order.greater(rule.left, rule.right) for rule in low)
        if scores:
            status[symbol] = max(scores, key=scores.__getitem__)
    return PathOrder(ranks, status)


def knuth_bendix_order(descending: Sequence[Symbol]) -> PathOrder:
    """Every symbol and variable weighs 1.

    But the greatest symbol weighs nothing if it is unary and terms are more than words, so that it
    can be pushed inwards.
    """
    branching = any(symbol.arity > 1 for symbol in descending)
    free = [symbol for symbol in descending[:1] if symbol.arity == 1 and branching]
    # An algebra starts from 0, so a term's value is its weight less 1.
    meanings = {f: ((Linear(f.arity - (f in free), (1,) * f.arity),),) for f in descending}
    return PathOrder(_ranks(descending), weights=Algebra(1, meanings))


def _ranks(descending: Sequence[Symbol]) -> dict[Symbol, int]:
    return {symbol: len(descending) - i for i, symbol in enumerate(descending)}
