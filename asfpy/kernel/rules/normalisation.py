"""Weak and strong normalisation of closed terms (Rodenburg and Hoekzema 1987, section 3)."""

from collections.abc import Sequence

from asfpy.kernel.actuals import validate_sample
from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.calls import validate_total
from asfpy.kernel.facts import Fact, Premise, conclude, expect, expect_each, refute, says
from asfpy.kernel.features import REPLAYABLE, Feature, understand
from asfpy.kernel.layer import Layer
from asfpy.kernel.normal_forms import Divergence, has_no_normal_form, validate_divergence
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.system import System


def local_premises(layer: Layer, covered: Premise, ending: Premise) -> list[Fact]:
    """That no fresh call gets stuck, and that none of a closed term goes on for ever."""
    own = Claim.RECURSION_ENDS, Claim.TOTAL_RECURSION_ENDS
    whole = Claim.TERMINATING, Claim.STRONGLY_NORMALISING
    ends = any(says(ending, c, layer if c in own else layer.system) for c in (*own, *whole))
    require(ends, "the recursion may not end")
    assert ending
    return [expect(covered, Claim.COVERED, layer), ending]


def normalising(
    claim: Claim, layer: Layer, covered: Premise, ending: Premise, imports: Sequence[Premise]
) -> Fact:
    """Weak normalisation carries over from settled imports to a covered layer whose calls end.

    By induction along the calls, each fresh function takes values to a value, and so does each
    closed term. If the imports get there by every innermost reduction, the whole system does.
    """
    require(claim in (Claim.WEAKLY_NORMALISING, Claim.EVALUATES), f"{claim} does not carry over")
    below = expect_each(imports, claim, layer.imports)
    return conclude(claim, layer.system, *below, *local_premises(layer, covered, ending))


def normalising_in_sight(system: System, finite: Premise) -> Fact:
    """If reductions end, and bring in no hidden or partial function, they end in results."""
    premise = expect(finite, Claim.FINITE, system)
    understand(system, system.rules, REPLAYABLE & ~Feature.NEW_VARIABLES)
    reached = reachable_symbols(system, (f for f in system.visible if not f.partial))
    require(system.unfinished.isdisjoint(reached), "a hidden or partial function may be left")
    return conclude(Claim.WEAKLY_NORMALISING, system, premise)


def evaluates_if_complete(system: System, strong: Premise, ground: Premise) -> Fact:
    """In a complete system every reduction of a closed term ends in its one result."""
    return conclude(
        Claim.EVALUATES,
        system,
        expect(strong, Claim.STRONGLY_NORMALISING, system),
        expect(ground, Claim.GROUND_CONFLUENT, system),
    )


def finite_by_termination(system: System, terminating: Premise) -> Fact:
    """Closed terms are terms."""
    return conclude(Claim.FINITE, system, expect(terminating, Claim.TERMINATING, system))


def finite_by_orthogonality(system: System, evaluates: Premise, orthogonal: Premise) -> Fact:
    """In an almost orthogonal system, a term whose innermost reductions end has no endless one.

    This is part (ii) of the paper's theorem, with the trivial overlaps of Gramlich (1995).
    """
    return conclude(
        Claim.FINITE,
        system,
        expect(evaluates, Claim.EVALUATES, system),
        expect(orthogonal, Claim.ALMOST_ORTHOGONAL, system),
    )


def endless(claim: Claim, system: System, sample: System, divergence: Divergence) -> Fact:
    """A closed term that reaches a loop has an endless reduction.

    If it cannot get round the loop, it has no normal form either: see `normal_forms.py`.
    """
    validate_sample(system, sample, [divergence.start, divergence.loop.start])
    validate_total(sample, divergence.start)
    validate_divergence(divergence, sample)
    if claim is not Claim.FINITE:
        require(claim is Claim.WEAKLY_NORMALISING, f"a loop does not refute {claim}")
        require(has_no_normal_form(divergence, sample), "the term may yet have a normal form")
    return refute(claim, system, divergence.start)
