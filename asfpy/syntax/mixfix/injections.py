"""Injections, the constructors that are not written, and the shortest chains of them."""

from collections.abc import Iterable, Iterator, Mapping

from asfpy.syntax.mixfix.readings import Reading, Readings, better
from asfpy.terms.signature import Literals, Sort, Symbol
from asfpy.terms.term import App, Term, nodes

#: Injections, from the innermost to the outermost.
Path = tuple[Symbol, ...]


class Injections:
    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self._out_of: dict[Sort, list[Symbol]] = {}
        self.targets: set[Sort] = set()
        for symbol in symbols:
            self._out_of.setdefault(symbol.arguments[0], []).append(symbol)
            self.targets.add(symbol.result)
        self._paths: dict[Sort, dict[Sort, list[Path]]] = {}

    def paths(self, source: Sort) -> Mapping[Sort, list[Path]]:
        """For the sort itself and each that it injects into, the shortest path, or two that tie."""
        found = self._paths.get(source)
        if found is None:
            found = {source: [()]}
            reached = [source]
            for sort in reached:
                for symbol in self._out_of.get(sort, ()):
                    if symbol.result not in found:
                        reached.append(symbol.result)
                    known = found.setdefault(symbol.result, [])
                    longer = [(*path, symbol) for path in found[sort]]
                    if not known or len(known[0]) == len(longer[0]):
                        known[:] = (known + longer)[:2]
            self._paths[source] = found  # Only now, since other threads may be reading.
        return found

    def reach(self, sorts: Iterable[Sort]) -> list[Sort]:
        """The given sorts, and those that they inject into."""
        return list(dict.fromkeys(target for sort in sorts for target in self.paths(sort)))

    def fit(self, readings: Readings, sort: Sort, start: int, end: int) -> Reading | None:
        """The best reading of a span where `sort` is needed."""
        if sort not in self.targets:
            return readings.get(sort)
        best = None
        for source, (inner, ambiguity, cost) in readings.items():
            for path in self.paths(source).get(sort, ()):
                term = inner
                for symbol in path:
                    term = App(symbol, (term,))
                reading = term, ambiguity, cost + len(path)
                best = better(best, reading, start, end) if best else reading
        return best

    def costs(self, costs: Iterable[tuple[Sort, int]], sort: Sort) -> list[int]:
        """What `fit` chooses from, given only the number of injections in each reading."""
        return [cost + len(path) for s, cost in costs for path in self.paths(s).get(sort, ())]


def compared_names(term: Term) -> Iterator[tuple[App, Sort]]:
    """The injected comparisons of identifier literals, each with the sort that it goes to."""
    for node in nodes(term):
        call = node.args[0] if isinstance(node, App) and node.symbol.is_injection else None
        if isinstance(call, App) and call.symbol.operation and call.symbol.uses:
            literals = (isinstance(a, App) and a.symbol.value is not None for a in call.args)
            if call.args[0].sort.literals is Literals.IDENTIFIER and all(literals):
                yield call, node.sort
