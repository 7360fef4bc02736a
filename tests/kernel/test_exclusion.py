import attrs
import pytest

from asfpy.kernel.exclusion import contradictory, is_harmless
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.rule import Condition
from asfpy.terms.term import App
from tests.kernel.builders import conditions, system


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", False),
        ("x != x", True),
        ("x = y and y != x", True),
        ("x = y and y = z and x != z", True),
        ("x != y and y != z and x = z", False),
        ("f(x) = 0 and f(x) = s(y)", True),
        ("f(x) = 0 and f(y) = s(y)", False),
        ("f(x) = 0 and f(x) != s(y)", False),
        ("x != 0 and x != s(0)", False),
        ("s(x) = s(0)", False),  # From here on, the two sides may come to be equal.
        ("f(x) = 0", False),
        ("f(f(x)) = 0", False),
        ("formal(x) = 0", False),
        ("add(i, j) = 1", False),
        ("f(0) = 0", True),  # It is stuck.
        ("less(i, j) = true and at_least(i, j) = true", True),
        ("less(i, j) = true and less(j, i) = true", True),
        ("less(i, j) = true and i = j", True),
        ("less(i, j) = false and less(j, i) = false and j != i", True),
        ("less(i, j) = false and less(j, i) = false", False),
        ("at_least(i, j) = true and at_least(j, i) = true", False),
        ("less(i, j) != true and at_least(i, j) != true", False),  # Both may be stuck.
        ("less(i, j) = true and at_least(i, count) = true", False),
    ],
)
def test_contradictory(text, expected):
    assert contradictory(system("f(s(x)) = x"), conditions(text)) == expected


def test_comparisons_whose_answers_have_equations_tell_nothing():
    both = conditions("less(i, j) = true and at_least(i, j) = true")
    assert not contradictory(system("false = true"), both)
    less, _ = both
    constant = attrs.evolve(less.left.symbol, uses=less.left.symbol.uses[:1] * 2)
    orders = less.left.args, less.left.args[::-1]
    assert not contradictory(system(), [Condition(App(constant, o), less.right) for o in orders])


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("0 when g(x) = s(y) and y = 0", "x when g(x) = s(y) and y != 0", True),
        ("y when g(x) = s(y)", "z when g(x) = s(z)", True),
        ("y when g(x) = s(y)", "z when g(x) = z", False),
        ("0 when g(x) = y and y = 0", "x when g(s(x)) = y and y != 0", False),
        ("x when g(0) = x", "y when g(0) = y", False),  # Here x need not be a normal form.
    ],
)
def test_patterns_on_one_term_name_the_same_values(first, second, expected):
    given = system(f"f(x) = {first}; f(x) = {second}; g(x) = x")
    (pair,) = critical_pairs(given.rules)
    assert is_harmless(given, pair) == expected
