"""Unifiers and critical pairs modulo laws, held to a search through small closed terms.

`ASFPY_SAMPLES=50` makes fifty times as many cases.
"""

import itertools
import os
import random

import pytest

from asfpy.rewrite.reference import reducts
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.laws import collapses, with_collapsed
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import size, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Var, nodes
from asfpy.terms.unifiers import TooManyUnifiers, unifiers

SAMPLES = int(os.environ.get("ASFPY_SAMPLES", "1"))
MOST_PAIRS = 60

S = Sort("S")
A, B, NIL = (App(Symbol(name, (), S)) for name in ("a", "b", "nil"))
WRAP = Symbol("wrap", (S,), S)
X, Y, Z = (Var(name, S) for name in "xyz")
OPERATORS = {
    name: Symbol(name, (S, S), S, assoc="A" in name, comm="C" in name, unit=unit)
    for unit, names in ((None, "A C AC"), (NIL.symbol, "U AU ACU"))
    for name in names.split()
}


def row(*terms):
    return App(Symbol("row", (S,) * len(terms), S), terms)


def generate(rng, f, leaves):
    def element():
        leaf, chance = rng.choice(leaves), rng.random()
        if chance < 0.15:
            inside = App(f, (leaf, rng.choice(leaves)))
            return App(WRAP, (inside,)) if f.assoc else inside
        return App(WRAP, (leaf,)) if chance < 0.3 else leaf

    return App(f, tuple(element() for _ in range(rng.choice([2, 2, 3]) if f.assoc else 2)))


def instances(f, term):
    values = [A, B, App(WRAP, (A,)), App(f, (A, A)), App(f, (A, B))]
    values += [NIL] if f.unit else [App(f, (B, A, A) if f.assoc else (B, A))]
    unknowns = variables(term)
    for chosen in itertools.product(values, repeat=len(unknowns)):
        yield substitute(term, dict(zip(unknowns, chosen, strict=True)))


@pytest.mark.parametrize("name", ["A", "C", "AC"])
def test_unifiers_are_sound_and_complete(name):
    f, rng, solved = OPERATORS[name], random.Random(name), 0
    for _ in range(25 * SAMPLES):
        left, right = (generate(rng, f, [X, X, Y, Y, Z, A, B]) for _ in range(2))
        try:
            found = list(unifiers(left, right))
        except TooManyUnifiers:
            continue
        assert all(substitute(left, u) == substitute(right, u) for u in found)
        problem = row(left, right, *variables(left, right))
        general = [substitute(problem, u) for u in found]
        for case in (t for t in instances(f, problem) if t.args[0] == t.args[1]):
            solved += 1
            assert any(match(t, case) is not None for t in general), case
    assert solved


def test_endlessly_many_unifiers_are_not_taken_for_all():
    f = OPERATORS["A"]
    with pytest.raises(TooManyUnifiers):
        list(unifiers(App(f, (A, X)), App(f, (X, A))))


def random_system(rng, f):
    """Right sides are small, so that terms have few reducts."""
    rules = []
    while len(rules) < 2:
        left = generate(rng, f, [X, Y, A, A, B])
        left = App(WRAP, (left,)) if rng.random() < 0.4 else left
        right = rng.choice([A, B, NIL, *variables(left)])
        rests = [left, *(substitute(left, way) for way in collapses(left))]
        is_legal = all(isinstance(t, App) and t != NIL for t in rests)
        if is_legal and size(left) < 7 and (f.assoc or f not in map(root, left.args)):
            rules.append(Rule(left, right, tag=str(len(rules))))
    return System("M", (S,), (A.symbol, B.symbol, NIL.symbol, WRAP, f), with_collapsed(rules))


def root(term):
    return term.symbol if isinstance(term, App) else None


def closure(system, term):
    found = [term]
    for known in found:
        found += {step.term for step in reducts(system, known)}.difference(found)
    return set(found)


def holds(f, term, peak):
    """Whether a subterm, or a part of one, is an instance."""
    before, after = Var("ahead", S), Var("behind", S)
    around = [(peak, after), (before, peak), (before, peak, after)] if f.assoc else []
    patterns = [peak, *(App(f, parts) for parts in around[: 1 if f.comm else 3])]
    return any(match(pattern, node) is not None for node in nodes(term) for pattern in patterns)


@pytest.mark.parametrize("name", OPERATORS)
def test_critical_pairs_are_sound_and_complete(name):
    """The ends of a pair are reducts of its peak. A fork that stays open holds such a pair."""
    f, rng, forks = OPERATORS[name], random.Random(name), 0
    for _ in range(5 * SAMPLES):
        system, peaks = random_system(rng, f), []
        for pair in itertools.islice(critical_pairs(system.rules), MOST_PAIRS + 1):
            peaks.append(pair.peak)
            if pair.is_real:
                steps = (step.term for step in reducts(system, pair.peak))
                assert {pair.peak, *steps} >= {pair.inner_end, pair.outer_end}
        if len(peaks) > MOST_PAIRS:
            continue
        around = [App(f, parts) for r in system.rules for parts in ((r.left, Z), (Z, r.left))]
        starts = [t for term in around for t in instances(f, term) if size(t) < 10]
        for start in rng.sample(starts, min(len(starts), 12)):
            ends = [closure(system, t) for t in {step.term for step in reducts(system, start)}]
            if any(a.isdisjoint(b) for a, b in itertools.combinations(ends, 2)):
                forks += 1
                assert any(holds(f, start, peak) for peak in peaks), (system.rules, start)
    assert forks
