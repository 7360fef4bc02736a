"""Overlaps and confluence modulo laws. The operators are those of `builders.LAWS`."""

import attrs

from asfpy.kernel.caps import cap
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.peaks import ClashingCaps
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import confluence, overlaps
from tests.kernel.builders import accepted, granted, peak, refused, rules, system, table, terms


@table(
    refused("two redexes share an element", text="ac(a, b) = d; ac(a, c) = d"),
    accepted("they share none", text="ac(a, b) = 0 when f(0) = 0; ac(c, d) = 0 when g(0) = 0"),
    refused("a list ends as another starts", text="cat(a, b) = d; cat(b, c) = d"),
    refused("in the other order", text="cat(b, c) = d; cat(a, b) = d"),
    refused("a list is inside another", text="cat(a, b, c, d) = 0; cat(b, c) = 0"),
    refused("a rule overlaps its own extension", text="cat(a, a) = b"),
    refused("it has two matches", text="f(mix(x, y)) = x"),
    accepted("with one result", text="f(mix(x, y)) = ac(x, y)"),
    refused("a redex reaches into a variable", text="f(ac(a, x)) = 0; ac(a, b) = c"),
    refused("a unit makes two left sides meet", text="f(bag(a, x)) = 0; f(a) = a"),
    accepted("there is none", text="f(ac(a, x)) = 0; f(a) = a"),
    refused("a left side collapses", text="seq(s(x), y) = y; s(0) = a"),
    refused("to its own argument", text="tie(tie(a, b), x) = c"),
    refused("endlessly many unifiers", text="f(cat(a, x), cat(x, a)) = x; f(y, y) = a"),
    accepted("conditions exclude each other", text="f(x) = 0 when x = a; f(x) = a when x != a"),
    refused(
        "a unit makes both hold", text="f(x) = 0 when g(x) = a; f(x) = a when g(x) = bag(a, x)"
    ),
    accepted("a pair joins by its conditions", text="f(bag(s(x), y)) = f(y) when g(x) = 0"),
    refused("by others", text="f(bag(s(x), y)) = f(y) when g(y) = 0"),
    accepted("a default", text="f(bag(s(x), y)) = 0; f(x) = a otherwise"),
    refused("of an associative operator", text="ac(a, b) = c otherwise"),
    refused("a pattern has two matches", text="f(x) = y when x = mix(y, z)"),
    refused("the unit is a formal", text="f(loose(a, b)) = 0; f(a) = a"),
    refused("the unit is rewritten", text="none = a"),
    refused("a collapsed rule is missing", text="bag(a, x) = x", collapsed=False),
    proves=Claim.CONFLUENT,
)
def test_confluent(text="bag(s(x), s(x)) = s(x)", collapsed=True):
    given = system(f"{text}; bag(x, y); g(k) = k")
    given = given if collapsed else attrs.evolve(given, rules=rules(text))
    return confluence.confluent_modulo_laws(given, granted(Claim.TERMINATING, given))


@table(
    accepted("parts of a list", text="cat(a, b) = 0; cat(c, d) = 0"),
    refused("they share an element", text="ac(a, b) = 0; ac(b, c) = 0"),
    refused("a rule has two matches", text="f(mix(x, y)) = x"),
    proves=Claim.REGULAR,
)
def test_regular(text="ac(a, b) = 0; ac(c, d) = 0"):
    return overlaps.by_overlaps(Claim.REGULAR, Layer(system(text)), [])


@table(
    refused("they share no element", text="ac(a, b) = 0; ac(c, d) = 0"),
    refused("nor in a list", text="cat(a, b) = 0; cat(c, d) = 0"),
    refutes=Claim.REGULAR,
)
def test_irregular(text="ac(a, b) = 0; ac(b, c) = 0"):
    given = system(text)
    return overlaps.irregular(given, given.rules)


@table(
    refused("a unit vanishes from an end", end="bag(0, b)"),
    refused("a left side matches without its operator", end="g(0)"),
    refutes=Claim.CONFLUENT,
)
def test_clashing_caps(end="s(bag(0, b))"):
    given = system(f"a = 0; a = {end}; b = none; g(bag(0, x)) = 0")
    caps = ClashingCaps(tuple(cap(given, t) for t in terms(f"0, {end}")))
    return confluence.not_confluent(given, given, peak(given, "a > 0", f"a > {end}", caps))
