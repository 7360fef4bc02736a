"""Every independent error of a file is reported, and none that follows from another."""

import pickle

import pytest

import asfpy
from asfpy.flatten.loader import Loader
from asfpy.syntax.sources.diagnostics import apart

TEXT = """module Bits
begin
  exports
    begin
      sorts B, N
      functions
        no, yes : -> B
        0 : -> N
        S_ : N -> N
        _+_ : N # N -> N
        odd : N -> B
        both : B # B
          -> B
    end
  priorities left _+_
  variables
    m, n : -> N
    b : -> B
  equations
    [1] m + 0 = m
    [2] m + Sn = S(m + n)
    [3] odd(0) = no
    [4] odd(SSn) = odd(n)
    [5] both(yes, b) = b
    [6] both(no, b) = no
  tests
    [sum] S0 + S0 + 0 = SS0
end Bits

module User
begin
  imports Bits
  functions
    twice : N -> N
    flip : B -> B
  variables k : -> N
  equations
    [7] twice(k) = k + k
    [8] flip(both(no, no)) = yes
end User
"""
#: Each is one fault, on one line.
FAULTS = {
    "comma": ("sorts B, N", "sorts B N"),
    "product": ("odd : N -> B", "odd : N N -> B"),
    "colon": ("odd : N -> B", "odd N -> B"),
    "two lines": ("both : B # B", "both : B # # B"),
    "result": ("_+_ : N # N -> N", "_+_ : N # N ->"),
    "sort": ("both : B # B", "both : B # Bool"),
    "prefix": ("S_ : N -> N", "S_ : Nat -> N"),
    "attribute": ("0 : -> N", "0 : -> N {constructr}"),
    "holes": ("_+_ : N # N -> N", "_+_ : N -> N"),
    "clash": ("no, yes :", "no, yes, no :"),
    "priority": ("left _+_", "left _+_, _*_"),
    "variables": ("m, n : -> N", "m n : -> N"),
    "variable": ("b : -> B\n", "b : -> C\n"),
    "keyword": ("  equations\n    [1]", "  equatons\n    [1]"),
    "operators": ("  variables\n", "  varables\n"),
    "no end": ("    end\n", "\n"),
    "early end": ("  tests\n", "  end tests\n"),
    "header": ("module Bits", "modul Bits"),
    "closing": ("end Bits", "end Bats"),
    "tag": ("[1] m + 0", "m + 0"),
    "bracket": ("odd(0) = no", "odd(0 = no"),
    "ill-sorted": ("both(no, b) = no", "both(no, b) = 0"),
    "unbound": ("m + 0 = m", "m + 0 = n"),
    "test": ("= SS0", "= SS0 ="),
    "import": ("imports Bits", "imports Bitz"),
    "renaming": ("imports Bits", "imports Bits {renamed by [even -> e]}"),
    "import syntax": ("imports Bits", "imports Bits {renamed [odd -> o]}"),
    "own syntax": ("flip : B -> B", "flip : B # -> B"),
    "name": ("twice(k) = k + k", "twice(k) = kk(0)"),
}


def damaged(*names):
    text = TEXT
    for old, new in (FAULTS[name] for name in names):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def errors(text):
    with pytest.raises(asfpy.AsfError) as caught:
        asfpy.loads(text)
    return apart(caught.value)


@pytest.mark.parametrize("name", FAULTS)
def test_one_fault_gives_one_message(name):
    assert len(errors(damaged(name))) == 1


@pytest.mark.parametrize(
    "names",
    [
        ("tag", "bracket", "ill-sorted", "test", "closing", "name"),
        ("attribute", "product", "two lines", "priority", "own syntax", "name"),
        ("clash", "colon", "variable", "unbound", "test", "name"),
        ("comma", "variables", "closing"),
        ("prefix", "ill-sorted", "name"),
        ("product", "no end", "own syntax"),
        ("header", "own syntax"),
        ("product", "keyword", "import syntax", "own syntax"),
        ("unbound", "import"),
    ],
    ids=", ".join,
)
def test_independent_faults_give_the_errors_that_each_gives_alone(names):
    alone = [str(e.place) for name in names for e in errors(damaged(name))]
    assert [str(e.place) for e in errors(damaged(*names))] == alone


def test_a_missing_name_has_one_message_with_all_its_lines():
    (error,) = errors(TEXT.replace("m, n : -> N", "m : -> N"))
    assert (error.place.line, error.hint.splitlines()[-1]) == (21, "Likewise on line 23.")
    (error,) = errors(TEXT.replace("sorts B, N", "sorts N"))
    assert error.hint.endswith("Likewise on lines 11, 12, 13, 18.")


@pytest.mark.parametrize(
    ("body", "lines"),
    [
        ("imports Nil,\nNought functions f : A -> X\nequations [1] f(x) = y", [1, 2]),
        ("imports Nil {P bound to Q}\nfunctions a : -> A\nequations [1] a(a) = a", [1, 3]),
        ("imports M\nfunctions a : -> A {big}", [1, 2]),
        ("functions a : -> A equations [1] a = b\n[2] a = c [3] a = d", [1, 2, 2]),
        ("functions a : -> A model\n[[b]] = 1\n[[a]] = +", [2, 3]),
        ("parameters P begin functions a : -> A axioms\n[1] a = b\n[2] a = c\nend P", [2, 3]),
        ('imports Strings tests\n[1] "a" = b\n[2] "a = "a"\n[3] "--" = c\n', [2, 3, 4]),
        ("functions a : -> A\n_ : A # -> A\nequations [1] a = b", [2]),
    ],
)
def test_other_parts_of_a_module(body, lines):
    assert [e.place.line for e in errors(f"module M begin sorts A {body} end M")] == lines


def test_the_exception_is_that_of_the_first_error_met_and_shows_all():
    with pytest.raises(asfpy.ParseError) as caught:
        asfpy.loads(damaged("unbound", "own syntax"))
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.message, error.place.line) == ("expected a sort, found `-`", 35)
        assert str(error).startswith(f"{error.place}: error: ")
        assert str(error).count(": error: ") == 2


def test_a_loader_keeps_nothing_of_a_faulty_module(tmp_path):
    (tmp_path / "Bits.asf").write_text(damaged("product", "unbound"))
    loader = Loader([tmp_path])
    for _ in range(2):
        with pytest.raises(asfpy.AsfError, match=r"(?s)Bits.asf:11:.*Bits.asf:20:"):
            loader.load("Bits")
    assert loader.load("BOOL").name == "BOOL"


def test_commands_list_the_errors_of_a_shared_import_once_and_from_the_top(cli, tmp_path):
    (tmp_path / "Bits.asf").write_text(damaged("unbound", "own syntax"))
    (tmp_path / "Top.asf").write_text("module Top begin imports Bits tests [t] 0 = no end Top")
    for command in (("test", tmp_path), ("graph", tmp_path / "Top.asf")):
        lines = [line for line in cli(*command).err.splitlines() if ": error: " in line]
        assert [line.split(".asf:")[1].split(":")[0] for line in lines] == ["20", "35", "1"]
