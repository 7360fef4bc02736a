"""Looking for a counterexample to a law: among small cases and random ones, and by narrowing."""

import contextlib
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random

import attrs

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.landmarks import landmarks
from asfpy.provers.counterexamples.narrowing.search import solutions
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.rule import Condition
from asfpy.terms.structure import size, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term
from asfpy.testing.shrinking import shrink
from asfpy.testing.trial import Case, Comparison, Trial, sides

#: How many candidates may be drawn for each case that is wanted, since `when` discards some.
_SMALL_DRAWS = 30
_RANDOM_DRAWS = 5
#: A phase ends once this many of its cases have run out of budget.
_PATIENCE = 10
#: The work of narrowing at effort 1, and what it gains for each case that was discarded.
_NARROWING_WORK = 7_000
_DISCARD_WORK = 20


@attrs.frozen
class Sample:
    """One choice of actuals, with what the laws that are tried on it share."""

    system: System
    forms: NormalForms
    evaluator: Evaluator


class LawSearch:
    """Counts the cases that were `met`, that were `discarded`, and that ran `out_of_budget`."""

    def __init__(self, trial: Trial, cases: int, seed: int) -> None:
        self.met = self.discarded = self.out_of_budget = 0
        #: What stopped the first case that ran out of budget.
        self.limit: LimitError | None = None
        #: The least counterexample so far, in case the time is up while it is shrunk.
        self.failure: tuple[Comparison, Sample] | None = None
        self._trial = trial
        self._cases = cases
        # Each law has its own stream, so that its cases do not depend on what else is run.
        self._rng = Random(f"{seed} {trial.test.module} {trial.test.tag}")
        #: Small cases exceed the least by at most so many symbols, and random ones by twice that.
        self._span = max(cases // 4, 10)
        self._sorts = [variable.sort for variable in trial.free]
        self._seen = defaultdict[Sample, set[Case]](set)

    def counterexample(self, sample: Sample) -> Comparison | None:
        forms, seen = sample.forms, self._seen[sample]
        small = itertools.islice(self._small_cases(forms), _SMALL_DRAWS * self._cases)
        case = self._first_failure(small, sample)
        case = case or self._first_failure(self._cases_with_texts(sample), sample)
        if seen and not case:
            sizes = [size(value) for value in {value for values in seen for value in values}]
            large = self._random_cases(forms, max(sizes) + 1, min(sizes) + 2 * self._span)
            large = itertools.islice(large, _RANDOM_DRAWS * self._cases)
            case = self._first_failure(large, sample)
        return self._shrunk(case, sample)

    def narrowed(self, samples: Sequence[Sample], effort: int) -> Iterator[Comparison | None]:
        """For each sample, a counterexample among the cases that narrowing proposes."""
        trial = self._trial
        assert trial.test.right
        premises = list(trial.conditions)
        differ = Condition(trial.test.left, trial.test.right, positive=False)
        extra = _DISCARD_WORK * self.discarded
        # Where few cases met the conditions, any that meet them are worth trying.
        goals = [(premises, extra)] * (self.met < self._cases and extra > 0)
        goals.append(([*premises, differ], _NARROWING_WORK * effort**3 + extra))
        for sample in samples:
            system, forms, seen = sample.system, sample.forms, self._seen[sample]
            case = None
            for goal, work in goals:
                found = solutions(system, forms, trial.free, goal, work // len(samples))
                new = (c for c in found if c not in seen and self._are_values(c, sample))
                case = case or self._first_failure(new, sample)
            yield self._shrunk(case, sample)

    def _shrunk(self, case: Case | None, sample: Sample) -> Comparison | None:
        if not case:
            return None
        case = shrink(case, sample.forms, lambda smaller: self._fails(smaller, sample))
        return self._compare(case, sample)

    def _compare(self, case: Case, sample: Sample) -> Comparison | None:
        comparison = self._trial.compare(case, sample.evaluator)
        if comparison and comparison.differs:
            self.failure = comparison, sample
        return comparison

    def _first_failure(self, candidates: Iterable[Case], sample: Sample) -> Case | None:
        wanted, tolerated = self.met + self._cases, self.out_of_budget + _PATIENCE
        seen, repeats = self._seen[sample], 0
        for case in candidates:
            if case in seen:
                repeats += 1
                if repeats > self._cases // 2:  # There seem to be few others.
                    break
                continue
            seen.add(case)
            try:
                comparison = self._compare(case, sample)
            except LimitError as error:
                self.limit = self.limit or error.with_traceback(None)
                self.out_of_budget += 1
            else:
                self.met += comparison is not None
                self.discarded += comparison is None
                if comparison and comparison.differs:
                    return case
            if self.met >= wanted or self.out_of_budget >= tolerated:
                break
        return None

    def _small_cases(self, forms: NormalForms) -> Iterator[Case]:
        least = 0
        for case in forms.tuples(self._sorts):
            total = sum(map(size, case))
            least = least or total
            if total > least + self._span:
                return
            yield case

    def _cases_with_texts(self, sample: Sample) -> Iterator[Case]:
        """The least cases, with a text that the law or its equations name, or one beside it."""
        if places := [i for i, s in enumerate(self._sorts) if s.literals and s.literals.is_text]:
            reached = reachable_symbols(sample.system, symbols(*sides(self._trial.test)))
            named = (App(symbol) for symbol in reached if isinstance(symbol.value, str))
            found = landmarks(sample.system, sample.forms, named)
            for case, i in itertools.product(
                itertools.islice(self._small_cases(sample.forms), 3), places
            ):
                yield from ((*case[:i], t, *case[i + 1 :]) for t in found.get(self._sorts[i], ()))

    def _random_cases(self, forms: NormalForms, bound: int, ceiling: int) -> Iterator[Case]:
        """Their size creeps up, and is halved whenever one runs out of budget."""
        rng = self._rng
        while True:
            lost = self.out_of_budget
            # A pattern on a list or bag often asks for one literal in several elements.
            pool = rng.choice((0, 3)) if self._trial.system.has_laws else 0
            values = [forms.random(sort, rng.randint(1, bound), rng, pool) for sort in self._sorts]
            if None in values:
                return
            case = [value for value in values if value]
            # Independent values are all but never equal, and many faults need them to be.
            i, j = rng.randrange(len(case)), rng.randrange(len(case))
            if case[i].sort is case[j].sort and rng.random() < 0.25:
                case[i] = case[j]
            yield tuple(case)
            bound = max(2, bound // 2) if self.out_of_budget > lost else min(bound + 1, ceiling)

    def _are_values(self, case: Case, sample: Sample) -> bool:
        def is_value(term: Term) -> bool:
            if sample.forms.holds_recipes(term.sort):
                return sample.forms.value(term) is not None
            evaluate = sample.evaluator.evaluate
            return self._trial.within_limits(lambda limits: evaluate(term, limits).term) == term

        with contextlib.suppress(LimitError):
            return all(map(is_value, case))
        return False

    def _fails(self, case: Case, sample: Sample) -> bool:
        with contextlib.suppress(LimitError):
            if self._are_values(case, sample):
                comparison = self._compare(case, sample)
                return comparison is not None and comparison.differs
        return False
