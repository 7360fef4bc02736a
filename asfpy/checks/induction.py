"""The last resort of a check: showing by induction that functions are total, with one result."""

import contextlib
import functools
from collections.abc import Iterable

from asfpy.checks.examination import Examination, attempt
from asfpy.checks.outcome import Outcome, proved
from asfpy.explain.induction import Explainer
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import Premise, symbols_of
from asfpy.kernel.induction.definitions import law_of
from asfpy.kernel.rules import induction as rules
from asfpy.provers.induction.strategy import Induction
from asfpy.resources.threads import cached_property
from asfpy.terms.axiom import Axiom
from asfpy.terms.structure import symbols

_METHOD = "induction"


class ByInduction:
    """With `supposing`, a proof takes the imports to be semicomplete, as a normal extension may."""

    def __init__(self, exam: Examination) -> None:
        self._exam = exam
        self._prepared = functools.cache(self._prepare)
        self._account = functools.cache(self._lines)

    @cached_property
    def _prover(self) -> Induction:
        exam, system = self._exam, self._exam.system
        known = [i for i in exam.layer.imports if Claim.VALUES in exam.results[i].facts]
        layer = exam.layer_over(known)
        values = [v for i in known for v in symbols_of(exam.results[i].facts[Claim.VALUES], i)]
        values += (f for f in system.constructors - system.partial if f not in layer.old)
        prover = Induction(layer, values, trusting=True)
        own = set(system.symbols)
        for law in system.conjectures:
            is_known = all(f in own or f.value is not None for f in symbols(*law.terms))
            prover.suggest([law] * is_known)
        return prover

    @cached_property
    def _is_covered(self) -> bool:
        with contextlib.suppress(InvalidCertificate):
            return bool(self._prover)
        return False

    def _imports(self, supposing: bool) -> rules.Imports:
        results = map(self._exam.results.__getitem__, self._prover.domain.layer.imports)
        return [
            (
                r.sound_by_hypothesis if supposing else r.facts.get(Claim.SOUND),
                r.facts[Claim.VALUES],
            )
            for r in results
        ]

    def _prepare(self, overlaps: bool) -> bool:
        """Whether the module's own functions are total. With `overlaps`, those are tried too."""
        exam = self._exam
        if not self._is_covered or (overlaps and not self._prepared(False)):
            return False
        prover = self._prover
        own = [f for f in prover.domain.layer.symbols if not f.partial]
        prover.budget = exam.share(0.7 if overlaps else 0.2)
        with prover.within(1):
            if overlaps:
                prover.settle_overlaps(own, explore=True)
            else:
                prover.prepare(own)
        shown = (f for f in own if f in exam.system.rules_of and f not in exam.system.hidden)
        return all(map(prover.theory.is_total, shown))

    def fact(self, claim: Claim, *, supposing: bool = False) -> Premise:
        if not self._prepared(claim is not Claim.WEAKLY_NORMALISING):
            return None
        return attempt(rules.of_closed_terms, claim, self._prover.theory, self._imports(supposing))

    def outcome(self, fact: Premise, *, overlaps: bool = False) -> Outcome | None:
        return fact and proved(fact, _METHOD, *self._account(overlaps))

    def _lines(self, overlaps: bool) -> list[str]:
        prover, layer = self._prover, self._prover.domain.layer
        explainer = Explainer(self._exam.notation, prover.proofs)
        own = (d for d in prover.admission.definitions if d.heads[0] not in layer.old)
        lines = ["On all values, some equation applies to each call, and the recursion ends."]
        lines += (line for definition in own for line in explainer.definition(definition))
        laws = [(rule.label, law_of(rule)) for rule in layer.rules if overlaps]
        headings = ((f"{label} holds for all values.", law) for label, law in laws)
        return [*lines, *self._explained(explainer, headings)]

    def _explained(self, explainer: Explainer, laws: Iterable[tuple[str, Axiom]]) -> list[str]:
        proofs = self._prover.proofs
        return explainer.proofs((heading, proofs[law]) for heading, law in laws if law in proofs)

    def evaluates(self) -> Premise:
        if not (weak := self.fact(Claim.WEAKLY_NORMALISING)):
            return None
        theory = self._prover.theory
        imports = self._exam.lemmas(theory.domain.layer, Claim.EVALUATES)
        return attempt(rules.evaluating, theory, weak, imports)

    def axioms(self, values: Premise) -> Outcome | None:
        exam, owed = self._exam, [item.axiom for item in self._exam.extension.owed]
        if not (values and self._is_covered):
            return None
        prover = self._prover
        prover.budget = exam.share(0.4)
        with prover.within(1):
            prover.prepare(roots := symbols(*(term for axiom in owed for term in axiom.terms)))
            prover.settle_overlaps(roots, explore=False)
            all(prover.is_safe(axiom.bare) and prover.law(axiom.bare) for axiom in owed)
        fact = attempt(rules.satisfied, exam.extension, prover.theory, values, self._imports(False))
        explainer = Explainer(exam.notation, prover.proofs)
        headings = ((f"{a.label}: {explainer.law(a)}", a.bare) for a in owed if fact)
        return proved(fact, _METHOD, *self._explained(explainer, headings))
