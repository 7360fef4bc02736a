"""Every engine takes the same match modulo laws, and long lists and bags are what Python's are."""

import functools
import random
from collections import Counter

import pytest

import asfpy
from asfpy.flatten.loader import Loader
from asfpy.rewrite.limits import LimitError
from asfpy.rewrite.plan import matcher
from asfpy.rewrite.reference import Strategy, steps
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.structure import subterm_at
from asfpy.terms.term import elements
from tests.rewrite.cases import Engine
from tests.rewrite.lawful import Lawful

TEXT = """
module Laws
begin
  exports
    begin
      sorts SET, PILE, MAP, LIST, TREE
      functions
        _ : INTEGER -> SET
        none : -> SET
        _&_ : SET # SET -> SET {assoc, comm, unit none}
        pile : INTEGER -> PILE
        flat : -> PILE
        _+_ : PILE # PILE -> PILE {assoc, comm, unit flat}
        at : INTEGER # INTEGER -> MAP
        _|_ : MAP # MAP -> MAP {assoc, comm}
        item : INTEGER -> LIST
        nil : -> LIST
        _;_ : LIST # LIST -> LIST {assoc, unit nil}
        leaf : -> TREE
        fork : TREE # TREE -> TREE {comm}

        key : INTEGER -> INTEGER
        set : INTEGER # INTEGER -> SET
        map : INTEGER -> MAP
        list : INTEGER -> LIST
        minus : SET # SET -> SET
        cut, second : LIST -> LIST
        turn : INTEGER # LIST -> LIST
        double : INTEGER # LIST -> LIST
        full : INTEGER -> TREE
        count : LIST -> INTEGER {memo}
        recount : LIST -> INTEGER
        same : TREE # TREE -> BOOL
        halves : SET -> BOOL
    end
  imports Integers
  variables
    n, k, v, w, x, y : -> INTEGER
    s, t : -> SET
    l, m, r : -> LIST
    a : -> TREE
    p : -> PILE
  equations
    [once] x & x = x
    [large] pile(x) + p = p when x > 9000
    [sums] at(k, v) | at(k, w) = at(k, v + w)
    [negative] item(x); l = l when x < 0

    [key] key(n) = (n * n * 7919) mod 1009
    [set.1] set(0, k) = none
    [set.2] set(n, k) = (key(n) + k) & set(n - 1, k) otherwise
    [map.1] map(0) = at(0, 0)
    [map.2] map(n) = map(n - 1) | at(key(n), n) otherwise
    [list.1] list(0) = nil
    [list.2] list(n) = list(n - 1); item(key(n)) otherwise
    [minus.1] minus(x & s, x & t) = minus(s, t)
    [minus.2] minus(s, t) = s otherwise
    [cut] cut(l; item(x); m; item(x); r) = r; m; l
    [second] second(l; item(x); m) = l when x > 1
    [turn.1] turn(0, l) = l
    [turn.2] turn(n, l; item(x)) = turn(n - 1, item(x); l) otherwise
    [double.1] double(0, l) = l
    [double.2] double(n, l) = double(n - 1, l; l) otherwise
    [full.1] full(0) = leaf
    [full.2] full(n) = fork(a, a) when a = full(n - 1) otherwise
    [count.1] count(nil) = 0
    [count.2] count(item(x); l) = 1 + count(l)
    [recount] recount(l) = n + count(turn(n, l)) when n = count(l)
    [same] same(a, a) = true
    [halves] halves(s & t) = true when s = t
end Laws
"""
#: It has no equation at the root of a list, which would be tried on the whole after each change.
PLAIN = TEXT.replace("[negative] item(x); l = l when x < 0", "")
FAST = ("python", "stressed")
ALL = ("reference", *FAST)


@functools.cache
def engine(name, text=TEXT):
    return Engine(Loader().load_text(text).system, name)


def evaluated(name, text, **limits):
    run = engine(name)
    return run(notation_of(run.system).read(text), **limits)


def numbers(name, text):
    """The numbers in each element of a normal form."""
    term = evaluated(name, text).term
    found = [[arg.symbol.value for arg in item.args] for item in elements(term.symbol, term)]
    return [row[0] if len(row) == 1 else tuple(row) for row in found]


def key(n):
    return n * n * 7919 % 1009


def agree_with_the_reference(seeds, names, functions=30):
    fired = 0
    for seed in seeds:
        family = Lawful(seed, functions)
        reference, *others = (Engine(family.system, name) for name in ("reference", *names))
        for term in family.terms:
            try:
                expected = reference(term, max_steps=100, timeout=0.05)
            except LimitError:
                continue
            assert [run(term).term for run in others] == [expected.term] * len(names), term
            fired += expected.steps > 0
    assert fired > 3 * functions * len(seeds)


def test_generated_systems_in_python():
    agree_with_the_reference(range(2), ["python"])


def test_generated_systems_cut_into_small_routines_under_sanitizers(monkeypatch):
    monkeypatch.setattr(matcher, "_DEEPEST", 5)
    agree_with_the_reference([7], FAST, functions=12)


@pytest.mark.parametrize("name", ALL)
def test_which_match_is_taken(name):
    cases = {
        # Earlier variables take the shortest runs, and a condition that fails tries the next.
        "cut(item(1); item(2); item(2); item(1); item(3))": "item(3); item(2); item(2)",
        "second(item(0); item(1); item(2); item(3))": "item(0); item(1)",
        # The left side collapses to one element, which need stand in no list.
        "item(-1)": "nil",
        "item(1); item(-1); item(2)": "item(1); item(2)",
        "3 & 1 & none & 3 & 2": "1 & 2 & 3",
        "fork(fork(leaf, leaf), leaf)": "fork(leaf, fork(leaf, leaf))",
        "halves(none)": "true",
        # Where the condition fails, the other parts for `p` are not tried.
        " + ".join(f"pile({n})" for n in (*range(40), 9001)): " + ".join(
            map("pile({})".format, range(40))
        ),
    }
    show = notation_of(engine(name).system).show
    assert {text: show(evaluated(name, text).term) for text in cases} == cases


@pytest.mark.parametrize("name", FAST)
def test_long_bags(name):
    ours, theirs = {key(n) for n in range(1, 901)}, {key(n) + 300 for n in range(1, 201)}
    assert numbers(name, "set(900, 0) & set(200, 300)") == sorted(ours | theirs)
    assert numbers(name, "set(900, 0) & set(3, 1)") == sorted(
        ours | {key(n) + 1 for n in (1, 2, 3)}
    )
    assert numbers(name, "minus(set(900, 0), set(200, 300))") == sorted(ours - theirs)
    sums = Counter({0: 0})
    for n in range(1, 1501):
        sums[key(n)] += n
    assert numbers(name, "map(1500)") == sorted(sums.items())


@pytest.mark.parametrize("name", FAST)
def test_long_lists(name):
    items = [key(n) for n in range(1, 601)]
    assert numbers(name, "turn(250, list(600))") == items[-250:] + items[:-250]
    i, j = min((i, items.index(x, i + 1)) for i, x in enumerate(items) if x in items[i + 1 :])
    assert numbers(name, "cut(list(600))") == items[j + 1 :] + items[i + 1 : j] + items[:i]


@pytest.mark.parametrize("name", FAST)
def test_a_memo_table_knows_a_list_whatever_its_tree(name):
    twice = evaluated(name, "recount(list(90))")
    assert twice.term.symbol.value == 180
    assert twice.steps < evaluated(name, "count(turn(90, list(90)))").steps + 10


@pytest.mark.parametrize("name", FAST)
def test_shared_values_are_compared_once(name):
    assert (
        evaluated(name, "same(full(200), fork(full(199), full(100 + 99)))").term.symbol.name
        == "true"
    )


def test_a_long_bag_is_read_and_printed():
    specification, items = asfpy.loads(TEXT), random.Random(0).sample(range(9000), 3000)
    text = " & ".join(map(str, sorted(items)))
    result = specification.evaluate(" & ".join(map(str, items)), engine="python")
    assert (specification.show(result), specification.read(text)) == (text, result)
    assert specification.show(result, limit=30).endswith("& …")


@pytest.mark.parametrize("name", ALL)
def test_a_match_with_too_many_candidates_obeys_the_limits(name):
    with pytest.raises(LimitError, match="time limit") as stop:
        evaluated(name, "halves(set(60, 0))", timeout=0.3, max_memory=40)
    assert name == "reference" or "[halves]" in stop.value.hint


@pytest.mark.parametrize("name", ["python", "native"])
def test_a_list_that_doubles_is_stopped(name):
    run = engine(name, PLAIN)
    for count in 29, 40:
        with pytest.raises(LimitError, match="memory limit"):
            _ = run(notation_of(run.system).read(f"double({count}, item(1))"), max_memory=50).term


@pytest.mark.parametrize("strategy", Strategy)
def test_each_step_says_where_it_was(strategy):
    system = engine("reference").system
    term = notation_of(system).read("minus(7 & set(3, 0) & 7, key(2) & 9) & (1 + 1) & 2")
    for step in steps(system, term, strategy):
        redex, there = step.redex, subterm_at(term, step.position)
        assert redex == there or not Counter(redex.args) - Counter(there.args)
        term = step.term
    assert [item.args[0].symbol.value for item in term.args] == sorted([2, 7, key(1), key(3)])
