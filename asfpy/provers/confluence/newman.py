"""Joining critical pairs by normalising their ends, which decides confluence given termination."""

from collections.abc import Collection, Iterator, Sequence

from asfpy.kernel.confluence.proofs import Infeasible, Join
from asfpy.kernel.exclusion import contradictory
from asfpy.kernel.moves import end_of
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.resources.budget import Budget
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.rule import Condition, Rule

#: The work of looking for the overlaps of a rule, and of making a critical pair.
_RULE_WORK, _PAIR_WORK = 25, 50


def proper_pairs(
    rules: Sequence[Rule], budget: Budget, *, focus: Collection[Rule] | None = None
) -> Iterator[CriticalPair]:
    """The critical pairs that are not trivial."""
    budget.spend(_RULE_WORK * len(rules))
    for pair in critical_pairs(rules, focus=focus):
        budget.spend(_PAIR_WORK)
        if not pair.trivial:
            yield pair


def close_pairs(
    rewriter: Rewriter, pairs: Sequence[CriticalPair], steps: int
) -> tuple[tuple[Join, ...], tuple[Infeasible, ...]] | None:
    """A join or a contradiction for each pair, spending at most so many steps on a term."""
    joins, impossible = [], []
    for pair in pairs:
        if pair.conditions and (case := _infeasible(rewriter, pair, steps)):
            impossible.append(case)
        elif join := join_by_normalising(rewriter, pair, steps):
            joins.append(join)
        else:
            return None
    return tuple(joins), tuple(impossible)


def join_by_normalising(rewriter: Rewriter, pair: CriticalPair, steps: int) -> Join | None:
    inner = rewriter.normalise(pair.inner_end, steps)
    outer = None if inner is None else rewriter.normalise(pair.outer_end, steps)
    if inner is None or outer is None:
        return None
    # Stop where the two first meet, which makes for a shorter explanation.
    inners = {t: i for i, t in enumerate([pair.inner_end, *(move.result for move in inner)])}
    for j, term in enumerate([pair.outer_end, *(move.result for move in outer)]):
        if term in inners:
            return Join(pair, inner[: inners[term]], outer[:j])
    return None


def _infeasible(rewriter: Rewriter, pair: CriticalPair, steps: int) -> Infeasible | None:
    if contradictory(rewriter.system, pair.conditions):
        return Infeasible(pair, (((), ()),) * len(pair.conditions))
    sides, reduced = [], []
    for c in pair.conditions:
        left, right = (rewriter.normalise(side, steps) or () for side in (c.left, c.right))
        sides.append((left, right))
        reduced.append(Condition(end_of(c.left, left), end_of(c.right, right), c.positive))
    return Infeasible(pair, tuple(sides)) if contradictory(rewriter.system, reduced) else None
