import attrs
import pytest

from asfpy.kernel.induction import definitions
from asfpy.kernel.induction.definitions import Definition, Measure, with_definition, with_trust
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.kernel.termination.recursion import Descent
from asfpy.provers.termination.recursion import by_subterms
from asfpy.resources.budget import Budget
from asfpy.terms.term import Var
from tests.kernel.builders import INT, accepted, refused, rules, table, term, terms
from tests.kernel.induction.scripts import (
    PLUS,
    begin,
    define,
    defined,
    helpers,
    law,
    lemma,
    named,
    proof,
    refusal,
    safe,
    settled,
    split,
)

DOWN = "f(i) = 0 when less(i, 1) = true; f(i) = f({}) when less(i, 1) = false"
MANY = " and ".join(f"r != {n}.5" for n in range(70))
COUNTING = Var("x1", INT)


@table(
    accepted("a default", text="f(s(x)) = f(x); f(x) = 0 otherwise"),
    accepted("a pattern", text="f(x) = f(y) when x = s(y); f(0) = 0"),
    accepted("a stuck branch that is dropped", text="f(x) = ite(true, x, g(x))"),
    accepted("a partial call that has a value", text="f(x) = g_(s(x)); g_(s(x)) = x"),
    accepted("a constructor with an equation", text="new(0) = 0", heads="new"),
    accepted("counting down", text=DOWN.format("add(i, -1)"), measure=COUNTING),
    accepted("a divisor", text="f(i) = g(quotient(1, i)) when i != zero; f(zero) = 0; g(i) = 0"),
    accepted("an exponent", text="f(i) = g(power(2, absolute(i))); g(i) = 0"),
    accepted("two heads", text="f(0) = 0; f(s(x)) = g(x); g(0) = 0; g(s(x)) = f(x)", heads="f g"),
    accepted("one head of two", text="f(0) = 0; f(s(x)) = g(x); g(x) = f(x)", group="f g"),
    refused("a missing case", text="f(s(x)) = f(x)"),
    refused("a missing case below", text="f(x) = g_(x); g_(s(x)) = x"),
    refused("a stuck argument", text="f(x) = k(g(x)); k(x) = 0"),
    refused("a stuck branch", text="f(p) = ite(p, 0, g)"),
    refused("a stuck condition", text="f(x) = 0 when g(x) != 0; f(x) = 0 otherwise"),
    refused("a loop", text="f(x) = f(x)"),
    refused("a loop below", text="f(x) = g(x); g(x) = g(x)"),
    refused("a loop through another", text="f(x) = g(x); g(x) = f(x)", group="f g"),
    refused("a loop in a condition", text="f(x) = 0 when f(x) = 0; f(x) = 0 otherwise"),
    refused("a nested loop", text="f(0) = s(0); f(s(x)) = f(f(x))"),
    refused("counting up", text=DOWN.format("add(i, 1)"), measure=COUNTING),
    refused("no floor", text="f(i) = f(add(i, -1))", measure=COUNTING),
    refused("a zero divisor", text="f(i) = g(quotient(1, i)); g(i) = 0"),
    refused("a negative exponent", text="f(i) = g(power(2, i)); g(i) = 0"),
    refused("an overflow", text="f(r) = g(add(r, r)); g(r) = 0"),
    refused("no literal", text="f(i) = g(negate(i)); g(i) = 0; huge"),
    refused("an operation with a rule", text="f(i) = g(negate(i)); g(i) = 0; negate(i) = i"),
    refused("laws", text="mix(x, y) = 0", heads="mix"),
    refused("laws in a pattern", text="f(x) = 0; f(mix(x, y)) = 0"),
    refused("a formal in a pattern", text="f(x) = 0; f(formal) = 0"),
    refused("a formal", text="formal = 0", heads="formal"),
    refused("a new variable", text="f(x) = y"),
    refused("an empty sort", text="f(bx) = 0"),
    refused("a head outside", text="f(x) = 0; g = 0", group="g"),
    refused("no head", heads="", group="f"),
    refused("a selector", text="f(0, y) = 0; f(s(x), y) = y; g = f(0, 0)", heads="f g"),
    refused("a measure with a new variable", text=DOWN.format("add(i, -1)"), measure=term("i")),
    refused("too many cases", text=f"f(r) = 0 when {MANY}; f(r) = 0 otherwise"),
)
def test_totality(text="f(0) = 0; f(s(x)) = f(x)", heads="f", **options):
    theory = begin(text)
    assert define(theory, heads, **options).total == set(named(theory, heads))


@table(
    refused("no proof", proofs=0),
    refused("a call is left out", levels=()),
    refused("no such level", levels=(1,)),
    refused("a level below", levels=(-1,)),
    refused("no integer", measure=lambda size: (size.args[0],)),
    refused("an empty sort", measure=lambda size: (size, term("count(lost_)"))),
    refused("a new variable", measure=lambda size: (size, term("2"), Var("k", size.sort))),
    refused("another sort", measure=lambda size: (size, term("0"))),
    refused("no literal", more="huge"),
    refused("a float", measure=lambda size: (size, term("1.5")), more="negate(r)"),
    refused("no ending", measure=None, proofs=0),
    refused("a later theory", later=True),
)
def test_a_measure(measure=lambda size: (size,), levels=(0,), proofs=2, later=False, more=""):
    theory = begin(f"f(0) = 0; f(s(x)) = f(x); count; {more}")
    (f,), size = named(theory, "f"), theory.domain.size_of(term("x1"))
    ((_, path, call),) = definitions.each_call(definitions.calls_of(theory, [f])[0])
    goals = definitions.decrease(theory, path, size, call, size, strict=True)
    ending = measure and Measure({f: measure(size)}, levels)
    definition = Definition((f,), (f,), ending, lemma(theory, "x = x") if later else theory)
    with_definition(theory, definition, [proof(theory, goal) for goal in goals[:proofs]])


@pytest.mark.parametrize(("call", "ends"), [("f(x, y)", True), ("f(s(x), y)", False)])
def test_an_earlier_measure_must_not_rise(call, ends):
    theory = begin(f"f(x, 0) = 0; f(x, s(y)) = {call}")
    (f,), sizes = named(theory, "f"), tuple(map(theory.domain.size_of, terms("x1, x2")))
    ((_, path, made),) = definitions.each_call(definitions.calls_of(theory, [f])[0])
    goals = [
        goal
        for i, size in enumerate(sizes)
        for goal in definitions.decrease(theory, path, size, made, size, strict=bool(i))
    ]
    definition = Definition((f,), (f,), Measure({f: sizes}, (1,)), theory)
    arguments = theory, definition, [proof(theory, goal) for goal in goals]
    if ends:
        assert with_definition(*arguments).is_total(f)
    else:
        with refusal():
            with_definition(*arguments)


@table(
    refused("of other functions", text="f(x) = f(x); g(x) = 0", functions="g"),
    refused("a call comes back", text="f(x) = g(x); g(x) = f(x)"),
    refused("a selector is known", known="if"),
    refused("a selector is spelt out", functions="f if"),
    refused("no proof", text="f(x) = f(x)"),
)
def test_a_descent(text="f(0) = 0; f(s(x)) = ite(true, f(x), 0)", functions="f", known=""):
    theory = begin(text)
    group = named(theory, functions)
    found = by_subterms(theory.system, group, Budget(1)) or Descent(group, (), TerminationProof())
    define(theory, "f", ending=attrs.evolve(found, known=named(theory, known)))


@table(
    refused("no rules", text="f(x)"),
    refused("recursion", text="f(x) = s(f(x))"),
    refused("a loop below", text="f(x) = ite(true, 0, g); g = s(g)", before="if"),
    refused("twice", names="f f"),
    refused("out of scope", text="f(formal) = 0"),
    refused("an empty sort", text="f(bx) = 0"),
)
def test_a_helper(text="f(s(x)) = x", names="f", before=""):
    assert not helpers(defined(begin(text), before), names).total - {term("ite(p, x, x)").symbol}


def test_a_function_is_defined_once():
    with refusal():
        defined(begin(PLUS), "plus plus")
    theory = begin("", PLUS)
    with refusal():
        define(with_trust(theory, named(theory, "plus")), "plus")


@table(
    accepted("a guard", stated="g_(x) = 0 when x != 0"),
    refused("no guard", stated="g_(x) = 0"),
    refused("a late guard", stated="0 = 0 when g_(x) = 0 and x != 0"),
    refused("an empty sort", stated="0 = 0 when bx != bx"),
)
def test_safety(stated="g_(s(x)) = 0"):
    assert law(stated) in safe(begin("g_(s(x)) = x"), stated).safe


def test_an_overlapping_rule_holds_if_it_is_a_safe_lemma():
    theory = define(begin("f(0) = 0; f(s(x)) = 0; f(x) = 0; g(x) = 0; g(x) = s(0)"), "f g")
    assert definitions.unsettled(theory, named(theory, "f g")) == list(rules("g(x) = s(0)"))
    theory = define(begin("f(0) = 0; f(s(x)) = s(x); f(x) = x; f(x) = x otherwise"), "f")
    *_, rule, default = theory.system.rules
    stated = definitions.law_of(rule)
    proved = lemma(theory, stated, split("x"))
    for known, chosen in [
        (proved, rule),
        (safe(theory, stated), rule),
        (safe(proved, stated), default),
    ]:
        with refusal():
            definitions.with_equation(known, chosen)
    assert rule in settled(theory, rule, split("x")).equations


def test_only_a_defined_function_gains_equations():
    theory = begin("f(x) = 0; f(x) = f(x)")
    with refusal():
        settled(theory, theory.system.rules[1])


@table(
    refused("a fresh function", own="f(x) = 0", below="g = 0"),
    refused("a hidden one", below="_f(x) = 0", name="_f"),
    refused("a partial one", below="f_(x) = 0", name="f_"),
    refused("a representation", below="f(x) = 0; _new"),
)
def test_trust(own="", below="f(x) = 0", name="f"):
    theory = begin(own, below)
    with_trust(theory, named(theory, name))


def test_a_trusted_function_may_not_be_evaluated_in_a_condition():
    theory = begin("f(x) = 0 when g(x) = g(x)", "g(x) = 0")
    with refusal():
        define(with_trust(theory, named(theory, "g")), "f")


def test_trust_gives_only_the_safe_and_plain_equations():
    theory = begin("", "f(0) = 0; f(s(0)) = _g; f(x) = 0 when f(x) = 0; f(x) = x otherwise")
    assert with_trust(theory, named(theory, "f")).equations == set(rules("f(0) = 0"))


def test_only_safe_axioms_are_lemmas():
    theory = begin("flag(x); g(x); true", assume="flag(x) = true; flag(g(x)) = true")
    assert definitions.with_axioms(theory).lemmas == {law("flag(x) = true")}


def test_only_a_lone_head_has_an_induction():
    theory = define(begin("f(0) = 0; f(s(x)) = g(x); g(0) = 0; g(s(x)) = f(x)"), "f g")
    assert not theory.paths
