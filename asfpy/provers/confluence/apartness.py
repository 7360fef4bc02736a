"""Finding, among the reducts of one term, two that cannot meet."""

import itertools
from collections.abc import Iterator

from asfpy.kernel.caps import cap, clash
from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.confluence.peaks import (
    Apartness,
    ClashingCaps,
    DisjointGrammars,
    FiniteReducts,
    Peak,
)
from asfpy.kernel.moves import Moves, end_of
from asfpy.provers.confluence.grammars import grammar_size, reduct_grammar
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.terms.graphs import components
from asfpy.terms.rule import free_variables
from asfpy.terms.term import Term

_FIRST_STEPS = 50
#: Several steps may give one reduct.
_SPARE_STEPS = 20
_GRAMMAR_ENDS = 8
#: Grammars are built and matched by recursion, so they are for small terms and rules.
_LARGEST_FOR_GRAMMARS = 120
#: The work of capping a symbol, of comparing two caps, and of telling two sets of reducts apart.
_CAPPING_WORK, _CLASHING_WORK, _SIFTING_WORK = 8, 10, 0.2
#: The work for each two productions of grammars that may meet.
_MEETING_WORK = 0.7


def two_normal_forms(rewriter: Rewriter, start: Term, steps: int) -> Iterator[Peak]:
    """Take each first step, and normalise from there."""
    found: dict[Term, Moves] = {}
    for first in itertools.islice(rewriter.moves(start), _FIRST_STEPS):
        rest = rewriter.normalise(first.result, steps)
        if rest is not None and (end := end_of(first.result, rest)) not in found:
            moves = (first, *rest)
            for other, path in found.items():
                yield Peak(start, (path, moves), FiniteReducts(((other,), (end,))))
            found[end] = moves


class Neighbourhood:
    """The nearest reducts of a term, and which of them are seen to lead to which."""

    def __init__(self, rewriter: Rewriter, start: Term, most: int) -> None:
        self._rewriter = rewriter
        self._start = start
        self._paths = dict(rewriter.reducts(start, most))
        self._bit = {term: 1 << i for i, term in enumerate(self._paths)}
        #: Stands for all the reducts that were not reached.
        self._beyond = 1 << len(self._paths)
        self._reach = dict(self._bit)
        successors = {term: self._successors(term) for term in self._paths}
        for group in components(self._paths, successors.__getitem__):
            reach = 0
            for term in itertools.chain(group, *map(successors.__getitem__, group)):
                reach |= self._reach[term]
            self._reach.update(dict.fromkeys(group, reach))

    def _successors(self, term: Term) -> list[Term]:
        most = len(self._paths) + _SPARE_STEPS
        moves = list(itertools.islice(self._rewriter.moves(term), most))
        known = [move.result for move in moves if move.result in self._paths]
        endless = any(move.rule and free_variables(move.rule) for move in moves)
        if endless or len(known) < len(moves) or len(moves) == most:
            self._reach[term] |= self._beyond
        return known

    def _may_be_apart(self, left: Term, right: Term) -> bool:
        return not self._reach[left] & self._reach[right] & ~self._beyond

    def _peak(self, left: Term, right: Term, apartness: Apartness) -> Peak:
        return Peak(self._start, (self._paths[left], self._paths[right]), apartness)

    def by_finite_reducts(self) -> Iterator[Peak]:
        nearest_last = reversed(self._reach.items())
        finite = {reach: term for term, reach in nearest_last if reach < self._beyond}
        fewest = sorted(finite, key=lambda reach: (reach.bit_count(), reach))
        self._rewriter.budget.spend(_SIFTING_WORK * len(fewest) ** 2)
        for ours, theirs in itertools.combinations(fewest, 2):
            if not ours & theirs:
                sets = FiniteReducts((self._terms(ours), self._terms(theirs)))
                yield self._peak(finite[ours], finite[theirs], sets)

    def _terms(self, bits: int) -> tuple[Term, ...]:
        return tuple(term for term, bit in self._bit.items() if bit & bits)

    def by_caps(self) -> Iterator[Peak]:
        capped: dict[Term, Term] = {}
        for term in self._paths:
            self._rewriter.spend_on(term, _CAPPING_WORK)
            if (ours := cap(self._rewriter.system, term)) not in capped:
                apart = [(c, t) for c, t in capped.items() if self._may_be_apart(t, term)]
                self._rewriter.budget.spend(_CLASHING_WORK * len(apart))
                for theirs, other in apart:
                    if clash(theirs, ours):
                        yield self._peak(other, term, ClashingCaps((theirs, ours)))
                capped[ours] = term

    def by_grammars(self, depth: int, cache: dict[Term, Grammar | None]) -> Iterator[Peak]:
        system, budget = self._rewriter.system, self._rewriter.budget
        size = self._rewriter.size
        if any(size(t) > _LARGEST_FOR_GRAMMARS for rule in system.rules for t in rule.terms):
            return

        def grammar(term: Term) -> Grammar | None:
            if term not in cache:
                cache[term] = reduct_grammar(system, term, depth, budget)
            return cache[term]

        small = (term for term in self._paths if size(term) <= _LARGEST_FOR_GRAMMARS)
        for left, right in itertools.combinations(itertools.islice(small, _GRAMMAR_ENDS), 2):
            ours = grammar(left) if self._may_be_apart(left, right) else None
            if ours and (theirs := grammar(right)):
                budget.spend(_MEETING_WORK * grammar_size(ours) * grammar_size(theirs))
                if not ours.meets(theirs):
                    yield self._peak(left, right, DisjointGrammars((ours, theirs)))
