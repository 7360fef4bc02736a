"""The search for a proof of termination: which technique is tried when.

Most cycles fall to the subterm criterion, which needs no solver, or to a sum. If one is left, the
rules that a strictly monotone interpretation can remove are removed. Each remaining cycle then
meets the tactics of `_SCHEDULE` in turn, and whatever one leaves of it starts again at the top.
"""

import contextlib
from collections.abc import Collection, Iterable, Iterator, Sequence

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.termination.dependency_pairs import innermost_suffices
from asfpy.kernel.termination.proofs import (
    Removal,
    TerminationProof,
    split_by_focus,
    validate_termination,
)
from asfpy.kernel.termination.unravelling import is_opaque, plain_rules
from asfpy.provers.termination.cycles import CycleBreaker, Tactic
from asfpy.provers.termination.graph import pair_graph
from asfpy.provers.termination.orders import Maxima, Template, order_for_rules
from asfpy.provers.termination.unfolding import find_loop
from asfpy.provers.termination.unknown_algebra import Shape
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.interpretation import Weights
from asfpy.terms.laws import holds_laws
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol

_SUMS = (Template(Shape(monotone=True)), Template(Shape()))
_MAXIMA = Template(Shape(), Maxima.ALL)
_NEGATIVE = (Template(Shape(negative=True)), Template(Shape(negative=True), Maxima.DUPLICATING))
_QUICK = (*_SUMS, _MAXIMA, *_NEGATIVE)
_USUAL = (
    *_SUMS,
    _MAXIMA,
    Template(path=True),
    *_NEGATIVE,
    Template(Shape(greatest_coefficient=2)),
    Template(Shape(), Maxima.DUPLICATING, path=True),
    Template(Shape(dimension=2)),
)
_ALL = (
    *_USUAL,
    Template(Shape(), path=True),
    Template(Shape(negative=True), Maxima.ALL),
    Template(Shape(greatest_coefficient=4)),
    Template(Shape(dimension=2, greatest_coefficient=2)),
    Template(Shape(dimension=3)),
)
_SCHEDULE = (
    Tactic(_USUAL),
    Tactic(_QUICK, rounds=4, share=0.3),
    Tactic(_ALL),
    Tactic(_USUAL, rounds=3, share=0.4),
    Tactic(_ALL, patience=5),
    Tactic(_ALL, patience=25),
)
# Where variables hold normal forms, most cases of a pair are impossible, and refining pays early.
_INNERMOST_SCHEDULE = (Tactic(_SUMS), Tactic(_SUMS, rounds=2, share=0.5), *_SCHEDULE)
_MODULO_LAWS = (Tactic((*_SUMS, _MAXIMA, Template(polynomial=True))), Tactic(_USUAL))
_REMOVALS = (Shape(monotone=True), Shape(greatest_coefficient=2, monotone=True))
#: Work spent on looking for a loop, which would make the rest of the search futile.
_GLANCE = 150_000


def prove_termination(
    rules: Iterable[Rule],
    budget: Budget,
    *,
    innermost: bool = False,
    focus: Collection[Rule] | None = None,
    weights: Weights | None = None,
    operators: Collection[Symbol] = (),
) -> TerminationProof | None:
    """A proof that the rules terminate, or with `innermost` that innermost rewriting does.

    With `focus`, a cycle that holds no call of a function in it is left `assumed`. The
    `operators` have laws, and may be in the terms though they are in no rule.
    """
    given = tuple(rules)
    if weights is not None:
        with contextlib.suppress(InvalidCertificate):
            validate_termination(
                proof := TerminationProof(weights=weights), given, operators=operators
            )
            return proof
    try:
        if operators or holds_laws(*(term for rule in given for term in rule.terms)):
            return _prove_modulo_laws(plain_rules(given), budget, focus)
        return _prove(plain_rules(given), budget, innermost, focus)
    except (Exhausted, InvalidCertificate):
        return None


def _prove(
    rules: Sequence[Rule],
    budget: Budget,
    innermost: bool,
    focus: Collection[Rule] | None,
    removals: tuple[Removal, ...] = (),
) -> TerminationProof | None:
    overlay = innermost_suffices(rules, budget.spend)
    graph = pair_graph(rules, innermost or overlay, budget)
    pending, assumed = split_by_focus(graph, focus)
    breaker = CycleBreaker(graph)
    steps = breaker.advance(pending, [Tactic(_SUMS)], budget.share(0.1))
    # A loop, or a system with fewer rules, says nothing of innermost reductions alone.
    real = [rule for rule in rules if not is_opaque(rule)]
    same = (
        not innermost
        or overlay
        or (len(real) < len(rules) and innermost_suffices(real, budget.spend))
    )
    if pending and not removals and same:
        if find_loop(real, budget.share(0.05, _GLANCE), focus=focus):
            return None
        if not assumed and (removals := tuple(_removals(rules, budget.share(0.3)))):
            removed = {rule for removal in removals for rule in removal.removed}
            return _prove([r for r in rules if r not in removed], budget, False, None, removals)
    schedule = _INNERMOST_SCHEDULE if graph.innermost else _SCHEDULE
    steps += breaker.advance(pending, schedule, budget)
    if pending:
        return None
    return TerminationProof(removals, graph.innermost, tuple(steps), assumed, overlay)


def _prove_modulo_laws(
    rules: Sequence[Rule], budget: Budget, focus: Collection[Rule] | None
) -> TerminationProof | None:
    graph = pair_graph(rules, False, budget)
    pending, assumed = split_by_focus(graph, focus)
    steps = CycleBreaker(graph).advance(pending, _MODULO_LAWS, budget)
    return None if pending else TerminationProof(steps=tuple(steps), assumed=assumed)


def _removals(rules: Sequence[Rule], budget: Budget) -> Iterator[Removal]:
    while rules:
        orders = (order_for_rules(rules, shape, budget) for shape in _REMOVALS)
        if (order := next(filter(None, orders), None)) is None:
            return
        removed = {rule: None for rule in rules if order.greater(rule.left, rule.right)}
        yield Removal(order, tuple(removed))
        rules = [rule for rule in rules if rule not in removed]
