"""What a domain says of sorts and symbols. Each row that fails has just one reason to."""

import pytest

from asfpy.kernel.induction.definitions import with_axioms
from asfpy.kernel.induction.theory import start
from asfpy.kernel.layer import Layer
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from tests.kernel.builders import BOOL, INT, ITEM, N, roots, system, term, terms
from tests.kernel.induction.scripts import begin

TRUE, FALSE = (answer.symbol for answer in terms("true, false"))
OTHER = Sort("J", literals=Literals.INTEGER)


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("new(x)", "new(x)", True),
        ("new(0) = 0", "new(x)", False),
        ("mix(x, y)", "mix(x, y)", False),
    ],
    ids=["plain", "an equation", "a law"],
)
def test_free_constructors(text, name, expected):
    assert (term(name).symbol in begin(text).domain.free) is expected


@pytest.mark.parametrize(
    ("text", "sort", "expected"),
    [("", N, True), ("huge(i)", INT, False), ("new = 0", N, False), ("true; false", BOOL, False)],
    ids=["numerals", "literals", "not free", "only constants"],
)
def test_sizes(text, sort, expected):
    assert begin(text).domain.has_size(sort) is expected


def test_a_parameter_sort_has_no_size():
    assert not start(Layer(system("first(e)")), roots("first(e)")).domain.has_size(ITEM)


def comparison(operation="less", sorts=(INT, INT), uses=(TRUE, FALSE), module="M", role=None):
    return Symbol("test", sorts, BOOL, module, False, role or Role.PRIMITIVE, operation, uses)


@pytest.mark.parametrize(
    ("text", "f", "expected"),
    [
        pytest.param("", comparison(), True, id="plain"),
        pytest.param("", comparison(role=Role.FUNCTION), False, id="no operation"),
        pytest.param("negate(i) = i", term("negate(i)").symbol, False, id="an equation"),
        pytest.param("true = false", comparison(), False, id="an answer is not free"),
        pytest.param("", comparison(uses=(TRUE, TRUE)), False, id="one answer"),
        pytest.param("", comparison("equal", (INT, OTHER)), False, id="equality of two sorts"),
        pytest.param("", comparison("less", (INT, OTHER)), True, id="order of two sorts"),
        pytest.param("huge", comparison("equal"), False, id="a value is no literal"),
        pytest.param("huge", comparison("equal", module=""), True, id="the logic's equality"),
        pytest.param("huge", comparison(module=""), False, id="the logic's order"),
    ],
)
def test_built_in_operations(text, f, expected):
    assert begin(f"true; false; {text}").domain.is_built_in(f) is expected


@pytest.mark.parametrize(
    ("axiom", "values", "expected"),
    [
        pytest.param("flag(x) = true", "", True, id="no hidden value"),
        pytest.param("flag(x) = true", "_box", True, id="one of a hidden sort"),
        pytest.param("flag(x) = true", "_junk", False, id="one of a visible sort"),
        pytest.param("flag(e) = true", "_junk", True, id="only abstract values"),
        pytest.param("flag(bx) = true", "_junk", False, id="a sort with no values"),
        pytest.param("flag(e) = true", "_junk, first", False, id="not only abstract ones"),
        pytest.param("flag(first) = true", "", False, id="not safe"),
    ],
)
def test_usable_axioms(axiom, values, expected):
    found = system("flag(x); flag(e); flag(bx); true; _box; _junk; first", assume=axiom)
    theory = start(Layer(found), roots(f"0, s(0), true, {values}"))
    assert bool(with_axioms(theory).lemmas) is expected
