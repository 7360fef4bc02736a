"""A module that is flattened over an excerpt of its imports is the module that it would be."""

import pickle

import attrs
import pytest

from asfpy.flatten import deferring
from asfpy.flatten.loader import Loader
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.blueprint import blueprint
from tests.benchmarks.scaling import many_modules
from tests.oracle.generator import generate
from tests.oracle.modules import text


def content(module):
    def fields(system):
        return attrs.astuple(system, recurse=False)

    systems = [module.system, module.base, module.inside]
    names = [m.name for m in module.imports]
    parts = set(map(fields, module.parts))
    return [*map(fields, systems), parts, names, module.tests, module.warnings, module.variables]


def outcome(few, load):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deferring, "_FEW", few)
        try:
            root = load(Loader())
        except AsfError as error:
            return str(error)
    assert root.system.name  # The root first, so that it is summed from excerpts.
    return [content(module) for module in root.tree()]


def agree(load):
    plain = outcome(10**9, load)
    assert outcome(-1, load) == plain
    return plain


@pytest.mark.parametrize("name", ["POLY", "PICO", "Fractions"])
def test_on_the_library(name):
    assert isinstance(agree(lambda loader: loader.load(name)), list)


LOW = """
module A begin exports begin sorts S  functions a, b : -> S  twin : -> S  f : S -> S end
  sorts H  functions h : -> H  secret : -> S  variables x : -> S
  equations [1] f(a) = b [2] f(b) = a end A
module B begin exports begin sorts U  functions _ : S -> U  e : -> U
  _&_ : U # U -> U {assoc, unit e} end imports A end B
module C begin exports begin sorts V  functions v, w : -> V  k : V -> V end imports B
  equations [1] k(v) = w [2] k(w) = v end C
module D begin exports begin functions twin : -> S end imports A {hiding [twin]} end D
"""


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("imports C, D", "clash"),
        ("imports C functions g : -> S equations [1] g = secret", "is hidden here"),
        ("imports C functions g : -> H", "is hidden here"),
        ("imports C functions g : -> S equations [1] g = twim", "twin"),
        ("imports C functions _ : U -> S", "injection cycle"),
        ("imports C equations [1] e = a", "is the unit"),
        ("imports C equations [1] f(a) = a", "can never apply"),
        ("imports C functions g : V -> V variables x : -> V equations [1] g(k(x)) = x", "in each"),
        ("imports C functions twin : -> S equations [1] twin = a", "Top"),
        ("imports C functions g : S # U -> S # U equations [1] g(a, e) = <b, a & b>", "Top"),
    ],
)
def test_what_is_far_below_still_counts(body, expected):
    written = f"{LOW} module Top begin {body} end Top"
    assert expected in str(agree(lambda loader: loader.load_text(written)))


def test_an_excerpt_does_not_grow_with_the_tree(module):
    top = module("\n".join(many_modules(80).values()))
    assert len(top.excerpt.symbols) < 80 < 300 < len(top.system.symbols)
    assert sum("system" in vars(m) for m in top.tree() if m.is_deferred) == 1
    copy = pickle.loads(pickle.dumps(top.tree()))[-1]
    assert blueprint(copy.system) == blueprint(top.system)


@pytest.mark.parametrize("seed", range(10))
def test_on_generated_trees(seed):
    written = text(generate(seed)[0])
    assert isinstance(agree(lambda loader: loader.load_text(written)), list)
