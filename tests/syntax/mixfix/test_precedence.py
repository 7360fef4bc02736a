"""Wherever the short cut gives an answer, the chart gives the same."""

import random

import pytest

from asfpy.syntax.mixfix.chart import Chart
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.lexer import Lexer, Mode
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.precedence import read_by_precedence
from asfpy.terms.literal import literal
from asfpy.terms.term import Chain
from tests.random_terms import RandomTerms
from tests.syntax.mixfix.test_printing import random_module


def compare(system, rng, count, terms=None):
    """The number of texts, right and damaged, that the short cut read."""
    leaves = [literal(sort, n) for sort in system.sorts if sort.literals for n in (0, 2, -3)]
    terms = terms or RandomTerms(system.visible, leaves)
    lexer, read = Lexer(TermGrammar(system)), 0
    for _ in range(count):
        text = notation_of(system).show(terms.term(rng, 3), brackets=rng.random() < 0.3)
        at = rng.randrange(len(text))
        flat = text.replace("(", " ").replace(")", " ")
        for variant in (text, flat, text[:at] + text[at + 1 :], text[: at + 1] + text[at:]):
            if (quick := read_by_precedence(lexer, variant)) is not None:
                assert quick == Chart(lexer, variant, Mode.LONGEST).readings, variant
                read += 1
    return read


def random_systems(module, rng, count):
    return (module(random_module(rng)).system for _ in range(count))


@pytest.mark.parametrize("name", ["NAT", "INT", "MULP", "Fractions", "Tarau-trees"])
def test_on_the_library(library, name):
    assert compare(library(name).system, random.Random(name), 100) > 10


def test_on_random_signatures(module):
    rng = random.Random(0)
    assert sum(compare(system, rng, 10) for system in random_systems(module, rng, 50)) > 200


def test_a_run_is_read_as_a_chain(library):
    successors = notation_of(library("NAT").system).read("S" * 100_000 + "0")
    assert (type(successors), successors.count) == (Chain, 100_000 - 1)
    notation = notation_of(library("Unary-addition").system)
    assert notation.read("s(" * 2000 + "0" + ")" * 2000).count == 2000 - 1
