"""The dependency graph of some rules, with its work counted."""

import functools
from collections.abc import Iterable, Sequence

from asfpy.kernel.termination.dependency_pairs import Pair, PairGraph
from asfpy.resources.budget import Budget
from asfpy.terms.rule import Rule
from asfpy.terms.term import nodes

#: The work for each symbol of the rules, and for each tick of the graph.
_SYMBOL_WORK, _TICK_WORK = 15, 10


def pair_graph(rules: Sequence[Rule], innermost: bool, budget: Budget) -> PairGraph:
    """Any use of it may raise Exhausted."""
    budget.spend(_SYMBOL_WORK * extent(rules))
    return PairGraph(rules, innermost, functools.partial(budget.spend, _TICK_WORK))


def extent(rules: Iterable[Rule | Pair]) -> int:
    """The number of stored symbols, which most work on rules and pairs is in proportion to."""
    return sum(1 for rule in rules for side in (rule.left, rule.right) for _ in nodes(side))
