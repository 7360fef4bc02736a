"""Rewrite sequences as data, and their replay by the reference stepper."""

from collections.abc import Container

import attrs

from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Stepper, rewrite_at
from asfpy.terms.matching import match
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Role
from asfpy.terms.structure import Position, replace_at, subterm_at
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

#: What the conditions of one step may cost.
CONDITION_STEPS = 20_000


@attrs.frozen
class Move:
    """A step by `rule`, or by a built-in operation if that is None, and the whole term after it."""

    rule: Rule | None
    position: Position
    result: Term


Moves = tuple[Move, ...]


def end_of(start: Term, moves: Moves) -> Term:
    return moves[-1].result if moves else start


def replay(system: System, rules: Container[Rule], start: Term, moves: Moves) -> Term:
    """Where the moves lead, if each is a step by one of `rules` or by a built-in operation."""
    for move in moves:
        require(move.rule is None or move.rule in rules, "a step uses a rule that it may not")
        try:
            require(_is_step(system, start, move), "a step does not give the term that it states")
        except (IndexError, LimitError) as error:
            raise InvalidCertificate(f"a step cannot be replayed: {error}") from None
        start = move.result
    return start


def _is_step(system: System, term: Term, move: Move) -> bool:
    rule, position = move.rule, move.position
    redex, limits = subterm_at(term, position), Limits(max_steps=CONDITION_STEPS)
    if rule is None:
        is_built_in = isinstance(redex, App) and redex.symbol.role is Role.PRIMITIVE
        value = apply_primitive(redex) if isinstance(redex, App) and is_built_in else None
        return value is not None and replace_at(term, position, value) == move.result
    if system.has_laws or (rule.conditions and system.oriented):  # One rule may give several steps.
        steps = Stepper(system, redex, limits=limits).by(rule)
        return any(replace_at(term, position, step.term) == move.result for step in steps)
    if rule.is_conditional or not free_variables(rule):
        return rewrite_at(system, rule, term, position, limits) == move.result
    contractum = subterm_at(move.result, position)
    if replace_at(term, position, contractum) != move.result:
        return False
    # A new variable on the right stands for any term, which no stepper can choose.
    bound = match(rule.left, redex)
    return bound is not None and match(rule.right, contractum, bound) is not None
