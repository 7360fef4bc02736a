import pytest

from asfpy.kernel.normal_forms import (
    has_no_normal_form,
    is_only_normal_form,
    normal_form,
    validate_divergence,
)
from tests.kernel.builders import accepted, divergence, reduction, refused, system, table, term


@table(
    accepted("it recurs below", text="f(x) = s(f(x))", loop="f(x) > s(f(x))", position=(0,)),
    accepted("a condition, on one term", text="f(x) = f(x) when x = 0", loop="f(0) > f(0)"),
    refused("no step", loop="f(x)"),
    refused("a false step in the loop", loop="f(x) > f(x)"),
    refused("a false step to it", lead="0 > f(0)"),
    refused("the loop is not reached", lead="0"),
    refused("it does not recur", text="f(x) = s(x)", loop="f(x) > s(x)"),
    refused("a position in a variable", position=(0, 0, 0)),
    refused("a position past the arguments", position=(1,)),
    refused("a condition, in the next round", text="f(x) = f(s(x)) when x != s(0)"),
    refused(
        "a condition, on the way in",
        text="f(x) = f(x) when x != 0",
        loop="f(x) > f(x)",
        lead="f(0)",
    ),
)
def test_divergence(text="f(x) = f(s(x))", loop="f(x) > f(s(x))", **more):
    validate_divergence(divergence(system(text), loop, **more), system(text))


@pytest.mark.parametrize(
    ("text", "loop", "lead", "has_none"),
    [
        ("a = s(a)", "a > s(a)", None, True),
        ("a = s(a); a = 0", "a > s(a)", None, False),
        ("a = f(a); f(x) = s(x)", "a > f(a)", None, True),  # The argument is strict.
        ("a = f(a); f(x) = 0", "a > f(a)", None, False),
        ("a = f(a); f(x) = g(x); g(x) = 0", "a > f(a)", None, False),
        ("a = f(a); f(s(x)) = 0", "a > f(a)", None, True),  # It is inspected.
        ("a = f(a); f(a) = 0", "a > f(a)", None, False),  # It is matched before it is evaluated.
        ("a = f(a); f(x) = 0 when x != 0", "a > f(a)", None, False),
        ("a = s(a); f(s(x)) = 0", "a > s(a)", "f(a)", False),  # Each round gives a constructor.
        ("a = g(a); g(0) = 0; f(s(x)) = 0", "a > g(a)", "f(a)", True),  # None does.
        ("a = g(a); g(0) = 0; f(x) = 0", "a > g(a)", "f(a)", False),
        ("count = add(count, 1); f(huge(x)) = 0", "count > add(count, 1)", "f(count)", True),
        ("a = f(a, 0); f(x, s(y)) = 0", "a > f(a, 0)", None, True),  # That rule cannot apply.
        ("a = f(a, b); f(x, s(y)) = 0; b = s(0)", "a > f(a, b)", None, False),
    ],
)
def test_no_normal_form(text, loop, lead, has_none, monkeypatch):
    monkeypatch.setattr("asfpy.kernel.normal_forms.CONDITION_STEPS", 50)
    monkeypatch.setattr("asfpy.kernel.normal_forms._GROWTH", 5)
    given = system(text)
    found = divergence(given, loop, (0,), lead, (0,) if lead else ())
    validate_divergence(found, given)
    assert has_no_normal_form(found, given) == has_none


@pytest.mark.parametrize(
    ("more", "has_none"),
    [("", True), ("f(x) = 0", False), ("a = g(y); g(x) = g(x) when x != 0", False)],
)
def test_a_loop_with_no_step_at_the_root_needs_all_reducts(more, has_none):
    given = system(f"a = a; {more}")
    assert has_no_normal_form(divergence(given, "f(a) > f(a)"), given) == has_none


@pytest.mark.parametrize(
    ("text", "moves", "is_only"),
    [
        ("a = b; b = 0", "a > b > 0", True),
        ("a = b; b = 0", "a", True),
        ("a = b; a = 0; b = 0", "a > 0", True),
        ("a = b; a = 0", "a > 0", False),
        ("a = b; a = 0", "a", False),
        ("a = 0 when b = 0; a = s(0) when b != 0", "a", True),
        ("a = 0 when 0 = 0; a = s(0) when b = b", "a", False),  # Here on, no theorem says so.
        ("a = f(0, 0); f(x, x) = 0", "a", False),
        ("f(a) = f(b); a = b", "f(a)", False),
    ],
)
def test_the_only_normal_form(text, moves, is_only):
    assert is_only_normal_form(system(text), *reduction(system(text), moves)) == is_only


@table(
    accepted("evaluation does the rest", moves="a"),
    refused("a false step", moves="a > 0"),
    refused("evaluation cannot choose a new variable", text="a = b; b = x"),
)
def test_normal_form(text="a = b; b = 0", moves="a > b"):
    assert normal_form(system(text), *reduction(system(text), moves)) == term("0")
