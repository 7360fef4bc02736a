"""Ground confluence and condition (ii).

Where innermost evaluation ends in values, it gives each term a value, and the value of a term
depends only on those of its arguments. Call a rule *sound* if it never changes the value. If all
are, every reduct of a closed term still reduces to that term's value, which is ground confluence.
The values are the paper's separating model. A settled import's rules stay sound, since its
functions mean the same on the same values, so only the fresh rules are in question.

Take an instance of a left side by values. If its arguments are normal, evaluation applies this
rule or one that overlaps it at the root. If not, a rule overlaps it lower down. So the rule is
sound if each of its critical pairs is trivial or vanishes. A pair may also join: then the argument
is an induction along reductions, and needs the rules that the peak can reach to terminate.

Otherwise confluence on all terms will do, or a stated model that separates the normal forms.
Condition (ii) follows from ground confluence if no own rule rewrites a normal form of the base.
"""

from functools import cached_property

from asfpy.checks.flat import Flat
from asfpy.checks.ground_confluence.disagreement import Disagreement, search_disagreement
from asfpy.checks.ground_confluence.intrusion import examine_intrusion
from asfpy.checks.ground_confluence.overlaps import Overlaps, examine_overlaps
from asfpy.checks.normalisation.judge import Normalisation
from asfpy.checks.normalisation.trials import is_in_base
from asfpy.checks.premises import Given, assuming, cite, concluded
from asfpy.checks.refutations import by_peak
from asfpy.checks.scope import Scope, series
from asfpy.checks.verdict import GROUND_CONFLUENT, WEAKLY_NORMALISING, Finding, Verdict
from asfpy.explain.model import explain_separation
from asfpy.kernel.confluence import validate_peak
from asfpy.kernel.confluence.model import validate_separation
from asfpy.kernel.normal_forms import is_normal
from asfpy.provers.confluence import refute_confluence
from asfpy.provers.confluence.separation import prove_separating
from asfpy.terms.calls import reachable_part
from asfpy.terms.structure import symbols
from asfpy.terms.term import Term

_UNTOUCHED = "No equation rewrites a normal form of the base."


class GroundConfluence:
    def __init__(self, scope: Scope, flat: Flat, normalisation: Normalisation) -> None:
        self._scope = scope
        self._flat = flat
        self._normalisation = normalisation

    @cached_property
    def _overlaps(self) -> Overlaps:
        normalisation = self._normalisation
        return examine_overlaps(self._scope, normalisation.layer, normalisation.coverage)

    @cached_property
    def _local(self) -> Finding | None:
        """That the fresh rules are sound if the imports' are."""
        scope, normalisation, overlaps = self._scope, self._normalisation, self._overlaps
        given, lines = None if overlaps.open else normalisation.local, overlaps.explanation
        if given is not None and overlaps.joined:
            rules = reachable_part(scope.system, symbols(*overlaps.joined)).rules
            whole = None if scope.parametrised else self._flat.termination_proof
            if whole and not whole.given:
                lines += ("The system terminates.",)
            elif normalisation.descent and (
                descent := self._flat.recursion.full(rules, scope.share(0.3), normalisation.values)
            ):
                lines += ("The equations that these terms can use terminate:", *descent.explanation)
            else:
                given = assuming(
                    given, self._if_visible(overlaps.joined), normalisation.termination
                )
        method = "overlaps join on values" if overlaps.joined else "no conflicting overlap"
        return None if given is None else concluded(given, method, lines)

    def _if_visible(self, peaks: tuple[Term, ...]) -> Given:
        """An obligation about closed visible terms says nothing of a hidden peak."""
        return () if self._scope.system.hidden.isdisjoint(symbols(*peaks)) else None

    @cached_property
    def _separation(self) -> Finding | None:
        """That no two closed normal forms are convertible."""
        scope, system = self._scope, self._scope.system
        if not system.model or scope.parametrised or any(sort.parameter for sort in system.sorts):
            return None
        found = prove_separating(system, scope.share(0.5))
        if not found or not scope.accepts(validate_separation, found, system):
            return None
        return concluded((), found.method, explain_separation(found, scope.notation))

    @cached_property
    def _disagreement(self) -> Disagreement:
        scope, layer = self._scope, self._normalisation.layer
        peaks = self._overlaps.open or self._overlaps.joined
        found = search_disagreement(scope, self._flat.bench(layer), peaks or layer.lefts)
        if peaks and not found.peak:
            # Ends may have no normal form. A model that fails to separate is a strong lead.
            budget = scope.share(0.5) if scope.system.model else scope.share(0.02)
            peak = refute_confluence(scope.system, budget, ground=True)
            if peak and scope.accepts(validate_peak, peak, scope.system, ground=True):
                found.peak = scope.system, peak
        return found

    @cached_property
    def _proof(self) -> Finding | None:
        scope, normalisation, layer = self._scope, self._normalisation, self._normalisation.layer
        if proof := self._flat.confluence_proof:
            return proof
        proofs = []
        if separation := self._separation:
            given = cite(scope.name, WEAKLY_NORMALISING, normalisation.weak)
            lines = [*separation.explanation, "Each closed term has a normal form, so just one."]
            proofs += [concluded(given, separation.method, lines)] if given is not None else []
        imported = layer.lemma(lambda summary: summary.sound)
        if not proofs and imported is not None and (local := self._local):
            lines = [
                *local.explanation,
                "So no step changes the value that evaluation gives a term.",
            ]
            if layer.imports:
                lines.append(f"The same holds in {series(other.name for other in layer.imports)}.")
            proofs.append(concluded(assuming(imported, local.given) or (), local.method, lines))
        outright = bool(proofs) and not proofs[0].given
        if not (outright or scope.parametrised or (not proofs and self._disagreement.found)):
            proofs += [self._flat.confluent] if self._flat.confluent.holds else []
        return min(proofs, key=lambda proof: len(proof.given), default=None)

    @cached_property
    def finding(self) -> Finding:
        scope, inherited = self._scope, self._normalisation.inherited(GROUND_CONFLUENT)
        if inherited and inherited.refuted:
            return inherited
        if self._proof:
            return self._proof
        if long := self._disagreement.long:
            return long[0]
        if peak := self._disagreement.peak:
            found = by_peak(scope, *peak)
            if self._if_visible((peak[1].start,)) is not None:
                return found
            detail = f"{found.detail}, but no visible term was found that leads to it"
            return Finding(
                Verdict.UNKNOWN, found.method, found.witness, (), detail, found.explanation
            )
        return inherited or self._disagreement.tally.finding()

    @property
    def sound(self) -> Given:
        """That evaluation ends in values, and every rule is sound."""
        normalisation = self._normalisation
        evaluates, given = (
            normalisation.evaluates,
            cite(self._scope.name, GROUND_CONFLUENT, self.finding),
        )
        if evaluates is None or self._proof:
            return assuming(evaluates, given)
        peaks = self._overlaps.open + self._overlaps.joined
        imported = normalisation.layer.lemma(lambda summary: summary.sound)
        return assuming(imported, evaluates, self._if_visible(peaks), given)

    @cached_property
    def conservative(self) -> Finding:
        scope = self._scope
        intrusion = examine_intrusion(scope)
        if intrusion and intrusion.verdict is not Verdict.TESTED:
            return intrusion
        proof = self._flat.confluence_proof or self._separation
        if not proof and not (self._local and not self._local.given):
            proofs = filter(None, (self._local, self._proof))
            proof = min(proofs, key=lambda found: len(found.given), default=None)
        if proof := proof or self._local:
            lines = [*proof.explanation, _UNTOUCHED]
            return intrusion or concluded(proof.given, proof.method, lines)
        long = self._disagreement.long
        if long and all(is_in_base(scope, symbol) for symbol in symbols(*long[1])):
            return long[0]
        if peak := self._disagreement.peak:
            found = by_peak(scope, *peak)
            ends = peak[1].ends
            in_base = all(is_in_base(scope, symbol) for symbol in symbols(*ends))
            if in_base and all(is_normal(peak[0], end) for end in ends):
                return found
            detail = f"{found.detail}, but not both are normal forms of the base"
            return Finding(
                Verdict.UNKNOWN, found.method, found.witness, (), detail, found.explanation
            )
        if intrusion or self.finding.verdict is not Verdict.TESTED:
            return intrusion or self._disagreement.tally.finding()
        given = cite(scope.name, GROUND_CONFLUENT, self.finding) or ()
        return concluded(given, "ground confluence", [_UNTOUCHED])
