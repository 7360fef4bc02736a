"""Polynomials with integer coefficients, and the value of a term under an interpretation."""

import functools
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

import attrs

from asfpy.terms.interpretation import Argument, Formula
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import fold, pairwise_fold
from asfpy.terms.term import Chain, Term, Var

#: Each atom with its exponent.
Monomial = frozenset[tuple[Hashable, int]]

ONE: Monomial = frozenset()

_MOST_PRODUCTS = 20_000
_MOST_BITS = 1_000_000


class NotPolynomial(Exception):
    """A formula is no polynomial, or one too large to expand."""


@attrs.frozen(unsafe_hash=False)
class Polynomial:
    #: No coefficient is zero, so polynomials are equal just when they are the same function.
    coefficients: Mapping[Monomial, int]

    def __hash__(self) -> int:
        return hash(frozenset(self.coefficients.items()))

    @staticmethod
    def of(terms: Iterable[tuple[Monomial, int]]) -> "Polynomial":
        sums: dict[Monomial, int] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums.get(monomial, 0) + coefficient
        return Polynomial({monomial: c for monomial, c in sums.items() if c})

    @staticmethod
    def number(value: int) -> "Polynomial":
        return Polynomial({ONE: value} if value else {})

    @staticmethod
    def atom(name: Hashable) -> "Polynomial":
        return Polynomial({frozenset({(name, 1)}): 1})

    @property
    def constant(self) -> int:
        return self.coefficients.get(ONE, 0)

    @property
    def degree(self) -> int:
        return max((sum(power for _, power in m) for m in self.coefficients), default=0)

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial.of([*self.coefficients.items(), *other.coefficients.items()])

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + Polynomial({m: -c for m, c in other.coefficients.items()})

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        ours, theirs = self.coefficients, other.coefficients
        bits = max(map(int.bit_length, [0, *ours.values(), *theirs.values()]))
        if len(ours) * len(theirs) > _MOST_PRODUCTS or bits > _MOST_BITS:
            raise NotPolynomial("it is too large to expand")
        return Polynomial.of(
            (_product(m, n), c * d) for m, c in ours.items() for n, d in theirs.items()
        )

    def __pow__(self, exponent: "Polynomial") -> "Polynomial":
        if exponent.degree or exponent.constant < 0:
            raise NotPolynomial("it has an exponent that is not a fixed natural number")
        if exponent.constant > _MOST_BITS:
            raise NotPolynomial("it is too large to expand")
        power = Polynomial.number(1)
        for bit in f"{exponent.constant:b}":
            power = power * power * self if bit == "1" else power * power
        return power


def _product(left: Monomial, right: Monomial) -> Monomial:
    if not left or not right:
        return left or right
    return frozenset((Counter(dict(left)) + Counter(dict(right))).items())


_OPERATORS = {
    "+": Polynomial.__add__,
    "-": Polynomial.__sub__,
    "*": Polynomial.__mul__,
    "^": Polynomial.__pow__,
}


def expand(formula: Formula, arguments: Sequence[Polynomial]) -> Polynomial:
    if isinstance(formula, int):
        return Polynomial.number(formula)
    if isinstance(formula, Argument):
        return arguments[formula.index]
    left, right = expand(formula.left, arguments), expand(formula.right, arguments)
    return _OPERATORS[formula.operator](left, right)


def interpret(
    term: Term,
    formulas: Mapping[Symbol, Formula],
    variable: Callable[[Var], Polynomial] = Polynomial.atom,
) -> Polynomial:
    """The value of a term, all of whose symbols have a formula."""

    def value(node: Term, below: list[Polynomial]) -> Polynomial:
        if isinstance(node, Var):
            return variable(node)
        if isinstance(node, Chain):
            return _iterated(formulas[node.symbol], node.count, below[0])
        return pairwise_fold(node.symbol, functools.partial(expand, formulas[node.symbol]), below)

    return fold(term, value)


def _iterated(formula: Formula, count: int, start: Polynomial) -> Polynomial:
    hole = Polynomial.atom(None)
    once = expand(formula, [hole])
    if once == hole + Polynomial.number(once.constant):
        return start + Polynomial.number(count * once.constant)
    if count > _MOST_PRODUCTS:
        raise NotPolynomial("it is too large to expand")
    for _ in range(count):
        start = expand(formula, [start])
    return start
