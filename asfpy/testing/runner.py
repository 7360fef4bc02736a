"""Running the `tests` sections of modules."""

import itertools
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import cached_property

import attrs

from asfpy.flatten.module import Module, Test
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.samples import with_small_parameters
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.graphs import components
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term
from asfpy.testing.laws import LawSearch
from asfpy.testing.result import Outcome, TestResult, equation_of
from asfpy.testing.trial import Comparison, Trial, sides

CLOSED_BUDGET = 100_000_000
CASE_BUDGET = 100_000
#: Steps do not bound the time of arithmetic on huge numbers.
_CASE_SECONDS = 10
_SHOWN = 400
_LONGEST_ANSWER = 1_000_000


@attrs.frozen
class Settings:
    seed: int = 0
    #: How many small cases a law is tried on, and how many random ones.
    cases: int = 100
    #: The budget of each evaluation, in place of `CLOSED_BUDGET` and `CASE_BUDGET`.
    max_steps: int | None = None
    coverage: bool = False


def run_tests(
    modules: Sequence[Module], settings: Settings, executor: Executor | None = None
) -> Iterator[list[TestResult]]:
    """The results of each module in turn."""
    systems, tests = [m.system for m in modules], [m.tests for m in modules]
    spread = executor.map if executor else map
    return iter(spread(_run_all, systems, tests, itertools.repeat(settings)))


def _run_all(system: System, tests: Sequence[Test], settings: Settings) -> list[TestResult]:
    return list(map(Runner(system, settings).run, tests))


class Runner:
    """Runs tests in one system, and keeps what they can share."""

    def __init__(self, system: System, settings: Settings) -> None:
        self._system = system
        self._settings = settings

    def run(self, test: Test) -> TestResult:
        start = time.perf_counter()
        trial = Trial(test, self._system, Limits(self._settings.max_steps or CLOSED_BUDGET))
        blank = TestResult(test.module, test.tag, test.place, Outcome.PASSED)
        is_law = trial.free and test.right is not None
        result = self._law(trial, blank) if is_law else self._single(trial, blank)
        used = frozenset(map(equation_of, trial.fired))
        return attrs.evolve(result, seconds=time.perf_counter() - start, used=used)

    def _single(self, trial: Trial, result: TestResult) -> TestResult:
        """A closed test, or an open one, in which a variable stands for itself."""
        try:
            comparison = trial.compare(trial.free, self._evaluator)
        except LimitError as error:
            reason = f"{error.message}\n{error.hint}".strip()
            return attrs.evolve(result, outcome=Outcome.STOPPED, reason=reason, out_of_budget=1)
        if comparison is None:
            return attrs.evolve(result, outcome=Outcome.FAILED, reason="a condition does not hold")
        if comparison.right is None:
            return attrs.evolve(
                result,
                outcome=Outcome.OPEN,
                reason="`asfpy test --update` writes this result in place of the `?`",
                left=self._show(comparison.left),
                answer=self._show(comparison.left, _LONGEST_ANSWER),
            )
        result = attrs.evolve(result, cases=1)
        return self._failure(result, comparison) if comparison.differs else result

    def _law(self, trial: Trial, result: TestResult) -> TestResult:
        settings = self._settings
        trial.limits = Limits(settings.max_steps or CASE_BUDGET, _CASE_SECONDS)
        search = LawSearch(trial, self._forms, settings.cases, settings.seed)
        for evaluator, parameters in self._worlds(trial.test):
            if comparison := search.counterexample(evaluator):
                result = self._failure(result, comparison, parameters)
                break
        if not search.met:
            outcome = Outcome.STOPPED if search.out_of_budget else Outcome.FAILED
            result = attrs.evolve(result, outcome=outcome, reason=self._no_case(trial, search))
        return attrs.evolve(
            result, cases=search.met, out_of_budget=search.out_of_budget, seed=settings.seed
        )

    def _no_case(self, trial: Trial, search: LawSearch) -> str:
        if search.out_of_budget:
            return f"it met no case within the budget of {trial.limits.max_steps} steps"
        if search.discarded:
            return (
                f"it met no case: the conditions ruled out all {search.discarded} that were tried"
            )
        empty = [x.sort.name for x in trial.free if not any(self._forms.smallest(x.sort))]
        return f"it met no case: {' and '.join(dict.fromkeys(empty))} has no closed normal form"

    def _failure(
        self, result: TestResult, comparison: Comparison, parameters: Sequence[Rule] = ()
    ) -> TestResult:
        values: list[tuple[Term, Term]] = [*comparison.bindings.items()]
        values += [(rule.left, rule.right) for rule in parameters]
        return attrs.evolve(
            result,
            outcome=Outcome.FAILED,
            reason="the normal forms differ",
            values=tuple((self._show(name), self._show(value)) for name, value in values),
            left=self._show(comparison.left),
            right=self._show(comparison.right) if comparison.right else None,
        )

    def _show(self, term: Term, limit: int = _SHOWN) -> str:
        return notation_of(self._system).show(term, sort=term.sort, limit=limit)

    def _worlds(self, test: Test) -> Iterator[tuple[Evaluator, tuple[Rule, ...]]]:
        """An evaluator for each way to fix the parameters that a test can reach, and that way."""
        reached = self._reachable(symbols(*sides(test)))
        tried = set()
        for evaluator, rules in self._instances:
            relevant = tuple(rule for rule in rules if rule.left.symbol in reached)
            if relevant not in tried:
                tried.add(relevant)
                yield evaluator, relevant

    def _reachable(self, start: Sequence[Symbol]) -> set[Symbol]:
        def calls(symbol: Symbol) -> tuple[Symbol, ...]:
            rules = self._system.rules_of.get(symbol, ())
            return (*symbol.uses, *symbols(*(term for rule in rules for term in rule.terms[1:])))

        return {symbol for component in components(start, calls) for symbol in component}

    @cached_property
    def _instances(self) -> list[tuple[Evaluator, tuple[Rule, ...]]]:
        # A law is many short runs, which is what the Python engine is quickest at.
        systems = [with_small_parameters(self._system, choice) for choice in (0, 1)]
        own, profile = len(self._system.rules), self._settings.coverage
        return [(Evaluator(s, "python", profile=profile), s.rules[own:]) for s in systems]

    @cached_property
    def _evaluator(self) -> Evaluator:
        profile = self._settings.coverage
        return Evaluator(self._system, "python" if profile else "auto", profile=profile)

    @cached_property
    def _forms(self) -> NormalForms:
        return NormalForms(self._system)
