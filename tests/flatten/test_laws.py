"""Declaring operators with laws, and what they do to equations, imports and notation."""

import pickle

import pytest

import asfpy
from asfpy.syntax.sources.diagnostics import SpecificationError

MODULE = """
module M
begin
  exports
    begin
      sorts S
      functions
        _ : INTEGER -> S
        a, b, none : -> S
        f : S -> S
        %s
    end
  imports Integers
  variables
    s, t : -> S
    x, y : -> INTEGER
  equations %s
end M
"""
BAG = "_&_ : S # S -> S {assoc, comm, unit none}"


@pytest.mark.parametrize(
    ("declaration", "equations", "marked", "complaint"),
    [
        ("g : S -> S {assoc}", "", "assoc", "two arguments of one sort"),
        ("g : S # INTEGER -> S {comm}", "", "comm", "two arguments of one sort"),
        ("g : S # S -> BOOL {comm, assoc}", "", "assoc", "`S # S -> S`"),
        ("g : S # S -> S {unit}", "", "unit", "one constant"),
        ("g : S # S -> S {unit a, unit b}", "", "unit", "one constant"),
        ("g : S # S -> S {assoc comm}", "", "comm", "need commas"),
        ("g : S # S -> S {id: a}", "", "id", "`{unit a}`"),
        ("g : S # S -> S {assoc, id: a}", "", "id", "`{unit a}`"),
        ("g : S # S -> S {idem}", "", "idem", "`x & x = x`"),
        ("g : S # S -> S {unit non}", "", "non", "Did you mean `none`"),
        ("g : S # S -> S {unit true}", "", "true", "S has no constant"),
        ("g : INTEGER # INTEGER -> INTEGER {builtin add, comm}", "", "comm", "built-in"),
        (BAG, "[1] s & s = s", "s & s", "Match single elements"),
        (BAG, "[1] s & t = a", "s & t", "collapses to `t`"),
        (BAG, "[1] s & none = s", "s & none", "says this already"),
        (BAG, "[1] none = a", "[1]", "unit of `_&_`"),
        (f"{BAG}\ng : S # S -> S {{unit a}}", "[1] a & s = b", "[1]", "unit of `g`"),
    ],
)
def test_an_error_has_its_place(declaration, equations, marked, complaint):
    text = MODULE % (declaration, equations)
    with pytest.raises(SpecificationError) as caught:
        asfpy.loads(text)
    place = caught.value.place
    assert text.splitlines()[place.line - 1][place.column - 1 :].startswith(marked)
    assert complaint in str(caught.value)


@pytest.mark.parametrize(
    ("equations", "warning"),
    [
        ("[1] f(_ & s) = a & f(s)", "[1] loops, since `_` may be the unit `none`"),
        ("[1] f(s) & f(t) = f(t) & f(s)", "say this already"),
        ("[1] f(x & s) = a [2] f(x & y & s) = b", "[2] can never apply"),
        ("[1] f(x & s) = a & f(s)", None),
        ("[1] f(x) & s = a & s", None),
        ("[1] f(s & t) = f(s) when t != none", None),
    ],
)
def test_warnings(equations, warning):
    found = [str(w) for w in asfpy.loads(MODULE % (BAG, equations)).warnings]
    assert [warning in text for text in found] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("laws", "same", "different"),
    [
        ("assoc", ["(a & b) & a", "a & (b & a)", "a & b & a"], "a & a & b"),
        ("comm", ["(a & b) & a", "a & (b & a)"], "(a & a) & b"),
        ("unit none", ["a & b", "(none & a) & (b & none)"], "b & a"),
        ("assoc, comm, unit none", ["a & b & a", "b & (a & none) & a"], "a & b"),
    ],
)
def test_terms_that_differ_by_the_laws_are_one(laws, same, different):
    loaded = asfpy.loads(MODULE % (f"_&_ : S # S -> S {{{laws}}}", ""))
    (term,) = {loaded.read(text) for text in same}
    assert term != loaded.read(different)
    assert loaded.read(loaded.show(term)) == pickle.loads(pickle.dumps(term)) == term


@pytest.mark.parametrize("side", ["left", "right"])
def test_brackets_are_printed_only_round_other_operators(side):
    declarations = f"_⊕_ : S # S -> S {{assoc}}\n_⊗_ : S # S -> S\nend priorities {side} _⊕_, _⊗_"
    loaded = asfpy.loads(MODULE % (f"{declarations} exports begin", ""))
    for text in ("a ⊕ b ⊕ a ⊕ b", "a ⊕ (b ⊗ a) ⊕ b"):
        assert loaded.show(loaded.read(text)) == text


def test_a_left_side_collapses_to_an_argument_with_its_own_root():
    loaded = asfpy.loads(MODULE % ("_&_ : S # S -> S {unit none}", "[1] (a & b) & s = f(s)"))
    assert loaded.show(loaded.evaluate("a & b")) == "f(none)"


def test_the_order_of_a_bag():
    loaded = asfpy.loads(MODULE % (BAG, ""))
    term = loaded.read("t & f(a & b & b) & 10 & f(b & b) & b & s & 9 & -1 & a")
    assert loaded.show(term) == "a & b & -1 & 9 & 10 & f(b & b) & f(a & b & b) & s & t"


GENERIC = """
module Generic
begin
  parameters P begin sorts T functions op : T # T -> T %s  e : -> T end P
  exports begin functions own : T # T -> T {assoc, unit e} pick : T -> T end
  variables u, v : -> T
  equations %s
end Generic
module Actual
begin
  exports begin functions join : INTEGER # INTEGER -> INTEGER {assoc, comm, unit 0} end
  imports Integers
end Actual
module Bound
begin
  imports Generic {P bound by [T -> INTEGER, op -> join, e -> 1] to Actual, renamed by [own -> _&_]}
end Bound
"""


def test_laws_survive_binding_and_renaming():
    loaded = asfpy.loads(GENERIC % ("", "[1] pick(op(u, u)) = u"))
    value = loaded.evaluate("pick(join(3, join(2, join(3, 2)))) & 1 & (pick(0) & 5)")
    assert loaded.show(value) == "join(2, 3) & 0 & 5"


def test_a_formal_has_no_laws_and_an_actual_may_not_collapse_a_left_side():
    with pytest.raises(SpecificationError, match="`axioms`"):
        asfpy.loads(GENERIC % ("{comm}", ""))
    with pytest.raises(SpecificationError, match=r"these actuals, the left side of Generic \[1\]"):
        asfpy.loads(GENERIC % ("", "[1] op(u, u) = u"))


def test_a_left_side_may_have_many_variables_that_can_vanish():
    names = [f"s{i}" for i in range(30)]
    text = MODULE % ("_&_ : S # S -> S {assoc, unit none}", f"[1] {' & '.join(names)} & a = b")
    loaded = asfpy.loads(text.replace("s, t :", f"{', '.join(names)} :"))
    assert loaded.show(loaded.evaluate("a")) == "b"
