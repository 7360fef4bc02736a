"""Small rewrite systems for the tests of termination, written as in a TRS file."""

import random

from asfpy.formats.trs import read_trs
from asfpy.kernel.termination.proofs import validate_termination
from asfpy.provers.termination import prove_termination
from asfpy.resources.budget import Budget
from asfpy.syntax.sources.source import Source
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Var
from tests.random_terms import RandomTerms

MINUS = "m(x,0) -> x  m(s(x),s(y)) -> m(x,y) "
DIVISION = MINUS + "q(0,s(y)) -> 0  q(s(x),s(y)) -> s(q(m(x,y),s(y)))"
EITHER = " or(x,y) -> x  or(x,y) -> y"
TOYAMA = "f(0,1,x) -> f(x,x,x)" + EITHER

SORT = Sort("T")
SYMBOLS = [
    Symbol(name, (SORT,) * n, SORT) for name, n in zip("abfgh", (0, 0, 1, 1, 2), strict=True)
]
VARIABLES = [Var(name, SORT) for name in "xy"]
TERMS = RandomTerms(SYMBOLS, VARIABLES)


def trs(rules):
    return read_trs(Source.of("test.trs", f"(VAR x y z u v) (RULES {rules})")).system


def proved(system, seconds=60, **options):
    """A validated proof, or None."""
    proof = prove_termination(system.rules, Budget(seconds), **options)
    if proof is not None:
        validate_termination(proof, system.rules, **options)
    return proof


def random_system(seed):
    rng, rules = random.Random(seed), []
    while len(rules) < 2 + seed % 3:
        left, right = TERMS.term(rng, 3), TERMS.term(rng, 3)
        if isinstance(left, App) and left.args and set(variables(right)) <= set(variables(left)):
            rules.append(Rule(left, right, tag=str(len(rules) + 1)))
    return System("random", (SORT,), tuple(SYMBOLS), tuple(rules))
