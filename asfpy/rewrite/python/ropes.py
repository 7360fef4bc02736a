"""How the Python engine holds strings and identifiers: a short one is a `str`, a long one a rope.

A rope (Boehm, Atkinson and Plass, 1995) is a tree whose leaves are pieces of the text. These are
AVL trees, so joining and cutting take logarithmic time, and no recursion goes 50 levels deep.

Invariant: a leaf has at most `LEAF` characters, and only a part of a rope is a rope with so few.
"""

from collections.abc import Iterator
from functools import total_ordering

LEAF = 4096


@total_ordering
class Rope:
    """It has the length and the order of the `str` that it stands for."""

    __slots__ = ("_hash", "height", "left", "length", "middle", "right")

    def __init__(self, left: "Text", right: "Text") -> None:
        self.left, self.right = left, right
        self.middle, a = (len(left), 0) if isinstance(left, str) else (left.length, left.height)
        rest, b = (len(right), 0) if isinstance(right, str) else (right.length, right.height)
        self.length: int = self.middle + rest
        self.height: int = (a if a > b else b) + 1
        self._hash: int | None = None

    def __len__(self) -> int:
        return self.length

    def __str__(self) -> str:
        return _flat(self, 0, self.length)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(tuple(map(hash, _blocks(self))))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rope) and self.length == other.length and not _order(self, other)

    def __lt__(self, other: "Text") -> bool:
        return _order(self, other) < 0


Text = str | Rope


def text(whole: str) -> Text:
    if len(whole) <= LEAF:
        return whole
    half = len(whole) // 2
    return _join(text(whole[:half]), text(whole[half:]))


def concatenate(a: Text, b: Text) -> Text:
    return _join(a, b) if a and b else a or b


def substring(whole: Text, start: int, count: int) -> Text | None:
    if start < 0 or count < 0:
        return None
    if isinstance(whole, str):
        return whole[start : start + count]
    end = min(start + count, whole.length)
    return _flat(whole, start, end) if end - start <= LEAF else _cut(whole, start, end)


def find(whole: Text, part: Text) -> int:
    """It reads little further than the match, so splitting a long text takes linear time."""
    if isinstance(whole, str) and isinstance(part, str):
        return whole.find(part)
    if len(part) > len(whole):
        return -1
    wanted, stride = str(part), len(part) + LEAF
    for start in range(0, len(whole), stride):
        if (found := _flat(whole, start, start + stride + len(wanted)).find(wanted)) >= 0:
            return start + found
    return -1


def _height(tree: Text) -> int:
    return 0 if isinstance(tree, str) else tree.height


def _join(a: Text, b: Text) -> Text:
    """A leaf goes all the way down, where it may become one with its neighbour."""
    if isinstance(a, Rope) and (isinstance(b, str) or a.height > b.height + 1):
        right = _join(a.right, b)
        return Rope(a.left, right) if _height(right) < a.height else _balanced(a.left, right)
    if isinstance(b, Rope) and (isinstance(a, str) or b.height > a.height + 1):
        left = _join(a, b.left)
        return Rope(left, b.right) if _height(left) < b.height else _balanced(left, b.right)
    if isinstance(a, str) and isinstance(b, str) and len(a) + len(b) <= LEAF:
        return a + b
    return Rope(a, b)


def _balanced(a: Text, b: Text) -> Rope:
    """For two trees whose heights differ by at most two."""
    if isinstance(a, Rope) and a.height > _height(b) + 1:
        if isinstance(inner := a.right, Rope) and inner.height > _height(a.left):
            return Rope(Rope(a.left, inner.left), Rope(inner.right, b))
        return Rope(a.left, Rope(inner, b))
    if isinstance(b, Rope) and b.height > _height(a) + 1:
        if isinstance(inner := b.left, Rope) and inner.height > _height(b.right):
            return Rope(Rope(a, inner.left), Rope(inner.right, b.right))
        return Rope(Rope(a, inner), b.right)
    return Rope(a, b)


def _cut(tree: Text, start: int, end: int) -> Text:
    if isinstance(tree, str):
        return tree[start:end]
    if start == 0 and end == tree.length:
        return tree
    middle = tree.middle
    if end <= middle:
        return _cut(tree.left, start, end)
    if start >= middle:
        return _cut(tree.right, start - middle, end - middle)
    return _join(_cut(tree.left, start, middle), _cut(tree.right, 0, end - middle))


def _flat(tree: Text, start: int, end: int) -> str:
    pieces = []
    while start < end:
        leaf, offset = tree, start
        while isinstance(leaf, Rope):
            if offset < (middle := leaf.middle):
                leaf = leaf.left
            else:
                offset -= middle
                leaf = leaf.right
        if not (piece := leaf[offset : offset + end - start]):
            break
        pieces.append(piece)
        start += len(piece)
    return "".join(pieces)


def _blocks(whole: Text) -> Iterator[str]:
    """Pieces that do not depend on the shape of the tree. The last is short, or empty."""
    return (_flat(whole, start, start + LEAF) for start in range(0, len(whole) + 1, LEAF))


def _order(a: Text, b: Text) -> int:
    for x, y in () if a is b else zip(_blocks(a), _blocks(b), strict=True):
        if x != y:
            return -1 if x < y else 1
    return 0
