"""The search for weights that prove termination modulo equations.

Each symbol takes a formula from a short menu, which has several associative and commutative ones.
Backtracking tries a rule on sample numbers as soon as all its symbols have a formula, and expands
polynomials only for a full assignment. The rules that lose weight drop out, and the rest go again.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.weighings import unproved
from asfpy.resources.budget import Budget
from asfpy.terms.interpretation import Argument, Arithmetic, Formula, Meaning, Weights
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.term import Term, Var

_LEAST = 2
_CEILING = 1 << 1000
_MOST_TRIALS = 3000
#: The work of choosing a formula, of weighing a rule on a sample, and of expanding its polynomials.
_CHOOSING_WORK, _SAMPLE_WORK, _EXPANDING_WORK = 2, 11, 80


def find_weighings(
    rules: Sequence[Rule], equations: Sequence[Rule], budget: Budget
) -> tuple[Weights, ...] | None:
    found = []
    while rules:
        for weighing in _Search(rules, equations, budget).assignments():
            budget.spend(_EXPANDING_WORK * (len(rules) + len(equations)))
            with contextlib.suppress(InvalidCertificate):
                if len(left := unproved(weighing, rules, equations)) < len(rules):
                    found.append(weighing)
                    rules = left
                    break
        else:
            return None
    return tuple(found)


class _Search:
    def __init__(self, rules: Sequence[Rule], equations: Sequence[Rule], budget: Budget) -> None:
        self._equations = set(equations)
        self._budget = budget
        self._trials = 0
        self._chosen: dict[Symbol, Formula] = {}
        #: The rules that can be tried once each symbol, in this order, has a formula.
        self._ready: dict[Symbol, list[Rule]] = {}
        waiting = {rule: symbols(*rule.terms) for rule in (*equations, *rules)}
        while waiting:
            rule = min(waiting, key=lambda rule: sum(s not in self._ready for s in waiting[rule]))
            for symbol in waiting.pop(rule):
                self._ready.setdefault(symbol, [])
            next(reversed(self._ready.values())).append(rule)
        self._order = list(self._ready)

    def assignments(self, depth: int = 0, progress: bool = False) -> Iterator[Weights]:
        if depth == len(self._order):
            if progress:
                yield Weights(tuple(Meaning(*item) for item in self._chosen.items()), _LEAST)
            return
        symbol = self._order[depth]
        for formula in _menu(symbol.arity):
            self._chosen[symbol] = formula
            self._budget.spend(_CHOOSING_WORK)
            self._trials += 1
            if self._trials > _MOST_TRIALS:
                return
            lost = False
            for rule in self._ready[symbol]:
                losses = [self._loss(rule, sample) for sample in _samples(rule)]
                self._budget.spend(_SAMPLE_WORK * len(losses))
                if min(losses) < 0 or (rule in self._equations and max(losses)):
                    break
                lost = lost or min(losses) > 0
            else:
                yield from self.assignments(depth + 1, progress or lost)

    def _loss(self, rule: Rule, sample: dict[Var, int]) -> int:
        def weight(term: Term) -> int:
            if isinstance(term, Var):
                return sample[term]
            return _value(self._chosen[term.symbol], [weight(arg) for arg in term.args])

        return weight(rule.left) - weight(rule.right)


def _value(formula: Formula, args: Sequence[int]) -> int:
    if isinstance(formula, int):
        return formula
    if isinstance(formula, Argument):
        return args[formula.index]
    left, right = _value(formula.left, args), _value(formula.right, args)
    # Nested squares outgrow any memory, and the samples only guide the search.
    return min(left + right if formula.operator == "+" else left * right, _CEILING)


@functools.lru_cache(maxsize=256)
def _samples(rule: Rule) -> list[dict[Var, int]]:
    """All variables at the least weight, and each in turn far above the others."""
    names = variables(rule.left)
    return [{x: 1009 if x == big else _LEAST for x in names} for big in (None, *names)]


def _combining(operator: Literal["+", "*"]) -> Callable[..., Formula]:
    return lambda *parts: functools.reduce(functools.partial(Arithmetic, operator), parts)


_sum, _product = _combining("+"), _combining("*")


@functools.cache
def _menu(arity: int) -> list[Formula]:
    if not arity:
        return [_LEAST, 3, 10, 1000]
    args = [Argument(i) for i in range(arity)]
    total = _sum(*args)
    menu = [total, _sum(total, 1), _sum(total, 2), _sum(total, 100)]
    if arity == 1:
        return [*menu, _product(2, total), _sum(_product(3, total), 1), _product(total, total)]
    leaning = [_sum(total, arg) for arg in args]
    return [*menu, _product(*args), _sum(_product(*args), total), *leaning]
