"""What a built-in operation on integers or rationals will take, from the sizes of its operands.

GMP cannot be interrupted, and aborts the process if it gets no memory, so this is asked first.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from asfpy.terms.big_numbers import SMALL, bits

#: Nanoseconds for a bit, roughly, in numbers of millions of bits.
_PRODUCT, _QUOTIENT, _DECIMAL, _GCD = 4, 10, 30, 120
#: Operands, result, GMP's copies of them and its scratch space, in all.
_COPIES = 10
#: No number may be larger, whatever the memory. It is well short of where GMP's sizes overflow.
MOST_BITS = 1 << 33


class Cost(NamedTuple):
    #: A bound on the size of each operand and of the result.
    bits: int = 0
    #: If it is not `SMALL`, Python would take time in the product of this and `bits`.
    width: int = 0
    #: Nanoseconds for each bit of the `width`, besides those of a division.
    pace: int = 0

    @property
    def needs_gmp(self) -> bool:
        return self.width > SMALL

    @property
    def nanoseconds(self) -> int:
        return self.bits * min(self.width, SMALL) * _PRODUCT // SMALL + self.width * self.pace

    @property
    def bytes(self) -> int:
        return self.bits * (_COPIES if self.needs_gmp else 2) // 8


def cost(operation: str, *values: Any) -> Cost:
    """It is nothing for floats and texts."""
    a, b = values[0], values[-1]
    if operation == "integer":
        return Cost(size := len(a) * 10 // 3, size, _QUOTIENT)
    if type(a) is not int and type(a) is not Fraction:
        return Cost()
    if operation == "power":
        return _of_power(a, b)
    m, n = bits(a), bits(b)
    if operation == "string":
        return Cost(3 * m, m, _DECIMAL)
    if operation == "floor":
        return cost("quotient", a.numerator, a.denominator)
    if operation in ("quotient", "remainder"):
        return Cost(m + n, max(0, min(n, m - n)), _QUOTIENT)
    if operation in ("multiply", "gcd") and isinstance(a, int):
        return Cost(m + n, min(m, n), _GCD * (operation == "gcd"))
    if isinstance(a, int) or len(values) == 1 or operation == "equal":
        return Cost(max(m, n) + 1)
    if operation not in ("add", "subtract", "multiply", "divide"):  # It compares two products.
        return Cost(m + n, min(m, n))
    is_whole = a.denominator == b.denominator == 1 and operation != "divide"
    return Cost(2 * (m + n), min(m, n), _GCD * (not is_whole))


def _of_power(base: int | Fraction, exponent: int) -> Cost:
    if exponent < 0 and isinstance(base, int):
        return Cost()
    # In whole numbers, since the exponent may be too large for a float.
    logarithm = sum(math.ceil(1024 * math.log2(abs(x) or 1)) for x in base.as_integer_ratio())
    size = logarithm * abs(exponent) // 1024 + 2
    return Cost(max(size, bits(base)), size)
