import itertools
import pickle
from importlib import resources

import pytest

import asfpy
from asfpy import App, Limits, Symbol, textbook
from tests.testing.samples import naturals, saved


@pytest.fixture(scope="module")
def nat():
    return asfpy.loads(naturals("[t] 0 = 0"))


def test_every_public_name_exists_and_is_typed():
    assert all(getattr(asfpy, name) for name in asfpy.__all__)
    assert not hasattr(asfpy, "Loader")
    assert resources.files("asfpy").joinpath("py.typed").is_file()


def test_loading_by_name_path_and_include(tmp_path):
    path = saved(tmp_path, "[t] 0 = 0")
    for loaded in asfpy.load(path), asfpy.load(str(path)), asfpy.load("Nat", include=[tmp_path]):
        assert loaded.name == "Nat"
    assert "1987" in asfpy.load("DIV", include="fft-1987").read("0 | 0").symbol.place.file


@pytest.mark.parametrize("engine", ["auto", "python", "reference"])
def test_evaluating(nat, engine):
    assert nat.show(nat.evaluate("SS0 + S0", engine=engine)) == "SSS0"
    assert nat.evaluate(nat.read("x + S0", variables={"x": "N"}), engine=engine).symbol.name == "S_"
    with pytest.raises(asfpy.LimitError) as caught:
        nat.evaluate("loop(S0)", engine=engine, limits=Limits(max_steps=10))
    assert caught.value.limit == "steps"


def test_steps_are_lazy(nat):
    taken = [(s.rule.tag, s.position, nat.show(s.term)) for s in nat.steps("0 + S0")]
    assert taken == [("2", (), "S(0 + 0)"), ("1", (0,), "S0")]
    assert len(list(itertools.islice(nat.steps("loop(S0)"), 5))) == 5
    assert len(list(nat.steps("min(0, loop(S0))", strategy="outermost"))) == 1


def test_terms_are_values(nat):
    term = nat.read("Sm + 0")
    assert {term: 1}[nat.read("(S m) + 0")] == 1
    assert pickle.loads(pickle.dumps(term)) == term
    with pytest.raises(AttributeError):
        term.args = ()
    match term:
        case App(Symbol("_+_"), (App(_, (asfpy.Var(name),)), _)):
            assert name == "m"
        case _:
            pytest.fail("no match")


def test_the_course_examples():
    course = asfpy.loads(
        """module C begin exports begin sorts T functions 0, 1, 2 : -> T s : T -> T
        _+_, _:_ : T # T -> T end variables x, y, z : -> T end C"""
    )
    term = course.read("(2 : x) + ((1 : x) : y)")
    assert (textbook.size(term), textbook.height(term)) == (9, 3)
    assert len(list(textbook.subterms(term))) == 8
    assert (textbook.root(term).name, textbook.is_linear(term)) == ("_+_", False)
    pattern, subject = course.read("x + s(y + z)"), course.read("s(y) + s((x + s(0)) + z)")
    assert textbook.substitute(pattern, textbook.match(pattern, subject)) == subject


def test_errors_are_named_and_carry_their_place(nat):
    with pytest.raises(asfpy.ParseError) as caught:
        nat.read("0 + zero")
    assert (caught.value.place.line, caught.value.place.column) == (1, 5)
    with pytest.raises(asfpy.SourceError):
        asfpy.load("Nowhere")
    with pytest.raises(asfpy.SpecificationError, match="unknown sort"):
        nat.read("0", sort="Z")
    with pytest.raises(asfpy.SpecificationError, match="signature of Nat"):
        nat.evaluate(asfpy.load("BOOL").read("T"))


def test_a_term_carries_over_to_an_edited_module(nat):
    edited = asfpy.loads("\n" + naturals("[t] 0 = 0").replace("m + 0 = m", "m + 0 = 0"))
    assert edited.evaluate(nat.read("Sm + 0")) == edited.read("0")


def test_checking():
    reports = asfpy.load("MON").check(only="terminating")
    assert list(reports) == ["NAT", "MON"]
    assert reports["MON"].properties["terminating"].verdict == "proved"


EXPRESSIONS = """
    module E begin imports Identifiers
      exports begin sorts EXP functions _ : ID -> EXP  _ : STRING -> EXP  _&_ : EXP # EXP -> EXP end
    end E"""


def test_texts_and_injections_are_in_the_term():
    spec = asfpy.loads(EXPRESSIONS)
    term = spec.read(r"""'é & "a\n--" """)
    assert [(e.symbol.name, e.args[0].symbol.value) for e in term.args] == [
        ("_", "é"),
        ("_", "a\n--"),
    ]
    assert spec.read("'é", sort="EXP") == term.args[0] != spec.read("'é")
    for part in asfpy.textbook.subterms(term):
        assert spec.read(spec.show(part)) == part


def test_texts_and_injections_carry_over_to_an_edited_module():
    term = asfpy.loads(EXPRESSIONS).read("""'a & "b" """)
    edited = asfpy.loads("\n" + EXPRESSIONS)
    assert edited.evaluate(term) == edited.read("""'a & "b" """) != term


def test_a_text_does_not_carry_over_to_a_sort_of_numbers():
    text = "module M begin exports begin sorts S {{builtin {}}} end end M"
    term = asfpy.loads(text.format("string")).read('"12"')
    with pytest.raises(asfpy.SpecificationError):
        asfpy.loads(text.format("integer")).show(term)
