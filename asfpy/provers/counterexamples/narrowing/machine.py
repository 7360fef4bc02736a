"""Lazy evaluation of a graph with holes, which stops at a hole whose value it needs.

Choices are numbered in the order in which they are made. Every change to the graph is filed under
the last choice that it depends on, so taking one back keeps all that was computed without it.

Laziness gives a value to some terms that the engines never finish, so nothing here is a verdict.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from asfpy.provers.counterexamples.narrowing.program import (
    BOTH,
    BUILD,
    COMPARE,
    COMPUTE,
    FORWARD,
    HOLE,
    INSPECT,
    REWRITE,
    SAME,
    STUCK,
    UNBUILT,
    Code,
    Node,
    Program,
)
from asfpy.terms.primitives import compute
from asfpy.terms.signature import Sort, Symbol, Value

#: In frames of Python, which allows a thousand.
_DEEPEST = 600
#: The work that may lie between two choices, besides half of all that was done before.
_FUEL = 5_000
_LONGEST = 1_024
_HOLE, _ALIAS = Code(HOLE), Code(FORWARD)


@attrs.frozen
class Hole:
    """The head of a node whose value is not chosen yet."""

    sort: Sort
    depth: int
    bit: int
    #: The literals that it is not, each with the `why` of that.
    excluded: dict[Value, int]


class Wait(NamedTuple):
    """Evaluation needs `hole`, and cannot go on before one of the `watched` holes changes."""

    hole: Node | None
    watched: int
    #: The literal that it is compared with, and whether only for equality.
    beside: Value | None = None
    is_equality: bool = False


_GIVEN_UP = Wait(None, -1)


class Machine:
    """If it is `parallel`, then `p ∧ false` is false while `p` waits, and likewise for `if`."""

    def __init__(self, program: Program, *, parallel: bool) -> None:
        self.work = 0
        self._program = program
        self._parallel = parallel
        self._until = 0
        self._holes = self._changed = 1
        self._marks: list[tuple[int, int]] = []
        self._trails: list[list[tuple[Node, Code | None, Any, Sequence[Node], int]]] = []
        self._waiting: list[list[Node]] = [[]]

    def hole(self, sort: Sort, depth: int, excluded: dict[Value, int]) -> Node:
        self._holes <<= 1
        return Node(_HOLE, Hole(sort, depth, self._holes, excluded))

    def call(self, f: Symbol, args: Sequence[Node]) -> Node:
        return Node(self._program.code(f), f, args)

    def begin(self, hole: Node) -> int:
        """Start a choice about a hole, and give its bit."""
        self._marks.append((self._holes, self._changed))
        self._trails.append([])
        self._waiting.append([])
        self._changed |= hole.head.bit
        return 1 << len(self._trails) - 1

    def undo(self) -> None:
        """Take back the last choice."""
        self._holes, self._changed = self._marks.pop()
        for node, code, head, args, why in reversed(self._trails.pop()):
            node.code, node.head, node.args, node.why = code, head, args, why
        for node in self._waiting.pop():
            node.wait = None

    def update(
        self, node: Node, code: Code | None, head: Any, args: Sequence[Node], why: int
    ) -> None:
        if why:
            old = node, node.code, node.head, node.args, node.why
            self._trails[why.bit_length() - 1].append(old)
        node.code, node.head, node.args, node.why = code, head, args, why

    def run(self, node: Node) -> Wait | None:
        """Evaluate a node until its head is known, or say what it waits for."""
        self._until = self.work + _FUEL + self.work // 2
        return self._force(node, 0)

    def _force(self, node: Node, depth: int) -> Wait | None:
        if (code := node.code) is None:
            return None
        wait: Wait | None = node.wait
        if wait and not wait.watched & self._changed:
            return wait
        if code is _HOLE:
            return Wait(node, node.head.bit)
        if depth > _DEEPEST:
            return _GIVEN_UP
        head, slots, why, wait = node.head, list(node.args), node.why, None
        while code:
            self.work += 1
            kind = code.kind
            if kind == INSPECT:
                part = slots[code.slot]
                if code.outcomes and self._parallel and (early := self._select(code, slots, depth)):
                    if isinstance(early, Wait):
                        wait = early
                    else:
                        code, head, slots, why = None, early.head, [], why | early.why
                    break
                if part.code and (wait := self._force(part, depth + 1)):
                    break
                why |= part.why
                if branch := code.branches.get(part.head):
                    slots += part.args
                code = branch or code.next
            elif self.work > self._until:
                wait = _GIVEN_UP
                break
            elif kind == REWRITE:
                self.work += code.work
                part = code.build(slots)
                code, head, slots = part.code, part.head, list(part.args)
            elif kind == FORWARD:
                part = slots[code.slot]
                if part.code and (wait := self._force(part, depth + 1)):
                    code, slots = _ALIAS, [part]
                    break
                code, head, slots, why = None, part.head, list(part.args), why | part.why
            elif kind == BUILD:
                self.work += code.work
                slots.append(code.build(slots))
                code = code.next
            elif kind in (COMPUTE, COMPARE):
                operate = self._compute if kind == COMPUTE else self._compare
                result = operate(head, slots, depth + 2)
                if isinstance(result, Wait):
                    wait = result
                    break
                code, head, slots = result.code, result.head, list(result.args)
                why |= result.why
            elif kind == UNBUILT:
                work = self._program.expand(code)
                self.work, self._until = self.work + work, self._until + work
            elif kind == STUCK:
                code, slots = None, slots[: head.arity]
            else:
                wait = _GIVEN_UP
                break
        self.update(node, code, head, slots, why)
        if wait:
            node.wait = wait
            self._waiting[-1].append(node)
        return wait

    def _select(self, code: Code, slots: list[Node], depth: int) -> Node | Wait | None:
        """If one outcome is a constant and the other comes to it too, the test does not matter."""
        (key_a, x), (key_b, y) = code.outcomes
        a, b = slots[x] if isinstance(x, int) else x, slots[y] if isinstance(y, int) else y
        if a.code:
            a, b, key_b = b, a, key_a
        if a.code or a.args or not isinstance(a.head, Symbol):
            return None
        wait = self._force(slots[0], depth + 2)
        if not wait and slots[0].head is not key_b:
            return None
        later = self._force(b, depth + 2)
        if not later and b.head is a.head:
            result = Node(None, a.head)
            result.why = a.why | b.why
            return result
        if wait and later and later.hole:
            return Wait(wait.hole, wait.watched | later.watched, wait.beside, wait.is_equality)
        return wait or later

    def _compare(self, f: Symbol, args: list[Node], depth: int) -> Node | Wait:
        a, b = args
        if a is b:
            return Node(None, f.uses[0])
        first, second = self._force(a, depth), self._force(b, depth)
        if first and second:  # A hole waits for the value that it will be compared with.
            return second if a.code is _HOLE and b.code is not _HOLE else first
        why = a.why | b.why
        if wait := first or second:
            unknown, known = (a, b) if first else (b, a)
            while unknown.code is _ALIAS:
                unknown = unknown.args[0]
                why |= unknown.why
            if unknown.code is not _HOLE or isinstance(known.head, Symbol):
                return wait
            if known.head not in unknown.head.excluded:
                return Wait(unknown, wait.watched, known.head, True)
            result, why = Node(None, f.uses[1]), why | unknown.head.excluded[known.head]
        elif f is not SAME and Symbol in (type(a.head), type(b.head)):
            result = Node(None, f, args)
        elif a.head != b.head or not a.args:
            result = Node(None, f.uses[a.head != b.head])
        else:
            *others, result = (self.call(SAME, pair) for pair in zip(a.args, b.args, strict=True))
            for other in reversed(others):
                result = self.call(BOTH, (other, result))
        self.work += 2
        result.why = why
        return result

    def _compute(self, f: Symbol, args: list[Node], depth: int) -> Node | Wait:
        why = 0
        for arg in reversed(args) if f.uses and args[0].code is _HOLE else args:
            if arg.code and (wait := self._force(arg, depth)):
                known = [x.head for x in args if not (x.code or isinstance(x.head, Symbol))]
                is_bound = f.uses and known and wait.beside is None
                return wait._replace(beside=known[0]) if is_bound else wait
            why |= arg.why
        values = [arg.head for arg in args if not isinstance(arg.head, Symbol)]
        value = None
        if len(values) == len(args):
            if any(map(_is_long, values)) or (f.operation == "power" and abs(values[1]) > _LONGEST):
                return _GIVEN_UP
            value = compute(f.operation, *values)
        if value is None:
            result = Node(None, f, args)
        else:
            result = Node(None, f.uses[not value] if f.uses else value)
        self.work += 4
        result.why = why
        return result


def _is_long(value: Value) -> bool:
    """Whether one step with it might take for ever."""
    if isinstance(value, str):
        return len(value) > _LONGEST
    above, below = value.as_integer_ratio()
    return (above * below).bit_length() > _LONGEST
