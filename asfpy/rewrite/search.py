"""Reachability: breadth-first search through every rewrite step, by any rule at any position."""

import time
from collections import deque
from collections.abc import Iterator, Sequence

import attrs

from asfpy.rewrite.limits import Limit, LimitError, Limits
from asfpy.rewrite.reference import Step, Stepper
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.matching import match
from asfpy.terms.structure import variables
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

#: About what it takes to keep a step, for each level of the term that it rebuilds.
_BYTES_PER_LEVEL = 500


@attrs.frozen
class Reached:
    """A shortest way to an instance of a pattern, and the values of the pattern's variables."""

    steps: tuple[Step, ...]
    substitution: dict[Var, Term]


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
            if (found := match(pattern, term)) is not None:
                return Reached(space.way_to(term), found)
    return Unreachable(len(space.arrivals))


class _Space:
    def __init__(self, system: System, start: Term, limits: Limits) -> None:
        self._system = system
        self._limits = limits
        self._began = time.monotonic()
        self._tried = 0
        self._bytes = 0
        #: The term and the step from which each term was first reached.
        self.arrivals: dict[Term, tuple[Term, Step] | None] = {start: None}

    def terms(self) -> Iterator[Term]:
        queue = deque(self.arrivals)
        yield queue[0]
        while queue:
            term = queue.popleft()
            try:
                for step in self._steps(term):
                    if (result := step.term) not in self.arrivals:
                        self.arrivals[result] = term, step
                        self._bytes += _BYTES_PER_LEVEL * (len(step.position) + 2)
                        queue.append(result)
                        yield result
            except LimitError as error:
                raise self._stopped(error.limit, term) from None

    def _steps(self, term: Term) -> Iterator[Step]:
        most, timeout = self._limits.max_steps, self._limits.timeout
        left = attrs.evolve(
            self._limits,
            max_steps=None if most is None else most - self._tried,
            timeout=None if timeout is None else timeout - (time.monotonic() - self._began),
        )
        stepper = Stepper(self._system, term, limits=left)
        for step in stepper.reducts():
            if self._bytes > self._limits.max_memory << 20:
                raise LimitError("memory", self._tried)
            if step.rule and not step.outcome.bindings.keys() >= set(variables(step.rule.right)):
                message = f"{step.rule.label} has a new variable on its right side"
                hint = "It gives endlessly many terms in one step, which no search can list."
                raise SpecificationError(message, step.rule.place, hint)
            yield step
        self._tried += stepper.count

    def _stopped(self, limit: Limit, term: Term) -> LimitError:
        message = f"the search reached its limit on {limit} after {len(self.arrivals)} terms"
        hint = f"No sequence of up to {len(self.way_to(term))} steps leads to a match."
        return LimitError(limit, self._tried, message, hint)

    def way_to(self, term: Term) -> tuple[Step, ...]:
        steps = []
        while arrival := self.arrivals[term]:
            term, step = arrival
            steps.append(step)
        return tuple(reversed(steps))
