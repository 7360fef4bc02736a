import attrs

from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.peaks import ClashingCaps
from asfpy.kernel.rules import theorem
from tests.kernel.builders import (
    accepted,
    denied,
    extension,
    granted,
    layer,
    peak,
    reduction,
    refused,
    representatives,
    rules,
    system,
    table,
    terms,
)

WEAK, GROUND = Claim.WEAKLY_NORMALISING, Claim.GROUND_CONFLUENT
SUFFICIENT, NORMAL = Claim.SUFFICIENTLY_COMPLETE, Claim.NORMAL_EXTENSION


def with_rules(given, text):
    """Not a sample, unless the text is empty."""
    return attrs.evolve(given.system, rules=given.system.rules + rules(text))


@table(refused("a function is stuck", values="0, s(0), f(0)"), proves=SUFFICIENT)
def test_sufficiently_complete(values="0, s(0)"):
    given = extension("f(x)", "")
    known = granted(Claim.VALUES, given.system, values)
    return theorem.sufficiently_complete(given, known, granted(WEAK, given.system))


@table(
    *(accepted(claim, unique=claim) for claim in (Claim.SOUND, Claim.SEPARATED, GROUND)),
    refused("normal forms need not be unique", unique=Claim.TERMINATING),
    refused("a hidden call equates two", unique=GROUND, own="_a = 0; _a = s(0)"),
    accepted("a rule on terms that the base rewrites", own="g(0) = 0"),
    refused("with no test set", own="g(0) = 0", values=""),
    refused("a rule on normal forms", own="s(0) = 0"),
    refused("a test set that leaves those out", own="s(s(x)) = 0", values="0", only=True),
    refused("a condition of the base sees junk", own="g(0) = 0", more="g(x) = 0 when g(_h) = 0"),
    refused("a default of the base sees it", own="g(0) = 0", more="k(x) = g(_h) otherwise"),
    refused("a rule in place of a default", own="k(0) = s(0)", more="k(x) = 0 otherwise"),
    accepted("it has no condition", own="g(0) = 0", more="g(x) = g(_h)"),
    refused("a new operator vanishes by its unit", own="s(bag(0, x)) = 0"),
    accepted("it has none", own="s(ac(0, x)) = 0"),
    accepted("the base rewrites what it leaves", own="g(bag(0, x)) = 0"),
    proves=Claim.CONSERVATIVE,
)
def test_conservative(
    own="f(x) = 0", more="", unique=Claim.CONFLUENT, values="0, s(0)", only=False
):
    given = extension(own, f"g(x) = x; {more}")
    found = representatives(given.binding_base, values)
    found = attrs.evolve(found, symbols=tuple(found.values) if only else given.base.visible)
    return theorem.conservative(given, granted(unique, given.system), [found] if values else [])


@table(
    accepted("of an extension", claim=NORMAL, parts=(SUFFICIENT, Claim.CONSERVATIVE)),
    refused("the parts of a weaker claim", claim=Claim.COMPLETE),
    refused("a claim with no parts", claim=Claim.CONFLUENT),
    proves=Claim.SEMICOMPLETE,
)
def test_both(claim=Claim.SEMICOMPLETE, parts=(WEAK, GROUND)):
    given = extension("")
    return theorem.both(claim, given, *(granted(part, given.subject(part)) for part in parts))


@table(
    accepted("condition (i) gives normal forms", claim=SUFFICIENT),
    refused("the converse", claim=WEAK, false=Claim.SEMICOMPLETE),
    refused("no consequence", false=Claim.FINITE),
    refutes=Claim.SEMICOMPLETE,
)
def test_by_consequence(claim=Claim.SEMICOMPLETE, false=WEAK):
    given = extension("")
    return theorem.by_consequence(claim, given, denied(false, given.system))


@table(
    refused("the closed term is now hidden", hide="a"),
    accepted("it is still a term", claim=Claim.TERMINATING, hide="a"),
    accepted("a formal", below="a = formal"),
    refused("and a new law of it", below="a = formal", own="formal(formal) = 0"),
    refutes=Claim.FINITE,
)
def test_inherited(claim=Claim.FINITE, hide="", own="", below="a = a"):
    given = layer(own, below, hide=hide)
    return theorem.inherited(claim, given, denied(claim, *given.imports, "a"))


@table(
    refused("the normal form is visible", own="a = b", moves="a > b"),
    accepted("but not of the base", claim=SUFFICIENT, own="a = b", moves="a > b"),
    refused("it is of the base", claim=SUFFICIENT, own="a = 0", moves="a > 0"),
    refused("there is a good one too", own="a = _h; a = 0"),
    accepted("then the two do not meet", claim=Claim.SEMICOMPLETE, own="a = _h; a = 0"),
    refused("a claim that is true", claim=Claim.TERMINATING),
    refused("the start is no closed term", moves="_h"),
    accepted("a partial function is no result", own="a = h_", moves="a > h_"),
    refused("but none is asked of it", own="a_ = _h", moves="a_ > _h"),
    refused("a representation is one", own="a = _new", moves="a > _new"),
    refused("a reduction in another system", own="a; _h", more="a = _h"),
    refutes=WEAK,
)
def test_dead_end(claim=WEAK, own="a = _h", moves="a > _h", more=""):
    given = extension(own, "")
    sample = with_rules(given, more)
    return theorem.dead_end(claim, given, sample, *reduction(sample, moves))


@table(
    refused("an argument is no normal form", start="f(a)"),
    refused("it is one in another system", start="f(a)", sample="f(0) = f(0); a"),
    refutes=Claim.FINITE_CALLS,
)
def test_endless_call(start="f(0)", sample=""):
    given = extension("f(0) = f(0); a = a", "")
    sample = system(sample) if sample else given.system
    return theorem.endless_call(given, sample, denied(Claim.FINITE, given.system, start))


def by_peak(rule, start="a", end="s(0)", own="", more="", apart=None, first=""):
    """The start goes to 0 and to the end, the second by `more` if there is any."""
    given = extension(f"{first}; {start} = 0; {'' if more else f'{start} = {end}'}; {own}", "")
    sample = with_rules(given, more)
    return rule(given, sample, peak(sample, f"{start} > 0", f"{start} > {end}", apart))


#: For both rules.
PEAKS = (
    refused("the ends meet", end="0"),
    refused("a peak in another system", more="a = s(0)"),
    refused("a variable", start="f(x)"),
    refused("no closed term is stuck on literals", start="f(quotient(1, zero))"),
)


@table(
    *PEAKS,
    refused("condition (i) says nothing of a partial function", start="a_"),
    refused("nor if it is an end", end="b_", own="b_ = b_"),
    accepted("an end loops", end="b", own="b = b"),
    refused("and is hidden, so condition (i) says nothing of it", end="_h", own="_h = _h"),
    refutes=NORMAL,
)
def test_two_results(**parts):
    return by_peak(theorem.two_results, **parts)


@table(
    *PEAKS,
    accepted("a hidden call", start="_h(_box)"),
    refused("on a hidden call", start="_h(_k)"),
    refused("a hidden call that is endless", start="_h(_box)", first="_h(_box) = _h(_box)"),
    refused("an end is no normal form", own="s(0) = s(0)"),
    refused("the ends are not said to be", apart=ClashingCaps(terms("0, s(0)"))),
    refused("an end is not of the base", end="b"),
    refutes=Claim.CONSERVATIVE,
)
def test_equated(**parts):
    return by_peak(theorem.equated, **parts)


@table(
    refused("stuck on literals", start="quotient(1, zero)"),
    refused("a variable", start="i"),
    refutes=Claim.CONSERVATIVE,
)
def test_equated_with_no_call(start="quotient(1, huge)"):
    given = extension("quotient(i, j) = 1; quotient(i, j) = 2; huge", "")
    return theorem.equated(given, given.system, peak(given.system, f"{start} > 1", f"{start} > 2"))


@table(
    refused("the base rewrites it too", own="g(0) = 0", moves="g(0) > 0"),
    accepted("a default is overridden", own="k(0) = s(0)", moves="k(0) > s(0)"),
    refused("to the same effect", own="k(0) = 0", moves="k(0) > 0"),
    refused("the base has two results by itself", moves="b > s(0)", own="f(x) = 0"),
    refused("it gave no normal form of its own", own="c = 0", moves="c > 0"),
    refused("it is not of the base", own="s(x) = 0; a", moves="s(a) > 0"),
    refused("it is not rewritten", moves="0"),
    refused("the result is not of the base", own="s(0) = a", moves="s(0) > a"),
    refused("it is not closed", own="s(x) = x", moves="s(x) > x"),
    accepted("a new operator vanishes", own="s(bag(0, x)) = 0"),
    refused("it stays, with its equation", own="s(bag(0, x)) = 0", moves="s(bag(0, 0)) > 0"),
    refused(
        "the base rewrites it, but not in this sample",
        own="g(0) = 0",
        moves="g(0) > 0",
        sample="g(0) = 0; g(x) = s(0)",
    ),
    refutes=Claim.CONSERVATIVE,
)
def test_collapsed(own="s(0) = 0", moves="s(0) > 0", sample=""):
    given = extension(own, "g(x) = x; k(x) = 0 otherwise; b = 0; b = s(0); c = _h")
    sample = system(sample) if sample else given.system
    return theorem.collapsed(given, sample, *reduction(sample, moves))


@table(
    refused("no default gave it anything", call="f(s(0))"),
    refused("the part never saw that constructor", call="f(s(new))", default="f(x) = 0"),
    refused("the part is no import", stranger=True),
    refutes=Claim.CONSERVATIVE,
)
def test_a_sibling_overrules_a_default(call="f(0)", default="f(0) = 0", stranger=False):
    own = f"{default} otherwise; g = 0"
    given = extension("", own, f"{default} otherwise; new; f(x) = s(0)")
    moves = reduction(given.system, f"{call} > s(0)")
    part = system(own) if stranger else given.parts[0]
    return theorem.collapsed(given, given.system, *moves, part)


@table(refused("a representation holds it here", own="_new(_box)"), refutes=WEAK)
def test_an_inherited_dead_end(own="_new"):
    given = layer(own, "a; _box")
    return theorem.inherited(WEAK, given, denied(WEAK, *given.imports, "a"))
