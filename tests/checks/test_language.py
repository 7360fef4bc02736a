"""Defaults, partial functions, representations, axioms and texts, from the text to the verdict."""

import pytest

from tests.checks.specimens import check, text

DECIDING = ("normal-extension", "semicomplete")
COLOURS = "C ; a, b, c : -> C"


def verdicts(found, *names):
    return {found[name].verdict for name in names or DECIDING}


def colours(name="M", exports="eq : C # C -> BOOL", **parts):
    variables = "x, y : -> C"
    return text(
        name, imports="Booleans", exports=f"{COLOURS} | {exports}", variables=variables, **parts
    )


EQUALITY = colours("Eq", equations="eq(x, x) = true | eq(x, y) = false otherwise")


def test_a_default_covers_the_rest_and_overlaps_nothing():
    assert verdicts(check(EQUALITY), *DECIDING, "terminating", "confluent", "complete") == {
        "proved"
    }


@pytest.mark.parametrize(
    ("equations", "name", "witness"),
    [
        ("eq(a, y) = true otherwise | eq(x, a) = false otherwise", "ground-confluent", "eq(a, a)"),
        ("eq(x, x) = true | eq(a, y) = false otherwise", "sufficiently-complete", "eq(b, c)"),
        ("eq(x, x) = true | eq(x, y) = eq(y, x) otherwise", "weakly-normalising", "eq(b, a)"),
    ],
)
def test_a_wrong_default(equations, name, witness):
    found = check(colours(equations=equations))[name]
    assert found.refuted and sorted(found.witness) == sorted(witness)


def test_a_default_is_no_loop_where_it_cannot_apply():
    found = check(colours(exports="f : C -> C", equations="f(a) = a | f(x) = f(a) otherwise"))
    assert not any(finding.refuted for finding in found.values())


@pytest.mark.parametrize(
    ("exports", "equation", "verdict"),
    [
        ("", "eq(a, b) = true", "refuted"),
        ("", "eq(a, b) = false", "tested"),
        ("d : -> C {constructor}", "eq(a, d) = true", "proved"),
    ],
)
def test_an_importer_and_a_default(exports, equation, verdict):
    found = check(EQUALITY, imports="Eq", exports=exports, equations=equation, variables="")
    assert found["conservative"].verdict == verdict
    if verdict == "refuted":
        assert found["conservative"].witness == "eq(a, b)"
        assert "give it false" in found["conservative"].detail


@pytest.mark.parametrize(
    ("exports", "equation", "verdict"),
    [
        ("", "eq(a, b) = true", "refuted"),
        ("d : -> C {constructor}", "eq(a, d) = true", "proved"),
        ("d : -> C {constructor}", "eq(a, x) = true when x = d", "tested"),
    ],
)
def test_a_sibling_and_a_default(exports, equation, verdict):
    parts = {"imports": "Eq", "variables": "x : -> C"}
    user = text("User", exports="e : -> BOOL", equations="e = eq(a, b)", **parts)
    other = text("Other", exports=exports, equations=equation, **parts)
    assert check(EQUALITY, user, other, imports="User, Other")["conservative"].verdict == verdict


def test_a_renamed_copy_overrides_no_default():
    equations = "f(a) = g | f(x) = b otherwise | g = a"
    first = colours("A", exports="f : C -> C | g : -> C", equations=equations)
    assert verdicts(check(first, imports="A, A {renamed by [g -> h]}", only=DECIDING)) == {"proved"}


def stack(name="Stack", exports="", equations="", mark="{partial}"):
    return text(
        name,
        imports="Integers",
        exports="S ; empty : -> S | push : INTEGER # S -> S"
        f" | pop : S -> S {mark} | top : S -> INTEGER {mark} | {exports}",
        variables="n : -> INTEGER | s : -> S",
        equations=f"pop(push(n, s)) = s | top(push(n, s)) = n | {equations}",
    )


def test_a_partial_function_may_be_stuck():
    assert verdicts(check(stack()), *DECIDING, "complete") == {"proved"}
    assert check(stack(mark=""))["sufficiently-complete"].refuted


@pytest.mark.parametrize(
    ("mark", "right", "verdict"),
    [
        ("", "top(pop(s))", "refuted"),
        ("{partial}", "top(pop(s))", "proved"),
        ("", "top(push(1, s))", "proved"),
    ],
)
def test_a_function_that_calls_a_partial_one(mark, right, verdict):
    found = check(stack(exports=f"f : S -> INTEGER {mark}", equations=f"f(s) = {right}"))
    assert verdicts(found) == {verdict}


def test_an_importer_needs_no_case_for_a_stuck_partial_call_but_must_not_make_one():
    def importer(equations):
        parts = {"exports": "f : S -> INTEGER", "variables": "n : -> INTEGER | s : -> S"}
        return check(stack(), imports="Stack", equations=equations, **parts)

    assert verdicts(importer("f(empty) = 0 | f(push(n, s)) = n")) == {"proved"}
    found = importer("f(s) = top(s)")["sufficiently-complete"]
    assert (found.verdict, found.witness) == ("refuted", "f(empty)") and "{partial}" in found.detail
    assert importer("f(s) = 0 | pop(empty) = empty")["conservative"].refuted


LOOP = "spin(n) = spin(n + 1) when n > 0 | spin(n) = n when n <= 0"


@pytest.mark.parametrize(
    ("exports", "equations", "verdict"),
    [
        ("", "", "proved"),
        ("", "spin(0) = 1", "refuted"),
        ("f : -> INTEGER | g : -> INTEGER {partial}", "f = g | g = g", "refuted"),
    ],
)
def test_a_partial_function_may_be_endless_but_has_one_result(exports, equations, verdict):
    exports = f"spin : INTEGER -> INTEGER {{partial}} | {exports}"
    assert verdicts(check(stack(exports=exports, equations=f"{LOOP} | {equations}"))) == {verdict}


def counter(equations):
    return text(
        "Counter",
        imports="NAT",
        exports="C ; new : -> C | tick : C -> C | read : C -> N",
        hidden="rep : N -> C {constructor}",
        variables="n : -> N",
        equations=f"new = rep(S0) | tick(rep(n)) = rep(Sn) | {equations}",
    )


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [
        ("read(rep(n)) = n", "proved"),
        ("read(rep(Sn)) = n", "tested"),  # No closed term reaches rep(0).
        ("read(rep(n)) = n | read(rep(0)) = S0", "tested"),
        ("read(rep(S0)) = 0", "refuted"),
        ("read(rep(n)) = n | read(rep(SS0)) = 0", "refuted"),
    ],
)
def test_a_representation_has_only_its_reachable_values(equations, verdict):
    found = check(counter(equations))
    assert found["normal-extension"].verdict == verdict
    assert "rep" not in (found["normal-extension"].witness or "")


@pytest.mark.parametrize("mark", ["", "{constructor}"])
def test_a_representation_may_hold_a_hidden_sort(mark):
    found = check(
        more="sorts T",
        exports="BOX ; empty : -> BOX | put : BOX -> BOX",
        hidden=f"leaf : -> T {mark} | node : T -> T {mark} | box : T -> BOX {{constructor}}",
        variables="t : -> T",
        equations="empty = box(leaf) | put(box(t)) = box(node(t))",
    )
    assert verdicts(found) == {"proved"}


def test_two_representations_and_a_function_between_them():
    found = check(
        exports="A, C ; start : -> A | step : A # N -> A | convert : A -> C | size : A -> N",
        hidden="a : N -> A {constructor} | c : N -> C {constructor}",
        equations="start = a(0) | step(a(m), n) = a(Sm) | convert(a(m)) = c(m) | size(a(0)) = 0"
        " | size(a(Sm)) = size(a(m)) when m < SSS0 = T",
        only="sufficiently-complete",
        timeout=5,
    )
    assert found["sufficiently-complete"].refuted


def test_an_importer_cannot_collapse_a_representation():
    parts = {"imports": "Counter", "variables": "c : -> C"}
    found = check(counter("read(rep(n)) = n"), equations="tick(c) = c", **parts)
    assert found["normal-extension"].refuted


def ordered(axioms, equations="max(x, y) = y when x <= y | max(x, y) = x when y <= x"):
    stated = " ".join(f"[{tag}] {AXIOMS[tag]}" for tag in axioms.split())
    parameter = (
        "parameters Order begin sorts ITEM functions _<=_ : ITEM # ITEM -> BOOL"
        f" | variables x, y, z : -> ITEM | axioms {stated} | end Order"
    )
    parts = {"exports": "max : ITEM # ITEM -> ITEM", "variables": "x, y : -> ITEM"}
    return text("Max", imports="Booleans", more=parameter, equations=equations, **parts)


AXIOMS = {
    "total": "x <= y \\/ y <= x",
    "chain": "x <= z when x <= y, y <= z",
    "same": "x = y when x <= y, y <= x",
}


@pytest.mark.parametrize(
    ("axioms", "refuted"),
    [
        ("total chain same", set()),
        ("total chain", {"ground-confluent"}),
        ("chain same", {"sufficiently-complete"}),
    ],
)
def test_proofs_assume_the_axioms_and_witnesses_satisfy_them(axioms, refuted):
    found = check(ordered(axioms))
    assert {n for n in ("ground-confluent", "sufficiently-complete") if found[n].refuted} == refuted
    assert refuted or verdicts(found) == {"proved"}


@pytest.mark.parametrize(
    ("binding", "verdict", "axiom"),
    [
        ("[ITEM -> INTEGER, _<=_ -> _≥_] to Integers", "proved", ""),
        ("[ITEM -> STRING, _<=_ -> _≤_] to Strings", "proved", ""),
        ("[ITEM -> NAT, _<=_ -> _≤_] to Naturals {hiding [max]}", "tested", ""),
        ("[ITEM -> INTEGER, _<=_ -> _<_] to Integers", "refuted", "total"),
        ("[ITEM -> BOOL, _<=_ -> _∨_] to Booleans", "refuted", "total"),
    ],
)
def test_a_binding_owes_the_axioms(binding, verdict, axiom):
    found = check(ordered("total chain same"), imports=f"Max {{Order bound by {binding}}}")
    assert found["axioms"].verdict == verdict
    if axiom:
        assert all(part in found["axioms"].detail for part in (f"[{axiom}]", "Order", "x = "))


@pytest.mark.parametrize(("own", "verdict"), [("total chain", "proved"), ("chain", "refuted")])
def test_a_binding_to_a_parameter_owes_them_too(own, verdict):
    importer = ordered(own, equations="").replace("Max", "M").replace("max :", "other :")
    importer = importer.replace("imports Booleans", "imports Max {Order bound to Order}")
    assert check(ordered("total"), importer)["axioms"].verdict == verdict


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [
        ('f("") = 0 | f(s) = length(s ++ "a") otherwise', "proved"),
        ('f(s) = 0 when s < "a" | f(s) = 1 when s >= "a"', "proved"),
        ('f(s) = 0 when s <= "a" | f(s) = 1 when s >= "a"', "refuted"),
        ('f("") = 0 | f("0") = 1', "refuted"),
        ("f(s) = ord(s)", "refuted"),
    ],
)
def test_texts(equations, verdict):
    parts = {"exports": "f : STRING -> INTEGER", "variables": "s : -> STRING"}
    assert verdicts(check(imports="Strings", equations=equations, **parts), DECIDING[0]) == {
        verdict
    }


@pytest.mark.parametrize("axioms", ["", "axioms [1] p(error) | "])
def test_a_formal_constant_in_a_pattern_is_taken_for_a_constructor(axioms):
    formals = "sorts X functions error : -> X | p : X -> BOOL"
    parts = {"more": f"parameters P begin {formals} | {axioms}end P", "imports": "Booleans"}
    parts |= {"exports": "bad : X -> BOOL", "variables": "x : -> X"}
    found = check(equations="bad(error) = true | bad(x) = false otherwise", **parts)
    assert verdicts(found) <= {"tested", "conditional"}
    found = check(equations="bad(error) = true | bad(x) = p(x) /\\ false", **parts)
    assert found["ground-confluent"].witness == "bad(error)"


def test_an_injection_is_a_constructor_that_needs_a_case():
    parts = {"exports": "E ; _ : INTEGER -> E | _ : BOOL -> E | f : E -> BOOL"}
    parts |= {"imports": "Integers", "variables": "n : -> INTEGER | b : -> BOOL"}
    assert verdicts(check(equations="f(n) = true | f(b) = b", **parts)) == {"proved"}
    assert check(equations="f(n) = true", **parts)["sufficiently-complete"].witness == "f(true)"
