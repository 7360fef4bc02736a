import attrs

from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import assume, symbols_of
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import coverage
from tests.kernel.builders import (
    accepted,
    altered,
    cover,
    extension,
    granted,
    layer,
    refused,
    roots,
    table,
)

IMPORT = "g(x) = x"
GUARDED = "f(x) = 0 when g(x) = 0; f(x) = 0 when g(x) != 0"
#: For both rules.
SETTLED = (
    refused("a missing case", own="f(0) = 0"),
    refused("a constructor of a hidden sort is left out", own="f(x) = 0; _box"),
    refused("an import meets a new value", own="new", values="0, s(0), new"),
    accepted("condition (i) covers a function", doubtful="f(x)", sufficient=True),
    refused("but no constructor that is left out", own="true", sufficient=True),
    refused("nothing covers a function", own="f(0) = 0", doubtful="f(x)"),
    refused("that of another system", own="f(0) = 0", doubtful="f(x)", sufficient="f(x) = 0"),
    refused("it allows a constructor to be stuck", own="new", doubtful="new", sufficient=True),
    refused(
        "it says nothing of a value outside the base",
        own="f(x) = 0; count",
        values="0, s(0), count",
        doubtful="f(x)",
        sufficient=True,
    ),
)


def sufficiency(given, own, sufficient):
    """`sufficient` is True for the layer's own system, or else the text of another."""
    if not sufficient:
        return None
    found = extension(own if sufficient is True else sufficient, IMPORT)
    return attrs.evolve(found, system=given.system) if sufficient is True else found


@table(
    *SETTLED,
    refused("conditions, whose sides may be stuck", own=GUARDED, patterns="f(x)"),
    accepted("a hidden function is stuck", own="f(x) = g(_h(x))"),
    refused("and an import that is only assumed meets it", own="f(x) = g(_h(x))", owing=True),
    refused("a built-in operation is stuck", own="count = quotient(1, zero)"),
    refused("a hidden one is", own="count = _quotient(1, zero)"),
    proves=Claim.VALUES,
)
def test_values(own="f(x) = g(x)", sufficient=False, owing=False, **parts):
    given = layer(own, IMPORT)
    below = granted(Claim.VALUES, *given.imports, "0, s(0)")
    below = altered(below, given=assume(Claim.FINITE, *given.imports).given * owing)
    return coverage.values(given, cover(**parts), [below], sufficiency(given, own, sufficient))


@table(
    *SETTLED,
    refused("a hidden function is stuck", own="f(x) = _h(x)"),
    accepted("an import evaluates", own=GUARDED, patterns="f(x)", below=Claim.EVALUATES),
    refused("it only has normal forms", own=GUARDED, patterns="f(x)"),
    refused("and is called by way of another", own="f(x) = 0; k(x) = g(x); f(x) = 0 when k(x) = 0"),
    proves=Claim.COVERED,
)
def test_covered(own="f(x) = g(x)", sufficient=False, below=Claim.WEAKLY_NORMALISING, **parts):
    given = layer(own, IMPORT)
    imports = [granted(Claim.VALUES, *given.imports, "0, s(0)")], [granted(below, *given.imports)]
    return coverage.covered(given, cover(**parts), *imports, sufficiency(given, own, sufficient))


def test_the_values_are_those_of_the_cover():
    given = layer("f(x) = 0")
    by_cover = coverage.values_by_cover(given, coverage.covered(given, cover(), [], []))
    for fact in by_cover, coverage.values(given, cover(), []):
        assert set(symbols_of(fact, given.system)) == roots("0, s(0)")


@table(
    refused("a rule builds a representation", own="f(x) = _new"),
    accepted("and no function is in doubt", own="f(x) = _new", doubtful=""),
    proves=Claim.VALUES,
)
def test_condition_i_says_nothing_of_unreachable_values(own="f(x) = x; _new", doubtful="f(x)"):
    given = extension(own)
    found = cover("0, s(0), _new", doubtful=doubtful)
    return coverage.values(Layer(given.system), found, [], given)


@table(
    refused("a fresh rule builds it", own="f(x) = _new(x)"),
    refused("or calls a hidden function that does", own="f(x) = _g(x)"),
    refused("or takes one out of a value", own="f(x) = 0; f(s(x)) = x"),
    proves=Claim.VALUES,
)
def test_only_an_import_builds_its_representation(own="f(x) = g(x)"):
    given, values = layer(own, "g(x) = _g(0); _g(x) = _new(x)"), "0, s(0), _new(0)"
    return coverage.values(given, cover(values), [granted(Claim.VALUES, *given.imports, values)])
