"""Condition (i), and weak and strong normalisation of closed terms.

The module's own part is *local*: its recursion ends (`recursion.py`) and no call of a hidden
function gets stuck (`coverage.py`). If so, and if the settled imports' functions take values to
values, then by induction along the recursion so do the fresh ones, and by induction on terms each
closed term has a visible normal form. Condition (i) adds that no own function is part of a value.
Where the recursion is out of the prover's reach, its tested termination is an obligation.

Strong normalisation follows from termination on all terms, or, as in part (ii) of the theorem of
Rodenburg and Hoekzema, from that of innermost evaluation if the system is regular. Trivial
overlaps at the root do no harm (Gramlich 1995). No other overlap is allowed.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

from asfpy.checks.flat import INNERMOST_SUFFICES, Flat
from asfpy.checks.normalisation.coverage import (
    Coverage,
    examine_coverage,
    layer_over,
    transparent_imports,
)
from asfpy.checks.normalisation.faults import Faults
from asfpy.checks.normalisation.recursion import Descent
from asfpy.checks.premises import Given, Shape, assuming, cite, concluded, conjunction
from asfpy.checks.refutations import by_stuck_term
from asfpy.checks.scope import Scope, series
from asfpy.checks.unit import Layer
from asfpy.checks.verdict import (
    STRONGLY_NORMALISING,
    SUFFICIENTLY_COMPLETE,
    TERMINATING,
    WEAKLY_NORMALISING,
    Finding,
    Verdict,
)
from asfpy.terms.rule import free_variables
from asfpy.terms.signature import Role, Symbol


class Normalisation:
    def __init__(self, scope: Scope, flat: Flat) -> None:
        self._scope = scope
        self._flat = flat

    @cached_property
    def coverage(self) -> Coverage | None:
        return examine_coverage(self._scope)

    @cached_property
    def layer(self) -> Layer:
        return self.coverage.layer if self.coverage else self._closed

    @cached_property
    def _closed(self) -> Layer:
        return layer_over(self._scope, transparent_imports(self._scope))

    def inherited(self, name: str) -> Finding | None:
        """The refutation of a property of closed terms in an import, or the doubt about it."""
        refuted = self._closed.inherited(name, Verdict.REFUTED)
        return refuted or self.layer.inherited(name, Verdict.UNKNOWN)

    @cached_property
    def faults(self) -> Faults:
        gaps = self.coverage.gaps if self.coverage else ()
        return Faults(self._scope, self._flat, self.layer, gaps)

    @property
    def values(self) -> tuple[Symbol, ...]:
        return self.coverage.values if self.coverage else ()

    @cached_property
    def descent(self) -> Descent | None:
        """The proof that the module's own recursion ends."""
        scope, weights = self._scope, self._flat.weights
        if scope.parametrised:
            return self._flat.recursion.own(self.layer, self.values) if self.coverage else None
        return weights if isinstance(weights, Descent) else self._flat.recursion.own(self.layer)

    @cached_property
    def termination(self) -> Given:
        """That no closed term has an endless reduction, by a proof or as an obligation."""
        scope, finite = self._scope, self._finite
        given = None
        if finite.verdict is Verdict.TESTED and not (scope.system.hidden or scope.parametrised):
            # This says a little more, in the form in which other provers take it.
            given = cite(scope.name, TERMINATING, self._flat.terminating)
        return given or cite(scope.name, STRONGLY_NORMALISING, finite)

    @cached_property
    def _covered(self) -> Given:
        """That no call in a fresh rule gets stuck on values, unless the result is a value."""
        if not self.coverage or self.coverage.gaps or any(map(free_variables, self.layer.rules)):
            return None
        imported = self.layer.lemma(lambda summary: summary.values_given)
        return assuming(imported, self._cite_own() if self.coverage.doubtful else ())

    def _cite_own(self) -> Given:
        return cite(self._scope.name, SUFFICIENTLY_COMPLETE, self.sufficient)

    @cached_property
    def local(self) -> Given:
        if self._covered is None:
            return None
        return assuming(self._covered, () if self.descent else self.termination)

    @property
    def evaluates(self) -> Given:
        return assuming(self.layer.lemma(lambda summary: summary.evaluates), self.local)

    @property
    def values_given(self) -> Given:
        coverage = self.coverage
        if coverage is None:
            return None
        built_in = any(gap.call.symbol.role is Role.PRIMITIVE for gap in coverage.gaps)
        guarded = self.local if coverage.reducibility.guarded else ()
        unsure = coverage.doubtful or built_in or guarded is None
        imported = self.layer.lemma(lambda summary: summary.values_given)
        return assuming(imported, self._cite_own() if unsure else (), guarded or ())

    @cached_property
    def sufficient(self) -> Finding:
        scope, coverage = self._scope, self.coverage
        for stuck in coverage.missing if coverage else ():
            if system := scope.where_stuck(stuck):
                return by_stuck_term(scope, system, stuck, (), stuck)
        if coverage and not (coverage.missing or coverage.doubtful) and self.local is not None:
            return concluded(self.local, self._method, self._argument(coverage))
        return self.faults.against_normalisation(looping=not self.descent, hidden=False)

    @cached_property
    def weak(self) -> Finding:
        if finding := self.inherited(WEAKLY_NORMALISING):
            return finding
        given = assuming(self.layer.premise(WEAKLY_NORMALISING), self.local)
        if given is None or not self.coverage:
            return self.faults.against_normalisation(looping=not self.descent, hidden=True)
        lines = list(self._argument(self.coverage))
        if self.layer.imports:
            names = series(other.name for other in self.layer.imports)
            lines.append(f"The other functions are those of {names}, on the same values.")
        return concluded(given, self._method, lines)

    @cached_property
    def strong(self) -> Finding:
        finite = self._finite
        if finite.refuted or (finite.holds and self.weak.holds):
            given = assuming(finite.given, self.weak.given) if finite.holds else ()
            return concluded(given, finite.method, finite.explanation) if given else finite
        parts = {STRONGLY_NORMALISING: finite, WEAKLY_NORMALISING: self.weak}
        found = conjunction(parts)
        return finite if found.verdict is finite.verdict else found

    @cached_property
    def _finite(self) -> Finding:
        """That no closed term has an endless reduction."""
        scope, flat = self._scope, self._flat
        inherited = self.inherited(STRONGLY_NORMALISING)
        if inherited and inherited.refuted:
            return inherited
        proofs = [self._by_regularity(self.layer.lemma(lambda summary: summary.evaluates))]
        if not scope.parametrised:
            proofs.append(flat.termination_proof)
        elif not proofs[0] and self.descent and self.layer.premise(STRONGLY_NORMALISING) == ():
            descent = flat.recursion.full(scope.system.rules, scope.share(0.4), self.values)
            proofs.append(concluded((), descent.method, descent.explanation) if descent else None)
        if proof := min(filter(None, proofs), key=lambda f: len(f.given), default=None):
            return proof
        return self.faults.endless() or inherited or self.faults.untroubled()

    @cached_property
    def finite_calls(self) -> Finding:
        """That a function on normal forms has no endless reduction, if the imports are complete."""
        if proof := self._by_regularity(()):
            return proof
        if self._finite.holds:
            return self._finite
        return self.faults.endless(on_normal_forms=True) or self.faults.untroubled()

    def _by_regularity(self, imports: Given) -> Finding | None:
        if self._flat.shape > Shape.ALMOST_ORTHOGONAL or not self.descent:
            return None
        given = assuming(imports, self._covered)
        lines = (*self.descent.explanation, INNERMOST_SUFFICES)
        return None if given is None else concluded(given, self.descent.method, lines)

    @property
    def _method(self) -> str:
        return f"all cases covered, {self.descent.method if self.descent else 'termination'}"

    def _argument(self, coverage: Coverage) -> Iterator[str]:
        scope, values = self._scope, set(coverage.values)
        hidden, seen = scope.system.hidden, coverage.reducibility.values
        if seen:
            yield f"Closed normal forms are built from {_names(seen)}."
        total = [s for s in self.layer.symbols if s in scope.system.rules_of and s not in values]
        if shown := [s for s in total if s not in hidden]:
            yield f"Some equation applies to each case of {_names(shown)}."
        if inner := [s for s in total if s in hidden]:
            yield f"Some equation applies to each call that is made of the hidden {_names(inner)}."
        yield from self.descent.explanation if self.descent else ["No reduction is endless."]


def _names(symbols: Iterable[Symbol]) -> str:
    return series(f"`{symbol}`" for symbol in symbols)
