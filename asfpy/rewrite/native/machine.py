"""Running a plan as native code."""

import codecs
import os
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from asfpy.rewrite.limits import Limit, Limits, NativeError, TextRoom
from asfpy.rewrite.native.compiler import toolchain
from asfpy.rewrite.native.image import INDEX, ONE, Image, count_too_large, decode
from asfpy.rewrite.plan.request import Alphabet, Entrances, request
from asfpy.rewrite.plan.shelf import Shelf
from asfpy.rewrite.result import Result
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.term import Term, Var

if TYPE_CHECKING:  # Many runs only ask whether there is a build, and a cached one needs no plan.
    from asfpy.rewrite.native.process import Process
    from asfpy.rewrite.plan.planner import Planner

_EVALUATE, _PRINT = range(2)
_DONE, _COUNT_TOO_LARGE, _NO_GMP = 0, 4, 5
_LIMITS: dict[int, Limit] = {1: "steps", 2: "time", 3: "memory"}
_UNBOUNDED = 1 << 62
#: More than a heap can hold, in megabytes, and more workers than any machine has use for.
_MOST_MEMORY = 1 << 16
_MOST_JOBS = 128
_LONG_RUN = 5_000_000


class _Built(NamedTuple):
    """An executable, with all that a run needs of its plan."""

    executable: bytes
    #: The image of the constant terms.
    constants: Sequence[int]
    plan: Entrances


class NativeMachine:
    """Its process starts with the first run, and again after one that was long or stopped."""

    def __init__(self, shelf: Shelf, plan: Callable[[], "Planner"], jobs: int) -> None:
        self._shelf, self._make_plan = shelf, plan
        self._jobs = min(jobs, _MOST_JOBS)
        self._options = toolchain(), jobs > 1
        self._built: _Built | None = shelf.fetch("native", self._options)
        self._idle: dict[int, Process] = {}

    @property
    def is_built(self) -> bool:
        return self._built is not None

    @property
    def build_seconds(self) -> float:
        """About how long building takes."""
        return 2 + self._shelf.size / 40_000

    def build(self) -> _Built:
        if self._built is None:
            from asfpy.rewrite.native.build import build
            from asfpy.rewrite.native.program import Program

            plan = cache(self._make_plan)
            program = cache(lambda: Program(plan()))
            executable = build(lambda: program().files)
            self._built = _Built(executable, program().constants.words, Entrances(plan()))
            self._shelf.store("native", self._built, self._options)
        return self._built

    @property
    def _plan(self) -> Entrances:
        return self.build().plan

    def run(self, term: Term, limits: Limits, spent: float = 0) -> Result:
        """Evaluate a term, for which so many seconds have been `spent` already."""
        layout, nodes = self._plan.layout, request(self._plan, term)
        alphabet, given = Alphabet(self._plan, nodes), Image(layout)
        given.words.append(given.add(nodes, alphabet))
        steps = _UNBOUNDED if limits.max_steps is None else min(limits.max_steps, _UNBOUNDED)
        conditions, time = int(min(limits.most_conditions, _UNBOUNDED)), 0
        if limits.timeout is not None:
            time = int(min(max((limits.timeout - spent) * 1e9, 1), _UNBOUNDED))
        process = self._take(limits)
        try:
            process.send([_EVALUATE, steps, conditions, time, *alphabet.ranks()], given.words)
            outcome, steps, *details = _words(process.receive())
            if outcome != _DONE:
                raise self._stopped(limits, outcome, steps, details)
            image = _words(process.receive())
        except BaseException:
            process.close()
            raise
        # After a long run its stacks may be large, and only ending it gives them back.
        self._idle = {limits.max_memory: process} if steps < _LONG_RUN else {}
        heads = alphabet.heads
        return Result(
            lambda: decode(image, term.sort, layout, heads, TextRoom(limits, steps)),
            "native",
            steps,
            details[0] / 1e9,
            symbols=frozenset(self._symbols(details[1:], heads)),
            prefix_text=(lambda: self._text(image, heads, limits)) if self._is_plain() else None,
        )

    def _take(self, limits: Limits) -> "Process":
        """A process for one request. Its stacks are sized when it starts, by the memory limit."""
        from asfpy.rewrite.native.process import Process

        process = self._idle.pop(limits.max_memory, None)
        if process is None or process.parent != os.getpid():
            process = Process(self.build().executable)
            memory = min(limits.max_memory, _MOST_MEMORY) << 20
            settings = [process.parent, memory, limits.longest_text, self._jobs]
            process.send(settings, self.build().constants)
        return process

    def _stopped(self, limits: Limits, outcome: int, steps: int, firing: list[int]) -> AsfError:
        if outcome == _COUNT_TOO_LARGE:
            return count_too_large(steps)
        if outcome == _NO_GMP:
            hint = "Install gmpy2 from a wheel, or the system's libgmp."
            return NativeError("the native engine finds no GMP library for big numbers", hint=hint)
        if outcome not in _LIMITS:
            hint = "It reserves far more than it uses: raise `ulimit -v`, or lower `--max-memory`."
            return NativeError("the native engine was denied threads or address space", hint=hint)
        rules = self._plan.layout.system.rules
        return limits.reached(_LIMITS[outcome], steps, [rules[i - 1] for i in firing if i])

    def _is_plain(self) -> bool:
        """Whether the runtime can print any value."""
        system = self._plan.layout.system
        return not (system.has_laws or any(sort.literals for sort in system.sorts))

    def _symbols(self, listed: list[int], heads: Mapping[int, Symbol | Var]) -> Iterator[Symbol]:
        for word in listed:
            if head := heads.get(word & INDEX):
                if isinstance(head, Symbol):
                    yield head
                if word >= ONE:
                    yield self._plan.layout.counted[_sort(head)].successor

    def _text(
        self, image: Sequence[int], heads: Mapping[int, Symbol | Var], limits: Limits
    ) -> Iterator[str]:
        layout, names = self._plan.layout, bytearray()
        table = [0] * 3 * (max(heads) + 1)
        for number, head in heads.items():
            name = (head.name + "(" * bool(isinstance(head, Symbol) and head.arguments)).encode()
            numerals = layout.counted.get(_sort(head))
            successor = layout.numbers[numerals.successor] if numerals else 0
            table[3 * number : 3 * number + 3] = len(names), len(name), successor
            names += name
        process, decoder = self._take(limits), codecs.getincrementaldecoder("utf-8")()
        try:
            process.send([_PRINT, *table], image, array("Q", names + bytes(-len(names) % 8)))
            while piece := process.receive(unit=1):
                yield decoder.decode(piece)
        except BaseException:
            process.close()
            raise
        self._idle = {limits.max_memory: process}


def _words(data: bytes) -> Sequence[int]:
    return memoryview(data).cast("Q")


def _sort(head: Symbol | Var) -> Sort:
    return head.sort if isinstance(head, Var) else head.result
