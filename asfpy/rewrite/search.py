"""Reachability: breadth-first search through every rewrite step, by any rule at any position.

An oriented condition may take for ever to explore. So in an oriented system each term has an
allowance of steps. One that uses it up is put off, and is tried again later with twice as many.
"""

import math
import time
from collections import deque
from collections.abc import Iterator, Sequence

import attrs

from asfpy.rewrite.limits import EndlessStepsError, Limit, LimitError, Limits
from asfpy.rewrite.reference import Step, Stepper, match_within
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.matching import Found
from asfpy.terms.rule import free_variables
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

#: About what it takes to keep a step, for each level of the term that it rebuilds.
_BYTES_PER_LEVEL = 500
#: A term's first allowance is so many steps, and at most one of so many shares of the limit.
_ALLOWANCE, _SHARES = 2000, 10


@attrs.frozen
class Reached:
    """A way to an instance of a pattern, and the values of the pattern's variables."""

    steps: tuple[Step, ...]
    substitution: dict[Var, Term]
    #: False if a condition that was left undecided may hide a shorter way.
    shortest: bool


@attrs.frozen
class Unreachable:
    """The term has just so many reducts, itself included, and none matches."""

    count: int


def search(
    system: System, start: Term, patterns: Sequence[Term], limits: Limits = Limits()
) -> Reached | Unreachable:
    """Look for a reduct that one of the patterns matches as a whole.

    The limits count every step that is tried, and are for the whole search.
    """
    space = _Space(system.covering(start), start, limits)
    for term in space.terms():
        for pattern in patterns:
            if (found := space.match(pattern, term)) is not None:
                way = space.way_to(term)
                return Reached(way, found, len(way) <= space.horizon + 1)
    return Unreachable(len(space.arrivals))


class _Space:
    def __init__(self, system: System, start: Term, limits: Limits) -> None:
        self._system = system
        self._unlistable = set(filter(free_variables, system.rules))
        self._limits = limits
        self._began = time.monotonic()
        self._tried = 0
        #: The levels of terms rebuilt so far, which cost both memory and time.
        self._levels = 0
        #: The term and the step from which each term was first reached.
        self.arrivals: dict[Term, tuple[Term, Step] | None] = {start: None}
        #: Every term up to this distance is found by a shortest way, whatever was left undecided.
        self.horizon = math.inf
        self._queue = deque([start])
        self._put_off: deque[tuple[Term, float]] = deque()
        self._endless: EndlessStepsError | None = None

    def terms(self) -> Iterator[Term]:
        yield self._queue[0]
        for term, allowance in self._turns():
            try:
                for step in self._steps(term, allowance):
                    if (result := step.term) not in self.arrivals:
                        self.arrivals[result] = term, step
                        self._levels += len(step.position) + 2
                        self._queue.append(result)
                        yield result
            except LimitError as error:
                self.horizon = min(self.horizon, len(self.way_to(term)))
                if isinstance(error, EndlessStepsError):
                    self._endless = error
                elif error.limit == "steps" and error.steps >= allowance:
                    self._put_off.append((term, 2 * allowance))
                else:
                    undecided = bool(self._put_off) or allowance > self._first_allowance()
                    raise self._stopped(error.limit, undecided) from None
        if self._endless:
            message = f"the search cannot decide a condition: {self._endless.message}"
            raise EndlessStepsError("steps", self._tried, message, self._assurance())

    def match(self, pattern: Term, term: Term) -> Found | None:
        try:
            limits = self._left(self._limits.max_steps) if self._system.has_laws else self._limits
            return match_within(self._system, pattern, term, limits)
        except LimitError as error:
            self.horizon = min(self.horizon, len(self.way_to(term)) - 1)
            raise self._stopped(error.limit, undecided=False) from None

    def _left(self, steps: int | None) -> Limits:
        timeout = self._limits.timeout
        seconds = None if timeout is None else timeout - (time.monotonic() - self._began)
        return attrs.evolve(self._limits, max_steps=steps, timeout=seconds)

    def _turns(self) -> Iterator[tuple[Term, float]]:
        """Each term with its allowance. Second tries get half the work while new terms wait."""
        retried = 0.0
        while self._queue or self._put_off:
            due = (self._tried + self._levels) / 2 - retried
            if self._put_off and (not self._queue or self._put_off[0][1] <= due):
                retried += self._put_off[0][1]
                yield self._put_off.popleft()
            else:
                yield self._queue.popleft(), self._first_allowance()

    def _first_allowance(self) -> float:
        if not self._system.oriented:
            return math.inf
        most = self._limits.max_steps
        return _ALLOWANCE if most is None else min(_ALLOWANCE, most // _SHARES + 1)

    def _steps(self, term: Term, allowance: float) -> Iterator[Step]:
        most = self._limits.max_steps
        steps = allowance if most is None else min(allowance, most - self._tried)
        left = self._left(None if steps == math.inf else int(steps))
        stepper = Stepper(self._system, term, limits=left)
        try:
            for step in stepper.reducts():
                if self._levels * _BYTES_PER_LEVEL > self._limits.max_memory << 20:
                    raise LimitError("memory", self._tried)
                if step.rule and step.rule in self._unlistable:
                    message = f"{step.rule.label} has a new variable on its right side"
                    hint = "It gives endlessly many terms in one step, which no search can list."
                    raise SpecificationError(message, step.rule.place, hint)
                yield step
        finally:
            self._tried += int(min(stepper.count, steps))

    def _stopped(self, limit: Limit, undecided: bool) -> LimitError:
        count = len(self.arrivals)
        message = f"the search reached its limit on {limit} after {count} term{'s' * (count != 1)}"
        message += ", with a condition undecided" * undecided
        return LimitError(limit, self._tried, message, self._assurance())

    def _assurance(self) -> str:
        steps = f"{self.horizon} step{'s' * (self.horizon != 1)}"
        return f"No sequence of up to {steps} leads to a match." if self.horizon >= 0 else ""

    def way_to(self, term: Term) -> tuple[Step, ...]:
        steps = []
        while arrival := self.arrivals[term]:
            term, step = arrival
            steps.append(step)
        return tuple(reversed(steps))
