import random

import attrs
import pytest

from asfpy.formats.ari import write_ari
from asfpy.formats.export import ExportError
from asfpy.formats.names import Alphabet, assign
from asfpy.formats.rec import write_rec
from asfpy.formats.trs import write_trs
from asfpy.rewrite.reference import normalise
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.term import App, Var, iterate
from tests.formats.samples import AWKWARD, SAMPLES, generated, read, rules

WRITERS = {"ari": write_ari, "trs": write_trs, "rec": write_rec}


def assert_same_up_to_names(ours, theirs):
    forward, backward = {}, {}
    for a, b in zip(ours.rules, theirs.rules, strict=True):
        assert [c.positive for c in a.conditions] == [c.positive for c in b.conditions]
        pairs = list(zip(a.terms, b.terms, strict=True))
        for s, t in pairs:
            assert isinstance(s, Var) == isinstance(t, Var)
            x, y = ((a, s), (b, t)) if isinstance(s, Var) else (s.symbol, t.symbol)
            assert (forward.setdefault(x, y), backward.setdefault(y, x)) == (y, x)
            if isinstance(s, App):
                pairs += zip(s.args, t.args, strict=True)


@pytest.mark.parametrize("kind", WRITERS)
def test_an_export_reads_back_as_the_same_rules(module, kind):
    system = module(AWKWARD).system
    text = WRITERS[kind](system)
    assert text.isascii()
    assert_same_up_to_names(system, read(kind, text).system)


@pytest.mark.parametrize("kind", WRITERS)
def test_names_that_are_syntax_stay_names(kind):
    names = [
        "(",
        "a b",
        "->",
        "==",
        "a,b",
        ";",
        "#",
        ":k",
        "and-if",
        "EVAL",
        "if",
        "\\",
        "日本",
        "_",
    ]
    text = "".join(f"(fun |{name}| 1) (rule (|{name}| |{name}.|) |{name}.|)" for name in names)
    system = attrs.evolve(read("ari", f"(format TRS) {text}").system, name="a)\nRULES (")
    assert_same_up_to_names(system, read(kind, WRITERS[kind](system)).system)


def test_the_kind_of_ari_follows_the_system(module):
    assert write_ari(module(AWKWARD).system).startswith("(format MSTRS)\n(sort N)\n")
    assert write_ari(read("trs", "(VAR x) (RULES +(x, 0) -> x)").system) == (
        "(format TRS)\n(fun + 2)\n(fun |0| 0)\n(rule (+ x |0|) x) ; sample [1]\n"
    )


@pytest.mark.parametrize("kind", ["ari", "trs"])
def test_conditions_not_yet_oriented_turn_towards_what_cannot_be_rewritten(kind):
    text = "(VAR x y) (RULES f(x) -> y | x == c(y), a == f(y), f(a) == f(y))"
    system = read("trs", text).system
    assert_same_up_to_names(system, read(kind, WRITERS[kind](system)).system)
    exported = read(kind, WRITERS[kind](attrs.evolve(system, oriented=False)))
    assert rules(exported) == ["f(x) -> y | x = c(y) | f(y) = a | f(a) = z1 | f(y) = z1"]
    assert not exported.notes


@pytest.mark.parametrize("kind", ["ari", "trs", "asf", "rec", "maude"])
def test_an_export_says_when_oriented_conditions_change_their_meaning(cli, tmp_path, kind):
    (tmp_path / "coin.trs").write_text("(RULES coin -> h  coin -> t  bet -> won | coin == t)")
    outcome = cli("flatten", tmp_path / "coin.trs", "--to", kind)
    assert (outcome.status, "normal forms" in outcome.err) == (0, kind not in ("ari", "trs"))


@pytest.mark.parametrize("seed", range(5))
def test_rec_keeps_conditions_and_terms(seed):
    module = generated(random.Random(seed))
    again = read("rec", write_rec(module.system, module.terms))
    assert rules(again) == rules(module)
    results = [[repr(normalise(m.system, t)[0]) for t in m.terms] for m in (module, again)]
    assert results[0] == results[1]


@pytest.mark.parametrize(
    ("kind", "equation", "message"),
    [
        ("ari", "f(x) = x when x != a", "ARI cannot express a negative condition, as in M [1]"),
        ("trs", "f(x) = x when x != a", "TRS cannot express a negative condition"),
        ("rec", "f(x) = y when x = g(y)", "REC cannot express a condition that binds"),
    ],
)
def test_what_a_format_lacks_is_refused_at_the_rule(module, kind, equation, message):
    system = module(f"""module M begin sorts S functions a : -> S  f, g : S -> S
        variables x, y : -> S equations [1] {equation} end M""").system
    with pytest.raises(ExportError) as caught:
        WRITERS[kind](system)
    assert message in caught.value.message
    assert caught.value.place.line == 2


@pytest.mark.parametrize("kind", WRITERS)
def test_built_in_numbers_are_refused(library, kind):
    with pytest.raises(ExportError, match="built-in numbers"):
        WRITERS[kind](library("Integers").system)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_long_numeral_is_written_out_or_refused_at_once(kind):
    system = read("trs", "(RULES big -> succ(zero))").system
    (rule,) = system.rules

    def written(count):
        numeral = iterate(rule.right.symbol, count, rule.right.args[0])
        return WRITERS[kind](attrs.evolve(system, rules=(attrs.evolve(rule, right=numeral),)))

    assert written(5000).count("succ") - written(0).count("succ") == 5000
    with pytest.raises(ExportError, match="10,000,000 symbols"):
        written(10**9)


def test_names_are_readable_and_distinct():
    n, z = Sort("N"), Sort("ℤ")
    expected = {
        Symbol("_+_", (n, n), n, mixfix=True): "plus_N",
        Symbol("_+_", (z, z), z, mixfix=True): "plus_Z",
        Symbol("plus", (n,), n): "plus",
        Symbol("_≤_", (n, n), n, mixfix=True): "le",
        Symbol("no-nats", (), n): "no_nats",
        Symbol("α₁", (), n): "alpha_1",
        Symbol("0", (), n): "f0",
        Symbol("if", (), n): "if_N",
        Symbol("g", (), n, "A"): "g_A",
        Symbol("g", (), n, "B"): "g_B",
        Symbol("h", (), n, "A", origin="h"): "h_N_1",
        Symbol("h", (), n, "A", origin="k"): "h_N_2",
    }
    alphabet = Alphabet(r"[A-Za-z][A-Za-z0-9_]*", "_", frozenset({"if"}))
    assert assign(alphabet, [n, z], expected) == {n: "N", z: "Z", **expected}


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("target", WRITERS)
def test_each_format_converts_to_each_other(kind, target):
    system = read(kind, SAMPLES[kind]).system
    assert_same_up_to_names(system, read(target, WRITERS[target](system)).system)


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("equations [1] a = b otherwise", r"a default equation \(`otherwise`\), as in M \[1\]"),
        (
            "parameters P begin functions c : -> A axioms [x] c = a end P",
            r"an axiom, as in M \[x\]",
        ),
        ("imports Strings", "the built-in texts of sort STRING"),
    ],
)
def test_what_only_maude_has_is_refused(module, kind, section, message):
    text = f"module M begin exports begin sorts A functions a, b : -> A end {section} end M"
    with pytest.raises(ExportError, match=f"{kind.upper()} cannot express {message}") as caught:
        WRITERS[kind](module(text).system)
    assert caught.value.place


@pytest.mark.parametrize("kind", WRITERS)
def test_an_injection_is_a_function(module, kind):
    system = module("""
        module M begin exports begin sorts A, B functions a : -> A  _ : A -> B  f : B # B -> B end
          equations [1] f(_, _) = a end M""").system
    again = read(kind, WRITERS[kind](system))
    assert_same_up_to_names(system, again.system)
    assert rules(again)[0].endswith("-> A_to_B(a)")


LAWFUL = """module M begin exports begin sorts A, B
    functions a, b : -> A  yes : -> B  _+_ : A # A -> A {{assoc, comm{}}}
      _;_ : A # A -> A {{assoc}}  near : A # A -> B {{comm}} end
    variables x, y : -> A
    equations [1] a + b + x = x ; a ; b  [2] near(x ; y, a) = yes {} end M"""


def test_laws_are_written_as_theories_without_sorts(module):
    system = module(LAWFUL.format("", "")).system
    ari, trs = write_ari(system), write_trs(system)
    assert ari.startswith("(format ETRS)\n(fun a 0)\n")
    assert "(fun plus 2 :theory AC)\n(fun semicolon 2 :theory A)\n(fun near 2 :theory C)\n" in ari
    assert "(THEORY (AC plus) (A semicolon) (C near))" in trs
    expected = ["plus(a, b, x) -> semicolon(x, a, b)", "near(a, semicolon(x, y)) -> yes"]
    assert rules(read("ari", ari)) == rules(read("trs", trs)) == expected


@pytest.mark.parametrize("kind", ["ari", "trs"])
@pytest.mark.parametrize("seed", range(5))
def test_generated_rules_with_theories_read_back(kind, seed):
    plain = " ".join(rule for rule in rules(generated(random.Random(seed))) if "|" not in rule)
    module = read("trs", f"(VAR X Y Z) (THEORY (AC c f0) (A f1) (C f2)) (RULES {plain})")
    assert rules(read(kind, WRITERS[kind](module.system))) == rules(module) != []


@pytest.mark.parametrize(
    ("kind", "unit", "condition", "message", "line"),
    [
        *((kind, ", unit b", "", "the unit of `_+_`", 2) for kind in ("ari", "trs")),
        *((kind, "", "when x = y", "conditions together with", 5) for kind in ("ari", "trs")),
        ("rec", "", "", "the laws of `_+_`", 2),
    ],
)
def test_laws_that_a_format_lacks_are_refused(module, kind, unit, condition, message, line):
    with pytest.raises(ExportError) as caught:
        WRITERS[kind](module(LAWFUL.format(unit, condition)).system)
    assert f"{kind.upper()} cannot express {message}" in caught.value.message
    assert caught.value.place.line == line


def test_ari_has_no_names_that_the_competitions_forbid():
    text = WRITERS["ari"](read("trs", "(RULES a;b(prule) -> prule)").system)
    assert "(rule (a_semicolon_b prule_Term) prule_Term)" in text
