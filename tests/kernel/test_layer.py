from asfpy.kernel.layer import Layer
from tests.kernel.builders import accepted, layer, refused, roots, rules, system, table


@table(
    accepted("more is hidden", hide="f"),
    refused("a symbol is missing", inner="f(0) = 0; c"),
    refused("a hidden function is shown, so it meets any argument", private="f"),
    refused("a function gains a rule", outer="f(0) = 0; f(x) = f(x)"),
    refused("a constructor gains a rule", outer="f(0) = 0; s(x) = s(x)"),
    refused("a rule is lost", outer="f(x)"),
    refused("another rule is tried first", inner="a = 0; a = s(0)", outer="a = s(0); a = 0"),
    refused("conditions mean something else", oriented=True),
    accepted("more is assumed", assume="formal = 0"),
    refused("less is", axioms="formal = 0"),
    refused("a literal gains a rule", outer="f(0) = 0; 1 = 1"),
)
def test_only_a_closed_import(
    inner="f(0) = 0", outer="f(0) = 0; g(x) = f(x)", private="", axioms="", **more
):
    Layer(system(outer, **more), (system(inner, hide=private, assume=axioms),))


def test_what_is_fresh():
    found = layer("g(f(x)) = 0; c", "f(0) = 0; f(x) = x")
    assert set(found.symbols) == roots("g(x), c")
    assert found.rules == rules("g(f(x)) = 0")
    assert [(pair.outer, pair.position) for pair in found.pairs] == [(found.rules[0], (0,))] * 2
