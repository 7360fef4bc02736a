"""Looking for a counterexample to a law: among the smallest cases, then among random ones."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from random import Random

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError
from asfpy.terms.structure import size
from asfpy.testing.shrinking import shrink
from asfpy.testing.trial import Case, Comparison, Trial

#: How many candidates may be drawn for each case that is wanted, since `when` discards some.
_SMALL_DRAWS = 30
_RANDOM_DRAWS = 5
#: A phase ends once this many of its cases have run out of budget.
_PATIENCE = 10


class LawSearch:
    """Counts the cases that were `met`, that were `discarded`, and that ran `out_of_budget`."""

    def __init__(self, trial: Trial, forms: NormalForms, cases: int, seed: int) -> None:
        self.met = self.discarded = self.out_of_budget = 0
        self._trial = trial
        self._forms = forms
        self._cases = cases
        self._seed = seed
        #: Small cases exceed the least by at most so many symbols, and random ones by twice that.
        self._span = max(cases // 4, 10)
        self._sorts = [variable.sort for variable in trial.free]

    def counterexample(self, evaluator: Evaluator) -> Comparison | None:
        seen: set[Case] = set()
        small = itertools.islice(self._small_cases(), _SMALL_DRAWS * self._cases)
        case = self._first_failure(small, evaluator, seen)
        if seen and not case:
            sizes = [size(value) for value in {value for values in seen for value in values}]
            large = self._random_cases(max(sizes) + 1, min(sizes) + 2 * self._span)
            large = itertools.islice(large, _RANDOM_DRAWS * self._cases)
            case = self._first_failure(large, evaluator, seen)
        if not case:
            return None
        case = shrink(case, self._forms, lambda smaller: self._fails(smaller, evaluator))
        return self._trial.compare(case, evaluator)

    def _first_failure(
        self, candidates: Iterable[Case], evaluator: Evaluator, seen: set[Case]
    ) -> Case | None:
        wanted, tolerated = self.met + self._cases, self.out_of_budget + _PATIENCE
        repeats = 0
        for case in candidates:
            if case in seen:
                repeats += 1
                if repeats > self._cases // 2:  # There seem to be few others.
                    break
                continue
            seen.add(case)
            try:
                comparison = self._trial.compare(case, evaluator)
            except LimitError:
                self.out_of_budget += 1
            else:
                self.met += comparison is not None
                self.discarded += comparison is None
                if comparison and comparison.differs:
                    return case
            if self.met >= wanted or self.out_of_budget >= tolerated:
                break
        return None

    def _small_cases(self) -> Iterator[Case]:
        least = 0
        for case in self._forms.tuples(self._sorts):
            total = sum(map(size, case))
            least = least or total
            if total > least + self._span:
                return
            yield case

    def _random_cases(self, bound: int, ceiling: int) -> Iterator[Case]:
        """Their size creeps up, and is halved whenever one runs out of budget."""
        # Each law has its own stream, so that its cases do not depend on what else is run.
        rng = Random(f"{self._seed} {self._trial.test.module} {self._trial.test.tag}")
        while True:
            lost = self.out_of_budget
            values = [self._forms.random(sort, rng.randint(1, bound), rng) for sort in self._sorts]
            if None in values:
                return
            case = [value for value in values if value]
            # Independent values are all but never equal, and many faults need them to be.
            i, j = rng.randrange(len(case)), rng.randrange(len(case))
            if case[i].sort is case[j].sort and rng.random() < 0.25:
                case[i] = case[j]
            yield tuple(case)
            bound = max(2, bound // 2) if self.out_of_budget > lost else min(bound + 1, ceiling)

    def _fails(self, case: Case, evaluator: Evaluator) -> bool:
        with contextlib.suppress(LimitError):
            if all(evaluator.evaluate(value, self._trial.limits).term == value for value in case):
                comparison = self._trial.compare(case, evaluator)
                return comparison is not None and comparison.differs
        return False
