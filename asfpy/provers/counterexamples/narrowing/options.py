"""What a hole may become, and how much of the size of a value each option takes."""

import functools
import itertools
from collections.abc import Sequence

import attrs

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.literals import neighbours
from asfpy.provers.counterexamples.narrowing.machine import Hole, Wait
from asfpy.terms.signature import Sort, Symbol, Value
from asfpy.terms.term import App, Term

_MOST_LITERALS = 64
#: So many of the least literals come before those at the edge of a comparison.
_FIRST = 3


@attrs.frozen
class Other:
    """Anything but this literal."""

    value: Value


Option = Symbol | Value | Other


class Options:
    def __init__(self, forms: NormalForms) -> None:
        self._forms = forms
        self._least = functools.cache(self._list_least)
        self._builders = functools.cache(self._list_builders)

    def of(self, hole: Hole, wait: Wait, width: int) -> Sequence[tuple[Option, int]]:
        """The cheapest first, with their prices. `width` bounds the number of small literals."""
        if not hole.sort.literals:
            return self._builders(hole.sort)
        if wait.is_equality and wait.beside is not None:
            return [(wait.beside, 0), (Other(wait.beside), 1)]
        small = [t.symbol.value for t in self._least(hole.sort) if t.symbol.value is not None]
        edges = neighbours(wait.beside) if isinstance(wait.beside, type(small[0])) else []
        values = dict.fromkeys([*small[:_FIRST], *edges, *small[:width]])
        return [(v, i) for i, v in enumerate(v for v in values if v not in hole.excluded)]

    def filling(self, hole: Hole) -> Term:
        """A value for a hole that nothing has asked for."""
        least = self._least(hole.sort)
        return next((t for t in least if t.symbol.value not in hole.excluded), least[0])

    def _list_least(self, sort: Sort) -> list[App]:
        def rank(term: App) -> Value:
            """Negative numbers come late, since as indices they mostly just loop."""
            value = term.symbol.value
            return 0 if value is None or isinstance(value, str) else max(value, -3 * value)

        most = _MOST_LITERALS if sort.literals or sort.parameter else 1
        least = itertools.islice(self._forms.smallest(sort), most)
        return sorted((term for term in least if isinstance(term, App)), key=rank)

    def _list_builders(self, sort: Sort) -> list[tuple[Symbol, int]]:
        """A constructor's price is the number of its arguments that can be large."""
        builders_of = self._forms.builders_of

        def grows(sort: Sort) -> bool:
            return any(f.arguments for f in builders_of(sort))

        if sort.parameter:
            return [(value.symbol, 0) for value in self._least(sort)]
        usable = (f for f in builders_of(sort) if all(map(self._least, f.arguments)))
        return sorted(((f, sum(map(grows, f.arguments))) for f in usable), key=lambda item: item[1])
