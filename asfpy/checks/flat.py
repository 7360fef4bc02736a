"""The properties of the flat system on all terms: `regular`, `terminating` and `confluent`.

A counterexample in a closed import is one here too. Proofs do not carry so easily: the sum of two
terminating systems need not terminate (Toyama 1987). Innermost termination does carry, since a
normal form with a foreign root acts as a variable, and it is the same as termination where all
overlaps are trivial and at the root (Gramlich 1995). Otherwise the whole system is proved anew.
"""

import itertools
import math
from collections.abc import Iterator
from functools import cached_property

import attrs

from asfpy.checks.bounded import Bench
from asfpy.checks.ground_confluence.disagreement import search_disagreement
from asfpy.checks.normalisation.recursion import Descent, Recursion
from asfpy.checks.normalisation.trials import Trials, applications, run_trials
from asfpy.checks.premises import Shape, cite, concluded
from asfpy.checks.refutations import by_divergence, by_peak
from asfpy.checks.scope import Scope, located
from asfpy.checks.unit import Layer
from asfpy.checks.verdict import CONFLUENT, REGULAR, TERMINATING, TRIVIAL_OVERLAPS, Finding, Verdict
from asfpy.explain.confluence import explain_confluence
from asfpy.explain.termination import explain_loop
from asfpy.explain.weights import verify_weights
from asfpy.kernel.confluence import (
    Peak,
    validate_confluence,
    validate_local_confluence,
    validate_peak,
)
from asfpy.kernel.confluence.proofs import DevelopmentClosed
from asfpy.kernel.coverage.guards import applies_by_matching
from asfpy.kernel.moves import Move, replay
from asfpy.kernel.normal_forms import validate_divergence
from asfpy.kernel.termination.proofs import Loop, validate_loop
from asfpy.provers.confluence import decide_confluence, prove_local_confluence
from asfpy.provers.termination import loops
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.calls import reachable_part, rules_for
from asfpy.terms.critical_pairs import CriticalPair, builtin_overlaps
from asfpy.terms.rule import free_variables
from asfpy.terms.signature import Role
from asfpy.terms.structure import is_linear
from asfpy.terms.term import Term

INNERMOST_SUFFICES = "Any overlap is trivial and at the root, so the strategy does not matter."


class Flat:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._layer = scope.layer
        #: One question about one flat system goes straight to its prover.
        self._is_problem = scope.alone and not scope.layer.imports
        self.recursion = Recursion(scope)
        self._benches: dict[Layer, Bench] = {}
        self._trials: dict[Layer, Trials] = {}
        self._loops: dict[Layer, list[Loop]] = {}

    def bench(self, layer: Layer) -> Bench:
        if layer not in self._benches:
            self._benches[layer] = Bench(self._scope, layer)
        return self._benches[layer]

    def trials(self, layer: Layer) -> Trials:
        """The tests of a layer's visible functions."""
        if layer not in self._trials:
            scope = self._scope
            shown = applications(scope, (s for s in layer.symbols if s not in scope.system.hidden))
            watch = not self.recursion.has_proved(layer)
            self._trials[layer] = run_trials(scope, self.bench(layer), shown, watch=watch)
        return self._trials[layer]

    @cached_property
    def shape(self) -> Shape:
        layer = self._layer
        shape = max((other.summary.shape for other in layer.imports), default=Shape.ORTHOGONAL)
        unruly = any(not applies_by_matching(rule) or free_variables(rule) for rule in layer.rules)
        formal = any(symbol.role is Role.PARAMETER for symbol in layer.inspected)
        if shape is Shape.OTHER or unruly or formal or any(builtin_overlaps(layer.rules)):
            return Shape.OTHER
        if not all(pair.trivial for pair in layer.pairs):
            return Shape.OTHER
        rules = rules_for(layer.system, (*layer.symbols, *layer.inspected))
        part = attrs.evolve(layer.system, rules=rules)
        if not self._scope.accepts(validate_confluence, DevelopmentClosed(()), part):
            return Shape.OTHER
        if any(pair.position for pair in layer.pairs):
            return Shape.WEAKLY_ORTHOGONAL
        return max(shape, Shape.ALMOST_ORTHOGONAL) if layer.pairs else shape

    @cached_property
    def regular(self) -> Finding:
        scope, layer = self._scope, self._layer
        for rule in layer.rules:
            if not is_linear(rule.left):
                detail = f"a variable occurs twice on the left of {located(rule)}"
                return _refuted("not left-linear", scope.witness(rule.left), detail)
        for rule, part in builtin_overlaps(layer.rules):
            detail = f"both {located(rule)} and a built-in operation rewrite it"
            return _refuted("overlap", scope.witness(part), detail)
        if proper := next((pair for pair in layer.pairs if not pair.trivial), None):
            return self._overlap(proper, "overlap")
        findings = [(other.name, other.finding(REGULAR)) for other in layer.imports]
        for name, finding in findings:
            if finding is None or not (finding.holds or finding.method == TRIVIAL_OVERLAPS):
                unknown = Finding(Verdict.UNKNOWN, "imports")
                return layer.inherit(name, finding or unknown)
        if layer.pairs:
            return self._overlap(layer.pairs[0], TRIVIAL_OVERLAPS)
        proof = "Each left side is linear, and no two equations rewrite the same part of a term."
        return layer.inherited(REGULAR, Verdict.REFUTED) or concluded((), "no overlap", [proof])

    def _overlap(self, pair: CriticalPair, method: str) -> Finding:
        scope, lines = self._scope, []
        sides = (pair.outer, (), pair.outer_end), (pair.inner, pair.position, pair.inner_end)
        for rule, position, end in sides:
            moves = (Move(rule, position, end),)
            if not (
                pair.conditions or scope.accepts(replay, scope.system, {rule}, pair.peak, moves)
            ):
                return Finding(Verdict.UNKNOWN, method, scope.witness(pair.peak))
            lines += scope.reduction(pair.peak, moves)
        detail = f"{pair.outer.label} and {pair.inner.label} overlap here"
        detail += ", with one result, as in every overlap" if method == TRIVIAL_OVERLAPS else ""
        return _refuted(method, scope.witness(pair.peak), detail, *lines)

    @cached_property
    def weights(self) -> Descent | SpecificationError | None:
        """The proof by the module's `weights` section, or why that is wrong."""
        try:
            proof = verify_weights(self._scope.system)
        except SpecificationError as error:
            return error
        return self.recursion.accepted(proof, self._scope.system.rules)

    @cached_property
    def _full_proof(self) -> Descent | None:
        """A proof for the whole system at once, if there is hope of one that no other gives."""
        scope, layer = self._scope, self._layer
        if isinstance(self.weights, Descent):
            return self.weights
        if not self._is_problem and (
            layer.premise(TERMINATING) != () or self.shape <= Shape.ALMOST_ORTHOGONAL
        ):
            return None
        return self.recursion.full(scope.system.rules, scope.share(0.8 if scope.alone else 0.3))

    @cached_property
    def termination_proof(self) -> Finding | None:
        layer = self._layer
        if layer.inherited(TERMINATING, Verdict.REFUTED):
            return None
        if descent := self._full_proof:
            return concluded((), descent.method, descent.explanation)
        given = layer.premise(TERMINATING)
        if given is None or self._is_problem:
            return None
        if self.shape <= Shape.ALMOST_ORTHOGONAL and (descent := self.recursion.own(layer)):
            imported = ["The imports terminate."] if layer.imports else []
            lines = [*descent.explanation, *imported, INNERMOST_SUFFICES]
            return concluded(given, descent.method, lines)
        return None

    def loops_through(self, layer: Layer) -> list[Loop]:
        """A few loops through the fresh rules of a layer."""
        if layer not in self._loops:
            self._loops[layer] = [] if self.termination_proof else list(self._search_loops(layer))
        return self._loops[layer]

    def _search_loops(self, layer: Layer) -> Iterator[Loop]:
        scope = self._scope
        most = 100_000 if self.recursion.has_proved(layer) else math.inf
        budget = scope.share(0.9) if scope.alone else scope.share(0.05, most)
        rules = reachable_part(scope.system, layer.symbols).rules
        for loop in itertools.islice(loops(rules, budget, focus=layer.rules), 4):
            if scope.accepts(validate_loop, loop, scope.system):
                budget.charge(budget.work - (0 if scope.alone else 100_000))
                yield loop

    @cached_property
    def terminating(self) -> Finding:
        scope, layer = self._scope, self._layer
        if finding := layer.inherited(TERMINATING, Verdict.REFUTED) or self.termination_proof:
            return finding
        for loop in self.loops_through(layer):
            lines = explain_loop(loop, scope.notation)
            detail = "it rewrites to a term that holds an instance of itself"
            return _refuted("loop", scope.witness(loop.start), detail, *lines)
        shown = self.trials(layer)
        templates = applications(scope, (s for s in layer.symbols if s in scope.system.hidden))
        watch = not self.recursion.has_proved(layer)
        hidden = run_trials(scope, self.bench(layer), templates, watch=watch)
        for _, divergence in (*shown.divergences, *hidden.divergences):
            if not scope.parametrised and scope.accepts(
                validate_divergence, divergence, scope.system
            ):
                return by_divergence(scope, scope.system, divergence)
        if finding := layer.inherited(TERMINATING, Verdict.UNKNOWN):
            return finding
        finding = shown.plus(hidden).finding(scope)
        if finding.verdict is Verdict.TESTED and hidden.suspect is not None:
            # It may well not terminate, so it is not fit to be an obligation.
            return attrs.evolve(finding, witness=scope.witness(hidden.suspect))
        return finding

    @cached_property
    def confluence_proof(self) -> Finding | None:
        """The one that costs nothing."""
        if self.shape is Shape.OTHER:
            return None
        if self.shape is Shape.ORTHOGONAL:
            return concluded(
                (), "orthogonality", ["The equations are left-linear, with no overlap."]
            )
        reason = "The equations are left-linear, and where two overlap they give the same term."
        return concluded((), "weak orthogonality", [reason])

    @cached_property
    def confluent(self) -> Finding:
        scope, layer, system = self._scope, self._layer, self._scope.system
        finding = layer.inherited(CONFLUENT, Verdict.REFUTED)
        if finding := finding or (self.confluence_proof if layer.imports else None):
            return finding
        descent = None if scope.alone else self._full_proof
        budget = scope.share(0.95 if scope.alone else 0.3)
        found = decide_confluence(system, budget, termination=descent.proof if descent else None)
        if isinstance(found, Peak):
            if scope.accepts(validate_peak, found, system):
                return by_peak(scope, system, found)
        elif found and scope.accepts(validate_confluence, found, system):
            return concluded((), found.method, explain_confluence(found, scope.notation))
        if not scope.alone and (finding := self._by_newman()):
            return finding
        peaks: list[Term] = [pair.peak for pair in layer.pairs if not pair.trivial]
        search = search_disagreement(scope, self.bench(layer), peaks or layer.lefts)
        if search.peak and not scope.parametrised:
            return by_peak(scope, *search.peak)
        return layer.inherited(CONFLUENT, Verdict.UNKNOWN) or search.tally.finding()

    def _by_newman(self) -> Finding | None:
        scope = self._scope
        pairs = prove_local_confluence(scope.system, scope.share(0.5))
        if not pairs or not scope.accepts(validate_local_confluence, pairs, scope.system):
            return None
        given = cite(scope.name, TERMINATING, self.terminating)
        lines = explain_confluence(pairs, scope.notation)
        return None if given is None else concluded(given, f"{pairs.method} and termination", lines)


def _refuted(method: str, witness: str, detail: str, *explanation: str) -> Finding:
    return Finding(Verdict.REFUTED, method, witness, detail=detail, explanation=explanation)
