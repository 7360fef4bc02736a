"""The built-in operations on the Python engine's values, held to the limits of a run."""

import functools
from collections.abc import Callable
from fractions import Fraction

from asfpy.rewrite.python import ropes
from asfpy.rewrite.python.cells import Value
from asfpy.rewrite.python.meter import Meter
from asfpy.rewrite.python.ropes import Rope, Text
from asfpy.terms.literal import digits
from asfpy.terms.primitives import compute
from asfpy.terms.signature import Literals, Symbol

Exact = int | Fraction

#: A number of more bits than this is worth a look at the limits.
_LARGE = 1 << 16


class Operations:
    #: That of the run under way.
    meter: Meter

    def of(self, symbol: Symbol) -> Callable[..., Value]:
        """A function that gives None where the operation has no value."""
        plain = functools.partial(compute, symbol.operation)
        if symbol.result.literals is Literals.FLOAT:
            return plain
        special: dict[str, Callable[..., Value]] = {
            "multiply": self._multiply,
            "power": self._power,
            "concatenate": self._concatenate,
            "length": len,
            "substring": ropes.substring,
            "find": ropes.find,
            "string": self._string,
            "integer": self._integer,
            "name": _same,
            "identifier": _same,
        }
        return special.get(symbol.operation, plain)

    def _multiply(self, a: Exact, b: Exact) -> Exact:
        if (bits := _bits(a) + _bits(b)) > _LARGE:
            self.meter.admit(bits)
        return a * b

    def _power(self, base: Exact, exponent: int) -> Value:
        """A large power is taken by squaring, so that the limits are looked at along the way."""
        bits = _bits(base) * abs(exponent)
        if bits <= _LARGE or (exponent < 0 and isinstance(base, int)):
            return compute("power", base, exponent)
        self.meter.admit(bits)
        base, power = base if exponent > 0 else 1 / Fraction(base), base**0
        for digit in f"{abs(exponent):b}":
            self.meter.poll()
            power = power**2 * base ** int(digit)
        return power

    def _concatenate(self, a: Text, b: Text) -> Text:
        if isinstance(whole := ropes.concatenate(a, b), Rope):
            self.meter.admit_text(whole.length)
        return whole

    def _string(self, number: int) -> Text:
        if number.bit_length() > _LARGE:
            self.meter.poll()
        return ropes.text(digits(number))

    def _integer(self, numeral: Text) -> Value:
        if isinstance(numeral, Rope):
            self.meter.admit(3 * numeral.length)
        return compute("integer", str(numeral))


def _same(text: Text) -> Text:
    return text


def _bits(number: Exact) -> int:
    """The floor of the binary logarithm of the larger of numerator and denominator."""
    return (abs(number.numerator) | number.denominator).bit_length() - 1
