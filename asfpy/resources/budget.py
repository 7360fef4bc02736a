"""How much a search may still do.

Searches are bounded by work, so their results do not depend on the load of the machine. A unit of
work is about a microsecond on an idle one. Each thread counts its work as a clock counts time, and
a budget is a reading of that count at which to stop. The real clock is a backstop. What is counted
must follow from the input alone: not from a clock, the order of a set, or an earlier search.
"""

import math
import threading
import time

#: The work that one second of a time limit buys. The rest of the second is for a busy machine.
PACE = 400_000
#: A step of the reference stepper, which counts its own work wherever it runs.
STEP_WORK = 15
_LONGEST = 10**9


class Exhausted(Exception):
    """A search has done all the work that it may."""


class _Counter(threading.local):
    work = 0


_DONE = _Counter()


def charge(work: float) -> None:
    """Count work that has been done."""
    _DONE.work += round(work)


class Budget:
    def __init__(self, seconds: float) -> None:
        self._until = _DONE.work + min(seconds, _LONGEST) * PACE // 1
        self._end = time.monotonic() + seconds

    def share(self, fraction: float, at_most: float = math.inf, at_least: float = 0) -> "Budget":
        """A part of the work that is left, so that later searches get their turn."""
        part = Budget(0)
        part._until += int(max(min(self.work * fraction, at_most), at_least))
        part._end = self._end
        return part

    @property
    def work(self) -> float:
        """What is left."""
        return max(0, self._until - _DONE.work)

    @property
    def seconds(self) -> float:
        """What is left on the clock."""
        return max(0.0, self._end - time.monotonic())

    @property
    def exhausted(self) -> bool:
        return _DONE.work >= self._until or time.monotonic() >= self._end

    def limit(self, work: float) -> None:
        """Leave at most so much."""
        self._until = min(self._until, _DONE.work + work)

    def spend(self, work: float = 30) -> None:
        """Count work that is about to be done, or raise Exhausted."""
        if self.exhausted:
            raise Exhausted
        charge(work)
