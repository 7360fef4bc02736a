import functools
import pickle
import random

import attrs
import pytest

from asfpy.terms.graphs import components
from asfpy.terms.literal import digits, integer
from asfpy.terms.matching import match
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import (
    height,
    is_linear,
    positions,
    replace_at,
    size,
    subterm_at,
    subterms,
    variables,
)
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Chain, Var, iterate
from asfpy.terms.unification import unify
from tests.random_terms import RandomTerms

N = Sort("N")
ZERO, ONE, TWO = (App(Symbol(name, (), N)) for name in "012")
S, PLUS, COLON = Symbol("s", (N,), N), Symbol("+", (N, N), N), Symbol(":", (N, N), N)
X, Y, Z = (Var(name, N) for name in "xyz")
TERMS = RandomTerms([ZERO.symbol, S, PLUS], [X, Y, Z])


def s(term):
    return App(S, (term,))


def plus(left, right):
    return App(PLUS, (left, right))


def nested(count, term):
    for _ in range(count):
        term = s(term)
    return term


def test_measures_of_the_textbook_term():
    term = plus(App(COLON, (TWO, X)), App(COLON, (App(COLON, (ONE, X)), Y)))
    assert (size(term), height(term), len(list(subterms(term)))) == (9, 3, 8)
    assert variables(term) == (X, Y)
    assert not is_linear(term)


def test_matching_of_the_textbook_term():
    term = plus(s(Y), s(plus(plus(X, s(ZERO)), Z)))
    assert match(plus(X, s(plus(Y, Z))), term) == {X: s(Y), Y: plus(X, s(ZERO)), Z: Z}
    assert match(plus(X, X), term) is None
    assert match(Var("b", Sort("B")), term) is None


def test_terms_are_immutable():
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        s(X).args = ()


def test_unifiers_unify_and_are_most_general():
    rng, unified = random.Random(1), 0
    for _ in range(2000):
        left, right = TERMS.term(rng, 3), TERMS.term(rng, 3)
        ground = {x: nested(rng.randrange(2), ZERO) for x in (X, Y, Z)}
        common = substitute(left, ground) == substitute(right, ground)
        unifier = unify(left, right)
        if unifier is None:
            assert not common
            continue
        unified += 1
        instance = substitute(left, unifier)
        assert instance == substitute(right, unifier) == substitute(instance, unifier)
        assert not common or match(instance, substitute(left, ground)) is not None
    assert unified > 200
    assert unify(X, s(X)) is None


def test_replacing_a_subterm():
    rng = random.Random(2)
    for term in (TERMS.term(rng, 4) for _ in range(100)):
        for position, subterm in positions(term):
            assert subterm_at(term, position) is subterm
            assert size(replace_at(term, position, ONE)) == size(term) - size(subterm) + 1


def test_depth_costs_no_stack():
    deep, twin = nested(20_000, X), nested(20_000, X)
    assert deep == twin == pickle.loads(pickle.dumps(deep))
    assert deep != nested(20_000, Y)
    assert height(substitute(deep, {X: s(ZERO)})) == 20_001


def test_sharing_does_not_blow_up():
    one = other = ZERO
    for _ in range(200):
        one, other = plus(one, one), plus(other, other)
    assert one == other == pickle.loads(pickle.dumps(one))
    assert size(one) == 2**201 - 1
    assert len(list(subterms(one))) == 201


def test_a_chain_is_the_term_it_stands_for():
    chain = iterate(S, 50, X)
    assert isinstance(chain, Chain)
    assert chain == nested(50, X) == s(iterate(S, 49, X))
    assert hash(chain) == hash(nested(50, X))
    assert chain != nested(49, X)
    assert chain.args == (nested(49, X),)
    billion = iterate(S, 10**9, ZERO)
    assert match(chain, billion) == {X: iterate(S, 10**9 - 50, ZERO)}
    assert match(chain, nested(49, ZERO)) is None
    assert size(pickle.loads(pickle.dumps(billion))) == 10**9 + 1


def test_components_are_the_mutually_reachable_vertices():
    rng = random.Random(3)
    for _ in range(200):
        edges = {v: [w for w in range(7) if rng.random() < 0.2] for v in range(7)}
        reach = {v: {v, *edges[v]} for v in edges}
        for _ in edges:
            reach = {v: set().union(*(reach[w] for w in reach[v])) for v in edges}
        done = set()
        for component in components(edges, edges.get):
            v = component[0]
            assert set(component) == {w for w in reach[v] if v in reach[w]}
            done.update(component)
            assert reach[v] <= done
        assert done == set(edges)


@pytest.mark.parametrize("length", [1, 1999, 2000, 9000])
def test_decimal_conversion_at_any_length(length):
    text = "".join(random.Random(length).choices("123456789", k=length))
    value = functools.reduce(lambda total, digit: 10 * total + int(digit), text, 0)
    assert (integer(text), digits(value), digits(-value)) == (value, text, "-" + text)
