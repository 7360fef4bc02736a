"""Running the `tests` sections of modules."""

import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor

import attrs

from asfpy.flatten.module import Module, Test
from asfpy.provers.counterexamples.enumeration import ABSTRACT_VALUES, NormalForms
from asfpy.provers.counterexamples.samples import samples
from asfpy.resources.alarm import run_within
from asfpy.resources.threads import cached_property
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import DEFAULT_MEMORY, LimitError, WorkLimits
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term
from asfpy.testing.laws import LawSearch, Sample
from asfpy.testing.result import Outcome, TestResult, equation_of
from asfpy.testing.trial import Comparison, OutOfTimeError, Trial, sides

CLOSED_BUDGET = 100_000_000
CASE_BUDGET = 100_000
#: Steps do not bound the time of arithmetic on huge numbers.
_CASE_SECONDS = 10
#: In megabytes, and ample for `CASE_BUDGET`. Conditions that nest without end fill it soon.
_CASE_MEMORY = 256
#: The native engine does not count the tries of a match modulo laws.
_CLOSED_SECONDS = 60
#: An evaluation stops itself, and can name its equations. An alarm stops all else, this much later.
_GRACE = 0.25
_SAMPLES = 8
_WALKS = 12
_SHOWN = 400
_LONGEST_ANSWER = 1_000_000
_REPRESENTATION = (
    "the result shows a hidden representation: test what a visible function gives for it"
)


@attrs.frozen
class Settings:
    seed: int = 0
    #: How many small cases a law is tried on, and how many random ones.
    cases: int = 100
    #: The budget of each evaluation, in place of `CLOSED_BUDGET` and `CASE_BUDGET`.
    max_steps: int | None = None
    coverage: bool = False
    #: The work of narrowing grows with its cube: about 15 ms for a law at 1, and 8 s at 8.
    effort: int = 1
    #: The seconds of each test, with all its cases.
    timeout: float | None = None


def run_tests(
    modules: Sequence[Module], settings: Settings, executor: Executor | None = None
) -> Iterator[list[TestResult]]:
    """The results of each module in turn."""
    systems, tests = [m.system for m in modules], [m.tests for m in modules]
    spread = executor.map if executor else map
    return iter(spread(_run_all, systems, tests, [settings] * len(modules)))


def _run_all(system: System, tests: Sequence[Test], settings: Settings) -> list[TestResult]:
    return list(map(Runner(system, settings).run, tests))


class Runner:
    """Runs tests in one system, and keeps what they can share."""

    def __init__(self, system: System, settings: Settings) -> None:
        self._system = system
        self._settings = settings

    def run(self, test: Test) -> TestResult:
        start = time.perf_counter()
        seconds = _CLOSED_SECONDS if self._system.has_laws else None
        limits = WorkLimits(self._settings.max_steps or CLOSED_BUDGET, seconds)
        trial = Trial(test, self._system, limits, self._settings.timeout)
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
        except OutOfTimeError as error:
            return self._out_of_time(result, error)
        if comparison is None:
            return attrs.evolve(result, outcome=Outcome.FAILED, reason="a condition does not hold")
        if comparison.right is None:
            result = attrs.evolve(result, outcome=Outcome.OPEN, left=self._show(comparison.left))
            if not self._system.representation.isdisjoint(symbols(comparison.left)):
                return attrs.evolve(result, reason=_REPRESENTATION)
            reason = "`asfpy test --update` writes this result in place of the `?`"
            answer = self._show(comparison.left, _LONGEST_ANSWER)
            return attrs.evolve(result, reason=reason, answer=answer)
        result = attrs.evolve(result, cases=1)
        return self._failure(result, comparison) if comparison.differs else result

    def _law(self, trial: Trial, result: TestResult) -> TestResult:
        settings = self._settings
        memory = DEFAULT_MEMORY if settings.max_steps else _CASE_MEMORY
        trial.limits = WorkLimits(settings.max_steps or CASE_BUDGET, _CASE_SECONDS, memory)
        search = LawSearch(trial, settings.cases, settings.seed)
        worlds: dict[Sample, tuple[Rule, ...]] = {}

        def look() -> None:
            worlds.update(self._worlds(trial))
            if not any(map(search.counterexample, worlds)):
                any(search.narrowed(list(worlds), settings.effort))

        try:
            look() if settings.timeout is None else run_within(settings.timeout + _GRACE, look)
        except (OutOfTimeError, TimeoutError) as error:
            vars(self).pop("_samples", None)  # They may have been cut off while they grew.
            result = self._out_of_time(result, error)
        if search.failure:
            result = self._failure(result, search.failure[0], worlds[search.failure[1]])
        elif result.passed and not search.met:
            outcome = Outcome.STOPPED if search.out_of_budget else Outcome.FAILED
            result = attrs.evolve(result, outcome=outcome, reason=self._no_case(trial, search))
        return attrs.evolve(
            result, cases=search.met, out_of_budget=search.out_of_budget, seed=settings.seed
        )

    def _out_of_time(self, result: TestResult, error: Exception) -> TestResult:
        reason = f"the time limit of {self._settings.timeout:g} s was reached\n{error}".strip()
        return attrs.evolve(result, outcome=Outcome.STOPPED, reason=reason, out_of_budget=1)

    def _no_case(self, trial: Trial, search: LawSearch) -> str:
        if not self._samples:
            names = " and ".join(p.name for p in self._system.parameters if p.axioms)
            return (
                f"it met no case: no model of the axioms of {names} was found among small tables, "
                f"with up to {ABSTRACT_VALUES} values in a parameter sort"
            )
        if error := search.limit:
            budget = f" within the budget of {trial.limits.max_steps} steps"
            why = budget if error.limit == "steps" else f": {error.message}"
            return f"it met no case{why}\n{error.hint}".strip()
        if search.discarded:
            return (
                f"it met no case: the conditions ruled out all {search.discarded} that were tried"
            )
        forms = self._samples[0].forms
        empty = [x.sort.name for x in trial.free if not any(forms.smallest(x.sort))]
        return f"it met no case: {' and '.join(dict.fromkeys(empty))} has no closed normal form"

    def _failure(
        self, result: TestResult, comparison: Comparison, tables: Sequence[Rule] = ()
    ) -> TestResult:
        values = [(self._show(x), self._show(value)) for x, value in comparison.bindings.items()]
        values += [
            (self._show(rule.left), self._show(rule.right) + " otherwise" * rule.default)
            for rule in _rows_within(tables, comparison.bindings.values())
        ]
        return attrs.evolve(
            result,
            outcome=Outcome.FAILED,
            reason="the normal forms differ",
            values=tuple(values),
            left=self._show(comparison.left),
            right=self._show(comparison.right) if comparison.right else None,
        )

    def _show(self, term: Term, limit: int = _SHOWN) -> str:
        return notation_of(self._system).show(term, sort=term.sort, limit=limit)

    def _worlds(self, trial: Trial) -> Iterator[tuple[Sample, tuple[Rule, ...]]]:
        """The samples that differ in the tables that a test can reach, each with those tables."""
        tried = set()
        for sample in self._samples:
            roots = symbols(*sides(trial.test))
            if any(sample.forms.holds_recipes(x.sort) for x in trial.free):
                roots += sample.forms.symbols
            reached = set(reachable_symbols(self._system, roots))
            added = sample.system.rules[len(self._system.rules) :]
            relevant = tuple(rule for rule in added if rule.left.symbol in reached)
            if relevant not in tried:
                tried.add(relevant)
                yield sample, relevant

    @cached_property
    def _samples(self) -> list[Sample]:
        """The simplest first, since a failure shows the first that it meets."""
        seed, profile = self._settings.seed, self._settings.coverage
        found = sorted(samples(self._system, _SAMPLES, seed), key=lambda s: len(s.rules))
        # A law is many short runs, which is what the Python engine is quickest at.
        return [
            Sample(
                s, NormalForms(s, seed=seed, walks=_WALKS), Evaluator(s, "python", profile=profile)
            )
            for s in found
        ]

    @cached_property
    def _evaluator(self) -> Evaluator:
        profile = self._settings.coverage
        counts_tries = self._system.has_laws and self._settings.max_steps
        return Evaluator(
            self._system, "python" if profile or counts_tries else "auto", profile=profile
        )


def _rows_within(tables: Sequence[Rule], values: Iterable[Term]) -> list[Rule]:
    """Without the rows for abstract values that neither the case nor another rule gives."""
    known = {f for f in symbols(*values) if f.role is Role.PARAMETER}
    while True:
        rows = [
            rule
            for rule in tables
            if all(f in known or f.role is not Role.PARAMETER for f in symbols(*rule.left.args))
        ]
        if known.issuperset(given := symbols(*(rule.right for rule in rows))):
            return rows
        known.update(given)
