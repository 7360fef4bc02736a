"""Termination modulo laws. The operators are those of `builders.LAWS`."""

import attrs
import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import termination
from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.dependency_pairs import PairGraph, unmarked
from asfpy.kernel.termination.laws import law_sides, shrinks
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.kernel.termination.polynomial_order import PolynomialOrder
from asfpy.kernel.termination.proofs import (
    Decrease,
    Loop,
    Refinement,
    Removal,
    TerminationProof,
    validate_decrease,
)
from asfpy.kernel.termination.recursion import Descent
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.kernel.termination.unravelling import plain_rules
from asfpy.terms.calls import symbols_in
from asfpy.terms.interpretation import Argument, Meaning, Weights
from asfpy.terms.structure import symbols
from tests.kernel.builders import (
    accepted,
    divergence,
    refused,
    rules,
    system,
    table,
    term,
    terms,
    weights,
)

ENDS = Claim.TERMINATING


def by_order(given, order):
    """One order for all pairs, made of the symbols in them and in the rules."""
    graph = PairGraph(plain_rules(given.rules), innermost=False)
    cycles = graph.cycles(graph.pairs())
    sides = (side for cycle in cycles for pair in cycle for side in (pair.left, pair.right))
    used = [*symbols(*sides), *symbols_in(graph.rules)]
    used += [f.unit for f in used if f.unit]
    return TerminationProof(steps=tuple(Decrease(cycle, order(used), cycle) for cycle in cycles))


def polynomials(given, least, formulas):
    """A marked symbol means what its function does."""

    def order(used):
        plain = attrs.evolve(given, symbols=tuple(map(unmarked, used)))
        stated = {m.symbol: m.formula for m in weights(plain, **formulas).meanings}
        found = (Meaning(f, stated[unmarked(f)]) for f in used if unmarked(f) in stated)
        return PolynomialOrder(Weights(tuple(found), least))

    return order


@table(
    accepted("an element goes", text="f(bag(s(x), y)) = f(y)"),
    refused("it may be the unit", text="f(bag(x, y)) = f(y)"),
    accepted("there is no unit", text="f(ac(x, y, z)) = f(ac(x, z))"),
    refused("an element is doubled", text="f(ac(x, y, z)) = f(ac(x, x))"),
    accepted("a run of a list", text="f(cat(x, y, z)) = f(cat(y, z))"),
    refused("no run", text="f(cat(x, y, z)) = f(cat(z, x))"),
    refused("a constant may be a formal unit", text="f(loose(a, x)) = f(x)"),
    refused("the arguments have no order", text="mix(s(a), y) = mix(a, s(a))"),
    proves=ENDS,
)
def test_the_subterm_criterion(text="f(seq(s(y), s(x), z)) = f(seq(s(x), z))"):
    given = system(text)
    proof = by_order(given, lambda used: Projection({f: 0 for f in used if f.arity}))
    return termination.terminating(given, proof)


@table(
    refused("only the extension loops", text="ac(a, b) = c; ac(c, d) = ac(a, b, d)"),
    refused("the value is not commutative", text="f(mix(a, c)) = f(mix(c, c))", mix="x"),
    refused("nor associative", ac="2 * x + 2 * y"),
    accepted("a unit", text="bag(a, b) = c"),
    refused("it changes the value", text="bag(a, b) = c", none="1"),
    refused("it takes the value away", text="f(tie(a, b)) = f(tie(c, c))", tie="x * y"),
    refused("the rest may be zero", ac="x * y", a="2", b="2"),
    accepted("no value is zero", ac="x * y", a="2", b="2", c="1", least=1),
    refused("a value is below the least", ac="x * y", a="2", b="2", least=1),
    refused("the least is negative", least=-1, ac="x + y + 1"),
    refused("a value may fall", text="f(s(x)) = f(x)", f="x - 0"),
    accepted("an operator on the left", text="f(ac(a, b)) = f(a); ac(c, c) = d", c="1"),
    refused("its rules are usable", text="f(ac(a, b)) = f(c); ac(d, d) = a"),
    refused("a unit brings back the left side", text="f(a) = f(bag(a, g)); g = none", g="0"),
    proves=ENDS,
)
def test_a_polynomial_order(text="ac(a, b) = c", least=0, **changes):
    formulas = {"a": "1", "b": "1", "c": "0", "d": "0", "none": "0", "ac": "x + y", "bag": "x + y"}
    given = system(text)
    return termination.terminating(
        given, by_order(given, polynomials(given, least, formulas | changes))
    )


@table(refused("a sum may be the unit", kept="huge", add="0"), proves=ENDS)
def test_a_built_in_operation_may_give_a_unit(kept="count", add="1"):
    given = system(f"f(i, huge) = f(i, ints({kept}, add(i, i)))")
    formulas = {"f": "y", "huge": "2", "count": "1", "o": "1", "ints": "x * y"}
    order = polynomials(given, 0, formulas | {"add": add, "number": add})
    return termination.terminating(given, by_order(given, order))


@table(refused("there is no such argument", index=1), proves=ENDS)
def test_a_polynomial_is_in_the_arguments(index=0):
    given = system("f(s(x)) = f(x)")
    stated = Weights((Meaning(term("g(x)").symbol, Argument(index)),), 0)
    return termination.terminating(given, by_order(given, lambda _: PolynomialOrder(stated)))


@table(
    accepted("a maximum", forms=[(0, 1, 0), (0, 0, 1)]),
    refused("the first argument", forms=[(0, 1, 0)]),
    refused("no unit", forms=[(1, 1, 1)]),
    proves=ENDS,
)
def test_a_linear_order(forms=((0, 1, 1),)):
    given = system("f(bag(a, a)) = f(bag(b, b))")
    operator = (tuple(Linear(n, tuple(factors)) for n, *factors in forms),)
    meanings = {term("bag(x, y)").symbol: operator, term("a").symbol: ((Linear(1, ()),),)}

    def order(used):
        calls = {f: ((Linear(0, (1,)),),) for f in used if f.arity == 1}
        return Algebra(1, meanings | calls)

    return termination.terminating(given, by_order(given, order))


@table(refused("it compares an operator", left="cat(x, 0)"), proves=ENDS)
def test_the_path_order(left="s(x)"):
    """What it makes of the twin, on which laws are checked, says nothing of the operator."""
    given = system(f"f({left}) = f(x); cat(x, y)")
    ((_, twin, _),) = law_sides(term("cat(x, y)").symbol)
    order = PathOrder({}, collapsed={twin.symbol: 0})
    return termination.terminating(given, by_order(given, lambda _: order))


@table(
    refused("a part of a bag may exceed it", ac="x * y"),
    accepted("a pair has no parts", text="mix(a, b) = mix(a, b)", mix="x * y"),
)
def test_a_step_that_removes_nothing(text="ac(a, b) = c", **changes):
    given = system(text)
    order = polynomials(given, 0, {"ac": "x + y", "c": "0"} | changes)
    (step,) = by_order(given, order).steps
    validate_decrease(attrs.evolve(step, removed=()), PairGraph(given.rules, innermost=False))


@table(refused("there is an operator", more="ac(x, y)"), proves=ENDS)
def test_a_refinement(more=""):
    given = system(f"f(s(x)) = f(x); {more}")
    (step,) = by_order(given, lambda used: Projection({f: 0 for f in used if f.arity})).steps
    steps = Refinement(step.cycle, ()), step
    return termination.terminating(given, TerminationProof(steps=steps))


@table(
    refused("a removal", removals=(Removal(Algebra(1, {}), ()),), text="ac(x, y)"),
    refused("innermost chains", innermost=True, overlay=True),
    refused("the result joins the other elements", text="ac(a, b) = c"),
    accepted("an element goes", text="bag(a, b, x) = bag(b, x)"),
    refused("it may be a formal unit", text="loose(a, b, x) = loose(b, x)"),
    refused("the unit is rewritten", text="none = a; bag(x, y)"),
    refused("a left side is its own argument", text="tie(tie(a, b), x) = s(tie(a, b))"),
    proves=ENDS,
)
def test_a_proof_with_no_step(text="a = b; ac(x, y)", **parts):
    return termination.terminating(system(text), TerminationProof(**parts))


@pytest.mark.parametrize("claim", [ENDS, Claim.RECURSION_ENDS])
@pytest.mark.parametrize("text", ["tie(tie(a, b), x) = s(tie(a, b))", "bag(x, y) = x"])
def test_a_collapsed_rule_is_not_left_out(text, claim):
    given = attrs.evolve(system("; ".join(text.split(" = "))), rules=rules(text))
    descents = [Descent(tuple(given.rules_of), (), TerminationProof())]
    with pytest.raises(InvalidCertificate):
        if claim is ENDS:
            termination.terminating(given, TerminationProof())
        else:
            termination.recursion_ends(Layer(given), descents)


@table(refused("a rule of an operator calls it", text="ac(a, b) = c"), proves=Claim.RECURSION_ENDS)
def test_no_recursion(text="mix(a, b) = c"):
    return termination.recursion_ends(Layer(system(text)), [])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("bag(s(x), s(x)) = s(x)", True),
        ("bag(a, b) = none", True),
        ("bag(a, x) = x", True),
        ("ac(x, x) = x", True),
        ("bag(x, x) = x", False),
        ("bag(a, b, x) = bag(a, b)", False),
        ("cat(a, b) = cat(b, a)", False),
        ("ac(a, b, c) = ac(a, a)", False),
        ("mix(a, b) = a", False),
    ],
)
def test_a_rule_that_only_drops_elements(rule, expected):
    assert shrinks(*rules(rule)) == expected


@table(
    refused("it is not associative", bag="2 * x + 2 * y"),
    refused("it is not commutative", text="mix(x, y)", mix="x + 2 * y"),
    refused("the unit weighs something", none="1"),
    refused("it is in no rule", text="a = b; bag(x, y)", none="1"),
    refused("a formal unit", text="a = b; loose(x, y)", loose="x + y", formal="0"),
    proves=ENDS,
)
def test_weights(text="bag(a, a) = b", **changes):
    given = system(text)
    stated = weights(given, **{"a": "2", "b": "1", "none": "0", "bag": "x + y"} | changes)
    return termination.terminating(given, TerminationProof(weights=stated))


@table(
    accepted("as a part", text="ac(a, b) = ac(a, b, c)", loop="ac(a, b) > ac(a, b, c)"),
    refused("no match gives it", loop="f(a) > f(b)"),
    refused(
        "a variable becomes the unit",
        text="f(bag(a, x), b) = f(a, b)",
        loop="f(bag(a, x), b) > f(a, b)",
    ),
    refutes=ENDS,
)
def test_diverging(text="f(bag(a, y)) = f(a); b", loop="f(a) > f(a)"):
    given = system(text)
    return termination.diverging(given, given, divergence(given, loop))


@table(refused("the instance has a unit", loop="tie(a, x) > s(tie(a, none))"), refutes=ENDS)
def test_a_loop_has_no_laws(loop="f(x) > s(f(none))"):
    text = loop.replace(">", "=")
    start, _ = terms(loop.replace(">", ","))
    found = Loop(start, ((*rules(text), ()),), (0,), dict([terms("x, none")]))
    return termination.looping(system(text), found)
