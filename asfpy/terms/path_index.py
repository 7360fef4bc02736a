"""Path indexing: which of many patterns may match, or unify with, a term.

For each position, the index holds the set of patterns with each symbol there, as the bits of an
integer. A query intersects these sets along the term. It ignores repeated variables and whatever
lies below `_DEPTH` or an operator with laws, so it returns a superset, to be narrowed by `match` or
`unify`.
"""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

import attrs

from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term

T = TypeVar("T")

_DEPTH = 24


@attrs.define
class _Node:
    #: The patterns that have some function symbol at this position.
    fixed: int = 0
    holding: dict[Symbol, int] = attrs.Factory(dict)
    below: list["_Node"] = attrs.Factory(list)


class PathIndex(Generic[T]):
    """Values filed under patterns. Queries yield them in the order in which they were added."""

    def __init__(self, entries: Iterable[tuple[Term, T]] = ()) -> None:
        self._root = _Node()
        self._values: list[T] = []
        for pattern, value in entries:
            self.add(pattern, value)

    def add(self, pattern: Term, value: T) -> None:
        bit = 1 << len(self._values)
        self._values.append(value)
        stack = [(self._root, pattern, _DEPTH)]
        while stack:
            node, term, depth = stack.pop()
            if isinstance(term, App) and depth and not term.symbol.unit:
                node.fixed |= bit
                node.holding[term.symbol] = node.holding.get(term.symbol, 0) | bit
                if term.symbol.has_laws:
                    continue
                node.below += [_Node() for _ in range(len(term.args) - len(node.below))]
                stack += [
                    (n, arg, depth - 1) for n, arg in zip(node.below, term.args, strict=False)
                ]

    def matching(self, term: Term) -> Iterator[T]:
        """The values whose pattern may have `term` as an instance."""
        return self._retrieve(term, rigid=True)

    def unifying(self, term: Term) -> Iterator[T]:
        """The values whose pattern may have an instance in common with `term`."""
        return self._retrieve(term, rigid=False)

    def _retrieve(self, query: Term, *, rigid: bool) -> Iterator[T]:
        left = (1 << len(self._values)) - 1
        stack = [(self._root, query)]
        while stack and left:
            node, term = stack.pop()
            if not left & node.fixed:
                continue
            if isinstance(term, App) and (rigid or not term.symbol.unit):
                left &= node.holding.get(term.symbol, 0) | ~node.fixed
                stack += zip(node.below, term.args, strict=False)
            elif rigid:
                left &= ~node.fixed
        while left:
            lowest = left & -left
            yield self._values[lowest.bit_length() - 1]
            left ^= lowest
