"""What some conditions say of the values of terms.

`Context` holds the facts, and decides equalities by them. `simplifier.py` rewrites with them.
"""

import functools
from collections.abc import Iterable

from asfpy.kernel.induction import arithmetic
from asfpy.kernel.induction.arithmetic import is_comparison, is_integer, is_sum, polynomial
from asfpy.kernel.induction.theory import Theory
from asfpy.kernel.polynomial import Polynomial
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Role
from asfpy.terms.term import App, Term, Var, iterate, nodes, unwind


class Context:
    """The methods take terms that are simplified already, though they are right for any."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.domain = theory, theory.domain
        #: The conditions as they were understood.
        self.conditions: list[Condition] = []
        self.is_absurd = False
        self.replacements: dict[Term, Term] = {}
        #: The applications of constructors with equations that are known to be normal.
        self.irreducible: set[Term] = set()
        self._answers: dict[tuple[Term, Term], bool] = {}
        self._facts: list[Polynomial] = []
        self._choices: list[arithmetic.Choice] = []
        self._equal = functools.cache(self._decide_equality)

    def normal(self, term: Term) -> Term:
        """A term with the same value."""
        return term

    def forget(self) -> None:
        """Drop what was worked out from fewer facts."""
        self._equal.cache_clear()

    def is_data(self, term: Term) -> bool:
        """Whether its value is its root on the values of its arguments."""
        if isinstance(term, Var) or term.symbol.has_laws:
            return False
        f = term.symbol
        return f in self.domain.free or f.role is Role.LITERAL or term in self.irreducible

    def paired(self, left: App, right: App) -> Iterable[tuple[Term, Term]]:
        """The arguments of one root. A run of a free one is passed at once, for it may be long."""
        if (f := left.symbol).arity != 1 or f not in self.domain.free:
            return zip(left.args, right.args, strict=True)
        (m, a), (n, b) = unwind(f, left), unwind(f, right)
        return [(iterate(f, m - min(m, n), a), iterate(f, n - min(m, n), b))]

    def assume(self, condition: Condition) -> None:
        left, right = self.normal(condition.left), self.normal(condition.right)
        if self._goes_right(left, right):
            left, right = right, left
        known = self.are_equal(left, right)
        is_solution = known and condition.positive and isinstance(left, Var) and left != right
        if known is not None and not is_solution:
            self.is_absurd |= known != condition.positive
        elif parts := self._parts(left, right, condition.positive):
            for part in parts:
                self.assume(part)
        else:
            self._record(Condition(left, right, condition.positive))

    def _goes_right(self, term: Term, other: Term) -> bool:
        if self.is_data(term) or self.is_data(other):
            return not self.is_data(other)
        if isinstance(other, Var) and not isinstance(term, Var):
            return other not in nodes(term)
        return term in nodes(other) or (is_sum(term) and not is_sum(other))

    def _parts(self, left: Term, right: Term, positive: bool) -> list[Condition]:
        """Simpler conditions that say the same."""
        if isinstance(left, App) and isinstance(right, App):
            if self.is_data(left) and self.is_data(right):
                parts = [Condition(a, b, positive) for a, b in self.paired(left, right) if a != b]
                return parts if positive or len(parts) == 1 else []
            if left.symbol.operation == "equal" and right.symbol in left.symbol.uses:
                holds = (right.symbol is left.symbol.uses[0]) == positive
                return [Condition(left.args[0], left.args[1], holds)] * self._is_known(left)
        builders = self.domain.constructors.get(left.sort, [])
        builders = [] if self.domain.is_open(left.sort) else builders
        others = [App(f) for f in builders if not f.arguments and f in self.domain.free]
        if not positive and len(others) == len(builders) == 2 and right in others:
            return [Condition(left, others[right == others[0]])]
        return []

    def _is_known(self, term: App) -> bool:
        return self.domain.is_built_in(term.symbol)

    def _record(self, condition: Condition) -> None:
        left, right = condition.left, condition.right
        self.conditions.append(condition)
        difference, before = self._difference(left, right), len(self._facts) + len(self._choices)
        self._answers[left, right] = self._answers[right, left] = condition.positive
        if not condition.positive:
            self._choices += [] if difference is None else [arithmetic.nonzero(difference)]
        elif isinstance(left, App) and is_comparison(left) and self._is_known(left):
            if isinstance(right, App) and right.symbol in left.symbol.uses:
                self._facts.append(arithmetic.inequality(left, right.symbol is left.symbol.uses[0]))
        elif difference is not None:
            self._facts += arithmetic.zero(difference)
        elif self.domain.has_size(left.sort) and not isinstance(left, Var):
            self._facts += arithmetic.zero(self._size(left) - self._size(right))
        if condition.positive and not (is_sum(left) or self.is_data(left) or left in nodes(right)):
            self.replacements[left] = right
        self.forget()
        if len(self._facts) + len(self._choices) > before:
            self.is_absurd |= self.refutes([])

    def refutes(self, facts: arithmetic.Facts, *choices: arithmetic.Choice) -> bool:
        every = tuple(tuple(map(tuple, choice)) for choice in (*choices, *self._choices))
        return self.domain.is_contradictory((*self._facts, *facts), every)

    def _size(self, term: Term) -> Polynomial:
        return polynomial(self.normal(self.domain.size_of(term)))

    def _difference(self, left: Term, right: Term) -> Polynomial | None:
        """A number that is zero just if the two are equal."""
        if is_integer(left) and left.sort not in self.domain.constructors:
            return polynomial(left) - polynomial(right)
        return self._size(left) - self._size(right) if self.domain.is_natural(left.sort) else None

    def are_equal(self, left: Term, right: Term) -> bool | None:
        """None if that is not known."""
        return left == right or self._equal(left, right)

    def _decide_equality(self, left: Term, right: Term) -> bool | None:
        if (left, right) in self._answers:
            return self._answers[left, right]
        if isinstance(left, App) and isinstance(right, App):
            is_data = self.is_data(left) and self.is_data(right)
            if left.symbol is right.symbol and len(left.args) == len(right.args):
                answer = self._are_all_equal(self.paired(left, right))
                if answer or is_data:
                    return answer
            elif is_data or self._has_more(left, right) or self._has_more(right, left):
                return False
        if (difference := self._difference(left, right)) is None:
            return None
        if self.refutes(arithmetic.zero(difference)):
            return False
        return self.refutes([], arithmetic.nonzero(difference)) or None

    def _are_all_equal(self, pairs: Iterable[tuple[Term, Term]]) -> bool | None:
        answers = {self.are_equal(a, b) for a, b in pairs}
        return False if False in answers else None if None in answers else True

    def _has_more(self, whole: App, unit: App) -> bool:
        """Whether a list or bag with no equations has an element, and so is not its unit."""
        f = whole.symbol
        is_plain = f in self.domain.values and f not in self.domain.system.rules_of
        is_empty = unit.symbol is f.unit and self.is_data(unit)
        return is_plain and is_empty and any(map(self.is_data, whole.args))
