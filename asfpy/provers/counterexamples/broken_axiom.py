"""Testing the axioms that a binding owes."""

from collections.abc import Iterator

from asfpy.provers.counterexamples.bench import Bench, Tally, World
from asfpy.resources.budget import Budget
from asfpy.terms.axiom import Axiom
from asfpy.terms.rule import Condition
from asfpy.terms.structure import symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

_SMALL = 400
_ROUNDS = 12
#: The search ends once so many cases have run out of steps.
_PATIENCE = 10


def broken_axiom(
    system: System, axiom: Axiom, budget: Budget, tally: Tally
) -> Iterator[tuple[System, dict[Var, Term]]]:
    """Samples and visible closed values that meet the conditions and not the conclusion.

    The smallest come first. The tally counts the cases that met the conditions.
    """
    bench, unknowns = Bench(system, symbols(*axiom.terms)), variables(*axiom.terms)
    seen: set[tuple[Term, ...]] = set()
    tolerated = tally.exhausted + _PATIENCE
    for choice in bench.choices([x.sort for x in unknowns], _SMALL, _ROUNDS):
        case = dict(zip(unknowns, choice, strict=True))
        for world in bench.worlds if choice not in seen else ():
            if budget.exhausted or tally.exhausted >= tolerated:
                return
            for condition in axiom.conditions:
                holds = _holds(world, condition, case, budget)
                if not holds:
                    tally.exhausted += holds is None
                    break
            else:
                holds = _holds(world, Condition(axiom.left, axiom.right), case, budget)
                tally.count(substitute(axiom.left, case), holds is not None)
                if holds is False:
                    yield world.system, case
        seen.add(choice)


def _holds(world: World, equation: Condition, case: dict[Var, Term], budget: Budget) -> bool | None:
    """None if an evaluation does not end."""
    left = world.evaluate(substitute(equation.left, case), budget)
    right = left and world.evaluate(substitute(equation.right, case), budget)
    return None if right is None else (left == right) == equation.positive
