"""Proofs of falsehoods. Each takes one step that the kernel must refuse."""

import attrs
import pytest

from asfpy.kernel.claims import Claim
from asfpy.kernel.induction.definitions import with_axioms, with_helper, with_trust
from asfpy.kernel.induction.goals import NO, YES, Goal
from asfpy.kernel.induction.proofs import Simplify, SmallModels, Split, smaller
from asfpy.kernel.induction.theory import start
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules.induction import evaluating, holds, of_closed_terms
from asfpy.terms.axiom import Axiom
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.term import App, iterate
from tests.kernel.builders import BOOL, BOX, INT, granted, layer, roots, system, term, terms
from tests.kernel.induction.scripts import (
    begin,
    define,
    defined,
    helpers,
    law,
    lemma,
    named,
    refusal,
    safe,
    settled,
    sound,
    split,
    split_first,
)

WEAK, GROUND = Claim.WEAKLY_NORMALISING, Claim.GROUND_CONFLUENT
TRUTHS = "true; false"


def test_a_rule_that_matches_a_term_need_not_match_its_value():
    """For x = s(0), the value of s(s(x)) is 0, and s of that is normal."""
    theory = defined(begin("s(s(s(x))) = x; pred(0) = 0; pred(s(x)) = x"), "s pred")
    theory = settled(theory, theory.system.rules[0], *[split_first, Simplify()] * 3)
    with refusal():
        lemma(theory, "y = 0 when pred(y) = s(s(x))", split("y"))


def test_a_rule_that_fails_on_a_term_may_apply_to_its_value():
    """For y = s(0), the value of s(y) is s(0)."""
    theory = defined(begin("s(s(x)) = s(x); f(s(x)) = 0 when x = 0; f(y) = s(0) otherwise"), "s f")
    theory = settled(theory, theory.system.rules[1])
    with refusal():
        lemma(theory, "f(s(y)) = s(0) when y != 0")


def test_overlaps_count_in_a_function_that_is_only_passed_through():
    theory = define(begin("a = _g(0); _g(0) = 0; _g(0) = s(0); _g(s(x)) = _g(s(x))"), "a")
    assert of_closed_terms(WEAK, theory, ())
    with refusal():
        of_closed_terms(GROUND, theory, ())
    with refusal():
        holds(safe(lemma(theory, "a = a"), "a = a"), law("a = a"), (), ())


def test_rules_that_agree_on_values_may_disagree_on_a_dropped_argument():
    """`a` is 0, and also k(_stuck)."""
    text = "a = pick(0, _stuck); pick(0, y) = 0; pick(x, y) = k(y); k(0) = 0; k(s(x)) = 0"
    theory = defined(begin(text), "k pick")
    theory = settled(theory, theory.system.rules[2], split("y"), split("x"))
    with refusal():
        of_closed_terms(GROUND, define(theory, "a"), ())


def test_a_pattern_may_take_out_what_a_selector_would_drop():
    """`a` is 0, and also k(_stuck)."""
    text = "g(x) = 0; g(pick(x, y)) = k(y); pick(0, y) = 0; pick(s(x), y) = y"
    theory = defined(begin(f"{text}; k(0) = 0; k(s(x)) = 0; a = g(pick(0, _stuck))"), "k pick g")
    theory = settled(theory, theory.system.rules[1], split("y"))
    with refusal():
        of_closed_terms(GROUND, define(theory, "a"), ())


def test_a_stuck_condition_excludes_nothing_in_the_model():
    text = (
        "f(0) = 0; f(s(x)) = 0; f(x) = s(0) when even(0) = true; f(x) = s(0) when even(0) = false"
    )
    with refusal():
        lemma(define(begin(text), "f"), "f(x) = s(0)", split("even(0)"))


def test_a_pattern_that_matches_no_value_gives_no_equation():
    theory = define(begin("new(s(x)) = 0; f(new(g)) = 0; f(x) = s(0) otherwise"), "new")
    with refusal():
        lemma(define(theory, "f"), "f(new(g)) = 0")


def test_small_models_do_not_evaluate_a_stuck_call():
    """Evaluation says that even(p) differs from both truth values, and no model does."""
    text = "_even(p) = true when even(p) != true and even(p) != false; _even(p) = false otherwise"
    with refusal():
        lemma(helpers(begin(text), "_even"), "_even(p) = true", SmallModels((), True))


def test_an_import_cannot_answer_for_a_helper():
    """f gives s(0), by the default."""
    below = "f = _k(_even); _k(true) = 0; _k(false) = 0; _k(p) = s(0) otherwise"
    theory = lemma(helpers(defined(begin("", below), "_k"), "f"), "f = 0", split("_even"))
    with refusal():
        theory = safe(with_trust(theory, named(theory, "f")), "f = 0")
        holds(theory, law("f = 0"), (), sound(theory, "0, s(0), true, false"))


def test_no_rule_brings_in_a_term_of_an_empty_sort():
    with refusal():
        lemma(helpers(begin("a = new(lost_)"), "a"), "0 = s(0)", split("a"))


def test_a_stuck_constructor_does_not_empty_its_sort():
    with refusal():
        lemma(helpers(begin("true = even; false = even"), "true false"), "0 = s(0)", split("true"))


def test_a_list_with_equations_is_no_larger_than_what_some_of_its_elements_give():
    """Without its middle element, this one is itself."""
    theory, bound = begin("cat(0, new) = cat(0, s(0), new)"), term("cat(0, s(0), new)")
    assert not smaller(theory, Goal(YES, NO, normal=(bound,)), bound)
    pair = term("cat(0, x)")
    assert term("x") in smaller(theory, Goal(YES, NO, normal=(pair,)), pair)


@pytest.mark.parametrize(
    "text", ["none = 0; bag(x, y)", "loose(x, y)", "1 = 2"], ids=["unit", "formal", "literal"]
)
def test_a_unit_or_literal_must_be_a_value(text):
    theory = safe(lemma(begin(text), "x = x"), "x = x")
    with refusal():
        holds(theory, law("x = x"), (), ())


def test_equal_numbers_of_two_sorts_are_not_one_term():
    other, truths = (
        Sort("J", literals=Literals.INTEGER),
        tuple(t.symbol for t in terms("true, false")),
    )
    same = Symbol("same", (INT, other), BOOL, "M", False, Role.PRIMITIVE, "equal", truths)
    turn = Symbol("turn", (INT,), other, "M", False, Role.PRIMITIVE, "negate")
    plain = system(f"{TRUTHS}; count")
    both = attrs.evolve(plain, sorts=(*plain.sorts, other), symbols=(*plain.symbols, same, turn))
    theory, five = begin(Layer(both)), (literal(INT, 5), literal(other, 5))
    with refusal():
        lemma(theory, Axiom(App(same, five), term("false")))
    twice = App(turn, (term("negate(i)"),))
    with refusal():
        lemma(theory, Axiom(YES, NO, (Condition(term("i"), five[0]), Condition(twice, five[1]))))


@pytest.mark.parametrize(
    "forged",
    [
        Symbol("third", (), BOOL, role=Role.LITERAL),
        Symbol("third", (), BOOL, role=Role.LITERAL, value=3),
    ],
)
def test_a_made_up_literal_is_no_value(forged):
    with refusal():
        lemma(begin(TRUTHS), "0 = s(0)", Split(App(forged)))


def test_a_made_up_operation_means_nothing():
    theory = begin("count; negate(r)")
    second = App(Symbol("5", (), INT, "other", role=Role.LITERAL, value=5))
    with refusal():
        lemma(theory, Axiom(second, second))
    with refusal():
        lemma(theory, "add(i, j) = add(j, i)")
    with refusal():
        theory.domain.operation("maximum", *terms("r, 1.5"))
    with refusal():
        theory.domain.operation("less", *terms("i, j"))


def test_a_selector_keeps_its_holes_apart():
    """In a made-up group, `inner` could take the hole of `outer` for its own."""
    text = "inner(x, y) = x when x = x; outer(0, y) = inner(y, g); outer(s(x), y) = 0"
    theory = defined(begin(f"{text}; g = 0; a = outer(0, s(g))"), "g inner")
    for f in named(theory, "outer a"):
        theory = with_helper(theory, f, named(theory, "g"))
    with refusal():
        lemma(theory, "a = 0")


def test_an_axiom_says_nothing_of_a_hidden_value():
    found = system("flag(_junk); true; false", assume="flag(x) = true")
    assert with_axioms(begin(Layer(found))).lemmas
    assert not with_axioms(start(Layer(found), found.constructors | roots("_junk"))).lemmas


def test_nor_does_an_axiom_in_a_small_model():
    found = Layer(system("flag(_junk); true; false", assume="flag(x) = true"))
    stated, step = "flag(x) = true", SmallModels((), True)
    assert lemma(begin(found), stated, step)
    with refusal():
        lemma(start(found, found.system.constructors | roots("_junk")), stated, step)


def test_nor_of_a_value_whose_sort_is_hidden_too():
    found = Layer(system("flag(bx); flag(_box); true; false", assume="flag(bx) = true"))
    theory = start(found, found.system.constructors | roots("_box"))
    assert BOX in found.system.hidden
    assert not with_axioms(theory).lemmas
    with refusal():
        lemma(theory, "flag(bx) = true", SmallModels((), True))


def test_an_import_says_nothing_of_a_hidden_value():
    theory = start(layer("", "f(0) = 0; f(s(x)) = 0; _junk"), roots("0, s(0), _junk"))
    theory = safe(lemma(with_trust(theory, named(theory, "f")), "f(x) = f(x)"), "f(x) = f(x)")
    with refusal():
        holds(theory, law("f(x) = f(x)"), (), sound(theory))


def test_an_import_does_not_answer_for_what_a_law_builds_of_its_representation():
    below = "f(x) = 0; f(x) = g(x); g(_new(x)) = x; g(x) = 0 otherwise"
    theory, false = defined(begin("", below), "g f"), "f(_new(s(0))) = 0"
    with refusal():
        holds(safe(lemma(theory, false), false), law(false), (), sound(theory, "0, s(0), _new(0)"))


def test_nor_for_a_function_that_matches_on_a_call_of_one():
    """The second rule agrees with the others on _box(0), which is all that closed terms reach."""
    below = system("f(x) = 0; f(g(bx)) = g(bx); g(_box(x)) = x; lost_ = _box(0)")
    below = attrs.evolve(below, hidden=roots("_box(0)"))
    theory, false = defined(begin(Layer(below, (below,))), "g"), "f(g(_box(s(0)))) = 0"
    with refusal():
        with_trust(theory, named(theory, "f"))
    theory = safe(lemma(defined(theory, "f"), false), false)
    with refusal():
        holds(theory, law(false), (), sound(theory, "0, s(0), _box(0)"))


def evaluates(theory, weak=None):
    imports = [granted(Claim.EVALUATES, other) for other in theory.domain.layer.imports]
    return evaluating(theory, weak or of_closed_terms(WEAK, theory, sound(theory)), imports)


def test_innermost_reduction_tries_a_condition_that_evaluation_skips():
    theory = define(begin("f(x) = 0; f(x) = 0 when _loop = 0; _loop = _loop"), "f")
    with refusal():
        evaluates(theory)


@pytest.mark.parametrize("test", ["h({}) = 0", "{} = p and h(p) = 0"])
def test_a_total_function_may_loop_on_a_stuck_operation(test):
    text = "f(i) = 0; f(i) = 0 when " + test.format("less(quotient(1, i), i)")
    loop = "h(true) = 0; h(false) = 0; h(p) = h(p) otherwise"
    with refusal():
        evaluates(defined(begin(f"{text}; {loop}"), "h f"))


def test_innermost_reduction_may_take_another_rule_of_an_import():
    own, below = "f(0) = 0; f(s(x)) = f(g(x))", "g(x) = x; g(x) = s(x)"
    with refusal():
        evaluates(defined(begin(own, below), "g f"))


@pytest.mark.parametrize(
    ("own", "below"),
    [
        ("a = g_(0)", "g_(x) = ite(true, 0, _loop); _loop = _loop"),
        (
            "a = g(new)",
            "g(0) = 0; g(s(x)) = 0; g(x) = ite(true, 0, _loop) otherwise; _loop = _loop",
        ),
    ],
)
def test_an_import_evaluates_only_its_own_total_terms(own, below):
    theory = defined(begin(own, below), "if g_ a" if "g_" in own else "if g a")
    weak = of_closed_terms(WEAK, theory, ())
    with refusal():
        evaluates(theory, weak)


def test_evaluation_is_shown_only_of_a_theory_that_leaves_no_value_out():
    theory = define(start(layer("f(0) = 0; f(s(x)) = f(s(x))", ""), roots("0")), "f")
    with refusal():
        evaluates(theory, granted(WEAK, theory.system))


def test_a_long_numeral_is_compared_at_once():
    s, zero, x = term("s(0)").symbol, term("0"), term("x")
    given = Condition(iterate(s, 5000, x), iterate(s, 5001, zero))
    assert lemma(begin(), Axiom(x, term("s(0)"), (given,)))


def test_a_product_that_is_too_large_stays_as_it_is():
    theory, huge = begin("multiply(i, j)"), literal(INT, 1 << 1_000_001)
    product = App(term("multiply(i, j)").symbol, (huge, term("i")))
    assert lemma(theory, Axiom(product, term("j"), (Condition(term("j"), product),)))
