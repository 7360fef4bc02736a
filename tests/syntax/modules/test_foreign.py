import pytest

from asfpy.syntax.sources.diagnostics import AsfError

MODULE = """module M
begin
  exports
    begin
      sorts ITEM, L
      functions
        a : -> ITEM
        f : ITEM -> ITEM
        %s
    end
  imports Integers
  variables x, y : -> ITEM
  %s
end M"""


def marked(error):
    return error.place.text[error.place.column - 1 :][: error.place.length]


@pytest.mark.parametrize(
    ("declaration", "rest", "span", "ours"),
    [
        ("subsort ITEM < L .", "", "subsort", "`_ : ITEM -> L`"),
        ("", "subsorts ITEM < L", "subsorts", "`_ : ITEM -> L`"),
        ("l : ITEM* -> L", "", "ITEM*", "`_;_ : ITEM # LIST -> LIST`"),
        ("l : ITEM+ -> L", "", "ITEM+", "Lists"),
        ("l : L -> ITEM+", "", "ITEM+", "Lists"),
        ('l : {ITEM ","}* -> L', "", '{ITEM ","}*', "Lists"),
        ("", "xs : -> ITEM*", "ITEM*", "Lists"),
        ("b : -> ITEM [ctor]", "", "[ctor]", "`{constructor}`"),
        ("b : -> ITEM [ctor] .", "", "[ctor]", "`{constructor}`"),
        (
            "f : ITEM # ITEM -> ITEM [assoc id: a] .",
            "",
            "[assoc id: a]",
            "`{assoc, comm, unit none}`",
        ),
        ("f : ITEM # ITEM -> ITEM {assoc, id a}", "", "id", "`{unit a}`"),
        ("b : -> ITEM {ctor}", "", "ctor", "`{constructor}`"),
        ("op b : -> ITEM .", "", "op", "`functions`"),
        ("op b : -> ITEM", "", "op", "`functions`"),
        ("b : -> ITEM .", "", ".", "full stop"),
        ("", "var z : ITEM .", "var", "`variables`"),
        ("", "protecting NAT .", "protecting", "`imports NAT`"),
        ("", "eq f(x) = a .", "eq", "`[1] left = right`"),
        ("", "equations\n eq f(x) = a .", "eq", "`[1] left = right`"),
        ("", "equations [1] f(a) = a\n ceq f(x) = a if x = a .", "ceq", "when"),
        ("", "equations [1] f(x) = a [owise]", "[owise]", "otherwise"),
        ("", "equations [1] f(x) = a [owise] .\n [2] f(a) = a", "[owise]", "otherwise"),
        ("", "equations [1] f(x) = a [owise] [2] f(a) = a", "[owise]", "otherwise"),
        ("", "equations [1] f(x) = y when y := f(x)", ":=", "Write `=`"),
        ("", "equations [1] f(x) = a when x == a", "==", "Write `=`"),
        ("", "equations [1] f(x) = y when 1 == 1, x == a, y := x", "==", "Write `=`"),
        ("", "equations [1] y := f(x) ==== f(x) = y", ":=", "Write `=`"),
        ("", "equations [1] f(x) = a when x =/= a", "=/=", "`!=`"),
        ("", "equations [1] f(x) = a if x = a", "if", "`when`"),
        ("", "equations [1] f(x) = a when x = a /\\ a = x", "/\\", "comma"),
        ("", "equations [1] f(x) = a .", ".", "full stop"),
        ("", "parameters P begin sorts X equations [1] a = a end P", "equations", "`axioms`"),
        ("", "axioms [1] a = a", "axioms", "inside a parameter"),
    ],
)
def test_our_spelling_is_shown(module, declaration, rest, span, ours):
    with pytest.raises(AsfError) as caught:
        module(MODULE % (declaration, rest))
    assert marked(caught.value) == span
    assert ours in caught.value.hint


def test_a_maude_file(module):
    with pytest.raises(AsfError, match="`module LIST begin"):
        module("fmod LIST is\n  sort List .\nendfm")


def test_the_words_stay_free_as_names(module):
    names = "op, var, ctor, subsort : -> ITEM\n _:=_, _==_, eq : ITEM # ITEM -> BOOL"
    equations = "equations [owise] eq(op, x) = x == var when x := ctor, subsort == x"
    assert len(module(MODULE % (names, equations)).own_rules[0].conditions) == 2
    with pytest.raises(AsfError, match="unknown name `q`"):
        module(MODULE % (names, equations.replace("ctor", "q")))
