"""On generated modules, the engines, Maude and the flat module all give one result."""

import random
import shutil

import pytest

from asfpy.formats.asf import write_asf
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import Limits
from asfpy.rewrite.reference import normalise
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.terms.structure import symbols
from tests.formats.maude_runner import needs_maude, reduce
from tests.formats.random_modules import RandomModule


@pytest.fixture(scope="module", params=range(4))
def case(request, module):
    """A system, and terms with their normal forms by the reference stepper."""
    generated = RandomModule(random.Random(request.param))
    system = module(generated.text).system
    return system, {term: normalise(system, term)[0] for term in generated.terms(system, 60)}


@pytest.mark.parametrize("engine", ["python", "native"])
def test_the_engines_agree(case, engine):
    if engine == "native" and not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    system, results = case
    evaluator = Evaluator(system, engine)
    assert {term: evaluator.evaluate(term, Limits()).term for term in results} == results


@needs_maude
def test_maude_agrees(case):
    system, results = case
    theirs = [answer.text for answer in reduce(system, list(results))]
    assert theirs == ["".join(prefix_chunks(result)) for result in results.values()]


def test_printing_reads_back(case):
    system, results = case
    notation = notation_of(system)
    for term in (*results, *results.values()):
        if system.hidden.isdisjoint(symbols(term)):
            assert notation.read(notation.show(term)) == term
            assert notation.read(notation.show(term, sort=term.sort), sort=term.sort) == term


def test_the_flat_module_agrees(case, module):
    system, results = case
    flat = module(write_asf(system)).system
    for term, result in results.items():
        again, _ = normalise(flat, notation_of(flat).read(notation_of(system).show(term)))
        assert "".join(prefix_chunks(again)) == "".join(prefix_chunks(result))
