"""Rule labelling: z3 chooses the labels, and for each pair one of its short joins."""

from collections.abc import Sequence

from asfpy.kernel.confluence.proofs import Decreasing, Join
from asfpy.kernel.confluence.validation import is_linear_system
from asfpy.kernel.moves import Moves
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.provers.smt import Formula, Number, TooLarge, Truth
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.rule import Rule
from asfpy.terms.term import Term

_LONGEST = 5
_MOST_PATHS = 200
_MOST_JOINS = 24
_EFFORT = 500_000
#: The work of comparing a path with another, and of a join with those that are kept.
_PATH_WORK, _JOIN_WORK = 3.5, 1


def decreasing(rewriter: Rewriter, pairs: Sequence[CriticalPair]) -> Decreasing | None:
    if not is_linear_system(rewriter.rules):
        return None
    choices = []
    for pair in pairs:
        choices.append(_joins(rewriter, pair))
        if not choices[-1]:
            return None
    try:
        return _label(rewriter, choices)
    except TooLarge:
        return None


def _joins(rewriter: Rewriter, pair: CriticalPair) -> list[Join]:
    """The shortest joins, but for those that only add steps to another."""
    inners, outers = _paths(rewriter, pair.inner_end), _paths(rewriter, pair.outer_end)
    found = [Join(pair, a, b) for t in inners if t in outers for a in inners[t] for b in outers[t]]
    rewriter.budget.spend(_JOIN_WORK * len(found))
    kept: list[Join] = []
    for join in sorted(found, key=lambda join: len(join.inner) + len(join.outer)):
        if len(kept) < _MOST_JOINS and not any(
            _within(old.inner, join.inner) and _within(old.outer, join.outer) for old in kept
        ):
            kept.append(join)
    return kept


def _paths(rewriter: Rewriter, start: Term) -> dict[Term, list[Moves]]:
    found: dict[Term, list[Moves]] = {start: [()]}
    queue: list[tuple[Term, Moves]] = [(start, ())]
    for term, path in queue:
        if len(path) == _LONGEST or len(queue) > _MOST_PATHS:
            break
        for move in rewriter.moves(term):
            longer, known = (*path, move), found.setdefault(move.result, [])
            rewriter.budget.spend(_PATH_WORK * (1 + len(known)))
            if not any(_within(old, longer) for old in known):
                known.append(longer)
                queue.append((move.result, longer))
    return found


def _within(short: Moves, long: Moves) -> bool:
    """Whether the rules of one path are a subsequence of those of another."""
    rest = (move.rule for move in long)
    return all(move.rule in rest for move in short)


def _label(rewriter: Rewriter, choices: Sequence[Sequence[Join]]) -> Decreasing | None:
    formula = Formula(rewriter.budget)
    labels: dict[Rule | None, Number] = {None: 0}
    labels |= {rule: formula.number(0, len(rewriter.rules)) for rule in rewriter.rules}
    offers = [[(formula.truth(), join) for join in joins] for joins in choices]
    for offer in offers:
        formula.require(formula.any(taken for taken, _ in offer))
        for taken, join in offer:
            inner, outer = labels[join.pair.inner], labels[join.pair.outer]
            for moves, own, other in (join.inner, inner, outer), (join.outer, outer, inner):
                steps = [labels[move.rule] for move in moves]
                formula.require(formula.implies(taken, _descends(formula, steps, own, other)))
    model = formula.solve(_EFFORT)
    if model is None:
        return None
    chosen = (next(join for taken, join in offer if model(taken)) for offer in offers)
    return Decreasing(tuple(chosen), {rule: model(labels[rule]) for rule in rewriter.rules})


def _descends(formula: Formula, steps: Sequence[Number], own: Number, other: Number) -> Truth:
    first = [formula.at_least(own, n, 1) for n in steps]
    middle = [formula.at_least(other, n) for n in steps]
    last = [formula.any(formula.at_least(top, n, 1) for top in (own, other)) for n in steps]
    splits = (first[:i] + middle[i : i + 1] + last[i + 1 :] for i in range(len(steps) + 1))
    return formula.any(map(formula.all, splits))
