"""A sample of generated trees, and planted wrong verdicts to show that the judge sees them."""

import pytest

from tests.oracle.judge import CONTRADICTED, EXCUSED, HELD, UNSURE, Claim, Judge
from tests.oracle.modules import Axiom, Declaration, Equation, Import, Module
from tests.oracle.rewriter import Rewriter
from tests.oracle.trial import trial

A, B, X = ("a",), ("b",), "x"
TRUE, FALSE = ("true",), ("false",)


@pytest.mark.parametrize("first", [10, 20])
def test_no_verdict_is_contradicted(first):
    trials = [trial(seed, timeout=1) for seed in range(first, first + 10)]
    assert [line for faults, rejections, _ in trials for line in faults + rejections] == []
    assert sum(counts["verdict", "proved, held"] for *_, counts in trials) > 50
    assert any(counts["with laws", "confluent, proved, held"] for *_, counts in trials)


def tree(*equations, below=(), axioms=()):
    """Low has the values a and b. Top adds f, a hidden h, and a parameter with p."""
    values = [Declaration(name, "Low", (), "D", constructor=True) for name in "ab"]
    low = Module("Low", [Import("Booleans")], [Declaration("D", "Low"), *values], list(below))
    own = [Declaration(name, "Top", ("D",), "D") for name in "fh"]
    own += [Declaration("E", "Top", formal=True), Declaration("g", "Top", ("E",), "D")]
    own += [Declaration("p", "Top", ("E",), "BOOL", formal=True)]
    rules = [Equation(*e) for e in (*equations, (("g", X), A))]
    axioms = [Axiom("E", law) for law in axioms]
    return [low, Module("Top", [Import("Low")], own, rules, hidden={"h"}, axioms=axioms)]


def ruling(modules, name, *claim, **fields):
    return Judge(modules, {("Top", name): Claim(*claim, **fields)}).rule_on("Top", name)[0]


TOTAL = ("f", X), A
PARTIAL = ("f", A), A
FAULTS = [
    ("regular", "f(a)", [TOTAL, PARTIAL]),
    ("terminating", "h(a)", [TOTAL, (("h", X), ("f", ("h", X)))]),
    ("terminating", "f(a)", [(("f", X), A, ((("f", X), "=", B),))]),
    (
        "terminating",
        "g(e1), if p(x1) = false",
        [TOTAL, (("g", X), ("g", X), ((("p", X), "=", FALSE),))],
    ),
    ("confluent", "h(x)", [TOTAL, (("h", X), A), (("h", X), B)]),
    ("weakly-normalising", "f(b)", [(("f", X), ("h", X))]),
    ("strongly-normalising", "f(a)", [TOTAL, (("f", A), ("f", A))]),
    ("ground-confluent", "f(b)", [TOTAL, (("f", B), B)]),
    ("sufficiently-complete", "f(b)", [PARTIAL]),
    ("sufficiently-complete", "f(a)", [(("f", X), ("if", ("p", ("e1",)), ("h", A), ("h", B)))]),
    ("conservative", "b", [TOTAL, (B, A)]),
    ("conservative", "h(a)", [TOTAL, (("h", X), A), (("h", X), B)]),
    ("normal-extension", "f(b)", [PARTIAL]),
    ("strongly-normal-extension", "f(a)", [TOTAL, (("f", A), ("f", A))]),
    ("semicomplete", "f(b)", [TOTAL, (("f", B), ("h", B))]),
    ("complete", "f(a)", [TOTAL, (("f", A), ("f", A))]),
]


@pytest.mark.parametrize(("name", "witness", "equations"), FAULTS)
def test_a_planted_verdict_is_contradicted_and_the_right_one_is_not(name, witness, equations):
    faulty, sound = tree(*equations), tree(TOTAL, (("h", X), X))
    refuted = {"witness": witness.partition(", if ")[0], "detail": witness}
    assert ruling(faulty, name, "proved") == CONTRADICTED
    assert ruling(faulty, name, "refuted", **refuted) == HELD
    assert ruling(sound, name, "proved") == HELD
    assert ruling(sound, name, "refuted", **refuted) == CONTRADICTED


def test_a_conditional_verdict_falls_only_if_its_obligations_stand():
    modules = tree(TOTAL, (("f", A), ("f", A)))
    assert ruling(modules, "complete", "conditional", given=("Low: complete",)) == CONTRADICTED
    assert ruling(modules, "complete", "conditional", given=("Top: terminating",)) == EXCUSED


def test_a_proof_may_assume_that_the_imports_are_semicomplete():
    modules = tree(TOTAL, below=[Equation(B, B)])
    assert ruling(modules, "semicomplete", "proved") == CONTRADICTED
    assert ruling(tree(PARTIAL, below=[Equation(B, B)]), "normal-extension", "proved") == EXCUSED


def test_a_witness_may_not_assume_what_an_equation_on_a_formal_denies():
    modules = tree(TOTAL, (("p", X), TRUE))
    fields = {"witness": "p(e1)", "detail": "two normal forms, if p(x1) = false"}
    assert ruling(modules, "ground-confluent", "refuted", **fields) == CONTRADICTED
    assert ruling(modules, "ground-confluent", "proved") == HELD


def test_a_reduction_that_only_grows_is_left_in_doubt():
    modules = tree((("f", X), ("f", ("h", X))))
    assert ruling(modules, "terminating", "refuted", witness="f(a)") == UNSURE


def assert_only(verdict, modules, name, witness):
    rulings = {v: ruling(modules, name, v, witness) for v in ("proved", "refuted")}
    assert rulings == {"proved": CONTRADICTED, "refuted": CONTRADICTED, verdict: HELD}


def default(left, right):
    return Equation(left, right, default=True)


def over_low(declarations, equations, own=(), rules=(), hidden=()):
    """Low has a, b and the first two arguments. Top has the next two."""
    low = tree()[0]
    low.declarations += declarations
    low.equations, low.hidden = list(equations), set(hidden)
    return [low, Module("Top", [Import("Low")], list(own), list(rules))]


@pytest.mark.parametrize("name", ["regular", "confluent", "ground-confluent"])
def test_a_default_competes_only_with_other_defaults(name):
    assert_only("proved", tree(default(("f", X), B), PARTIAL), name, "f(a)")
    assert_only("refuted", tree(default(("f", X), B), default(*PARTIAL)), name, "f(a)")


def test_a_default_waits_for_normal_arguments():
    modules = tree(default(("f", X), B), PARTIAL, (("h", X), A))
    assert_only("proved", modules, "confluent", "f(h(b))")


@pytest.mark.parametrize(("verdict", "result"), [("proved", A), ("refuted", B)])
def test_an_importer_may_not_change_what_a_default_gave(verdict, result):
    f = Declaration("f", "Low", ("D",), "D")
    modules = over_low([f], [default(*TOTAL)], rules=[Equation(("f", B), result)])
    assert_only(verdict, modules, "conservative", "f(b)")


def test_a_case_for_a_new_constructor_changes_no_default():
    f, c = Declaration("f", "Low", ("D",), "D"), Declaration("c", "Top", (), "D", constructor=True)
    modules = over_low([f], [default(*TOTAL)], [c], [Equation(("f", ("c",)), B)])
    assert_only("proved", modules, "conservative", "f(c)")


@pytest.mark.parametrize("name", ["weakly-normalising", "sufficiently-complete"])
def test_a_caller_of_a_partial_function_fails_unless_it_is_marked(name):
    f = Declaration("f", "Low", ("D",), "D", partial=True)
    for verdict, marked in ("proved", True), ("refuted", False):
        g = Declaration("g", "Top", ("D",), "D", partial=marked)
        modules = over_low([f], [Equation(*PARTIAL)], [g], [Equation(("g", X), ("f", X))])
        assert_only(verdict, modules, name, "g(b)")


@pytest.mark.parametrize("name", ["weakly-normalising", "ground-confluent"])
def test_only_the_reached_values_of_a_representation_count(name):
    rep = Declaration("rep", "Low", ("D",), "R", constructor=True)
    own = [Declaration("R", "Low"), rep, Declaration("make", "Low", (), "R")]
    own += [Declaration("f", "Low", ("R",), "D")]
    bad = ("f", ("rep", B))
    cases = [Equation(bad, right) for right in ([A, B] if name == "ground-confluent" else [bad])]
    cases.append(Equation(("f", ("rep", A)), A))
    sound, faulty = (
        over_low(own, [Equation(("make",), ("rep", value)), *cases], hidden=["rep"])
        for value in (A, B)
    )
    assert_only("proved", sound, name, "f(rep(b))")
    assert_only("refuted", faulty, name, "f(make)")


def test_a_witness_is_read_with_its_injections_and_texts():
    own = [Declaration("→1", "Top", ("STRING",), "D"), Declaration("f", "Top", ("D",), "D")]
    rules = [Equation(("f", value), A) for value in (A, B, ("→1", ('"a"',)))]
    modules = over_low([], [], own, rules)
    modules[1].imports.append(Import("Strings"))
    assert_only("refuted", modules, "sufficiently-complete", 'f("a" ++ "a")')
    assert ruling(modules, "sufficiently-complete", "refuted", 'f("" ++ "a")') == CONTRADICTED


def test_an_actual_must_satisfy_the_axioms():
    loop = ("g", X), ("g", X), ((("p", X), "=", FALSE),)
    assert_only("refuted", tree(TOTAL, loop), "terminating", "g(e1)")
    modules = tree(TOTAL, loop, axioms=[Equation(("p", X), TRUE)])
    assert_only("proved", modules, "terminating", "g(e1)")


@pytest.mark.parametrize(("verdict", "answer"), [("proved", TRUE), ("refuted", FALSE)])
def test_a_binding_owes_the_axioms(verdict, answer):
    q = Declaration("q", "Low", ("D",), "BOOL")
    low, top = over_low([q], [Equation(("q", A), TRUE), Equation(("q", B), answer)])
    formals = [Declaration("E", "Generic", formal=True)]
    formals += [Declaration("p", "Generic", ("E",), "BOOL", formal=True)]
    axiom = Axiom("E", Equation(("p", X), TRUE))
    generic = Module("Generic", [Import("Booleans")], formals, axioms=[axiom])
    top.imports = [Import("Generic", bound={"E": "D", "p": "q"}, target="Low")]
    assert_only(verdict, [low, generic, top], "axioms", "q(b)")


def with_laws(laws, *equations):
    """Low has an operator j and a constant e. Top has f."""
    made = [Declaration("j", "Low", ("D", "D"), "D", constructor=True, **laws)]
    made += [Declaration("e", "Low", (), "D", constructor=True)]
    rules = [Equation(*e) for e in equations]
    ours, theirs = ([r for r in rules if (r.left[0] == "f") == top] for top in (True, False))
    return over_low(made, theirs, [Declaration("f", "Top", ("D",), "D")], ours)


def j(first, *rest):
    return ("j", first, j(*rest)) if rest else first


ASSOC, COMM, UNIT = {"assoc": True}, {"comm": True}, {"unit": ("e",)}
BY_A_LAW = [
    ({}, COMM, "confluent", "f(j(a, b))", [(("f", j(X, "y")), X)]),
    ({}, ASSOC, "confluent", "f(j(a, j(b, a)))", [(("f", j(X, "y")), X)]),
    ({}, UNIT, "terminating", "f(a)", [(("f", j(X, "y")), ("f", X))]),
    ({}, ASSOC, "confluent", "j(a, j(b, a))", [(j(A, B), A), (j(B, A), B)]),
    (ASSOC, COMM, "terminating", "j(a, b)", [(j(A, B), j(B, A))]),
    (ASSOC | COMM, UNIT, "confluent", "a", [(j(A, X), B), (A, ("e",))]),
]


@pytest.mark.parametrize(("laws", "more", "name", "witness", "equations"), BY_A_LAW)
def test_one_more_law_can_break_a_property(laws, more, name, witness, equations):
    assert_only("refuted", with_laws(laws | more, *equations), name, witness)
    assert ruling(with_laws(laws, *equations), name, "refuted", witness) == CONTRADICTED


def test_a_collapsed_instance_with_equal_sides_is_no_step():
    assert_only("proved", with_laws(ASSOC | COMM | UNIT, (j(X, A), A)), "terminating", "j(a, b)")


def test_a_default_of_a_list_waits_for_every_part():
    modules = with_laws(ASSOC, (j(B, B), B), default(j(A, B), A))
    flat = Judge(modules, {}).flats["Top"]
    assert Rewriter(flat.names, flat.rules, {}).steps(j(A, B, B))[0] == [j(A, B)]


def test_each_match_of_a_pattern_in_a_condition_is_a_step():
    modules = with_laws(COMM, (("f", X), "y", ((X, "=", j("y", "z")),)))
    assert_only("refuted", modules, "confluent", "f(j(a, b))")
