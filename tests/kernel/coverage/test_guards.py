import pytest

from asfpy.kernel.coverage.guards import is_redex
from tests.kernel.builders import roots, system, term

VALUES = roots("0, s(0), true, false, first")


@pytest.mark.parametrize(
    ("guards", "is_exhaustive"),
    [
        ("x = y | x != y", True),
        ("x = y | y != x", True),
        ("x = y", False),
        ("x != y", False),
        ("x = x", True),
        ("x != x", False),
        ("x = y | x != s(y)", False),
        ("even(x) = true | even(x) = false", True),
        ("even(x) = true | even(y) = false", False),
        ("x = 0 | x = s(z)", True),
        ("x = 0 | x = s(y)", False),  # That y is bound already.
        ("x = 0 | x = s(s(z))", False),
        ("x = 0 and y = 0 | x != 0 | y != 0", True),
        ("x = 0 and y = 0 | x != 0", False),
        ("g(x) = z and z = 0 | g(x) != 0", True),
        ("x = s(z) and z = 0 | y = s(z) and z != 0 | x = 0 | y = 0", False),  # Two values of z.
        ("x != 0 | x != c", False),  # The constant evaluates to 0.
        ("x != 0 | x != formal", False),  # And this one may.
        ("count = 1 | count != 1", True),
        ("count = 1 | count = 2", False),  # There are more literals than are named.
        ("first(x) = first", False),  # And more abstract values.
        ("less(count, 1) = true | at_least(count, 1) = true", True),
        ("less(count, 1) = true | less(1, count) = true", False),
        ("count = i and less(i, 1) = true | at_least(count, 1) = true", True),
        ("less(count, 1) = true and x = s(z) | at_least(count, 1) = true", False),
        ("box(x) = box", False),  # No value is known, which is not to say that all are covered.
    ],
)
def test_conditions(guards, is_exhaustive):
    text = ";".join(f"f(x, y) = 0 when {guard}" for guard in guards.split(" | "))
    assert is_redex(system(f"{text}; c = 0; count = 1"), term("f(x, y)"), VALUES) == is_exhaustive


@pytest.mark.parametrize(
    ("text", "pattern", "expected"),
    [
        ("f(x, x) = 0; f(x, y) = 0 when x != y", "f(x, y)", True),
        ("f(x, x) = 0", "f(x, y)", False),
        ("f(x, x) = 0", "f(0, 0)", True),
        ("f(x, x) = 0", "f(x, x)", False),  # A profile would forget that the two are equal.
        ("f(0, y) = 0 when y = y", "f(x, y)", False),
        ("f(x, y) = 0 when (x, y) = (z, z)", "f(x, y)", False),
    ],
)
def test_patterns(text, pattern, expected):
    assert is_redex(system(text), term(pattern), VALUES | roots("(0, 0)")) == expected
