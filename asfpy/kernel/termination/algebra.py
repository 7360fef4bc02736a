"""Orders by interpretation: linear polynomials, maxima, negative constants and matrices in one.

A term's value is a vector of natural numbers. Each entry of a symbol's value is the greatest of 0
and some linear forms in the entries of its arguments. Coefficients are never negative, so values
grow with the arguments, and the value of a whole term is again exactly such a maximum. One is at
least another if each form of the second is matched, coefficient by coefficient, by one of the
first. It is greater if moreover the first entry is.
"""

from collections.abc import Iterable, Mapping, Sequence

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.termination.laws import original
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import fold, pairwise_fold
from asfpy.terms.term import Chain, Term, Var


@attrs.frozen
class Linear:
    """`constant` plus a multiple of each entry of each argument, argument by argument."""

    constant: int
    coefficients: tuple[int, ...]


#: For each entry of the value, the forms of which it is the maximum.
Meaning = tuple[tuple[Linear, ...], ...]

# Multiples of the entries of variables, with the constant under None.
_Form = dict[tuple[Var, int] | None, int]
_Value = list[list[_Form]]


@attrs.frozen(eq=False)
class Algebra:
    """A symbol with no meaning has the value 0."""

    dimension: int
    meanings: Mapping[Symbol, Meaning]

    def validate(self) -> None:
        require(self.dimension > 0, "an interpretation has no dimension")
        for symbol, meaning in self.meanings.items():
            require(len(meaning) == self.dimension, f"the meaning of {symbol} has another size")
            for form in (form for entry in meaning for form in entry):
                fits = len(form.coefficients) == symbol.arity * self.dimension
                require(fits, f"the meaning of {symbol} has another arity")
                require(min(form.coefficients, default=0) >= 0, f"{symbol} is not monotone")

    def regards(self, symbol: Symbol, index: int) -> bool:
        own = slice(index * self.dimension, (index + 1) * self.dimension)
        entries = self.meanings.get(symbol, ())
        return any(any(form.coefficients[own]) for entry in entries for form in entry)

    def covers(self, symbol: Symbol, index: int) -> bool:
        """Whether the first entry of the symbol's value is at least that of an argument."""
        forms = self.meanings.get(symbol, ((),))[0]
        return any(f.constant >= 0 and f.coefficients[index * self.dimension] for f in forms)

    def is_strictly_monotone(self, symbol: Symbol) -> bool:
        forms = self.meanings.get(symbol, ((),))[0]
        return len(forms) <= 1 and all(self.covers(symbol, i) for i in range(symbol.arity))

    def at_least(self, left: Term, right: Term) -> bool:
        return self._exceeds(left, right, 0)

    def greater(self, left: Term, right: Term) -> bool:
        return self._exceeds(left, right, 1)

    def _exceeds(self, left: Term, right: Term, margin: int) -> bool:
        entries = zip(fold(left, self._value), fold(right, self._value), strict=True)
        return all(
            any(_dominates(high, low, 0 if i else margin) for high in highs)
            for i, (highs, lows) in enumerate(entries)
            for low in lows
        )

    def _value(self, node: Term, below: list[_Value]) -> _Value:
        if isinstance(node, Var):
            return [[{(node, i): 1}] for i in range(self.dimension)]
        meaning = self.meanings.get(original(node.symbol), ((),) * self.dimension)

        def applied(arguments: Sequence[_Value]) -> _Value:
            inputs = [entry for argument in arguments for entry in argument]
            return [_maximum(f for g in forms for f in _apply(g, inputs)) for forms in meaning]

        for _ in range(node.count if isinstance(node, Chain) else 1):
            below = [pairwise_fold(node.symbol, applied, below)]
        return below[0]


def _apply(linear: Linear, inputs: Sequence[list[_Form]]) -> list[_Form]:
    sums: list[_Form] = [{None: linear.constant}]
    for factor, forms in zip(linear.coefficients, inputs, strict=True):
        if factor:
            sums = [
                total | {key: total.get(key, 0) + factor * n for key, n in form.items()}
                for total in sums
                for form in forms
            ]
    return sums


def _maximum(forms: Iterable[_Form]) -> list[_Form]:
    """0 and the forms, without those that another dominates."""
    kept: list[_Form] = [{}]
    for form in forms:
        if not any(_dominates(other, form) for other in kept):
            kept = [other for other in kept if not _dominates(form, other)] + [form]
    return kept


def _dominates(high: _Form, low: _Form, margin: int = 0) -> bool:
    return high.get(None, 0) >= low.get(None, 0) + margin and all(
        high.get(key, 0) >= n for key, n in low.items() if key is not None
    )
