"""A rule on its way through a match tree."""

import itertools
from collections.abc import Iterator, Sequence

import attrs

from asfpy.terms.laws import holds_laws
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, children, rebuild


@attrs.frozen
class Goal:
    """A search for the matches of an application with laws, or what is left of one."""

    whole: App
    #: The arguments that are still to be matched.
    patterns: tuple[Term, ...]
    #: The value, or at first the variable that stands for it in the pattern around.
    subject: Term
    #: Whether `whole` is the left side, and so may match just a part of a list or bag.
    is_root: bool = False
    #: In a list, the index of the next element. In a bag, what is left. None before the start.
    rest: Term | None = None
    #: For a root, the index at which the part starts, or the bag that is set aside for good.
    outside: Term | None = None


@attrs.frozen
class Row:
    """A rule, and what is left to find out about it, in the order of the fields."""

    rule: Rule
    right: Term
    conditions: tuple[Condition, ...]
    #: What each variable of the rule stands for: an operand, or a term that waits to be needed.
    binding: dict[Var, Term] = attrs.Factory(dict)
    patterns: dict[Var, App] = attrs.Factory(dict)
    #: Pairs of terms that must be equal, for repeated variables and for constants.
    equalities: tuple[tuple[Term, Term], ...] = ()
    goals: tuple[Goal, ...] = ()

    @property
    def is_matched(self) -> bool:
        return not (self.patterns or self.equalities or self.goals)

    def matching(self, pairs: Sequence[tuple[Term, Term]], tested: Var | None = None) -> "Row":
        """This row, once `tested` is dealt with and each operand is given its pattern."""
        binding, equalities = dict(self.binding), list(self.equalities)
        patterns = {}
        for operand, pattern in pairs:
            if isinstance(pattern, Var):
                if binding.setdefault(pattern, operand) != operand:
                    equalities.append((binding[pattern], operand))
            elif pattern.symbol.role is Role.LITERAL or pattern.symbol.has_laws:
                equalities.append((operand, pattern))
            else:
                assert isinstance(operand, Var)
                patterns[operand] = pattern
        patterns |= {r: pattern for r, pattern in self.patterns.items() if r != tested}
        equal = tuple(equalities)
        return Row(self.rule, self.right, self.conditions, binding, patterns, equal, self.goals)

    def searching(self, pairs: Sequence[tuple[Term, Term]]) -> "Row":
        """As `matching`, for patterns that may hold open applications with laws."""
        goals: list[Goal] = []
        free = [(operand, self._skeleton(pattern, goals)) for operand, pattern in pairs]
        return attrs.evolve(self, goals=(*goals, *self.goals)).matching(free)

    def _skeleton(self, pattern: Term, goals: list[Goal]) -> Term:
        """The pattern with a new variable for each such application, which joins the `goals`."""
        if isinstance(pattern, Var) or pattern.closed or not holds_laws(pattern):
            return pattern
        if not pattern.symbol.has_laws:
            below = tuple([self._skeleton(child, goals) for child in children(pattern)])
            return rebuild(pattern, pattern.symbol, below)
        name = Var(f" {len(self.binding)} {len(goals)}", pattern.sort)
        goals.append(Goal(pattern, pattern.args, name))
        return name

    def next_condition(self) -> tuple[Term, Term | None, bool] | None:
        """The condition to try, if it is its turn. A right side that is a pattern is left out."""
        if not (self.is_matched and self.conditions):
            return None
        first = self.conditions[0]
        binds = not self.binding.keys() >= set(variables(first.right))
        right = None if binds else substitute(first.right, self.binding)
        return substitute(first.left, self.binding), right, first.positive

    def terms(self) -> Iterator[Term]:
        """All that holds the registers which it needs."""
        yield from (*self.binding.values(), *self.patterns, *itertools.chain(*self.equalities))
        for goal in self.goals:
            parts = () if goal.rest is None else (goal.subject, goal.rest, goal.outside)
            yield from filter(None, parts)
