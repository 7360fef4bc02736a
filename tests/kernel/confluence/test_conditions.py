import pytest

from asfpy.kernel.confluence.conditions import contradictory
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
    ],
)
def test_contradictory(text, expected):
    assert contradictory(system("f(s(x)) = x"), conditions(text)) == expected
