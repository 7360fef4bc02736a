"""Condition (i) and normalisation: planted faults, and things that only look like faults."""

import pytest

from tests.checks.specimens import check, numeral, text

F = "f : N -> N"
SC, WN, SN = "sufficiently-complete", "weakly-normalising", "strongly-normalising"
IF = "If(T, m, n) = m | If(F, m, n) = n"


def refuted(finding, witness=None):
    return finding.verdict == "refuted" and witness in (None, finding.witness)


def test_a_total_function_has_every_property():
    found = check(exports=F, equations="f(0) = S0 | f(Sn) = f(n) + f(n)")
    assert {finding.verdict for finding in found.values()} == {"proved"}


def test_a_missing_case_is_a_stuck_term_but_still_a_normal_form():
    found = check(exports=F, equations="f(0) = 0 | f(SSn) = f(n)")
    assert refuted(found[SC], "f(S0)") and refuted(found["normal-extension"], "f(S0)")
    assert found["complete"].verdict == "proved"


def test_a_missing_case_far_beyond_testing():
    cases = " | ".join(f"f({numeral(i)}) = 0" for i in range(110))
    found = check(exports=F, equations=f"{cases} | f({numeral(111, 'n')}) = n", only=SC)
    assert refuted(found[SC], f"f({numeral(110)})")


def test_a_missing_case_of_a_wide_function():
    rows = (", ".join("T" if i == j else f"b{j}" for j in range(24)) for i in range(24))
    found = check(
        exports=f"any : {' # '.join('B' * 24)} -> B",
        equations=" | ".join(f"any({row}) = T" for row in rows),
        variables=", ".join(f"b{j}" for j in range(24)) + " : -> B",
        only=SC,
    )
    assert refuted(found[SC], f"any({', '.join('F' * 24)})")


def test_a_case_that_the_constructors_own_rule_excludes_is_not_missing():
    clock = {"imports": "", "variables": "x : -> C"}
    clock["exports"] = "C ; z : -> C | t : C -> C | f : C -> C"
    cases = "t(t(t(z))) = z | f(z) = z | f(t(z)) = z"
    assert check(**clock, equations=f"{cases} | f(t(t(z))) = z")[SC].verdict == "proved"
    assert refuted(check(**clock, equations=cases)[SC], "f(t(t(z)))")


def test_a_function_on_an_empty_sort_has_no_case():
    found = check(exports="E ; more : E -> E | f : E -> N")
    assert found[SC].verdict == "proved"


def test_a_new_constructor_on_an_imported_sort():
    assert refuted(check(exports="infinity : -> N")[SC], "infinity")


def test_a_marked_constructor_needs_cases_in_the_imported_functions():
    marked = {"imports": "BOOL", "exports": "U : -> B {constructor}", "variables": "b : -> B"}
    assert "U" in check(**marked)[SC].witness
    found = check(**marked, equations="U ∧ b = U | b ∧ U = U")
    assert found["normal-extension"].verdict == found["complete"].verdict == "proved"


def test_a_hidden_function_need_not_be_total():
    found = check(exports=F, hidden="h : N -> N", equations="f(n) = h(S(n + n)) | h(Sn) = n")
    assert found[SC].verdict == found[WN].verdict == "proved"


def test_a_hidden_missing_case_that_no_proof_excludes_is_not_a_fault():
    equations = "f(n) = h(n + n) | h(0) = 0 | h(SSn) = h(n)"
    found = check(exports=F, hidden="h : N -> N", equations=equations)
    assert found[SC].verdict == found[WN].verdict == "tested"


@pytest.mark.parametrize("call", ["h(n, 0)", "h(0 + n, 0)"])
def test_a_hidden_missing_case_is_traced_back_to_a_visible_term(call):
    cases = " | ".join(f"h(0, {numeral(i)}) = 0" for i in range(60))
    equations = f"f(n) = {call} | h(Sm, n) = h(m, Sn) | {cases} | h(0, {numeral(61, 'n')}) = 0"
    found = check(exports=F, hidden="h : N # N -> N", equations=equations, only=(SC, WN))
    assert refuted(found[SC], f"f({numeral(60)})") and refuted(found[WN], f"f({numeral(60)})")


def test_a_stuck_application_that_is_dropped_is_no_fault():
    equations = f"f(n) = If(n ≤ 0, 0, h(n)) | h(Sn) = n | {IF}"
    found = check(exports=F, hidden="h : N -> N | If : B # N # N -> N", equations=equations)
    assert found[SC].verdict == found["semicomplete"].verdict == "proved"


def test_a_term_with_a_good_normal_form_as_well_refutes_only_the_pair_of_properties():
    found = check(exports=F, hidden="h : N -> N", equations="f(n) = h(n) | f(n) = 0")
    assert not refuted(found[WN]) and not refuted(found[SC])
    assert refuted(found["semicomplete"]) and refuted(found["normal-extension"])


@pytest.mark.parametrize(
    "right", ["f(Sn)", "Sf(SSn)", "f(Sn) + n", "f(Sn) · SS0", "f(Sn + 0)", "g(f(SSn))"]
)
def test_a_loop_at_a_needed_position(right):
    equations = f"f(0) = 0 | f(Sn) = {right} | g(0) = 0 | g(Sn) = 0"
    found = check(exports=f"{F} | g : N -> N", equations=equations, only=(SC, WN, SN))
    assert all(refuted(finding, "f(S0)") for finding in found.values())


@pytest.mark.parametrize("right", ["f(Sn) · 0", "If(T, 0, f(Sn))", "g(Sf(Sn))"])
def test_a_loop_that_a_rule_drops_refutes_only_strong_normalisation(right):
    equations = f"f(0) = 0 | f(Sn) = {right} | g(0) = 0 | g(Sn) = 0 | {IF}"
    found = check(exports=f"{F} | g : N -> N | If : B # N # N -> N", equations=equations)
    assert refuted(found[SN], "f(S0)") and refuted(found["strongly-normal-extension"])
    assert found[WN].verdict == found[SC].verdict == ("proved" if "If" in right else "tested")


def test_a_loop_with_a_way_out_refutes_only_strong_normalisation():
    found = check(exports=F, equations="f(n) = f(n) | f(n) = 0", only=(WN, SN))
    assert refuted(found[SN]) and not refuted(found[WN])


def test_a_loop_far_beyond_testing():
    cases = " | ".join(f"h({numeral(i)}) = 0" for i in range(60))
    far = numeral(60, "n")
    equations = f"f(n) = h(n) | {cases} | h({far}) = Sh(S{far})"
    found = check(exports=F, hidden="h : N -> N", equations=equations, only=WN)
    assert refuted(found[WN], f"f({numeral(60)})")


def test_a_hidden_loop_that_is_never_entered():
    equations = "f(n) = h(T) | h(T) = 0 | h(F) = h(F)"
    found = check(exports=F, hidden="h : B -> N", equations=equations)
    assert refuted(found["terminating"]) and not refuted(found[SN])
    assert found["normal-extension"].verdict == "proved"


def test_divergence_without_a_loop_is_unknown_and_has_a_suspect():
    equations = "f(n) = h(T, n) | h(T, n) = h(n ≤ Sn, Sn + n) | h(F, n) = 0"
    found = check(exports=F, hidden="h : B # N -> N", equations=equations, only=SC, timeout=8)
    assert (found[SC].verdict, found[SC].witness) == ("unknown", "f(0)")


def test_innermost_termination_is_not_strong_normalisation():
    below = text("A", exports="f : N # N # N -> N", equations="f(0, S0, n) = f(n, n, n)")
    above = {"imports": "A", "exports": "g : N # N -> N"}
    found = check(below, **above, equations="g(m, n) = m | g(m, n) = n")
    for name in (SN, "terminating", "complete"):
        assert not found[name].holds


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [
        ("f(m, n) = m when m ≤ n = T | f(m, n) = n when m ≤ n = F", "proved"),
        ("f(m, n) = m when m = n | f(m, n) = Sn when n != m", "proved"),
        ("f(m, m) = 0 | f(m, n) = S0 when m != n", "proved"),
        ("f(m, n) = k when m + n = Sk | f(m, n) = 0 when m + n = 0", "proved"),
        ("f(m, n) = m when m ≤ n = T | f(m, n) = n when n < m = T", "proved"),
        ("f(m, n) = m when m < n = T | f(m, n) = n when n < m = T", "refuted"),
        ("f(m, n) = m when m ≤ n = T | f(m, n) = n when n ≤ m = F", "refuted"),
        ("f(m, m) = 0", "refuted"),
    ],
)
def test_conditions_and_repeated_variables(equations, verdict):
    found = check(exports="f : N # N -> N", equations=equations, only="normal-extension")
    assert found["normal-extension"].verdict == verdict


@pytest.mark.parametrize(
    ("right", "verdict"),
    [("if(i < 0, -i, i div 2)", "proved"), ("1 div i", "refuted"), ("1 div (i · i + 1)", "proved")],
)
def test_built_in_operations_are_given_but_division_by_zero_is_stuck(right, verdict):
    parts = {"imports": "Integers", "variables": "i : -> INTEGER"}
    found = check(**parts, exports="f : INTEGER -> INTEGER", equations=f"f(i) = {right}", only=SC)
    assert found[SC].verdict == verdict


def test_a_tower_of_powers_only_runs_out_of_budget():
    parts = {"imports": "Integers", "variables": "i : -> INTEGER"}
    equations = "f(i) = 2 ↑ 2 ↑ 2 ↑ abs(i)"
    found = check(**parts, exports="f : INTEGER -> INTEGER", equations=equations, only=SC)
    assert found[SC].verdict == "tested" and "2 ran out of budget" in found[SC].detail


def test_literals_are_never_all_cases():
    parts = {"imports": "Integers", "variables": "", "exports": "f : INTEGER -> INTEGER"}
    assert refuted(check(**parts, equations="f(0) = 1 | f(1) = 1", only=SC)[SC], "f(2)")
