"""The built-in operations on the Python engine's values, held to the limits of a run."""

import functools
from collections.abc import Callable
from fractions import Fraction

from asfpy.rewrite.python import ropes
from asfpy.rewrite.python.cells import Value
from asfpy.rewrite.python.meter import Meter
from asfpy.rewrite.python.ropes import Rope, Text
from asfpy.terms.big_numbers import SMALL
from asfpy.terms.costs import cost
from asfpy.terms.primitives import OPERATIONS, compute_by
from asfpy.terms.signature import Literals, Symbol

#: A number of more bits than this is worth a look at the limits.
_LARGE = 1 << 14
_WORD = 64
#: Up to so many bits in all, the school rules are quicker than the methods of `Fraction`.
_SHORT = 512
_ON_PARTS: dict[str, Callable[[int, int, int, int], Value]] = {
    "add": lambda p, q, r, s: Fraction(p * s + r * q, q * s),
    "subtract": lambda p, q, r, s: Fraction(p * s - r * q, q * s),
    "multiply": lambda p, q, r, s: Fraction(p * r, q * s),
    "divide": lambda p, q, r, s: Fraction(p * s, q * r) if r else None,
    "equal": lambda p, q, r, s: p == r and q == s,
    "less": lambda p, q, r, s: p * s < r * q,
    "at-most": lambda p, q, r, s: p * s <= r * q,
    "greater": lambda p, q, r, s: p * s > r * q,
    "at-least": lambda p, q, r, s: p * s >= r * q,
}


class Operations:
    #: That of the run under way.
    meter: Meter

    def of(self, symbol: Symbol) -> Callable[..., Value]:
        """A function that gives None where the operation has no value."""
        name, kinds = symbol.operation, [sort.literals for sort in symbol.arguments]
        special: dict[str, Callable[..., Value]] = {
            "concatenate": self._concatenate,
            "length": len,
            "substring": ropes.substring,
            "find": ropes.find,
            "string": lambda number: ropes.text(self._exact("string", number)),
            "integer": lambda numeral: self._exact("integer", str(numeral)),
            "name": _same,
            "identifier": _same,
        }
        if name in special:
            return special[name]
        if kinds == [Literals.INTEGER] * 2 and name != "power":
            return self._on_integers(name)
        if kinds == [Literals.RATIONAL] * 2:
            return self._on_rationals(name)
        if kinds[0] is not Literals.FLOAT and name in ("power", "floor"):
            return functools.partial(self._exact, name)
        return functools.partial(compute_by, False, name)

    def _on_integers(self, name: str) -> Callable[[int, int], Value]:
        plain = OPERATIONS[name].compute

        def operation(a: int, b: int) -> Value:
            m, n = a.bit_length(), b.bit_length()
            if n and (m + n <= 2 * SMALL or self._is_linear(m, n)):
                return plain(a, b)
            return self._exact(name, a, b)

        return operation

    def _on_rationals(self, name: str) -> Callable[[Fraction, Fraction], Value]:
        on_parts, plain = _ON_PARTS[name], OPERATIONS[name].compute

        def operation(a: Fraction, b: Fraction) -> Value:
            p, q = a.as_integer_ratio()
            r, s = b.as_integer_ratio()
            m, n = p.bit_length() + q.bit_length(), r.bit_length() + s.bit_length()
            if m + n <= _SHORT:
                return on_parts(p, q, r, s)
            if r and (m + n <= 2 * SMALL or self._is_linear(m, n)):
                return plain(a, b)
            return self._exact(name, a, b)

        return operation

    def _is_linear(self, m: int, n: int) -> bool:
        """Whether operands of so many bits cost little more than a sum that is allowed for."""
        return min(m, n) <= _WORD and m + n <= max(_LARGE, self.meter.admitted_bits)

    def _exact(self, name: str, *values: Value) -> Value:
        price = cost(name, *values)
        if price.bits <= _LARGE:
            return compute_by(price.needs_gmp, name, *values)
        self.meter.admit_number(price)
        return self.meter.compute(name, *values)

    def _concatenate(self, a: Text, b: Text) -> Text:
        if isinstance(whole := ropes.concatenate(a, b), Rope):
            self.meter.admit_text(whole.length)
        return whole


def _same(text: Text) -> Text:
    return text
