"""An interpretation with unknown coefficients and constants, as constraints for the solver.

A coefficient is a sum of a few truth values, so its product with anything is a sum of choices and
all constraints stay linear. With negative constants, a left side is estimated from below and a
right side from above (Hirokawa and Middeldorp 2007), which saves a maximum at every symbol.
"""

import itertools
from collections.abc import Container, Sequence

import attrs

from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.laws import original
from asfpy.provers.smt import Formula, Model, Number, TooLarge, Truth
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import pairwise_fold
from asfpy.terms.term import Term, Var

_MOST_FORMS = 48
_LEAST_CONSTANT = -7
_GREATEST_ENTRY = 3


@attrs.frozen
class Shape:
    """The interpretations to look among."""

    dimension: int = 1
    greatest_coefficient: int = 1
    negative: bool = False
    #: Whether each symbol's first entry grows with that of every argument.
    monotone: bool = False


@attrs.frozen
class _Linear:
    constant: Number
    coefficients: list[list[Truth]]


_Form = dict[tuple[Var, int] | None, Number]
_Value = list[list[_Form]]


class UnknownAlgebra:
    def __init__(self, formula: Formula, shape: Shape, maxima: Container[Symbol] = ()) -> None:
        """The symbols in `maxima` take the greatest of their arguments, and the others a sum."""
        self._formula = formula
        self._shape = shape
        self._maxima = maxima
        self._meanings: dict[Symbol, list[list[_Linear]]] = {}
        self._values: dict[tuple[Term, bool], _Value] = {}

    def regards(self, symbol: Symbol, index: int) -> Truth:
        size = self._shape.dimension
        forms = [form for entry in self._meaning(symbol) for form in entry]
        own = (c for form in forms for c in form.coefficients[index * size : (index + 1) * size])
        return self._formula.any(truth for coefficient in own for truth in coefficient)

    def is_projection(self, symbol: Symbol) -> Truth:
        """For a symbol that regards one argument, with coefficient 1: whether it adds nothing."""
        return self._formula.all(
            self._formula.at_least(0, form.constant) for form in self._meaning(symbol)[0]
        )

    def at_least(self, left: Term, right: Term) -> Truth:
        return self._exceeds(left, right, 0)

    def greater(self, left: Term, right: Term) -> Truth:
        return self._exceeds(left, right, 1)

    def decode(self, model: Model) -> Algebra:
        def linear(form: _Linear) -> Linear:
            factors = tuple(sum(map(model, coefficient)) for coefficient in form.coefficients)
            return Linear(model(form.constant), factors)

        meanings = {
            symbol: tuple(tuple(dict.fromkeys(map(linear, entry))) for entry in meaning)
            for symbol, meaning in self._meanings.items()
        }
        return Algebra(self._shape.dimension, meanings)

    def _meaning(self, symbol: Symbol) -> list[list[_Linear]]:
        if symbol not in self._meanings:
            inputs = range(symbol.arity * self._shape.dimension)
            groups = [[i] for i in inputs] if symbol in self._maxima else [list(inputs)]
            self._meanings[symbol] = [
                [self._linear(entry, group, len(inputs)) for group in groups]
                for entry in range(self._shape.dimension)
            ]
        return self._meanings[symbol]

    def _linear(self, entry: int, used: list[int], inputs: int) -> _Linear:
        shape, formula = self._shape, self._formula
        coefficients: list[list[Truth]] = [[] for _ in range(inputs)]
        for i in used:
            forced = shape.monotone and entry == 0 and i % shape.dimension == 0
            units = [formula.truth() for _ in range(shape.greatest_coefficient - forced)]
            formula.require(*(formula.implies(b, a) for a, b in itertools.pairwise(units)))
            coefficients[i] = [True, *units] if forced else units
        least = _LEAST_CONSTANT if shape.negative and inputs else 0
        most = _GREATEST_ENTRY if shape.dimension > 1 else None
        return _Linear(formula.number(least, most), coefficients)

    def _exceeds(self, left: Term, right: Term, margin: int) -> Truth:
        formula = self._formula
        entries = zip(
            self._value(left, False), self._value(right, self._shape.negative), strict=True
        )
        return formula.all(
            formula.any(self._dominates(high, low, 0 if i else margin) for high in highs)
            for i, (highs, lows) in enumerate(entries)
            for low in lows
        )

    def _dominates(self, high: _Form, low: _Form, margin: int) -> Truth:
        return self._formula.all(
            self._formula.at_least(high.get(key, 0), n, margin if key is None else 0)
            for key, n in low.items()
        )

    def _value(self, term: Term, from_above: bool) -> _Value:
        if isinstance(term, Var):
            return [[{None: 0, (term, i): 1}] for i in range(self._shape.dimension)]
        if (term, from_above) not in self._values:

            def applied(arguments: Sequence[_Value]) -> _Value:
                inputs = [entry for argument in arguments for entry in argument]
                return [
                    [form for linear in entry for form in self._apply(linear, inputs)]
                    for entry in self._meaning(original(term.symbol))
                ]

            below = [self._value(arg, from_above) for arg in term.args]
            value = pairwise_fold(term.symbol, applied, below)
            if from_above or (self._shape.negative and term.closed):
                for form in itertools.chain(*value):
                    positive = self._formula.at_least(form[None], 0)
                    form[None] = self._formula.choice(positive, form[None])
            self._values[term, from_above] = value
        return self._values[term, from_above]

    def _apply(self, linear: _Linear, inputs: Sequence[list[_Form]]) -> list[_Form]:
        formula = self._formula
        used = [(c, forms) for c, forms in zip(linear.coefficients, inputs, strict=True) if c]
        results: list[_Form] = []
        for picked in itertools.product(*(forms for _, forms in used)):
            if len(results) == _MOST_FORMS:
                raise TooLarge
            terms: dict[tuple[Var, int] | None, list[Number]] = {None: [linear.constant]}
            for (coefficient, _), form in zip(used, picked, strict=True):
                for key, n in form.items():
                    terms.setdefault(key, []).extend(formula.choice(u, n) for u in coefficient)
            results.append({key: formula.sum(parts) for key, parts in terms.items()})
        return results
