"""Checking one module: every property, and the lemmas that its importers need.

The normal extension theorem (Rodenburg and Hoekzema 1987, section 4) says that a normal extension
of a semicomplete system is semicomplete. It is carried out here in its two halves, on the flat
system and relative to the imports that really are unchanged in it:

- `unit.py` and `normalisation/coverage.py` say which imports those are, so that nothing is assumed
  of a sum, of a binding or of a renaming;
- `normalisation/` has condition (i), from which weak normalisation follows;
- `ground_confluence/` has condition (ii), from which ground confluence follows.

Conditions (i) and (ii) take the imports' semicompleteness as a hypothesis. The other properties
cite it instead, and so are conditional on whatever it is conditional on.
"""

from collections.abc import Callable, Collection, Sequence

import attrs

from asfpy.checks import verdict
from asfpy.checks.flat import Flat
from asfpy.checks.ground_confluence.judge import GroundConfluence
from asfpy.checks.normalisation.judge import Normalisation
from asfpy.checks.premises import Summary, conjunction
from asfpy.checks.scope import Scope
from asfpy.checks.unit import Request, Unit
from asfpy.checks.verdict import Finding, Report, Verdict
from asfpy.explain.model import explain_broken_model
from asfpy.provers.counterexamples.broken_model import verify_model
from asfpy.resources.alarm import run_within
from asfpy.resources.budget import Budget
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.signature import Role

FLAT = (verdict.REGULAR, verdict.TERMINATING, verdict.CONFLUENT)

#: The deciding properties have the first claim on the time, after one that takes none.
_ORDER = (verdict.REGULAR, *verdict.DECIDING, *verdict.PROPERTIES[3:], *FLAT[1:])

_BUILT_IN = (
    "Built-in numbers and their operations are taken as given: no argument is a stuck operation"
    " such as a division by zero, but a function that makes one is stuck."
)


def check_unit(unit: Unit, request: Request, imports: Sequence[Summary]) -> Summary:
    """`imports` are the summaries for the unit's closed imports."""
    wanted = set(request.properties)
    ground = not wanted.issubset(FLAT)
    if ground and request.imported:
        wanted |= {verdict.TERMINATING, verdict.SEMICOMPLETE, verdict.STRONGLY_NORMALISING}
        wanted |= {verdict.WEAKLY_NORMALISING, verdict.GROUND_CONFLUENT}
    # The searches watch an earlier budget. The alarm is for whatever does not watch any.
    budget = Budget(0.95 * request.timeout)
    alone = not ground and len(wanted) == 1
    examination = _Examination(Scope(unit, imports, budget, alone=alone))
    try:
        run_within(request.timeout, lambda: examination.run(wanted, ground, request.imported))
    except TimeoutError:
        return examination.summary(wanted, f"the time limit of {request.timeout:g} s was reached")
    return examination.summary(wanted, "")


class _Examination:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._flat = flat = Flat(scope)
        self._normalisation = normalisation = Normalisation(scope, flat)
        self._confluence = confluence = GroundConfluence(scope, flat, normalisation)
        self._judges: dict[str, Callable[[], Finding]] = {
            verdict.REGULAR: lambda: flat.regular,
            verdict.TERMINATING: lambda: flat.terminating,
            verdict.CONFLUENT: lambda: flat.confluent,
            verdict.WEAKLY_NORMALISING: lambda: normalisation.weak,
            verdict.STRONGLY_NORMALISING: lambda: normalisation.strong,
            verdict.GROUND_CONFLUENT: lambda: confluence.finding,
            verdict.SUFFICIENTLY_COMPLETE: lambda: normalisation.sufficient,
            verdict.CONSERVATIVE: lambda: confluence.conservative,
            verdict.NORMAL_EXTENSION: lambda: self._deciding(verdict.NORMAL_EXTENSION),
            verdict.STRONGLY_NORMAL_EXTENSION: self._strongly_normal_extension,
            verdict.SEMICOMPLETE: lambda: self._deciding(verdict.SEMICOMPLETE),
            verdict.COMPLETE: lambda: self._both(verdict.COMPLETE),
        }
        self._findings: dict[str, Finding] = {}
        self._summary = Summary(Report(scope.name, scope.unit.rules, {}))

    def run(self, wanted: Collection[str], ground: bool, imported: bool) -> None:
        scope = self._scope
        self._report(rejected=tuple(map(str, self._rejections())))
        for name in filter(wanted.__contains__, _ORDER):
            self._finding(name)
        if imported:
            self._summary = attrs.evolve(self._summary, shape=self._flat.shape)
        if not ground:
            return
        normalisation = self._normalisation
        values = set(normalisation.values) if normalisation.coverage else scope.constructors
        own = (s for s in scope.layer.symbols if s in values and s not in scope.imported)
        shown = (s for s in own if s in scope.constructors and s.role is not Role.TUPLE)
        self._report(constructors=tuple(symbol.declaration for symbol in shown))
        if imported:
            self._summary = attrs.evolve(
                self._summary,
                values=tuple(i for i, s in enumerate(scope.system.symbols) if s in values),
                values_given=normalisation.values_given,
                evaluates=normalisation.evaluates,
                sound=self._confluence.sound,
            )

    def summary(self, wanted: Collection[str], interruption: str) -> Summary:
        scope = self._scope
        late = Finding(Verdict.UNKNOWN, "timeout", detail=interruption)
        names = filter(wanted.__contains__, verdict.PROPERTIES)
        notes = list(dict.fromkeys(scope.notes))
        if any(sort.literals for sort in scope.system.sorts):
            notes.append(_BUILT_IN)
        findings = {name: self._findings.get(name, late) for name in names}
        self._report(properties=findings, notes=tuple(notes))
        return attrs.evolve(self._summary, cut_short=bool(interruption) or not scope.budget.seconds)

    def _report(self, **changes: object) -> None:
        report = attrs.evolve(self._summary.report, **changes)  # type: ignore[arg-type]
        self._summary = attrs.evolve(self._summary, report=report)

    def _finding(self, name: str) -> Finding:
        if name not in self._findings:
            self._findings[name] = self._judges[name]()
        return self._findings[name]

    def _both(self, whole: str) -> Finding:
        return conjunction({name: self._finding(name) for name in verdict.PARTS[whole]})

    def _deciding(self, name: str) -> Finding:
        found = self._both(name)
        if found.verdict is not Verdict.UNKNOWN or found.origin:
            return found
        # Either of these refutes one half of the property, even if it is not known which.
        peak = self._finding(verdict.GROUND_CONFLUENT)
        if peak.refuted and not peak.origin:
            return peak
        return self._normalisation.faults.dead_end(hidden=name == verdict.SEMICOMPLETE) or found

    def _strongly_normal_extension(self) -> Finding:
        normal = self._finding(verdict.NORMAL_EXTENSION)
        if normal.refuted:
            return conjunction({verdict.NORMAL_EXTENSION: normal})
        finite = self._normalisation.finite_calls
        found = conjunction({verdict.NORMAL_EXTENSION: normal, "no endless call": finite})
        return finite if finite.verdict is found.verdict and not finite.holds else found

    def _rejections(self) -> list[SpecificationError]:
        scope, weights = self._scope, self._flat.weights
        errors = [weights] if isinstance(weights, SpecificationError) else []
        is_own = not set(scope.system.model) <= set(scope.unit.base.model)
        if is_own and (broken := verify_model(scope.system)):
            message = f"the model does not satisfy {broken.rule.label}"
            hint = "\n".join(explain_broken_model(broken, scope.notation))
            errors.append(SpecificationError(message, broken.rule.place, hint))
        return errors
