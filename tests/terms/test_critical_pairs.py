import itertools

import pytest

from asfpy.rewrite.reference import rewrite_at
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.critical_pairs import builtin_overlaps, critical_pairs, rename_apart
from asfpy.terms.matching import match
from asfpy.terms.path_index import PathIndex
from asfpy.terms.structure import positions, subterms, variables
from asfpy.terms.term import App
from asfpy.terms.unification import unify
from tests.provers.confluence.systems import integers, numbers, random_rules, trs


def shown(system, **options):
    show = notation_of(system).show
    pairs = critical_pairs(system.rules, **options)
    return [(show(p.peak), show(p.inner_end), show(p.outer_end)) for p in pairs]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("f(f(x)) -> g(x)", [("f(f(f(x')))", "f(g(x'))", "g(f(x'))")]),
        ("f(x,a) -> x; f(b,x) -> x", [("f(b,a)", "a", "b")]),
        ("f(x,x) -> a; f(x,g(x)) -> b", []),
        ("a -> f(x)", [("a", "f(x')", "f(x)")]),
    ],
)
def test_pairs(rules, expected):
    system = trs(rules)
    assert shown(system) == expected
    assert not any(pair.trivial for pair in critical_pairs(system.rules))


@pytest.mark.parametrize("seed", range(40))
def test_the_index_loses_no_pair_and_each_is_a_peak(seed):
    system = trs(random_rules(seed))
    expected = {
        (outer, inner, position)
        for (i, outer), (j, inner) in itertools.product(enumerate(system.rules), repeat=2)
        for position, part in positions(outer.left)
        if isinstance(part, App) and (position or i < j)
        if unify(part, rename_apart(inner, variables(outer.left)).left) is not None
    }
    pairs = list(critical_pairs(system.rules))
    assert {(p.outer, p.inner, p.position) for p in pairs} == expected
    for p in pairs:
        assert rewrite_at(system, p.outer, p.peak, ()) == p.outer_end
        assert rewrite_at(system, p.inner, p.peak, p.position) == p.inner_end
    last = system.rules[-1]
    focused = list(critical_pairs(system.rules, focus=[last]))
    assert focused == [p for p in pairs if last in (p.outer, p.inner)]


def test_the_index_offers_every_matching_pattern_in_order():
    rules = trs(";".join(map(random_rules, range(20)))).rules
    index = PathIndex((rule.left, rule) for rule in rules)
    for term in {part for rule in rules for part in subterms(rule.right)}:
        offered = [rule for rule in index.matching(term) if match(rule.left, term) is not None]
        assert offered == [rule for rule in rules if match(rule.left, term) is not None]


def test_conditions_are_instantiated(module):
    system = module(numbers("[1] f(x) = 0 when even(x) = true  [2] f(s(y)) = y")).system
    (pair,) = critical_pairs(system.rules)
    assert [notation_of(system).show(c.left) for c in pair.conditions] == ["even(s(y))"]


def test_a_long_numeral_is_not_walked(module):
    system = module(numbers("[1] f(1000000000000) = 0  [2] f(x) = x")).system
    assert shown(system) == [("f(1000000000000)", "1000000000000", "0")]


def test_overlaps_with_built_in_operations(module):
    system = module(integers("[1] f(x + 1) = x  [2] g(f(x) + 1) = x  [3] g(f(-x)) = 0")).system
    assert [rule.tag for rule, _ in builtin_overlaps(system.rules)] == ["1", "3"]
