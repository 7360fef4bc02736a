"""Rewriting as the searches need it: indexed, remembered, and bounded by a budget."""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator

from asfpy.kernel.moves import CONDITION_STEPS, Move, Moves
from asfpy.resources.budget import STEP_WORK, Budget, Exhausted
from asfpy.resources.threads import cached_property
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Stepper
from asfpy.terms.critical_pairs import rename_apart
from asfpy.terms.matching import match
from asfpy.terms.path_index import PathIndex
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Role
from asfpy.terms.structure import height, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var, children

_Contraction = tuple[Rule | None, Term]
#: The way to a subterm: that to its parent, the parent, and which argument of that it is.
_Path = tuple["_Path", App, int] | None

#: A reduct is not explored further if it is this much larger than twice the start.
_GROWTH = 30
#: A larger term is mostly shared parts and numerals, which are stored once.
_MOST_COUNTED = 300
#: The work of visiting a subterm, of building one, and of measuring one.
_VISITING_WORK, _BUILDING_WORK, _MEASURING_WORK = 6, 2.5, 3
#: The work of filing a rule, of finding the rules for a term, and of applying one.
_FILING_WORK, _FINDING_WORK, _APPLYING_WORK = 10, 8, 18


class Rewriter:
    """Steps by some rules and by the built-in operations. `system` decides conditions.

    Past the budget, or if a condition costs too much, any method may raise Exhausted.
    """

    def __init__(self, system: System, rules: Iterable[Rule], budget: Budget) -> None:
        self.system = system
        self.rules = tuple(rules)
        self.budget = budget
        self._defined = {rule.left.symbol for rule in self.rules}
        self._contractions: dict[App, list[_Contraction]] = {}
        self._normal: dict[Term, bool] = {}
        self._sizes: dict[Term, int] = {}
        #: One object for all equal terms, so that comparing them does not descend.
        self._shared: dict[Term, Term] = {}

    @cached_property
    def _index(self) -> PathIndex[tuple[Rule, tuple[Var, ...]]]:
        self.budget.spend(_FILING_WORK * len(self.rules))
        return PathIndex((rule.left, (rule, free_variables(rule))) for rule in self.rules)

    def at_root(self, term: App) -> list[_Contraction]:
        if self._is_inert(term):
            return []
        if term not in self._contractions:
            self.budget.spend(_FINDING_WORK)
            self._contractions[term] = [(r, self._share(t)) for r, t in self._contract(term)]
        return self._contractions[term]

    def _share(self, term: Term) -> Term:
        return self._shared.setdefault(term, term)

    def _move(self, rule: Rule | None, path: _Path, result: Term) -> Move:
        position = []
        while path:
            path, parent, i = path
            position.append(i)
            args = (*parent.args[:i], result, *parent.args[i + 1 :])
            result = self._share(App(parent.symbol, args))
        self.budget.spend(_BUILDING_WORK * (1 + len(position)))
        return Move(rule, tuple(reversed(position)), result)

    def _contract(self, term: App) -> Iterator[_Contraction]:
        if term.symbol.role is Role.PRIMITIVE and (value := apply_primitive(term)):
            yield None, value
        for rule, free in self._index.matching(term):
            self.budget.spend(_APPLYING_WORK)
            if (found := match(rule.left, term)) is None:
                continue
            if not rule.is_conditional:
                yield rule, substitute(rule.right, found)
                if free:
                    yield self._with_other_variables(rule, term)
            elif (result := self._if_conditions_hold(rule, term)) is not None:
                yield rule, result

    def _with_other_variables(self, rule: Rule, term: App) -> _Contraction:
        renamed = rename_apart(rule, variables(term, *rule.terms))
        return rule, substitute(renamed.right, match(renamed.left, term) or {})

    def _if_conditions_hold(self, rule: Rule, term: App) -> Term | None:
        most = int(min(CONDITION_STEPS, self.budget.work / STEP_WORK))
        stepper = Stepper(self.system, term, limits=Limits(most, self.budget.seconds))
        try:
            step = next(stepper.by(rule), None)
        except LimitError:
            raise Exhausted from None
        return substitute(rule.right, step.substitution) if step else None

    def is_normal(self, term: Term) -> bool:
        normal, stack = self._normal, [term]
        while term not in normal:
            top = stack[-1]
            below = self._below(top)
            if unknown := [arg for arg in below if arg not in normal]:
                self.budget.spend(_VISITING_WORK * len(unknown))
                stack += unknown
            else:
                inside = all(normal[arg] for arg in below)
                normal[stack.pop()] = inside and (isinstance(top, Var) or not self.at_root(top))
        return normal[term]

    def size(self, term: Term) -> int:
        """The number of symbols. Reducts share most of their parts, so these are remembered."""
        sizes, stack = self._sizes, [term]
        while term not in sizes:
            top = stack[-1]
            below = children(top)
            if unknown := [arg for arg in below if arg not in sizes]:
                self.budget.spend(_MEASURING_WORK * len(unknown))
                stack += unknown
            else:
                own = top.count if isinstance(top, Chain) else 1
                sizes[stack.pop()] = own + sum([sizes[arg] for arg in below])
        return sizes[term]

    def spend_on(self, term: Term, work: float) -> None:
        """Count so much work for each symbol of a term."""
        self.budget.spend(work * min(self.size(term), _MOST_COUNTED))

    def _below(self, term: Term) -> tuple[Term, ...]:
        if isinstance(term, Var):
            return ()
        return (term.base,) if isinstance(term, Chain) and self._is_inert(term) else term.args

    def _is_inert(self, term: App) -> bool:
        return term.symbol not in self._defined and term.symbol.role is not Role.PRIMITIVE

    def moves(self, term: Term) -> Iterator[Move]:
        """Every step from a term, outermost first."""
        stack: list[tuple[_Path, Term]] = [(None, term)]
        while stack:
            self.budget.spend(_VISITING_WORK)
            path, node = stack.pop()
            if isinstance(node, App) and not self.is_normal(node):
                for rule, contractum in self.at_root(node):
                    yield self._move(rule, path, contractum)
                stack += [((path, node, i), arg) for i, arg in enumerate(node.args)][::-1]

    def normalise(self, term: Term, steps: int) -> Moves | None:
        """Innermost moves to a normal form, if at most so many steps take it there.

        A reduction that keeps burrowing is given up early: it seldom ends, and gets ever dearer.
        """
        moves: list[Move] = []
        self.spend_on(term, _MEASURING_WORK)
        deepest = height(term) + steps // 10 + 4
        while not self.is_normal(term):
            if len(moves) == steps or (moves and len(moves[-1].position) > deepest):
                return None
            moves.append(self._innermost_move(term))
            term = moves[-1].result
        return tuple(moves)

    def _innermost_move(self, term: Term) -> Move:
        path: _Path = None
        node = term
        while isinstance(node, App):
            self.budget.spend(_VISITING_WORK)
            index = next((i for i, arg in enumerate(node.args) if not self.is_normal(arg)), None)
            if index is None:
                rule, contractum = self.at_root(node)[0]
                return self._move(rule, path, contractum)
            path, node = (path, node, index), node.args[index]
        raise AssertionError("a variable is normal")

    def reducts(self, term: Term, most: int) -> Iterator[tuple[Term, Moves]]:
        """Up to `most` reducts, nearest first and so from the term itself, with the moves there."""
        return itertools.islice(self._breadth_first(term), most)

    def _breadth_first(self, term: Term) -> Iterator[tuple[Term, Moves]]:
        seen, largest = {term}, 2 * self.size(term) + _GROWTH
        queue: deque[tuple[Term, Moves]] = deque([(term, ())])
        yield queue[0]
        while queue:
            term, path = queue.popleft()
            for move in self.moves(term) if self.size(term) <= largest else ():
                if move.result not in seen:
                    seen.add(move.result)
                    queue.append((move.result, (*path, move)))
                    yield queue[-1]

    def join(self, left: Term, right: Term, most: int) -> tuple[Moves, Moves] | None:
        """Moves from both terms to one, among the nearest `most` reducts of each."""
        lefts: dict[Term, Moves] = {}
        rights: dict[Term, Moves] = {}
        for turn in itertools.zip_longest(self.reducts(left, most), self.reducts(right, most)):
            for reached, found in zip((lefts, rights), turn, strict=True):
                if found:
                    term, reached[term] = found
                    if term in lefts and term in rights:
                        return lefts[term], rights[term]
        return None
