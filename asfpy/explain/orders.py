"""Orders and weights, written out in the user's notation."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.dependency_pairs import unmarked, unmarked_term
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.kernel.termination.polynomial_order import PolynomialOrder
from asfpy.kernel.termination.proofs import Order
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.interpretation import Argument, Formula, Weights
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Var


def describe_order(order: Order, used: Iterable[Symbol], notation: Notation) -> Iterator[str]:
    """What an order says about the `used` symbols."""
    symbols = list(used)
    if isinstance(order, Projection):
        chosen = (f"argument {i + 1} of {unmarked(f)}" for f, i in order.arguments.items())
        yield f"That is {', '.join(chosen)}."
    elif isinstance(order, Algebra):
        vectors = ", as vectors of which the first entry must fall" if order.dimension > 1 else ""
        yield f"Terms are compared by these values{vectors}:"
        yield from _values(order, symbols, notation)
    elif isinstance(order, PolynomialOrder):
        yield f"Terms are compared by these weights, which are never below {order.weights.least}:"
        yield from (f"  {line}" for line in describe_weights(order.weights, notation))
    else:
        yield from _path_order(order, symbols, notation)


def describe_weights(weights: Weights, notation: Notation) -> Iterator[str]:
    for meaning in weights.meanings:
        formula = _formula(meaning.formula, _names(meaning.symbol))
        yield f"{_application(meaning.symbol, notation)} weighs {formula}"


def _path_order(order: PathOrder, used: list[Symbol], notation: Notation) -> Iterator[str]:
    kept = [symbol for symbol in used if symbol not in order.collapsed]
    if order.weights is not None:
        yield "Terms are compared by these values first:"
        yield from _values(order.weights, kept, notation)
    kept.sort(key=lambda symbol: -order.precedence.get(symbol, 0))
    levels = itertools.groupby(kept, lambda symbol: order.precedence.get(symbol, 0))
    precedence = " > ".join(" = ".join(map(_name, level)) for _, level in levels)
    subject = "Terms" if order.weights is None else "Terms of one value"
    yield f"{subject} are compared in the path order with {precedence}"
    for symbol in used:
        names, compared = _names(symbol), order.compared(symbol)
        if symbol in order.collapsed:
            yield f"  {_application(symbol, notation)} is read as {names[order.collapsed[symbol]]}"
        elif compared != tuple(range(symbol.arity)):
            what = ", then ".join(names[i] for i in compared) or "no argument"
            yield f"  {_application(symbol, notation)} is compared by {what}"


def _values(algebra: Algebra, used: list[Symbol], notation: Notation) -> Iterator[str]:
    zero = False
    for symbol in used:
        names = _names(symbol)
        if algebra.dimension > 1:
            names = [f"{x}[{i + 1}]" for x in names for i in range(algebra.dimension)]
        entries = [_maximum(forms, names) for forms in algebra.meanings.get(symbol, ())]
        if set(entries) <= {"0"}:
            zero = True
        else:
            value = entries[0] if len(entries) == 1 else f"({', '.join(entries)})"
            yield f"  {_application(symbol, notation)} counts as {value}"
    if zero:
        yield "  anything else counts as 0"


def _maximum(forms: Sequence[Linear], names: list[str]) -> str:
    texts = [_linear(form, names) for form in forms if form.constant > 0 or any(form.coefficients)]
    if not texts or all(form.constant < 0 for form in forms):
        texts.append("0")
    return texts[0] if len(texts) == 1 else f"max({', '.join(texts)})"


def _linear(form: Linear, names: list[str]) -> str:
    parts = [f"{n if n > 1 else ''}{x}" for n, x in zip(form.coefficients, names, strict=True) if n]
    if form.constant < 0:
        return f"{' + '.join(parts)} - {-form.constant}"
    return " + ".join([*parts, str(form.constant)] if form.constant else parts)


def _formula(formula: Formula, names: list[str], context: int = 0) -> str:
    if isinstance(formula, int):
        return str(formula)
    if isinstance(formula, Argument):
        return names[formula.index]
    level = {"+": 1, "-": 1, "*": 2, "^": 3}[formula.operator]
    left = _formula(formula.left, names, level + (formula.operator == "^"))
    text = f"{left} {formula.operator} {_formula(formula.right, names, level + 1)}"
    return f"({text})" if level < context else text


def _names(symbol: Symbol) -> list[str]:
    return (
        list("xyz"[: symbol.arity])
        if symbol.arity <= 3
        else [f"x{i + 1}" for i in range(symbol.arity)]
    )


def _name(symbol: Symbol) -> str:
    return symbol.name if unmarked(symbol) is symbol else f"the call {unmarked(symbol)}"


def _application(symbol: Symbol, notation: Notation) -> str:
    term = App(symbol, tuple(map(Var, _names(symbol), symbol.arguments)))
    text = notation.show(unmarked_term(term), sort=term.sort)
    return text if unmarked(symbol) is symbol else f"the call {text}"
