"""Faults that small tests do not reach, and correct modules that look like faulty ones."""

import pytest

from tests.checks.specimens import check, numeral

SC, GC = "sufficiently-complete", "ground-confluent"
ON_INTEGERS = {"imports": "Integers", "exports": "f : INTEGER -> INTEGER"}
LARGE = " · ".join([numeral(5)] * 6)


@pytest.mark.parametrize(
    ("name", "signs"), [(SC, ("<", ">")), (GC, ("≤", "≥"))], ids=["missing", "disagreeing"]
)
def test_a_fault_at_one_large_integer(name, signs):
    equations = "f(i) = 0 when i {} 500 = true | f(i) = 1 when i {} 500 = true".format(*signs)
    found = check(**ON_INTEGERS, variables="i : -> INTEGER", equations=equations, only=name)[name]
    assert (found.verdict, found.witness) == ("refuted", "f(500)")


def test_complementary_comparisons_are_no_fault():
    equations = "f(i) = 0 when i < 0 = true | f(i) = i when i ≥ 0 = true"
    found = check(**ON_INTEGERS, variables="i : -> INTEGER", equations=equations)
    assert found["normal-extension"].verdict in ("proved", "conditional", "tested")


@pytest.mark.parametrize(
    ("right", "verdict"), [("exp(1000.0)", "refuted"), ("u · u", "refuted"), ("sin(-u)", "proved")]
)
def test_a_float_can_overflow(right, verdict):
    parts = {"imports": "Floats", "exports": "f : FLOAT -> FLOAT", "variables": "u : -> FLOAT"}
    assert check(**parts, equations=f"f(u) = {right}", only=SC)[SC].verdict == verdict


def test_faults_at_the_end_of_a_long_computation():
    disagreeing = check(exports="c : -> B", equations=f"c = {LARGE} < {LARGE} | c = T", only=GC)
    assert (disagreeing[GC].verdict, disagreeing[GC].witness) == ("refuted", "c")
    equations = f"c = h({LARGE}) | h(Sn) = h(n)"
    stuck = check(exports="c : -> N", hidden="h : N -> N", equations=equations, only=SC)
    assert (stuck[SC].verdict, stuck[SC].witness) == ("refuted", "c")


def test_a_conditional_loop_on_large_numerals():
    test = f"n < {numeral(500)}"
    equations = f"f(n) = 0 when {test} = T | f(n) = f(n) when {test} = F"
    assert check(exports="f : N -> N", equations=equations, only=SC)[SC].verdict == "refuted"


def test_a_hidden_disagreement_that_only_large_numerals_reach():
    equations = f"f(n) = h(n < {numeral(50)}) | h(T) = 0 | h(F) = 0 | h(F) = S0"
    found = check(exports="f : N -> N", hidden="h : B -> N", equations=equations, only=GC)[GC]
    assert (found.verdict, found.witness) == ("refuted", f"f({numeral(50)})")


def test_a_tuple_of_a_hidden_sort_is_hidden():
    found = check(
        more="sorts H",
        exports="f : N -> N",
        hidden="a : -> H | g : N -> H # N",
        equations="f(m) = n when g(m) = <a, n> | g(m) = <a, m>",
    )
    assert not [name for name, finding in found.items() if finding.verdict == "refuted"]


def test_a_loop_on_a_sort_without_closed_terms():
    found = check(exports="E ; f : E -> N", variables="e : -> E", equations="f(e) = f(e)")
    assert found["semicomplete"].verdict in ("proved", "conditional", "tested")


def test_two_formals_may_be_bound_to_one_actual():
    found = check(
        more="parameters P begin sorts X functions c, d : -> X end P",
        exports="f : X -> N",
        variables="u : -> X",
        equations="f(u) = 0 when u = c | f(u) = S0 when u = d | f(u) = 0 when u != c, u != d",
        only=GC,
    )
    assert found[GC].verdict == "refuted"
