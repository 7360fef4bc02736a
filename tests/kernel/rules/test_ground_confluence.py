import attrs

from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.cases import Joins
from asfpy.kernel.confluence.model import Range, Separation, normal_form_forms
from asfpy.kernel.facts import symbols_of
from asfpy.kernel.rules import ground_confluence as ground
from asfpy.terms.calls import reachable_part
from tests.kernel.builders import (
    N,
    accepted,
    cover,
    granted,
    layer,
    meanings,
    peak,
    reduction,
    refused,
    representatives,
    roots,
    system,
    table,
)

WEAK, STRONG, GROUND = Claim.WEAKLY_NORMALISING, Claim.STRONGLY_NORMALISING, Claim.GROUND_CONFLUENT
TWO, HIDDEN = "a = 0; a = s(0)", "_a = 0; _a = g(0)"
NEW = dict.fromkeys(("values", "covering"), "0, s(0), _new")
JOINS = Joins(reduction(system("g(x) = x"), "g(0) > 0")[1], ())


def sound(
    own="a = 0; a = g(0)",
    case=JOINS,
    ends=Claim.TERMINATING,
    part="",
    exposed="",
    values="0, s(0)",
    covering="0, s(0)",
    is_ground_confluent=False,
):
    given = layer(own, "g(x) = x")
    whole = given.system
    return ground.sound(
        given,
        cover(covering),
        granted(Claim.COVERED, given, values),
        granted(Claim.RECURSION_ENDS, given),
        dict.fromkeys(given.pairs if case else (), case),
        granted(ends, reachable_part(whole, roots(part)) if part else whole),
        [granted(Claim.SOUND, *given.imports, exposed)],
        granted(GROUND, whole) if is_ground_confluent else None,
    )


test_sound = table(
    accepted("a trivial pair", own="f(x) = 0; f(0) = 0", case=None),
    accepted("conditions that clash", own="a = 0; a = s(0) when 0 != 0", case=None),
    refused("two results", own=TWO, case=Joins((), ())),
    refused("they have no case", own=TWO, case=None),
    accepted("closed terms answer for a pair", case=None, is_ground_confluent=True),
    refused(
        "but not for a hidden one", own="_a = 0; _a = s(0)", case=None, is_ground_confluent=True
    ),
    refused("a join, with reductions that may not end", ends=WEAK),
    accepted("those of closed terms end", ends=STRONG),
    refused("but the peak is hidden", own=HIDDEN, ends=STRONG),
    accepted("those of the peak end", own=f"{HIDDEN}; c = 0", part="_a"),
    refused("those of another term end", own=f"{HIDDEN}; c = 0", part="c"),
    accepted(
        "a rule looks under an import",
        own="f(x) = 0; f(g(g(x))) = 0",
        case=None,
        is_ground_confluent=True,
    ),
    refused(
        "and may find junk",
        own="f(x) = 0; f(g(g(x))) = 0",
        case=None,
        is_ground_confluent=True,
        exposed="g(x)",
    ),
    refused("a hidden call makes junk, though out of reach", own="_a = _h"),
    refused("a partial function has no value", own="a_"),
    refused("a join on unreachable values", own="a = 0; a = g(0); c = _new", ends=STRONG, **NEW),
    refused(
        "closed terms do not answer for those",
        own="f(x) = 0; f(x) = g(0); c = _new",
        case=None,
        is_ground_confluent=True,
        **NEW,
    ),
    accepted("any reduction ends", own="a = 0; a = g(0); c = _new", **NEW),
    refused("other values were covered", values="0, s(0), a"),
    proves=Claim.SOUND,
)(sound)


def test_what_may_meet_junk_is_handed_on():
    whole = system("g(x) = x; a = 0; a = g(0)")
    assert set(symbols_of(sound(exposed="g(x)"), whole)) == roots("g(x)")
    whole = system("a = f(_h); f(x) = 0")
    fact = ground.sound_if_semicomplete(whole, granted(WEAK, whole), granted(GROUND, whole))
    assert set(symbols_of(fact, whole)) == roots("f(x)")


@table(
    refused("a partial function has no value", text="a_"),
    refused(
        "a part is unreachable", text="f(x) = 0; f(x) = g(x); g(x) = 0; k(box(x)) = f(x); _new"
    ),
    refused("hidden rules disagree", text="_a = 0; _a = s(0)"),
    refused("rules disagree on junk", text="f(x) = 0; f(x) = g(x); g(x) = 0; a = f(_h)"),
    refused("a hidden rule may overlap an actual", text="_h(formal(x)) = 0; _h(0) = s(0)"),
    proves=Claim.SOUND,
)
def test_sound_if_semicomplete(text="f(x) = 0; f(x) = g(x); g(x) = 0"):
    given = system(text)
    return ground.sound_if_semicomplete(given, granted(WEAK, given), granted(GROUND, given))


@table(refused("0 and s(0) are convertible", text=TWO), proves=Claim.SEPARATED)
def test_separated(text="a = 0"):
    given = attrs.evolve(system(text), model=meanings(system(text), o="0", s="x + 1", a="0"))
    found = representatives(given)
    forms, ranges = tuple(normal_form_forms(given, found)), {(N, frozenset()): Range(0, None)}
    return ground.separated(given, Separation(found, forms, ranges))


@table(
    accepted("sound", premise=Claim.SOUND),
    refused("separated, but reducts may have no normal form", premise=Claim.SEPARATED),
    proves=GROUND,
)
def test_ground_confluent(premise=Claim.CONFLUENT):
    return ground.ground_confluent(system(), granted(premise, system()))


@table(
    refused("a hidden reduct may have no normal form", text="a = 0; a = _h; _h = _h"),
    refused("a partial function may have none", text="a_ = a_"),
    accepted("every reduction ends", text="a = _h; _h = 0", premise=STRONG),
    proves=GROUND,
)
def test_by_model(text="a = 0", premise=WEAK):
    given = system(text)
    apart = granted(Claim.SEPARATED, given)
    return ground.ground_confluent_by_model(given, apart, granted(premise, given))


@table(
    refused("the ends meet", more="s(0) = 0"),
    refused("a peak in another system", without=1),
    refused("a variable", start="f(x)"),
    refused("no closed term is stuck on literals", start="f(quotient(1, zero))"),
    refutes=GROUND,
)
def test_not_ground_confluent(start="a", more="", without=0):
    sample = system(f"{start} = 0; {start} = s(0); {more}")
    given = attrs.evolve(sample, rules=sample.rules[without:])
    return ground.not_ground_confluent(
        given, sample, peak(sample, f"{start} > 0", f"{start} > s(0)")
    )
