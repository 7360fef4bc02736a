"""Which equations can be read from left to right."""

import re
from collections.abc import Iterable

import attrs

from asfpy.flatten.laws import reject_collapse
from asfpy.syntax.mixfix.patterns import WILDCARD, as_pattern, is_wildcard
from asfpy.syntax.modules.equations import Equation
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.terms.place import Place
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import fold, symbols, variables
from asfpy.terms.term import App, Term, Var, rebuild


def orient(equation: Equation, module: str) -> Rule:
    assert equation.right is not None
    left, label = _left_side(equation), f"[{equation.tag}]"
    bound = set(variables(left))
    conditions = []
    for premise in equation.premises:
        condition = premise.condition
        sides = [(condition.left, premise.left), (condition.right, premise.right or premise.left)]
        if condition.positive and premise.right and not bound.issuperset(variables(condition.left)):
            sides.reverse()  # The side with new variables is the pattern, and goes on the right.
        for term, text in sides[: 1 if condition.positive else 2]:
            hint = "Only one side of a positive condition can bind variables."
            _require_bound(term, text, bound, f"a condition of {label}", hint)
        other = sides[1][0]
        if not bound.issuperset(variables(other)):
            other = as_pattern(other, None)
        conditions.append(Condition(sides[0][0], other, condition.positive))
        bound.update(variables(other))
    hint = "Each variable on the right must be bound by the left side or by a condition."
    _require_bound(equation.right, equation.sides[1], bound, f"the right side of {label}", hint)
    rule = Rule(left, equation.right, tuple(conditions), module, equation.tag, equation.place)
    return attrs.evolve(rule, default=True) if equation.default else rule


def _left_side(equation: Equation) -> App:
    left, place = equation.left, equation.sides[0].place()
    if spreads := any(symbol.role is Role.SPREAD for symbol in symbols(left)):
        left = fold(left, _without_tuple)
    what = f"the left side of [{equation.tag}]"
    if isinstance(left, Var):
        hint = "Equations are read from left to right. Should it be turned around?"
        if left == equation.right and equation.sides[0].text.strip() != left.name:
            hint = "The operator's `unit` says this already, so the equation is not needed."
        raise SpecificationError(f"{what} is a variable", place, hint)
    if left.symbol.role in (Role.LITERAL, Role.PRIMITIVE):
        message = f"{what} is headed by `{left.symbol}`, which is built in and takes no equations"
        raise SpecificationError(message, place)
    if spreads and any(symbol.role is Role.SPREAD for symbol in symbols(left)):
        message = f"{what} gives a function its arguments as one tuple"
        raise SpecificationError(message, place, "Write a pattern for each argument.")
    reject_collapse(left, what, place)
    return left


def _without_tuple(node: Term, below: list[Term]) -> Term:
    """`f(<a, b>)` is `f(a, b)` in a pattern, as it is in the term that the pattern meets."""
    if isinstance(node, Var):
        return node
    inner = below[0] if node.symbol.role is Role.SPREAD else None
    if isinstance(inner, App) and inner.symbol.role is Role.TUPLE:
        return App(node.symbol.uses[0], inner.args)
    return rebuild(node, node.symbol, tuple(below))


def _require_bound(term: Term, text: Fragment, bound: Iterable[Var], where: str, hint: str) -> None:
    for variable in variables(term):
        if variable not in bound:
            name = WILDCARD if is_wildcard(variable) else variable.name
            message = f"{where} brings the new variable `{name}`"
            raise SpecificationError(message, place_of(name, text), hint)


def place_of(variable: str, text: Fragment) -> Place:
    name = re.escape(variable)
    found = re.search(rf"\b{name}(?![\w'])", text.text) or re.search(name, text.text)
    return text.place(*found.span()) if found else text.place()
