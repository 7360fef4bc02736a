"""The reference stepper: plain rewriting, one step at a time.

It serves traces, strategies, search and the replay of witnesses, and is the oracle for the other
engines. Steps taken to decide a condition are counted, but are not steps of the term and are not
yielded. Variables in a term act as fresh constants.

Evaluation always decides a condition by normal forms. In a `System.oriented`, `reducts` and
`rewrite_at` give it the oriented meaning instead.
"""

import math
import sys
import time
import weakref
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from typing import Any, TypeVar, cast

from asfpy.resources.budget import STEP_WORK, charge
from asfpy.rewrite.limits import EndlessStepsError, Limit, LimitError, Limits
from asfpy.rewrite.oriented import Exploration
from asfpy.rewrite.rulebook import Rulebook
from asfpy.rewrite.step import Closure, Side, Step
from asfpy.rewrite.strategies import Run, Strategy, Walker
from asfpy.terms.laws import holds_laws
from asfpy.terms.matching import Found, Search, match
from asfpy.terms.rule import Rule
from asfpy.terms.structure import Position, replace_at, subterm_at
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term

__all__ = [
    "Step",
    "Stepper",
    "Strategy",
    "match_within",
    "normalise",
    "reducts",
    "rewrite_at",
    "steps",
]

T = TypeVar("T")

_BYTES_PER_BLOCK = 100
#: Counting Python's memory blocks takes time in the size of the heap, so it is done seldom.
_CENSUS = 4096
#: Conditions can nest for ever without a step. Past this depth, each level counts as one.
_FREE_NESTING = 10_000
#: So can the search for a match go on. So many elements count as a level, past the free ones.
_ELEMENTS_PER_LEVEL, _FREE_LEVELS, _LEVELS_PER_STEP = 100, 1_000, 20

_RULEBOOKS: weakref.WeakKeyDictionary[System, Rulebook] = weakref.WeakKeyDictionary()


class Stepper:
    """One reduction. Iterate over it for the steps; `result` is then the normal form."""

    def __init__(
        self,
        system: System,
        term: Term,
        strategy: Strategy = Strategy.INNERMOST,
        limits: Limits = Limits(),
    ) -> None:
        system = system.covering(term)
        if system not in _RULEBOOKS:
            _RULEBOOKS[system] = Rulebook(system)
        charge(STEP_WORK)
        self.result = term
        #: The steps so far, with those in conditions.
        self.count = 0
        self._system = system
        self._walker = Walker(_RULEBOOKS[system], Search(self._handle))
        self._strategy = strategy
        self._limits = limits
        self._most = math.inf if limits.max_steps is None else limits.max_steps
        self._start_clock()
        self._firing: deque[Rule] = deque(maxlen=64)
        self._conditions = limits.most_conditions
        self._ticks = 0
        self._elements = self._levels = 0
        self._blocks = 0

    def __iter__(self) -> Iterator[Step]:
        run = self._walker.run(self._strategy, Closure(self.result, {}))
        self.result = yield from self._drive(run)

    def _start_clock(self) -> None:
        timeout = self._limits.timeout
        self._deadline = time.monotonic() + (math.inf if timeout is None else timeout)

    def one_by_one(self) -> Iterator[Step]:
        """The steps, each with the whole time limit, of which a pause between two takes nothing."""
        for step in self:
            yield step
            self._start_clock()

    def matched_by(self, pattern: Term, bound: Substitution) -> Found | None:
        return next(Search(self._handle).matches(pattern, self.result, bound), None)

    def finish(self) -> Term:
        """Take all the steps, and return the normal form."""
        deque(self, maxlen=0)
        return self.result

    def reducts(self) -> Iterator[Step]:
        if not self._system.oriented:
            return self._drive(self._walker.reducts(self.result))
        walker = Walker(_RULEBOOKS[self._system], Search(), ignore_conditions=True)
        return self._explore(cast("Iterator[Step]", walker.reducts(self.result)))

    def by(self, rule: Rule) -> Iterator[Step]:
        """The steps by one rule at the root. Laws and oriented conditions can give several."""
        if not self._system.oriented:
            yield from self._drive(self._walker.step_by(rule, self.result, None, every=True))
        elif (found := match(rule.left, self.result)) is not None:
            outcome = Closure(rule.right, {**found})
            yield from self._explore([Step(rule, self.result, outcome, None)])

    def _explore(self, candidates: Iterable[Step]) -> Iterator[Step]:
        def spend() -> None:
            self.count += 1
            self._watch(0)

        exploration = Exploration(self._system, spend)
        yield from exploration.steps(candidates)
        if rule := exploration.endless:
            message = f"{rule.label} has a new variable on its right side"
            raise EndlessStepsError("steps", self.count, message, "It gives endlessly many steps.")

    def _drive(self, run: Run[T]) -> Generator[Step, None, T]:
        """Run a strategy, and on top of it those that decide its conditions."""
        runs: list[Generator[Step | Closure, Any, Any]] = [run]
        answer: Any = None
        while runs:
            try:
                event, answer = runs[-1].send(answer), None
            except StopIteration as stop:
                runs.pop()
                answer = stop.value
                continue
            if isinstance(event, Closure):
                if isinstance(event, Side) and len(runs) > 1:
                    self._firing.append(event.rule)
                    self._conditions -= 1
                runs.append(self._walker.run(self._strategy, event))
                self._watch(len(runs))
                continue
            self.count += 1
            if event.rule:
                self._firing.append(event.rule)
            self._watch(len(runs))
            if len(runs) == 1:
                yield event
        outcome: T = answer
        return outcome

    def _handle(self, count: int) -> None:
        """Be told of some elements of a list or bag that are copied or tried."""
        if count * _BYTES_PER_BLOCK > self._limits.max_memory << 20:
            raise self._stop("memory")
        levels, self._elements = divmod(self._elements + count, _ELEMENTS_PER_LEVEL)
        if levels:
            self._levels += levels
            charge(STEP_WORK * levels)
            self._watch(self._levels + _FREE_NESTING - _FREE_LEVELS - _LEVELS_PER_STEP * self.count)

    def _watch(self, nesting: int) -> None:
        if self.count > self._most or nesting - _FREE_NESTING > self._most or self._conditions < 0:
            raise self._stop("steps")
        if time.monotonic() > self._deadline:
            raise self._stop("time")
        charge(STEP_WORK)
        self._ticks += 1
        if self._ticks % _CENSUS == 0:
            blocks = sys.getallocatedblocks()
            self._blocks = self._blocks or blocks
            if (blocks - self._blocks) * _BYTES_PER_BLOCK > self._limits.max_memory << 20:
                raise self._stop("memory")

    def _stop(self, limit: Limit) -> LimitError:
        return self._limits.reached(limit, self.count, self._firing)


def steps(
    system: System, term: Term, strategy: Strategy = Strategy.INNERMOST, limits: Limits = Limits()
) -> Iterator[Step]:
    """The steps to the normal form. Conditions are decided with the same strategy."""
    return iter(Stepper(system, term, strategy, limits))


def normalise(system: System, term: Term, limits: Limits = Limits()) -> tuple[Term, int]:
    """The innermost normal form, and the number of steps to it."""
    stepper = Stepper(system, term, limits=limits)
    return stepper.finish(), stepper.count


def reducts(system: System, term: Term, limits: Limits = Limits()) -> Iterator[Step]:
    """Every step that any rule can take at any position, outermost and leftmost first.

    In an oriented system, the steps without conditions come first and the others as they are
    found, one for each binding. None is missing unless a `LimitError` follows them.
    """
    return Stepper(system, term, limits=limits).reducts()


def match_within(
    system: System, pattern: Term, term: Term, limits: Limits, bound: Substitution | None = None
) -> Found | None:
    """As `match`, which with laws may take longer than the limits allow."""
    if system.has_laws and holds_laws(pattern):
        return Stepper(system, term, limits=limits).matched_by(pattern, bound or {})
    return match(pattern, term, bound)


def rewrite_at(
    system: System, rule: Rule, term: Term, position: Position, limits: Limits = Limits()
) -> Term | None:
    """The term after one step by `rule` at `position`, or None if there is no such step.

    Of several steps by laws or oriented conditions, it takes the first that is found.
    """
    try:
        redex = subterm_at(term, position)
    except IndexError:
        return None
    found = match(rule.left, redex)
    if rule.left.symbol.has_laws or (found is not None and rule.is_conditional):
        step = next(Stepper(system, redex, limits=limits).by(rule), None)
        return replace_at(term, position, step.contractum) if step else None
    return None if found is None else replace_at(term, position, substitute(rule.right, found))
