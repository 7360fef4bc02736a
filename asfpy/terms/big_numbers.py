"""Arithmetic by GMP, where Python's own would take quadratic time.

Numbers go in and come out as `int` and `Fraction`. Converting is linear, so it costs little beside
any operation that is sent here. gmpy2 is imported by the first of them.
"""

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

Exact = int | Fraction

#: Up to so many bits in one of two factors, Python is about as fast.
SMALL = 2048


class _Reduced(NamedTuple):
    """`Fraction` takes the parts of any `Rational` as they are, and looks for no common factor."""

    numerator: int
    denominator: int


numbers.Rational.register(_Reduced)


def reduced(numerator: int, denominator: int) -> Fraction:
    """The fraction of two parts that are known to be in lowest terms."""
    parts: Any = _Reduced(numerator, denominator)
    return Fraction(parts)


def bits(number: Exact) -> int:
    if isinstance(number, int):
        return number.bit_length()
    return number.numerator.bit_length() + number.denominator.bit_length()


def digits(number: int) -> str:
    if number.bit_length() <= SMALL:  # No setting makes Python refuse so few digits.
        return str(number)
    import gmpy2

    return str(gmpy2.mpz(number))


def integer(text: str) -> int:
    """The value of a string of decimal digits."""
    if len(text) <= SMALL * 3 // 10:
        return int(text)
    import gmpy2

    return int(gmpy2.mpz(text, 10))


def by_gmp(function: Callable[..., Any], *values: Exact) -> Exact:
    """What `math.gcd` gives, or a function that is written with Python's operators."""
    import gmpy2

    own: Callable[..., Any] = gmpy2.gcd if function is math.gcd else function
    result = own(*(gmpy2.mpz(x) if isinstance(x, int) else gmpy2.mpq(x) for x in values))
    if isinstance(result, gmpy2.mpq):
        return reduced(int(result.numerator), int(result.denominator))
    return result if isinstance(result, bool) else int(result)
