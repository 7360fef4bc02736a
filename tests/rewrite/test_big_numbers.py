"""Whichever way a number is computed, it is what `int` and `Fraction` give."""

import math
import operator
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from asfpy.rewrite.python.aside import compute_aside
from asfpy.terms.big_numbers import bits, digits, integer
from asfpy.terms.costs import cost
from asfpy.terms.literal import literal
from asfpy.terms.primitives import LETTERS, compute
from asfpy.terms.term import App
from tests.rewrite.cases import ALL, engine, specification

EXPECTED = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "quotient": operator.floordiv,
    "remainder": operator.mod,
    "gcd": math.gcd,
    "power": operator.pow,
    "floor": math.floor,
    "equal": operator.eq,
    "less": operator.lt,
    "at-most": operator.le,
    "greater": operator.gt,
    "at-least": operator.ge,
}
SYMBOLS = [
    f
    for f in specification().system.symbols
    if f.operation in EXPECTED and LETTERS[f.arguments[0].literals] in "IQ"
]


def number(rng, sort):
    def whole():
        return rng.getrandbits(rng.choice([0, 1, 5, 64, 128, 2049, 5000, 20_000]))

    top = whole() * rng.choice([1, -1])
    return top if LETTERS[sort.literals] == "I" else Fraction(top, whole() or 1)


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("f", SYMBOLS, ids=lambda f: f"{f.operation} {f.arguments[0]}")
def test_an_operation_agrees_with_python(name, f):
    rng = Random(f.declaration)
    for _ in range(40):
        values = [number(rng, sort) for sort in f.arguments]
        if f.operation == "power":
            values[1] = rng.randint(-5 * isinstance(values[0], Fraction), 5)
        elif rng.random() < 0.2:
            values[0] = values[-1] * rng.choice([1, values[0]])
        term = App(f, tuple(map(literal, f.arguments, values)))
        found = engine(name)(term).term
        try:
            expected = EXPECTED[f.operation](*values)
        except ZeroDivisionError:
            assert found == term
            continue
        if f.uses:
            assert found.symbol is f.uses[not expected]
        else:
            value = found.symbol.value
            assert (value, type(value), type(value.numerator)) == (expected, type(expected), int)
            assert bits(expected) <= cost(f.operation, *values).bits + 2


@pytest.mark.parametrize("size", [0, 60, 2040, 2048, 2049, 50_000])
def test_decimal_text(size):
    value = Random(size).getrandbits(size)
    text = str(Decimal(value))
    assert (digits(value), integer("00" + text), type(integer(text))) == (text, value, int)
    assert compute("integer", compute("string", -value)) == -value


@pytest.mark.parametrize("base", [0, 1, -1, Fraction(0), Fraction(-1)])
def test_a_power_that_does_not_grow(base):
    assert [compute("power", base, 2**9000 + n) for n in (0, 1)] == [base**2, base**3]


def test_a_size_that_would_abort_gmp_is_refused():
    with pytest.raises(MemoryError):
        compute("power", 3, 2**40)


def test_another_process_gives_the_same():
    q = Fraction(-2, 3) ** 5001
    assert compute_aside("add", (q, q), math.inf)[0] == 2 * q
    assert compute_aside("divide", (q, Fraction(0)), math.inf)[0] is None
    with pytest.raises(MemoryError):
        compute_aside("power", (3, 2**40), math.inf)


def test_small_numbers_do_not_import_gmp():
    script = """import asfpy, sys
str(asfpy.load("Fractions").evaluate("rational(gcd(2 ^ 200, 6 * 7)) / 3 + 1/2", engine="python"))
sys.exit("gmpy2" in sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)
