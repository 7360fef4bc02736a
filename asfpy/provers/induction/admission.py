"""Showing functions total, each after those that it calls, and their overlapping equations true."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.induction import definitions
from asfpy.kernel.induction.definitions import Definition, Measure
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import Proof
from asfpy.kernel.induction.theory import Path
from asfpy.kernel.polynomial import NotPolynomial
from asfpy.kernel.termination.recursion import Descent, recursive_groups
from asfpy.provers.induction.measures import MeasureSearch
from asfpy.provers.induction.search import Prover
from asfpy.provers.induction.sizes import describe
from asfpy.provers.termination import by_any_means, by_subterms
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.graphs import components
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols

_DEPTH = 2
_DESCRIPTION_WORK = 400_000


class Admission:
    def __init__(self, prover: Prover) -> None:
        self._prover, self._system = prover, prover.domain.system
        self.definitions: list[Definition] = []
        #: Why a function is not known to be total: in words, or as the goal that is left.
        self.failures: dict[Symbol, str | Goal] = {}
        self._described: set[tuple[Symbol, bool]] = set()

    def groups(self, roots: Iterable[Symbol]) -> list[list[Symbol]]:
        """The functions that some lead to, in groups that call each other, the lowest first."""
        system = self._system
        roots = reachable_symbols(system, roots)
        functions = [
            f
            for f in reachable_symbols(system, (*self.in_measures(roots), *roots))
            if f in system.rules_of
        ]

        ordered = components(functions, lambda f: self._used(f, 0))
        return components((f for group in ordered for f in group), self._used)

    def in_measures(self, functions: Collection[Symbol]) -> tuple[Symbol, ...]:
        """The symbols of the measures that are suggested for some functions."""
        pairs = self._system.measures
        return symbols(*(value for call, value in pairs if symbols(call)[0] in functions))

    def _used(self, f: Symbol, start: int = 1) -> list[Symbol]:
        """The functions that one calls, and from term 0 on, also those that it matches on."""
        rules = self._system.rules_of
        used = symbols(*(term for rule in rules[f] for term in rule.terms[start:]))
        return [g for g in (*used, *self.in_measures([f] * (not start))) if g in rules]

    def admit(self, group: Sequence[Symbol], trusted: Container[Symbol]) -> bool:
        """Whether a group can be evaluated. What can be `trusted` is admitted only if total."""
        prover = self._prover
        if (prover.theory.defined | prover.theory.trusted).issuperset(group):
            return True
        try:
            if not recursive_groups(self._system, group):
                if not (self._define(group, group) or group[0] in trusted):
                    prover.theory = definitions.with_helper(prover.theory, group[0])
                return True
            self.failures[group[0]] = "no proof was found that its recursion ends"
            if not (heads := next((h for h in self._heads(group) if self._define(group, h)), ())):
                return False
            others = [f for f in group if f not in heads]
            for (f,) in components(others, lambda f: [g for g in self._used(f) if g in others]):
                if not (self._define([f], [f]) or f in trusted):
                    prover.theory = definitions.with_helper(prover.theory, f, group)
        except (InvalidCertificate, NotPolynomial) as error:
            self.failures[group[0]] = str(error)
            return False
        return True

    def _heads(self, group: Sequence[Symbol]) -> list[Sequence[Symbol]]:
        """Choices of functions through which each cycle of calls passes."""
        shown = sorted(group, key=self._system.hidden.__contains__)
        alone = [f for f in shown if not recursive_groups(self._system, set(group) - {f})]
        return [*([f] for f in alone[:2]), *[group] * (len(group) > 1)]

    def _define(self, group: Sequence[Symbol], heads: Sequence[Symbol]) -> bool:
        prover, before = self._prover, self._prover.theory
        paths, owed = definitions.calls_of(before, heads)
        proofs = []
        for goal in owed:
            if not (proof := self.prove(goal)):
                self.failures[group[0]] = goal
                return False
            proofs.append(proof)
        ending: Descent | Measure | None = None
        if any(path.calls for f in heads for path in paths[f]):
            if not (found := next(filter(None, self._endings(group, paths)), None)):
                if goal_left := MeasureSearch(prover, paths, 0).obstacle():
                    self.failures[group[0]] = goal_left
                return False
            ending, proofs = found[0], proofs + found[1]
        definition = Definition(tuple(group), tuple(heads), ending, before)
        prover.theory = definitions.with_definition(prover.theory, definition, proofs)
        self.definitions.append(definition)
        return True

    def prove(self, goal: Goal) -> Proof | None:
        prover = self._prover
        if (proof := prover.easy(goal)) or prover.tester.support(goal) is None:
            return proof
        self.describe(symbols(*goal.law.terms), bounds=True)
        with prover.within(0.3):
            return prover.prove(goal, _DEPTH)
        return None

    def _endings(
        self, group: Sequence[Symbol], paths: Mapping[Symbol, list[Path]]
    ) -> Iterator[tuple[Descent | Measure, list[Proof]] | None]:
        prover, system = self._prover, self._system
        descent = by_subterms(system, tuple(group), prover.budget.share(0.1))
        yield (descent, []) if descent else None
        yield MeasureSearch(prover, paths, 0).run()
        every = [path for own in paths.values() for path in own if path.calls]
        terms = [t for p in every for t in (*p.calls, *(c.left for c in p.conditions))]
        if self.describe((*symbols(*terms), *self.in_measures(group)), bounds=True):
            yield MeasureSearch(prover, paths, 0).run()
        found = None
        with prover.within(0.5):
            found = MeasureSearch(prover, paths, _DEPTH).run()
        yield found
        descent = by_any_means(system, [tuple(group)], prover.budget.share(0.3))
        if descent and prover.domain.waiting.keys().isdisjoint(descent.known):
            yield descent, []

    def describe(self, roots: Iterable[Symbol], *, bounds: bool) -> bool:
        """Look for lemmas on the sizes of what some functions give. Whether any is found."""
        prover, count = self._prover, len(self._prover.proofs)
        for f in (f for group in self.groups(roots) for f in group):
            is_open = f in prover.theory.total and f not in prover.domain.waiting and f.arguments
            if is_open and not self._described & {(f, bounds), (f, True)}:
                self._described.add((f, bounds))
                with prover.within(0.3, _DESCRIPTION_WORK):
                    describe(prover, f, bounds=bounds)
        return len(prover.proofs) > count
