import attrs

from asfpy.kernel.claims import Claim
from asfpy.kernel.induction.definitions import with_trust
from asfpy.kernel.induction.invariants import assuming, preservation
from asfpy.kernel.induction.theory import start
from asfpy.kernel.rules import induction
from asfpy.kernel.rules.ground_confluence import validate_agreement_on_junk
from asfpy.terms.axiom import OwedAxiom
from tests.kernel.builders import accepted, extension, granted, layer, refused, roots, system, table
from tests.kernel.induction.scripts import (
    begin,
    defined,
    law,
    lemma,
    named,
    refusal,
    safe,
    settled,
    sound,
)

WEAK, GROUND, SOUND = Claim.WEAKLY_NORMALISING, Claim.GROUND_CONFLUENT, Claim.SOUND
VALUES = "0, s(0)"


def proved(theory, *laws):
    for stated in laws:
        theory = safe(lemma(theory, stated), stated)
    return theory


@table(
    refused("no lemma", steps=[safe]),
    refused("not safe", steps=[lemma]),
    refused("a value is left out", values="0"),
    refused("an overlap", text="f(x) = 0; f(x) = s(0)"),
    refused("an overlap below the root", text="f(x) = 0; f(g(x)) = s(0); g(x) = x"),
    refused("forged", steps=[lemma, safe, lambda theory, _: attrs.evolve(theory)]),
    proves=Claim.LAW,
)
def test_a_law(text="f(x) = 0", steps=(lemma, safe), values=VALUES):
    theory = defined(start(layer(text), roots(values)), "f")
    for step in steps:
        theory = step(theory, "f(x) = 0")
    return induction.holds(theory, law("f(x) = 0"), (), ())


COUNTER = "a = _new(0); f(_new(x)) = _new(x); f(x) = a otherwise"


@table(
    refused("not kept", kept=slice(1, None)),
    refused("no invariant", invariant="0 = 0 when x = x"),
    refused("of no representation", invariant="p = p"),
    refused("two variables", invariant="g(x, y) = g(x, y)"),
    refused("not assumed", stated="f(x) = f(x) when x = 0", given=False),
    proves=Claim.LAW,
)
def test_invariants(invariant="x = x", kept=slice(None), stated="f(x) = f(x)", given=True):
    theory = defined(begin(f"{COUNTER}; g(x, y) = 0"), "a f g")
    invariants = [law(invariant)]
    laws = list(preservation(theory.system, invariants, 1))[kept]
    laws += [assuming(theory.system, invariants, law(stated))] * given
    return induction.holds(proved(theory, *laws), law(stated), invariants, ())


def test_an_invariant_is_not_assumed_of_what_a_pattern_binds():
    weaker = assuming(system(COUNTER), [law("f(x) = x")], law("f(x) = y when x = _new(y)"))
    assert weaker == law("f(x) = y when f(x) = x and x = _new(y)")


@table(
    refused("no lemma", owed="x = 0"),
    refused("a value is left out", values="0"),
    refused("another system", other=True),
    proves=Claim.AXIOMS,
)
def test_axioms(owed="x = x", values=VALUES, other=False):
    owing = attrs.evolve(extension("f(x) = 0"), owed=(OwedAxiom(law(owed), "P"),))
    found = layer("g = 0") if other else attrs.evolve(layer(""), system=owing.system)
    theory = proved(start(found, roots(values)), "x = x")
    return induction.satisfied(owing, theory, granted(Claim.VALUES, owing.system, VALUES), ())


@table(
    *(accepted(claim, claim=claim) for claim in (Claim.VALUES, GROUND, SOUND)),
    accepted("an overlap", own="f(x) = 0; f(x) = s(0)"),
    accepted("a partial function", own="f(x) = 0; g_"),
    accepted("a hidden gap", own="f(x) = 0; _g(0) = 0", claim=GROUND),
    refused("another claim", claim=Claim.FINITE),
    refused("an overlap, for one result", own="f(x) = 0; f(x) = s(0)", claim=GROUND),
    refused("a partial function, for one result", own="f(x) = 0; g_", claim=GROUND),
    refused("a hidden gap, for soundness", own="f(x) = 0; _g(0) = 0", claim=SOUND),
    refused("a visible gap", own="f(x) = 0; h(0) = 0"),
    refused("a hidden value", own="f(x) = 0; _g", values="0, s(0), _g"),
    refused("a hidden part", own="f(x) = 0; new(_box)", values="0, s(0), new(_box), _box"),
    refused(
        "a stuck operation", below="huge; negate(i)", values="0, s(0), huge", theirs="0, s(0), huge"
    ),
    refused("no answer", answers=False),
    refused("a value that the import lacks", own="f(x) = 0; new", values="0, s(0), new"),
    refused("a value that we lack", below="g(x) = 0; k", theirs="0, s(0), k"),
    refused(
        "pried open",
        own="f(_new) = 0; f(x) = 0",
        below="_new",
        values="0, s(0), _new",
        theirs="0, s(0), _new",
    ),
    refused("junk", own="f(x) = 0; f(g(x)) = 0", exposed="g(x)"),
    proves=WEAK,
)
def test_closed_terms(
    claim=WEAK,
    own="f(x) = 0",
    below="g(x) = 0",
    values=VALUES,
    theirs=VALUES,
    exposed="",
    answers=True,
):
    theory = defined(start(layer(own, f"{below}; z0 = 0"), roots(values)), "f")
    (other,) = theory.domain.layer.imports
    imports = [(granted(SOUND, other, exposed), granted(Claim.VALUES, other, theirs))] * answers
    return induction.of_closed_terms(claim, theory, imports)


@table(
    refused("a selector", own="f(x) = ite(true, g(x), 0)", names="if f"),
    refused("an overlap", own="f(x) = g(x); f(x) = s(0)"),
    refused("an unknown function", names=""),
    proves=Claim.EVALUATES,
)
def test_evaluation(own="f(x) = g(x)", names="f"):
    theory = begin(own, "g(x) = 0")
    theory = with_trust(theory, named(theory, "g"))
    full = defined(theory, names or "f")
    weak = induction.of_closed_terms(WEAK, full, sound(theory))
    imports = [granted(Claim.EVALUATES, other) for other in theory.domain.layer.imports]
    return induction.evaluating(defined(theory, names), weak, imports)


@table(
    refused("a unit with a rule", text="bag(x, y); none = 0"),
    refused("a hidden function", text="_f(bag(0, x)) = x"),
)
def test_laws_need_no_agreement_where_there_is_no_junk(text="f(bag(0, x)) = x"):
    validate_agreement_on_junk(system(text))


@table(
    refused("a hidden value", text="_g", values="0, s(0), _g"),
    refused("a hidden part", text="new(_g)", values="0, s(0), new(0), _g"),
    proves=WEAK,
)
def test_values_are_results(text="", values=VALUES):
    return induction.of_closed_terms(WEAK, start(layer(text), roots(values)), ())


def test_a_rule_that_holds_may_still_be_endless():
    theory = defined(begin("f(x) = 0; f(x) = f(x)"), "f")
    theory = settled(theory, theory.system.rules[1])
    assert induction.of_closed_terms(GROUND, theory, ())
    with refusal():
        induction.evaluating(theory, induction.of_closed_terms(WEAK, theory, ()), ())
