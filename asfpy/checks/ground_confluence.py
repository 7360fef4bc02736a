"""Ground confluence: from sound rules, from a separating model, or from confluence on all terms."""

from collections.abc import Iterator, Sequence

import attrs

from asfpy.checks.confluence import Confluence
from asfpy.checks.examination import Examination, attempt
from asfpy.checks.normalisation import Normalisation
from asfpy.checks.outcome import Outcome, best, by_tests, is_outright, proved, unknown
from asfpy.checks.termination import Termination
from asfpy.explain.model import explain_separation
from asfpy.explain.values import explain_overlaps
from asfpy.explain.witnesses import of_peak
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.cases import Case, has_join
from asfpy.kernel.confluence.peaks import Peak
from asfpy.kernel.coverage.junk import in_sight
from asfpy.kernel.exclusion import is_harmless
from asfpy.kernel.facts import Premise, assume
from asfpy.kernel.features import Feature, features
from asfpy.kernel.rules import ground_confluence as rules
from asfpy.kernel.rules.confluence import not_confluent
from asfpy.kernel.rules.theorem import both
from asfpy.provers.confluence import refute_confluence
from asfpy.provers.confluence.cases import settle
from asfpy.provers.confluence.separation import prove_separating
from asfpy.provers.counterexamples.bench import Tally
from asfpy.provers.counterexamples.disagreement import disagreements
from asfpy.resources.threads import cached_property
from asfpy.terms.calls import reachable_part
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.laws import holds_laws
from asfpy.terms.rule import patterns
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term

GROUND, WEAK = Claim.GROUND_CONFLUENT, Claim.WEAKLY_NORMALISING
#: Left sides that may match more than they seem to.
_UNRULY = (
    Feature.BUILT_IN_OVERLAPS
    | Feature.PARAMETER_PATTERNS
    | Feature.PARAMETER_EQUATIONS
    | Feature.NEW_VARIABLES
)


@attrs.define
class Disagreements:
    tally: Tally = attrs.Factory(Tally)
    #: Terms with two reducts that cannot meet, each with its sample. The last is the best.
    peaks: list[tuple[System, Peak]] = attrs.Factory(list)
    refutation: Outcome | None = None


class GroundConfluence:
    def __init__(
        self,
        exam: Examination,
        termination: Termination,
        confluence: Confluence,
        normalisation: Normalisation,
    ) -> None:
        self._exam = exam
        self._termination = termination
        self._confluence = confluence
        self._normalisation = normalisation
        self._values = normalisation.values
        self._parts: dict[tuple[Term, ...], Outcome | None] = {}

    @cached_property
    def _pairs(self) -> list[CriticalPair]:
        """The fresh pairs that may do harm."""
        return [p for p in self._values.layer.pairs if not is_harmless(self._exam.system, p)]

    @cached_property
    def _cases(self) -> dict[CriticalPair, Case]:
        """Hidden peaks go first, since nothing else can answer for them."""
        coverage, pairs = self._values.coverage, sorted(self._pairs, key=self._is_in_sight)
        if not coverage or self._exam.system.has_laws:
            return {}
        return settle(pairs, coverage, self._exam.share(0.3))

    def _is_in_sight(self, pair: CriticalPair) -> bool:
        return in_sight(self._exam.system, symbols(pair.peak))

    def _joins_end(self, peaks: tuple[Term, ...]) -> tuple[Premise, Sequence[str]]:
        """The termination that pairs that join need, and the lines that show it."""
        exam, whole = self._exam, self._termination.proof
        if whole and is_outright(whole):
            return whole.fact, ["The system terminates."]
        if self._normalisation.descent and peaks not in self._parts:
            part = reachable_part(exam.system, symbols(*peaks))
            self._parts[peaks] = self._termination.of_part(part, exam.share(0.3))
        if proof := self._parts.get(peaks):
            line = "The equations that these terms can use terminate:"
            return proof.fact, [line, *proof.account.lines]
        return self._normalisation.termination, []

    def _by_values(self, imports: Sequence[Premise], ground: Premise = None) -> Outcome | None:
        """That the fresh rules are sound, over sound imports. `ground` settles visible peaks."""
        coverage = self._values.coverage
        wanted = [pair for pair in self._pairs if not (ground and self._is_in_sight(pair))]
        if not (coverage and all(imports) and self._cases.keys() >= set(wanted)):
            return None
        if not (covered := self._values.covered):
            return None
        cases = {pair: self._cases[pair] for pair in wanted}
        joined = tuple(pair.peak for pair, case in cases.items() if has_join(case))
        ends, lines = self._joins_end(joined) if joined else (None, ())
        layer, cover, ending = coverage.layer, coverage.cover, self._normalisation.ending
        fact = attempt(rules.sound, layer, cover, covered, ending, cases, ends, imports, ground)
        if ground:
            return proved(fact, "ground confluence")
        method = "overlaps join on values" if joined else "no conflicting overlap"
        return proved(fact, method, *explain_overlaps(layer, cases, self._exam.notation), *lines)

    @cached_property
    def _sound(self) -> Outcome | None:
        return self._by_values(self._exam.lemmas(self._values.layer, Claim.SOUND))

    @cached_property
    def _supposed(self) -> list[Premise]:
        return [self._exam.results[i].sound_by_hypothesis for i in self._values.layer.imports]

    def sound_on_hypothesis(self, ground: Premise = None) -> Outcome | None:
        """The same, if the imports are semicomplete."""
        return self._by_values(self._supposed, ground)

    @cached_property
    def _is_open(self) -> bool:
        """Whether the module leaves an obligation of its own, which no test has refuted."""
        proof = self.sound_on_hypothesis()
        given = proof.fact.given if proof and proof.fact else None
        is_shown = given is not None and all(
            item.module != self._exam.system.name for item in given
        )
        if is_shown or self._exam.system.partial:
            return False
        return bool(self._confluence.by_orthogonality) or not self.disagreements.peaks

    def by_induction(self, claim: Claim, *, supposing: bool = False) -> Outcome | None:
        induction = self._normalisation.induction
        fact = induction.fact(claim, supposing=supposing) if self._is_open else None
        return induction.outcome(fact, overlaps=True)

    @cached_property
    def separation(self) -> Outcome | None:
        exam, system = self._exam, self._exam.system
        has_model = system.model and not system.has_laws
        if not (has_model and (found := prove_separating(system, exam.share(0.5)))):
            return None
        fact = exam.accept(rules.separated, system, found)
        return proved(fact, found.method, *explain_separation(found, exam.notation))

    def _by_model(self) -> Outcome | None:
        exam, normalisation = self._exam, self._normalisation
        if not self.separation:
            return None
        apart, weak = self.separation.fact, exam.cite(WEAK, normalisation.weak)
        fact = attempt(rules.ground_confluent_by_model, exam.system, apart, weak)
        if weak and not fact:
            finite = normalisation.finite.proof
            strong = attempt(both, Claim.STRONGLY_NORMALISING, exam.extension, finite, weak)
            fact = attempt(rules.ground_confluent_by_model, exam.system, apart, strong)
        method, lines, *_ = self.separation.account
        return proved(fact, method, *lines, "Each closed term has a normal form, so just one.")

    def _implied_by(self, outcome: Outcome | None, *more: str) -> Outcome | None:
        fact = attempt(rules.ground_confluent, self._exam.system, outcome and outcome.fact)
        return outcome and proved(fact, outcome.account.method, *outcome.account.lines, *more)

    @cached_property
    def proof(self) -> Outcome | None:
        exam, layer = self._exam, self._values.layer
        if cheap := self._implied_by(self._confluence.by_orthogonality):
            return cheap
        if exam.system.has_laws:  # No other proof holds modulo laws.
            return self._implied_by(self._confluence.outcome) or self.by_induction(GROUND)
        lines = ["So no step changes the value that evaluation gives a term."]
        lines += [f"The same holds in {exam.names(layer)}."] if layer.imports else []
        proof = self._by_model() or self._implied_by(self._sound, *lines)
        if is_outright(proof) or (not proof and self.disagreements.peaks):
            return proof
        proof = best(proof, self._implied_by(self._confluence.outcome))
        return proof if is_outright(proof) else best(proof, self.by_induction(GROUND))

    @cached_property
    def disagreements(self) -> Disagreements:
        exam, layer, found = self._exam, self._values.layer, Disagreements()
        peaks = [pair.peak for pair in self._pairs if pair not in self._cases]
        peaks += [rule.left for rule in layer.rules if features(exam.system, [rule]) & _UNRULY]
        # A pattern in a condition may match in two ways, and no pair stands for that.
        peaks += [r.left for r in layer.rules if holds_laws(*patterns(r)[len(r.left.args) :])]
        peaks = peaks or [pair.peak for pair, case in self._cases.items() if has_join(case)]
        templates, bench = peaks or [rule.left for rule in layer.rules], exam.bench(layer)

        def candidates() -> Iterator[tuple[System, Peak]]:
            yield from disagreements(bench, templates, found.tally, exam.share(0.4))
            # Ends may have no normal form. A model that fails to separate is a strong lead.
            for sample in (
                bench.samples if peaks and not (found.peaks or exam.system.has_laws) else ()
            ):
                budget = exam.share(0.5 if exam.system.model else 0.05)
                if peak := refute_confluence(sample, budget, ground=True):
                    yield sample, peak

        for sample, peak in candidates():
            if fact := attempt(rules.not_ground_confluent, exam.system, sample, peak):
                found.peaks.append((sample, peak))
                found.refutation = exam.refutation(
                    fact, of_peak(sample, peak, exam.notation), sample
                )
                break
            if not sample.hidden.isdisjoint(symbols(peak.start)):
                is_peak = attempt(not_confluent, exam.system, sample, peak)
                found.peaks += [(sample, peak)] if is_peak else []
        return found

    def doubtful_peak(self, why: str) -> Outcome | None:
        """A peak that does not refute the claim in hand."""
        exam = self._exam
        for sample, peak in self.disagreements.peaks[-1:]:
            method, lines, detail, _ = of_peak(sample, peak, exam.notation)
            return unknown(method, f"{detail}, but {why}", exam.witness(peak.start), *lines)
        return None

    @cached_property
    def outcome(self) -> Outcome:
        exam = self._exam
        return (
            exam.inherited(GROUND)
            or self.proof
            or self.disagreements.refutation
            or self.doubtful_peak("no visible term was found that leads to it")
            or exam.doubt(self._values.layer, GROUND)
            or by_tests(self.disagreements.tally)
        )

    def lemmas(self) -> tuple[Premise, Premise]:
        """For importers: that the module is sound, and that it is so if it is semicomplete."""
        exam, system = self._exam, self._exam.system
        weak, ground = exam.cite(WEAK, self._normalisation.weak), exam.cite(GROUND, self.outcome)
        sound = self._sound
        if not is_outright(sound):
            sound = best(sound, self.by_induction(Claim.SOUND))
        if not is_outright(sound) and ground:
            sound = best(
                sound, self._by_values(exam.lemmas(self._values.layer, Claim.SOUND), ground)
            )
        fact = sound.fact if sound else attempt(rules.sound_if_semicomplete, system, weak, ground)
        if fact and not fact.given:
            return fact, fact
        weak, ground = assume(WEAK, system), assume(GROUND, system)
        supposed = self.sound_on_hypothesis(ground)
        relative = supposed.fact if supposed else None
        if relative and all(item.claim in (WEAK, GROUND) for item in relative.given):
            return fact, relative
        return fact, attempt(rules.sound_if_semicomplete, system, weak, ground) or relative
