"""Closed normal forms to test with: all the small ones in order of size, and random larger ones.

They are the irreducible terms over the visible constructors. A built-in sort has its literals,
sized by magnitude. A parameter sort has a few abstract values.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from random import Random

from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import rewrite_at
from asfpy.terms.constructors import constructors
from asfpy.terms.derived import tupling
from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals, Number, Sort, Symbol
from asfpy.terms.structure import abstract_value
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

ABSTRACT_VALUES = 3
#: How many terms of one sort and size are kept, and how many candidates are tried for them.
_WIDTH = 2_000
_TRIES = 20_000
#: Enumeration ends this far above the least size, and random terms are no deeper than this.
_SPAN = 200
_CONDITION_BUDGET = Limits(max_steps=10_000)


class NormalForms:
    """The closed normal forms of a system, over `symbols` or else its visible constructors."""

    def __init__(self, system: System, symbols: Iterable[Symbol] | None = None) -> None:
        self._system = system
        if symbols is None:
            values = constructors(system)
            inner = system.hidden  # A hidden sort has no other constructors than hidden ones.
            symbols = (s for s in system.symbols if s in values)
            symbols = [s for s in symbols if s not in inner or s.result in inner]
        self._builders: dict[Sort, list[Symbol]] = {}
        for symbol in symbols:
            self._builders.setdefault(symbol.result, []).append(symbol)
        self._levels: dict[Sort, list[list[Term]]] = {}
        self._least: dict[Sort, int] = {}
        self._measure()

    def of_size(self, sort: Sort, size: int) -> list[Term]:
        """The normal forms with `size` symbols; only the first 2,000 if there are more."""
        levels = self._levels.setdefault(sort, [[]])
        while len(levels) <= size:
            levels.append(list(itertools.islice(self._generate(sort, len(levels)), _WIDTH)))
        return levels[size]

    def smallest(self, sort: Sort) -> Iterator[Term]:
        """The normal forms of a sort by size. There may be none."""
        return (term for (term,) in self.tuples((sort,)))

    def tuples(self, sorts: Sequence[Sort]) -> Iterator[tuple[Term, ...]]:
        """One normal form for each of the sorts, in every way, by total size."""
        least = self._least_total(sorts)
        if least is None:
            return
        barren = 0
        for total in range(least, least + _SPAN):
            barren += 1
            for args in self._products(tuple(sorts), total):
                barren = 0
                yield args
            if barren > 12 + least:
                return

    def random(self, sort: Sort, size: int, rng: Random) -> Term | None:
        """A normal form of up to about `size` symbols, or None if the sort has none."""
        if self._least_size(sort) is None:
            return None
        return self._random(sort, size, rng, _SPAN)

    def _random(self, sort: Sort, size: int, rng: Random, depth: int) -> Term | None:
        if sort.literals:
            return literal(sort, _random_number(sort.literals, size, rng))
        if sort.parameter:
            return abstract_value(sort, rng.randint(1, ABSTRACT_VALUES))
        fitting = [
            (symbol, size - 1 - least)
            for symbol in self._builders_of(sort)
            if (least := self._least_total(symbol.arguments)) is not None and least < size
        ]
        growing = [item for item in fitting if item[0].arguments] or fitting
        if growing and depth:
            symbol, spare = rng.choice(growing)
            args = self._random_arguments(symbol, spare, rng, depth - 1)
            if args is not None:
                # Keep the arguments and look for a root that leaves the term irreducible.
                alike = [s for s, _ in growing if s.arguments == symbol.arguments]
                for other in (symbol, *rng.sample(alike, len(alike))):
                    if not self._is_redex(term := App(other, args)):
                        return term
                if same := [arg for arg in args if arg.sort is sort]:
                    return rng.choice(same)
        small = list(itertools.islice(self.smallest(sort), 4))
        return rng.choice(small) if small else None

    def _random_arguments(
        self, symbol: Symbol, spare: int, rng: Random, depth: int
    ) -> tuple[Term, ...] | None:
        # Most of the size goes to the spine, or a list would be a few huge elements.
        weights = [
            (0.01 + rng.random()) * (8 if sort is symbol.result else self._can_grow(sort))
            for sort in symbol.arguments
        ]
        args = []
        for sort, weight in zip(symbol.arguments, weights, strict=True):
            extra = round(spare * weight / (sum(weights) or 1))
            arg = self._random(sort, (self._least_size(sort) or 1) + extra, rng, depth)
            if arg is None:
                return None
            args.append(arg)
        return tuple(args)

    def _can_grow(self, sort: Sort) -> bool:
        return bool(sort.literals) or any(symbol.arguments for symbol in self._builders_of(sort))

    def _builders_of(self, sort: Sort) -> list[Symbol]:
        return [tupling(sort)] if sort.components else self._builders.get(sort, [])

    def _measure(self) -> None:
        """Find a lower bound on the size of each sort's terms."""
        changed = True
        while changed:
            changed = False
            for sort, symbols in self._builders.items():
                for symbol in symbols:
                    total = self._least_total(symbol.arguments)
                    if total is not None and total + 1 < self._least.get(sort, total + 2):
                        self._least[sort], changed = total + 1, True

    def _least_size(self, sort: Sort) -> int | None:
        if sort.components:
            total = self._least_total(sort.components)
            return None if total is None else total + 1
        return 1 if sort.parameter or sort.literals else self._least.get(sort)

    def _least_total(self, sorts: Sequence[Sort]) -> int | None:
        sizes = [size for sort in sorts if (size := self._least_size(sort)) is not None]
        return sum(sizes) if len(sizes) == len(sorts) else None

    def _generate(self, sort: Sort, size: int) -> Iterator[Term]:
        if sort.parameter and size <= ABSTRACT_VALUES:
            yield abstract_value(sort, size)
        if sort.literals:
            yield from (literal(sort, number) for number in _numbers(sort.literals, size))
        for symbol in self._builders_of(sort):
            for args in itertools.islice(self._products(symbol.arguments, size - 1), _TRIES):
                if not self._is_redex(term := App(symbol, args)):
                    yield term

    def _products(self, sorts: tuple[Sort, ...], total: int) -> Iterator[tuple[Term, ...]]:
        if not sorts:
            if total == 0:
                yield ()
            return
        rest = self._least_total(sorts[1:])
        if rest is None or total <= rest:
            return
        for size in range(1, total - rest + 1) if sorts[1:] else (total,):
            if firsts := self.of_size(sorts[0], size):
                for others in self._products(sorts[1:], total - size):
                    yield from ((first, *others) for first in firsts)

    def _is_redex(self, term: App) -> bool:
        rules = self._system.rules_of.get(term.symbol, ())
        try:
            return any(rewrite_at(self._system, r, term, (), _CONDITION_BUDGET) for r in rules)
        except LimitError:
            return True


def _numbers(kind: Literals, size: int) -> list[Number]:
    positive: list[Number] = [size - 1]
    if kind is Literals.FLOAT and size > 1:
        positive.append(size - 1.5)
    if kind is Literals.RATIONAL:
        positive += [q for n in range(1, size - 1) if (q := Fraction(n, size - n)).numerator == n]
    return list(dict.fromkeys(sign * number for number in positive for sign in (1, -1)))


def _random_number(kind: Literals, size: int, rng: Random) -> Number:
    whole = rng.randint(-4 * size, 4 * size)
    if kind is Literals.INTEGER:
        return whole
    return Fraction(whole, rng.randint(1, size + 1) if kind is Literals.RATIONAL else 4)
