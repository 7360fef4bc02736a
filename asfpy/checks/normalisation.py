"""Weak and strong normalisation of closed terms, and condition (i) of a normal extension.

A module answers for its own part: no call gets stuck, and its recursion ends. Where the recursion
is out of the prover's reach, its tested termination is an obligation. Condition (i) takes the
imports' normalisation as a hypothesis. The other properties cite it, and so are conditional on
whatever it is conditional on.
"""

from collections.abc import Sequence

import attrs

from asfpy.checks.coverage import Values
from asfpy.checks.examination import Examination, attempt
from asfpy.checks.faults import Faults
from asfpy.checks.induction import ByInduction
from asfpy.checks.outcome import Outcome, best, fewest, is_outright, proved
from asfpy.checks.termination import INNERMOST_SUFFICES, Termination
from asfpy.explain.values import explain_cover
from asfpy.explain.wording import Account
from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import Premise, assume
from asfpy.kernel.rules import normalisation as rules
from asfpy.kernel.rules import theorem
from asfpy.resources.threads import cached_property
from asfpy.terms.signature import Role

WEAK, STRONG = Claim.WEAKLY_NORMALISING, Claim.STRONGLY_NORMALISING
_ENDS = Account("termination", ["No reduction is endless."])


class Normalisation:
    def __init__(self, exam: Examination, termination: Termination) -> None:
        self._exam = exam
        self._termination = termination
        self.values = Values(exam, lambda: exam.cite(Claim.SUFFICIENTLY_COMPLETE, self.sufficient))
        self.induction = ByInduction(exam)
        self.faults = Faults(exam, termination, self.values)

    @cached_property
    def descent(self) -> Outcome | None:
        """The proof that the module's own recursion ends."""
        return self._termination.by_weights or self._termination.recursion(
            self.values.layer, total=True
        )

    @cached_property
    def termination(self) -> Premise:
        """That no closed term has an endless reduction, by a proof or as an obligation."""
        exam, system = self._exam, self._exam.system
        if self._termination.proof:
            return self._termination.proof.fact
        finite = exam.cite(STRONG, self.finite) if self.finite.tested else None
        has_formals = any(f.role is Role.PARAMETER for f in system.symbols)
        if finite and not (system.hidden or system.partial or has_formals):
            # This says a little more, in the form in which other provers take it.
            return exam.cite(Claim.TERMINATING, self._termination.outcome) or finite
        return finite

    @cached_property
    def ending(self) -> Premise:
        return self.descent.fact if self.descent else self.termination

    def _carried(self, claim: Claim, imports: Sequence[Premise]) -> Premise:
        """The module's own part, on top of what the imports do."""
        if not (all(imports) and (covered := self.values.covered)):
            return None
        return attempt(rules.normalising, claim, self.values.layer, covered, self.ending, imports)

    def _by_cases(self, fact: Premise, *more: str) -> Outcome | None:
        if not (fact and (coverage := self.values.coverage)):
            return None
        ending = self.descent.account if self.descent else _ENDS
        lines = *explain_cover(coverage.layer, coverage.cover), *ending.lines, *more
        return proved(fact, f"all cases covered, {ending.method}", *lines)

    @cached_property
    def weak_by_hypothesis(self) -> Premise:
        return self._carried(WEAK, [assume(WEAK, other) for other in self.values.layer.imports])

    @cached_property
    def evaluates(self) -> Premise:
        fact = self._carried(Claim.EVALUATES, self._exam.lemmas(self.values.layer, Claim.EVALUATES))
        return fewest(fact, self.induction.evaluates() if self.is_open else None)

    @cached_property
    def is_open(self) -> bool:
        """Whether only induction can show that the module's own calls give values."""
        is_covered = self.values.outright and self.values.covered
        is_shown = is_covered and (self.descent or self._termination.proof)
        return not (is_shown or self.faults.stuck(built_in=False) or self._without_normal_form)

    @cached_property
    def values_fact(self) -> Premise:
        is_wanted = not self.values.outright and self.is_open
        return (self.induction.fact(Claim.VALUES) if is_wanted else None) or self.values.fact

    @cached_property
    def _sufficient_by_induction(self) -> Outcome | None:
        if not (self.is_open and (weak := self.induction.fact(WEAK, supposing=True))):
            return None
        values = self.values.outright or self.induction.fact(Claim.VALUES, supposing=True)
        fact = attempt(theorem.sufficiently_complete, self._exam.extension, values, weak)
        return self.induction.outcome(fact)

    @cached_property
    def sufficient(self) -> Outcome:
        exam, faults, claim = self._exam, self.faults, Claim.SUFFICIENTLY_COMPLETE
        if refutation := faults.stuck(built_in=False):
            return refutation
        if is_outright(proof := self._sufficient_by_induction) and proof:
            return proof
        if (values := self.values.outright) and (self.values.covered or exam.system.oriented):
            weak = self.weak_by_hypothesis or (self._weak_in_sight and self._weak_in_sight.fact)
            fact = attempt(theorem.sufficiently_complete, exam.extension, values, weak)
            if proof := self._by_cases(fact):
                return proof
        if fatal := self._without_normal_form:
            return attrs.evolve(
                fatal, fact=theorem.by_consequence(claim, exam.extension, fatal.fact)
            )
        return faults.dead_end(claim) or faults.stuck(built_in=True) or faults.suspicion(claim)

    @cached_property
    def _without_normal_form(self) -> Outcome | None:
        return None if self.descent else next((o for _, o in self.faults.endless(WEAK)), None)

    @cached_property
    def _weak_in_sight(self) -> Outcome | None:
        exam, proof = self._exam, self._termination.proof
        finite = attempt(rules.finite_by_termination, exam.system, proof and proof.fact)
        fact = attempt(rules.normalising_in_sight, exam.system, finite)
        return proved(
            fact, "termination", "The system terminates, and calls no hidden or partial function."
        )

    @cached_property
    def weak(self) -> Outcome:
        exam, layer = self._exam, self.values.layer
        if refutation := exam.inherited(WEAK):
            return refutation
        others = [f"The other functions are those of {exam.names(layer)}, on the same values."]
        fact = self._carried(WEAK, exam.lemmas(layer, WEAK))
        proof = self._by_cases(fact, *others[: len(layer.imports)])
        if not is_outright(proof):
            by_induction = self.induction.fact(WEAK) if self.is_open else None
            proof = best(proof, self._weak_in_sight, self.induction.outcome(by_induction))
        return (
            proof
            or exam.doubt(layer, WEAK)
            or self._without_normal_form
            or self.faults.dead_end(WEAK)
            or self.faults.suspicion(WEAK)
        )

    @cached_property
    def finite(self) -> Outcome:
        """That no closed term has an endless reduction."""
        exam, whole = self._exam, self._termination.proof
        if refutation := exam.inherited(Claim.FINITE):
            return refutation
        fact = attempt(rules.finite_by_termination, exam.system, whole and whole.fact)
        by_termination = attrs.evolve(whole, fact=fact) if whole and fact else None
        return (
            best(self.descent and self._by_orthogonality(self.evaluates), by_termination)
            or next((outcome for _, outcome in self.faults.endless(Claim.FINITE)), None)
            or exam.doubt(self.values.layer, STRONG)
            or self.faults.untroubled()
        )

    @cached_property
    def finite_calls(self) -> Outcome:
        """That a function on normal forms has no endless reduction, if the imports are complete."""
        exam, extension = self._exam, self._exam.extension
        complete = [
            rules.evaluates_if_complete(i, assume(STRONG, i), assume(Claim.GROUND_CONFLUENT, i))
            for i in self.values.layer.imports
        ]
        proof = self.descent and self._by_orthogonality(self._carried(Claim.EVALUATES, complete))
        if (proof := proof or self.finite).proof:
            return attrs.evolve(proof, fact=theorem.finite_calls(extension, proof.fact))
        for sample, outcome in self.faults.endless(Claim.FINITE):
            if fact := attempt(theorem.endless_call, exam.extension, sample, outcome.fact):
                return attrs.evolve(outcome, fact=fact)
        return self.faults.untroubled()

    def _by_orthogonality(self, evaluates: Premise) -> Outcome | None:
        assert self.descent
        exam, (method, lines, *_) = self._exam, self.descent.account
        orthogonal = exam.overlaps(Claim.ALMOST_ORTHOGONAL)
        fact = attempt(rules.finite_by_orthogonality, exam.system, evaluates, orthogonal)
        return proved(fact, method, *lines, INNERMOST_SUFFICES)
