"""Holding a run of the Python engine to its limits."""

import math
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from asfpy.rewrite.limits import Limit, LimitError, Limits, WorkLimits
from asfpy.terms.rule import Rule

try:
    import resource
except ImportError:
    resource = None  # type: ignore[assignment]

_BYTES_PER_BLOCK = 72
#: With what its traceback takes when a limit unwinds it.
_BYTES_PER_FRAME = 400
_BYTES_PER_ELEMENT = 16
_TRIES_PER_STEP = 2
_SLICE = 2000
#: The steps of one slice may read about so many characters.
_CHARACTERS = 1 << 28
#: Counting blocks takes time in their number, so the polls between two counts grow with it.
_CENSUS = 16
_BLOCKS_PER_POLL = 100_000


def _peak_bytes() -> int:
    """The most memory that this process has held, where the system tells."""
    if resource is None:
        return 0
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


class Meter:
    """Generated code counts `fuel` down in its globals, and calls `poll` when it runs out."""

    def __init__(
        self,
        names: dict[str, Any],
        rules: Sequence[Rule],
        limits: Limits,
        watch: Callable[[], None] | None,
        spent: float,
    ) -> None:
        self.limits = limits
        self.bytes = limits.max_memory << 20
        self.depth = min(self.bytes // _BYTES_PER_FRAME, 1 << 30)
        self._names = names
        self._rules = rules
        self._watch = watch
        self._most = math.inf if limits.max_steps is None else limits.max_steps
        self._tries = _TRIES_PER_STEP * self._most if isinstance(limits, WorkLimits) else math.inf
        allowed = math.inf if limits.timeout is None else limits.timeout
        self._deadline = time.monotonic() + allowed - spent
        self._firing: deque[int] = deque(maxlen=64)
        self._blocks: int | None = None
        self._peak = _peak_bytes()
        self._next_census = _CENSUS
        self._polls = 0
        self._slice = _SLICE
        self._admitted = 0
        self._granted = 0
        names.update(fuel=0, poll=self.poll, tick=self.tick, attempt=self.attempt)
        self._refuel()

    @property
    def steps(self) -> int:
        fuel: int = self._names["fuel"]
        return self._granted - fuel

    def poll(self, rule: int | None = None) -> None:
        if rule is not None:
            self._firing.append(rule)
        self.check_steps()
        if time.monotonic() > self._deadline:
            raise self.stop("time")
        self._polls += 1
        if self._is_full():
            raise self.stop("memory")
        if self._watch:
            self._watch()
        self._refuel()

    def tick(self, rule: int | None = None) -> None:
        """Use fuel for work that is no step."""
        self._granted -= 1
        self._names["fuel"] -= 1
        if self._names["fuel"] < 0:
            self.poll(rule)

    def attempt(self, rule: int | None = None, tries: int = 1) -> None:
        """Be told of a candidate for a match, or of many elements that are about to be copied."""
        self._tries -= tries
        if self._tries < 0:
            raise self.limits.reached("steps", int(self._most))
        if tries > 1:
            self.admit(_BYTES_PER_ELEMENT * tries)
        self.tick(rule)

    def admit(self, bits: int) -> None:
        """Be told of a large number that is about to be made."""
        self.poll()
        if bits > self.bytes:
            raise self.stop("memory")

    def admit_text(self, length: int) -> None:
        """Be told of a long text. Any later step may read all of it, so slices get shorter."""
        if length > self._admitted:
            if length > self.limits.longest_text:
                raise self.stop("memory")
            self._admitted = min(2 * length, self.limits.longest_text)
            self._slice = min(_SLICE, 1 + _CHARACTERS // length)
            self._granted, self._names["fuel"] = self.steps, 0  # The next rule polls.

    def check_steps(self) -> None:
        if self.steps > self._most:
            raise self.stop("steps")

    def stop(self, limit: Limit) -> LimitError:
        return self.limits.reached(limit, self.steps, [self._rules[i] for i in self._firing])

    def _is_full(self) -> bool:
        """Blocks miss large numbers, and the process's peak misses memory that is used again."""
        if self._polls >= self._next_census:
            blocks = sys.getallocatedblocks()
            self._blocks = self._blocks or blocks
            self._next_census = self._polls + _CENSUS + (blocks - self._blocks) // _BLOCKS_PER_POLL
            if (blocks - self._blocks) * _BYTES_PER_BLOCK > self.bytes:
                return True
        return _peak_bytes() - self._peak > self.bytes

    def _refuel(self) -> None:
        # Slices of varying length do not fall into step with a cycle of rules.
        steps = self.steps
        fuel = int(min(self._slice + self._polls % 61 % self._slice, self._most - steps))
        self._granted, self._names["fuel"] = steps + fuel, fuel
