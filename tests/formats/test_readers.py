import json
import random
import re
import unicodedata

import pytest

from asfpy.formats.rec import read_rec
from asfpy.syntax.sources.diagnostics import AsfError, apart
from asfpy.syntax.sources.source import decode_source, read_source
from asfpy.terms.signature import Role
from asfpy.terms.structure import height, variables
from tests.formats.samples import READERS, SAMPLES, read, rules

ADDITION = ["add(0, y) -> y", "add(é(x), y) -> é(add(x, y))"]

SAVED_AS = {
    "plain": lambda text: text.encode(),
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break": lambda text: text.replace(" ", "\xa0").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "unfinished": lambda text: text.rstrip().encode(),
}

MSTRS = "(format MSTRS) (sort N) (sort L) (fun z N) (fun nil L) (fun cons (-> N L L))\n"
REC = "REC-SPEC T SORTS N B CONS z : -> N t : -> B OPNS f : N -> N VARS X Y : N RULES\n"


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("kind", READERS)
def test_the_same_rules_however_the_file_is_saved(kind, saved):
    module = READERS[kind](decode_source(f"my file.{kind}", SAVED_AS[saved](SAMPLES[kind])))
    assert rules(module) == ADDITION
    assert module.system.prefix_notation
    assert [rule.label for rule in module.system.rules] == ["my file [1]", "my file [2]"]
    assert "add" in module.system.rules[1].place.text


def test_many_sorted_variables_take_their_sort_from_each_rule():
    module = read("ari", MSTRS + "(rule (cons x y) y) (rule (cons y x) x)")
    sorts = [{x.name: x.sort.name for x in variables(r.left)} for r in module.system.rules]
    assert sorts == [{"x": "N", "y": "L"}, {"y": "N", "x": "L"}]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("ari", "(format CTRS oriented) (fun f 1) (fun a 0) (rule (f x) y (= x (f y)) (= y a))"),
        ("trs", "(CONDITIONTYPE ORIENTED) (RULES f(x) -> y | x == f(y), y == a) (VAR x y)"),
    ],
)
def test_oriented_conditions_load_with_a_note_where_their_meaning_may_differ(kind, text):
    module = read(kind, text)
    assert rules(module) == ["f(x) -> y | x = f(y) | y = a"]
    assert module.system.oriented
    assert "in evaluation only" in module.notes[0]


def test_only_conditions_from_ari_and_trs_are_oriented():
    assert not read("ari", "(format CTRS oriented) (fun a 0) (rule a a)").system.oriented
    assert not read("trs", "(CONDITIONTYPE ORIENTED) (RULES a -> a)").system.oriented
    assert not read("rec", SAMPLES["rec"].replace("-> y", "-> y if y = 0")).system.oriented


@pytest.mark.parametrize(
    ("kind", "text"),
    [("ari", "(format TRS) (fun a 0) (rule a y)"), ("trs", "(VAR y) (RULES a -> y)")],
)
def test_a_termination_problem_may_bring_a_new_variable(kind, text):
    module = read(kind, text)
    assert [x.name for x in variables(module.system.rules[0].right)] == ["y"]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (
            "ari",
            """(format ETRS) (fun a 0) (fun f 2 :theory AC) (fun g 2 :theory AC) (fun h 2 :theory C)
            (fun k 2 :theory A) (rule (f (f x a) (h x a)) (k (k x a) x))""",
        ),
        ("trs", "(VAR x) (THEORY (AC f g) (C h) (A k)) (RULES f(f(x,a),h(x,a)) -> k(k(x,a),x))"),
        (
            "trs",
            """(SIG (f 2)) (RULES f(f(x,a),h(x,a)) -> k(k(x,a),x))
            (THEORY (C f h) (A f k)) (THEORY (AC g)) (VAR x)""",
        ),
    ],
)
def test_a_theory_gives_a_function_its_laws(kind, text):
    module = read(kind, text)
    assert rules(module) == ["f(a, h(a, x), x) -> k(x, a, x)"]
    laws = {f.name: "A" * f.assoc + "C" * f.comm for f in module.system.symbols}
    assert laws == {"a": "", "f": "AC", "g": "AC", "h": "C", "k": "A"}


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        ("(source a book (p. 3)) RULES", False),
        ('(COMMENT "see 1) and 2)") RULES', False),
        ('RULES (COMMENT "a smile :)")', False),
        ('(COMMENT "(") RULES (COMMENT ")")', False),
        ('(COMMENT a 5" disk) RULES (COMMENT a 3" disk)', False),
        ("(AUTHOR me) RULES", True),
        ("(vars a) RULES", True),
        ("RULES (more b -> c)", True),
    ],
)
def test_other_sections_of_a_trs_file_are_comments(text, noted):
    module = read("trs", text.replace("RULES", "(RULES a -> b)"))
    assert (rules(module), bool(module.notes)) == (["a -> b"], noted)


def test_a_string_in_meta_info_may_hold_anything():
    assert rules(read("ari", '(meta-info (comment "1) a; b"))\n' + SAMPLES["ari"])) == ADDITION


@pytest.mark.parametrize("declared", ["", "(VAR x y)"])
def test_a_trs_file_may_have_sorts(declared):
    module = read("trs", f"{declared} (SIG (nil -> 1) (put 0 1 -> 1)) (RULES put(x, y) -> nil)")
    assert [(x.name, x.sort.name) for x in module.variables] == [("x", "0"), ("y", "1")]


@pytest.mark.parametrize(
    ("folder", "category"),
    [
        ("./TRS_Outermost", "TRS_Outermost"),
        ("tpdb/SRS_Relative", "SRS_Relative"),
        ("Runtime_Complexity_Full_Rewriting", "Runtime_Complexity_Full_Rewriting"),
        ("./TRS_Standard", None),
        ("./SRS_Standard", None),
    ],
)
def test_another_category_gets_a_note(cli, tmp_path, folder, category):
    path = tmp_path / "p.ari"
    path.write_text(f'; @xtcfilename "{folder}/set/p.xml"\n(format TRS) (fun a 0)')
    outcome = cli("check", path, "--only", "regular", "--json")
    notes = json.loads(outcome.out)["modules"][0]["notes"]
    for text in ("".join(notes), outcome.err):
        assert f"category {category}," in text if category else not text
    assert "no term" in cli("eval", path).err


def test_rec_imports_are_found_on_the_search_path(cli, tmp_path, monkeypatch):
    files = {
        "own/top.rec": "REC-SPEC Top : Flip EVAL flip(on) END-SPEC",
        "own/bit.rec": "REC-SPEC Bit SORTS B CONS on : -> B off : -> B END-SPEC",
        "far/flip.rec": "REC-SPEC F : Bit OPNS flip : B -> B RULES flip(on) -> off END-SPEC",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    command = "eval", tmp_path / "own/top.rec", "--engine", "reference"
    assert "-I" in cli(*command).err
    assert cli(*command, "-I", tmp_path / "far").out == "off\n"
    monkeypatch.setenv("ASFPY_PATH", str(tmp_path / "far"))
    assert cli(*command).out == "off\n"


@pytest.mark.parametrize(
    ("kind", "text", "lines"),
    [
        (
            "ari",
            MSTRS + "(rule nil z)\n(rule z\n ()\n x)\n(rule (g x) z)\n(rule z (g z))",
            [2, 4, 6],
        ),
        ("ari", MSTRS + "(fun f (N N))\n(fun g M)\n(rule (f z) g)", [2, 3]),
        ("trs", "(VAR x) (RULES\n f(x -> x\n x -> a\n g(,) ->\n   a\n b -> a\n)", [2, 3, 4]),
        ("trs", "(RULES\n f(a -> a)\n(COMMENT)", [2]),
        ("rec", REC + "f(t) -> z\nf(X -> z\nf(X) -> Y\nEVAL\ng\nEND-SPEC", [2, 3, 4, 6]),
        ("rec", "REC-SPEC T SORTS N CONS\nRULS\na -> b\nb -> c\nEND-SPEC", [3]),
    ],
)
def test_every_independent_error_is_reported(kind, text, lines):
    with pytest.raises(AsfError) as caught:
        read(kind, text)
    assert [error.place.line for error in apart(caught.value)] == lines


def test_the_sign_of_a_condition_can_also_be_a_function():
    module = read("trs", "(VAR x) (RULES ==(x, x) -> t | ==(x, a)==t)")
    assert rules(module) == ["==(x, x) -> t | ==(x, a) = t"]


def test_rec_conditions_overloading_and_a_function_called_if():
    module = read(
        "rec",
        REC.replace("OPNS", "OPNS if : B N -> N f : B -> N")
        + "f(X) -> z if X <> z and-if f(t) = X\n if(t, X) -> X\n f(t) -> z\n if z = z END-SPEC",
    )
    assert rules(module) == ["f(X) -> z | X != z | f(t) = X", "if(t, X) -> X", "f(t) -> z | z = z"]
    assert len(module.system.rules_of) == 3
    assert [s.name for s in module.system.symbols if s.role is Role.CONSTRUCTOR] == ["z", "t"]


def test_a_meta_program_is_left_out_with_a_note():
    module = read("rec", REC + 'EVAL\n f(z)\nMETA\n print "f(" # ) {\nEND-META\n z\nEND-SPEC')
    assert [repr(term) for term in module.terms] == ["f(z)", "z"]
    assert module.notes == (
        "sample.rec:4:1: the META program is not run, so its terms are left out",
    )


def test_rec_imports_share_names_and_are_found_in_any_letter_case(tmp_path):
    files = {
        "top.rec": "REC-SPEC Other : Bits Bool Top RULES not(off) -> on EVAL not(on) END-SPEC",
        "BITS.rec": "REC-SPEC X : Top OPNS not : B -> B RULES not(on) -> off EVAL on END-SPEC",
        "bool.rec": "REC-SPEC X : bits SORTS B CONS on : -> B off : -> B END-SPEC",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    module = read_rec(read_source(tmp_path / "top.rec"))
    assert rules(module) == ["not(on) -> off", "not(off) -> on"]
    assert module.system.rules[0].place.file.endswith("BITS.rec")
    assert [repr(term) for term in module.terms] == ["not(on)"]


@pytest.mark.parametrize(
    ("kind", "text", "span", "message"),
    [
        ("ari", "", "", "expected `(`, found the end of the file"),
        ("ari", "(format LCTRS)", "LCTRS", "expected `TRS`"),
        ("ari", "(format CTRS join)", "join", "expected `oriented`"),
        ("ari", "(format TRS) (fun f 2 :theory AC)", ":theory", "only in `(format ETRS)`"),
        ("ari", MSTRS + "(fun f (-> N N N) :theory C)", ":theory", "only in `(format ETRS)`"),
        ("ari", "(format ETRS) (fun f 2 :theory A :theory C)", ":theory", "one theory"),
        ("ari", "(format ETRS) (fun f 3 :theory AC)", "f", "takes 2 arguments, not 3"),
        ("ari", "(format ETRS) (fun f 2 :theory ACU)", "ACU", "`A`, `C` or `AC`"),
        ("ari", "(format ETRS) (fun f 2 :theory C) (fun f 2)", "f", "another theory"),
        ("ari", "(format ETRS) (fun f 2 :theory A) (rule (f x y z) x)", "f", "2 arguments, not 3"),
        ("ari", "(format TRS) (fun a 0) (rule a a :cost 0)", ":cost", "Attributes"),
        ("ari", "(format TRS) (fun f 99999999)", "99999999", "number of arguments"),
        ("ari", "(format TRS) (fun f 1) (fun f 2)", "f", "another number of arguments"),
        ("ari", "(format TRS) (fun f 1) (rule (f x x) x)", "f", "takes 1 argument, not 2"),
        ("ari", "(format TRS) (fun foo 1) (rule (fooo x) x)", "fooo", "Did you mean `foo`?"),
        ("ari", "(format TRS) (fun a 0) (rule x a)", "x", "is a variable"),
        ("ari", "(format TRS) (fun a 0) (rule a a (= a a))", "(", "expected `)`"),
        ("ari", "(format CTRS oriented) (fun a 0) (rule a a (= y a))", "y", "no value"),
        ("ari", MSTRS + "(rule (cons x x) nil)", "x", "has sort N, where L is needed"),
        ("ari", MSTRS + "(rule nil z)", "z", "has sort N, where L is needed"),
        ("ari", MSTRS + "(fun f (-> M N))", "M", "no sort `M`"),
        ("trs", '(RULES) (COMMENT "1) a") stray', "stray", "expected `(`"),
        ("trs", "(VARS x) (RULES)", "VARS", "Did you mean `VAR`?"),
        ("trs", "(REPLACEMENT-MAP (f 1)) (RULES)", "REPLACEMENT-MAP", "plain rewriting"),
        ("trs", "(SIG (a -> A) (b -> B)) (RULES a -> b)", "b", "has sort B, where A is needed"),
        ("trs", "(SIG (a 0) (f A -> A)) (RULES)", "->", "every function"),
        ("trs", "(SIG (f A B -> A)) (THEORY (C f)) (RULES)", "f", "do not allow"),
        ("trs", "(VAR x)", "", "(RULES ...)"),
        ("trs", "(RULES f(a) -> f(a, a))", "f", "another number of arguments"),
        ("trs", "(RULES f(a -> b)", "->", "still open"),
        ("trs", "(RULES a ->= b)", "->=", "relative"),
        ("trs", "(THEORY (EQUATIONS a == b)) (RULES)", "EQUATIONS", "no other equations"),
        ("trs", "(THEORY (AC)) (RULES)", ")", "expected a function"),
        ("trs", "(RULES f(a) -> a) (THEORY (C f))", "f", "takes 2 arguments, not 1"),
        ("trs", "(SIG (f 0)) (THEORY (C f)) (RULES)", "f", "takes 2 arguments, not 0"),
        ("trs", "(THEORY (AC x)) (VAR x) (RULES)", "x", "cannot have a theory"),
        ("trs", "(THEORY (C f)) (RULES a -> b | a == b)", "a -> b | a == b", "has a condition"),
        ("trs", "(STRATEGY INNERMOST) (RULES)", "INNERMOST", "plain rewriting"),
        ("trs", "(VAR x) (RULES x(a) -> a)", "x", "cannot take arguments"),
        ("trs", "(VAR x) (RULES x -> x)", "x", "is a variable"),
        ("rec", REC + "f(X) -> Y END-SPEC", "Y", "no value"),
        ("rec", REC + "f(X) -> X if X <> Y END-SPEC", "Y", "no value"),
        ("rec", REC + "f(t) -> z END-SPEC", "t", "has sort B, where N is needed"),
        ("rec", REC + "f(X) -> X", "", "expected `END-SPEC`"),
        ("rec", REC + "EVAL\nMETA\nprint", "", "expected `END-META`"),
        ("rec", "REC-SPEC T : Missing END-SPEC", "Missing", "no file missing.rec"),
    ],
)
def test_an_error_marks_its_cause(kind, text, span, message):
    with pytest.raises(AsfError) as caught:
        read(kind, text)
    place = caught.value.place
    assert message in str(caught.value)
    assert place.text[place.column - 1 :][: place.length] == span


@pytest.mark.parametrize(
    ("kind", "template", "opening"),
    [
        ("ari", "(format TRS) (fun f 1) (fun a 0) (rule a {})", "(f "),
        ("trs", "(RULES a -> {})", "f("),
    ],
)
def test_deep_terms(kind, template, opening):
    module = read(kind, template.format(opening * 20_000 + "a" + ")" * 20_000))
    assert height(module.system.rules[0].right) == 20_000


@pytest.mark.parametrize("kind", READERS)
def test_damaged_text_gives_a_module_or_a_placed_error(kind):
    generator = random.Random(1)
    pieces = re.findall(r"\s+|[\w-]+|.", "".join(SAMPLES.values()) + MSTRS + "META\n| if <> == =")
    original = re.findall(r"\s+|[\w-]+|.", SAMPLES[kind])
    outcomes = set()
    for _ in range(700):
        text = list(original)
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(text))
            text[at : at + generator.randint(0, 3)] = generator.sample(
                pieces, generator.randint(0, 2)
            )
        try:
            outcomes.add(bool(read(kind, "".join(text)).name))
        except AsfError as error:
            assert re.match(rf"sample\.{kind}:\d+:\d+: error: ", str(error))
            outcomes.add(False)
    assert outcomes == {True, False}


def test_every_corpus_problem_loads_with_all_its_rules(corpus):
    paths = sorted(corpus.glob("**/*.ari"))
    assert paths
    for path in paths:
        source = read_source(path)
        assert len(READERS["ari"](source).system.rules) == source.text.count("\n(rule "), path
