"""What the reader does for equations: wildcards, tuples, spellings of numbers and doubts."""

from fractions import Fraction

import pytest

from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.source import Source
from asfpy.terms.structure import variables
from asfpy.terms.term import App

MODULE = """
module M begin
  exports begin
    sorts E, L
    functions
      _ : STRING -> E
      nil : -> L
      _;_ : E # L -> L
      [_], _0 : E -> L
      first : L -> E
      size : L -> INTEGER
      size : E -> INTEGER
      q : RATIONAL -> BOOL
      r : FLOAT -> BOOL
  end
  imports Strings, Fractions, Floats
  variables
    e, _1 : -> E
    n : -> INTEGER
    x : -> FLOAT
end M
"""


@pytest.fixture(scope="module")
def loaded(module):
    return module(MODULE)


@pytest.fixture
def reader(loaded):
    return Reader(TermGrammar(loaded.system), loaded.variables)


def text(string):
    return Fragment.at(Source.of("text", string), 0, string)


def equation(reader, left, right):
    return reader.read_pair(text(left), text(right), wildcards=(True, False))


def test_each_wildcard_is_a_new_variable(reader, loaded):
    lefts = [equation(reader, f"first({s})", "_1")[0] for s in ("_; _1; _; _", "_;_", "_;_(_, _)")]
    assert [x.sort.name for x in variables(*lefts)] == [*"EEEL", *"EL", *"EL"]
    assert notation_of(loaded.system).show(lefts[0]) == "first(_; _1; _; _)"


def test_a_wildcard_states_its_sort_where_that_is_open(reader, loaded):
    with pytest.raises(ParseError, match=r"(?s)ambiguous.*size\(_ :: L\)"):
        equation(reader, "size(_)", "0")
    for left in ("size(_ :: L)", "first((_ :: STRING); _)", "first([_])", "first(_ 0)"):
        pair = equation(reader, left, "n" if "size" in left else "e")
        assert notation_of(loaded.system).show_pair(*pair)[0] == left


def test_a_copied_wildcard_shows_its_number(reader, loaded):
    (cons,) = equation(reader, "first(_; nil)", "e")[0].args
    twice = App(cons.symbol, (cons.args[0], cons))
    assert notation_of(loaded.system).show(twice) == "_1; _1; nil"


def test_a_wildcard_outside_a_pattern(reader):
    with pytest.raises(ParseError, match="`_` is allowed only in a pattern") as caught:
        equation(reader, "first(_)", "first(e; _)")
    assert caught.value.place.column == 10


def test_tuples_need_no_declared_sort(reader, loaded):
    sides = '<e, <n < 1, n, nil>, ",>">', '<"a", <n > 1, 0, _>, "<">'
    assert all(reader.can_read(text(side)) for side in sides)
    assert not reader.can_read(text("<e, n>, <e, n>"))
    left, right = reader.read_pair(*map(text, sides), wildcards=(False, True))
    assert left.sort is right.sort
    assert left.sort.name == "E × (BOOL × INTEGER × L) × STRING"
    assert notation_of(loaded.system).show_pair(left, right) == sides
    with pytest.raises(ParseError, match="`nil` has sort L, but `n` has sort INTEGER"):
        reader.read_pair(text("<e, n>"), text("<e, nil>"))


@pytest.mark.parametrize(
    ("left", "value"),
    [("q(2/6)", Fraction(1, 3)), ("q(4/2)", 2), ("q(-0)", 0), ("q(-(2/-4))", 0.5), ("r(-0.0)", 0)],
)
def test_a_pattern_may_spell_a_number_in_any_way(reader, left, value):
    pattern, term = equation(reader, left, left)
    assert pattern.args[0].symbol.value == value
    assert term.args[0].symbol.value is None


@pytest.mark.parametrize(
    ("written", "meaning", "other"),
    [
        ("exp(-x ^ 2.0)", "`(-x) ^ 2.0`", "`-(x ^ 2.0)`"),
        ("n + -2↑2" + " + n" * 300, "`(-2)↑2`", "`-(2↑2)`"),
        ("abs(-(n + 1) ^ n)", "`(-(n + 1)) ^ n`", "`-((n + 1) ^ n)`"),
    ],
)
def test_a_sign_before_a_power_is_doubted(reader, loaded, written, meaning, other):
    term = reader.read(text(written))
    reader.read(text(notation_of(loaded.system).show(term)))
    ((place, message, hint),) = reader.doubts
    assert (place.column, meaning in message, other in hint) == (5, True, True)


def test_brackets_leave_no_doubt(reader):
    for written in ("(-x) ^ 2.0", "-(x ^ 2.0)", "x - x ^ 2.0", "x ^ -x", "_↑_(-x, x)"):
        reader.read(text(written))
    assert reader.doubts == []
