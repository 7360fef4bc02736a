"""Conjectures on what a function does to sizes, fitted to the tests.

On unary numbers they turn a function into arithmetic. Elsewhere they show that a recursion ends.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from asfpy.kernel.induction.arithmetic import is_integer
from asfpy.kernel.induction.goals import NO, YES, Goal
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.kernel.induction.theory import Domain
from asfpy.provers.induction.search import Prover
from asfpy.resources.budget import charge
from asfpy.terms.axiom import Axiom
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term

_LEAST_SUPPORT = 30
_MOST_FEATURES = 40


def magnitude(domain: Domain, term: Term) -> Term | None:
    """An integer itself, or the size of a value."""
    if is_integer(term) and term.sort not in domain.constructors:
        return term
    return domain.size_of(term) if domain.has_size(term.sort) else None


def describe(prover: Prover, f: Symbol, *, bounds: bool) -> None:
    """Prove what the size of a result is. If that is not found, prove `bounds` on it."""
    domain = prover.domain
    call = App(f, tuple(domain.new_variables(f.arguments, ())))
    fitter = _Fitter(prover, call)

    def holds(law: Axiom, rewrite: Axiom | bool) -> bool:
        support = prover.tester.support(Goal.of(law)) or 0
        return support >= _LEAST_SUPPORT and prover.establish(law, 2, rewrite=rewrite)

    if not any(holds(law, law) for law in fitter.equations()) and bounds:
        for law in fitter.bounds():
            holds(law, False)


class _Fitter:
    def __init__(self, prover: Prover, call: App) -> None:
        self._domain, self._tester, self._call = prover.domain, prover.tester, call
        self._theory = prover.theory
        self._result = magnitude(self._domain, call)
        self._sizes = [m for arg in call.args if (m := magnitude(self._domain, arg))]
        self._operation = self._domain.operation

    def _number(self, value: int) -> Term:
        return literal(self._domain.integers, value)

    def equations(self) -> Iterator[Axiom]:
        domain, call = self._domain, self._call
        answers = tuple(domain.constructors.get(call.sort, ()))
        if len(answers) == 2 and not any(f.arguments for f in answers):
            yield from (Axiom(call, test) for test in self._comparisons(answers))
        elif self._result:
            fits = (self._fitted(self._result, features) for features in self._features())
            if fit := next(filter(None, fits), None):
                yield Axiom(self._result, fit)

    def _comparisons(self, answers: tuple[Symbol, ...]) -> Iterator[Term]:
        args, sizes = self._call.args, self._sizes
        answers = tuple(sorted(answers, key=lambda f: f.name.lower()[:1] != "t"))
        tests = [("equal", a, b) for a, b in itertools.combinations(args, 2) if a.sort is b.sort]
        pairs = itertools.permutations([*sizes, self._number(0)], 2)
        tests += [(name, a, b) for a, b in pairs for name in ("at-most", "less")]
        for order, (name, a, b) in itertools.product((answers, answers[::-1]), tests):
            yield self._operation(name, a, b, answers=order)

    def _features(self) -> Iterator[list[Term]]:
        """Ever more terms, of which the result may be a sum."""
        one, sizes, operation = self._number(1), self._sizes, self._operation
        yield (linear := [one, *sizes])
        floors = [operation("maximum", m, self._number(m not in self._call.args)) for m in sizes]
        maxima = [operation("maximum", a, b) for a, b in itertools.combinations(sizes, 2)]
        yield linear + maxima + floors
        times = functools.partial(operation, "multiply")
        for degree in (2, 3):
            factors = itertools.combinations_with_replacement(sizes, degree)
            linear = linear + [functools.reduce(times, product) for product in factors]
            yield from [linear] * (len(linear) <= _MOST_FEATURES)

    def _fitted(self, result: Term, features: Sequence[Term]) -> Term | None:
        columns, shapes = map(self._tester.column, (*features, result)), self._tester.table.shapes
        rows = dict.fromkeys(row for row in zip(*columns, strict=True) if all(row))
        numbers = [[shapes[number][0].value for number in row] for row in rows]
        if (factors := _solve(numbers, len(features))) is None:
            return None
        parts = (
            self._operation("multiply", self._number(c), feature) if c != 1 else feature
            for c, feature in zip(factors, features, strict=True)
            if c
        )
        total = functools.reduce(functools.partial(self._operation, "add"), parts, self._number(0))
        return Simplifier(self._theory).normal(total)

    def bounds(self) -> Iterator[Axiom]:
        if not (result := self._result):
            return
        zero = self._number(0)

        def compared(name: str, low: Term, high: Term) -> App:
            return self._operation(name, low, high, answers=(YES.symbol, NO.symbol))

        if result is self._call:
            yield Axiom(compared("at-most", zero, result), YES)
        for size in self._sizes:
            for name, floor in (("at-most", None), ("less", 0), ("less", 1)):
                given = [] if floor is None else [compared("less", self._number(floor), size)]
                yield Axiom(
                    compared(name, result, size), YES, tuple(Condition(t, YES) for t in given)
                )


def _solve(rows: Sequence[Sequence[object]], width: int) -> list[int] | None:
    """Whole factors that give the last number of each row from the others (Gauss and Jordan)."""
    pivots: dict[int, list[Fraction]] = {}
    for numbers in rows:
        charge(width * (1 + len(pivots)))
        row = [Fraction(n) for n in numbers if isinstance(n, int)]
        for i, pivot in pivots.items():
            row = [a - row[i] * b for a, b in zip(row, pivot, strict=True)] if row[i] else row
        if (first := next((i for i, a in enumerate(row) if a), None)) is None:
            continue
        if first == width:
            return None
        row = [a / row[first] for a in row]
        pivots = {
            i: [a - p[first] * b for a, b in zip(p, row, strict=True)] for i, p in pivots.items()
        }
        pivots[first] = row
    factors = [pivots[i][-1] if i in pivots else Fraction(0) for i in range(width)]
    return [int(c) for c in factors] if all(c.denominator == 1 for c in factors) else None
