"""Closed normal forms to test with: all the small ones in order of size, and random larger ones.

They are the irreducible terms over the visible constructors. A built-in sort has its literals, and
a parameter sort a few abstract values. A value of an abstract data type is given by a recipe: see
`data_types.py`.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from asfpy.kernel.actuals import matched_formals
from asfpy.provers.counterexamples import literals
from asfpy.provers.counterexamples.data_types import Recipes
from asfpy.resources.threads import cached_property
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import rewrite_at
from asfpy.terms.calls import symbols_in
from asfpy.terms.derived import tupling
from asfpy.terms.literal import literal
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import abstract_value
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

ABSTRACT_VALUES = 3
#: How many terms of one sort and size are kept, and how many candidates are tried for them.
_WIDTH = 2_000
_TRIES = 20_000
#: Enumeration ends this far above the least size, and random terms are no deeper than this.
_SPAN = 200
#: Each candidate for a recipe is evaluated, so fewer are tried.
_RECIPE_TRIES = 150
_RECIPE_SPAN = 40
#: Larger random recipes are the beginnings of a few `walks`, which all searches share.
_SHORT_RECIPE = 5
_WALK_LENGTH = 48
#: With a pool of literals, a larger list or bag is never a single element.
_ELEMENT = 12
_CONDITION_BUDGET = Limits(max_steps=10_000)


class NormalForms:
    """The closed normal forms of a system, over `symbols` or else its visible constructors."""

    def __init__(
        self,
        system: System,
        symbols: Iterable[Symbol] | None = None,
        *,
        seed: int = 0,
        walks: int = 3,
    ) -> None:
        self.system = system
        self._seed = seed
        self._most_walks = walks
        self._pool = 0
        self._recipes = Recipes(system)
        #: The sorts whose terms may hold a recipe.
        self._indirect = set[Sort]()
        if symbols is None:
            values = system.constructors
            inner = system.hidden  # A hidden sort has no other constructors than hidden ones.
            symbols = (s for s in system.symbols if s in values and not s.partial)
            symbols = [s for s in symbols if s not in inner or s.result in inner]
            symbols += self._recipes.functions
            self._indirect |= self._recipes.sorts
        #: The symbols of which the terms are made.
        self.symbols = tuple(dict.fromkeys(symbols))
        self._builders: dict[Sort, list[Symbol]] = {}
        for symbol in self.symbols:
            self._builders.setdefault(symbol.result, []).append(symbol)
        while new := {f.result for f in self.symbols if self._takes_recipe(f)} - self._indirect:
            self._indirect |= new
        self._listed: set[Term] = set()
        self._walks: dict[tuple[Sort, int], list[Term]] = {}
        self._levels: dict[Sort, list[list[Term]]] = {}
        self._least: dict[Sort, int] = {}
        self._measure()

    def value(self, term: Term) -> Term | None:
        """What a term of the kind given here stands for, if that is a value."""
        return self._recipes.value(term) if self.holds_recipes(term.sort) else term

    def holds_recipes(self, sort: Sort) -> bool:
        return sort in self._indirect or any(map(self.holds_recipes, sort.components))

    def _takes_recipe(self, symbol: Symbol) -> bool:
        return any(map(self.holds_recipes, symbol.arguments))

    def of_size(self, sort: Sort, size: int, /) -> list[Term]:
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
        span = _RECIPE_SPAN if any(map(self.holds_recipes, sorts)) else _SPAN
        for total in range(least, least + span):
            barren += 1
            for args in self._products(tuple(sorts), total):
                barren = 0
                yield args
            if barren > 12 + least:
                return

    def random(self, sort: Sort, size: int, rng: Random, pool: int = 0) -> Term | None:
        """A normal form of up to about `size` symbols, or None if the sort has none.

        With a `pool`, its lists and bags are long, and it holds only so many literals of a sort.
        """
        self._pool = pool
        if self._least_size(sort) is None:
            return None
        return self._random(sort, size, rng, _SPAN)

    def _random(self, sort: Sort, size: int, rng: Random, depth: int) -> Term | None:
        if sort.literals:
            if self._pool:
                return rng.choice(list(itertools.islice(self.smallest(sort), self._pool)))
            if sort in self._texts and rng.random() < 0.25:
                return rng.choice(self._texts[sort])
            return literal(sort, literals.random(sort.literals, size, rng))
        if sort.parameter:
            return rng.choice(self._abstract_values(sort))
        if size > _SHORT_RECIPE and (walk := self._walk(sort, rng)):
            return walk[min(size - _SHORT_RECIPE, rng.randint(len(walk) // 2, len(walk) - 1))]
        fitting = [
            (symbol, size - 1 - least)
            for symbol in self.builders_of(sort)
            if (least := self._least_total(symbol.arguments)) is not None and least < size
        ]
        growing = [item for item in fitting if item[0].arguments] or fitting
        if self._pool and size > _ELEMENT:
            growing = [item for item in growing if item[0].assoc] or growing
        if growing and depth:
            symbol, spare = rng.choice(growing)
            args = self._random_arguments(symbol, spare, rng, depth - 1)
            if args is not None:
                # Keep the arguments and look for a root that leaves the term irreducible.
                alike = [s for s, _ in growing if s.arguments == symbol.arguments]
                for other in (symbol, *rng.sample(alike, len(alike))):
                    if self._is_fit(term := App(other, args)):
                        return term
                if same := [arg for arg in args if arg.sort is sort]:
                    return rng.choice(same)
        small = list(itertools.islice(self.smallest(sort), 4))
        return rng.choice(small) if small else None

    def _walk(self, sort: Sort, rng: Random) -> list[Term]:
        is_grown = any(sort in f.arguments for f in self.builders_of(sort))
        if not (is_grown and sort in self._recipes.sorts and sort in self._indirect):
            return []
        key = sort, rng.randrange(self._most_walks)
        if key not in self._walks:
            own = Random(f"{self._seed} {sort} {key[1]}")

            def draw(sort: Sort) -> Term | None:
                most = _SHORT_RECIPE if self.holds_recipes(sort) else _WALK_LENGTH
                return self.random(sort, own.randint(1, most), own)

            start = draw(sort)
            self._walks[key] = self._recipes.walk(start, _WALK_LENGTH, draw, own) if start else []
        return self._walks[key]

    def _abstract_values(self, sort: Sort) -> list[App]:
        """A sample may declare fewer. A formal constant in a pattern is one more."""
        every = [abstract_value(sort, number + 1) for number in range(ABSTRACT_VALUES)]
        declared = [value for value in every if value.symbol in self._declared] or every
        matched = (f for f in matched_formals(self.system) if f.result is sort and not f.arguments)
        return [*declared, *map(App, matched)]

    @cached_property
    def _declared(self) -> frozenset[Symbol]:
        return frozenset(self.system.symbols)

    @cached_property
    def _texts(self) -> dict[Sort, list[App]]:
        """Those in the equations, which chance would never hit."""
        found: dict[Sort, list[App]] = {}
        if any(sort.literals and sort.literals.is_text for sort in self.system.sorts):
            for symbol in symbols_in(self.system.rules):
                if isinstance(symbol.value, str):
                    found.setdefault(symbol.result, []).append(App(symbol))
        return found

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
        return bool(sort.literals) or any(symbol.arguments for symbol in self.builders_of(sort))

    def builders_of(self, sort: Sort) -> list[Symbol]:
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
        if sort.parameter:
            yield from self._abstract_values(sort)[size - 1 : size]
        if sort.literals:
            yield from (literal(sort, value) for value in literals.of_size(sort.literals, size))
        for symbol in self.builders_of(sort):
            products = self._products(symbol.arguments, size - 1)
            if self.holds_recipes(sort):
                yield from self._new_recipes(symbol, products)
                continue
            for args in itertools.islice(products, _TRIES):
                term = App(symbol, args)
                # With laws, a term is listed for one pair of arguments: its first, and the rest.
                is_new = not symbol.has_laws or (term.symbol, term.args[:1]) == (symbol, args[:1])
                if is_new and not (symbol.has_laws and term in args) and not self._is_redex(term):
                    yield term

    def _new_recipes(self, symbol: Symbol, products: Iterator[tuple[Term, ...]]) -> Iterator[Term]:
        """Each value is listed once, by its least recipe."""
        endless = 0
        for args in itertools.islice(products, _RECIPE_TRIES):
            value = self._recipes.value(term := App(symbol, args))
            if value and value not in self._listed:
                self._listed.add(value)
                yield term
            if (endless := endless + (term in self._recipes.endless)) > 2:
                return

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

    def _is_fit(self, term: App) -> bool:
        return bool(self.value(term)) if self.holds_recipes(term.sort) else not self._is_redex(term)

    def _is_redex(self, term: App) -> bool:
        rules = self.system.rules_of.get(term.symbol, ())
        try:
            return any(rewrite_at(self.system, r, term, (), _CONDITION_BUDGET) for r in rules)
        except LimitError:
            return True
