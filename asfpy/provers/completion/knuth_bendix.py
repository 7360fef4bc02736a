"""Knuth-Bendix completion, with Huet's interreduction (1981).

The smallest waiting equation is normalised and, unless its sides meet, becomes a rule. Rules whose
left side it rewrites go back to wait, and its critical pairs join them. So the rules and the
equations together keep the given theory, every rule decreases in the order, and no rule rewrites
another. An equation that has no direction is put aside, since a later rule may settle it.
"""

import heapq
import itertools
import time
from collections.abc import Iterator

import attrs

from asfpy.kernel.features import Feature, features
from asfpy.kernel.termination.path_order import HIGHEST, PathOrder
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.structure import height, size, subterms, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term
from asfpy.terms.variable_names import readable_names


class Unfinished(Exception):
    """Completion stopped, with the `rules` that it had by then."""

    def __init__(self, reason: str, rules: tuple[Rule, ...]) -> None:
        super().__init__(reason)
        self.rules = rules


class Unorientable(Unfinished):
    def __init__(self, equation: "Equation", rules: tuple[Rule, ...]) -> None:
        super().__init__("neither side of an equation is greater", rules)
        self.equation = equation


@attrs.frozen
class Equation:
    left: Term
    right: Term
    #: The given rule that it comes from, unless it is a critical pair.
    origin: Rule | None = None


def complete(system: System, order: PathOrder, seconds: float, max_rules: int) -> System:
    """A terminating and confluent system with the same equational theory.

    It gives no verdict, so it is bounded by the clock and not by work.
    """
    for rule in system.rules:
        if rule.is_conditional or Feature.BUILT_INS in features(system, [rule]):
            what = "conditions" if rule.conditions else "a built-in operation"
            what = "`otherwise`" if rule.default else what
            raise SpecificationError(
                f"completion cannot use {rule.label}: it has {what}", rule.place
            )
    completion = _Completion(system, order, seconds, max_rules)
    return attrs.evolve(system, rules=tuple(_tagged(completion.run(), system)), weights=None)


def _tagged(rules: tuple[Rule, ...], system: System) -> Iterator[Rule]:
    """The given rules that are unchanged, as they were, and then the new ones."""
    kept = set(rules)
    yield from (rule for rule in system.rules if rule in kept)
    taken = {rule.tag for rule in system.rules}
    tags = (tag for n in itertools.count(1) if (tag := f"c{n}") not in taken)
    given = set(system.rules)
    for rule in sorted((r for r in rules if r not in given), key=lambda r: size(r.left)):
        yield Rule(rule.left, rule.right, module=rule.left.symbol.module, tag=next(tags))


class _Completion:
    def __init__(self, system: System, order: PathOrder, seconds: float, max_rules: int) -> None:
        self._order = order
        self._end = time.monotonic() + seconds
        self._max_rules = max_rules
        self._system = attrs.evolve(system, rules=())
        self._known = variables(*(term for rule in system.rules for term in rule.terms))
        self._waiting: list[tuple[int, int, Equation]] = []
        self._arrivals = itertools.count()
        for rule in system.rules:
            # The given equations go first, so that they keep their tags if they can.
            self._wait(Equation(rule.left, rule.right, rule), urgent=True)

    def run(self) -> tuple[Rule, ...]:
        aside: list[Equation] = []
        progress = False
        while self._waiting:
            equation = heapq.heappop(self._waiting)[-1]
            equation = self._simplified(equation)
            if equation.left != equation.right:
                if rule := self._oriented(equation):
                    self._add(rule)
                    progress = True
                else:
                    aside.append(equation)
            if progress and not self._waiting:
                for equation in aside:
                    self._wait(equation)
                aside, progress = [], False
        if aside:
            raise Unorientable(aside[0], self._system.rules)
        return self._system.rules

    def _wait(self, equation: Equation, *, urgent: bool = False) -> None:
        weight = 0 if urgent else size(equation.left) + size(equation.right)
        heapq.heappush(self._waiting, (weight, next(self._arrivals), equation))

    def _stop(self, reason: str) -> Unfinished:
        return Unfinished(reason, self._system.rules)

    def _normal(self, term: Term) -> Term:
        if (seconds := self._end - time.monotonic()) <= 0:
            raise self._stop("the time limit was reached")
        try:
            return normalise(self._system, term, Limits(timeout=seconds))[0]
        except LimitError as error:
            raise self._stop(f"the {error.limit} limit was reached") from None

    def _simplified(self, equation: Equation) -> Equation:
        left, right = self._normal(equation.left), self._normal(equation.right)
        if left == right or (equation.origin and (left, right) == (equation.left, equation.right)):
            return Equation(left, right, equation.origin)
        names = readable_names(variables(left, right), self._known)
        return Equation(substitute(left, names), substitute(right, names), equation.origin)

    def _oriented(self, equation: Equation) -> Rule | None:
        sides, origin = (equation.left, equation.right), equation.origin
        if max(map(height, sides)) > HIGHEST:
            raise self._stop(f"a term is more than {HIGHEST} levels deep")
        for left, right in (sides, sides[::-1]):
            if isinstance(left, App) and self._order.greater(left, right):
                unchanged = origin and (origin.left, origin.right) == (left, right)
                return origin if unchanged else Rule(left, right)
        return None

    def _add(self, new: Rule) -> None:
        def is_reducible(term: Term) -> bool:
            return any(match(new.left, part) is not None for part in subterms(term))

        kept = []
        for rule in self._system.rules:
            if is_reducible(rule.left):
                self._wait(Equation(rule.left, rule.right))
            else:
                kept.append(rule)
        if len(kept) >= self._max_rules:
            raise self._stop(f"the limit of {self._max_rules} rules was reached")
        self._system = attrs.evolve(self._system, rules=(*kept, new))
        kept = [Rule(r.left, self._normal(r.right)) if is_reducible(r.right) else r for r in kept]
        self._system = attrs.evolve(self._system, rules=(*kept, new))
        for pair in critical_pairs(self._system.rules, focus=[new]):
            left, right = self._normal(pair.outer_end), self._normal(pair.inner_end)
            if left != right:
                self._wait(Equation(left, right))
