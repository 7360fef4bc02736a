"""Deep recursions on big numbers give what `int` and `Fraction` give, in little memory."""

import functools
import math
import random
from fractions import Fraction

import pytest

from asfpy.flatten.loader import Loader
from asfpy.rewrite.limits import LimitError, NativeError
from asfpy.syntax.mixfix.notation import notation_of
from tests.rewrite.cases import FAST, Engine

#: One level of a recursion, on the result `x` of the level below and a constant `k`.
LEVELS = {
    "INTEGER": {
        "{x} * (n + {k})": lambda x, n, k: x * (n + k),
        "{k} - {x} * n": lambda x, n, k: k - x * n,
        "({x} * {k}) div (n + 1)": lambda x, n, k: x * k // (n + 1),
        "({x} ^ 2 + n) mod {k} ^ 9": lambda x, n, k: (x**2 + n) % k**9,
        "gcd({x}, {k} ^ 5) * {k} + n": lambda x, n, k: math.gcd(x, k**5) * k + n,
    },
    "RATIONAL": {
        "{x} + 1 / rational(n + {k})": lambda x, n, k: x + Fraction(1, n + k),
        "rational(n) - {x} / rational({k})": lambda x, n, k: n - x / Fraction(k),
        "1 / (abs({x}) + rational(n))": lambda x, n, k: 1 / Fraction(abs(x) + n),
    },
}


def recursion(seed):
    """A declaration, an equation, and a function that gives the value at a depth."""
    r = random.Random(seed)
    sort = r.choice(list(LEVELS))
    levels = [
        (
            *r.choice(list(LEVELS[sort].items())),
            2 ** r.choice([1, 30, 31, 62, 64, 90]) - r.randint(0, 1),
        )
        for _ in range(r.randint(1, 2))
    ]
    body = f"f{seed}(n - 1)"
    for text, _, k in levels:
        body = text.format(x=f"({body})", k=k)

    def value(depth):
        x = 1
        for n in range(1, depth + 1):
            for _, level, k in levels:
                x = level(x, n, k)
        return x

    return f"f{seed} : INTEGER -> {sort}", f"[{seed}] f{seed}(n) = if(n == 0, 1, {body})", value


@functools.cache
def recursions(count=16):
    declarations, equations, values = zip(*map(recursion, range(count)), strict=True)
    text = f"""module Deep begin
      exports begin functions fact : INTEGER -> INTEGER  {"  ".join(declarations)} end
      imports Fractions variables n : -> INTEGER
      equations [fact] fact(n) = if(n == 0, 1, n * fact(n - 1))  {"  ".join(equations)} end Deep"""
    return Loader().load_text(text).system, values


def evaluated(run, text, **limits):
    return run(notation_of(run.system).read(text), **limits).term.symbol.value


@pytest.mark.parametrize("name", FAST)
def test_generated_recursions(name):
    system, values = recursions()
    run = Engine(system, name)
    for seed, value in enumerate(values):
        for depth in (1, 2, 5, 300):
            assert evaluated(run, f"f{seed}({depth})", max_memory=16) == value(depth), seed


def test_the_collector_runs_while_a_recursion_returns():
    # The products add up to 600 MB.
    found = evaluated(Engine(recursions()[0], "native"), "fact(27000)", max_memory=16)
    assert found == math.factorial(27000)


@pytest.mark.parametrize("name", FAST)
def test_the_memory_of_gmp_counts(name):
    # Each number fits, and GMP's scratch space does not.
    with pytest.raises(LimitError, match="memory limit of 8 MB"):
        evaluated(Engine(recursions()[0], name), "(2 ^ 14000000 - 1) ^ 2 + fact(1)", max_memory=8)


def test_without_gmp_only_big_numbers_fail(monkeypatch):
    monkeypatch.setattr("asfpy.rewrite.native.process.gmp_paths", lambda: ["no-such-library"])
    run = Engine(recursions()[0], "native")
    assert evaluated(run, "fact(10)") == 3628800
    with pytest.raises(NativeError, match="no GMP"):
        evaluated(run, "fact(100)")
