"""Running a plan as Python.

Generated functions recurse as deep as the terms are. Since Python 3.11 that takes no C stack, as
long as every call is a plain one from Python code: none passes through `map` or `*args`.
"""

import contextlib
import functools
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from asfpy.resources.threads import collector_paused, is_alone
from asfpy.rewrite.limits import Limits
from asfpy.rewrite.plan.request import Alphabet, Node, request
from asfpy.rewrite.plan.statements import FORCE
from asfpy.rewrite.python.cells import Base, Value
from asfpy.rewrite.python.listing import Listing
from asfpy.rewrite.python.meter import Meter
from asfpy.rewrite.python.operations import Operations
from asfpy.rewrite.python.operators import Operator
from asfpy.rewrite.python.order import Order
from asfpy.rewrite.python.ropes import text
from asfpy.rewrite.python.sequences import Trees
from asfpy.rewrite.python.spelling import Spelling
from asfpy.rewrite.python.values import Fingerprints, decode, equal
from asfpy.rewrite.result import Result
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term, Var

_BYTES_PER_CELL = 56
_DEEPEST = (1 << 31) - 1


class PythonMachine:
    def __init__(self, code: Listing) -> None:
        self._plan = plan = code.plan
        self._atoms: dict[Symbol | Var, Value] = {n.zero: 0 for n in plan.layout.counted.values()}
        self._names: dict[str, Any] = {"Base": Base, "Fraction": Fraction, "equal": equal}
        self._sources = {f"<plan {i}>": text for i, text in enumerate(code.functions())}
        for file, function in self._sources.items():
            exec(compile(function, file, "exec"), self._names)
        for term, name in code.constants.items():
            self._names[name] = self._constant(term)
        self._operations = Operations()
        for symbol, name in code.primitives.items():
            self._names[name] = self._operations.of(symbol)
        self._order = Order()
        for symbol in plan.joins:
            self._names["equal"] = self._order.equal
            self._names[f"o{plan.layout.numbers[symbol]}"] = self._operator(symbol)

    def _operator(self, f: Symbol) -> Operator:
        layout = self._plan.layout
        trees = Trees(layout.numbers[f], Base if f.result in layout.counted else tuple)
        unit = f.unit and self._constant(App(f.unit))
        return Operator(trees, unit, f.comm, self._order, lambda n: self._meter.attempt(None, n))

    def run(
        self, term: Term, limits: Limits, watch: Callable[[], None] | None = None, spent: float = 0
    ) -> Result:
        """Evaluate a term, for which so many seconds have been `spent`. Call `watch` often."""
        layout, names = self._plan.layout, self._names
        self._nodes = request(self._plan, term)
        self._alphabet = alphabet = Alphabet(self._plan, self._nodes)
        self._meter = meter = Meter(names, self._sources, layout.system.rules, limits, watch, spent)
        self._operations.meter = meter
        if self._plan.joins:
            self._order.learn(alphabet, layout)
        counts: Counter[int] = Counter()
        names.update(counts=counts, clock=0, memo={}, fingerprint=Fingerprints())
        start = time.thread_time()
        value = self._reduce()
        cpu = time.thread_time() - start + meter.cpu_aside
        meter.check_steps()
        steps, seconds = meter.steps, meter.seconds
        return Result(
            lambda: decode(
                value, term.sort, layout, alphabet.heads, Spelling(limits, steps, seconds)
            ),
            "python",
            steps,
            cpu,
            {layout.system.rules[number]: count for number, count in counts.items()},
            names["clock"],
        )

    def _reduce(self) -> Value:
        self._done: dict[int, tuple[Value, int]] = {}
        self._names[f"f{FORCE}"] = self._force
        try:
            with _room(self._meter.depth):
                return _on_roomy_stack(self._force, len(self._nodes) - 1)
        except (RecursionError, MemoryError):
            pass  # Leave the handler first, so that the frames of the run are freed.
        finally:
            self._done.clear()
            self._names.update(memo=None, fingerprint=None)
        raise self._meter.stop("memory")

    def _force(self, part: int) -> Value:
        """Evaluate a part of the input. `clock` is kept as `SpanPrinter` describes."""
        names = self._names
        start = names["clock"]
        if part not in self._done:
            node, ready = self._nodes[part], start
            args = []
            for i, number in enumerate(node.below):
                names["clock"] = start
                args.append(number if i in node.waiting else self._force(number))
                ready = max(ready, names["clock"])
            names["clock"] = ready
            self._done[part] = self._apply(node, args), names["clock"]
        value, finished = self._done[part]
        names["clock"] = max(start, finished)
        return value

    def _apply(self, node: Node, args: list[Value]) -> Value:
        if node.routine is None:
            if node.times * _BYTES_PER_CELL > self._meter.bytes and not self._counts(node):
                raise MemoryError
            return self._build(node, args, self._alphabet)
        routine, call = self._names[f"f{node.routine}"], _caller(len(args))
        for _ in range(node.times):
            args = [call(routine, args)]
            self._meter.tick()
        return args[0]

    def _counts(self, node: Node) -> bool:
        return node.head in self._plan.layout.successors

    def _build(self, node: Node, args: list[Value], alphabet: Alphabet) -> Value:
        head = node.head
        if self._counts(node):
            return args[0] + node.times
        if isinstance(head, Symbol) and head.value is not None:
            return text(head.value) if isinstance(head.value, str) else head.value
        sort = head.sort if isinstance(head, Var) else head.result
        cell = Base if sort in self._plan.layout.counted else tuple
        for _ in range(node.times):
            args = [cell((alphabet.number(head), *args))]
        is_atom = not node.below and head in self._plan.layout.numbers
        return self._atoms.setdefault(head, args[0]) if is_atom else args[0]

    def _constant(self, term: Term) -> Value:
        nodes = request(self._plan, term, constant=True)
        values: list[Value] = []
        alphabet = Alphabet(self._plan, nodes)
        for node in nodes:
            values.append(self._build(node, [values[i] for i in node.below], alphabet))
        return values[-1]


@functools.cache
def _caller(arity: int) -> Callable[[Callable[..., Value], list[Value]], Value]:
    args = ", ".join(f"args[{i}]" for i in range(arity))
    caller: Callable[..., Value] = eval(f"lambda routine, args: routine({args})")
    return caller


def _on_roomy_stack(function: Callable[[int], Value], argument: int) -> Value:
    return function(argument)


# CPython maps a block of its frame stack whenever a recursion passes the end of the last, and
# unmaps it on the way back. A frame of just over 2^n words gets a block with as much to spare.
_on_roomy_stack.__code__ = _on_roomy_stack.__code__.replace(co_stacksize=1 << 20)


@contextlib.contextmanager
def _room(depth: int) -> Iterator[None]:
    """Allow deep recursion, and rest the cycle collector: values have no cycles to find."""
    limit = sys.getrecursionlimit()
    depth = min(depth, _DEEPEST - limit)
    if not is_alone():
        from asfpy.resources.recursion import deeper

        with deeper(depth):
            yield
        return
    sys.setrecursionlimit(limit + depth)
    try:
        with collector_paused():
            yield
    finally:
        sys.setrecursionlimit(limit)
