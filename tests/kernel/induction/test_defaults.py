"""Cases on a call whose default stands beside list or bag patterns."""

import itertools

import pytest

from asfpy.kernel.induction.definitions import with_trust
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import Narrow, smaller, subgoals
from asfpy.rewrite.limits import Limits
from asfpy.rewrite.reference import normalise
from asfpy.terms.matching import Search
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from tests.kernel.builders import accepted, refused, rules, table, term, terms
from tests.kernel.induction.scripts import begin, law, lemma, named, refusal

HAS = "f(bag(s(x), y), x) = s(0)"
DEFAULT = "f(x, y) = 0 otherwise"


def trusting(below):
    theory = begin("", f"{below}; none")
    return with_trust(theory, named(theory, "f"))


@table(
    refused("no default", default="g = 0"),
    refused("two defaults", default=f"{DEFAULT}; f(x, y) = x otherwise"),
    refused("a default with a pattern", default="f(0, y) = 0 otherwise"),
    refused("a default that repeats a variable", default="f(x, x) = 0 otherwise"),
    refused("a default with a condition", default="f(x, y) = 0 when x = 0 otherwise"),
    refused("a default that may be stuck", default="f(x, y) = g_(x) otherwise"),
    refused("a constructor with an equation", own=f"{HAS}; bag(s(x), s(x)) = s(x)"),
    refused("a function in a pattern", own="f(bag(g(x), y), x) = 0; g(x) = 0"),
    refused("endlessly many unifiers", own="f(seq(0, x), seq(x, 0)) = 0", call="f(x, x)"),
    refused("too many cases", own="f(bag(x, y, z), x1) = 0", call="f(bag(x, y, z, x1), x)"),
    refused("a variable from outside", call="f(x2, x)"),
    accepted("a call in an argument", call="f(bag(g(x), y), x)"),
)
def test_narrowing(own=HAS, default=DEFAULT, call="f(x, y)"):
    goal = Goal.of(law("f(x, y) = f(z, x1)"))
    subgoals(trusting(f"{own}; {default}"), goal, Narrow(term(call)))


def test_an_import_must_answer_for_the_default():
    with refusal():
        subgoals(begin(f"{HAS}; {DEFAULT}; none"), Goal.of(law("x = y")), Narrow(term("f(x, y)")))


def test_an_operator_with_laws_has_no_such_default():
    theory = begin("", "mix(0, s(x)) = 0; mix(x, y) = 0 otherwise")
    assert not with_trust(theory, named(theory, "mix")).defaults


def test_a_default_is_not_taken_where_a_pattern_matches():
    theory, step = trusting(f"{HAS}; {DEFAULT}"), Narrow(term("f(x, y)"))
    assert lemma(theory, "f(x, y) = 0 when x = none", step)
    with refusal():
        lemma(theory, "f(x, y) = 0", step)


@pytest.mark.parametrize(
    ("own", "call"),
    [
        (HAS, "f(bag(x, y), z)"),
        (HAS, "f(bag(s(x), y), z)"),
        ("f(x, bag(x, y)) = s(0)", "f(x, bag(y, z))"),
        ("f(bag(s(x), s(x), y), z) = s(0)", "f(bag(x, y, y), z)"),
        ("f(seq(x, y, z), y) = s(0)", "f(seq(x, y), s(z))"),
    ],
)
def test_all_values_that_match_fall_under_a_case(own, call):
    theory, call = trusting(f"{own}; {DEFAULT}"), term(call)
    *cases, _ = subgoals(theory, Goal(call, call), Narrow(call))
    join = "seq" if "seq" in own else "bag"
    values = terms(f"none, 0, s(0), s(none), {join}(0, s(0)), {join}(s(0), s(0))")

    def fits(case, given):
        ways = [{}]
        for c in case.conditions:
            ways = [w for found in ways for w in Search().matches(c.right, given[c.left], found)]
        return bool(ways)

    for chosen in itertools.product(values, repeat=3):
        given = dict(zip(variables(call), chosen, strict=True))
        result = normalise(theory.system, substitute(call, given), Limits())[0]
        assert any(fits(case, given) for case in cases) == (result == term("s(0)"))


def test_trust_gives_equations_with_laws_in_any_argument_but_in_no_condition():
    plain = "f(x, bag(s(x), y)) = 0"
    theory = trusting(f"{plain}; f(x, y) = 0 when x = bag(s(z), x1)")
    assert theory.equations == set(rules(plain))


@pytest.mark.parametrize(("own", "parts"), [("", True), ("; bag(s(x), s(x)) = 0", False)])
def test_a_bag_with_no_equation_is_larger_than_its_rest(own, parts):
    theory, goal = begin(f"bag(x, y); none{own}"), Goal.of(law("x = y"))
    assert (term("y") in smaller(theory, goal, term("bag(s(x), y)"))) == parts
    assert term("y") not in smaller(theory, goal, term("bag(x, y)"))


def test_the_unit_of_another_operator_makes_no_bag_larger():
    """Or each of two units would be smaller than the other."""
    theory, goal = begin("bag(x, y); none; tie(x, y); loose(x, y)"), Goal.of(law("x = y"))
    assert term("y") in smaller(theory, goal, term("loose(0, y)"))
    assert term("y") not in smaller(theory, goal, term("loose(none, y)"))
