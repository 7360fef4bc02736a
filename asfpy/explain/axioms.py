"""What bindings owe, and values for which an axiom fails."""

from collections.abc import Sequence

from asfpy.explain.remedies import for_broken_axiom
from asfpy.explain.wording import Account, series, show
from asfpy.kernel.normal_forms import normal_form
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.axiom import OwedAxiom
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System


def explain_owed(owed: Sequence[OwedAxiom]) -> list[str]:
    def labels(binding: str) -> str:
        return series(item.axiom.label for item in owed if item.binding == binding)

    bindings = dict.fromkeys(item.binding for item in owed)
    lines = [f"{binding} satisfies {labels(binding)}." for binding in bindings]
    return lines or ["No binding here is of a parameter with axioms."]


def of_broken_axiom(
    sample: System, owed: OwedAxiom, values: Substitution, notation: Notation
) -> Account:
    axiom = owed.axiom
    sides = [substitute(side, values) for side in (axiom.left, axiom.right)]
    left, right = (show(normal_form(sample, side, ()), notation) for side in sides)
    chosen = ", ".join(f"{x.name} = {show(value, notation)}" for x, value in values.items())
    where = f" at {owed.place}" if owed.place else ""
    detail = f"the binding {owed.binding}{where} breaks the axiom {axiom.label}"
    detail += f"{chosen and ' for '}{chosen}: this gives {left}, and not {right}"
    lines = [f"{axiom.label} is stated at {axiom.place}."] if axiom.place else []
    return Account("counterexample", lines, detail, for_broken_axiom(owed))
