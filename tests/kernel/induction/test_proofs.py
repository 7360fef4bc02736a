import attrs
import pytest

from asfpy.kernel.induction.cases import cases
from asfpy.kernel.induction.goals import GENERAL, NO, YES, Goal
from asfpy.kernel.induction.proofs import (
    Induct,
    Proof,
    Recurse,
    Simplify,
    SmallModels,
    Split,
    Use,
    smaller,
    subgoals,
    with_lemma,
    with_rewrite,
)
from asfpy.kernel.induction.theory import Theory, advance, start
from asfpy.kernel.layer import Layer
from asfpy.terms.axiom import Axiom
from asfpy.terms.rule import Condition
from asfpy.terms.term import App, Var
from tests.kernel.builders import N, conditions, roots, system, term, terms
from tests.kernel.induction.scripts import (
    PLUS,
    begin,
    define,
    defined,
    helpers,
    hypothesis,
    law,
    lemma,
    proof,
    refusal,
    split,
    split_first,
    use,
)

x, y, z = terms("x, y, z")
HALF = "half(0) = 0; half(s(0)) = 0; half(s(s(x))) = s(half(x))"
START = begin(f"{PLUS}; {HALF}; lost_; add(i, j); g_(s(x)) = x; loop(x) = loop(x); true; false")
THEORY = defined(START, "plus half")
ZERO = "plus(x, 0) = x"


def part(goal):
    return {"x": goal.hypotheses[0].bound.args[0]}


def whole(goal):
    return {"x": goal.hypotheses[0].bound}


INDUCTION = [Induct(x), split("x"), Simplify(), hypothesis(part)]
KNOWING = lemma(THEORY, ZERO, *INDUCTION)


def test_induction_on_parts():
    assert KNOWING.lemmas == {law(ZERO)}
    assert not THEORY.lemmas


def test_the_other_variables_are_general():
    theory = define(begin("f(0, y) = 0; f(s(x), y) = f(x, s(y))"), "f")
    step = hypothesis(lambda goal: part(goal) | {"y": term("s(y)")})
    assert lemma(theory, "f(x, y) = 0", Induct(x), split("x"), Simplify(), step)


def test_induction_along_calls():
    theory = define(begin("f(0) = 0; f(s(0)) = 0; f(s(s(x))) = f(x)"), "f")

    def step(goal):
        return Use(goal.hypotheses[0].law, ()) if goal.hypotheses else Simplify()

    assert lemma(theory, "f(x) = 0", Recurse(term("f(x)")), step)
    with refusal():
        lemma(theory, "f(x) = x", Recurse(term("f(x)")), step)


def test_an_argument_that_is_no_variable_is_given_a_name():
    goals = subgoals(THEORY, Goal.of(law("x = y")), Recurse(term("plus(s(x), y)")))
    assert [goal.conditions[-1].right for goal in goals] == [term("s(x)")] * 2


@pytest.mark.parametrize("call", ["loop(x)", "g_(x)", "plus(x, z)"])
def test_no_induction_along_what_is_partial_endless_or_out_of_scope(call):
    with refusal():
        subgoals(helpers(THEORY, "g_"), Goal.of(law("x = y")), Recurse(term(call)))


@pytest.mark.parametrize(
    "script",
    [
        [],
        [Induct(x), hypothesis(whole)],
        [Induct(x), split("x"), Simplify(), hypothesis(whole)],
        [Induct(x), split("x"), Simplify()],
        [use(ZERO, x="x")],
        [Use(law(ZERO), ())],
    ],
    ids=["none", "no part", "the whole", "cut short", "circular", "circular, with no values"],
)
def test_a_bad_proof_of_a_true_law(script):
    with refusal():
        lemma(THEORY, ZERO, *script)


def test_each_damage_to_a_proof_is_noticed():
    def damaged(node):
        yield attrs.evolve(node, goal=Goal(YES, YES))
        yield attrs.evolve(node, theory=KNOWING)
        yield attrs.evolve(node, theory=attrs.evolve(THEORY))
        yield attrs.evolve(node, below=(*node.below, node))
        for i, child in enumerate(node.below):
            for others in [(), *((other,) for other in damaged(child))]:
                yield attrs.evolve(node, below=(*node.below[:i], *others, *node.below[i + 1 :]))

    for bad in damaged(proof(THEORY, Goal.of(law(ZERO)), INDUCTION)):
        with refusal():
            with_lemma(THEORY, law(ZERO), bad)


def test_a_hypothesis_is_no_licence_for_another_law():
    (goal,) = subgoals(THEORY, Goal.of(law("x = 0")), Induct(x))
    goal, (known,) = goal.instance({x: term("s(z)")}), goal.hypotheses
    other = attrs.evolve(known.law, right=term("s(0)"))
    assert subgoals(THEORY, goal, Use(known.law, ((known.variable, z),)))
    with refusal():
        subgoals(THEORY, goal, Use(other, ((known.variable, z),)))


def test_an_empty_sort_has_no_cases():
    with refusal():
        list(cases(THEORY.domain, term("lost_"), ()))


@pytest.mark.parametrize(
    ("text", "stated"),
    [
        ("", "x = y when x != y"),
        ("f(x)", "x = 0 when x = f(x)"),
        ("mix(x, y)", "x = z when mix(x, y) = mix(z, x1)"),
        ("new(x)", "true = false when x != y and s(x) != new(y)"),
        ("new; s(s(x)) = x", "0 = s(0) when s(s(x)) = x"),
        ("bag(x, y)", "0 = s(0) when bag(x, y) = none"),
        ("bag(x, y)", "0 = s(0) when bag(x, 0) = 0"),
        ("bag(0, 0) = none", "0 = s(0) when bag(x, 0) = none"),
        ("less(i, j); true = false", "0 = s(0) when less(i, i) = true"),
    ],
)
def test_conditions_are_not_taken_for_more_than_they_say(text, stated):
    with refusal():
        lemma(begin(f"true; false; {text}"), stated)


def test_values_of_one_size_need_not_be_equal():
    theory = begin("new")
    same = Condition(*map(theory.domain.size_of, (x, y)))
    with refusal():
        lemma(theory, Axiom(x, y, (same,)))
    assert lemma(THEORY, Axiom(x, y, (Condition(*map(THEORY.domain.size_of, (x, y))),)))


def test_a_variable_of_a_hypothesis_is_fixed():
    (goal,) = subgoals(THEORY, Goal.of(law("x = y")), Induct(x))
    with refusal():
        subgoals(THEORY, goal, Induct(x))
    (inner,) = subgoals(THEORY, goal, Induct(y))
    assert inner.hypotheses[0].law.left == x
    inner, general = inner.instance({y: term("s(z)")}), inner.hypotheses[0].variable
    assert subgoals(THEORY, inner, Use(inner.hypotheses[0].law, ((general, z),)))
    with refusal():
        subgoals(THEORY, inner, Use(inner.hypotheses[0].law, ((general, z), (x, z))))


@pytest.mark.parametrize(
    ("bound", "is_normal", "parts"),
    [
        ("s(s(x))", False, "s(x), x"),
        ("f(x)", False, ""),
        ("new(x)", False, ""),
        ("new(x)", True, "x"),
        ("bag(0, x)", True, "x"),
        ("bag(f(x), y)", True, ""),
        ("cat(x, y)", True, "y, x"),
    ],
)
def test_proper_parts(bound, is_normal, parts):
    theory = begin("f(x) = x; new(0) = 0; bag(x, y); cat(x, y)")
    goal = Goal(YES, NO, normal=terms(bound) * is_normal)
    assert tuple(smaller(theory, goal, term(bound))) == terms(parts)


@pytest.mark.parametrize(
    "step",
    [
        split("z"),
        split("i"),
        split("lost_"),
        Split(Condition(x, term("true"))),
        Split(App(term("s(0)").symbol, ())),
        Split(App(term("s(0)").symbol, terms("true"))),
        use(ZERO, x="true"),
        use(ZERO, x="z"),
        use(ZERO),
        use(ZERO, x="x", y="x"),
        SmallModels(conditions("x != x"), False),
        SmallModels((), True),
    ],
)
def test_a_step_that_does_not_fit(step):
    with refusal():
        subgoals(KNOWING, Goal.of(law("x = y when i = j")), step)


def test_the_conditions_of_a_lemma_are_owed():
    for given in ("x = 0", "x != s(y) and x = 0"):
        theory = lemma(THEORY, stated := f"half(x) = 0 when {given}")
        values = {"x": "z", "y": "z"} if "y" in given else {"x": "z"}
        assert lemma(theory, "half(z) = 0 when z = 0", use(stated, 0, **values))
        with refusal():
            lemma(theory, "half(z) = 0", use(stated, 0, **values))
    theory = lemma(THEORY, stated := "x = y when x != x")
    with refusal():
        lemma(theory, "x = y", use(stated, x="x", y="y"))


def test_small_models_know_the_axioms():
    theory = begin("below(e, e2); true; false", assume="below(e, e) = true")
    assert lemma(theory, "below(e2, e2) = true", SmallModels((), True))


@pytest.mark.parametrize(
    "stated",
    [
        law("lost_ = lost_"),
        law("x = x when x = true"),
        Axiom(Var(f"{GENERAL}x", N), Var(f"{GENERAL}x", N)),
    ],
)
def test_a_lemma_is_well_formed(stated):
    with refusal():
        with_lemma(THEORY, stated, Proof(Goal.of(stated), Simplify(), THEORY))


def test_a_lemma_rewrites():
    assert lemma(with_rewrite(KNOWING, law(ZERO)), "plus(half(y), 0) = half(y)")
    for theory, stated in [(THEORY, ZERO), (KNOWING, "x = plus(x, 0)")]:
        with refusal():
            with_rewrite(theory, law(stated))


def test_a_rewrite_brings_no_variable():
    theory = lemma(define(begin("f(x) = 0; a = 0"), "f a"), "a = f(x)")
    with refusal():
        with_rewrite(theory, law("a = f(x)"))


def test_rewriting_that_does_not_end_is_refused():
    theory = lemma(KNOWING, wider := "half(x) = plus(half(x), 0)", use(ZERO, x="half(x)"))
    with refusal():
        lemma(with_rewrite(theory, law(wider)), "half(x) = 0")


@pytest.mark.parametrize(
    ("text", "false"),
    [
        ("bag(x, y)", "x = none when x != 0 and x != s(y)"),
        ("cat(x, y)", "x = 0 when x != s(y)"),
        ("huge; add(i, j)", "add(i, 1) = add(1, i)"),
        ("f(x) = 0; f(x) = s(0)", "f(x) = s(0)"),
        ("f(0) = 0; f(x) = s(0) otherwise", "f(x) = s(0)"),
        ("f(x) = y when x = s(y); f(0) = 0", "f(x) = x"),
        ("f(x, x) = 0; f(x, y) = s(0)", "f(x, y) = 0"),
    ],
)
def test_cases_do_not_prove_a_near_miss(text, false):
    theory = define(begin(text), "f") if text[0] == "f" else begin(text)
    for script in ([], [split_first]):
        with refusal():
            lemma(theory, false, *script)


def test_only_the_kernel_makes_a_theory():
    with pytest.raises(TypeError):
        advance(THEORY, lemmas=frozenset({law("x = y")}))
    for forged in (Theory(THEORY.domain), attrs.evolve(KNOWING)):
        with refusal():
            lemma(forged, "x = x")
    with refusal():
        with_rewrite(attrs.evolve(KNOWING), law(ZERO))


@pytest.mark.parametrize(
    ("text", "values", "options"),
    [
        ("", "0", {"oriented": True}),
        ("", "new", {}),
        ("g_", "g_", {}),
        ("formal", "formal", {}),
    ],
)
def test_what_values_cannot_be(text, values, options):
    with refusal():
        start(Layer(system(text, **options)), roots(values))
