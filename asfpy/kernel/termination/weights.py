"""Verifying a weight function: each rewrite step, in any context, makes a term lighter.

A variable is read as the least weight plus a natural number, so a polynomial without a negative
coefficient is never negative. A power `b^m` with an unknown exponent is read as `1 + (b - 1)·m`
plus one more natural number, by Bernoulli's inequality.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.polynomial import ONE, NotPolynomial, Polynomial, expand, interpret
from asfpy.kernel.termination.laws import law_sides, original
from asfpy.terms.calls import symbols_in
from asfpy.terms.interpretation import Argument, Arithmetic, Formula, Weights
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import fold, pairwise_fold, variables
from asfpy.terms.term import Chain, Term, Var, iterate

_MAY_FALL, _NEVER_FALLS, _RISES = range(3)


class BadMeaning(InvalidCertificate):
    def __init__(self, symbol: Symbol, complaint: str) -> None:
        super().__init__(f"the weight of `{symbol}` {complaint}")
        self.symbol = symbol


class NotLighter(InvalidCertificate):
    """`part` of `rule` is not known to be lighter than its left side."""

    def __init__(self, rule: Rule, part: Term) -> None:
        super().__init__(f"{rule.label} is not shown to lose weight")
        self.rule = rule
        self.part = part


class Scales:
    """Weighs terms. A symbol with no stated weight weighs a little more than its arguments."""

    def __init__(self, weights: Weights) -> None:
        self.least = weights.least
        self.stated = {meaning.symbol: meaning.formula for meaning in weights.meanings}

    def formula(self, symbol: Symbol) -> Formula:
        if symbol in self.stated:
            return self.stated[symbol]
        total: Formula = max(self.least, 1)
        for i in range(symbol.arity):
            total = Arithmetic("+", Argument(i), total)
        return total

    def unknown(self, name: Var | int) -> Polynomial:
        return Polynomial.atom(name) + Polynomial.number(self.least)

    def weigh(self, term: Term, variable: Callable[[Var], Polynomial]) -> Polynomial:
        def weight(node: Term, below: list[Polynomial]) -> Polynomial:
            if isinstance(node, Var):
                return variable(node)
            formula = self.formula(original(node.symbol))
            if isinstance(node, Chain):
                run = iterate(node.symbol, node.count, Var("x", node.sort))
                return interpret(run, {node.symbol: formula}, lambda _: below[0])
            return pairwise_fold(node.symbol, functools.partial(_value, formula), below)

        return fold(term, weight)


def validate_weights(
    weights: Weights, rules: Sequence[Rule], operators: Iterable[Symbol] = ()
) -> None:
    """Conditions must be lighter than the left side too, so that their evaluation ends.

    The laws of the `operators` must change no weight.
    """
    scales = Scales(weights)
    for rule in rules:
        for part in _evaluated(rule):
            if not _is_lighter(part, rule.left, scales):
                raise NotLighter(rule, part)
    for symbol in (*symbols_in(rules), *(s for f in operators for s in (f, f.unit) if s)):
        try:
            validate_meaning(symbol, scales)
        except NotPolynomial as error:
            raise BadMeaning(symbol, f"cannot be checked: {error}") from None


def _evaluated(rule: Rule) -> Iterator[Term]:
    yield rule.right
    known = set(variables(rule.left))
    for condition in rule.conditions:
        yield condition.left
        if known.issuperset(variables(condition.right)):
            yield condition.right
        known.update(variables(condition.right))


def _is_lighter(light: Term, heavy: Term, scales: Scales) -> bool:
    try:
        return reaches(scales.weigh(heavy, scales.unknown) - scales.weigh(light, scales.unknown), 1)
    except NotPolynomial:
        return False


def validate_meaning(symbol: Symbol, scales: Scales) -> None:
    if symbol.role is Role.PRIMITIVE:
        raise BadMeaning(symbol, "cannot be checked: it is built in")
    formula = scales.formula(symbol)
    arguments = [scales.unknown(i) for i in range(symbol.arity)]
    if not reaches(_value(formula, arguments), scales.least):
        raise BadMeaning(symbol, f"is not shown to be at least {scales.least}")
    for i in range(symbol.arity):
        if _growth(formula, arguments, i) != _RISES:
            raise BadMeaning(symbol, f"is not shown to grow with argument {i + 1}")
    for law, left, right in law_sides(symbol) if symbol.has_laws else ():
        if scales.weigh(left, scales.unknown) != scales.weigh(right, scales.unknown):
            raise BadMeaning(symbol, f"is not shown to be {law}")


def reaches(value: Polynomial, bound: int) -> bool:
    return value.constant >= bound and all(c > 0 for m, c in value.coefficients.items() if m)


def _value(formula: Formula, arguments: Sequence[Polynomial]) -> Polynomial:
    if not isinstance(formula, Arithmetic):
        return expand(formula, arguments)
    left, right = _value(formula.left, arguments), _value(formula.right, arguments)
    if formula.operator == "^" and right.degree:
        return _power(left, right)
    return expand(Arithmetic(formula.operator, Argument(0), Argument(1)), [left, right])


def _power(base: Polynomial, exponent: Polynomial) -> Polynomial:
    if not reaches(base, 1):  # A negative part of the exponent is refused by `**` below.
        raise NotPolynomial("a power may have a base below 1")
    one, name = Polynomial.number(1), frozenset(base.coefficients.items())
    factors = (
        (one + (base - one) * Polynomial({m: 1}) + Polynomial.atom((name, m)) if m != ONE else base)
        ** Polynomial.number(count)
        for m, count in exponent.coefficients.items()
    )
    return functools.reduce(Polynomial.__mul__, factors)


def _growth(formula: Formula, arguments: list[Polynomial], index: int) -> int:
    """What becomes of the value when one argument grows by 1."""
    more = [a + Polynomial.number(int(i == index)) for i, a in enumerate(arguments)]
    change = _value(formula, more) - _value(formula, arguments)
    if reaches(change, 0):
        return _RISES if change.constant else _NEVER_FALLS
    # Powers of different bases are unrelated unknowns, so the parts are judged one by one.
    if not isinstance(formula, Arithmetic) or formula.operator == "-":
        return _MAY_FALL
    parts = formula.left, formula.right
    growths = [_growth(part, arguments, index) for part in parts]
    floors = {"+": (), "*": (1, 1), "^": (2, 1)}[formula.operator]
    large = (reaches(_value(p, arguments), n) for p, n in zip(parts, floors, strict=False))
    return max(growths) if min(growths) and all(large) else _MAY_FALL
