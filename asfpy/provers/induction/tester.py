"""Trying conjectures before proving them. A term has a column of values, a row for each test."""

import functools
from collections.abc import Sequence
from random import Random

from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.theory import Domain
from asfpy.provers.counterexamples import literals
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.samples import most_varied, samples
from asfpy.provers.induction.table import UNKNOWN, Row, Table
from asfpy.resources.budget import charge
from asfpy.resources.threads import cached_property
from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals, Sort
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var

ROWS = 160
#: The most constructors in a value, row after row.
_SIZES = (2, 4, 1, 3, 6, 2, 3, 5)
_POOL = 24


class Tester:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._columns: dict[tuple[Term, int], Row] = {}
        self._pool = functools.cache(self._draw)

    @cached_property
    def _sample(self) -> System:
        return most_varied(samples(self._domain.system) or [self._domain.system])

    @cached_property
    def table(self) -> Table:
        return Table(self._domain, self._sample)

    def support(self, goal: Goal) -> int | None:
        """On how many rows a goal holds and its conditions do too. None if it fails on one."""
        charge(ROWS // 8 * (1 + len(goal.conditions)))
        rows: Sequence[int] = range(ROWS)
        for c in goal.conditions:
            left, right = self.column(c.left), self.column(c.right)
            rows = [i for i in rows if left[i] and right[i] and (left[i] == right[i]) == c.positive]
        for term in (term for term in goal.normal if isinstance(term, App)):
            whole, parts = self.column(term), list(map(self.column, term.args))
            shapes = ((i, (term.symbol, tuple(part[i] for part in parts))) for i in rows)
            rows = [i for i, shape in shapes if self.table.shapes.get(whole[i]) == shape]
        left, right = self.column(goal.left), self.column(goal.right)
        rows = [i for i in rows if left[i] and right[i]]
        return len(rows) if all(left[i] == right[i] for i in rows) else None

    def column(self, term: Term, rows: int = ROWS) -> Row:
        if (known := self._columns.get((term, rows))) is not None:
            return known
        charge(5 + rows // 3)
        if isinstance(term, Var):
            rng = Random(term.name)
            pools = [self._pool(term.sort, size) for size in _SIZES]
            found = tuple([rng.choice(pools[i % len(pools)]) for i in range(rows)])
        elif isinstance(term, Chain) and term.count > len(_SIZES) ** 2:
            found = (UNKNOWN,) * rows
        else:
            args = [self.column(arg, rows) for arg in term.args]
            found = self.table.calls(
                term.symbol, [*zip(*args, strict=True)] if args else [()] * rows
            )
        return self._columns.setdefault((term, rows), found)

    def _draw(self, sort: Sort, size: int) -> list[int]:
        rng = Random(f"{sort.name} {size}")
        sizes = (rng.randint(size // 2, size) if i % 5 else 0 for i in range(_POOL))
        return [self._random(sort, size, rng) for size in sizes]

    def _random(self, sort: Sort, size: int, rng: Random, depth: int = 0) -> int:
        domain, number = self._domain, self.table.number
        charge(10)
        if sort.literals is Literals.INTEGER:
            return number(literal(sort, rng.randint(-1 - size // 2, 2 + size)))
        if sort.literals:
            return number(literal(sort, literals.random(sort.literals, 1 + size // 3, rng)))
        if sort.parameter:
            value = NormalForms(self._sample, ()).random(sort, 1, rng)
            return number(value) if value else UNKNOWN
        builders = [
            f for f in domain.constructors.get(sort, ()) if domain.inhabited.issuperset(f.arguments)
        ]
        if not builders or depth > 12:
            return UNKNOWN
        fitting = [f for f in builders if (sort in f.arguments) == bool(size)] or builders
        f = rng.choice(fitting if depth < 6 else [min(builders, key=lambda g: g.arity)])
        own = [i for i, s in enumerate(f.arguments) if s is sort]
        sizes = [0 if s is sort else rng.randint(0, max(0, 3 - depth // 2)) for s in f.arguments]
        for _ in range(size - 1 if own else 0):
            sizes[rng.choice(own)] += 1
        parts = zip(f.arguments, sizes, strict=True)
        row = tuple(
            [self._random(s, n, rng, depth + (s is not sort or not size)) for s, n in parts]
        )
        return self.table.calls(f, [row])[0]
