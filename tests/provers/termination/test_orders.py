"""The laws of the orders, and the agreement of their encodings, on generated terms."""

import itertools
import random

import pytest

from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.provers.smt import Formula
from asfpy.provers.termination.unknown_algebra import Shape, UnknownAlgebra
from asfpy.provers.termination.unknown_path_order import UnknownPathOrder
from asfpy.resources.budget import Budget
from asfpy.terms.structure import subterms
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Var
from tests.provers.termination.systems import SYMBOLS, TERMS, VARIABLES
from tests.random_terms import RandomTerms


def random_algebra(rng, dimension):
    def form(symbol):
        factors = rng.choices((0, 1, 1, 2), k=symbol.arity * dimension)
        return Linear(rng.randint(-1, 2), tuple(factors))

    def entry(symbol):
        return tuple(form(symbol) for _ in range(rng.choice((1, 1, 2))))

    return Algebra(dimension, {f: tuple(entry(f) for _ in range(dimension)) for f in SYMBOLS})


def random_path_order(rng, weighted):
    status = {f: tuple(rng.sample(range(f.arity), f.arity)[rng.random() < 0.2 :]) for f in SYMBOLS}
    collapsed = {f: rng.randrange(f.arity) for f in SYMBOLS if f.arity and rng.random() < 0.2}
    precedence = {f: rng.randrange(3) for f in SYMBOLS}
    return PathOrder(precedence, status, collapsed, random_algebra(rng, 1) if weighted else None)


KINDS = {
    "numbers": lambda rng: random_algebra(rng, 1),
    "vectors": lambda rng: random_algebra(rng, 2),
    "path": lambda rng: random_path_order(rng, weighted=False),
    "weighted path": lambda rng: random_path_order(rng, weighted=True),
}


def value(algebra, term, assignment):
    if isinstance(term, Var):
        return assignment[term]
    inputs = [n for arg in term.args for n in value(algebra, arg, assignment)]
    return [
        max(0, *(f.constant + sum(map(int.__mul__, f.coefficients, inputs)) for f in forms))
        for forms in algebra.meanings[term.symbol]
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_the_laws_of_a_reduction_pair(kind):
    decreases = 0
    for seed in range(20):
        rng = random.Random(seed)
        order, terms = KINDS[kind](rng), [TERMS.term(rng, 2) for _ in range(8)]
        order.validate()
        pairs = list(itertools.product(terms, repeat=2))
        weak = {pair for pair in pairs if order.at_least(*pair)}
        strict = {pair for pair in pairs if order.greater(*pair)}
        decreases += len(strict)
        assert {(t, t) for t in terms} | strict <= weak
        assert not any((t, s) in weak for s, t in strict)
        for r, s, t in itertools.product(terms, repeat=3):
            if (r, s) in weak and (s, t) in weak:
                assert (r, t) in (strict if {(r, s), (s, t)} & strict else weak)
        for s, t in (pair for pair in pairs if pair in weak):
            values = {x: RandomTerms(SYMBOLS).term(rng, 2) for x in VARIABLES}
            compare = order.greater if (s, t) in strict else order.at_least
            assert compare(substitute(s, values), substitute(t, values))
            f, other = rng.choice(SYMBOLS[2:]), rng.choice(terms)
            i = rng.randrange(f.arity)
            high, low = (
                App(f, tuple(u if k == i else other for k in range(f.arity))) for u in (s, t)
            )
            assert order.at_least(high, low)
            assert order.regards(f, i) or order.at_least(low, high)
    assert decreases > 50


@pytest.mark.parametrize("dimension", [1, 2])
def test_a_comparison_of_values_holds_for_numbers(dimension):
    for seed in range(300):
        rng = random.Random(seed)
        algebra, s, t = random_algebra(rng, dimension), TERMS.term(rng, 3), TERMS.term(rng, 2)
        at_least, greater = algebra.at_least(s, t), algebra.greater(s, t)
        for _ in range(5):
            assignment = {x: rng.choices((0, 0, 1, 9), k=dimension) for x in VARIABLES}
            high, low = value(algebra, s, assignment), value(algebra, t, assignment)
            assert not at_least or all(map(int.__ge__, high, low))
            assert not greater or high[0] > low[0]
            assert not (s.closed and t.closed) or at_least == all(map(int.__ge__, high, low))


def test_the_plain_path_order_is_total_on_closed_terms_and_contains_subterms():
    rng = random.Random(0)
    order = PathOrder({f: i for i, f in enumerate(SYMBOLS)})
    terms = {TERMS.term(rng, 3) for _ in range(60)}
    for s, t in itertools.combinations([t for t in terms if t.closed], 2):
        assert order.greater(s, t) != order.greater(t, s)
    assert all(order.greater(s, t) for s in terms for t in subterms(s) if t != s)


ENCODINGS = {
    "negative": lambda f: UnknownAlgebra(f, Shape(negative=True, greatest_coefficient=2)),
    "maxima": lambda f: UnknownAlgebra(f, Shape(negative=True), SYMBOLS[-1:]),
    "matrices": lambda f: UnknownAlgebra(f, Shape(dimension=2)),
    "path": UnknownPathOrder,
    "weighted path": lambda f: UnknownPathOrder(f, UnknownAlgebra(f, Shape(), SYMBOLS[-1:])),
}


@pytest.mark.parametrize("kind", ENCODINGS)
def test_what_the_solver_finds_is_what_was_asked(kind):
    found = 0
    for seed in range(20):
        rng, formula = random.Random(seed), Formula(Budget(60))
        unknown = ENCODINGS[kind](formula)
        strict, *weak = [(TERMS.term(rng, 3), TERMS.term(rng, 2)) for _ in range(3)]
        formula.require(unknown.greater(*strict), *(unknown.at_least(*pair) for pair in weak))
        if (model := formula.solve(1_000_000)) is not None:
            order = unknown.decode(model)
            order.validate()
            assert order.greater(*strict) and all(order.at_least(*pair) for pair in weak)
            found += 1
    assert found
