"""How a rewrite step is shown."""

from asfpy.rewrite.reference import Step
from asfpy.syntax.mixfix.notation import Notation

_WIDTH = 200


def describe_step(step: Step, notation: Notation) -> str:
    """The module and tag of the equation, the redex, and what it becomes."""
    redex, contractum = (
        notation.show(term, sort=term.sort, limit=_WIDTH) for term in (step.redex, step.contractum)
    )
    return f"{step.rule.label if step.rule else 'built-in'}  {redex}  →  {contractum}"
