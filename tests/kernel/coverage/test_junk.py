import pytest

from asfpy.kernel.coverage.junk import exposed_to_junk
from tests.kernel.builders import roots, system


@pytest.mark.parametrize(
    ("text", "exposed"),
    [
        ("a = f(0)", ""),
        ("a = f(_h)", "f(x), g(x)"),
        ("a = g(ite(even, 0, 0))", "g(x), ite(p, x, y)"),
        ("a = 0 when g(_h) = 0", "g(x)"),
        ("a = k(add(1, 1)); k(i) = 0", ""),
        ("a = k(quotient(1, zero)); k(i) = 0", "k(i)"),
        ("a = g(_h); b(g(x)) = f(x)", "f(x), g(x)"),  # It is taken out from under g.
    ],
)
def test_the_functions_that_may_meet_junk(text, exposed):
    assert exposed_to_junk(system(f"f(x) = g(x); g(x) = 0; {text}")) == roots(exposed)
