"""Ground confluence.

Call a rule *sound* if it never changes the value of a term. If all are, every reduct of a closed
term still reduces to that term's value, which is ground confluence. The values are then the
separating model of Rodenburg and Hoekzema (1987, section 4).
"""

from collections.abc import Mapping, Sequence

from asfpy.kernel.actuals import validate_sample
from asfpy.kernel.certificates import NotCovered, require
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.cases import Case, has_join, validate_case
from asfpy.kernel.confluence.model import Separation, validate_separation
from asfpy.kernel.confluence.peaks import Peak, validate_peak
from asfpy.kernel.coverage.calls import gaps, validate_closed
from asfpy.kernel.coverage.junk import exposed_to_junk, in_sight
from asfpy.kernel.coverage.values import Cover, profiles_of
from asfpy.kernel.exclusion import is_harmless
from asfpy.kernel.facts import (
    Fact,
    Premise,
    conclude,
    expect,
    expect_each,
    numbers_of,
    refute,
    says,
    symbols_of,
)
from asfpy.kernel.features import GIVEN_FUNCTIONS, REPLAYABLE, Feature, understand, validate_units
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules.normalisation import local_premises
from asfpy.terms.calls import reachable_part, symbols_in
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System

_UNDERSTOOD = GIVEN_FUNCTIONS | Feature.REPEATED_VARIABLES | Feature.CONDITIONS | Feature.DEFAULTS


def _require_total(system: System) -> None:
    require(not system.partial, "a term with a partial function may have no value", NotCovered)


def sound(
    layer: Layer,
    cover: Cover,
    covered: Premise,
    ending: Premise,
    cases: Mapping[CriticalPair, Case],
    joins_end: Premise,
    imports: Sequence[Premise],
    ground: Premise = None,
) -> Fact:
    """Over settled and sound imports, a covered layer is sound if its critical pairs do no harm.

    The value of a term depends only on those of its arguments, and so do conditions. So take an
    instance of a left side by values. If its arguments are normal, evaluation applies this rule or
    one that overlaps it at the root. If not, a rule overlaps it lower down. Hence the rule is sound
    if each of its pairs is trivial, has conditions that exclude each other, vanishes or agrees. A
    pair may also join. The argument is then an induction along reductions, and `joins_end` says
    that these end: for the whole system, for what the peaks can reach, or for closed terms if the
    peaks are so.
    A pair with no case needs a peak whose instances are closed terms, and that those are confluent.
    """
    system = layer.system
    _require_total(system)
    # A rule may build a term of a representation that is the value of no closed term.
    reachable = system.representation.isdisjoint(symbols_in(layer.rules))
    premises = expect_each(imports, Claim.SOUND, layer.imports)
    exposed = set[Symbol]()
    for other, premise in zip(layer.imports, premises, strict=False):
        if theirs := set(symbols_of(premise, other)):
            # An import answers for its own rules on its junk, but not for a sibling's or for ours.
            known = set(other.symbols)
            lefts = (rule.left for rule in system.rules if rule.left.symbol not in known)
            require(theirs.isdisjoint(symbols(*lefts)), "a variable may stand for junk")
            exposed |= theirs
    premises += (local := local_premises(layer, covered, ending))
    same = local[0].symbols == numbers_of(cover.values, system)
    require(same, "the values are not the same")
    understand(system, layer.rules, _UNDERSTOOD)
    # Condition (ii) speaks of every hidden call on values, even one that no closed term makes.
    require(not any(gaps(layer, cover, everywhere=True)), "a hidden call may make junk")
    joined = []
    for pair in (pair for pair in layer.pairs if not is_harmless(system, pair)):
        if case := cases.get(pair):
            validate_case(case, pair, system, cover.values, profiles_of(layer, cover))
            joined += [pair.peak] if has_join(case) else []
        else:
            require(reachable and in_sight(system, symbols(pair.peak)), "hidden rules may disagree")
            premises.append(expect(ground, Claim.GROUND_CONFLUENT, system))
    if joined:
        used = symbols(*joined)
        closed = reachable and in_sight(system, used)
        ends = (
            says(joins_end, Claim.TERMINATING, system)
            or says(joins_end, Claim.TERMINATING, reachable_part(system, used))
            or (says(joins_end, Claim.STRONGLY_NORMALISING, system) and closed)
        )
        require(ends, "pairs that join prove nothing without termination")
        assert joins_end
        premises.append(joins_end)
    return conclude(Claim.SOUND, system, *premises, symbols=numbers_of(exposed, system))


def sound_if_semicomplete(system: System, weak: Premise, ground: Premise) -> Fact:
    """A semicomplete system is sound if its rules never disagree on junk.

    The instances of any other peak are closed terms, and so have one normal form. But an overlap on
    junk that no closed term reaches may yet be reached from the terms of an importer.
    """
    _require_total(system)
    premises = (
        expect(weak, Claim.WEAKLY_NORMALISING, system),
        expect(ground, Claim.GROUND_CONFLUENT, system),
    )
    validate_agreement_on_junk(system)
    exposed = numbers_of(exposed_to_junk(system), system)
    return conclude(Claim.SOUND, system, *premises, symbols=exposed)


def validate_agreement_on_junk(system: System) -> None:
    """Accept that an overlap is harmless if its peak is hidden, or may hold junk."""
    understand(system, system.rules, REPLAYABLE & ~Feature.NEW_VARIABLES)
    validate_units(system)
    exposed = exposed_to_junk(system)
    lefts = ((rule, symbols(rule.left)) for rule in system.rules)
    unseen = [r for r, used in lefts if exposed.intersection(used) or not in_sight(system, used)]
    if unseen:
        understand(system, unseen, _UNDERSTOOD)
        pairs = critical_pairs(system.rules, focus=unseen)
        require(all(is_harmless(system, pair) for pair in pairs), "rules may disagree on junk")


def separated(system: System, separation: Separation) -> Fact:
    """A model that tells all closed normal forms apart shows that no two are convertible."""
    understand(system, system.rules, Feature.REPEATED_VARIABLES | Feature.CONDITIONS)
    validate_separation(separation, system)
    return conclude(Claim.SEPARATED, system)


def ground_confluent(system: System, premise: Premise) -> Fact:
    """A confluent or a sound system is ground-confluent."""
    enough = says(premise, Claim.CONFLUENT, system) or says(premise, Claim.SOUND, system)
    require(enough, "the system is neither confluent nor sound")
    assert premise
    return conclude(Claim.GROUND_CONFLUENT, system, premise)


def ground_confluent_by_model(system: System, apart: Premise, normalising: Premise) -> Fact:
    """If no two normal forms are convertible, a term whose reducts all have one is confluent.

    With hidden functions, a reduct need not be a closed term, so weak normalisation is not enough.
    """
    _require_total(system)
    weak = in_sight(system, system.symbols) and says(normalising, Claim.WEAKLY_NORMALISING, system)
    strong = says(normalising, Claim.STRONGLY_NORMALISING, system)
    require(weak or strong, "a reduct of a closed term may have no normal form")
    assert normalising
    premises = expect(apart, Claim.SEPARATED, system), normalising
    return conclude(Claim.GROUND_CONFLUENT, system, *premises)


def not_ground_confluent(system: System, sample: System, peak: Peak) -> Fact:
    """A closed term has two reducts with no reduct in common."""
    validate_sample(system, sample, [peak.start, *peak.ends])
    validate_closed(sample, peak.start)
    validate_peak(peak, sample, ground=True)
    return refute(Claim.GROUND_CONFLUENT, system, peak.start)
