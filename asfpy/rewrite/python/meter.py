"""Holding a run of the Python engine to its limits."""

import contextlib
import itertools
import math
import mmap
import re
import sys
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from asfpy.rewrite.limits import Limit, LimitError, Limits, WorkLimits
from asfpy.terms.costs import MOST_BITS, Cost, cost
from asfpy.terms.primitives import compute_by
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
#: An operation of more nanoseconds than this is worth the start of a process.
_LONG = 5 * 10**8
_MOST_ADMITTED = 1 << 24


def _held_bytes() -> int:
    """The memory that this process holds. Failing that its peak, which may hide some growth."""
    with contextlib.suppress(OSError), open("/proc/self/statm", "rb", buffering=0) as file:
        return mmap.PAGESIZE * int(file.read(64).split()[1])
    if resource is None:
        return 0
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def compute_within(deadline: float, operation: str, *values: Any) -> tuple[Any, float]:
    """A built-in operation, as by `compute_aside` if it is long."""
    price, seconds = cost(operation, *values), deadline - time.monotonic()
    if seconds < 0:
        raise TimeoutError
    if price.nanoseconds < _LONG:
        return compute_by(price.needs_gmp, operation, *values), 0
    from asfpy.rewrite.python.aside import compute_aside

    return compute_aside(operation, values, seconds)


class Meter:
    """Generated code counts `fuel` down in its globals, and calls `poll` when it runs out."""

    def __init__(
        self,
        names: dict[str, Any],
        sources: Mapping[str, str],
        rules: Sequence[Rule],
        limits: Limits,
        watch: Callable[[], None] | None,
        spent: float,
    ) -> None:
        self.limits = limits
        self.bytes = limits.max_memory << 20
        self.depth = min(self.bytes // _BYTES_PER_FRAME, 1 << 30)
        #: The processor time of the operations that ran in other processes.
        self.cpu_aside = 0.0
        #: The slices are short enough for linear operations on numbers of so many bits.
        self.admitted_bits = 0
        self._names = names
        self._sources = sources
        self._rules = rules
        self._watch = watch
        self._most = math.inf if limits.max_steps is None else limits.max_steps
        self._tries = _TRIES_PER_STEP * self._most if isinstance(limits, WorkLimits) else math.inf
        self._conditions = limits.most_conditions
        allowed = math.inf if limits.timeout is None else limits.timeout
        self._deadline = time.monotonic() + allowed - spent
        self._firing: deque[int] = deque(maxlen=64)
        self._blocks: int | None = None
        self._held = _held_bytes()
        self._next_census = _CENSUS
        self._polls = 0
        self._slice = _SLICE
        self._admitted = 0
        self._granted = 0
        names.update(fuel=0, poll=self.poll, condition=self.condition, attempt=self.attempt)
        self._refuel()

    @property
    def steps(self) -> int:
        fuel: int = self._names["fuel"]
        return self._granted - fuel

    @property
    def seconds(self) -> float:
        """What is left of the time."""
        return self._deadline - time.monotonic()

    def poll(self, rule: int | None = None) -> None:
        if rule is not None:
            self._firing.append(rule)
        if self.steps > self._most or self._conditions < 0:
            raise self.stop("steps")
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

    def condition(self, rule: int) -> None:
        """Be told of a condition that is about to be evaluated."""
        self._conditions -= 1
        self._granted -= 1
        self._names["fuel"] -= 1
        if self._names["fuel"] < 0:
            self.poll(rule)

    def attempt(self, rule: int | None = None, tries: int = 1) -> None:
        """Be told of a candidate for a match, or of many elements that are about to be copied."""
        self._tries -= tries
        if self._tries < 0:
            raise self.stop("steps")
        if tries > 1:
            self.admit(_BYTES_PER_ELEMENT * tries)
        self.tick(rule)

    def admit(self, size: int) -> None:
        """Be told of many bytes that are about to be taken."""
        self.poll()
        if size > self.bytes:
            raise self.stop("memory")

    def admit_number(self, price: Cost) -> None:
        """Be told of an operation on large numbers. Any later step may copy its result."""
        self.admitted_bits = max(self.admitted_bits, min(2 * price.bits, _MOST_ADMITTED))
        self._slice = min(self._slice, 1 + min(8 * _CHARACTERS, self.bytes) // price.bits)
        self.admit(price.bytes + _held_bytes() - self._held)
        if price.bits > MOST_BITS:
            raise self.stop("memory")

    def compute(self, operation: str, *values: Any) -> Any:
        try:
            value, cpu = compute_within(self._deadline, operation, *values)
        except TimeoutError:
            raise self.stop("time") from None
        self.cpu_aside += cpu
        return value

    def admit_text(self, length: int) -> None:
        """Be told of a long text. Any later step may read all of it, so slices get shorter."""
        if length > self._admitted:
            if length > self.limits.longest_text:
                raise self.stop("memory")
            self._admitted = min(2 * length, self.limits.longest_text)
            self._slice = min(self._slice, 1 + _CHARACTERS // length)
            self._granted, self._names["fuel"] = self.steps, 0  # The next rule polls.

    def check_steps(self) -> None:
        if self.steps > self._most:
            raise self.stop("steps")

    def stop(self, limit: Limit) -> LimitError:
        firing = [*self._firing, *itertools.islice(self._running(), 1)]
        return self.limits.reached(limit, self.steps, [self._rules[i] for i in firing])

    def _running(self) -> Iterator[int]:
        """The rules on the stack, innermost first. One that ends in few steps never polls."""
        for frame, line in traceback.walk_stack(sys._getframe()):
            if frame.f_globals is self._names:
                above = self._sources[frame.f_code.co_filename].splitlines()[:line]
                yield from map(int, re.findall(r"#(\d+)", "\n".join(above))[-1:])

    def _is_full(self) -> bool:
        """Blocks miss large numbers, and the process's size misses memory that is used again."""
        if self._polls >= self._next_census:
            blocks = sys.getallocatedblocks()
            self._blocks = self._blocks or blocks
            self._next_census = self._polls + _CENSUS + (blocks - self._blocks) // _BLOCKS_PER_POLL
            if (blocks - self._blocks) * _BYTES_PER_BLOCK > self.bytes:
                return True
        return _held_bytes() - self._held > self.bytes

    def _refuel(self) -> None:
        # Slices of varying length do not fall into step with a cycle of rules.
        steps = self.steps
        longest = int(min(self._slice, self._most - steps))
        fuel = longest - self._polls % 61 % max(1, longest)
        self._granted, self._names["fuel"] = steps + fuel, fuel
