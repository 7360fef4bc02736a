"""A sample of generated trees, and planted wrong verdicts to show that the judge sees them."""

import pytest

from tests.oracle.judge import CONTRADICTED, EXCUSED, HELD, UNSURE, Claim, Judge
from tests.oracle.modules import Declaration, Equation, Import, Module
from tests.oracle.trial import trial

A, B, X = ("a",), ("b",), "x"
TRUE, FALSE = ("true",), ("false",)


@pytest.mark.parametrize("first", range(0, 60, 10))
def test_no_verdict_is_contradicted(first):
    trials = [trial(seed, timeout=1) for seed in range(first, first + 10)]
    assert [line for faults, rejections, _ in trials for line in faults + rejections] == []
    assert sum(counts["verdict", "proved, held"] for *_, counts in trials) > 50


def tree(*equations, below=()):
    """Low has the values a and b. Top adds f, a hidden h, and a parameter with p."""
    values = [Declaration(name, "Low", (), "D", constructor=True) for name in "ab"]
    low = Module("Low", [Import("Booleans")], [Declaration("D", "Low"), *values], list(below))
    own = [Declaration(name, "Top", ("D",), "D") for name in "fh"]
    own += [Declaration("E", "Top", formal=True), Declaration("g", "Top", ("E",), "D")]
    own += [Declaration("p", "Top", ("E",), "BOOL", formal=True)]
    rules = [Equation(*e) for e in (*equations, (("g", X), A))]
    return [low, Module("Top", [Import("Low")], own, rules, hidden={"h"})]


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
