"""Separating models and broken ones, in words and in the user's notation."""

import functools

from asfpy.explain.wording import cite, listed, show
from asfpy.kernel.confluence.model import Form, Range, Separation
from asfpy.provers.counterexamples.broken_model import BrokenModel
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.literal import digits

_MOST_FORMS = 30


def explain_separation(separation: Separation, notation: Notation) -> list[str]:
    def describe(form: Form) -> list[str]:
        if not form.factor:
            return [f"{show(form.term, notation)}  is worth {digits(form.offset)}"]
        spans = (form.range(hole, separation.ranges) for hole, _ in form.uses)
        span = _range(functools.reduce(Range.hull, spans))
        return [f"{show(form.term, notation)}  is worth {_linear(form)}{span}"]

    return [
        "In the model, the two sides of each equation are one polynomial. So convertible terms",
        "have one value. Each closed normal form has one of these forms, where x is a smaller one:",
        *listed(sorted(separation.forms, key=lambda f: abs(f.factor)), describe, _MOST_FORMS),
        "Any two forms differ in range or in residue, and the value of a form fixes that of x.",
        "So different closed normal forms have different values, and are not convertible.",
    ]


def _linear(form: Form) -> str:
    term = {1: "x", -1: "-x"}.get(form.factor) or f"{digits(form.factor)}·x"
    sign = "+" if form.offset > 0 else "-"
    return f"{term} {sign} {digits(abs(form.offset))}" if form.offset else term


def _range(span: Range) -> str:
    bounds = ("at least", span.low), ("at most", span.high)
    return "".join(f", {words} {digits(bound)}" for words, bound in bounds if bound is not None)


def explain_broken_model(broken: BrokenModel, notation: Notation) -> list[str]:
    equation = f"  {notation.show_rule(broken.rule)}"
    if broken.sides is None:
        return [f"The model cannot be checked on {cite(broken.rule)}: {broken.obstacle}.", equation]
    values = ", ".join(f"{x.name} = {value}" for x, value in broken.values.items())
    left, right = map(digits, broken.sides)
    subject = f"With {values}, its" if values else "Its"
    return [
        f"The model is wrong: {cite(broken.rule)} does not hold in it.",
        equation,
        f"{subject} left side is worth {left} and its right side {right}.",
    ]
