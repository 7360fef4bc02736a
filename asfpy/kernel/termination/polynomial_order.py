"""Orders by polynomials of any degree, as distributivity needs (Ben Cherifa and Lescanne 1987).

Values are the integers from some least one on. A formula has only sums and products of natural
numbers and arguments, so it never falls when an argument grows.
"""

from collections.abc import Iterator

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.polynomial import NotPolynomial
from asfpy.kernel.termination.weights import Scales, reaches
from asfpy.resources.threads import cached_property
from asfpy.terms.interpretation import Argument, Arithmetic, Formula, Weights
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import general
from asfpy.terms.term import Term


@attrs.frozen(eq=False, slots=False)
class PolynomialOrder:
    weights: Weights

    @cached_property
    def _scales(self) -> Scales:
        return Scales(self.weights)

    def validate(self) -> None:
        scales = self._scales
        require(scales.least >= 0, "a value may be negative")
        for symbol, formula in scales.stated.items():
            require(all(_is_rising(part, symbol) for part in _parts(formula)), "a value may fall")
            value = scales.weigh(general(symbol), scales.unknown)
            require(reaches(value, scales.least), f"the value of {symbol} may be too small")

    def regards(self, symbol: Symbol, index: int) -> bool:
        return Argument(index) in _parts(self._scales.formula(symbol))

    def at_least(self, left: Term, right: Term) -> bool:
        return self._exceeds(left, right, 0)

    def greater(self, left: Term, right: Term) -> bool:
        return self._exceeds(left, right, 1)

    def _exceeds(self, left: Term, right: Term, margin: int) -> bool:
        try:
            high, low = (self._scales.weigh(t, self._scales.unknown) for t in (left, right))
        except NotPolynomial:
            return False
        return reaches(high - low, margin)


def _parts(formula: Formula) -> Iterator[Formula]:
    yield formula
    if isinstance(formula, Arithmetic):
        yield from (*_parts(formula.left), *_parts(formula.right))


def _is_rising(part: Formula, symbol: Symbol) -> bool:
    if isinstance(part, Arithmetic):
        return part.operator in ("+", "*")
    return 0 <= part.index < symbol.arity if isinstance(part, Argument) else part >= 0
