"""Whether each equation is an identity in the stated model."""

import itertools
from collections.abc import Mapping

import attrs

from asfpy.kernel.confluence.model import formulas_of
from asfpy.kernel.polynomial import NotPolynomial, Polynomial, interpret
from asfpy.terms.interpretation import Formula
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import Var


@attrs.frozen
class BrokenModel:
    """Under `values` the sides of `rule` are worth `sides`; or `obstacle` is why none can tell."""

    rule: Rule
    values: Mapping[Var, int] = attrs.Factory(dict)
    sides: tuple[int, int] | None = None
    obstacle: str = ""


def verify_model(system: System) -> BrokenModel | None:
    """The first equation that breaks the model.

    The model says nothing of an equation with a function that it leaves out. Nor is it broken by a
    conditional equation, which need only hold where its conditions do.
    """
    formulas = formulas_of(system)
    for rule in system.rules if formulas else ():
        if not rule.is_conditional and formulas.keys() >= set(symbols(*rule.terms)):
            try:
                if interpret(rule.left, formulas) != interpret(rule.right, formulas):
                    return _counterexample(rule, formulas)
            except NotPolynomial as error:
                return BrokenModel(rule, obstacle=str(error))
    return None


def _counterexample(rule: Rule, formulas: Mapping[Symbol, Formula]) -> BrokenModel:
    """Fix one variable at a time. A polynomial that is not zero has only finitely many roots."""
    values: dict[Var, int] = {}

    def value(x: Var) -> Polynomial:
        return Polynomial.number(values[x]) if x in values else Polynomial.atom(x)

    def sides() -> tuple[Polynomial, Polynomial]:
        return interpret(rule.left, formulas, value), interpret(rule.right, formulas, value)

    for x in variables(*rule.terms):
        for values[x] in itertools.count():
            if Polynomial.__ne__(*sides()):
                break
    left, right = sides()
    return BrokenModel(rule, values, (left.constant, right.constant))
