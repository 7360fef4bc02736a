"""Confluence on all terms."""

from asfpy.kernel.actuals import validate_sample
from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.laws import meetings
from asfpy.kernel.confluence.peaks import Peak, validate_peak
from asfpy.kernel.confluence.proofs import ConfluenceProof, JoinablePairs
from asfpy.kernel.confluence.validation import (
    is_left_linear,
    validate_confluence,
    validate_local_confluence,
)
from asfpy.kernel.facts import Fact, Premise, conclude, expect, refute
from asfpy.terms.system import System


def confluent(system: System, proof: ConfluenceProof) -> Fact:
    """The theorem is the docstring of the proof's class."""
    validate_confluence(proof, system)
    return conclude(Claim.CONFLUENT, system)


def confluent_by_orthogonality(system: System, orthogonal: Premise) -> Fact:
    """A weakly orthogonal system is confluent (Rosen 1973; Huet 1980)."""
    return conclude(Claim.CONFLUENT, system, expect(orthogonal, Claim.WEAKLY_ORTHOGONAL, system))


def confluent_by_exclusion(system: System, exclusive: Premise, terminating: Premise = None) -> Fact:
    """A system with exclusive overlaps is confluent if it is left-linear, or if it terminates.

    See `exclusion.py`. With a repeated variable and no end, it need not be (Klop 1980).
    """
    premises = [expect(exclusive, Claim.EXCLUSIVE_OVERLAPS, system)]
    if not is_left_linear(system.rules):
        premises.append(expect(terminating, Claim.TERMINATING, system))
    return conclude(Claim.CONFLUENT, system, *premises)


def confluent_by_newman(system: System, pairs: JoinablePairs, terminating: Premise) -> Fact:
    """A terminating system whose critical pairs join is confluent (Knuth and Bendix 1970)."""
    premise = expect(terminating, Claim.TERMINATING, system)
    validate_local_confluence(pairs, system)
    return conclude(Claim.CONFLUENT, system, premise)


def confluent_modulo_laws(system: System, terminating: Premise) -> Fact:
    """So is one modulo laws, whose pairs join or do no harm. See `confluence/laws.py`."""
    premise = expect(terminating, Claim.TERMINATING, system)
    require(all(end is not None for _, end in meetings(system)), "a critical pair does not join")
    return conclude(Claim.CONFLUENT, system, premise)


def not_confluent(system: System, sample: System, peak: Peak) -> Fact:
    """A system is not confluent if a term has two reducts with no reduct in common."""
    validate_sample(system, sample, [peak.start, *peak.ends])
    validate_peak(peak, sample)
    return refute(Claim.CONFLUENT, system, peak.start)
