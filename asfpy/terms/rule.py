"""Rewrite rules."""

import functools
from collections.abc import Callable

import attrs

from asfpy.terms.place import Place
from asfpy.terms.structure import variables
from asfpy.terms.term import App, Term, Var


@attrs.frozen
class Condition:
    """`left = right`, or `left != right` if not `positive`, comparing normal forms.

    Only the `right` of a positive condition may hold variables that nothing before it binds. It
    is then a pattern: it is matched against the normal form of `left`, and is not evaluated.
    """

    left: Term
    right: Term
    positive: bool = True

    def map(self, change: Callable[[Term], Term]) -> "Condition":
        return Condition(change(self.left), change(self.right), self.positive)


@attrs.frozen(cache_hash=True)
class Rule:
    """An equation read from left to right. One that the language supplies is `derived`.

    A `default` applies only to a call on normal forms to which no rule but a default applies.
    """

    left: App
    right: Term
    conditions: tuple[Condition, ...] = ()
    module: str = ""
    tag: str = ""
    place: Place | None = None
    derived: bool = False
    default: bool = False

    @property
    def label(self) -> str:
        """How messages name the rule: `NAT [2]`."""
        return f"{self.module} [{self.tag}]".lstrip()

    @property
    def is_conditional(self) -> bool:
        """Whether it takes more than a match to apply it."""
        return bool(self.conditions) or self.default

    @property
    def terms(self) -> tuple[Term, ...]:
        """Both sides of the rule and of each condition, in the order of evaluation."""
        sides = (side for c in self.conditions for side in (c.left, c.right))
        return (self.left, *sides, self.right)

    def map(self, change: Callable[[Term], Term]) -> "Rule":
        """The rule with each of its `terms` changed."""
        left = change(self.left)
        assert isinstance(left, App)
        conditions = tuple(condition.map(change) for condition in self.conditions)
        return attrs.evolve(self, left=left, right=change(self.right), conditions=conditions)


def free_variables(rule: Rule) -> tuple[Var, ...]:
    """The variables on the right that neither the left side nor a condition binds."""
    bound = set(variables(*rule.terms[:-1]))
    return tuple(x for x in variables(rule.right) if x not in bound)


@functools.lru_cache(maxsize=4096)
def binders(rule: Rule) -> frozenset[int]:
    """The numbers of the conditions whose right side is a pattern."""
    terms = rule.terms
    return frozenset(
        i
        for i, condition in enumerate(rule.conditions)
        if not set(variables(condition.right)) <= set(variables(*terms[: 2 * i + 2]))
    )


def patterns(rule: Rule) -> tuple[Term, ...]:
    """The terms that a rule matches against values."""
    return (*rule.left.args, *(rule.conditions[i].right for i in sorted(binders(rule))))
