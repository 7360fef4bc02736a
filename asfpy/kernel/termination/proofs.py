"""Proofs of termination and loops, and their validation.

A proof first sets aside the rules that decrease a strictly monotone measure which no rule
increases. It then breaks each cycle of the dependency graph of the other rules. The validator
works out the pairs, the graph and the usable rules anew, and takes only the choices from the proof.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import get_args

import attrs

from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.termination.algebra import Algebra
from asfpy.kernel.termination.dependency_pairs import Cycle, Pair, PairGraph, innermost_suffices
from asfpy.kernel.termination.laws import law_sides, operators_in
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.kernel.termination.polynomial_order import PolynomialOrder
from asfpy.kernel.termination.refinements import Split, refine
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.kernel.termination.unravelling import plain_rules
from asfpy.kernel.termination.weights import validate_weights
from asfpy.rewrite.reference import rewrite_at
from asfpy.terms.calls import symbols_in
from asfpy.terms.interpretation import Weights
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import Position, general, subterm_at
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term

Order = Projection | Algebra | PathOrder | PolynomialOrder


@attrs.frozen
class Removal:
    """No rule increases `order`, and the `removed` ones decrease it in any context."""

    order: Algebra
    removed: tuple[Rule, ...]


@attrs.frozen
class Decrease:
    """No pair of `cycle` and no usable rule increases `order`, and `removed` decrease it."""

    cycle: Cycle
    order: Order
    removed: tuple[Pair, ...]
    #: Only to be shown.
    usable: tuple[Rule, ...] = ()


@attrs.frozen
class Refinement:
    """Pairs of `cycle` are replaced by their cases, one after another."""

    cycle: Cycle
    splits: tuple[Split, ...]


Step = Decrease | Refinement


@attrs.frozen
class TerminationProof:
    """It shows that the evaluation of conditions ends too: the rules are quasi-decreasing."""

    removals: tuple[Removal, ...] = ()
    #: Whether the steps speak of innermost chains only.
    innermost: bool = False
    #: One for each cycle of the graph, and for each that an earlier step leaves.
    steps: tuple[Step, ...] = ()
    #: The rules of the cycles that are out of focus. Only to be shown.
    assumed: tuple[Rule, ...] = ()
    #: Whether innermost termination implies termination: see `innermost_suffices`.
    overlay: bool = False
    #: If there are weights, they are the whole proof.
    weights: Weights | None = None


@attrs.frozen
class Loop:
    """`steps` lead from `start` to a term that has `start` under `substitution` at `position`.

    The variables that a rule brings in on its right side take their values from `chosen`.
    """

    start: Term
    steps: tuple[tuple[Rule, Position], ...]
    position: Position
    substitution: Substitution
    chosen: Substitution = attrs.Factory(dict)


def remainder(step: Step) -> list[Pair]:
    """The pairs that a step leaves of its cycle."""
    if isinstance(step, Decrease):
        removed = set(step.removed)
        return [pair for pair in step.cycle if pair not in removed]
    pairs = list(step.cycle)
    for split in step.splits:
        pairs = split.applied(pairs)
    return pairs


def split_by_focus(
    graph: PairGraph, focus: Collection[Rule] | None
) -> tuple[list[Cycle], tuple[Rule, ...]]:
    """The cycles that hold a call of a function with a rule in focus, and the rules of the rest."""
    cycles = graph.cycles(graph.pairs())
    if focus is None:
        return cycles, ()
    functions = {rule.left.symbol for rule in focus}
    wanted, assumed = [], []
    for cycle in cycles:
        if any(pair.rule.left.symbol in functions for pair in cycle):
            wanted.append(cycle)
        else:
            assumed += [pair.rule for pair in cycle]
    return wanted, tuple(dict.fromkeys(assumed))


def validate_termination(
    proof: TerminationProof,
    rules: Iterable[Rule],
    *,
    innermost: bool = False,
    focus: Collection[Rule] | None = None,
    operators: Collection[Symbol] = (),
) -> None:
    """Accept that the rules terminate, or with `innermost` that no innermost chain is endless.

    `operators` have laws, and may be in the terms though they are in no rule.
    """
    given = tuple(rules)
    operators = {*operators, *(f for f in symbols_in(given) if f.has_laws)}
    if proof.weights is not None:
        formal = any(symbol.role is Role.PARAMETER for symbol in symbols_in(given))
        require(not formal, "a parameter function has no weight of its own")
        return validate_weights(proof.weights, given, operators)
    is_plain = all(isinstance(step, Decrease) for step in proof.steps)
    is_plain = is_plain and not (proof.removals or proof.overlay or proof.innermost)
    require(is_plain or not operators, "only orders on pairs hold modulo laws")
    left = plain_rules(given)
    for removal in proof.removals:
        left = _after_removal(removal, left)
    if proof.overlay:
        require(innermost_suffices(left), "innermost termination does not imply termination")
    elif proof.innermost:
        require(innermost and not proof.removals, "innermost termination is not enough")
    graph = PairGraph(left, proof.innermost)
    pending, _ = split_by_focus(graph, None if proof.removals else focus)
    for step in proof.steps:
        require(step.cycle in pending, "a step is about no open cycle")
        pending.remove(step.cycle)
        if isinstance(step, Decrease):
            validate_decrease(step, graph)
        else:
            _validate_refinement(step, graph)
        pending += graph.cycles(remainder(step))
    require(not pending, "a cycle of calls is left open")


def _after_removal(removal: Removal, rules: Sequence[Rule]) -> tuple[Rule, ...]:
    order, removed = removal.order, set(removal.removed)
    require(type(order) is Algebra, "the order is none that the kernel knows")
    order.validate()
    for symbol in symbols_in(rules):
        require(order.is_strictly_monotone(symbol), f"{symbol} is not strictly monotone")
    for rule in rules:
        compare = order.greater if rule in removed else order.at_least
        require(compare(rule.left, rule.right), f"{rule.label} does not decrease")
    return tuple(rule for rule in rules if rule not in removed)


def validate_decrease(step: Decrease, graph: PairGraph) -> None:
    order, removed = step.order, set(step.removed)
    require(type(order) in get_args(Order), "the order is none that the kernel knows")
    order.validate()
    usable = list(graph.usable(step.cycle, order.regards))
    _validate_compatibility(order, step.cycle, usable)
    for pair in step.cycle:
        compare = order.greater if pair in removed else order.at_least
        require(compare(pair.left, pair.right), f"a call in {pair.rule.label} does not decrease")
    for rule in usable:
        require(order.at_least(rule.left, rule.right), f"the usable rule {rule.label} increases")


def _validate_compatibility(order: Order, cycle: Cycle, usable: Sequence[Rule]) -> None:
    """See `laws.py`."""
    roots = [pair.left.symbol for pair in cycle if pair.left.symbol.has_laws]
    if isinstance(order, Projection):
        require(not roots, "an operator with laws has no fixed argument")
        return
    compared: list[Pair | Rule] = [*cycle, *usable]
    for f in operators_in(side for item in compared for side in (item.left, item.right)):
        require(not isinstance(order, PathOrder), "the path order knows no laws")
        for law, left, right in law_sides(f):
            is_kept = order.at_least(left, right) and order.at_least(right, left)
            require(is_kept, f"the value of {f} is not {law}")
        whole = general(f)
        grows = all(order.at_least(whole, part) for part in whole.args)
        require(grows or not (f.assoc and f in roots), f"a part of {f} may exceed the whole")


def _validate_refinement(step: Refinement, graph: PairGraph) -> None:
    pairs = list(step.cycle)
    for split in step.splits:
        expected = refine(graph, pairs, split.pair, split.way)
        require(split == expected, f"{split.way.value} does not give these pairs")
        pairs = split.applied(pairs)


def replay(loop: Loop, system: System) -> list[Term]:
    """The terms that the reference stepper passes through, from the start on."""
    terms, known = [loop.start], set(system.rules)
    for rule, position in loop.steps:
        require(rule in known, f"{rule.label} is no rule of the system")
        # A condition that holds once need not hold for the instance in the next round.
        require(not rule.is_conditional, f"{rule.label} has conditions")
        chosen = {x: loop.chosen.get(x, x) for x in free_variables(rule)}
        applied = attrs.evolve(rule, right=substitute(rule.right, chosen))
        reduct = rewrite_at(system, applied, terms[-1], position)
        if reduct is None:
            raise InvalidCertificate(f"{rule.label} does not apply")
        terms.append(reduct)
    return terms


def validate_loop(loop: Loop, system: System) -> None:
    require(loop.steps, "the loop has no step")
    bindings = (*loop.substitution.items(), *loop.chosen.items())
    require(all(x.sort is value.sort for x, value in bindings), "a substitution is ill-sorted")
    recurring = _subterm(replay(loop, system)[-1], loop.position)
    require(recurring == substitute(loop.start, loop.substitution), "the start does not recur")


def _subterm(term: Term, position: Position) -> Term:
    try:
        return subterm_at(term, position)
    except IndexError as error:
        raise InvalidCertificate(str(error)) from None
