"""What carries up the import graph, and what must not."""

import pytest

from asfpy.checks.walk import check_modules
from tests.checks.specimens import check, text

F = "f : N -> N"
SC, WN, SN = "sufficiently-complete", "weakly-normalising", "strongly-normalising"
#: It ends because the two differences are never both positive, which no simple order shows.
HARD = text(
    "Hard",
    exports=F,
    hidden="h : B # B -> N",
    equations="f(n) = h(n ≤ 0, 0 < n) | h(T, T) = h(T, T) | h(b, F) = 0 | h(F, T) = 0",
)
PARTIAL = text("Partial", exports=F, equations="f(Sn) = n")
LOOPING = text("Looping", exports=F, equations="f(n) = Sf(n)")
GENERIC = text(
    "Generic",
    more="parameters P begin functions p : N -> B end P",
    exports="g : N -> N",
    hidden="h : B -> N",
    equations="g(n) = h(p(n)) | h(T) = 0 | h(F) = S0",
)


def test_an_obligation_is_inherited_by_name_but_is_no_hypothesis_of_a_normal_extension():
    middle = text("Middle", imports="Hard", exports="g : N -> N", equations="g(n) = f(f(n))")
    found = check(HARD, middle, imports="Middle", exports="c : -> N", equations="c = g(0)")
    assert found["normal-extension"].verdict == "proved"
    for name in ("semicomplete", "complete"):
        assert found[name].verdict == "conditional"
        assert found[name].given == ("Hard: strongly-normalising",)


def test_a_refutation_is_inherited_unless_its_witness_is_hidden():
    found = check(LOOPING, imports="Looping")
    assert (found[WN].verdict, found[WN].witness, found[WN].origin) == (
        "refuted",
        "f(0)",
        "Looping",
    )
    assert found["normal-extension"].verdict == "proved"
    assert not check(LOOPING, imports="Looping {hiding [f]}")[WN].refuted


def test_a_hidden_function_of_an_import_is_no_excuse_for_being_stuck():
    user = text("User", imports="Partial", exports="g : N -> N", equations="g(n) = f(n)")
    assert check(PARTIAL, user)["semicomplete"].verdict == "proved"
    assert check(PARTIAL, user, imports="User {hiding [f]}")[WN].witness == "g(0)"


def test_hiding_a_constructor_leaves_no_visible_normal_form():
    one = text("One", exports="one : -> N", equations="one = S0")
    assert check(one, imports="One {hiding [S_]}")[WN].witness == "one"


def test_hiding_a_function_does_no_harm():
    assert check(imports="COMP {hiding [_≤_]}")["complete"].verdict == "proved"


def test_a_stuck_term_of_an_import_is_a_normal_form_of_the_base():
    parts = {"imports": "Partial", "exports": "g : N -> N"}
    assert check(PARTIAL, **parts, equations="g(n) = f(n)")[SC].verdict == "proved"
    assert check(PARTIAL, **parts, equations="g(0) = 0 | g(Sn) = n")[SC].witness == "g(f(0))"


def test_siblings_that_each_complete_a_function():
    left = text("Left", imports="Partial", equations="f(0) = 0")
    right = text("Right", imports="Partial", equations="f(0) = S0")
    assert check(PARTIAL, left)["semicomplete"].verdict == "proved"
    assert check(PARTIAL, left, right, imports="Left, Right")["semicomplete"].witness == "f(0)"


def test_siblings_that_loop_together():
    declared = text("Declared", exports="p, q : -> N")
    left = text("Left", imports="Declared", equations="p = q")
    right = text("Right", imports="Declared", equations="q = p")
    assert check(declared, left)["complete"].verdict == "proved"
    found = check(declared, left, right, imports="Left, Right")
    assert found[WN].verdict == found["terminating"].verdict == "refuted"


def test_a_sibling_adds_a_constructor():
    plain = {"imports": "BOOL", "variables": "b : -> B"}
    more = "U ∧ b = U | b ∧ U = U"
    left = text("Left", **plain, exports="U : -> B {constructor}", equations=more)
    cases = "not(b) = h(b) | h(T) = F | h(F) = T"
    right = text("Right", **plain, exports="not : B -> B", hidden="h : B -> B", equations=cases)
    found = check(left, right, imports="Left, Right")
    assert found[WN].witness == found[SC].witness == "not(U)"
    shown = text("Right", **plain, exports="not : B -> B", equations="not(T) = F | not(F) = T")
    assert check(left, shown, imports="Left, Right")[SC].witness == "not(U)"


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [("p(n) = n ≤ 0", "proved"), ("p(0) = T", "refuted"), ("p(n) = p(Sn)", "refuted")],
)
def test_a_generic_proof_is_not_taken_on_trust_for_an_actual(equations, verdict):
    actual = text("Actual", exports="p : N -> B", equations=equations)
    assert check(GENERIC)["complete"].verdict == "proved"
    assert check(GENERIC, actual, imports="Generic {P bound to Actual}")[WN].verdict == verdict


def test_an_actual_that_is_a_constructor_may_make_rules_overlap():
    generic = text(
        "Generic",
        more="parameters P begin functions c : -> N end P",
        exports=F,
        equations="f(c) = S0 | f(0) = 0 | f(Sn) = 0",
    )
    assert not check(generic)["ground-confluent"].holds
    found = check(generic, imports="Generic {P bound by [c -> 0] to NAT}")
    assert found["ground-confluent"].witness == "f(0)"


def test_a_parameter_function_may_give_any_value():
    parameter = {"more": "parameters P begin functions p : -> B end P", "exports": "g : B -> N"}
    found = check(**parameter, equations="g(T) = g(p) | g(F) = 0")
    for name in ("terminating", WN):
        assert found[name].verdict == "refuted" and "p = T" in found[name].detail


def test_conditions_on_a_parameter_function_may_both_hold():
    parameter = {"more": "parameters P begin functions p : -> B end P", "exports": "c : -> N"}
    found = check(**parameter, equations="c = 0 | c = S0 when p = T")
    assert found["ground-confluent"].verdict == "refuted"


def test_a_term_is_not_stuck_for_want_of_a_parameters_value():
    parameter = {"more": "parameters P begin functions p : -> B end P", "exports": "c : -> N"}
    found = check(**parameter, equations="c = 0 when p = T | c = 0 when p ∧ T = F", only=SC)
    assert found[SC].verdict == "proved"
    pairs = "parameters P begin sorts X functions\np : -> X # X end P"
    equations = "c = h(g(p)) | g(<x, y>) = 0 · 0 | h(0) = 0"
    parts = {"hidden": "h : N -> N | g : (X # X) -> N", "variables": "x, y : -> X"}
    found = check(more=pairs, exports="c : -> N", equations=equations, **parts, only=SC)
    assert found[SC].verdict == "proved"


def test_a_parameter_sort_is_abstract():
    parts = {"more": "parameters P begin sorts X end P", "exports": "same : X # X -> B"}
    found = check(**parts, equations="same(x, x) = T", variables="x : -> X")
    assert found[SC].witness == "same(x1, x2)"


def test_the_printed_specification(library):
    def findings(name, *only):
        return check_modules([library(name, "fft-1987")], only=only, jobs=1)[-1].properties

    assert findings("DIV", WN)[WN].witness == "0 | S0"
    dire = findings("DIRE", WN, SN)
    assert (dire[WN].verdict, dire[SN].verdict, dire[SN].witness) == ("proved", "refuted", "0 : S0")


def test_a_hidden_function_out_of_reach_needs_no_case_for_a_new_constructor():
    numbers = {"imports": "", "variables": "x : -> C"}
    below = text(
        "Below",
        **numbers,
        exports="C ; z : -> C | s, f : C -> C",
        equations="f(z) = z | f(s(x)) = f(x)",
    )
    found = check(below, imports="Below {hiding [f]}", exports="top : -> C {constructor}")
    assert found["normal-extension"].verdict == found["semicomplete"].verdict == "proved"
