"""Textbook systems whose answer is known, and generated ones on which the searches must agree."""

import pytest

from asfpy.explain.confluence import explain_confluence, explain_peak
from asfpy.kernel.confluence.peaks import Peak, validate_peak
from asfpy.kernel.confluence.validation import validate_confluence, validate_local_confluence
from asfpy.kernel.exclusion import contradictory
from asfpy.provers.confluence import (
    decide_confluence,
    prove_local_confluence,
    refute_confluence,
)
from asfpy.provers.confluence.newman import proper_pairs
from asfpy.provers.confluence.prover import Prover
from asfpy.provers.counterexamples.samples import samples
from asfpy.resources.budget import Budget, Exhausted
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.critical_pairs import critical_pairs
from tests.provers.confluence.systems import integers, numbers, random_rules, trs

AC = "p(x,y) -> p(y,x); p(p(x,y),z) -> p(x,p(y,z))"

CONFLUENT = [
    ("or(t,x) -> t; or(x,t) -> t; a -> or(a,a)", "weak orthogonality"),
    ("f(a,a) -> f(b,b); a -> b; f(a,b) -> f(b,b); f(b,a) -> f(b,b); c -> c", "development closed"),
    ("f(a) -> f(c); a -> b; b -> d; d -> c; c -> e; e -> b", "strongly closed"),
    ("e(x,x) -> t; e(a,a) -> n(f); n(f) -> t", "joinable critical pairs and termination"),
    ("n -> c(o,i(n)); i(c(x,y)) -> c(s(x),i(y)); t(c(x,y)) -> y; i(t(n)) -> t(i(n))", "labelling"),
    (f"p(x,o) -> x; p(x,s(y)) -> s(p(x,y)); d(x) -> p(x,x); {AC}", "modulo reversible rules"),
    ("e(x,x) -> t; a -> b; b -> a", "termination, with redundant rules"),
]

NOT_CONFLUENT = [
    ("a -> b; a -> c", "two normal forms"),
    ("b -> a; b -> c; c -> b; c -> d", "two normal forms"),  # Locally confluent.
    ("f(x,x) -> a; f(x,g(x)) -> b; c -> g(c)", "two normal forms"),  # Huet's, with no overlap.
    ("a -> x", "two normal forms"),
    ("a -> b; a -> c; b -> b; c -> d; d -> c", "finitely many reducts"),
    ("a -> f(a); a -> g(a)", "clashing caps"),
    ("a -> b; a -> f(a); b -> f(f(b))", "tree grammars"),
    ("c -> f(c,d); c -> h(c,d); f(x,y) -> h(g(y),x); h(x,y) -> f(g(y),x)", "tree grammars"),
]


def decided(system, seconds=60):
    """The validated evidence, and its explanation."""
    evidence = decide_confluence(system, Budget(seconds))
    if evidence is None:
        return None, ""
    refuted = isinstance(evidence, Peak)
    (validate_peak if refuted else validate_confluence)(evidence, system)
    lines = (explain_peak if refuted else explain_confluence)(evidence, notation_of(system))
    return evidence, "\n".join(lines)


@pytest.mark.parametrize(("rules", "method"), CONFLUENT)
def test_confluent(rules, method):
    proof, _ = decided(trs(rules))
    assert not isinstance(proof, Peak)
    assert method in proof.method


@pytest.mark.parametrize(("rules", "method"), NOT_CONFLUENT)
def test_not_confluent(rules, method):
    peak, explanation = decided(trs(rules))
    assert isinstance(peak, Peak)
    assert method in peak.method
    assert all(notation_of(trs(rules)).show(end) in explanation for end in peak.ends)


@pytest.mark.parametrize(
    "rules",
    [
        "f(x,x) -> a; g(x) -> f(x,g(x)); c -> g(c)",  # Klop's.
        "f(a,a) -> f(b,b); a -> b; f(b,x) -> f(x,x); f(x,b) -> f(x,x); f(b,b) -> c; f(a,a) -> d",
        "f(a,a) -> g(b,b); a -> c; f(c,x) -> f(x,x); f(x,c) -> f(x,x);"  # Lévy's.
        "g(b,b) -> f(a,a); b -> d; g(d,x) -> g(x,x); g(x,d) -> g(x,x)",
    ],
)
def test_never_proved(rules):
    assert isinstance(decide_confluence(trs(rules), Budget(1)), Peak | None)


def all_proofs(system, seconds):
    prover = Prover(system, list(proper_pairs(system.rules, Budget(60))), None)
    for method in (
        prover.by_closedness,
        prover.by_labelling,
        prover.modulo_permutations,
        prover.by_completion,
        prover.by_redundancy,
    ):
        try:
            if proof := method(Budget(seconds)):
                yield proof
        except Exhausted:
            continue


@pytest.mark.parametrize("seed", range(30))
def test_no_generated_system_is_both_proved_and_refuted(seed):
    system = trs(random_rules(seed))
    proofs = list(all_proofs(system, 0.04))
    peak = refute_confluence(system, Budget(0.1))
    for proof in proofs:
        validate_confluence(proof, system)
    if peak:
        validate_peak(peak, system)
    assert not (proofs and peak)


@pytest.mark.parametrize(
    "equations",
    [
        "[1] f(x) = 0 when even(x) = true   [2] f(x) = x when even(x) = false",
        "[1] f(x) = 0 when g(x) = x         [2] f(y) = 1 when y != g(y)",
        "[1] f(x) = 0 when even(x) = true   [2] f(1) = 1",
        "[1] f(x) = y when x = s(y)         [2] f(0) = 1",
        "[1] f(x) = g(x) when x != 0        [2] f(x) = x when even(x) = true   [3] g(x) = x",
    ],
)
def test_conditional_rules_that_agree(module, equations):
    proof, _ = decided(module(numbers(equations)).system)
    assert proof.method == "joinable critical pairs and termination"


@pytest.mark.parametrize(
    "equations",
    [
        "[1] f(x) = 0 when even(x) = true   [2] f(x) = 1 when x != 0",
        "[1] f(x) = 0 when x != 1           [2] f(x) = 1 when x != 2",
        "[1] f(x) = 0 when g(x) = 0         [2] f(x) = 1 when g(x) = g(1)   [3] g(x) = 0",
        "[1] f(x) = 0 when even(x) = true   [2] f(s(x)) = 1 when even(x) = false",
    ],
)
def test_conditional_rules_that_disagree(module, equations):
    system = module(numbers(equations)).system
    assert isinstance(decided(system)[0], Peak)
    validate_peak(refute_confluence(system, Budget(60), ground=True), system, ground=True)


def test_conditions_that_never_end_give_no_answer(module):
    text = numbers("[1] f(x) = 0 when f(x) = 0   [2] f(x) = 1 when f(x) = 1")
    assert decided(module(text).system, 0.5)[0] is None


def test_built_in_operations_rewrite(module):
    proof, explanation = decided(module(integers("[1] f(x) = x + 1  [2] f(1) = 2")).system)
    assert not isinstance(proof, Peak)
    assert "→ 2    by a built-in operation" in explanation
    for equations in "[1] f(x + y) = x", "[1] f(x) = x + 1  [2] f(1) = 3":
        assert isinstance(decided(module(integers(equations)).system)[0], Peak)


def test_a_parameter_function_may_have_any_value(module):
    def system(equations):
        return module(f"""module P begin
          parameters Q begin functions p, q : N -> N end Q
          exports begin sorts N functions 0, 1 : -> N  f, k : N -> N end
          variables x : -> N
          equations {equations}
        end P""").system

    either = system("[1] f(x) = 0 when p(x) = 0  [2] f(x) = 1 when q(x) = 0")
    assert not contradictory(either, next(critical_pairs(either.rules)).conditions)
    agreeing = system("[1] f(x) = 0  [2] f(x) = k(p(x))  [3] k(0) = 0  [4] k(1) = 0")
    assert not any(refute_confluence(s, Budget(0.3), ground=True) for s in samples(agreeing))
    assert refute_confluence(system("[1] f(x) = 0  [2] f(x) = 1"), Budget(60), ground=True)


def test_a_ground_peak_far_from_small_terms(module):
    system = module(numbers("[1] f(x) = 0  [2] f(1000000000) = 1")).system
    peak = refute_confluence(system, Budget(60), ground=True)
    validate_peak(peak, system, ground=True)
    assert notation_of(system).show(peak.start) == "f(1000000000)"


def test_a_ground_peak_reaches_hidden_rules_through_their_caller(module):
    text = numbers("[1] f(x) = h(s(x))  [2] h(x) = 0  [3] h(500) = 1", hidden="h : N -> N")
    system = module(text).system
    peak = refute_confluence(system, Budget(60), ground=True)
    validate_peak(peak, system, ground=True)
    assert notation_of(system).show(peak.start) == "f(499)"


def test_open_terms_may_fail_where_closed_ones_do_not():
    system = trs("n(t) -> f; n(f) -> t; i(x) -> x; i(x) -> n(n(x))")
    assert refute_confluence(system, Budget(60))
    assert refute_confluence(system, Budget(0.3), ground=True) is None


# Whether each is confluent on open terms, as Bergstra and Ponse claim or a short peak shows.
@pytest.mark.parametrize("name", ["N-ubd", "N-bud", "N-dub", "N-ut", "N-uprime"])
def test_naturals_whose_pairs_join(library, name):
    system = library(name).system
    validate_local_confluence(prove_local_confluence(system, Budget(60)), system)


@pytest.mark.parametrize(
    "name",
    [
        "Z-ubd",
        "Z-bud",
        "Z-dub",
        "Z-ut",
        "N-bt",
        "Z-bt",
        "N-dt",
        "Z-dt",
        "Z-r",
        "Z-uprime",
        "Walters",
    ],
)
def test_systems_that_are_confluent_on_closed_terms_only(library, name):
    system = library(name).system
    assert decided(system)[0].method == "two normal forms"
    assert prove_local_confluence(system, Budget(60)) is None


def test_the_printed_decimal_tree_system_has_two_normal_forms_of_a_closed_term(library):
    system = library("Z-dt-printed").system
    peak = refute_confluence(system, Budget(120), ground=True)
    validate_peak(peak, system, ground=True)
    assert peak.method == "two normal forms"


def test_a_counterexample_reads_in_the_users_notation(module):
    _, explanation = decided(module(numbers("[a] f(s(x)) = g(x)\n[b] f(1) = 2")).system)
    assert explanation.splitlines() == [
        "f(1) reduces in two ways. One is",
        "  → g(0)    by Numbers [a] at <text>:19:9",
        "and the other is",
        "  → 2    by Numbers [b] at <text>:20:1",
        "So it has two normal forms: g(0) and 2.",
    ]


def test_no_budget_gives_no_answer():
    assert decide_confluence(trs("a -> b; a -> c"), Budget(0)) is None
