"""Whatever is derived of integers must hold of Python's."""

import itertools
import math
import operator
from random import Random

import pytest

from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import simplified
from asfpy.terms.term import Var
from tests.kernel.builders import conditions
from tests.kernel.induction.scripts import begin, law, lemma, refusal

BINARY = ["add", "add", "subtract", "multiply", "quotient", "remainder", "gcd"]
SIGNATURE = [*(f"{f}(i, j)" for f in (*BINARY, "less", "at_least")), "negate(i)", "absolute(i)"]
THEORY = begin("; ".join(SIGNATURE))
CASES = list(itertools.product(range(-5, 6), repeat=2))
MEANINGS = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    # The model may give anything for a zero divisor.
    "quotient": lambda a, b: a // b if b else 7 - a,
    "remainder": lambda a, b: a % b if b else a - 9,
    "gcd": math.gcd,
    "negate": operator.neg,
    "absolute": abs,
    "less": operator.lt,
    "at-least": operator.ge,
}


def value(t, case):
    if isinstance(t, Var):
        return case[t.name == "j"]
    if t.args:
        return MEANINGS[t.symbol.operation](*(value(arg, case) for arg in t.args))
    return t.symbol.name == "true" if t.symbol.value is None else t.symbol.value


def is_true(goal, case):
    met = all((value(c.left, case) == value(c.right, case)) == c.positive for c in goal.conditions)
    return not met or value(goal.left, case) == value(goal.right, case)


def number(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(["i", "j", "i", "j", str(rng.randint(-3, 4) or "zero")])
    if rng.random() < 0.15:
        return f"{rng.choice(['negate', 'absolute'])}({number(rng, depth - 1)})"
    last = number(rng, depth - 1) if rng.random() < 0.5 else rng.choice([-3, -2, 1, 2, 3])
    return f"{rng.choice(BINARY)}({number(rng, depth - 1)}, {last})"


def fact(rng):
    a, b = number(rng, 2), number(rng, rng.randrange(2))
    test = f"{rng.choice(['less', 'at_least'])}({a}, {b}) = {rng.choice(['true', 'false'])}"
    return rng.choice([test, test, test, f"{a} = {b}", f"{a} != {b}"])


@pytest.mark.parametrize("seed", range(4))
def test_a_goal_holds_wherever_what_is_left_of_it_does(seed):
    rng, closed = Random(seed), 0
    for _ in range(150):
        given = conditions(" and ".join(fact(rng) for _ in range(rng.randrange(4))))
        (claim,) = conditions(fact(rng))
        goal = Goal(claim.left, claim.right, given)
        left = simplified(THEORY, goal)[0]
        closed += not left
        assert all(is_true(goal, c) for c in CASES if all(is_true(g, c) for g in left)), goal
    assert closed > 15


@pytest.mark.parametrize(
    "text",
    [
        "i = j when less(i, add(j, 1)) = true and at_least(i, j) = true",
        "true = false when multiply(2, i) = add(multiply(2, j), 1)",
        "less(remainder(i, j), j) = true when less(zero, j) = true",
        "less(j, remainder(i, j)) = true when less(j, zero) = true",
        "at_least(i, multiply(2, quotient(i, 2))) = true",
        "at_least(multiply(i, i), zero) = true",
        "absolute(i) = negate(i) when less(i, zero) = true",
    ],
)
def test_it_is_proved(text):
    assert law(text) in lemma(THEORY, text).lemmas


@pytest.mark.parametrize(
    "text",
    [
        "at_least(remainder(i, j), zero) = true",
        "at_least(remainder(i, -2), zero) = true",
        "multiply(2, quotient(i, 2)) = i",
        "quotient(i, i) = 1",
        "at_least(multiply(i, j), zero) = true",
        "at_least(multiply(i, multiply(i, i)), zero) = true",
    ],
)
def test_it_is_not(text):
    with refusal():
        lemma(THEORY, text)
