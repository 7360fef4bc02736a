"""The engines, Maude and the flat module give one result, on generated and bundled modules.

`ASFPY_SAMPLES=50` makes fifty times as many modules with laws.
"""

import os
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
from tests.formats.maude_runner import assert_maude_gives, needs_maude, reduce
from tests.formats.random_modules import RandomLaws, RandomModule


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


@pytest.fixture(scope="module", params=range(4 * int(os.environ.get("ASFPY_SAMPLES", "1"))))
def lawful(request, module):
    generated = RandomLaws(random.Random(request.param))
    loaded = module(generated.text)
    system = loaded.system
    return loaded, {term: normalise(system, term)[0] for term in generated.terms(system, 40)}


@pytest.mark.parametrize("engine", ["python", "native"])
def test_the_engines_agree_modulo_laws(lawful, engine):
    loaded, results = lawful
    test_the_engines_agree((loaded.system, results), engine)


@needs_maude
def test_maude_agrees_modulo_laws(lawful):
    loaded, results = lawful
    assert_maude_gives(loaded.system, results)


def test_the_flat_module_agrees_modulo_laws(lawful, module):
    loaded, results = lawful
    flat = module(write_asf(loaded.system))
    assert len(flat.system.rules) == len(loaded.system.rules)
    assert len(flat.warnings) == len(loaded.warnings)
    ours, theirs = notation_of(loaded.system), notation_of(flat.system)
    for term, result in results.items():
        again, _ = normalise(flat.system, theirs.read(ours.show(term)))
        assert theirs.show(again) == ours.show(result)


def assert_exports_give(system, expected, module):
    """Maude and the flat module evaluate each text to the one it is mapped to, in prefix form."""
    flat = module(write_asf(system)).system
    results = (normalise(flat, notation_of(flat).read(text))[0] for text in expected)
    answers = reduce(system, [notation_of(system).read(text) for text in expected])
    assert ["".join(prefix_chunks(result)) for result in results] == list(expected.values())
    assert [answer.text for answer in answers] == list(expected.values())


@needs_maude
def test_a_pico_program_runs_in_the_exports(library, module):
    program = """run(begin declare 'n : integer, 'output : string; 'n := 3;
        while 'n do 'n := 'n - 1; 'output := 'output || "é--" od end)"""
    assert_exports_give(library("PICO").system, {program: '_("é--é--é--")'}, module)


@needs_maude
def test_an_exported_map_is_like_a_dict(module):
    system = module("""module M begin imports Maps {Keys bound by [KEY -> STRING] to Strings,
        Values bound by [VALUE -> INTEGER] to Integers} end M""").system
    rng, keys, text, entries = random.Random(0), "abcdeé😀fgh", "empty", {}
    for value in range(25):
        key, gone = rng.choice(keys), rng.choice(keys + "xyz" * 5)
        text = f'remove(put({text}, "{key}", {value}), "{gone}")'
        entries[key] = value
        entries.pop(gone, None)
    expected = {f'get({text}, "{key}", -1)': str(entries.get(key, -1)) for key in keys}
    assert_exports_give(system, expected | {f"size({text})": str(len(entries))}, module)
