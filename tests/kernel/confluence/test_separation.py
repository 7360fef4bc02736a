import attrs
import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.model import Range, Separation, normal_form_forms, validate_separation
from tests.kernel.builders import N, meanings, refused, representatives, roots, system, table

NATURAL = Range(0, None)


def modelled(text, **formulas):
    given = system(text)
    return attrs.evolve(given, model=meanings(given, **{"o": "0", "s": "x + 1", **formulas}))


@table(
    refused("an equation makes 0 and s(0) convertible", text="c = 0; c = s(0)", c="0"),
    refused("the model is constant in a hole", s="1", span=Range(0, 1)),
    refused("two forms have one value", s="x"),
    refused("a function has no meaning", text="c = 0"),
    refused("a range is too small", span=Range(0, 9)),
    refused("a state has no range", span=None),
    refused("a form is left out", text="new", values="0, s(0), new", new="0", forms=slice(2)),
    refused("a function is left out", text="c", c="0", without="c"),
    refused("literals have no forms", text="f(i) = 0", f="0"),
    refused("nor have abstract values", text="f(e) = 0", f="0"),
    refused("a formal may be 0", text="formal", values="0, s(0), formal", s="x + 2", formal="1"),
    refused("two holes", text="new(x, y)", values="0, s(0), new(0, 0)", new="x + y"),
)
def test_separation(text="", values="0, s(0)", span=NATURAL, forms=None, without="", **formulas):
    given = modelled(text, **formulas)
    kept = tuple(f for f in given.symbols if f not in roots(without))
    found = attrs.evolve(representatives(given, values), symbols=kept)
    shapes = tuple(normal_form_forms(given, found))[forms or slice(None)]
    ranges = {(N, frozenset()): span} if span else {}
    validate_separation(Separation(found, shapes, ranges), given)


def test_the_forms_are_few(monkeypatch):
    monkeypatch.setattr("asfpy.kernel.confluence.model._MOST_FORMS", 1)
    with pytest.raises(InvalidCertificate):
        normal_form_forms(modelled(""), representatives(system()))
