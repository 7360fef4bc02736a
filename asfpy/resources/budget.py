"""How much a search may still do.

Searches are bounded by work, which they count themselves, so their results do not depend on the
load of the machine. A unit of work is about a microsecond on an idle one. The clock is a backstop.
What a search counts must follow from its input alone: not from a clock, the order of a set, or a
cache that outlives the search.
"""

import math
import time

#: The work that one second of a time limit buys. The rest of the second is for a busy machine.
PACE = 400_000


class Exhausted(Exception):
    """A search has done all the work that it may."""


class Budget:
    def __init__(self, seconds: float) -> None:
        self._left = seconds * PACE
        self._end = time.monotonic() + seconds
        #: The budgets that this is a share of.
        self._above: tuple[Budget, ...] = ()

    def share(self, fraction: float, at_most: float = math.inf) -> "Budget":
        """A part of the work that is left, so that later searches get their turn."""
        part = Budget(0)
        part._left = min(self.work * fraction, at_most)
        part._end, part._above = self._end, (self, *self._above)
        return part

    @property
    def work(self) -> float:
        """What is left."""
        return max(0, min(budget._left for budget in (self, *self._above)))

    @property
    def seconds(self) -> float:
        """What is left on the clock."""
        return max(0.0, self._end - time.monotonic())

    @property
    def exhausted(self) -> bool:
        for budget in self._above:
            if budget._left <= 0:
                return True
        return self._left <= 0 or time.monotonic() >= self._end

    def limit(self, work: float) -> None:
        """Leave at most so much."""
        self._left = min(self._left, work)

    def charge(self, work: float) -> None:
        """Count work that has been done."""
        self._left -= work
        for budget in self._above:
            budget._left -= work

    def spend(self, work: float = 30) -> None:
        """Count work that is about to be done, or raise Exhausted."""
        if self.exhausted:
            raise Exhausted
        self._left -= work
        for budget in self._above:
            budget._left -= work
