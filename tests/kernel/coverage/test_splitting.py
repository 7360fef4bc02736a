"""Missing cases modulo laws. The operators are those of `builders.LAWS`."""

import pytest

from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.guards import is_redex
from asfpy.kernel.rules import coverage
from tests.kernel.builders import cover, layer, refused, roots, system, table, term

BAGS, LISTS = "none, s(x), bag(x, y)", "none, s(x), seq(x, y)"


@pytest.mark.parametrize(
    ("values", "text", "expected"),
    [
        (BAGS, "f(none) = 0; f(bag(s(x), y)) = 0", True),
        (BAGS, "f(bag(s(x), y)) = 0", False),
        (f"{BAGS}, 0", "f(none) = 0; f(bag(s(x), y)) = 0", False),
        (BAGS, "f(none) = 0; f(s(x)) = 0; f(bag(s(x), s(y))) = 0", False),
        (BAGS, "f(none) = 0; f(s(x)) = 0; f(bag(s(x), s(y), z)) = 0", True),
        (BAGS, "f(none) = 0; f(s(x)) = 0; f(bag(s(x), s(x), z)) = 0", False),
        (BAGS, "f(none) = 0; f(bag(s(x), y)) = 0 when g(x) = 0", False),
        (BAGS, "f(none) = 0; f(bag(s(x), y)) = 0 when g(x) = 0; f(x) = 0 otherwise", True),
        (LISTS, "f(none) = 0; f(seq(s(x), y)) = 0", True),
        (LISTS, "f(none) = 0; f(seq(y, s(x))) = 0", True),
        (f"{LISTS}, 0", "f(none) = 0; f(seq(s(x), y)) = 0; f(seq(y, 0)) = 0", False),
        ("0, ac(x, y)", "f(ac(0, x)) = 0", False),
        ("0, ac(x, y)", "f(ac(0, x)) = 0; f(0) = 0", True),
        ("0, ac(x, y)", "f(0) = 0; f(x) = 0 when x = ac(y, z)", False),
        ("0, ac(x, y)", "f(x) = 0 when x = 0; f(x) = 0 when x = ac(y, z)", True),
        ("0, ac(x, y)", "f(x) = 0 when x = 0; f(x) = 0 when x = ac(x1, y, z)", False),
    ],
)
def test_a_function_on_lists_and_bags(values, text, expected):
    given = system(f"{text}; ({values})")
    assert is_redex(given, term("f(x)"), roots(values)) == expected


@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("bag(x1, x2)", "bag(0, 0) = 0", True),  # With the unit, it is one of its arguments.
        ("ac(x1, x2)", "ac(0, 0) = 0", False),
        ("bag(x, 0)", "bag(0, 0) = 0", False),  # This has the instance 0.
        ("f(bag(x, 0))", "f(bag(x, 0)) = 0", False),  # A profile cannot see it.
    ],
)
def test_a_pattern_with_laws(pattern, text, expected):
    assert is_redex(system(f"{text}; none"), term(pattern), roots("0, none")) == expected


def test_a_unit_is_absent_only_from_its_own_operator():
    given = system("f(none, y) = 0; f(s(x), none) = 0; f(bag(s(x), z), bag(s(y), x1)) = 0")
    assert not is_redex(given, term("f(x, y)"), roots(BAGS))


@table(
    refused("a left side with laws is no linear pattern", patterns=""),
    refused("the unit is a formal", operator="loose", patterns="", more="f(x) = 0"),
    proves=Claim.COVERED,
)
def test_covered(operator="bag", patterns="f(x)", more=""):
    given = layer(f"f(none) = 0; f({operator}(s(x), y)) = 0; f({operator}(0, y)) = 0; {more}")
    return coverage.covered(given, cover(f"0, s(0), none, {operator}(0, 0)", patterns), [], [])


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("cat(a, b, d) = x", True),
        ("cat(a, b, d) = y and y = x", True),
        ("cat(b, d) = y and cat(a, y) = x", False),
        ("cat(b, d) = y and y = z and cat(a, z) = x", False),
    ],
)
def test_a_part_that_is_evaluated_first_may_give_another_value(condition, expected):
    cases = f"f(x) = 0 when {condition}; f(x) = 0 when cat(a, b, d) != x"
    given = system(f"cat(a, b) = c; cat(b, d) = k; {cases}")
    assert is_redex(given, term("f(x)"), roots("a, b, c, d, k, cat(x, y)")) == expected
