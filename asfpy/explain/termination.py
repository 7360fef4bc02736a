"""Proofs of termination and loops, in words and in the user's notation."""

from collections.abc import Iterable, Iterator

from asfpy.explain.orders import describe_order, describe_weights
from asfpy.explain.wording import WIDTH, cite, indented, listed, series, show
from asfpy.kernel.termination.dependency_pairs import Pair, unmarked, unmarked_term
from asfpy.kernel.termination.proofs import (
    Decrease,
    Loop,
    Refinement,
    Removal,
    Step,
    TerminationProof,
    replay,
)
from asfpy.kernel.termination.refinements import Split, Way
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.kernel.termination.unravelling import NUMBER, WAITING
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import subterm_at, symbols
from asfpy.terms.system import System

_MADE_UP = {
    WAITING: "`when[t](...)` is equation [t] at a condition: its sides, then the variables so far.",
    NUMBER: "`number` is whatever number a built-in operation gives.",
}
_WAYS = {
    Way.NARROWING: "the rewrite step that must come next",
    Way.INSTANTIATION: "the call that comes before it",
    Way.FORWARD_INSTANTIATION: "the call that comes after it",
}


def method_of(proof: TerminationProof) -> str:
    if proof.weights:
        return "weights"
    if not proof.steps:
        return "interpretation" if proof.removals else "no recursion"
    simple = (isinstance(s, Decrease) and isinstance(s.order, Projection) for s in proof.steps)
    return "subterm criterion" if all(simple) and not proof.removals else "dependency pairs"


def explain_termination(proof: TerminationProof, notation: Notation) -> list[str]:
    if proof.weights is not None:
        return [
            "Every equation makes a term lighter, by the module's weights,"
            f" which are never below {proof.weights.least}:",
            *indented(describe_weights(proof.weights, notation)),
        ]
    lines = [line for removal in proof.removals for line in _removal(removal, notation)]
    if not proof.steps:
        lines.append(
            f"No {'other ' if lines or proof.assumed else ''}call can lead back to itself."
        )
    else:
        kind = "innermost " if proof.innermost else ""
        lines.append(f"An endless {kind}reduction would keep going round a cycle of calls.")
    for number, step in enumerate(proof.steps, 1):
        describe = (
            _decrease(step, notation) if isinstance(step, Decrease) else _cases(step, notation)
        )
        lines += [f"{number}. {next(describe)}", *indented(describe, "   ")]
    if proof.steps:
        lines.append("No cycle is left.")
    if proof.overlay and proof.steps:
        lines.append("Any overlap is trivial and at the root, so all other reductions end too.")
    lines += _legend(proof)
    if proof.assumed:
        lines.append(f"The imports answer for the calls in {_labels(proof.assumed)}.")
    return lines


def explain_loop(loop: Loop, notation: Notation) -> list[str]:
    rules = tuple(rule for rule, _ in loop.steps)
    terms = replay(loop, System("", (), (), rules))
    lines = [f"  {notation.show(loop.start, limit=WIDTH)}"]
    for rule, term in zip(rules, terms[1:], strict=True):
        lines.append(f"→ {show(term, notation)}    by {cite(rule)}")
    again = show(subterm_at(terms[-1], loop.position), notation)
    values = [f"{show(t, notation)} for {x.name}" for x, t in loop.substitution.items()]
    subject = f"This holds {again}, which is" if loop.position else "This is"
    lines.append(f"{subject} the first term again{' with ' if values else ''}{', '.join(values)}.")
    return [*lines, "So the same steps can be repeated for ever."]


def _legend(proof: TerminationProof) -> list[str]:
    shown = [f for removal in proof.removals for f in removal.order.meanings]
    shown += [f for step in proof.steps for f in _symbols(step)]
    kinds = {unmarked(symbol).operation for symbol in shown}
    return [text for kind, text in _MADE_UP.items() if kind in kinds]


def _symbols(step: Step) -> tuple[Symbol, ...]:
    usable = step.usable if isinstance(step, Decrease) else ()
    sides = (side for pair in step.cycle for side in (pair.left, pair.right))
    return symbols(*sides, *(side for rule in usable for side in rule.terms))


def _removal(removal: Removal, notation: Notation) -> Iterator[str]:
    yield f"These can be used only finitely often, and are set aside: {_labels(removal.removed)}."
    yield "  Each use lowers the value of the whole term, and no other equation raises it."
    yield from indented(describe_order(removal.order, removal.order.meanings, notation))


def _decrease(step: Decrease, notation: Notation) -> Iterator[str]:
    removed = set(step.removed)
    if isinstance(step.order, Projection):
        yield "One argument of each call is a part (>) of the one before, or is the same (≥):"
    else:
        yield "Each call is smaller (>) than the one before, or no greater (≥):"
    calls = sorted(step.cycle, key=lambda pair: pair not in removed)
    yield from listed(calls, lambda p: [_call(p, ">" if p in removed else "≥", notation)])
    yield from describe_order(step.order, _symbols(step), notation)
    if step.usable:
        yield f"What may run between calls makes no term greater: {_labels(step.usable)}."
    if len(removed) < len(step.cycle):
        yield "So the calls marked > cannot recur for ever, and are dropped."


def _cases(step: Refinement, notation: Notation) -> Iterator[str]:
    def describe(split: Split) -> Iterator[str]:
        yield _call(split.pair, "calls", notation)
        yield f"  Given {_WAYS[split.way]}, {'that is' if split.cases else 'no case is left.'}"
        yield from indented(listed(split.cases, lambda p: [_sides(p, "calls", notation)], 4))

    yield "These calls are replaced by the cases in which the cycle can go on:"
    yield from listed(step.splits, describe)


def _sides(pair: Pair, relation: str, notation: Notation) -> str:
    left, right = (show(unmarked_term(side), notation) for side in (pair.left, pair.right))
    return f"{left}  {relation}  {right}"


def _call(pair: Pair, relation: str, notation: Notation) -> str:
    return f"{_sides(pair, relation, notation)}    in {cite(pair.rule)}"


def _labels(rules: Iterable[Rule]) -> str:
    return series(rule.label for rule in rules)
