"""Criteria that need no termination: development closed and strongly closed critical pairs."""

import itertools
from collections.abc import Mapping, Sequence

from asfpy.kernel.confluence.proofs import DevelopmentClosed, Join, StronglyClosed
from asfpy.kernel.confluence.validation import is_left_linear, is_linear_system
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.matching import match
from asfpy.terms.structure import Position, positions, replace_at, subterm_at
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var

_MOST_REDUCTS = 150
_LARGEST_DEVELOPED = 150
#: The work of a way to develop a term, and of each step in it.
_DEVELOPING_WORK = 10


def development_closed(
    rewriter: Rewriter, pairs: Sequence[CriticalPair]
) -> DevelopmentClosed | None:
    if not is_left_linear(rewriter.rules):
        return None
    joins = []
    for pair in pairs:
        inner = _developments(rewriter, pair.inner_end)
        if pair.position:
            found = [Join(pair, inner[pair.outer_end], ())] if pair.outer_end in inner else []
        else:
            found = _both_ways(rewriter, pair, inner, _developments(rewriter, pair.outer_end))
        if not found:
            return None
        joins += found
    return DevelopmentClosed(tuple(joins))


def strongly_closed(rewriter: Rewriter, pairs: Sequence[CriticalPair]) -> StronglyClosed | None:
    if not is_linear_system(rewriter.rules):
        return None

    def within_a_step(term: Term) -> dict[Term, Moves]:
        return {**{move.result: (move,) for move in rewriter.moves(term)}, term: ()}

    joins = []
    for pair in pairs:
        inner, outer = within_a_step(pair.inner_end), within_a_step(pair.outer_end)
        if not (found := _both_ways(rewriter, pair, inner, outer)):
            return None
        joins += found
    return StronglyClosed(tuple(joins))


def _both_ways(
    rewriter: Rewriter, pair: CriticalPair, inner: Mapping[Term, Moves], outer: Mapping[Term, Moves]
) -> list[Join]:
    """Joins in which each end reduces to one of the terms that the other is allowed."""
    if common := [term for term in inner if term in outer]:
        return [Join(pair, inner[common[0]], outer[common[0]])]
    from_outer = rewriter.reducts(pair.outer_end, _MOST_REDUCTS)
    from_inner = rewriter.reducts(pair.inner_end, _MOST_REDUCTS)
    first = next((Join(pair, inner[t], moves) for t, moves in from_outer if t in inner), None)
    seconds = (Join(pair, moves, outer[t]) for t, moves in from_inner if t in outer)
    second = first and next(seconds, None)
    return [first, second] if first and second else []


def _developments(rewriter: Rewriter, term: Term) -> dict[Term, Moves]:
    """Some of the terms that a term develops into, with moves from the inside out."""
    found: dict[Term, Moves] = {term: ()}
    large = rewriter.size(term) > _LARGEST_DEVELOPED
    if not isinstance(term, App) or large or rewriter.is_normal(term):
        return found
    for moves in _develop_below(rewriter, term, [(i,) for i in range(len(term.args))]):
        found.setdefault(end_of(term, moves), moves)
    for rule in dict.fromkeys(rule for rule, _ in rewriter.at_root(term) if rule):
        spots = [position for position, part in positions(rule.left) if isinstance(part, Var)]
        for moves in _develop_below(rewriter, term, spots):
            result = substitute(rule.right, match(rule.left, end_of(term, moves)) or {})
            found.setdefault(result, (*moves, Move(rule, (), result)))
    return found


def _develop_below(rewriter: Rewriter, term: Term, spots: Sequence[Position]) -> list[Moves]:
    """The ways to develop the subterms at some parallel positions."""
    choices = [_developments(rewriter, subterm_at(term, spot)).values() for spot in spots]
    ways = []
    for choice in itertools.islice(itertools.product(*choices), _MOST_REDUCTS):
        rewriter.budget.spend(_DEVELOPING_WORK * (1 + sum(map(len, choice))))
        whole, moves = term, []
        for spot, inside in zip(spots, choice, strict=True):
            for move in inside:
                whole = replace_at(whole, spot, move.result)
                moves.append(Move(move.rule, spot + move.position, whole))
        ways.append(tuple(moves))
    return ways
