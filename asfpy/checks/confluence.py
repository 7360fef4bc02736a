"""`confluent`, on all terms. Only its refutation carries up from an import."""

from functools import cached_property

from asfpy.checks.examination import Examination, attempt
from asfpy.checks.outcome import Outcome, by_tests, proved
from asfpy.checks.termination import Termination
from asfpy.explain.confluence import explain_confluence
from asfpy.explain.witnesses import of_peak
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.peaks import Peak
from asfpy.kernel.rules import confluence as rules
from asfpy.provers.confluence import decide_confluence, prove_local_confluence
from asfpy.provers.counterexamples.bench import Tally
from asfpy.provers.counterexamples.disagreement import disagreements
from asfpy.terms.system import System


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
        settled = settled or (None if exam.is_problem else self.by_orthogonality)
        if not (settled or exam.is_problem) and exam.overlaps(Claim.EXCLUSIVE_OVERLAPS):
            settled = self._by_exclusion(self._termination.proof)
        settled = settled or self._by_search() or (None if exam.alone else self._by_newman())
        if settled := settled or self.by_orthogonality:
            return settled
        peaks = [pair.peak for pair in layer.pairs if not pair.trivial]
        templates, tally = peaks or [rule.left for rule in layer.rules], Tally()
        for found in disagreements(exam.bench(layer), templates, tally, exam.share(0.4)):
            if refutation := self._refutation(*found):
                return refutation
        return exam.doubt(layer, Claim.CONFLUENT) or by_tests(tally)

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
