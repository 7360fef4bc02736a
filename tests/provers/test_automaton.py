"""The automaton and the enumeration of normal forms, against listing all terms."""

import itertools
from fractions import Fraction
from random import Random

import pytest

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.samples import with_small_parameters
from asfpy.provers.missing_cases.automaton import Automaton
from asfpy.rewrite.reference import normalise, reducts
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import size, subterms
from asfpy.terms.term import App, Var

T = Sort("T")
SYMBOLS = [Symbol(name, (T,) * arity, T) for name, arity in zip("abfg", (0, 0, 1, 2), strict=True)]


def terms_up_to(largest):
    by_size = {}
    for n in range(1, largest + 1):
        by_size[n] = [
            App(f, args)
            for f in SYMBOLS
            for sizes in itertools.product(range(1, n), repeat=f.arity)
            if sum(sizes) == n - 1
            for args in itertools.product(*map(by_size.get, sizes))
        ]
    return [term for terms in by_size.values() for term in terms]


def pattern(rng, names, depth):
    if depth < 2 and rng.random() < 0.4:
        return Var(next(names), T)
    f = rng.choice(SYMBOLS[2:] if depth == 2 else SYMBOLS if depth else SYMBOLS[:2])
    return App(f, tuple(pattern(rng, names, depth - 1) for _ in f.arguments))


def state_of(automaton, term):
    below = [state_of(automaton, arg) for arg in term.args]
    return None if None in below else automaton.step(term.symbol, below)


@pytest.mark.parametrize("seed", range(25))
def test_it_accepts_just_the_irreducible_terms_and_knows_the_least(seed):
    rng, names = Random(seed), map(str, itertools.count())
    lefts = [pattern(rng, names, 2) for _ in range(rng.randint(1, 6))]
    automaton = Automaton(SYMBOLS, [Rule(left, left) for left in lefts])
    asked, instances = pattern(rng, names, 2), []
    for term in terms_up_to(6):
        reducible = any(match(left, t) is not None for left in lefts for t in subterms(term))
        state = state_of(automaton, term)
        assert (state is None) == reducible
        if state:
            assert size(automaton.least[state]) <= size(term)
            assert size(automaton.rooted[term.symbol]) <= size(term)
            instances += [term] if match(asked, term) is not None else []
    least = automaton.irreducible_instance(asked)
    assert size(least) == size(instances[0]) if instances else not least or size(least) > 6


def sort_of(module, name):
    return next(sort for sort in module.system.sorts if sort.name == name)


def test_binary_numerals_have_no_leading_zero(library):
    module = library("BIN")
    forms, sort = NormalForms(module.system), sort_of(module, "ℕ")
    assert [len(forms.of_size(sort, n)) for n in range(1, 7)] == [1, 1, 2, 4, 8, 16]


@pytest.mark.parametrize(("name", "sort"), [("RAT", "Q"), ("SING", "N × N × N"), ("REV", "LX")])
def test_small_and_random_terms_are_normal_forms(library, name, sort):
    module, rng = library(name), Random(1)
    forms, sort = NormalForms(module.system), sort_of(module, sort)
    small = list(itertools.islice(forms.smallest(sort), 40))
    large = [forms.random(sort, 30, rng) for _ in range(20)]
    assert len(set(small)) == 40
    assert max(map(size, large)) > 15
    assert not any(any(reducts(module.system, term)) for term in small + large)


def test_a_finite_sort_runs_out(library):
    module = library("BOOL")
    assert len(list(NormalForms(module.system).tuples([sort_of(module, "B")] * 3))) == 8


def test_literals(library):
    module = library("Rationals")
    small = itertools.islice(NormalForms(module.system).smallest(sort_of(module, "RATIONAL")), 12)
    assert {term.symbol.value for term in small} >= {0, 1, -1, Fraction(1, 2), Fraction(-1, 2)}


def test_a_parameter_function_gets_a_small_value(module):
    text = "module M begin parameters P begin functions c : -> N end P imports NAT end M"
    system = module(text).system
    (formal,) = (App(symbol) for symbol in system.symbols if symbol.role is Role.PARAMETER)
    values = [normalise(with_small_parameters(system, n), formal)[0] for n in range(3)]
    assert list(map(size, values)) == [1, 2, 3]
