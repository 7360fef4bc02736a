"""Goals: an equation that is to hold for all values of its variables that meet some conditions."""

import attrs

from asfpy.resources.threads import cached_property
from asfpy.terms.axiom import Axiom
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Term, Var

#: The logic's own truth values, for a system may have none.
TRUTH = Sort("truth")
YES, NO = (App(Symbol(name, (), TRUTH, role=Role.CONSTRUCTOR)) for name in ("true", "false"))
#: Starts the name of a variable that a hypothesis leaves general. No source can hold it.
GENERAL = "\0"


@attrs.frozen
class Hypothesis:
    """An induction hypothesis. If it has a `variable`, that must be a proper part of `bound`."""

    law: Axiom
    variable: Var | None = None
    bound: Term | None = None


@attrs.frozen(cache_hash=True)
class Goal:
    left: Term
    right: Term
    conditions: tuple[Condition, ...] = ()
    hypotheses: tuple[Hypothesis, ...] = ()
    #: Applications of constructors with equations, to which on these values no equation applies.
    normal: tuple[Term, ...] = ()

    @classmethod
    def of(cls, law: Axiom) -> "Goal":
        return cls(law.left, law.right, law.conditions)

    @classmethod
    def absurd(cls, conditions: tuple[Condition, ...], normal: tuple[Term, ...] = ()) -> "Goal":
        """That the conditions cannot all hold."""
        return cls(YES, NO, conditions, (), normal)

    @property
    def law(self) -> Axiom:
        return Axiom(self.left, self.right, self.conditions)

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        """Those that stand for fixed values."""
        inside = (t for h in self.hypotheses for t in (*h.law.terms, h.bound) if t)
        every = variables(*self.law.terms, *self.normal, *inside)
        return tuple(x for x in every if not x.name.startswith(GENERAL))

    def assuming(self, *conditions: Condition) -> "Goal":
        return attrs.evolve(self, conditions=(*self.conditions, *conditions))

    def instance(self, values: Substitution) -> "Goal":
        def change(term: Term) -> Term:
            return substitute(term, values)

        law, normal = self.law.map(change), tuple(map(change, self.normal))
        hypotheses = tuple(
            Hypothesis(h.law.map(change), h.variable, h.bound and change(h.bound))
            for h in self.hypotheses
        )
        return Goal(law.left, law.right, law.conditions, hypotheses, normal)


def denied(condition: Condition) -> Condition:
    return Condition(condition.left, condition.right, not condition.positive)
