"""Trying a test on one case: on one value for each variable that it leaves free."""

import functools
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

import attrs

from asfpy.flatten.module import Test
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import match_within
from asfpy.syntax.mixfix.patterns import is_wildcard
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.structure import symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

Case = tuple[Term, ...]
T = TypeVar("T")


class OutOfTimeError(Exception):
    """The time of the whole test is up. Its text names the equations that were firing."""


@attrs.frozen
class Comparison:
    """The normal forms of a test's two sides. An open test has no `right`.

    In `bindings`, a free variable of an abstract data type has its recipe.
    """

    left: Term
    right: Term | None
    bindings: dict[Var, Term]

    @property
    def differs(self) -> bool:
        return self.left != self.right


def sides(test: Test) -> Iterator[Term]:
    yield test.left
    for condition in test.conditions:
        yield from (condition.left, condition.right)
    if test.right is not None:
        yield test.right


class Trial:
    """A test, ready to be tried.

    As in an equation, a condition binds the new variables of its right side by matching, if that
    is built of constructors. All other variables are `free`.

    The `limits` are for each evaluation. A `timeout` for them all takes the place of theirs.
    """

    def __init__(
        self, test: Test, system: System, limits: Limits, timeout: float | None = None
    ) -> None:
        self.test = test
        self.limits = limits
        self._deadline = None if timeout is None else time.monotonic() + timeout
        #: The rules that have fired, if the evaluator counts them.
        self.fired: set[Rule] = set()
        self.system = system
        self._has_recipes = bool(system.representation)
        self._patterns: set[int] = set()
        seen, bound = set(variables(test.left)), set()
        self.conditions = tuple(map(_wildcards_right, test.conditions))
        for number, condition in enumerate(self.conditions):
            seen.update(variables(condition.left))
            new = set(variables(condition.right)) - seen
            if new and condition.positive and _is_pattern(condition.right, system):
                self._patterns.add(number)
                bound |= new
            seen |= new
        self.free = tuple(x for x in variables(*sides(test)) if x not in bound)

    def within_limits(self, work: Callable[[Limits], T]) -> T:
        if self._deadline is None:
            return work(self.limits)
        if (left := self._deadline - time.monotonic()) <= 0:
            raise OutOfTimeError
        try:
            return work(attrs.evolve(self.limits, timeout=left))
        except LimitError as error:
            if error.limit == "time":
                raise OutOfTimeError(error.hint) from None
            raise

    def compare(self, case: Case, evaluator: Evaluator) -> Comparison | None:
        """None if a condition rules the case out."""
        bindings = dict(zip(self.free, case, strict=True))

        def evaluate(term: Term, limits: Limits) -> Term:
            result = evaluator.evaluate(substitute(term, bindings), limits)
            self.fired.update(result.rule_counts)
            return result.term

        def normal(term: Term) -> Term:
            return self.within_limits(functools.partial(evaluate, term))

        given = dict(bindings)
        if self._has_recipes:
            bindings = {x: normal(x) for x in given}
        for number, condition in enumerate(self.conditions):
            left = normal(condition.left)
            if number in self._patterns:
                match = functools.partial(match_within, self.system, condition.right, left)
                extended = self.within_limits(functools.partial(match, bound=bindings))
                if extended is None:
                    return None
                bindings = extended
            elif (left == normal(condition.right)) != condition.positive:
                return None
        left = normal(self.test.left)
        named = {x: value for x, value in bindings.items() if not is_wildcard(x)}
        return Comparison(left, self.test.right and normal(self.test.right), named | given)


def _wildcards_right(condition: Condition) -> Condition:
    is_turned = any(map(is_wildcard, variables(condition.left)))
    return Condition(condition.right, condition.left) if is_turned else condition


def _is_pattern(term: Term, system: System) -> bool:
    values = system.covering(term).constructors
    return all(symbol in values or symbol.value is not None for symbol in symbols(term))
