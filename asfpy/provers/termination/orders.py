"""Finding an order that removes some pairs of a cycle, or some rules, with the solver."""

import enum
import functools
import itertools
from collections.abc import Sequence

import attrs

from asfpy.kernel.termination.algebra import Algebra
from asfpy.kernel.termination.dependency_pairs import Pair, PairGraph
from asfpy.kernel.termination.laws import law_sides, operators_in
from asfpy.kernel.termination.path_order import HIGHEST, PathOrder
from asfpy.provers.smt import Formula, Model, TooLarge, Truth
from asfpy.provers.termination.graph import extent
from asfpy.provers.termination.unknown_algebra import Shape, UnknownAlgebra
from asfpy.provers.termination.unknown_path_order import UnknownPathOrder
from asfpy.resources.budget import Budget, Exhausted, charge
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import general, height, variables
from asfpy.terms.term import App, Term, nodes

_EFFORT = 1_500_000
_EFFORT_PER_PART = 800
#: The work of looking over a symbol of a rule or pair, before any formula is written for it.
_SYMBOL_WORK = 6


class Maxima(enum.Enum):
    """Which symbols take the greatest of their arguments instead of a sum."""

    NONE = enum.auto()
    #: Those that have one variable in several arguments on a right side.
    DUPLICATING = enum.auto()
    ALL = enum.auto()


@attrs.frozen
class Template:
    """A family of orders: interpretations of a `shape`, path orders, or both combined."""

    shape: Shape | None = None
    maxima: Maxima = Maxima.NONE
    path: bool = False
    #: Whether it is that of `polynomials.py` instead, which needs no solver.
    polynomial: bool = False


class Undecided(Exception):
    """There may be such an order, but finding it would take more patience."""


def order_for_cycle(
    graph: PairGraph, cycle: Sequence[Pair], template: Template, patience: int, budget: Budget
) -> Algebra | PathOrder | None:
    """An order that some pair decreases, and that no pair and no usable rule increases."""
    usable = list(graph.usable(cycle))
    charge(_SYMBOL_WORK * extent([*cycle, *usable]))
    maxima = _maxima(template.maxima, [*cycle, *usable])
    if _too_high([*cycle, *usable]) or (template.maxima is not Maxima.NONE and not maxima):
        return None
    compared: list[Pair | Rule] = [*cycle, *usable]
    operators = operators_in(side for item in compared for side in (item.left, item.right))
    if operators and template.path:
        return None
    formula = Formula(budget)
    algebra = UnknownAlgebra(formula, template.shape, maxima) if template.shape else None
    order = algebra if algebra and not template.path else UnknownPathOrder(formula, algebra)
    used = {rule: formula.truth() for rule in usable}

    @functools.cache
    def calls_are_used(term: Term, is_called: bool) -> Truth:
        if not isinstance(term, App):
            return True
        f = term.symbol
        below = [
            formula.implies(f.has_laws or order.regards(f, i), calls_are_used(arg, is_called))
            for i, arg in enumerate(term.args)
        ]
        rules = graph.applicable(term) if is_called or f.has_laws else ()
        return formula.all([*below, *(used[rule] for rule in rules)])

    def oriented(item: Pair | Rule) -> list[Truth]:
        weak = order.at_least(item.left, item.right)
        return [weak, *itertools.starmap(calls_are_used, graph.seen_in(item))]

    try:
        for pair in cycle:
            formula.require(*oriented(pair))
        for rule in usable:
            formula.require(formula.implies(used[rule], formula.all(oriented(rule))))
        for f in operators:
            for _, left, right in law_sides(f):
                formula.require(order.at_least(left, right), order.at_least(right, left))
            if f.assoc and any(pair.left.symbol is f for pair in cycle):
                formula.require(*(order.at_least(general(f), x) for x in general(f).args))
        decreases = [order.greater(pair.left, pair.right) for pair in cycle]
        model = _solve(formula, decreases, patience)
    except (TooLarge, Exhausted):
        return None
    if model is None and formula.undecided:
        raise Undecided
    return None if model is None else order.decode(model)


def order_for_rules(rules: Sequence[Rule], shape: Shape, budget: Budget) -> Algebra | None:
    """An interpretation that some rule decreases, and that none increases."""
    charge(_SYMBOL_WORK * extent(rules))
    if _too_high(rules):
        return None
    formula = Formula(budget)
    order = UnknownAlgebra(formula, shape)
    try:
        formula.require(*(order.at_least(rule.left, rule.right) for rule in rules))
        decreases = [order.greater(rule.left, rule.right) for rule in rules]
        model = _solve(formula, decreases)
    except (TooLarge, Exhausted):
        return None
    return None if model is None else order.decode(model)


def _solve(formula: Formula, decreases: list[Truth], patience: int = 1) -> Model | None:
    formula.require(formula.any(decreases))
    return formula.solve(patience * (_EFFORT + _EFFORT_PER_PART * len(formula)))


def _too_high(rules: Sequence[Pair | Rule]) -> bool:
    return any(height(side) > HIGHEST for rule in rules for side in (rule.left, rule.right))


def _maxima(which: Maxima, rules: Sequence[Pair | Rule]) -> set[Symbol]:
    if which is Maxima.NONE:
        return set()
    sides = [rule.right for rule in rules]
    sides += [rule.left for rule in rules] if which is Maxima.ALL else []
    wide = (t for side in sides for t in nodes(side) if isinstance(t, App) and t.symbol.arity > 1)
    return {
        term.symbol
        for term in wide
        if which is Maxima.ALL or sum(len(variables(a)) for a in term.args) > len(variables(term))
    }
