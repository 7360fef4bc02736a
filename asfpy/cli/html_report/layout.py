"""A layered drawing of an import tree, after Sugiyama, Tagawa and Toda.

A module lies below its imports, near whichever it has more of: imports or importers. An edge that
spans several rows gets a point of its own in each, so that it passes between the boxes. Sweeps down
and up then sort each row by the mean place of its neighbours. An import that others imply takes no
part, and is drawn directly.
"""

import itertools
import statistics
from collections.abc import Sequence

import attrs

_SWEEPS = 12
_GAP = 12
_ROW = 50

Point = tuple[float, float]


@attrs.frozen
class Drawing:
    width: float
    height: float
    centres: list[Point]
    #: From an importer to its import.
    routes: list[list[Point]]
    implied: list[list[Point]]


def draw(imports: Sequence[Sequence[int]], widths: Sequence[float]) -> Drawing:
    """`imports[n]` lists the nodes that node `n` imports, which all come before it."""
    reach: list[int] = []  # For each node, the set of its ancestors as bits.
    paths, implied = [], []
    for node, targets in enumerate(imports):
        indirect = 0
        for target in targets:
            indirect |= reach[target]
        reach.append(indirect | sum(1 << target for target in set(targets)))
        implied += [[node, t] for t in targets if indirect >> t & 1]
        paths += [[node, t] for t in targets if not indirect >> t & 1]
    depths = _depths(len(imports), paths)
    for path in paths:
        between = range(depths[path[0]] - 1, depths[path[1]], -1)
        path[1:1] = range(len(depths), len(depths) + len(between))
        depths += between
    sizes = [*widths, *[0] * (len(depths) - len(widths))]
    xs = _arrange(depths, sizes, [edge for path in paths for edge in itertools.pairwise(path)])
    left = min(x - size / 2 for x, size in zip(xs, sizes, strict=True)) - _GAP
    right = max(x + size / 2 for x, size in zip(xs, sizes, strict=True)) + _GAP
    points = [(x - left, (depth + 0.5) * _ROW) for x, depth in zip(xs, depths, strict=True)]
    routes, shortcuts = ([[points[n] for n in path] for path in kind] for kind in (paths, implied))
    return Drawing(right - left, (max(depths) + 1) * _ROW, points[: len(widths)], routes, shortcuts)


def _depths(count: int, edges: Sequence[Sequence[int]]) -> list[int]:
    above, below = _neighbours(edges)
    depths: list[int] = []
    for node in range(count):
        depths.append(max((depths[other] + 1 for other in above.get(node, ())), default=0))
    for node in sorted(below, reverse=True):
        if len(below[node]) >= len(above.get(node, ())):
            depths[node] = min(depths[other] for other in below[node]) - 1
    return depths


def _neighbours(edges: Sequence[Sequence[int]]) -> tuple[dict[int, list[int]], ...]:
    above: dict[int, list[int]] = {}
    below: dict[int, list[int]] = {}
    for lower, upper in edges:
        above.setdefault(lower, []).append(upper)
        below.setdefault(upper, []).append(lower)
    return above, below


def _arrange(depths: list[int], sizes: list[float], edges: list[tuple[int, int]]) -> list[float]:
    rows: list[list[int]] = [[] for _ in range(max(depths) + 1)]
    for node, depth in enumerate(depths):
        rows[depth].append(node)
    above, below = _neighbours(edges)
    xs = [0.0] * len(depths)
    for sweep in range(_SWEEPS + 1):
        neighbours = below if sweep % 2 else above
        for row in rows[::-1] if sweep % 2 else rows:
            wanted = {n: statistics.fmean(xs[m] for m in neighbours.get(n, [n])) for n in row}
            row.sort(key=wanted.__getitem__)
            spans = [(sizes[a] + sizes[b]) / 2 + _GAP for a, b in itertools.pairwise(row)]
            offsets = list(itertools.accumulate(spans, initial=0.0))
            # Moving a row only half-way to where it is wanted keeps the drawing narrow.
            shift = statistics.fmean(wanted.values()) / 2 - offsets[-1] / 2
            for node, offset in zip(row, offsets, strict=True):
                xs[node] = offset + shift
    return xs
