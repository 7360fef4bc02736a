import random

import pytest

from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals
from asfpy.terms.structure import size
from asfpy.terms.term import Var
from tests.random_terms import RandomTerms
from tests.syntax.mixfix.test_precedence import compare
from tests.syntax.mixfix.test_printing import NAMES

PROGRAMS = """
module Programs begin
  exports begin
    sorts EXP, STAT, SERIES, TYPE, DECL, DECLS, PROGRAM
    functions
      _ : ID -> EXP
      _ : INTEGER -> EXP
      _ : STRING -> EXP
      _+_, _-_, _·_, _||_ : EXP # EXP -> EXP
      -_ : EXP -> EXP
      _:=_ : ID # EXP -> STAT
      while_do_od : EXP # SERIES -> STAT
      if_then_else_fi : EXP # SERIES # SERIES -> STAT
      _ : STAT -> SERIES
      _;_ : STAT # SERIES -> SERIES
      natural, string : -> TYPE
      _:_ : ID # TYPE -> DECL
      _ : DECL -> DECLS
      _,_ : DECL # DECLS -> DECLS
      begin declare_;_end : DECLS # SERIES -> PROGRAM
      f : EXP -> BOOL
  end
  imports Identifiers
end Programs
""".replace("begin declare", "go declare")

DIAMOND = """
module Diamond begin exports begin
  sorts A, B, C, D
  functions
    a : -> A
    _ : A -> B
    _ : A -> C
    _ : B -> D
    _ : C -> D
    f : D -> D
    g : B -> D
    g : D -> D
end end Diamond
"""


@pytest.fixture(scope="module")
def programs(module):
    return notation_of(module(PROGRAMS).system)


@pytest.fixture(scope="module")
def diamond(module):
    return notation_of(module(DIAMOND).system)


def structure(term):
    """Prefix notation, in which an injection shows as the sort that it gives."""
    return "".join(prefix_chunks(term, lambda s: s.result.name if s.name == "_" else s.name))


def sort_of(notation, name):
    return next(sort for sort in notation.system.sorts if sort.name == name)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2", "_+_(1,2)"),
        ("1 + 2 :: EXP", "EXP(_+_(1,2))"),
        ("(1 :: EXP) + 2", "_+_(EXP(1),EXP(2))"),
        ("'a + 1 · 2", "_+_(EXP('a),EXP(_·_(1,2)))"),
        ("1 + 'a · 2", "_+_(EXP(1),_·_(EXP('a),EXP(2)))"),
        ("f(-1 :: INTEGER)", "f(EXP(-1))"),
        ('\'a := "x"', '_:=_(\'a,EXP("x"))'),
        ("'a := 1 :: SERIES", "SERIES(_:=_('a,EXP(1)))"),
        ("'a := 1; 'b := 'a", "_;_(_:=_('a,EXP(1)),SERIES(_:=_('b,EXP('a))))"),
    ],
)
def test_the_fewest_injections_win_and_are_not_printed(programs, text, expected):
    term = programs.read(text)
    assert structure(term) == expected
    assert programs.show(term) == text


@pytest.mark.parametrize(
    "text",
    [
        "'n := 'n - 1; while 'n do 'a := 'a · 'n; 'n := 'n - 1 od",
        "if 'e then 'a := 1 else 'a := \"--\" || 'a fi",
        "go declare 'x : natural, 'y : string, 'z : string; 'x := 1; 'y := ('x + 1) · 2 end",
    ],
)
def test_programs_print_as_written(programs, text):
    assert programs.show(programs.read(text)) == text


def test_the_context_injects(programs):
    exp = sort_of(programs, "EXP")
    variables = [Var("x", exp), Var("n", sort_of(programs, "INTEGER"))]
    assert structure(programs.read("n", sort=exp, variables=variables)) == "EXP(n)"
    for texts, expected in [
        (("x", "0"), ["x", "EXP(0)"]),
        (("n + 1", "x"), ["EXP(_+_(n,1))", "x"]),
        (("n", "1 + 2"), ["n", "_+_(1,2)"]),
        (("n", "'a"), ["EXP(n)", "EXP('a)"]),
        (("n", "1 :: EXP"), ["EXP(n)", "EXP(1)"]),
    ]:
        pair = programs.read_pair(*texts, variables=variables)
        assert list(map(structure, pair)) == expected
        assert programs.show_pair(*pair) == texts


def test_a_shorter_chain_wins(diamond):
    assert structure(diamond.read("g(a)")) == "g(B(a))"
    assert structure(diamond.read("g(a :: C)")) == "g(D(C(a)))"
    assert diamond.show(diamond.read("g((a :: B) :: D)")) == "g((a :: B) :: D)"


def test_a_tie_shows_readings_that_mend_it(diamond, programs):
    for notation, text, column, readings in [
        (diamond, "f(f(a))", 5, {"a :: B", "a :: C"}),
        (programs, "f(-1)", 3, {"-1 :: INTEGER", "-(1 :: EXP)"}),
    ]:
        with pytest.raises(ParseError, match="is ambiguous") as caught:
            notation.read(text)
        assert caught.value.place.column == column
        assert {line.strip() for line in caught.value.hint.splitlines()[1:3]} == readings
        assert len({notation.read(f"f({reading})") for reading in readings}) == 2


def test_a_long_program_takes_linear_work(programs):
    count = 700
    declarations = ", ".join(f"'v{i} : natural" for i in range(count))
    series = "; ".join(f"'v{i} := 'v{i} || \"a; b\"" for i in range(count))
    text = f"go declare {declarations}; {series} end"
    term = programs.read(text)
    assert size(term) == 12 * count + 1
    assert programs.show(term) == text


def random_module(rng):
    sorts = ["A", "B", "C", "STRING", "ID", "INTEGER"]
    declarations = {"a :  -> A", "b :  -> B"}
    for _ in range(rng.randrange(2, 7)):
        target = rng.randrange(3)
        declarations.add(f"_ : {rng.choice(sorts[target + 1 :])} -> {sorts[target]}")
    names = {**NAMES, 0: [*NAMES[0], "'a'", "'b", "a'"], 1: [*NAMES[1], "_'", "'_"]}
    for _ in range(rng.randrange(3, 9)):
        arity = rng.choice([0, 1, 1, 2, 2, 2, 3])
        name = rng.choice(names[arity])
        for _ in range(rng.randrange(1, 3)):
            arguments = " # ".join(rng.choice(sorts[:3] * 2 + sorts) for _ in range(arity))
            declarations.add(f"{name} : {arguments} -> {rng.choice('ABC')}")
    functions = "\n".join(sorted(declarations))
    exports = f"exports begin sorts A, B, C functions {functions} end"
    return f"module R begin {exports} imports Identifiers end R"


def random_terms(system):
    values = {
        Literals.INTEGER: [0, 1, -3],
        Literals.STRING: ["", "a", 'a "(b)", \\'],
        Literals.IDENTIFIER: ["a", "b", "0", "a b"],
    }
    leaves = [literal(s, value) for s in system.sorts if s.literals for value in values[s.literals]]
    symbols = [s for s in system.visible if s.module == "R" or s.name in ("_+_", "-_", "_++_")]
    return RandomTerms(symbols, leaves)


@pytest.mark.parametrize("seed", range(3))
def test_terms_of_random_signatures_read_back(module, seed):
    rng = random.Random(seed)
    for _ in range(12):
        source = random_module(rng)
        system = module(source).system
        notation, terms = notation_of(system), random_terms(system)
        for _ in range(10):
            term = terms.term(rng, 4, rng.choice([s for s in terms.sorts if not s.literals]))
            other = terms.term(rng, 2, term.sort)
            assert notation.read(notation.show(term)) == term, source
            assert notation.read(notation.show(term, sort=term.sort), sort=term.sort) == term, (
                source
            )
            assert notation.read_pair(*notation.show_pair(term, other)) == (term, other), source


def test_the_short_cut_agrees_with_the_chart(module):
    rng = random.Random(0)
    systems = [module(random_module(rng)).system for _ in range(20)]
    assert sum(compare(system, rng, 10, random_terms(system)) for system in systems) > 100
