import itertools
import math
import operator
import random
from fractions import Fraction

import pytest

from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import Limits
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.literal import literal
from asfpy.terms.term import App

ORDER = {-1: "LT", 0: "EQ", 1: "GT"}


class Calculator:
    """Applies the functions of Tarau to numbers, which it encodes by the paper's definitions."""

    def __init__(self, system):
        self.system = system
        self.evaluator = Evaluator(system, "python")
        self.symbols = {s.name: s for s in system.symbols[::-1] if s.module.startswith("Tarau")}

    def build(self, name, *args):
        return App(self.symbols[name], args)

    def encode(self, sort, n):
        if sort.literals:
            return literal(sort, n)
        if sort.name == "TREE":
            twos = (n & -n).bit_length() - 1
            parts = (self.encode(sort, twos), self.encode(sort, n >> twos + 1)) if n else ()
            return self.build("C" if n else "T", *parts)
        if sort.name == "RATIO":
            parts = map(self.encode, self.symbols["P"].arguments, (abs(n.numerator), n.denominator))
            return self.build("P" if n > 0 else "M", *parts) if n else self.build("Z")
        if sort.name == "BINARY":
            parts = [self.encode(sort, (n - 1) // 2)] if n else []
            return self.build("IO"[n % 2] if n else "B", *parts)
        if sort.name == "UNARY":
            return self.build("S", self.encode(sort, n - 1)) if n else self.build("U")
        return self.build(ORDER[n])

    def check(self, name, values, expected, limits=Limits()):
        symbol = self.symbols[name]
        term = self.build(name, *map(self.encode, symbol.arguments, values))
        result = self.evaluator.evaluate(term, limits).term
        assert result == self.encode(symbol.result, expected), (name, values)


@pytest.fixture(scope="module")
def tarau(library):
    return Calculator(library("Tarau-fractions").system)


def compare(x, y):
    return (x > y) - (x < y)


UNARY = {
    "s": lambda n: n + 1,
    "p": lambda n: max(n - 1, 0),
    "d": lambda n: 2 * n,
    "h": lambda n: n // 2,
    "o": lambda n: 2 * n + 1,
    "i": lambda n: 2 * n + 2,
    "exp2": lambda n: 2**n,
    "next": lambda n: n + 1,
    "prev": lambda n: max(n - 1, 0),
    **dict.fromkeys(["u2b", "b2u", "b2t", "t2b", "u2t", "t2u", "fromN", "toN"], int),
}
BINARY = {
    "cmp": compare,
    "add": operator.add,
    "sub": lambda x, y: max(x - y, 0),
    "multiply": operator.mul,
    "divide": lambda x, y: x // y if y else 0,
    "remainder": lambda x, y: x % y if y else x,
    "gcd": math.gcd,
    "lcm": math.lcm,
    "ratio": lambda x, y: Fraction(x, y) if y else Fraction(0),
}
RATIONAL = {
    "radd": operator.add,
    "rsub": operator.sub,
    "rmultiply": operator.mul,
    "rdivide": lambda q, r: q / r if r else r,
    "rcmp": compare,
}


@pytest.mark.parametrize("name", UNARY)
def test_functions_of_one_natural(tarau, name):
    for n in range(70):
        tarau.check(name, [n], UNARY[name](n))


@pytest.mark.parametrize("name", BINARY)
def test_functions_of_two_naturals(tarau, name):
    generator = random.Random(name)
    large = [generator.getrandbits(generator.randint(1, 30)) << i % 3 * 5 for i in range(60)]
    for pair in [*itertools.product(range(14), repeat=2), *itertools.pairwise(large)]:
        tarau.check(name, pair, BINARY[name](*pair))


def test_powers(tarau):
    for x, n in itertools.product(range(11), range(9)):
        tarau.check("pow", (x, n), x**n)


@pytest.mark.parametrize("name", RATIONAL)
def test_rationals_agree_with_fraction(tarau, name):
    values = sorted({Fraction(a, b) for a in (-35, -2, -1, 0, 1, 2, 9) for b in (1, 6)})
    for pair in itertools.product(values, repeat=2):
        tarau.check(name, pair, RATIONAL[name](*pair))


def test_the_bijection_follows_the_calkin_wilf_sequence(tarau):
    q = Fraction(1)
    for n in range(40):
        for index, value in ((2 * n + 1, -q), (2 * n + 2, q)):
            tarau.check("nat2rat", [index], value)
            tarau.check("rat2nat", [value], index)
        q = 1 / (2 * math.floor(q) - q + 1)
    tarau.check("rat2nat", [Fraction(355, 113)], 134215694)


def test_a_tower_of_twos_takes_few_steps(tarau):
    big, few = 2**65536, Limits(max_steps=5000)
    tarau.check("pow", (2, 65536), big, few)
    tarau.check("s", [big], big + 1, few)
    tarau.check("sub", (big + 7, big), 7, few)
    tarau.check("divide", (big * 15, big * 3), 5, few)
    tarau.check("gcd", (big, 48), 16, few)
    for name in ("cmp", "add", "multiply"):
        tarau.check(name, (big + 1, big), BINARY[name](big + 1, big), few)
    text = "exp2(exp2(exp2(exp2(fromN(2)))))"
    tower = tarau.evaluator.evaluate(notation_of(tarau.system).read(text), few).term
    assert tower == tarau.encode(tower.sort, big)
