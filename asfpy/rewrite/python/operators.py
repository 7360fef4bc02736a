"""The operations of `plan/operations.py`, for the Python engine. `NOTHING` is None."""

from collections.abc import Callable, Iterator

from asfpy.rewrite.python.cells import Branch, Value
from asfpy.rewrite.python.order import Order
from asfpy.rewrite.python.sequences import (
    CLEAN,
    LEAF,
    LEFT,
    RIGHT,
    SPLIT,
    Trees,
    at,
    count,
    first,
    items,
)

#: As in the native engine.
_LONGEST = (1 << 31) - 1
#: A bag is changed element by element if the other is so many times smaller.
_SMALLER = 8


class Operator:
    """`admit` is told of many elements before they are copied."""

    def __init__(
        self, trees: Trees, unit: Value, comm: bool, order: Order, admit: Callable[[int], None]
    ) -> None:
        self._trees, self._number, self._unit, self._comm = trees, trees.number, unit, comm
        self._compare, self._equal, self._admit = order.compare, order.equal, admit

    def _is_run(self, value: Value) -> bool:
        return isinstance(value, tuple) and value[0] == self._number

    def _is_empty(self, value: Value) -> bool:
        unit = self._unit
        if value is unit or isinstance(value, tuple) or unit is None:
            return value is unit
        return not isinstance(unit, tuple) and value == unit

    def _tree(self, value: Value) -> Value:
        if self._is_run(value):
            return value
        return None if self._is_empty(value) else self._trees.cell((self._number, value))

    def _value(self, node: Value, source: Value = None) -> Value:
        """A part of a `source` has no twins that the source had not."""
        if node is None:
            return self._unit
        if type(node) is Branch and type(source) is Branch:
            node[CLEAN][0] |= source[CLEAN][0]
        return node[1] if len(node) == 2 else node

    def shift(self, i: int, j: int) -> int:
        return i + j

    def at_most(self, i: int, j: int) -> bool:
        return i <= j

    def indices(self, i: int, j: int) -> range:
        return range(i, j + 1)

    def length(self, value: Value) -> int:
        return count(value) if self._is_run(value) else int(not self._is_empty(value))

    def element(self, value: Value, i: int) -> Value:
        return at(value, i) if self._is_run(value) else value

    def slice(self, value: Value, start: int, end: int) -> Value:
        return self._value(self._trees.cut(self._tree(value), start, end))

    def without(self, value: Value, i: int) -> Value:
        return self._value(self._trees.spliced(self._tree(value), i), value)

    def concatenate(self, a: Value, b: Value) -> Value:
        node = self._trees.glued(self._tree(a), self._tree(b))
        if type(node) is Branch and count(node) > _LONGEST:
            raise MemoryError
        return self._value(node)

    def pair(self, a: Value, b: Value) -> Value:
        if self._is_empty(a) or self._is_empty(b):
            return b if self._is_empty(a) else a
        return self._trees.cell((self._number, a, b))

    def sorted_pair(self, a: Value, b: Value) -> Value:
        return self.pair(b, a) if self._compare(a, b) > 0 else self.pair(a, b)

    def ways(self, value: Value, last: int) -> Iterator[int]:
        if self._is_run(value):
            yield 0
            yield from [1] * (self._comm and not self._equal(value[1], value[2]))
        if self._unit is not None and last > 1:
            yield from (2,) if self._is_empty(value) else (2, 3)

    def operand(self, value: Value, way: int, i: int) -> Value:
        return value[1 + (way ^ i)] if way < 2 else value if (way ^ i) & 1 else self._unit

    def _bound(self, node: Value, probe: Value, sign: int) -> int:
        """The index of the first element whose comparison with the probe gives `sign` or more."""
        compare, offset = self._compare, 0
        while type(node) is Branch:
            if compare(first(node[RIGHT]), probe) >= sign:
                node = node[LEFT]
            else:
                node, offset = node[RIGHT], offset + node[SPLIT]
        low, high = 0, len(node) - 1
        while low < high:
            middle = (low + high) // 2
            if compare(node[middle + 1], probe) >= sign:
                high = middle
            else:
                low = middle + 1
        return offset + low

    def _after(self, node: Value, i: int) -> int:
        """The index of the next element that is another."""
        is_repeated = i + 1 < count(node) and self._equal(at(node, i), at(node, i + 1))
        return self._bound(node, at(node, i), 1) if is_repeated else i + 1

    def merge(self, a: Value, b: Value) -> Value:
        a, b = self._tree(a), self._tree(b)
        if a is None or b is None:
            return self._value(b if a is None else a)
        m, n = count(a), count(b)
        if m < n:
            a, b, m, n = b, a, n, m
        if n > LEAF:
            self._admit(n)
        if n == 1 or n * _SMALLER < m:
            for item in items(b):
                a = self._inserted(a, item)
            return a
        merged, others, j = [], items(b), 0
        for item in items(a):
            while j < n and self._compare(others[j], item) < 0:
                merged.append(others[j])
                j += 1
            merged.append(item)
        return self._trees.of(merged + others[j:])

    def _inserted(self, node: Value, item: Value) -> Value:
        i = self._bound(node, item, 1)
        grown = self._trees.spliced(node, i, item)
        if type(node) is Branch and (clean := node[CLEAN][0]):
            near = [at(node, j) for j in (i - 1, i) if 0 <= j < count(node)]
            for depth in range(clean.bit_length()):
                if clean >> depth & 1 and not any(self._are_twins(item, x, depth) for x in near):
                    grown[CLEAN][0] |= 1 << depth
        return grown

    def members(self, value: Value, probe: Value) -> Iterator[int]:
        if (node := self._tree(value)) is not None:
            i, length = self._bound(node, probe, 0), count(node)
            while i < length and not self._compare(at(node, i), probe):
                yield i
                i = self._after(node, i)

    def _are_twins(self, a: Value, b: Value, depth: int) -> bool:
        for _ in range(depth):
            if not (isinstance(a, tuple) and isinstance(b, tuple) and a[0] == b[0] and a[0]):
                return False
            if len(a) == 1 or Branch in (type(a), type(b)):
                return False
            a, b = a[1], b[1]
        return self._equal(a, b)

    def _first_twin(self, node: Value, start: int, depth: int) -> int | None:
        """The first index from `start` on whose element has the key of the next one."""
        if type(node) is not Branch:
            for i in range(max(start, 0), len(node) - 2):
                if self._are_twins(node[i + 1], node[i + 2], depth):
                    return i
            return None
        if node[CLEAN][0] >> depth & 1:
            return None
        split: int = node[SPLIT]
        if start < split:
            if (found := self._first_twin(node[LEFT], start, depth)) is not None:
                return found
            if self._are_twins(at(node[LEFT], split - 1), first(node[RIGHT]), depth):
                return split - 1
        if (found := self._first_twin(node[RIGHT], start - split, depth)) is not None:
            return split + found
        node[CLEAN][0] |= (start <= 0) << depth
        return None

    def twins(self, value: Value, depth: int) -> Iterator[int]:
        i = self._first_twin(value, 0, depth) if self._is_run(value) else None
        while i is not None:
            yield i
            i = self._after(value, i)
            if i == count(value) or not self._are_twins(at(value, i - 1), at(value, i), depth):
                i = self._first_twin(value, i, depth)

    def quotient(self, value: Value, times: int) -> Value:
        found: list[Value] = []
        for i in self.twins(value, 0):
            self._admit(1)
            found += [at(value, i)] * ((self._after(value, i) - i) // times)
        return self._value(self._trees.of(found))

    def includes(self, value: Value, part: Value) -> bool:
        node, wanted = self._tree(value), self._tree(part)
        if node is None or wanted is None:
            return wanted is None
        i = 0
        while i < count(wanted):
            item, end = at(wanted, i), self._after(wanted, i)
            if self._bound(node, item, 1) - self._bound(node, item, 0) < end - i:
                return False
            i = end
        return True

    def subtract(self, value: Value, part: Value) -> Value:
        node, wanted = self._tree(value), self._tree(part)
        for item in () if wanted is None else items(wanted):
            self._admit(1)
            node = self._trees.spliced(node, self._bound(node, item, 0))
        return self._value(node, value)

    def parts(self, value: Value, least: int) -> Iterator[Value]:
        node, length = self._tree(value), self.length(value)
        for size in range(least, length + 1):
            chosen = list(range(size))
            while True:
                yield self._value(self._trees.of([at(node, i) for i in chosen]))
                for k in reversed(range(size)):
                    if (start := self._after(node, chosen[k])) + size - k <= length:
                        chosen[k:] = range(start, start + size - k)
                        break
                else:
                    break
