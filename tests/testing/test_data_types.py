from random import Random

import pytest

import asfpy
from asfpy.provers.counterexamples.bench import Bench
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.rewrite.reference import normalise
from asfpy.terms.matching import match
from asfpy.terms.structure import symbols
from asfpy.terms.term import App

SETS = """module Bags begin
  exports begin sorts SET, BOX functions
    empty : -> SET  insert, remove : INTEGER # SET -> SET  union : SET # SET -> SET
    rest : SET -> SET {partial}  spin : SET -> SET {partial}
    size : SET -> INTEGER  box : SET # SET -> BOX
  end
  imports Integers
  functions
    leaf : -> SET {constructor}  node : INTEGER # SET -> SET {constructor}  ordered : SET -> BOOL
  variables m, n : -> INTEGER  s, t : -> SET  b : -> BOX
  equations
    [1] empty = leaf
    [2] insert(n, node(m, s)) = node(m, insert(n, s)) when m < n
    [3] insert(n, node(n, s)) = node(n, s)
    [4] insert(n, s) = node(n, s) otherwise
    [5] remove(n, leaf) = leaf
    [6] remove(n, node(n, s)) = s
    [7] remove(n, node(m, s)) = node(m, remove(n, s)) otherwise
    [8] union(leaf, t) = t
    [9] union(node(n, s), t) = insert(n, union(s, t))
    [10] rest(node(n, s)) = s
    [11] spin(s) = spin(s)
    [12] size(leaf) = 0
    [13] size(node(n, s)) = size(s) + 1
    [14] ordered(node(m, node(n, s))) = m < n /\\ ordered(node(n, s))
    [15] ordered(s) = true otherwise
  tests TESTS
end Bags"""


def run(*tests, **settings):
    text = SETS.replace("TESTS", " ".join(f"[t{i}] {test}" for i, test in enumerate(tests)))
    return asfpy.loads(text).test(**settings)


@pytest.fixture(scope="module")
def system(module):
    return module(SETS.replace("tests TESTS", "")).system


def test_laws_meet_only_reachable_values():
    inside = "b = b when b = box(s, t), ordered(s), ordered(t)"
    results = run("ordered(s)", inside, "union(s, t) = union(t, s)", "size(s) >= 0", cases=30)
    assert [(result.passed, result.cases >= 50) for result in results] == [(True, True)] * 4


def test_a_large_counterexample_is_shrunk_to_visible_terms():
    (result,) = run("size(s) < 12")
    ((_, recipe),) = result.values
    assert recipe.count("insert") == 12 and recipe.count("(") == 12


def test_values_are_distinct_and_grow_large(system):
    forms, rng = NormalForms(system), Random(0)
    sort = next(iter(system.representation)).result
    small = [recipe for _, recipe in zip(range(60), forms.smallest(sort), strict=False)]
    large = [forms.random(sort, 50, rng) for _ in range(10)]
    assert system.hidden.isdisjoint(symbols(*small, *large))
    assert len({normalise(system, recipe)[0] for recipe in small}) == 60
    (size,) = (f for f in system.symbols if f.name == "size")
    counts = [normalise(system, App(size, (forms.value(r),)))[0].symbol.value for r in large]
    assert sum(count >= 10 for count in counts) >= 6


def test_a_pattern_over_the_representation_gets_recipes_that_match_it(system):
    for rule in (rule for rule in system.rules if rule.module == "Bags"):
        if rule.tag in ("6", "13", "14"):
            instances = list(Bench(system, [rule.left.symbol]).instances(rule.left))
            assert len(instances) > 5
            for term in instances:
                assert system.hidden.isdisjoint(symbols(*term.args))
                values = tuple(normalise(system, arg)[0] for arg in term.args)
                assert match(rule.left, App(term.symbol, values))


def test_an_update_writes_no_representation(tmp_path, cli):
    path = tmp_path / "Bags.asf"
    text = SETS.replace("TESTS", "[a] insert(1, empty) = ? [b] size(empty) = ?")
    path.write_text(text, encoding="utf-8")
    outcome = cli("test", "--update", path)
    assert path.read_text(encoding="utf-8") == text.replace("size(empty) = ?", "size(empty) = 0")
    assert outcome.status == 1 and "hidden representation" in outcome.out
