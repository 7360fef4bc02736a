"""The values of a module, and the imports whose functions meet no new ones."""

from collections.abc import Callable

from asfpy.checks.examination import Examination, attempt
from asfpy.checks.verdict import Verdict
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.values import is_settled
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import Premise, symbols_of
from asfpy.kernel.layer import Layer
from asfpy.kernel.normal_forms import is_normal
from asfpy.kernel.rules import coverage as rules
from asfpy.provers.missing_cases.cover import Coverage, find_cover
from asfpy.resources.budget import Exhausted
from asfpy.resources.threads import cached_property
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term


class Values:
    def __init__(self, exam: Examination, is_tested: Callable[[], object]) -> None:
        """Where no proof covers all cases, the module's tested condition (i) is an obligation."""
        self._exam = exam
        self._is_tested = is_tested

    @cached_property
    def _transparent(self) -> list[System]:
        """The closed imports, but for a faulty one whose witness the module may have hidden."""
        exam = self._exam

        def is_faulty(other: System) -> bool:
            findings = exam.results[other].report.properties
            wanted = map(findings.get, (Claim.STRONGLY_NORMALISING, Claim.GROUND_CONFLUENT))
            return any(f and f.verdict in (Verdict.REFUTED, Verdict.UNKNOWN) for f in wanted)

        hidden = exam.system.hidden
        return [i for i in exam.layer.imports if not is_faulty(i) or hidden.isdisjoint(i.visible)]

    @cached_property
    def coverage(self) -> Coverage | None:
        """None if the automaton is too large to build. Conditions count if they give values."""
        exam = self._exam
        found = self._over_settled_imports(conditions=not exam.system.oriented)
        if found and found.cover.patterns and not self._covered(found):
            return self._over_settled_imports(conditions=False)
        return found

    def _over_settled_imports(self, *, conditions: bool) -> Coverage | None:
        """An import that is not settled counts as fresh."""
        exam = self._exam
        imports = [i for i in self._transparent if Claim.VALUES in exam.results[i].facts]
        while found := self._search(exam.layer_over(imports), conditions=conditions):
            settled = [other for other in imports if self._is_settled(other, found)]
            if len(settled) == len(imports):
                return found
            imports = settled
        return None

    def _is_settled(self, other: System, found: Coverage) -> bool:
        return is_settled(other, self._exam.system, self._values_of(other), found.cover.values)

    def _values_of(self, other: System) -> list[Symbol]:
        return symbols_of(self._exam.results[other].facts[Claim.VALUES], other)

    def _search(self, layer: Layer, *, conditions: bool) -> Coverage | None:
        exam = self._exam
        imported = list(dict.fromkeys(v for i in layer.imports for v in self._values_of(i)))
        may_assume, budget = exam.extension.is_own_function, exam.share(0.4)
        try:
            return find_cover(
                layer, imported, self.where_stuck, may_assume, budget, conditions=conditions
            )
        except Exhausted:
            return None

    def where_stuck(self, term: Term) -> System | None:
        """A sample in which the reference stepper finds no step."""
        samples = self._exam.bench(self._exam.layer).samples
        return next((sample for sample in samples if is_normal(sample, term)), None)

    @cached_property
    def layer(self) -> Layer:
        """What the module has on top of its settled imports."""
        return self.coverage.layer if self.coverage else self._exam.layer_over(self._transparent)

    @cached_property
    def covered(self) -> Premise:
        if not self.coverage or (self.coverage.cover.doubtful and not self._is_tested()):
            return None
        return self._covered(self.coverage)

    def _covered(self, coverage: Coverage) -> Premise:
        exam, layer, cover = self._exam, coverage.layer, coverage.cover
        imports, evaluating = (exam.lemmas(layer, c) for c in (Claim.VALUES, Claim.EVALUATES))
        assumed = exam.extension if cover.doubtful else None
        return attempt(rules.covered, layer, cover, imports, evaluating, assumed)

    @cached_property
    def outright(self) -> Premise:
        """The values, if they can be had without the module's own condition (i)."""
        return None if not self.coverage or self.coverage.cover.doubtful else self._values(None)

    @cached_property
    def fact(self) -> Premise:
        return self.outright or (self._values(self._exam.extension) if self._is_tested() else None)

    def _values(self, assumed: Extension | None) -> Premise:
        layer, coverage = self.layer, self.coverage
        if self.covered:
            return rules.values_by_cover(layer, self.covered)
        imports = self._exam.lemmas(layer, Claim.VALUES)
        return attempt(rules.values, layer, coverage.cover, imports, assumed) if coverage else None
