"""A flat module loads again and evaluates alike."""

import random

import pytest

from asfpy.flatten.loader import Loader
from asfpy.flatten.search_path import library_folders
from asfpy.formats.asf import write_asf
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.spelling import spellings
from asfpy.terms.literal import literal
from asfpy.terms.structure import symbols
from tests.random_terms import RandomTerms


def assert_alike(system, flat, count):
    written = [[rule for rule in s.rules if not rule.derived] for s in (system, flat)]
    assert len(written[0]) == len(written[1])
    leaves = [literal(sort, n) for sort in system.sorts if sort.literals for n in (0, 2, -3)]
    terms, rng = RandomTerms(system.visible, leaves), random.Random(system.name)
    ours, theirs = notation_of(system), notation_of(flat)
    for _ in range(count if terms.sorts else 0):
        term = terms.term(rng, 2)
        try:
            result, steps = normalise(system, term, Limits(max_steps=300))
        except LimitError:
            continue
        again, same_steps = normalise(flat, theirs.read(ours.show(term)))
        assert steps == same_steps
        if system.hidden.isdisjoint(symbols(result)):
            assert theirs.show(again) == ours.show(result)


@pytest.mark.parametrize("folder", library_folders(), ids=lambda folder: folder.name)
def test_each_library_module_loads_again_and_can_be_typed_in_ascii(folder):
    loader = Loader([folder])
    for path in sorted(folder.glob("*.asf")):
        system = loader.load(path.stem).system
        flat = Loader().load_text(write_asf(system))
        assert not flat.imports
        assert len(flat.system.parameters) == len(system.parameters)
        assert len(flat.system.model) == len({meaning.symbol for meaning in system.model})
        assert_alike(system, flat.system, 5)
        for name in (*notation_of(system).tokens, *(sort.name for sort in system.sorts)):
            assert any(spelling.isascii() for spelling in (name, *spellings(name)))


def test_names_that_only_modules_kept_apart(module):
    system = module("""
        module A begin exports begin functions f : N -> N end imports NAT, Booleans
          sorts H functions _+_ : N # N -> N  h : N -> H  un : H -> N
          variables x, g : -> N
          equations [1] f(x) = if(true, un(h(x + x)), 0)  [2] x + g = Sg  [3] un(h(x)) = x end A
        module B begin exports begin sorts H functions g : N -> N  x : -> N end imports NAT
          functions f : N -> N  variables y : -> N  t : -> N # N
          equations [1] g(y) = f(y) when t = <y, y>  [2] f(y) = SSy end B
        module C begin imports A {renamed by [true -> yes]}, B end C""").system
    flat = module(write_asf(system)).system
    notation = notation_of(flat)
    assert notation.show(normalise(flat, notation.read("f(g(x)) + S0"))[0]) == "SSSSx"


def test_an_outside_file_with_awkward_names(cli, tmp_path):
    (tmp_path / "a b.ari").write_text(
        "(format TRS) (fun end 0) (fun is_0 1) (fun -- 2) (fun = 2) (fun |(| 0)"
        "(rule (is_0 when) (-- when when)) (rule (-- x y) (= end |(|)) (rule (= x y) x)"
    )
    (tmp_path / "flat.asf").write_text(cli("flatten", tmp_path / "a b.ari").out, encoding="utf-8")
    system = Loader().load(tmp_path / "flat.asf").system
    constant, function = system.symbols[:2]
    term = notation_of(system).read(f"{function}({constant})")
    assert normalise(system, term) == (term.args[0], 3)


def test_a_new_variable_on_the_right_is_refused(cli, tmp_path):
    (tmp_path / "free.trs").write_text("(VAR x) (RULES a -> x)")
    outcome = cli("flatten", tmp_path / "free.trs")
    assert (outcome.status, outcome.out) == (2, "")


def test_operators_that_look_like_parts_of_an_equation(module):
    system = module("""
        module K begin exports begin sorts A
          functions a : -> A   _-_, _=_, _,_ : A # A -> A end
          priorities right _-_  variables x, y : -> A
          equations [1] (x = x) = (y, a) when y = (x, x), (y, y) != a end K
        module M begin imports K, Integers end M""").system
    flat = module(write_asf(system)).system
    assert_alike(system, flat, 50)
    for text in ("a - (a - a)", "(1 - 2) - 3"):
        notation = notation_of(flat)
        assert "(" not in notation.show(notation.read(text))
