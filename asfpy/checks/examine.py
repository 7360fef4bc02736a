"""Checking one module: every property, and the lemmas that its importers need.

The plan is that of Rodenburg and Hoekzema (1987).

- Section 2: a system is semicomplete if it is confluent and weakly normalising, and complete if it
  is strongly so. See `regularity.py`, `termination.py` and `confluence.py`.
- Section 3: with hiding, that is asked only of closed terms over the visible signature. See
  `normalisation.py` and `ground_confluence.py`.
- Section 4: a module is a normal extension if it meets conditions (i) and (ii), and then it is
  semicomplete if its imports are. See `normalisation.py` and `conservativity.py`.
"""

from collections.abc import Callable, Iterator, Sequence

import attrs

from asfpy.checks.axioms import axioms
from asfpy.checks.confluence import Confluence
from asfpy.checks.conservativity import Conservativity
from asfpy.checks.examination import Examination, attempt
from asfpy.checks.ground_confluence import GroundConfluence
from asfpy.checks.guard import guard
from asfpy.checks.normalisation import Normalisation
from asfpy.checks.outcome import Outcome, unknown
from asfpy.checks.regularity import regular
from asfpy.checks.task import Result, Task
from asfpy.checks.termination import Termination
from asfpy.checks.verdict import DECIDING, PROPERTIES, TIMEOUT, Report, Verdict, worst
from asfpy.explain.model import explain_broken_model
from asfpy.explain.weights import weights_error
from asfpy.explain.wording import Account
from asfpy.kernel.claims import PARTS, Claim
from asfpy.kernel.facts import Fact, Premise, expect
from asfpy.kernel.rules import theorem
from asfpy.kernel.rules.overlaps import OVERLAP_CLAIMS
from asfpy.provers.counterexamples.broken_model import verify_model
from asfpy.resources.alarm import run_within
from asfpy.resources.budget import Budget
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.signature import Role

_ON_ALL_TERMS = (Claim.REGULAR, Claim.TERMINATING, Claim.CONFLUENT)
#: What an importer builds on, if it is asked about closed terms.
_FOR_IMPORTERS = (Claim.TERMINATING, *PARTS[Claim.SEMICOMPLETE], Claim.STRONGLY_NORMALISING)
#: The deciding properties have the first claim on the work, after one that takes none.
_ORDER = tuple(map(Claim, (PROPERTIES[0], *DECIDING, *PROPERTIES[3:], *PROPERTIES[1:3])))

_BUILT_IN = (
    "Built-in values and their operations are taken as given: no argument is a stuck operation"
    " such as a division by zero, but a function that makes one is stuck."
)
_ORIENTED = (
    "its conditions are oriented, so they ask for reachability, and no proof or counterexample"
    " was found under that meaning"
)


def examine(task: Task, timeout: float, imports: Sequence[Result]) -> Result:
    wanted = set(map(Claim, task.properties))
    ground = not wanted.issubset(_ON_ALL_TERMS)
    wanted.update(_FOR_IMPORTERS if ground and task.is_imported else ())
    # The searches watch the budget. The alarm is for whatever watches nothing.
    exam = Examination(task, imports, Budget(0.95 * timeout), not ground and len(wanted) == 1)
    examiner, claims = _Examiner(task, exam), [claim for claim in _ORDER if claim in wanted]
    try:
        run_within(timeout, lambda: examiner.run(claims, ground))
    except TimeoutError:
        return examiner.result(claims, f"the time limit of {timeout:g} s was reached")
    return examiner.result(claims, "")


class _Examiner:
    def __init__(self, task: Task, exam: Examination) -> None:
        self._task, self._exam = task, exam
        self._termination = termination = Termination(exam)
        self._confluence = confluence = Confluence(exam, termination)
        self._normalisation = normalisation = Normalisation(exam, termination)
        self._ground = ground = GroundConfluence(exam, termination, confluence, normalisation)
        conservativity = Conservativity(exam, confluence, ground)
        self._judges: dict[Claim, Callable[[], Outcome]] = {
            Claim.REGULAR: lambda: regular(exam),
            Claim.TERMINATING: lambda: termination.outcome,
            Claim.CONFLUENT: lambda: confluence.outcome,
            Claim.WEAKLY_NORMALISING: lambda: normalisation.weak,
            Claim.FINITE: lambda: normalisation.finite,
            Claim.GROUND_CONFLUENT: lambda: ground.outcome,
            Claim.SUFFICIENTLY_COMPLETE: lambda: normalisation.sufficient,
            Claim.CONSERVATIVE: lambda: conservativity.outcome,
            Claim.FINITE_CALLS: lambda: normalisation.finite_calls,
            Claim.AXIOMS: lambda: axioms(exam, normalisation),
        }
        self._outcomes: dict[Claim, Outcome] = {}
        self._lemmas: dict[Claim, Premise] = {}
        self._result = Result(Report(task.name, task.rules, {}))

    def run(self, claims: Sequence[Claim], ground: bool) -> None:
        exam = self._exam
        if Claim.AXIOMS in claims and not exam.extension.owed:
            self._outcome(Claim.AXIOMS)  # It takes no time, so no time limit may cost it.
        self._report(rejected=tuple(map(str, self._rejections())))
        if exam.system.axioms and not exam.bench(exam.layer).samples:
            exam.notes.append(f"No small model was found for the axioms of {self._task.name}.")
        if not exam.alone:
            self._take_quick_proofs()
        for claim in claims:
            self._outcome(claim)
        if self._task.is_imported:
            self._lemmas |= {claim: exam.overlaps(claim) for claim in OVERLAP_CLAIMS}
        if ground:
            added = (f for f in exam.system.symbols if f not in exam.extension.imported)
            partial = tuple(f.declaration for f in added if f.partial)
            self._report(constructors=tuple(self._constructors()), partial=partial)
        if ground and self._task.is_imported:
            self._lemmas[Claim.VALUES] = self._normalisation.values_fact
            self._lemmas[Claim.EVALUATES] = self._normalisation.evaluates
            self._lemmas[Claim.SOUND], supposed = self._ground.lemmas()
            self._result = attrs.evolve(self._result, sound_by_hypothesis=supposed)
        if not exam.alone:
            guard(exam, {c for c, o in self._outcomes.items() if o.verdict is Verdict.PROVED})

    def _take_quick_proofs(self) -> None:
        """No slow search may cost these, even if it runs into the time limit."""
        termination = self._termination
        quick = {
            Claim.TERMINATING: termination.by_weights or termination.by_layers(quick=True),
            Claim.CONFLUENT: self._confluence.by_orthogonality,
        }
        self._outcomes |= {claim: proof for claim, proof in quick.items() if proof}

    def _outcome(self, claim: Claim) -> Outcome:
        if claim not in self._outcomes:
            self._outcomes[claim] = self._both(claim) if claim in PARTS else self._judges[claim]()
        return self._outcomes[claim]

    def _both(self, whole: Claim) -> Outcome:
        """The outcome for a claim that is defined as two others together."""
        extension, parts = self._exam.extension, {}
        for claim in PARTS[whole]:
            parts[claim] = part = self._outcome(claim)
            if part.refuted:
                fact = theorem.by_consequence(whole, extension, part.fact)
                return _referring(claim, attrs.evolve(part, fact=fact))
        first, second = parts.values()
        if first.proof and second.proof:
            fact = theorem.both(whole, extension, first.proof, second.proof)
            if whole is Claim.STRONGLY_NORMALISING:
                return attrs.evolve(first, fact=fact)
            return Outcome(fact, Account(" and ".join(parts)))
        verdict = worst(part.verdict for part in parts.values())
        claim, weakest = next(item for item in parts.items() if item[1].verdict is verdict)
        if whole in DECIDING and verdict is Verdict.UNKNOWN and not weakest.origin:
            return self._either_half(whole) or _referring(claim, weakest)
        return _referring(claim, weakest)

    def _either_half(self, whole: Claim) -> Outcome | None:
        """A refutation of one half of a deciding property, even if it is not known which."""
        refutation = self._outcome(Claim.GROUND_CONFLUENT)
        if whole is Claim.NORMAL_EXTENSION and refutation.refuted and not refutation.origin:
            sample, peak = self._ground.disagreements.peaks[-1]
            if fact := attempt(theorem.two_results, self._exam.extension, sample, peak):
                return attrs.evolve(refutation, fact=fact)
        return self._normalisation.faults.dead_end(whole)

    def result(self, claims: Sequence[Claim], interruption: str) -> Result:
        exam, findings = self._exam, {}
        for claim in filter(claims.__contains__, map(Claim, PROPERTIES)):
            outcome = self._outcomes.get(claim) or unknown(TIMEOUT, interruption)
            if fact := outcome.fact:
                expect(fact, claim, exam.extension.subject(claim), holds=fact.holds)
            elif exam.system.oriented and claim in self._outcomes:
                outcome = unknown("oriented conditions", _ORIENTED)
            findings[claim.value] = outcome.finding
        notes = list(dict.fromkeys(exam.notes))
        notes += [_BUILT_IN] if any(sort.literals for sort in exam.system.sorts) else []
        self._report(properties=findings, notes=tuple(notes))
        known = self._lemmas | {claim: o.fact for claim, o in self._outcomes.items() if o.fact}
        facts: dict[Claim, Fact] = {claim: fact for claim, fact in known.items() if fact}
        cut_short = bool(interruption) or not exam.budget.seconds
        return attrs.evolve(self._result, facts=facts, cut_short=cut_short)

    def _report(self, **changes: object) -> None:
        report = attrs.evolve(self._result.report, **changes)  # type: ignore[arg-type]
        self._result = attrs.evolve(self._result, report=report)

    def _constructors(self) -> Iterator[str]:
        """The declarations of those that the module adds, and that values hold."""
        extension, coverage = self._exam.extension, self._normalisation.values.coverage
        for f in self._exam.layer.symbols:
            is_new = f in extension.constructors and f not in extension.imported
            if is_new and f.role is not Role.TUPLE and (not coverage or f in coverage.cover.values):
                yield f.declaration

    def _rejections(self) -> Iterator[SpecificationError]:
        exam, system = self._exam, self._exam.system
        if error := weights_error(system):
            yield error
        is_own = not set(system.model) <= set(exam.extension.base.model)
        if is_own and (broken := verify_model(system)):
            message = f"the model does not satisfy {broken.rule.label}"
            hint = "\n".join(explain_broken_model(broken, exam.notation))
            yield SpecificationError(message, broken.rule.place, hint)


def _referring(claim: Claim, part: Outcome) -> Outcome:
    """A part's outcome for the whole. A part that the report shows is not explained twice."""
    if claim not in PROPERTIES:
        return part
    return attrs.evolve(part, account=part.account._replace(lines=[f"See {claim}."]))
