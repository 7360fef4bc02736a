"""Ground confluence and condition (ii)."""

import pytest

from tests.checks.specimens import check, numeral

F = "f : N -> N"
GC, II = "ground-confluent", "conservative"


def test_two_rules_that_disagree():
    found = check(exports=F, equations="f(n) = 0 | f(Sn) = n")
    for name in (GC, II, "normal-extension", "semicomplete"):
        assert (found[name].verdict, found[name].witness) == ("refuted", "f(SS0)")


def test_two_rules_that_disagree_only_far_out():
    found = check(exports=F, equations=f"f(n) = 0 | f({numeral(300)}) = S0", only=GC)
    assert (found[GC].verdict, found[GC].witness) == ("refuted", f"f({numeral(300)})")


def test_two_general_rules_that_disagree_only_far_out():
    equations = f"f(n) = T | f(n) = n ≤ {numeral(200)}"
    found = check(exports="f : N -> B", equations=equations, only=GC)
    assert (found[GC].verdict, found[GC].witness) == ("refuted", f"f({numeral(201)})")


def test_hidden_rules_that_disagree_are_traced_back():
    equations = f"f(n) = h(Sn) | h(n) = 0 | h({numeral(90)}) = S0"
    found = check(exports=F, hidden="h : N -> N", equations=equations, only=GC)
    assert (found[GC].verdict, found[GC].witness) == ("refuted", f"f({numeral(89)})")


def test_hidden_rules_that_disagree_out_of_reach_still_equate_numbers():
    equations = "f(n) = h(Sn) | h(n) = 0 | h(0) = S0"
    found = check(exports=F, hidden="h : N -> N", equations=equations)
    assert not found[GC].refuted and (found[II].verdict, found[II].witness) == ("refuted", "h(0)")


@pytest.mark.parametrize(
    ("equation", "witness"),
    [("SSn = n", "SS0"), (f"{numeral(200)} = 0", numeral(200)), ("T = F", "T")],
)
def test_a_new_equation_on_an_imported_sort(equation, witness):
    found = check(equations=equation, only=(II, "normal-extension"))
    assert {(f.verdict, f.witness) for f in found.values()} == {("refuted", witness)}


def test_a_new_equation_for_an_imported_function():
    assert check(equations="0 + n = Sn", only=II)[II].verdict == "refuted"
    assert check(equations="0 + 0 = 0", only=II)[II].verdict == "proved"


def test_a_law_that_needs_induction():
    found = check(equations="Sm · n = m·n + n", only=(GC, II))
    assert (found[GC].method, found[GC].verdict, found[II].verdict) == (
        "induction",
        "proved",
        "proved",
    )


def test_overlaps_that_join_only_on_closed_normal_forms():
    found = check(exports="f : B -> B", equations="f(b) = b | f(b) = b ∧ b")
    assert found["confluent"].verdict == "refuted"
    assert found[GC].verdict == found[II].verdict == "proved"


def test_overlaps_that_vanish_on_closed_normal_forms():
    found = check(
        exports="E ; f : N -> N | e : E -> E | g : E -> N",
        equations="f(n) = n | g(x) = 0 | g(e(x)) = S0",
        variables="x : -> E | n : -> N",
    )
    assert found["confluent"].verdict == "refuted" and found[GC].verdict == "proved"


def test_pairs_that_join_prove_nothing_without_termination():
    found = check(exports="p, q : -> B", equations="p = q | q = p | p = T | q = F", only=GC)
    assert not found[GC].holds


def test_conditions_that_do_not_exclude_each_other():
    equations = "f(m, n) = m when m ≤ n = T | f(m, n) = Sn when n ≤ m = T"
    found = check(exports="f : N # N -> N", equations=equations, only=GC)
    assert (found[GC].verdict, found[GC].witness) == ("refuted", "f(0, 0)")


def test_an_equation_that_disagrees_with_a_built_in_operation():
    found = check(
        imports="Integers",
        variables="i : -> INTEGER",
        exports="f : INTEGER -> INTEGER",
        equations="f(i + 1) = i | f(1) = 1",
    )
    assert found[GC].verdict == found["regular"].verdict == "refuted"


@pytest.mark.parametrize(
    ("equations", "method"),
    [
        ("f(m, 0) = m | f(0, n) = n", "only trivial overlaps"),
        ("f(m, 0) = m | f(0, n) = 0 + n", "overlap"),
        ("f(m, m) = m", "not left-linear"),
        ("f(m + n, 0) = m", "overlap"),
    ],
)
def test_regularity(equations, method):
    found = check(exports="f : N # N -> N", equations=equations, only="regular")["regular"]
    assert (found.verdict, found.method) == ("refuted", method)
