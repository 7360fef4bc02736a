"""Built-in numbers as terms: each is a constant whose symbol holds the value."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from asfpy.terms.signature import Literals, Number, Role, Sort, Symbol
from asfpy.terms.term import App


def digits(number: int) -> str:
    """Like `str`, but without Python's limit on the number of digits."""
    return str(Decimal(number))


def integer(text: str) -> int:
    """Like `int`, but without Python's limit on the number of digits."""
    return int(Decimal(text))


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
