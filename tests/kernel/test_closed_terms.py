"""The validators of coverage, of case splits and of divergence reject damaged evidence."""

import attrs
import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.cases import Joins, Split, Vanishes, validate_case
from asfpy.kernel.coverage.representatives import Profiles, Representatives
from asfpy.kernel.moves import Move
from asfpy.kernel.normal_forms import (
    Divergence,
    Recurrence,
    has_no_normal_form,
    validate_divergence,
)
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.critical_pairs import critical_pairs
from tests.checks.specimens import text


def loaded(module, **parts):
    found = module(text(**parts))
    notation = notation_of(found.system)
    return found, lambda source: notation.read(source, variables=found.variables)


def representatives(system, read, *sources):
    terms = tuple(map(read, sources))
    values = frozenset(term.symbol for term in terms)
    return Representatives(system.symbols, system.symbols, values, terms)


def test_representatives(module):
    parts = {"imports": "NAT", "exports": "f : N -> N", "variables": "n : -> N"}
    total, read = loaded(module, **parts, equations="f(0) = 0 | f(S0) = 0 | f(SSn) = 0")
    good = representatives(total.system, read, "0", "S0", "SS0")
    profiles = Profiles(good, total.system)
    assert profiles.is_reducible(read("Sf(n)")) and not profiles.is_reducible(read("Sn"))
    for terms in (good.terms[:2], good.terms[1:], ()):
        with pytest.raises(InvalidCertificate):
            Profiles(attrs.evolve(good, terms=terms), total.system)
    for rule in total.own_rules:
        rules = tuple(other for other in total.system.rules if other is not rule)
        with pytest.raises(InvalidCertificate):
            Profiles(good, attrs.evolve(total.system, rules=rules))


def test_case_splits(module):
    parts = {"imports": "BOOL", "exports": "f : B -> B", "variables": "b : -> B"}
    found, read = loaded(module, **parts, equations="f(b) = b | f(b) = b ∧ b")
    system, (true, false) = found.system, map(read, "TF")
    (pair,) = critical_pairs(system.rules)
    profiles = Profiles(representatives(system, read, "T", "F"), system)

    def validate(case):
        validate_case(case, pair, system, [true.symbol, false.symbol], profiles)

    def joins(rule, value):
        return value, Joins((Move(system.rules[rule], (), value),), ())

    b = pair.outer_end
    validate(Split(b, (joins(0, true), joins(3, false))))
    for damaged in [
        Joins((), ()),
        Vanishes(b),
        Vanishes(read("T ∧ T")),
        Split(b, (joins(0, true),)),
        Split(b, (joins(0, true), joins(0, false))),
        Split(b, (joins(0, true), (false, Joins((), ())))),
    ]:
        with pytest.raises(InvalidCertificate):
            validate(damaged)


def test_divergence(module):
    equations = "f(Sn) = f(Sn) · n | f(0) = 0"
    found, read = loaded(module, exports="f : N -> N", equations=equations)
    system, rule = found.system, found.own_rules[0]

    def divergence(argument, rest, position=(0,)):
        start = read(f"f({argument})")
        moves = (Move(rule, (), read(f"f({argument}) · {rest}")),)
        return Divergence(start, (), (), Recurrence(start, moves, position))

    dropped, needed = divergence("S0", "0"), divergence("SS0", "S0")
    for evidence in (dropped, needed):
        validate_divergence(evidence, system)
    assert has_no_normal_form(needed, system) and not has_no_normal_form(dropped, system)
    for damaged in [
        divergence("S0", "S0"),
        divergence("S0", "0", (1,)),
        divergence("S0", "0", (2,)),
        attrs.evolve(needed, start=read("f(0)")),
        attrs.evolve(needed, loop=Recurrence(needed.start, (), ())),
    ]:
        with pytest.raises(InvalidCertificate):
            validate_divergence(damaged, system)
