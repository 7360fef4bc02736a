"""Lemmas of which a goal is an instance: more general ones are often easier to prove."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import attrs

from asfpy.kernel.induction.goals import TRUTH, Goal
from asfpy.kernel.induction.proofs import replaced
from asfpy.kernel.induction.theory import Domain
from asfpy.provers.induction.tester import Tester
from asfpy.resources.budget import Budget
from asfpy.terms.axiom import Axiom
from asfpy.terms.matching import Found
from asfpy.terms.signature import Role
from asfpy.terms.structure import positions, replace_at, size, subterms, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var

#: A conjecture that fewer tests meet is not believed.
_LEAST_SUPPORT = 4
_MOST_OCCURRENCES = 6
_MOST_CHANGES = 16
_MOST_WORK = 100_000


class Conjecture(NamedTuple):
    law: Axiom
    #: The terms of the goal that its new variables stand for.
    values: Found
    #: That of the goal which it rewrites. With none, it becomes a condition.
    side: int | None = 0

    @property
    def weight(self) -> int:
        return sum(map(size, self.law.terms))


_Change = Callable[[Conjecture], Iterable[Conjecture]]


class Generaliser:
    def __init__(self, domain: Domain, tester: Tester) -> None:
        self._domain, self._tester = domain, tester
        self._budget = Budget(0)

    def conjectures(self, goal: Axiom) -> list[Conjecture]:
        """Those that pass the tests, the boldest first."""
        self._budget = Budget(math.inf).share(1, _MOST_WORK)
        start = self._denial(goal) or Conjecture(goal, {})
        plain = self._repeated(start, self._without_an_equation, self._in_context)
        lean = self._repeated(plain, self._without_a_condition)
        changes = self._in_context, self._with_a_variable, self._without_a_condition
        bold = self._repeated(plain, *changes)
        found = (
            self._repeated(bold, *changes, self._apart),
            bold,
            self._repeated(lean, *changes),
            lean,
        )
        return list({conjecture.law: conjecture for conjecture in found}.values())

    def _repeated(self, conjecture: Conjecture, *changes: _Change) -> Conjecture:
        for _ in range(_MOST_CHANGES):
            options = (other for change in changes for other in change(conjecture))
            changed = (other for other in options if other.law != conjecture.law)
            if not (better := next(filter(self._is_likely, changed), None)):
                break
            conjecture = better
        return conjecture

    def _is_likely(self, conjecture: Conjecture) -> bool:
        support = 0 if self._budget.exhausted else self._tester.support(Goal.of(conjecture.law))
        return (support or 0) >= _LEAST_SUPPORT

    def _denial(self, goal: Axiom) -> Conjecture | None:
        """If no test meets all the conditions, that the largest fails where the others hold."""
        if self._tester.support(Goal.absurd(goal.conditions)) is None:
            return None
        for c in sorted(goal.conditions, key=lambda c: size(c.left), reverse=True):
            answers = [
                App(f) for f in self._domain.constructors.get(c.left.sort, ()) if not f.arity
            ]
            is_boolean = len(self._domain.constructors.get(c.left.sort, ())) == len(answers) == 2
            if not c.positive or (is_boolean and c.right in answers):
                right = answers[c.right == answers[0]] if c.positive else c.right
                rest = tuple(other for other in goal.conditions if other is not c)
                return Conjecture(Axiom(c.left, right, rest), {}, None)
        return None

    def _without_a_condition(self, conjecture: Conjecture) -> Iterator[Conjecture]:
        law = conjecture.law
        for condition in law.conditions:
            rest = tuple(c for c in law.conditions if c is not condition)
            yield conjecture._replace(law=attrs.evolve(law, conditions=rest))

    def _without_an_equation(self, conjecture: Conjecture) -> Iterator[Conjecture]:
        """Such as a hypothesis that has been used."""
        pairs = zip(conjecture.law.conditions, self._without_a_condition(conjecture), strict=True)
        return (
            rest for condition, rest in pairs if condition.positive and not condition.right.closed
        )

    def _in_context(self, conjecture: Conjecture) -> Iterator[Conjecture]:
        """From f(a, c) = f(b, c) to a = b."""
        law = conjecture.law
        left, right = law.left, law.right
        if isinstance(left, App) and isinstance(right, App) and left.symbol is right.symbol:
            pairs = [(a, b) for a, b in itertools.zip_longest(left.args, right.args) if a != b]
            if len(pairs) == 1 and all(pairs[0]) and replaced(left, *pairs[0]) == right:
                yield conjecture._replace(law=Axiom(*pairs[0], law.conditions))

    def _with_a_variable(self, conjecture: Conjecture) -> Iterator[Conjecture]:
        law = conjecture.law
        counts = Counter(part for term in law.terms for part in subterms(term))
        shown = {*subterms(law.left), *subterms(law.right)}
        parts = (part for part in counts if counts[part] > 1 or part in shown)
        for part in sorted(filter(self._may_go, parts), key=size, reverse=True):
            x, values = self._named(part, conjecture)
            general = law.map(functools.partial(replaced, old=part, new=x))
            yield Conjecture(general, values, conjecture.side)

    def _may_go(self, part: Term) -> bool:
        if isinstance(part, Var) or part.sort is TRUTH:
            return False
        builders = self._domain.constructors.get(part.sort, ())
        is_answer = part.closed and not any(f.arguments for f in builders)
        return not is_answer and (
            bool(part.symbol.module) or part.symbol.role is not Role.PRIMITIVE
        )

    def _named(self, part: Term, conjecture: Conjecture) -> tuple[Var, Found]:
        taken = (*variables(*conjecture.law.terms, *conjecture.values.values()), *conjecture.values)
        (x,) = self._domain.new_variables([part.sort], taken)
        return x, {**conjecture.values, x: substitute(part, conjecture.values)}

    def _apart(self, conjecture: Conjecture) -> Iterator[Conjecture]:
        """Some occurrences of a variable become another."""
        law = conjecture.law
        for old in variables(*law.terms):
            every = ((i, p, t) for i, term in enumerate(law.terms) for p, t in positions(term))
            places = [(i, position) for i, position, term in every if term == old]
            if not 2 <= len(places) <= _MOST_OCCURRENCES or self._domain.system.has_laws:
                continue
            x, values = self._named(old, conjecture)
            for count in (2, 3, 1)[: len(places) - 1] if len(places) > 2 else (1,):
                for chosen in itertools.combinations(places, count):
                    terms = list(law.terms)
                    for i, position in chosen:
                        terms[i] = replace_at(terms[i], position, x)
                    yield Conjecture(_with_terms(law, terms), values, conjecture.side)


def _with_terms(law: Axiom, terms: list[Term]) -> Axiom:
    sides = zip(law.conditions, terms[1:-1:2], terms[2:-1:2], strict=True)
    conditions = tuple(attrs.evolve(c, left=left, right=right) for c, left, right in sides)
    return Axiom(terms[0], terms[-1], conditions)
