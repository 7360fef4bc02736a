"""Proofs of confluence and counterexamples, in words and in the user's notation."""

from collections.abc import Iterator, Mapping, Sequence
from typing import assert_never

from asfpy.explain.orders import describe_weights
from asfpy.explain.termination import explain_termination
from asfpy.explain.wording import WIDTH, cite, indented, listed, show
from asfpy.kernel.caps import HOLE
from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.confluence.peaks import (
    ClashingCaps,
    DisjointGrammars,
    Evaluations,
    FiniteReducts,
    Peak,
)
from asfpy.kernel.confluence.proofs import (
    ConfluenceProof,
    Convergent,
    ConvergentModulo,
    Decreasing,
    DevelopmentClosed,
    Infeasible,
    Join,
    JoinablePairs,
    Redundant,
    Replaced,
    StronglyClosed,
)
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.rule import Rule
from asfpy.terms.term import Term

_MOST_STEPS = 30


def explain_confluence(proof: ConfluenceProof | JoinablePairs, notation: Notation) -> list[str]:
    if isinstance(proof, Replaced):
        return [*_replacement(proof, notation), *explain_confluence(proof.proof, notation)]
    lines = list(_criterion(proof, notation))
    if proof.joins:
        lines.append("The critical pairs whose ends differ:")
        labels = proof.labels if isinstance(proof, Decreasing) else {}
        lines += listed(proof.joins, lambda join: _join(join, labels, notation))
    if isinstance(proof, Convergent):
        if proof.infeasible:
            lines.append("These overlaps never happen, as their conditions cannot all hold:")
            lines += listed(proof.infeasible, lambda case: _infeasible(case, notation))
        lines += ["Termination:", *indented(explain_termination(proof.termination, notation))]
    return lines


def explain_meetings(met: Sequence[tuple[CriticalPair, Term]], notation: Notation) -> Iterator[str]:
    """Confluence modulo laws, from each pair that may do harm and the term where its ends meet."""

    def meeting(item: tuple[CriticalPair, Term]) -> Iterator[str]:
        pair, end = item
        inner, outer, both = (show(t, notation) for t in (pair.inner_end, pair.outer_end, end))
        yield _overlap(pair, notation)
        yield f"  {inner} and {outer} both reach {both}"

    yield "The rules terminate modulo the laws. Where two overlap, also in a larger list or"
    yield "bag, they give one term, or their conditions exclude each other, or the results meet."
    yield from ["The critical pairs whose ends differ:"] * bool(met)
    yield from listed(met, meeting)


def _criterion(proof: ConfluenceProof | JoinablePairs, notation: Notation) -> Iterator[str]:
    match proof:
        case DevelopmentClosed(()):
            yield "The rules are left-linear, and where two overlap they give the same term."
        case DevelopmentClosed():
            yield "The rules are left-linear. In each critical pair, the first end becomes the"
            yield "second by steps that can all be taken at once. After an overlap at the root, it"
            yield "is enough that each so becomes a reduct of the other (van Oostrom, 1997)."
        case StronglyClosed():
            yield "The rules are linear, and each end of each critical pair is at most one step"
            yield "from a reduct of the other end (Huet, 1980)."
        case Decreasing():
            yield "The rules are linear, and have the labels shown as #n. After a step #a against"
            yield "one #b come steps below a, at most one #b, and then steps below a or b"
            yield "(van Oostrom, 2008)."
        case JoinablePairs():
            yield "All critical pairs join, so the rules are confluent if they terminate."
        case Convergent():
            yield "The rules terminate, and the ends of every critical pair that can happen meet."
        case ConvergentModulo():
            yield from _modulo(proof, notation)


def _modulo(proof: ConvergentModulo, notation: Notation) -> Iterator[str]:
    if proof.equations:
        yield "These rules undo each other, and keep every weight:"
        yield from listed(proof.equations, lambda rule: [_rule(rule, notation)])
        yield "The others are left-linear. Their critical pairs join up to these (Huet, 1980),"
        yield "and they terminate up to these:"
    else:
        yield "The ends of every critical pair meet, and the rules terminate:"
    yield "each lowers one of the weights below, and raises none before that one."
    for number, weights in enumerate(proof.weighings, 1):
        yield f"  {number}. Over the integers from {weights.least} on:"
        yield from indented(describe_weights(weights, notation), "     ")


def _replacement(proof: Replaced, notation: Notation) -> Iterator[str]:
    def redundant(case: Redundant) -> Iterator[str]:
        yield f"{cite(case.rule)}:"
        for start, moves in (case.rule.left, case.left), (case.rule.right, case.right):
            yield from indented(_reduction(start, moves, notation) if moves else ())

    if proof.lemmas:
        yield "These rules follow from the given ones, so using them changes no reducts:"
        yield from listed(
            proof.lemmas,
            lambda m: [f"{m.rule.label}:", *indented(_reduction(m.rule.left, m.moves, notation))],
            most=len(proof.lemmas),
        )
    if proof.redundant:
        yield "These are left out, because their sides meet without them:"
        yield from listed(proof.redundant, redundant)
    yield f"So it is enough that {', '.join(rule.label for rule in proof.rules)} are confluent."


def _overlap(pair: CriticalPair, notation: Notation) -> str:
    return f"{show(pair.peak, notation)}, where {cite(pair.inner)} overlaps {cite(pair.outer)}"


def _join(join: Join, labels: Mapping[Rule, int], notation: Notation) -> Iterator[str]:
    pair = join.pair
    yield _overlap(pair, notation)
    inner = Move(pair.inner, pair.position, pair.inner_end), *join.inner
    outer = Move(pair.outer, (), pair.outer_end), *join.outer
    for word, moves in ("either", inner), ("or", outer):
        for line in _steps(moves, notation, places=False, labels=labels):
            yield f"  {word:<7}{line}"
            word = ""


def _infeasible(case: Infeasible, notation: Notation) -> Iterator[str]:
    yield _overlap(case.pair, notation)
    for condition, (left, right) in zip(case.pair.conditions, case.sides, strict=True):
        sign = " = " if condition.positive else " != "
        sides = condition.left, condition.right
        reduced = end_of(condition.left, left), end_of(condition.right, right)
        texts = (sign.join(show(t, notation) for t in ts) for ts in dict.fromkeys([sides, reduced]))
        yield f"  when {', that is, '.join(texts)}"


def explain_peak(peak: Peak, notation: Notation) -> list[str]:
    lines = [f"{notation.show(peak.start, limit=WIDTH)} reduces in two ways. One is"]
    lines += indented(_steps(peak.sides[0], notation))
    lines += ["and the other is", *indented(_steps(peak.sides[1], notation))]
    ends = [show(end, notation) for end in peak.ends]
    match peak.apartness:
        case FiniteReducts(((_,), (_,))):
            return [*lines, f"So it has two normal forms: {ends[0]} and {ends[1]}."]
        case Evaluations(results):
            left, right = (show(result, notation) for result in results)
            return [*lines, f"After many more steps, it has two normal forms: {left} and {right}."]
        case FiniteReducts(sets):
            for end, terms in zip(ends, sets, strict=True):
                lines.append(f"All that {end} can become, itself included, is")
                lines += listed(terms, lambda term: [show(term, notation)])
        case ClashingCaps(caps):
            for end, cap in zip(ends, caps, strict=True):
                lines.append(f"Every reduct of {end} has the form {show(cap, notation)}.")
            lines.append(f"Here {HOLE} is any term: no rule can ever apply above one.")
        case DisjointGrammars(grammars):
            for end, grammar in zip(ends, grammars, strict=True):
                lines.append(f"Every reduct of {end} is a {grammar.start.name} of this grammar:")
                lines += indented(_productions(grammar, notation))
        case other:
            assert_never(other)
    return [*lines, "No term is a reduct of both."]


def _productions(grammar: Grammar, notation: Notation) -> Iterator[str]:
    for name, own in grammar.productions.items():
        yield f"{show(name, notation)} ::= {' | '.join(sorted(show(p, notation) for p in own))}"


def _rule(rule: Rule, notation: Notation) -> str:
    return f"{notation.show_rule(rule)}    {cite(rule)}"


def _reduction(start: Term, moves: Moves, notation: Notation) -> list[str]:
    return [f"  {show(start, notation)}", *_steps(moves, notation, places=False)]


def _steps(
    moves: Sequence[Move],
    notation: Notation,
    *,
    places: bool = True,
    labels: Mapping[Rule, int] | None = None,
) -> Iterator[str]:
    def step(move: Move) -> str:
        rule = move.rule
        name = rule.label if rule and not places else cite(rule)
        label = f" #{labels[rule]}" if labels and rule else ""
        return f"→ {show(move.result, notation)}    by {name}{label}"

    if len(moves) <= _MOST_STEPS:
        yield from map(step, moves)
    else:
        yield from map(step, moves[: _MOST_STEPS // 2])
        yield f"  ... {len(moves) - _MOST_STEPS} more steps ..."
        yield from map(step, moves[-_MOST_STEPS // 2 :])
