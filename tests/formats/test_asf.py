"""A flat module loads again and evaluates alike."""

import random
import re

import pytest

from asfpy.flatten.loader import Loader
from asfpy.flatten.search_path import library_folders
from asfpy.formats.asf import write_asf
from asfpy.formats.loading import warnings_of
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


GENERIC = r"""
module Heap
begin
  parameters Order begin
    sorts ITEM
    functions _<=_ : ITEM # ITEM -> BOOL  _&_ : ITEM # ITEM -> ITEM {right}  least : -> ITEM
    variables x, y : -> ITEM
    axioms
      [total] x <= y \/ y <= x
      [anti] x = y when x <= y, y <= x, <x, y> != <least, least>
  end Order
  exports begin
    sorts HEAP
    functions
      _ : ITEM -> HEAP
      empty : -> HEAP
      top : HEAP -> ITEM {partial}
      label : HEAP -> STRING {memo}
  end
  imports Strings
  functions node : ITEM # HEAP -> HEAP {constructor}  nothing : -> HEAP {constructor}
  variables x : -> HEAP  i : -> ITEM
  equations
    [1] empty = nothing
    [2] top(node(i, _)) = i & i & least
    [3] label(_) = "-- \"when\"\n" otherwise
    [4] label(x) = "" when node(i, _) = x, i <= least
end Heap
"""


def outline(system):
    """All that a system says, but for where it says it."""
    notation = notation_of(system)
    functions = {
        (f.declaration, f.partial, f.memo, f in system.constructors, f in system.hidden)
        for f in system.symbols
    }
    laws = [*(rule for rule in system.rules if not rule.derived), *system.axioms]
    shapes = [re.sub(r"[₀-₉]", "", notation.show_rule(law)) for law in laws]
    return functions, shapes, {f.name for f in system.representation}


def test_a_flat_module_keeps_attributes_defaults_axioms_and_wildcards(module):
    system = module(GENERIC).system
    text = write_asf(system)
    assert outline(module(text).system) == outline(system)
    assert r'[Heap.3] label(_) = "-- \"when\"\n" otherwise' in text
    assert "_&_ : ITEM × ITEM → ITEM {right}" in text
    assert len(module(text).system.axioms) == 2


def test_what_an_axiom_names_is_exported_again(module):
    system = module(GENERIC + r"module M begin imports Heap {hiding [_\/_]} end M").system
    assert len(module(write_asf(system)).system.axioms) == 2


def test_a_hidden_function_does_not_become_a_representation(module):
    system = module("module M begin exports begin sorts A end functions a : -> A end M").system
    assert not module(write_asf(system)).system.representation


def test_hidden_injections_of_one_type_stay_apart(module):
    private = """
        module {0} begin imports Base exports begin functions {1} : A -> B  {2} : B -> A end
          functions _ : A -> B  variables x : -> A  equations [1] {1}(x) = x  [2] {2}(x) = x end {0}
    """
    system = module(
        "module Base begin exports begin sorts A, B functions a : -> A end end Base"
        + private.format("P", "p", "unp")
        + private.format("Q", "q", "unq")
        + "module M begin imports P, Q end M"
    ).system
    flat = module(write_asf(system)).system
    texts = ["unp(p(a))", "unq(q(a))", "unp(q(a))", "unq(p(a))"]
    heads = [normalise(flat, notation_of(flat).read(text))[0].symbol.name for text in texts]
    assert heads == ["a", "a", "unp", "unq"]


def test_a_literal_actual_stays_in_its_place(module, cli, tmp_path):
    (tmp_path / "M.asf").write_text("""
        module Box begin parameters P begin sorts S functions error : -> S end P
          exports begin functions get : -> S end equations [1] get = error end Box
        module M begin imports Box {P bound by [S -> STRING, error -> "a -- b"] to Strings}
        end M""")
    (tmp_path / "flat.asf").write_text(cli("flatten", tmp_path / "M.asf").out, encoding="utf-8")
    assert cli("eval", tmp_path / "flat.asf", "get").out == '"a -- b"\n'


def test_completion_names_a_wildcard_that_it_copies(module, cli, tmp_path):
    (tmp_path / "M.asf").write_text("""
        module M begin exports begin sorts A, B
          functions a : -> A  _ : A -> B  f, g : B -> B  h : B # B -> B end  variables x : -> B
          equations [1] g(h(x, _)) = a  [2] f(g(x)) = h(x, x) end M""")
    system = module(cli("complete", tmp_path / "M.asf", "--precedence", "g > h > f").out).system
    sides = notation_of(system).read_pair("h(h(a, g(a)), h(a, g(a)))", "f(a)")
    assert len({normalise(system, side)[0] for side in sides}) == 1


def test_completion_refuses_a_default(cli, tmp_path):
    (tmp_path / "M.asf").write_text("""
        module M begin exports begin sorts A functions a, b : -> A  f : A -> A end
          equations [1] f(a) = a  [2] f(_) = b otherwise end M""")
    outcome = cli("complete", tmp_path / "M.asf")
    assert (outcome.status, outcome.out, "`otherwise`" in outcome.err) == (2, "", True)


def test_completion_never_rewrites_a_literal(cli, tmp_path):
    (tmp_path / "M.asf").write_text("""
        module M begin imports Strings functions c : -> STRING
          equations [1] c = "a"  [2] c = "b" end M""")
    outcome = cli("complete", tmp_path / "M.asf")
    assert (outcome.status, outcome.out, '"a" = "b"' in outcome.err) == (3, "", True)


LISTS = """
module Lists begin
  parameters P begin sorts S functions e, a : -> S end P
  exports begin functions _&_ : S # S -> S {assoc, unit e}  f, g : S -> S end
  variables x, y : -> S
  equations [1] f(x) & y = g(x) & y  [2] g(a & x) = x  [3] x & g(g(y)) & _ = g(g(y))
end Lists
module Sets begin
  exports begin sorts T functions none, b : -> T  _|_ : T # T -> T {assoc, comm, unit none}
    h, k : T -> T end
  variables s, t : -> T  equations [1] h(s) | t = k(s) | t when s != b
end Sets
"""


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ("imports Lists", "_&_ : S × S → S {assoc, unit e}"),
        ("imports Sets {renamed by [none -> ∅]}", "assoc, comm, unit ∅}"),
        ("imports Sets {renamed by [none -> {}]}", "assoc, comm, unit "),
        ("imports Sets {hiding [none]}", "unit none}"),
        ("imports Sets {hiding [none]} exports begin functions none : -> T end", "unit none'}"),
        ("imports Lists {P bound by [S -> T, e -> none, a -> b] to Sets}", "{assoc, unit none}"),
        *(
            (
                f"imports Lists {{P bound by [S -> {sort}, e -> {e}, a -> {a}] to {to}}}",
                f"unit {e}}}",
            )
            for sort, e, a, to in [
                ("INTEGER", "-1", "0", "Integers"),
                ("RATIONAL", "-1/2", "0", "Rationals"),
                ("STRING", '""', '"a"', "Strings"),
                ("STRING", r'"\" , }  --"', '"a"', "Strings"),
                ("ID", "'e", "'a", "Identifiers"),
            ]
        ),
    ],
)
def test_a_flat_module_keeps_laws_and_writes_no_collapsed_instance(module, body, line):
    source = module(f"{LISTS} module M begin {body} end M")
    system, text = source.system, write_asf(source.system)
    flat = module(text)
    assert line in text
    assert max(text.count("[Lists.1]"), text.count("[Sets.1]")) == 1
    assert len(flat.warnings) == len(warnings_of([source]))
    assert len(flat.system.rules) == len(system.rules)
    assert "{}" in body or outline(flat.system)[1] == outline(system)[1]


def test_renamed_variables_take_the_same_match_in_a_bag(module):
    system = module("""
        module A begin exports begin sorts S functions a, b : -> S  _|_ : S # S -> S {comm}
          pick : S -> S end  variables x, x' : -> S  equations [1] pick(x | x') = x end A
        module M begin imports A exports begin functions x : -> S end end M""").system
    for each in (system, module(write_asf(system)).system):
        assert repr(normalise(each, notation_of(each).read("pick(a | b)"))[0]) == "a"
