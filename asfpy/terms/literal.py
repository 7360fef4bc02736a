"""Built-in numbers as terms: each is a constant whose symbol holds the value."""

import decimal
from fractions import Fraction
from functools import lru_cache

from asfpy.terms.signature import Literals, Number, Role, Sort, Symbol
from asfpy.terms.term import App

# Python's own conversions take quadratic time and refuse long numbers, so these split in halves.
_SHORT = 2000
_EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)


def digits(number: int) -> str:
    return str(_as_decimal(number))


def _as_decimal(number: int) -> decimal.Decimal:
    half = number.bit_length() // 2
    if half < _SHORT:
        return decimal.Decimal(number)
    high, low = number >> half, number & ((1 << half) - 1)
    return _EXACT.fma(_as_decimal(high), _EXACT.power(2, half), _as_decimal(low))


def integer(text: str) -> int:
    """The value of a string of decimal digits."""
    if len(text) < _SHORT:
        return int(text)
    half = len(text) // 2
    scale: int = 10**half
    return integer(text[:-half]) * scale + integer(text[-half:])


@lru_cache(maxsize=1024)  # Reading and printing ask for each number several times in a row.
def literal(sort: Sort, value: Number) -> App:
    """The value as an `int`, a `Fraction` or a finite `float`, as the sort requires."""
    if sort.literals is Literals.FLOAT:
        value = float(value) + 0.0  # There is one zero, so equal floats are equal terms.
        name = repr(value)
    else:
        ratio = Fraction(value)
        value = ratio if sort.literals is Literals.RATIONAL else ratio.numerator
        name = digits(ratio.numerator)
        if ratio.denominator != 1:
            name += "/" + digits(ratio.denominator)
    return App(Symbol(name, (), sort, sort.module, role=Role.LITERAL, value=value))
