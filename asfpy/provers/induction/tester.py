"""Trying conjectures before proving them, on a table with a row of values for each test.

A term has a column of values, each given by its number. Every call is evaluated only once.
"""

import functools
from collections.abc import Sequence
from random import Random

from asfpy.kernel.induction.arithmetic import SIZE
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.theory import Domain
from asfpy.provers.counterexamples import literals
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.samples import most_varied, samples
from asfpy.resources.budget import charge
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, WorkLimits
from asfpy.terms.literal import literal
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.term import App, Chain, Term, Var, children, compare

Column = tuple[int, ...]
#: The number for a call that is stuck, or takes too long.
UNKNOWN = 0
ROWS = 160

#: The most constructors in a value, row after row.
_SIZES = (2, 4, 1, 3, 6, 2, 3, 5)
_POOL = 24
_LIMITS = WorkLimits(3_000, max_memory=256)
_LARGEST = 400
_DEEPEST = 60
_CALL_WORK = 60


class Tester:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._values: list[Term | None] = [None]
        self._numbers: dict[Term, int] = {}
        self._calls: dict[Symbol, dict[tuple[int, ...], int]] = {}
        self._columns: dict[tuple[Term, int], Column] = {}
        self._pool = functools.cache(self._draw)

    @functools.cached_property
    def _sample(self) -> tuple[Evaluator, NormalForms]:
        system = self._domain.system
        sample = most_varied(samples(system) or [system])
        return Evaluator(sample, "python"), NormalForms(sample, ())

    def value(self, number: int) -> Term | None:
        return self._values[number]

    def support(self, goal: Goal) -> int | None:
        """On how many rows a goal holds and its conditions do too. None if it fails on one."""
        rows: Sequence[int] = range(ROWS)
        for c in goal.conditions:
            left, right = self.column(c.left), self.column(c.right)
            rows = [i for i in rows if left[i] and right[i] and (left[i] == right[i]) == c.positive]
        for term in (term for term in goal.normal if isinstance(term, App)):
            whole, parts = self.column(term), list(map(self.column, term.args))
            rows = [i for i in rows if self._is_made_of(whole[i], term, [p[i] for p in parts])]
        left, right = self.column(goal.left), self.column(goal.right)
        rows = [i for i in rows if left[i] and right[i]]
        return len(rows) if all(left[i] == right[i] for i in rows) else None

    def _is_made_of(self, whole: int, term: App, parts: Sequence[int]) -> bool:
        args = tuple(filter(None, map(self.value, parts)))
        return len(args) == len(parts) and self._values[whole] == App(term.symbol, args)

    def column(self, term: Term, rows: int = ROWS) -> Column:
        if (known := self._columns.get((term, rows))) is not None:
            return known
        charge(rows // 4)
        if isinstance(term, Var):
            rng = Random(term.name)
            pools = [self._pool(term.sort, size) for size in _SIZES]
            found = tuple([rng.choice(pools[i % len(pools)]) for i in range(rows)])
        elif term.closed and (term.symbol.role is Role.LITERAL or isinstance(term, Chain)):
            found = (self._number(term),) * rows
        else:
            args = [self.column(arg, rows) for arg in term.args]
            f, calls = term.symbol, self._calls.setdefault(term.symbol, {})
            table = zip(*args, strict=True) if args else [()] * rows
            found = tuple([calls[row] if row in calls else self._call(f, row) for row in table])
        return self._columns.setdefault((term, rows), found)

    def _call(self, f: Symbol, row: tuple[int, ...]) -> int:
        calls = self._calls.setdefault(f, {})
        if row not in calls:
            args = tuple([self._values[n] or self._missing(f, i) for i, n in enumerate(row)])
            is_known = all(row) or all(args)
            calls[row] = self._number(self._result(App(f, args))) if is_known else UNKNOWN  # type: ignore[arg-type]
        return calls[row]

    def _missing(self, f: Symbol, place: int) -> Var | None:
        """A selector may do without an argument."""
        return Var("", f.arguments[place]) if place in self._domain.waiting.get(f, ()) else None

    def _result(self, call: Term) -> Term | None:
        charge(_CALL_WORK // 10)
        if isinstance(call, Var) or call.symbol in self._domain.free:
            return call
        f = call.symbol
        if f.operation == SIZE:
            return literal(f.result, self._size(call.args[0]))
        if f.operation == "equal":
            return App(f.uses[call.args[0] != call.args[1]])
        if f.operation == "maximum":
            return max(call.args, key=functools.cmp_to_key(compare))
        if f.operation and f.operation != "power":
            return apply_primitive(call)
        try:
            result = self._sample[0].evaluate(call, _LIMITS)
        except LimitError:
            charge(_LIMITS.max_steps or 0)
            return None
        charge(_CALL_WORK + result.steps // 2)
        return result.term

    def _size(self, value: Term) -> int:
        if isinstance(value, Chain) and value.base.sort is value.sort:
            return value.count + self._size(value.base)
        assert isinstance(value, App)
        return bool(value.args) + sum(map(self._size, self._domain.counted(value)))

    def _number(self, term: Term | None, room: int = _DEEPEST) -> int:
        if term is None or not room:
            return UNKNOWN
        if (number := self._numbers.get(term)) is None:
            charge(4)
            is_value = self._is_constructor(term)
            is_value = is_value and all(self._number(part, room - 1) for part in children(term))
            number = self._numbers[term] = len(self._values) if is_value else UNKNOWN
            self._values += [term] * is_value
        return number

    def _is_constructor(self, node: Term) -> bool:
        if isinstance(node, Var) or (isinstance(node, Chain) and node.count > _LARGEST):
            return False
        f = node.symbol
        if isinstance(f.value, int):
            return f.value.bit_length() < _LARGEST
        is_given = f.role in (Role.LITERAL, Role.PARAMETER)
        return is_given or f in self._domain.free or f in self._domain.values

    def _draw(self, sort: Sort, size: int) -> list[int]:
        rng = Random(f"{sort.name} {size}")
        return [
            self._random(sort, rng.randint(size // 2, size) * bool(i % 5), rng)
            for i in range(_POOL)
        ]

    def _random(self, sort: Sort, size: int, rng: Random, depth: int = 0) -> int:
        domain = self._domain
        if sort.literals is Literals.INTEGER:
            return self._number(literal(sort, rng.randint(-1 - size // 2, 2 + size)))
        if sort.literals:
            return self._number(literal(sort, literals.random(sort.literals, 1 + size // 3, rng)))
        if sort.parameter:
            return self._number(self._sample[1].random(sort, 1, rng))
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
        return self._call(
            f, tuple([self._random(s, n, rng, depth + (s is not sort)) for s, n in parts])
        )
