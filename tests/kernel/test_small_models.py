import pytest

from asfpy.kernel import small_models
from asfpy.kernel.small_models import always
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.term import App, Var
from tests.kernel.builders import BOOL, INT, conditions, roots, system, terms

VALUES = roots("0, s(0), true, false")
SIGNATURE = "true; false; even(true) = false; even(false) = true; count = 1; first(e) = e"
TOTAL = "below(e, e2) = true when below(e2, e) = false"
CHAIN = "below(e, e3) = true when below(e, e2) = true and below(e2, e3) = true"


def holds(text, more="", assume="", values=VALUES, exact=False):
    given = system(f"{SIGNATURE}; {more}", assume=assume)
    return always(given, values, [conditions(row) for row in text.split(" | ")], exact=exact)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("less(i, j) = true | at_least(i, j) = true", True),
        ("less(i, j) = true | less(j, i) = true", False),
        ("less(i, j) = true | less(j, i) = true | i = j", True),
        ("less(i, j) = false | less(j, K) = false | less(i, K) = true", True),
        ("less(i, j) = false | less(j, K) = false", False),  # It takes three values.
        ("less(i, 1) = true | at_least(i, 2) = true", False),  # Nothing is known of 1 and 2.
        ("at_least(i, zero) = true", False),
        ("at_least(add(i, j), i) = true", False),
        ("even(even(p)) = p", True),
        ("even(p) = p", False),
        ("ite(less(i, j), i, j) = ite(less(j, i), j, i)", True),
        ("x = y | x != y", True),
        ("x != s(y)", False),
        ("(x, p) != (y, true) | x = y", True),
        ("(x, p) != (y, true)", False),
        ("below(e, e2) = true | below(e, e2) = false", True),
        ("below(e, e2) = true | below(e2, e) = true", False),
        ("e != e2 | below(e, e2) = below(e2, e)", True),
        ("item(e) != item(e2) | e = e2", False),
    ],
)
def test_without_axioms(rows, expected):
    assert holds(rows) == expected


@pytest.mark.parametrize(
    ("rows", "assume", "expected"),
    [
        ("below(e, e2) = true | below(e2, e) = true", TOTAL, True),
        ("below(e, e) = true", TOTAL, True),
        ("below(e, e2) = true | below(e2, e) = true", CHAIN, False),
        ("below(e, e2) = false | below(e2, e) = false | e = e2", f"{TOTAL}; {CHAIN}", False),
        ("below(e, e2) = false | below(e2, e) = false | below(e, e) = true", CHAIN, True),
        ("below(e, e2) = true", "below(item, e2) = true", False),  # That is of one value only.
        ("below(i, j) = true", "below(i, j) = true when at_least(add(i, j), i) = true", False),
    ],
)
def test_with_axioms(rows, assume, expected):
    assert holds(rows, assume=assume) == expected


@pytest.mark.parametrize(
    ("rows", "more", "values"),
    [
        ("even(i) = true", "even(7) = false; even(i) = true otherwise", ""),  # It sees a literal.
        ("even(x) = true", "even(0) = false; even(x) = true otherwise", ""),  # Or a constructor.
        ("even(i) = true", "even(i) = at_least(add(i, i), i)", ""),  # It computes.
        ("even(e) = true", "even(e) = false when below(e, e) = true; even(e) = true otherwise", ""),
        ("even(e, p) != false", "even(e, p)", ""),  # It is stuck.
        ("even(e, p) = true", "even(e, p) = even(e, p)", ""),
        ("less(i, j) = true | at_least(i, j) = true", "huge", "huge"),
        ("p = true | p = false", "even", "even"),
        ("even(bx) = true", "even(bx) = true otherwise; even(box) = false", ""),
        ("(x, true) != (y, false)", "(x, true) = (0, false)", ""),
    ],
)
def test_what_small_values_would_miss(rows, more, values):
    assert not holds(rows, more, values=VALUES | roots(values))


@pytest.mark.parametrize("limit", ["_MOST_CASES", "_MOST_TRIES"])
def test_it_gives_up_at_a_limit(monkeypatch, limit):
    monkeypatch.setattr(small_models, limit, 2)
    assert not holds("less(i, j) = true | at_least(i, j) = true")


def test_a_call_may_have_no_value():
    rows = "less(count, 1) = true | at_least(count, 1) = true"
    assert holds(rows) and not holds(rows, exact=True)
    assert holds(rows.replace("count", "i"), exact=True)
    rows = "below(e, e) = true | below(e, e) = false"
    assert holds(rows, exact=True) and not holds(rows, "below(e, e) = even", exact=True)


def test_an_axiom_is_not_assumed_of_a_representation():
    assert holds("below(x) = true", assume="below(x) = true")
    assert not holds("below(x) = true", "_new", assume="below(x) = true")
    assert holds("below(e, e) = true", "_new", assume=TOTAL)


def test_numbers_of_two_sorts_may_differ():
    i, true, false = terms("i, true, false")
    j = Var("j", Sort("J", literals=Literals.INTEGER))
    answers = true.symbol, false.symbol
    less = Symbol("less", (INT, j.sort), BOOL, "M", False, Role.PRIMITIVE, "less", answers)
    assert not always(system(SIGNATURE), VALUES, [[Condition(App(less, (i, j)), false)]])
