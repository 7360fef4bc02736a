"""Condition (ii) of a normal extension: no two normal forms of the base become equal."""

import contextlib
import itertools

from asfpy.checks.confluence import Confluence
from asfpy.checks.examination import Examination, attempt
from asfpy.checks.ground_confluence import GroundConfluence
from asfpy.checks.outcome import Outcome, best, by_tests, is_outright, proved, unknown
from asfpy.explain.values import of_overruling
from asfpy.explain.witnesses import of_collapse, of_peak
from asfpy.explain.wording import cite
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.representatives import Representatives
from asfpy.kernel.coverage.values import base_symbols
from asfpy.kernel.moves import Move
from asfpy.kernel.normal_forms import is_normal
from asfpy.kernel.rules import theorem
from asfpy.provers.counterexamples.bench import CASE_STEPS, Tally
from asfpy.provers.counterexamples.witnesses import reduction
from asfpy.provers.missing_cases.automaton import Automaton
from asfpy.provers.missing_cases.cover import normal_forms
from asfpy.resources.budget import Budget, Exhausted
from asfpy.resources.threads import cached_property
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import rewrite_at
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term

_UNTOUCHED = "No equation rewrites a normal form of the base."
_NOT_BOTH = "not both are normal forms of the base"


class Conservativity:
    def __init__(self, exam: Examination, confluence: Confluence, ground: GroundConfluence) -> None:
        self._exam = exam
        self._confluence = confluence
        self._ground = ground
        self._normal_forms: dict[tuple[Symbol, ...], tuple[Representatives, Automaton]] = {}

    @cached_property
    def outcome(self) -> Outcome:
        exam, ground = self._exam, self._ground
        intrusion = self._intrusion()
        if intrusion and not intrusion.tested:
            return intrusion
        if not intrusion and (proof := self._proof()):
            return proof
        for sample, peak in () if ground.proof else reversed(ground.disagreements.peaks):
            if fact := attempt(theorem.equated, exam.extension, sample, peak):
                return exam.refutation(fact, of_peak(sample, peak, exam.notation), sample)
        if not ground.proof and (doubt := ground.doubtful_peak(_NOT_BOTH)):
            return doubt
        return intrusion or self._by_ground_confluence() or by_tests(ground.disagreements.tally)

    def _given(self, unique: Outcome | None) -> Outcome | None:
        """The conclusion from a proof that normal forms are unique."""
        known = [found for found, _ in self._normal_forms.values()]
        fact = attempt(theorem.conservative, self._exam.extension, unique and unique.fact, known)
        return unique and proved(fact, unique.account.method, *unique.account.lines, _UNTOUCHED)

    def _proof(self) -> Outcome | None:
        ground = self._ground
        proof = self._given(self._confluence.by_orthogonality or ground.separation)
        proof = proof or self._given(ground.sound_on_hypothesis())
        if is_outright(proof) or not ground.proof:
            return proof
        proof = best(proof, self._given(self._confluence.outcome))
        for claim in (Claim.SOUND, Claim.GROUND_CONFLUENT):
            if not is_outright(proof):
                proof = best(proof, self._given(ground.by_induction(claim, supposing=True)))
        return proof

    def _by_ground_confluence(self) -> Outcome | None:
        ground = self._exam.cite(Claim.GROUND_CONFLUENT, self._ground.outcome)
        sound = ground and self._ground.sound_on_hypothesis(ground)
        return best(self._given(sound), self._given(proved(ground, "ground confluence")))

    def _intrusion(self) -> Outcome | None:
        """None if no own equation can rewrite a normal form of the base."""
        exam, tally, doubt = self._exam, Tally(), None
        bench, budget = exam.bench(exam.layer), exam.share(0.3)
        for rule, least in (leads := self._leads()).items():
            instances = map(bench.instances, exam.extension.old_sides(rule))
            terms = itertools.chain([least] if least else [], *instances)
            for term, sample in itertools.product(terms, bench.samples):
                tally.count(term, True)
                if found := self._collapse(rule, sample, term, budget):
                    if found.refuted:
                        return found
                    doubt = doubt or found
                if found or budget.exhausted:
                    break
        return doubt or (by_tests(tally) if leads else None)

    def _leads(self) -> dict[Rule, Term | None]:
        """The rules that may do so, each with the least such term."""
        extension, budget = self._exam.extension, self._exam.share(0.3)
        leads: dict[Rule, Term | None] = dict.fromkeys(extension.intruders)
        with contextlib.suppress(Exhausted):
            for rule in extension.intruders:
                if (wanted := tuple(base_symbols(extension, rule))) not in self._normal_forms:
                    self._normal_forms[wanted] = normal_forms(
                        extension.binding_base, wanted, budget
                    )
                find = self._normal_forms[wanted][1].irreducible_instance
                leads[rule] = next(filter(None, map(find, extension.old_sides(rule))), None)
                if leads[rule] is None:
                    del leads[rule]
        return leads

    def _overruled(self, sample: System, term: Term, budget: Budget) -> Outcome | None:
        """A refutation if the base evaluates a term to something else, as a default may."""
        exam, extension = self._exam, self._exam.extension
        if not (sample.representation or any(rule.default for rule in sample.rules)):
            return None
        moves = reduction(sample, term, CASE_STEPS, budget)
        for part in None, *extension.parts:
            if moves and (fact := attempt(theorem.collapsed, extension, sample, term, moves, part)):
                new = extension.overriding(part) if part else extension.own_intruders
                base = sample.without((*new, *extension.own_intruders))
                account = of_overruling(base, new, term, moves, exam.notation)
                return exam.refutation(fact, account, sample)
        return None

    def _collapse(self, rule: Rule, sample: System, term: Term, budget: Budget) -> Outcome | None:
        exam, extension = self._exam, self._exam.extension
        if extension.foreign(term):
            return None
        if not is_normal(sample.without(extension.own_intruders), term):
            return self._overruled(sample, term, budget)
        try:
            reduct = rewrite_at(sample, rule, term, (), Limits(max_steps=CASE_STEPS))
        except LimitError:
            return None
        if reduct is None:
            return None
        rest = reduction(sample, reduct, CASE_STEPS, budget)
        moves = (Move(rule, (), reduct), *(rest or ()))
        if rest is not None and (
            fact := attempt(theorem.collapsed, extension, sample, term, moves)
        ):
            return exam.refutation(fact, of_collapse(term, moves, exam.notation), sample)
        detail = f"a normal form of the imports, which {cite(rule)} rewrites, but not to another"
        return unknown("new equation on old terms", detail, exam.witness(term))
