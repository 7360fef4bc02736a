"""Axioms: what a parameter asks of its actuals. They never rewrite."""

from collections.abc import Callable

import attrs

from asfpy.terms.place import Place
from asfpy.terms.rule import Condition
from asfpy.terms.term import Term


@attrs.frozen
class Axiom:
    """For all values of its variables that meet the conditions, the sides have one normal form.

    No condition binds a variable: both of its sides are evaluated.
    """

    left: Term
    right: Term
    conditions: tuple[Condition, ...] = ()
    module: str = ""
    tag: str = ""
    place: Place | None = None

    @property
    def label(self) -> str:
        return f"{self.module} [{self.tag}]"

    @property
    def bare(self) -> "Axiom":
        """What it says, wherever it stands."""
        return Axiom(self.left, self.right, self.conditions)

    @property
    def terms(self) -> tuple[Term, ...]:
        sides = (side for c in self.conditions for side in (c.left, c.right))
        return (self.left, *sides, self.right)

    def map(self, change: Callable[[Term], Term]) -> "Axiom":
        conditions = tuple(condition.map(change) for condition in self.conditions)
        left, right = change(self.left), change(self.right)
        return attrs.evolve(self, left=left, right=right, conditions=conditions)


@attrs.frozen
class OwedAxiom:
    """An axiom with the actuals in place of the formals, and the binding that put them there."""

    axiom: Axiom
    #: As in `Order of Sets bound to Integers`.
    binding: str
    place: Place | None = None
