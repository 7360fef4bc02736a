"""How the Python engine holds lists and bags: a short one is a cell, a long one a tree of cells.

A cell has the operator's number and then the elements, as for any application. A `Branch` is a
node of an AVL tree, so finding, cutting and joining take logarithmic time. A leaf of a tree may
have a single element. `runtime/sequences.c` does the same.
"""

from collections.abc import Callable, Sequence

from asfpy.rewrite.python.cells import Branch, Value

LEAF = 32
#: The fields of a branch, after the operator's number.
LENGTH, HEIGHT, SPLIT, LEFT, RIGHT, FIRST, CLEAN = range(1, 8)


def count(node: Value) -> int:
    return node[LENGTH] if type(node) is Branch else len(node) - 1


def at(node: Value, i: int) -> Value:
    while type(node) is Branch:
        if i < node[SPLIT]:
            node = node[LEFT]
        else:
            node, i = node[RIGHT], i - node[SPLIT]
    return node[i + 1]


def items(node: Value) -> list[Value]:
    found: list[Value] = []
    stack = [node]
    while stack:
        if type(top := stack.pop()) is Branch:
            stack += top[RIGHT], top[LEFT]
        else:
            found += top[1:]
    return found


def flat(value: Value) -> Value:
    """A cell with all the arguments of an application."""
    return (value[0], *items(value)) if type(value) is Branch else value


def first(node: Value) -> Value:
    return node[FIRST] if type(node) is Branch else node[1]


def _height(node: Value) -> int:
    return node[HEIGHT] if type(node) is Branch else 0


def _branch(a: Value, b: Value) -> Value:
    split, height = count(a), max(_height(a), _height(b)) + 1
    return Branch((a[0], split + count(b), height, split, a, b, first(a), [0]))


class Trees:
    """Makes the trees of one operator. `cell` is the class of its leaves, and None is empty."""

    def __init__(self, number: int, cell: Callable[[tuple[Value, ...]], Value]) -> None:
        self.number, self.cell = number, cell

    def of(self, values: Sequence[Value]) -> Value:
        if len(values) <= LEAF:
            return self.cell((self.number, *values)) if values else None
        half = len(values) // 2
        return _branch(self.of(values[:half]), self.of(values[half:]))

    def balanced(self, a: Value, b: Value) -> Value:
        """Of two trees whose heights differ by two at most."""
        if a is None or b is None:
            return b if a is None else a
        m, n = _height(a), _height(b)
        if m > n + 1:
            outer, inner = a[LEFT], a[RIGHT]
            if _height(outer) >= _height(inner):
                return _branch(outer, _branch(inner, b))
            return _branch(_branch(outer, inner[LEFT]), _branch(inner[RIGHT], b))
        if n > m + 1:
            inner, outer = b[LEFT], b[RIGHT]
            if _height(outer) >= _height(inner):
                return _branch(_branch(a, inner), outer)
            return _branch(_branch(a, inner[LEFT]), _branch(inner[RIGHT], outer))
        if not (m or n) and len(a) + len(b) - 2 <= LEAF:
            return self.cell((*a, *b[1:]))
        return _branch(a, b)

    def glued(self, a: Value, b: Value) -> Value:
        """A leaf goes all the way down, so that adding elements one by one fills leaves."""
        if a is not None and b is not None:
            m, n = _height(a), _height(b)
            if m > n + bool(n):
                return self.balanced(a[LEFT], self.glued(a[RIGHT], b))
            if n > m + bool(m):
                return self.balanced(self.glued(a, b[LEFT]), b[RIGHT])
        return self.balanced(a, b)

    def cut(self, node: Value, start: int, end: int) -> Value:
        if start >= end:
            return None
        if type(node) is not Branch:
            return self.cell((self.number, *node[start + 1 : end + 1]))
        if end - start == node[LENGTH]:
            return node
        split = node[SPLIT]
        left = self.cut(node[LEFT], start, min(end, split))
        return self.glued(left, self.cut(node[RIGHT], max(start - split, 0), end - split))

    def spliced(self, node: Value, i: int, *new: Value) -> Value:
        """With one more element before index `i`, or with none given, without the one there."""
        if type(node) is not Branch:
            return self.of((*node[1 : i + 1], *new, *node[i + 2 - len(new) :]))
        if i < node[SPLIT]:
            return self.balanced(self.spliced(node[LEFT], i, *new), node[RIGHT])
        return self.balanced(node[LEFT], self.spliced(node[RIGHT], i - node[SPLIT], *new))
