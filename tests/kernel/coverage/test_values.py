import attrs
import pytest

from asfpy.kernel.coverage.values import base_symbols, profiles_of
from tests.kernel.builders import accepted, cover, extension, layer, refused, roots, table

GUARDED = "f(x) = 0 when x = 0; f(x) = 0 when x != 0"


@table(
    refused("a missing case", text="f(0) = 0"),
    accepted("the stuck term is a value", text="f(0) = 0", values="0, s(0), f(s(0))"),
    refused("a case under a condition", text="f(x) = 0 when x = 0"),
    refused("a case with a repeated variable", text="f(x, x) = 0"),
    refused("no representative for the missing case", text="f(0) = 0", values="0", also="s(0)"),
    refused("a representative with an unknown part", text="", values="s(0), 0"),
    refused("a missing literal", text="f(1) = 0"),
    refused("a built-in operation on a new value", text="add(i, j); huge", values="0, s(0), huge"),
    refused("a value that is a stranger", also="true"),
    refused("a formal as a value", text="formal(x)", also="formal(0)"),
    refused(
        "an `if` as a value",
        text="ite(p, x, y)",
        values="0, s(0), true, false",
        also="ite(p, x, y)",
    ),
    refused("a hidden value of a visible sort", text="_h", values="0, s(0), _h"),
    refused(
        "a stuck one below a representation",
        text="_new(_count)",
        values="0, s(0), _count, _new(_count)",
    ),
    accepted("a representation", text="_new", values="0, s(0), _new"),
    refused("it lacks a case", text="_new; f(0) = 0; f(s(x)) = x", values="0, s(0), _new"),
    refused("it is left out", text="_new"),
    accepted("a partial function needs no case", text="f_(0) = 0"),
    refused("and is no value", text="f_", values="0, s(0), f_"),
    accepted("a default", text="f(x, x) = 0; f(x, y) = x otherwise"),
    refused("one with a condition", text="f(x) = x when x = 0 otherwise"),
    accepted("a hidden value of a hidden sort", text="_box", values="0, s(0), _box"),
    accepted("conditions leave no gap", text=GUARDED, patterns="f(x)"),
    refused("they leave one", text="f(x) = 0 when x = 0", patterns="f(x)"),
    refused("they are those of an import", text="", imports=[GUARDED], patterns="f(x)"),
)
def test_cover(text="f(0) = 0; f(s(x)) = x", imports=(), values="0, s(0)", also="", patterns=""):
    found = attrs.evolve(cover(values, patterns), values=roots(values) | roots(also))
    profiles_of(layer(text, *imports), found)


@pytest.mark.parametrize(
    ("rule", "own"),
    [
        ("s(x) = 0", "new, true"),
        ("g(x) = 0", "true"),  # The module owes the case g(new).
    ],
)
def test_the_new_constructors_that_an_intruder_may_find(rule, own):
    given = extension(f"new; true; {rule}", "g(x); _h; k_; _new(x)")
    expected = roots(f"0, s(x), g(x), k_, _new(x), {own}")
    assert set(base_symbols(given, *given.intruders)) == expected
