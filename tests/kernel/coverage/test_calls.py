import pytest

from asfpy.kernel.coverage.calls import gaps, has_a_value, validate_closed
from asfpy.kernel.layer import Layer
from tests.kernel.builders import accepted, cover, layer, refused, system, table, term, terms

TRUTH, PAIRS = "0, s(0), true, false", "0, s(0), (0, 0)"


@pytest.mark.parametrize(
    ("texts", "values", "stuck"),
    [
        (["f(x) = _h(0); _h(0) = 0"], "0, s(0)", ""),
        (["f(x) = _h(x); _h(0) = 0"], "0, s(0)", "_h(x)"),
        (["f(x) = 0; f(x) = 0 when _h(x) = 0"], "0, s(0)", "_h(x)"),
        (["_a = _h"], "0, s(0)", ""),  # It is out of reach.
        (["a = _b; _b = _h"], "0, s(0)", "_h"),
        (["_box(0) = _box(_h)"], "0, s(0), _box(s(0))", "_h"),  # A value is within reach.
        # What evaluation may change is any value, also if it is a constructor.
        (["f(x) = _h(g(x)); g(x) = 0; _h(g(x)) = 0"], "0, s(0)", "_h(g(x))"),
        (["f(x) = _h(s(x)); _h(s(x)) = 0; s(s(x)) = 0"], "0, s(0)", "_h(s(x))"),
        (["a = _h(formal); _h(formal) = 0"], "0, s(0)", "_h(formal)"),
        (
            ["a = _h(negate(1)); _h(negate(i)) = 0; huge"],
            "0, s(0), huge, negate(huge)",
            "_h(negate(1))",
        ),
        (["a = _h(1); _h(1) = 0"], "0, s(0)", ""),
        (["count(i) = add(i, 1)"], "0, s(0)", ""),
        (["count(i) = quotient(1, i)"], "0, s(0)", "quotient(1, i)"),
        (["count(i) = _add(i, 1); huge"], "0, s(0), huge", "_add(i, 1)"),
        (["f(p) = ite(p, 0, 0)"], TRUTH, ""),
        (["f(p) = ite(p, 0, 0); even(x)"], f"{TRUTH}, even(0)", "ite(p, 0, 0)"),
        (["f(x) = h_(x); h_(0) = 0"], "0, s(0)", "h_(x)"),
        (["f(x) = h_(0); h_(0) = 0"], "0, s(0)", ""),
        (["h_(x) = _k(x)"], "0, s(0)", ""),  # No total term leads to it.
        # An import answers only for its own calls of these.
        (["f(x) = h_(0)", "h_(0) = 0"], "0, s(0)", "h_(0)"),
        (["f(x) = _h(x)", "_h(0) = 0"], "0, s(0)", "_h(x)"),
        (["f(p) = ite(p, 0, 0)", "ite(p, x, y)"], TRUTH, ""),
        (["f(p) = ite(p, 0, 0)", "ite(p, x, y) = x when _h(x) = 0"], TRUTH, "ite(p, 0, 0)"),
        (["f(x) = g((x, x))", "g((x, y)); g(x, y) = 0"], PAIRS, ""),
        (["f(x) = _h((x, x))", "_h((x, y)); _h(0, 0) = 0"], PAIRS, "_h((x, x))"),
    ],
)
def test_gaps(texts, values, stuck):
    assert tuple(call for _, call in gaps(layer(*texts), cover(values))) == terms(stuck)


def test_a_comparison_calls_its_answers():
    found = gaps(layer("less(i, j); true = _even", hide="true"), cover("0, s(0), false"))
    assert [call for _, call in found] == [term("_even")]


@pytest.mark.parametrize(
    ("calls", "has_one"),
    [
        ("add(i, j), add(count, 1), negate(r), less(r, r), add(1.5, 1.5), sqrt(4.0)", True),
        ("quotient(i, 2), quotient(count, 2), quotient(1, -2), power(2, 2)", True),
        ("quotient(1, i), quotient(i, zero), quotient(1, zero), quotient(1, count)", False),
        ("substring(i, zero, 2), substring(i, 1, absolute(j))", True),
        ("substring(i, -1, 2), substring(i, 1, j), quotient(1, absolute(j))", False),
        ("unheard_of(i, 2)", False),
        ("power(i, -1), power(2, -1), add(r, r), add(1e308, 1e308), sqrt(r), sqrt(-1.0)", False),
    ],
)
def test_built_in_operations_with_a_value(calls, has_one):
    assert set(map(has_a_value, terms(calls))) == {has_one}


@table(
    accepted("an abstract value", given="g(e)"),
    accepted("an operation that has a value", given="quotient(count, 2)"),
    accepted("or is stuck on a term that is no literal", given="quotient(1, huge)"),
    refused("a variable", given="f(x)"),
    refused("a hidden function", given="f(_h(0))"),
    refused("an `if`", given="ite(true, 0, 0)"),
    refused("a spread tuple", given="k((0, 0))"),
    refused("stuck on literals", given="quotient(1, zero)"),
    refused("stuck once the argument is evaluated", given="quotient(1, count)"),
)
def test_closed_terms(given="f(0)"):
    validate_closed(system("count = zero; _h(x)"), term(given))


@pytest.mark.parametrize(
    ("own", "below", "expected"),
    [
        ("f(x) = _g(_box); _g(_box) = 0", "_box", []),
        ("f(x) = _g(_box); _g(_box) = 0", "_box = _box", ["_box"]),
        ("f(x) = _g(less(1, 2)); _g(p) = 0", "less(i, j)", []),
        ("f(x) = _g(less(1, 2)); _g(p) = 0", "less(i, j); true = true", ["less"]),
    ],
)
def test_a_value_with_equations_that_an_import_hides(own, below, expected):
    hide = "true false less"
    given = Layer(system(f"{below}; {own}", hide=hide), (system(below, hide=hide),))
    found = gaps(given, cover("0, s(0), _box" if "box" in own else "0, s(0), true, false"))
    assert [call.symbol.name for _, call in found] == expected
