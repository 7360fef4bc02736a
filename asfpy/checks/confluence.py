"""`confluent`, on all terms. Only its refutation carries up from an import."""

import contextlib

from asfpy.checks.examination import Examination, attempt
from asfpy.checks.outcome import Outcome, by_tests, proved
from asfpy.checks.termination import Termination
from asfpy.explain.confluence import explain_confluence, explain_meetings
from asfpy.explain.witnesses import of_peak
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.laws import meetings
from asfpy.kernel.confluence.peaks import Peak
from asfpy.kernel.rules import confluence as rules
from asfpy.provers.confluence import decide_confluence, prove_local_confluence
from asfpy.provers.confluence.laws import two_normal_forms
from asfpy.provers.counterexamples.bench import Tally
from asfpy.provers.counterexamples.disagreement import disagreements
from asfpy.resources.threads import cached_property
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.system import System
from asfpy.terms.term import Term


class Confluence:
    def __init__(self, exam: Examination, termination: Termination) -> None:
        self._exam = exam
        self._termination = termination

    @cached_property
    def by_orthogonality(self) -> Outcome | None:
        exam = self._exam
        orthogonal = exam.overlaps(Claim.WEAKLY_ORTHOGONAL)
        fact = attempt(rules.confluent_by_orthogonality, exam.system, orthogonal)
        if fact and exam.overlaps(Claim.REGULAR):
            return proved(fact, "orthogonality", "The equations are left-linear, with no overlap.")
        reason = "The equations are left-linear, and where two overlap they give the same term."
        return proved(fact, "weak orthogonality", reason) or self._by_exclusion(None)

    def _by_exclusion(self, terminating: Outcome | None) -> Outcome | None:
        exam = self._exam
        exclusive, ends = exam.overlaps(Claim.EXCLUSIVE_OVERLAPS), terminating and terminating.fact
        return proved(
            attempt(rules.confluent_by_exclusion, exam.system, exclusive, ends),
            "exclusive overlaps",
            "Equations overlap only at the root, with one result or under conditions that exclude"
            " each other.",
            "The system terminates." if terminating else "They are left-linear.",
        )

    @cached_property
    def outcome(self) -> Outcome:
        exam, layer = self._exam, self._exam.layer
        settled = exam.inherited(Claim.CONFLUENT)
        if settled := settled or (self._modulo_laws() if exam.system.has_laws else self._plainly()):
            return settled
        peaks = [pair.peak for pair in layer.pairs if not pair.trivial]
        templates, tally = peaks or [rule.left for rule in layer.rules], Tally()
        for found in disagreements(exam.bench(layer), templates, tally, exam.share(0.4)):
            if refutation := self._refutation(*found):
                return refutation
        return exam.doubt(layer, Claim.CONFLUENT) or by_tests(tally)

    def _plainly(self) -> Outcome | None:
        exam = self._exam
        settled = None if exam.is_problem else self.by_orthogonality
        if not (settled or exam.is_problem) and exam.overlaps(Claim.EXCLUSIVE_OVERLAPS):
            settled = self._by_exclusion(self._termination.proof)
        settled = settled or self._by_search() or (None if exam.alone else self._by_newman())
        return settled or self.by_orthogonality

    def _modulo_laws(self) -> Outcome | None:
        exam, system, budget = self._exam, self._exam.system, self._exam.share(0.4)
        met: list[tuple[CriticalPair, Term]] = []
        is_open = False
        with contextlib.suppress(InvalidCertificate):
            for pair, end in meetings(system):
                if end is not None:
                    met.append((pair, end))
                elif (peak := two_normal_forms(system, pair.peak, budget.share(0.05))) and (
                    refutation := self._refutation(system, peak)
                ):
                    return refutation
                is_open = is_open or end is None
                if budget.exhausted:
                    return None
            terminating = (
                None if is_open else exam.cite(Claim.TERMINATING, self._termination.outcome)
            )
            fact = terminating and exam.accept(rules.confluent_modulo_laws, system, terminating)
            lines = explain_meetings(met, exam.notation)
            return proved(fact, "joinable critical pairs and termination, modulo laws", *lines)
        return None

    def _by_search(self) -> Outcome | None:
        exam, termination = self._exam, self._termination
        certificate = termination.certificate if not exam.alone and termination.proof else None
        budget = exam.share(0.95 if exam.alone else 0.3)
        found = decide_confluence(exam.system, budget, termination=certificate)
        if isinstance(found, Peak):
            samples = (exam.system, *exam.bench(exam.layer).samples)
            return next(filter(None, (self._refutation(s, found) for s in samples)), None)
        if not (found and (fact := exam.accept(rules.confluent, exam.system, found))):
            return None
        return proved(fact, found.method, *explain_confluence(found, exam.notation))

    def _by_newman(self) -> Outcome | None:
        exam = self._exam
        if not (pairs := prove_local_confluence(exam.system, exam.share(0.5))):
            return None
        terminating = exam.cite(Claim.TERMINATING, self._termination.outcome)
        fact = terminating and exam.accept(
            rules.confluent_by_newman, exam.system, pairs, terminating
        )
        lines = explain_confluence(pairs, exam.notation)
        return proved(fact, f"{pairs.method} and termination", *lines)

    def _refutation(self, sample: System, peak: Peak) -> Outcome | None:
        exam = self._exam
        fact = attempt(rules.not_confluent, exam.system, sample, peak)
        return fact and exam.refutation(fact, of_peak(sample, peak, exam.notation), sample)
