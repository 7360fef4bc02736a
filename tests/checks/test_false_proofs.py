"""Kinds of module that a checker is tempted to get wrong, each with correct neighbours."""

from pathlib import Path

import pytest

import asfpy
from tests.checks.specimens import check, text

SC, WN, SN = "sufficiently-complete", "weakly-normalising", "strongly-normalising"
GC, TERMINATING = "ground-confluent", "terminating"
F = "f : N -> N"
INTEGERS = {"imports": "Integers", "variables": "i, j : -> INTEGER"}


def verdict(finding):
    return (finding.verdict, finding.witness) if finding.refuted else finding.verdict


def sorted_pairs(condition="m ≤ n = F"):
    """The conditions of a constructor's own equation speak of sorts that no importer mentions."""
    return text(
        "Sorted",
        exports="P ; pair : N # N -> P {constructor}",
        equations=f"pair(m, n) = pair(n, m) when {condition}",
    )


@pytest.mark.parametrize("condition", ["m ≤ n = F", "n < m = T", "m ≤ n != T"])
@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("low(pair(0, n)) = 0", ("refuted", "low(pair(S0, S0))")),
        ("low(pair(m, n)) = m", "proved"),
    ],
)
def test_a_conditional_constructor_still_builds_values(condition, equations, expected):
    parts = {"imports": "Sorted", "exports": "low : P -> N", "variables": "m, n : -> N"}
    found = check(sorted_pairs(condition), **parts, equations=equations, only=SC, timeout=8)
    assert verdict(found[SC]) == expected


SAME = text(
    "Same",
    imports="BOOL",
    exports="same : B # B -> B",
    variables="b : -> B",
    equations="same(b, b) = T | same(T, F) = F | same(F, T) = F",
)
THIRD = {"exports": "U : -> B {constructor}", "variables": "b : -> B"}
AND = "U ∧ b = U | b ∧ U = U"


def test_a_repeated_variable_covers_finitely_many_cases():
    assert check(SAME)["normal-extension"].verdict == "proved"


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", ("refuted", "same(T, U)")),
        ("same(T, U) = F | same(F, U) = F | same(U, T) = F", ("refuted", "same(U, F)")),
        ("same(T, U) = F | same(F, U) = F | same(U, T) = F | same(U, F) = F", "proved"),
    ],
)
def test_a_repeated_variable_does_not_cover_a_new_constructor(more, expected):
    found = check(SAME, imports="Same", **THIRD, equations=f"{AND} | {more}", only=SC)
    assert verdict(found[SC]) == expected


TRUTH = text("Truth", imports="NAT", exports="V ; true, false, maybe : -> V")


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("f(v) = if(v, 0, S0)", ("refuted", "f(maybe)")),
        ("f(v) = h(v) | h(v) = S if(v, 0, 0)", ("refuted", "f(maybe)")),
        ("f(v) = 0 when if(v, 0, 0) = 0", ("refuted", "f(maybe)")),
        ("f(maybe) = if(true, 0, S0) | f(true) = 0 | f(false) = 0", "proved"),
        ("f(v) = if(v, 0, S0) | if(maybe, m, n) = m", "proved"),
    ],
)
def test_a_stuck_if_is_no_value(equations, expected):
    parts = {"imports": "Truth", "exports": "f : V -> N", "hidden": "h : V -> N"}
    found = check(TRUTH, **parts, variables="v : -> V | m, n : -> N", equations=equations)
    assert verdict(found[SC]) == expected


def test_an_if_that_no_rule_can_get_stuck_is_no_argument():
    parts = {"imports": "Truth", "exports": F, "variables": "n : -> N"}
    found = check(TRUTH, **parts, equations="f(0) = if(true, 0, 0) | f(Sn) = n")
    assert found["normal-extension"].verdict == "proved"


COLOURS = text("Colours", imports="", exports="C ; red : -> C")
NEXT = text(
    "Next", imports="Colours", exports="next : C -> C", equations="next(red) = red", variables=""
)
BLUE = text("Blue", imports="Colours", exports="blue : -> C {constructor}")
LIFTED = text(
    "Lifted",
    more="parameters P begin sorts X end P",
    imports="Colours",
    exports="tint : X # C -> C",
    variables="x : -> X",
    equations="tint(x, red) = red",
)


@pytest.mark.parametrize(
    ("imports", "witness"),
    [
        ("Next, Blue", "next(blue)"),
        ("Next {renamed by [next -> after]}, Blue", "after(blue)"),
        ("Next, Blue {renamed by [blue -> azure]}", "next(azure)"),
        ("Lifted {P bound by [X -> B] to BOOL}, Blue", "tint(T, blue)"),
    ],
)
def test_a_function_and_a_constructor_that_first_meet_in_a_sum(imports, witness):
    found = check(COLOURS, NEXT, BLUE, LIFTED, imports=imports)
    assert verdict(found[SC]) == ("refuted", witness)


def test_the_sum_may_supply_the_case():
    found = check(
        COLOURS, NEXT, BLUE, imports="Next, Blue", equations="next(blue) = red", variables=""
    )
    assert found["normal-extension"].verdict == "proved"


def test_two_constructors_that_first_meet_in_a_sum():
    def colour(name):
        cases = f"mix({name}, red) = red | mix(red, {name}) = red | mix({name}, {name}) = red"
        exports = f"{name} : -> C {{constructor}}"
        return text(name.title(), imports="Mix", exports=exports, equations=cases, variables="")

    parts = {"exports": "mix : C # C -> C", "equations": "mix(red, red) = red", "variables": ""}
    below = COLOURS, text("Mix", imports="Colours", **parts), colour("blue"), colour("green")
    assert check(*below)["normal-extension"].verdict == "proved"
    assert check(*below, imports="Blue, Green")[SC].witness in (
        "mix(blue, green)",
        "mix(green, blue)",
    )


@pytest.mark.parametrize(
    ("equations", "witness"),
    [
        ("f(i) = 0 when i ≥ 1 = true | f(i) = 1 when i ≥ 1 = false", "f(top)"),
        ("f(i) = 0 when i + 1 = 1 | f(i) = 1 when i + 1 != 1", "-top"),
        ("f(i) = i", "-top"),
    ],
)
def test_a_built_in_operation_knows_no_new_constructor(equations, witness):
    exports = "top : -> INTEGER {constructor} | f : INTEGER -> INTEGER"
    found = check(**INTEGERS, exports=exports, equations=equations, only=SC)
    assert verdict(found[SC]) == ("refuted", witness)


def test_a_built_in_operation_is_stuck_on_a_stuck_term_of_an_import():
    partial = text("Partial", **INTEGERS, exports="g : INTEGER -> INTEGER", equations="g(0) = 0")
    cases = "f(i) = 0 when i < 0 = true | f(i) = 1 when i < 0 = false"
    parts = INTEGERS | {"imports": "Partial", "exports": "f : INTEGER -> INTEGER"}
    assert not check(partial, **parts, equations=cases, only=SC)[SC].holds


@pytest.mark.parametrize(
    ("value", "condition"),
    [("0", "<0, 0> = <n, k>"), ("S0", "<0, SS0> = <k, Sn>"), ("0", "0 = k, <k, 0> = <n, m>")],
)
def test_a_pattern_compares_a_bound_variable_by_its_normal_form(value, condition):
    """The variable itself stays unevaluated, so `h` can still see the constant."""
    found = check(
        exports=f"{F} | h : N -> N | c : -> N | both : -> N # N",
        equations=f"c = {value} | f(n) = h(n) when {condition} | h(c) = f(c)",
        only=TERMINATING,
    )
    assert found[TERMINATING].refuted


@pytest.mark.parametrize(
    ("equations", "loops"),
    [
        ("on = less(1, 2)", True),
        ("off = less(2, 1)", True),
        ("on = g(1) | g(i) = less(i, 2)", True),
        ("on = off | g(i) = less(i, 2)", False),
    ],
)
def test_a_comparison_calls_the_constants_that_it_gives(equations, loops):
    exports = "A ; on, off : -> A | g : INTEGER -> A"
    exports += " | less : INTEGER # INTEGER -> A {builtin less on off}"
    found = check(**INTEGERS, exports=exports, equations=equations)
    assert found[TERMINATING].verdict == found[SN].verdict == ("refuted" if loops else "proved")


def generic(formals, equations, **parts):
    parameter = f"parameters P begin sorts X functions\n{formals} end P"
    return check(
        more=parameter, variables="x, y : -> X | m, n : -> N", equations=equations, **parts
    )


@pytest.mark.parametrize(
    "equations",
    [
        "f(n) = f(n) when p(n) = T",
        "f(n) = f(n) when p(n) != T",
        "f(0) = f(g(0))",
        "f(Sn) = f(g(n))",
        "f(n) = f(n) when g(n) = g(Sn)",
    ],
)
def test_a_parameter_function_may_close_a_loop(equations):
    found = generic("p : N -> B | g : N -> N", equations, exports=F, only=(TERMINATING, SN))
    assert found[TERMINATING].verdict == found[SN].verdict == "refuted"


def test_weights_say_nothing_of_a_parameter_function():
    weights = "\nweights from 1 | [[0]] = 5 | [[g]] = 1"
    parts = {"imports": "", "exports": "N ; 0 : -> N | f : N -> N", "variables": ""}
    parameter = f"parameters P begin functions g : -> N end P{weights}"
    found = check(more=parameter, **parts, equations="f(0) = f(g)")
    assert found[TERMINATING].verdict == "refuted"


def test_recursion_beside_a_parameter_function_ends():
    equations = "f(0) = 0 | f(Sn) = g(f(n)) when p(n) = T | f(Sn) = f(n · 0) when p(n) = F"
    found = generic("p : N -> B | g : N -> N", equations, exports=F)
    assert found["normal-extension"].verdict == found["semicomplete"].verdict == "proved"


@pytest.mark.parametrize(
    "law", ["eq(x, x) = T", "eq(x, y) = eq(y, x)", "eq(x, x) = T | eq(x, y) = F when x != y"]
)
def test_no_witness_contradicts_an_equation_of_a_formal(law):
    found = generic("eq : X # X -> B", f"{law} | same(x) = eq(x, x)", exports="same : X -> B")
    assert not found[GC].refuted and not found["conservative"].refuted


def test_a_witness_may_rely_on_an_equation_of_a_formal():
    equations = "eq(x, x) = T | same(x) = eq(x, x) | same(x) = F"
    found = generic("eq : X # X -> B", equations, exports="same : X -> B")
    assert found[GC].refuted and "eq(x1, x2) = T" in found[GC].detail


def test_a_hidden_reduct_may_have_no_normal_form_in_a_model():
    found = check(
        imports="",
        exports="N ; z, c : -> N",
        hidden="h : -> N",
        variables="",
        equations="c = z | c = h | h = h",
        more="model | [[z]] = 0 | [[c]] = 0 | [[h]] = 0",
    )
    assert not found[GC].holds


def test_an_importer_can_reach_a_hidden_overlap_that_no_closed_term_does():
    below = text(
        "Below",
        imports="BOOL",
        exports="p, q : -> B | k : B -> B",
        hidden="h : B # B -> B",
        variables="a, b : -> B",
        equations="p = T | q = T | k(b) = h(b, b) | h(a, b) = T | h(p, q) = F",
    )
    found = check(
        below, imports="Below", exports="c : -> B", equations="c = p | c = q", variables=""
    )
    assert not found["conservative"].holds and not found[GC].holds


def test_a_condition_needs_an_import_that_evaluates():
    """`f` has a normal form, but evaluation does not find it, so no condition on it is decided."""
    below = text("Below", exports=F, hidden="h : N -> N", equations="f(n) = h(n) · 0 | h(n) = h(n)")
    cases = "g(n) = 0 when f(n) = 0 | g(n) = S0 when f(n) != 0"
    found = check(below, imports="Below", exports="g : N -> N", equations=cases, only=SC, timeout=4)
    assert not found[SC].holds


@pytest.mark.parametrize("endless", ["", " | junk = junk"])
def test_an_importer_can_bring_junk_to_a_visible_overlap(endless):
    """The second equation of `v` is right for the only value of its sort, but not for junk."""
    below = text(
        "Below",
        imports="BOOL",
        exports="U ; u : -> U | p, q : -> B | v : B # B # U -> U | k : B -> B",
        hidden="junk : -> U | d : U -> B",
        variables="a, b : -> B | z : -> U",
        equations="p = T | q = T | v(a, b, z) = u | v(p, q, z) = z | k(b) = d(v(b, b, junk))"
        f" | d(u) = T | d(junk) = F{endless}",
    )
    parts = {"exports": "c : -> B", "equations": "c = p | c = q", "variables": ""}
    found = check(below, imports="Below", **parts, only=("conservative", GC), timeout=5)
    assert not found["conservative"].holds and not found[GC].holds


@pytest.mark.parametrize("cases", ["", " | h(T) = T"])
def test_the_conditions_of_an_import_may_be_stuck(cases):
    below = text(
        "Below",
        exports="f : B -> N",
        hidden="h : B -> B",
        equations=f"f(b) = 0 when h(b) = T | f(b) = S0 when h(b) = F{cases}",
    )
    found = check(below, imports="Below", exports="g : N -> B", equations="g(0) = T | g(Sn) = F")
    assert found[SC].witness == "g(f(T))" if not cases else not found[SC].holds


def test_a_function_of_an_import_may_be_given_a_new_tuple():
    pair = "INTEGER # INTEGER"
    exports = f"p : -> {pair} | q : -> INTEGER | quo : {pair} -> INTEGER {{builtin quotient}}"
    below = text("Below", **INTEGERS, exports=exports, equations="p = <4, 2> | q = quo(p)")
    parts = {"exports": f"z : -> {pair} | r : -> INTEGER", "variables": ""}
    found = check(below, imports="Below", **parts, equations="z = <1, 0> | r = quo(z)", only=SC)
    assert verdict(found[SC]) == ("refuted", "r")


def test_an_equation_on_junk_can_change_a_condition_of_the_base():
    exports, equations = "f, g : INTEGER -> BOOL", "f(i) = true when g(1 div i) = true"
    below = text("Below", **INTEGERS, exports=exports, equations=equations)
    found = check(below, imports="Below", variables="", equations="g(1 div 0) = true")
    assert not found["conservative"].holds


@pytest.mark.parametrize("number", [3, 15, 16, 17, 40])
def test_an_overlap_at_the_foot_of_a_numeral(number):
    parts = {"exports": f"{F} | z : -> N", "more": "numerals 0, S_", "imports": "NAT"}
    for name in ("regular", "confluent"):
        found = check(**parts, variables="", equations=f"0 = z | f({number}) = z", only=name)
        assert found[name].refuted


@pytest.mark.parametrize("law", ["le(x, y) ∧ le(y, x) = T", "le(x, y) ∧ le(x, x) = le(x, y)"])
def test_no_witness_contradicts_a_law_about_a_formal(law):
    found = generic("le : X # X -> B", law)
    assert not [name for name, finding in found.items() if finding.refuted and name != "regular"]


def test_an_endless_hidden_reduct_is_no_second_normal_form():
    found = check(exports="c : -> N", hidden="h : -> N", equations="c = 0 | c = h | h = h")
    assert found["semicomplete"].refuted and not found["normal-extension"].refuted


def test_two_abstract_values_never_have_one_name():
    equations = "f(x) = x | f(x) = g(x) when g(x) = c"
    found = generic("c : -> X | g : X -> X", equations, exports="f : X -> X", only=GC)[GC]
    assert found.refuted and "two normal forms, x1 and x4" in found.detail


def test_one_sibling_makes_junk_and_another_looks_under_it():
    plain = {"variables": "b : -> B", "imports": "Drop"}
    drop = text("Drop", **plain | {"imports": "BOOL"}, exports="w : B -> B", equations="w(b) = T")
    maker = text(
        "Maker", **plain, exports="c : -> B", hidden="junk : -> B", equations="c = w(junk)"
    )
    cases = "k(b) = T | k(w(b)) = q(b) | q(T) = T | q(F) = T"
    looker = text("Looker", **plain, exports="k, q : B -> B", equations=cases)
    assert check(drop, looker)[GC].verdict == "proved"
    found = check(drop, maker, looker, imports="Maker, Looker", only=("conservative", GC))
    assert not found["conservative"].holds and not found[GC].holds


def test_a_law_must_hold_of_equal_values_too():
    equations = "same(x, y) = T when x = y | same(x, y) = F when x != y | eq(x, y) = same(x, y)"
    found = generic("eq : X # X -> B", equations, exports="same : X # X -> B", timeout=5)
    assert not found["normal-extension"].refuted and not found["semicomplete"].refuted


def test_a_constructor_that_an_import_hides_may_have_endless_equations():
    exports = "H ; a, b : -> H {constructor} | c : H -> H {constructor}"
    looping = text(
        "Looping", imports="BOOL", variables="", exports=exports, equations="c(a) = c(a)"
    )
    hiding = text("Hiding", imports="Looping {hiding [a, b, c]}", variables="")
    user = text(
        "User",
        imports="Looping",
        exports="f : -> B",
        hidden="use : H -> B",
        variables="x : -> H",
        equations="f = use(c(a)) | use(a) = T | use(b) = T | use(c(b)) = T | use(c(c(x))) = T",
    )
    imports = "Hiding, User {hiding [a, b, c]}"
    assert not check(looping, hiding, user, imports=imports, variables="", only=WN)[WN].holds


SECRET = text(
    "A",
    imports="",
    exports="S, BOX ; a : -> S {constructor} | box : S -> BOX | k : -> BOX | f : S -> S",
    hidden="secret : -> S {constructor}",
    variables="",
    equations="k = box(secret) | f(a) = a | f(secret) = f(secret)",
)


def test_an_importer_takes_out_a_value_that_no_closed_term_of_the_import_had():
    parts = {"imports": "A", "exports": "g : -> S", "variables": "x : -> S"}
    assert check(SECRET, equations="g = f(x) when k = box(x)", **parts)["normal-extension"].refuted


def test_a_binding_overrides_a_default():
    parts = {"exports": "f : N -> N", "equations": "f(n) = 0 otherwise"}
    formal = "parameters P begin functions g : N -> N end P"
    generic = text("G", imports="A", more=formal, equations="g(0) = S0")
    found = check(text("A", **parts), generic, imports="G {P bound by [g -> f] to A}")
    assert found["conservative"].witness == "f(0)"


def test_a_built_in_that_a_binding_gives_an_equation_still_computes():
    formals = "parameters P begin sorts I functions zero : -> I | mul : I # I -> I end P"
    parts = {"imports": "", "variables": "x : -> I", "equations": "mul(zero, x) = zero"}
    bound = "G {P bound by [I -> INTEGER, zero -> 0, mul -> _*_] to Integers}"
    loaded = asfpy.loads(text("G", more=formals, **parts) + text(imports=bound))
    for engine in ("reference", "python"):
        assert loaded.evaluate("2 * (1 + 2)", engine=engine).symbol.value == 6


def test_an_axiom_on_a_formal_sort_bars_an_imports_witness():
    parts = {"imports": "", "exports": "pick : I # I -> I", "variables": "x, y : -> I"}
    formal = "parameters P begin sorts I end P"
    generic = text("G", more=formal, equations="pick(x, y) = x | pick(x, y) = y", **parts)
    one = "parameters Q begin variables x, y : -> I axioms [one] x = y end Q"
    assert check(generic)["ground-confluent"].refuted
    assert not check(generic, imports="G", more=one)["ground-confluent"].refuted


def test_a_spread_tuple_takes_out_such_a_value_too():
    below = text(
        "A",
        imports="",
        exports="S ; a : -> S {constructor} | k : -> S # S | f : S # S -> S | e : -> S",
        hidden="secret : -> S {constructor} | pair : -> S # S",
        variables="x : -> S",
        equations="k = <secret, a> | pair = <a, a> | e = f(pair) | f(a, x) = a"
        " | f(secret, x) = f(secret, x)",
    )
    found = check(below, imports="A", exports="g : -> S", equations="g = f(k)", variables="")
    assert not found["normal-extension"].holds


def test_an_exported_sort_below_a_representation_has_no_hidden_constructor():
    found = check(
        imports="Integers",
        exports="S, L ; a : -> S {constructor} | g : INTEGER -> S",
        hidden="mk : L -> S {constructor} | nil : -> L",
        variables="n : -> INTEGER",
        equations="g(n) = mk(nil) when n * n = 1522756 | g(n) = a otherwise",
    )
    assert not found["weakly-normalising"].holds


def test_a_pattern_on_a_function_takes_out_an_unreachable_value():
    below = text(
        "A",
        imports="NAT",
        exports="S, BOX ; a : -> S {constructor} | box : S -> BOX | k : -> BOX"
        " | g, g2 : S -> N | f : S -> S | open : BOX -> S",
        hidden="secret : -> S {constructor}",
        variables="x : -> S",
        equations="k = box(secret) | g(x) = 0 | g(x) = g2(x) | g2(a) = 0 | g2(secret) = S0"
        " | open(box(x)) = f(x) | f(x) = a",
    )
    parts = {"imports": "A", "exports": "h : S -> N", "variables": "x : -> S"}
    found = check(below, equations="h(x) = 0 | h(f(x)) = g(x)", timeout=3, **parts)
    assert found["conservative"].verdict != "proved"


def test_a_sibling_with_no_equation_of_its_own_has_its_default_overridden():
    first = text("A", exports="f : N -> N", equations="f(n) = 0 otherwise")
    new = text("New", exports="c : -> N {constructor}")
    ours, theirs = text("E", imports="A, New"), text("C", imports="A, New", equations="f(c) = S0")
    assert check(first, new, ours, theirs, imports="C, E")["conservative"].refuted


@pytest.mark.parametrize("own", ["f(n) = a", "f(S0) = a"])
def test_a_sibling_is_not_blamed_for_a_call_that_no_default_answered(own):
    exports = "f : N -> N | a : -> N {constructor} | b : -> N {constructor}"
    first = text("A", exports=exports, equations="f(0) = a | f(n) = b otherwise")
    ours, theirs = text("E", imports="A"), text("C", imports="A", equations="a = b")
    found = check(first, ours, theirs, imports="E, C", equations=own, timeout=3)["conservative"]
    assert not (found.refuted and "C [1]" in found.detail and "give it a" in found.detail)


def test_an_import_does_not_answer_for_a_function_that_it_hides():
    def part(name, imports, **parts):
        return text(name, imports=imports, variables="n : -> INTEGER", **parts)

    loop = "f(n) = 0 when n != 123456 | f(n) = f(n) when n = 123456 | k(n) = n"
    found = check(
        part("A", "Integers", exports="f, k : INTEGER -> INTEGER", equations=loop),
        part(
            "B",
            "Integers, A {hiding [f]}",
            exports="b : INTEGER -> INTEGER",
            hidden="unused : INTEGER -> INTEGER",
            equations="b(n) = k(n) | unused(n) = 1 div n",
        ),
        part("C", "A", exports="c : INTEGER -> INTEGER", equations="c(n) = f(n)"),
        imports="B, C {renamed by [c -> g] hiding [f]}",
        only=WN,
        timeout=3,
    )
    assert not found[WN].holds


def test_hiding_the_sort_of_a_data_type_makes_no_value_reachable():
    below = text(
        "A",
        imports="Integers",
        exports="BOX ; e : -> BOX | f, g : BOX -> INTEGER",
        hidden="box : INTEGER -> BOX {constructor}",
        variables="n : -> INTEGER | s : -> BOX",
        equations="e = box(0) | g(box(n)) = n | f(s) = 0 | f(s) = g(s)",
    )
    found = check(below, imports="A {hiding [BOX, e, f, g]}", only="conservative", timeout=3)
    assert not found["conservative"].holds


def test_nor_does_it_make_junk_a_value_that_an_import_has_answered_for():
    below = text(
        "A",
        imports="Integers",
        exports="BOX ; e : -> BOX | f, g : BOX -> INTEGER",
        hidden="box : INTEGER -> BOX",
        variables="n : -> INTEGER | s : -> BOX",
        equations=f"g(e) = 0 | g(box(n)) = abs(n) div {10**42} | f(s) = 0 | f(s) = g(s)",
    )
    found = check(below, imports="A {hiding [BOX, e, f, g]}", only="conservative", timeout=3)
    assert not found["conservative"].holds


@pytest.mark.parametrize(
    ("name", "false"), [("Axiom", "axioms"), ("Endless", SN), ("Reach", "normal-extension")]
)
def test_an_import_does_not_answer_once_hiding_has_changed_it(name, false):
    source = (Path(__file__).parent / "hiding" / f"{name}.asf").read_text(encoding="utf-8")
    assert check(source, only=false, timeout=3)[false].verdict != "proved"
