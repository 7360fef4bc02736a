"""`terminating`, and the end of a module's own recursion."""

import itertools
import math
from collections.abc import Iterator

import attrs

from asfpy.checks.examination import Examination, attempt
from asfpy.checks.outcome import Outcome, proved
from asfpy.explain.remedies import for_loop
from asfpy.explain.termination import explain_loop, explain_termination, method_of
from asfpy.explain.witnesses import of_divergence
from asfpy.explain.wording import Account
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.values import in_closed_terms
from asfpy.kernel.features import Feature, features
from asfpy.kernel.layer import Layer
from asfpy.kernel.normal_forms import Divergence
from asfpy.kernel.rules import termination as rules
from asfpy.kernel.termination.proofs import Loop, TerminationProof
from asfpy.kernel.termination.recursion import Descent, recursive_groups
from asfpy.provers.counterexamples.faults import cycles_through
from asfpy.provers.counterexamples.trials import (
    Trials,
    applications,
    run_trials,
    try_self_applications,
)
from asfpy.provers.counterexamples.witnesses import find_cycle
from asfpy.provers.termination import loops, prove_termination
from asfpy.provers.termination.recursion import Group, by_any_means, by_subterms
from asfpy.resources.budget import Budget
from asfpy.resources.threads import cached_property
from asfpy.terms.calls import reachable_part, reachable_symbols, rules_for
from asfpy.terms.laws import holds_laws
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System

INNERMOST_SUFFICES = "Any overlap is trivial and at the root, so the strategy does not matter."
#: The work of a first look for a loop, and of the look for more after the first.
_GLANCE = 100_000


class Termination:
    def __init__(self, exam: Examination) -> None:
        self._exam = exam
        #: The proof for the whole system at once, if one was found.
        self.certificate: TerminationProof | None = None
        self._descents: dict[tuple[Group, ...], Descent | None] = {}
        self._structural: dict[Group, Descent | None] = {}
        self._recursions: dict[tuple[Layer, tuple[Symbol, ...]], Outcome | None] = {}
        self._loops: dict[tuple[Layer, bool], list[Loop]] = {}
        self._trials: dict[Layer, Trials] = {}

    def recursion(
        self, layer: Layer, *, quick: bool = False, total: bool = False
    ) -> Outcome | None:
        """That the fresh calls end, or those that `total` functions lead to.

        If it is to be `quick`, only by the subterm criterion.
        """
        exam, system = self._exam, layer.system
        key = layer, layer.total_symbols if total else layer.symbols
        if key in self._recursions or system.oriented:
            return self._recursions.get(key)
        groups = recursive_groups(system, key[1])
        for group in (group for group in groups if group not in self._structural):
            self._structural[group] = by_subterms(system, group, exam.share(0.2))
        easy = list(filter(None, map(self._structural.get, groups)))
        hard = tuple(group for group in groups if not self._structural[group])
        if hard and quick:
            return None
        if hard and hard not in self._descents:
            budget = exam.share(0.2 if layer.imports else 0.35)
            self._descents[hard] = by_any_means(system, hard, budget)
        self._recursions[key] = None
        if not hard or self._descents[hard]:
            self._recursions[key] = self._ending(layer, easy, self._descents.get(hard))
        return self._recursions[key]

    def unproved(self, layer: Layer) -> list[Symbol]:
        """The module's total functions whose recursion a search has failed to prove finite."""
        if self._recursions.get((layer, layer.total_symbols), True):
            return []
        groups = recursive_groups(layer.system, layer.total_symbols)
        hard = (f for group in groups if not self._structural[group] for f in group)
        return [f for f in hard if f.module == layer.system.name]

    def _is_known_to_end(self, layer: Layer) -> bool:
        return bool(self._recursions.get((layer, layer.symbols)))

    def _ending(self, layer: Layer, easy: list[Descent], hard: Descent | None) -> Outcome | None:
        exam, descents = self._exam, [*easy, *([hard] if hard else [])]
        fact = exam.accept(rules.recursion_ends, layer, descents)
        if not descents:
            unless = (
                ", but for partial ones" if recursive_groups(layer.system, layer.symbols) else ""
            )
            return proved(fact, "no recursion", f"No function here is recursive{unless}.")
        steps = tuple(step for descent in easy for step in descent.proof.steps)
        # Where the rules are only a part of the system, how they overlap says nothing about it.
        shown = [TerminationProof(steps=steps)] if steps or not hard else []
        shown += [attrs.evolve(hard.proof, overlay=False)] if hard else []
        used = (f for descent in descents for f in (*descent.functions, *descent.known))
        notation = exam.notation_for(rules_for(layer.system, used))
        lines = [line for proof in shown for line in explain_termination(proof, notation)]
        return proved(fact, method_of(shown[-1]), *lines)

    def of_part(self, part: System, budget: Budget) -> Outcome | None:
        """That some of the rules terminate under every strategy."""
        proof = prove_termination(part.rules, budget, operators=part.operators)
        return self._proved_by(part, proof) if proof else None

    def _proved_by(self, system: System, proof: TerminationProof) -> Outcome | None:
        exam = self._exam
        if not (
            fact := (attempt if proof.weights else exam.accept)(rules.terminating, system, proof)
        ):
            return None
        self.certificate = proof if system is exam.system else self.certificate
        lines = explain_termination(proof, exam.notation_for(system.rules))
        return proved(fact, method_of(proof), *lines)

    @cached_property
    def by_weights(self) -> Outcome | None:
        system = self._exam.system
        proof = TerminationProof(weights=system.weights)
        return self._proved_by(system, proof) if proof.weights else None

    def by_layers(self, *, quick: bool = False) -> Outcome | None:
        exam, layer = self._exam, self._exam.layer
        if exam.is_problem or not all(imports := exam.lemmas(layer, Claim.TERMINATING)):
            return None
        orthogonal = exam.overlaps(Claim.ALMOST_ORTHOGONAL)
        if not (orthogonal and (own := self.recursion(layer, quick=quick))):
            return None
        fact = attempt(rules.terminating_by_layers, layer, own.fact, orthogonal, imports)
        imported = ["The imports terminate."] if layer.imports else []
        return proved(fact, own.account.method, *own.account.lines, *imported, INNERMOST_SUFFICES)

    @cached_property
    def proof(self) -> Outcome | None:
        """The whole system is proved anew only if there is hope of a proof that no layer gives."""
        exam = self._exam
        if exam.inherited(Claim.TERMINATING):
            return None
        if self.by_weights:
            return self.by_weights
        imports = exam.lemmas(exam.layer, Claim.TERMINATING)
        sure = all(lemma and not lemma.given for lemma in imports)
        if exam.is_problem or (sure and not exam.overlaps(Claim.ALMOST_ORTHOGONAL)):
            return self.of_part(exam.system, exam.share(0.8 if exam.alone else 0.2))
        return self.by_layers()

    def loops(self, layer: Layer, *, thorough: bool = False) -> list[Loop]:
        """A few loops through the fresh rules. A `thorough` search follows a glance in vain."""
        in_vain = thorough and (self._is_known_to_end(layer) or self.loops(layer))
        if self.proof or in_vain:
            return []
        if (layer, thorough) not in self._loops:
            self._loops[layer, thorough] = list(self._search_loops(layer, thorough))
        return self._loops[layer, thorough]

    def _search_loops(self, layer: Layer, thorough: bool) -> Iterator[Loop]:
        exam = self._exam
        budget = exam.share(0.8 if exam.alone else 0.1, math.inf if thorough else _GLANCE)
        reached = reachable_part(exam.system, layer.symbols).rules
        free = [rule for rule in reached if not holds_laws(*rule.terms)]
        found = loops(free, budget, focus=layer.rules)
        for loop in itertools.islice(found, 1 if exam.alone else 4):
            budget.limit(_GLANCE)
            yield loop

    def trials(self, layer: Layer) -> Trials:
        """The tests of a layer's visible functions."""
        if layer not in self._trials:
            self._trials[layer] = self._run(layer, in_closed_terms(layer.system, layer.symbols))
        return self._trials[layer]

    def _run(self, layer: Layer, functions: list[Symbol]) -> Trials:
        exam, watch = self._exam, not self._is_known_to_end(layer)
        templates, budget = applications(exam.system, functions), exam.share(0.3)
        bench = exam.bench(layer)
        trials = run_trials(bench, templates, exam.extension.failures, budget, watch=watch)
        if watch:
            groups = recursive_groups(layer.system, layer.symbols)
            hard = {f for group in groups if not self._structural.get(group) for f in group}
            risky = [f for f in functions if hard.intersection(reachable_symbols(exam.system, [f]))]
            try_self_applications(trials, bench, risky, exam.share(0.2, 5 * _GLANCE))
        return trials

    def cycles(self, layer: Layer) -> Iterator[tuple[System, Divergence]]:
        """The loops that need a condition or a built-in operation, and that evaluation avoids."""
        exam = self._exam
        ending = {f for group, descent in self._structural.items() if descent for f in group}
        fresh = [rule for rule in layer.rules if not rule.derived]
        fresh.sort(key=lambda rule: rule.left.symbol in ending)
        if features(exam.system, layer.rules) & ~Feature.REPEATED_VARIABLES:
            yield from cycles_through(exam.bench(layer), fresh, exam.share(0.1, 3 * _GLANCE))

    @cached_property
    def outcome(self) -> Outcome:
        exam, layer, system = self._exam, self._exam.layer, self._exam.system
        if settled := exam.inherited(Claim.TERMINATING) or self.proof or self._by_loop(False):
            return settled
        shown = self.trials(layer)
        hidden = self._run(layer, [f for f in layer.symbols if f in system.hidden or f.partial])
        leads = itertools.chain(shown.divergences, hidden.divergences, self.cycles(layer))
        for sample, divergence in leads:
            if fact := attempt(rules.diverging, system, sample, divergence):
                return exam.refutation(fact, of_divergence(divergence, exam.notation), sample)
        if refutation := self._by_loop(True):
            return refutation
        tests = exam.by_trials(attrs.evolve(shown, tally=shown.tally + hidden.tally))
        if tests.tested and hidden.suspect is not None:
            # It may well not terminate, so it is not fit to be an obligation.
            tests = attrs.evolve(tests, witness=exam.witness(hidden.suspect))
        return exam.doubt(layer, Claim.TERMINATING) or tests

    @cached_property
    def _recurrences(self) -> list[Divergence]:
        """The left sides with laws that soon come back as they are, or inside a larger term."""
        exam = self._exam
        lefts = [rule.left for rule in exam.layer.rules if holds_laws(*rule.terms)]
        budget = exam.share(0.1, _GLANCE) if lefts else exam.budget
        found = (find_cycle(exam.system, left, budget.share(0.3)) for left in lefts)
        return list(itertools.islice(filter(None, found), 1))

    def _by_loop(self, thorough: bool) -> Outcome | None:
        exam = self._exam
        for divergence in () if thorough else self._recurrences:
            if fact := attempt(rules.diverging, exam.system, exam.system, divergence):
                return exam.refutation(fact, of_divergence(divergence, exam.notation))
        for loop in self.loops(exam.layer, thorough=thorough):
            if fact := exam.accept(rules.looping, exam.system, loop):
                detail = "it rewrites to a term that holds an instance of itself"
                lines = explain_loop(loop, exam.notation)
                remedy = for_loop([rule for rule, at in loop.steps if not at] or [loop.steps[0][0]])
                return exam.refutation(fact, Account("loop", lines, detail, remedy))
        return None
