import pytest

from asfpy.kernel.termination.recursion import recursion_problem, recursive_groups
from asfpy.kernel.termination.unravelling import is_opaque
from tests.kernel.builders import roots, system


@pytest.mark.parametrize(
    ("text", "group"),
    [
        ("f(x) = g(x); g(f(x)) = 0", ""),
        ("f(x) = s(f(x))", "f(x)"),
        ("f(x) = g(x); g(x) = f(x); a = f(0)", "f(x), g(x)"),
        ("f(x) = 0 when f(x) = 0", "f(x)"),
        ("f(x) = 0 when x != f(x)", "f(x)"),
        ("true = less(1, 2)", "true, less(i, j)"),  # A comparison calls its answers.
    ],
)
def test_recursive_groups(text, group):
    found = recursive_groups(system(text), system(text).symbols)
    assert list(map(set, found)) == [roots(group)] * bool(group)


@pytest.mark.parametrize(
    ("text", "known", "unknown"),
    [
        ("f(x) = f(g(x)); g(x) = k(x); k(x) = x", "", "g(x)"),
        ("f(x) = f(g(x)); g(x) = k(x); k(x) = x", "g(x)", "k(x)"),
        ("f(x) = g(less(1, 2)); true = false", "", "true"),
    ],
)
def test_a_function_that_is_not_known_gives_any_term(text, known, unknown):
    found = recursion_problem(system(text), [*roots("f(x)")], [*roots(known)])
    assert {rule.left.symbol for rule in found if is_opaque(rule)} == roots(unknown)
