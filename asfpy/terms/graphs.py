"""Strongly connected components, for call graphs and dependency graphs."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

V = TypeVar("V", bound=Hashable)


def components(vertices: Iterable[V], successors: Callable[[V], Iterable[V]]) -> list[list[V]]:
    """Tarjan's algorithm without recursion. A component comes after all that it reaches."""
    number: dict[V, int] = {}
    low: dict[V, int] = {}  # Holds just the vertices whose component is not complete yet.
    pending: list[V] = []
    found: list[list[V]] = []
    for root in vertices:
        if root in number:
            continue
        number[root] = low[root] = len(number)
        path = [(root, iter(successors(root)), len(pending))]
        pending.append(root)
        while path:
            vertex, rest, start = path[-1]
            for other in rest:
                if other not in number:
                    number[other] = low[other] = len(number)
                    path.append((other, iter(successors(other)), len(pending)))
                    pending.append(other)
                    break
                if other in low:
                    low[vertex] = min(low[vertex], number[other])
            else:
                path.pop()
                if low[vertex] == number[vertex]:
                    found.append(pending[start:])
                    del pending[start:]
                    for member in found[-1]:
                        del low[member]
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[vertex])
    return found
