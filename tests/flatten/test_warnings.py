import pytest

from asfpy.flatten.loader import Loader
from asfpy.flatten.search_path import library_folders

MODULE = """module M begin
  sorts N
  functions
    z : -> N   s : N -> N   g : N -> N   _&_ : N # N -> N   split : N -> N # N
    f : INTEGER -> INTEGER   same : INTEGER # INTEGER -> BOOL   t : STRING -> INTEGER
  imports Strings
  variables x, y, w : -> N   m, n : -> INTEGER   a : -> STRING   q : -> BOOL
  equations
%s
end M"""


@pytest.mark.parametrize(
    ("equations", "marked", "words"),
    [
        ("[1] f(n) = 1 [2] f(0) = 2", "f(0)", "[2] can never apply: [1] comes first"),
        ("[1] x & s(y) = x [2] z & s(s(y)) = z", "z & s(s(y))", "`otherwise`"),
        ("[1] f(n) = 1 when n > 0 [2] f(m) = 2 when m > 0, m < 5", "f(m)", "[2] can never"),
        ("[1] f(0) = 1 otherwise [2] f(n) = 2", "f(0)", "A default needs a case"),
        ("[1] f(n) = 1 otherwise [2] f(m) = 2 otherwise", "f(m)", "[2] can never"),
        ("[1] not(true) = true", "not(true)", "Booleans [1] comes first"),
        ("[1] f(n) = 1 [2] f({i}) = 2 for i in 0..9", "f({i})", "[2.0] can never"),
        ("[1] f(n + 1) = n", "f(n + 1)", "no value matches `n + 1`"),
        ("[1] same(m, n) = q when m < n = not(q)", "not(q)", "each case"),
        ("[1] f(-n) = n", "f(-n)", "no value matches `-n`"),
        ("[1] f(n div 2) = n", "f(n div 2)", "is built in"),
        ('[1] t("a" ++ a) = 1', 't("a" ++ a)', "is built in"),
        ("[1] f(m) = n when n + 1 = m", "n + 1", "no value matches"),
        ("[1] g(x & y) = x [2] x & y = y", "g(x & y)", "M [2] always rewrites"),
        ("[c] x & y = y & x", "[c] x & y = y & x", "only permutes its arguments"),
        ("[c] x & (y & w) = y & (x & w)", "[c] x & (y & w) = y & (x & w)", "loops"),
        ("[c] g(x) = g(x)", "[c] g(x) = g(x)", "to itself"),
        ("[1] g(x) = x when y = s(x)", "y", "binds `y`, and nothing uses it"),
        ("[1] g(x) = y when split(x) = <y, w>", "w", "write `_`"),
        ("[1] f(n) = -n ^ 2", "-n ^ 2", "(-n) ^ 2"),
        ("[1] f(n) = n\ntests [t] f(-n ^ 2) = 1", "-n ^ 2", "(-n) ^ 2"),
        ("[1] f(0) = 1 [default-1] f(n) = 2", "[default-1] f(n) = 2", "`otherwise`"),
        ("[default] f(n) = 2\n[1] f(0) = 1", "[default] f(n) = 2", "overlaps [1]"),
    ],
)
def test_one_warning(module, equations, marked, words):
    (warning,) = module(MODULE % equations).warnings
    place = warning.place
    assert place.text[place.column - 1 :][: place.length] == marked
    assert str(warning).startswith(f"{place}: warning: ")
    assert words in str(warning)


@pytest.mark.parametrize(
    "equations",
    [
        "[1] f(0) = 2 [2] f(n) = 1",
        "[1] f(n) = 1 otherwise [2] f(0) = 2",
        "[1] f(n) = 1 when n > 0 [2] f(1) = 2 [3] f(n) = 3 when n != 0",
        "[1] f(n) = 1 when n = 0 [2] f(n) = 2 when n != 0",
        "[1] x & x = x [2] x & y = y",
        "[1] same(n, n) = true [2] same({i}, {j}) = false for i in 0..2, j in 0..2",
        "[1] f(-1) = 1 [2] f(m div n) = 0 [3] f(integer(a)) = 0 [4] f(m ^ n) = 0",
        "[1] g(x & y) = x [2] z & y = y [3] x & y = x when x != y",
        "[1] x & y = y & x when y = z, x != z",
        "[1] z & x = x [2] x & y = y & x otherwise",
        "[1] z & x = x & z [2] x & y = y & y",
        "[1] g(x) = y when split(x) = <y, _> [2] s(x) = x when split(x) = <y, y>",
        "[1] g(x) = x when y = s(x), y != z",
        "[1] f(n) = (-n) ^ 2 - n ^ 2",
        "[1] f(0) = 1 [default-1] f(1) = 2 [default-2] f(n) = 3 otherwise",
    ],
)
def test_no_false_alarm(module, equations):
    assert module(MODULE % equations).warnings == ()


def test_an_operation_on_a_constructor_can_be_matched(module):
    text = MODULE.replace("z : -> N", "inf : -> INTEGER {constructor}") % "[1] f(n + 1) = n"
    assert module(text).warnings == ()


def test_a_module_warns_of_its_own_text_only(module):
    loaded = module(MODULE % "[1] f(n) = 1 [2] f(0) = 2" + " module T begin imports M end T")
    assert [len(m.warnings) for m in loaded.tree()[-2:]] == [1, 0]


@pytest.mark.parametrize("folder", library_folders(), ids=lambda folder: folder.name)
def test_the_library_gives_none(folder):
    loader = Loader([folder])
    modules = [loader.load(path.stem) for path in sorted(folder.glob("*.asf"))]
    assert [str(w) for top in modules for m in top.tree() for w in m.warnings] == []


@pytest.mark.parametrize(
    ("term", "count"),
    [("'i < 'n", 1), ("('i :: EXP) < 'n", 0), ("'i < 1", 0), ("1 < 2", 0), ("'i", 0)],
)
def test_a_built_in_comparison_of_names_where_an_expression_is_meant(module, term, count):
    loaded = module(f"""module M begin sorts EXP imports Identifiers
      functions
        _ : ID -> EXP
        _ : INTEGER -> EXP
        _ : BOOL -> EXP
        _<_ : EXP # EXP -> EXP
        test : -> EXP
      equations [1] test = {term}
    end M""")
    assert ["compares two names" in w.message for w in loaded.warnings] == [True] * count
