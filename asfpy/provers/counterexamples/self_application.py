"""Calls in which a value meets itself, as in the `(λx. x x) (λx. x x)` of the lambda calculus.

An interpreter's least loop is often of this kind. It is far beyond the small cases, and chance
does not build one part twice. But its half is small, if names and numbers are all alike.
"""

import itertools
from collections.abc import Iterator, Sequence

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import size
from asfpy.terms.term import App, Term

_MOST_SHAPES = 300


class _Shapes(NormalForms):
    """The values of a sort in which every sort that cannot hold it has one value: its `nth`."""

    def __init__(self, plain: NormalForms, sort: Sort, nth: int) -> None:
        super().__init__(plain.system)
        self._plain = plain
        self._nth = nth
        self._holders = holders = {sort}
        while new := {f.result for f in self.symbols if holders & {*f.arguments}} - holders:
            holders |= new

    def of_size(self, sort: Sort, length: int, /) -> list[Term]:
        if sort in self._holders or sort.components:
            return super().of_size(sort, length)
        least = list(itertools.islice(self._plain.smallest(sort), self._nth + 1))
        return least[-1:] if least and size(least[0]) == length else []


def self_applications(forms: NormalForms, functions: Sequence[Symbol]) -> Iterator[Term]:
    """`f(t, t)` and `f(c(t, t))` for trees `t`, the smallest first. Other arguments are least."""

    def filled(f: Symbol, part: Term) -> Term | None:
        args = [part if s is part.sort else next(forms.smallest(s), None) for s in f.arguments]
        return None if None in args else App(f, tuple(filter(None, args)))

    def calls(sort: Sort, nth: int) -> Iterator[Term | None]:
        forks = [c for c in forms.builders_of(sort) if c.arguments.count(sort) > 1]
        takers = [f for f in functions if sort in f.arguments]
        if forks and not forms.holds_recipes(sort):
            shapes = _Shapes(forms, sort, nth).smallest(sort)
            for t in itertools.islice(shapes, _MOST_SHAPES):
                yield from (filled(f, t) for f in takers if f.arguments.count(sort) > 1)
                doubled = filter(None, (filled(c, t) for c in forks))
                yield from (filled(f, twice) for twice in doubled for f in takers)

    sorts = dict.fromkeys(sort for f in functions for sort in f.arguments)
    # Indices count from the least number, or from the next.
    rounds = itertools.zip_longest(*itertools.starmap(calls, itertools.product(sorts, range(2))))
    return filter(None, itertools.chain.from_iterable(rounds))
