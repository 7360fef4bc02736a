"""Finding loops by guided unfolding (Payet 2008 and 2018).

A derivation `s →+ C[t]` starts as a dependency pair on a cycle of the graph. It grows by a pair
that follows `t`, by narrowing `t` where it first differs from such a pair, and by narrowing `s`
backwards where it first differs from `t`. It is a loop if `s` and `t` semi-unify. The smallest
derivations are tried first. Conditional rules and built-in operations take no part.
"""

import heapq
import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from asfpy.kernel.termination.dependency_pairs import Pair, PairGraph, apart, unmarked_term
from asfpy.kernel.termination.proofs import Loop, split_by_focus
from asfpy.provers.termination.graph import pair_graph
from asfpy.provers.termination.semi_unification import semi_unify
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.critical_pairs import applications
from asfpy.terms.path_index import PathIndex
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Sort
from asfpy.terms.structure import Position, positions, replace_at, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Chain, Term, Var, children, rebuild
from asfpy.terms.unification import unify
from asfpy.terms.variable_names import readable_names

_MOST_DERIVATIONS = 100_000
_LARGEST = 300
#: What a step adds to the size of a derivation, when the next one to extend is chosen.
_COST, _BACKWARD_COST, _GUESS_COST = 1, 3, 6
#: The work for each symbol of a derivation that is made, that is extended, and that meets a pair.
_MAKING_WORK, _EXTENDING_WORK, _MEETING_WORK = 3.3, 2, 1.5
_UNIFYING_WORK = 12
_MOVE_WORK = 60


class _Derivation(NamedTuple):
    start: Term
    call: Term
    #: Where `call` stands after the `steps`.
    position: Position
    steps: tuple[tuple[Rule, Position], ...]
    cost: int = 0

    def instance(self, unifier: Substitution, cost: int) -> "_Derivation":
        start, call = substitute(self.start, unifier), substitute(self.call, unifier)
        return _Derivation(start, call, self.position, self.steps, self.cost + cost)


class _Move(NamedTuple):
    """A rule, a reversed rule or a pair, with variables that no derivation has."""

    source: Term
    target: Term
    rule: Rule
    #: For a pair, where its call stands in the right side of the rule.
    position: Position = ()


def find_loop(
    rules: Iterable[Rule], budget: Budget, *, focus: Collection[Rule] | None = None
) -> Loop | None:
    return next(loops(rules, budget, focus=focus), None)


def loops(
    rules: Iterable[Rule], budget: Budget, *, focus: Collection[Rule] | None = None
) -> Iterator[Loop]:
    """Loops within the budget. With `focus`, only in the cycles that its rules have a part in."""
    ordinary = []
    for rule in rules:
        if not rule.is_conditional:
            if free_variables(rule):
                yield from _by_new_variable(rule)
            else:
                ordinary.append(rule)
    try:
        graph = pair_graph(ordinary, False, budget)
        cycles, _ = split_by_focus(graph, focus)
        if cycles:
            yield from _Unfolding(graph, cycles, budget).loops()
    except Exhausted:
        return


def _by_new_variable(rule: Rule) -> Iterator[Loop]:
    for x in free_variables(rule):
        if x.sort is rule.left.sort:
            position = next(p for p, term in positions(rule.right) if term == x)
            yield Loop(rule.left, ((rule, ()),), position, {}, {x: rule.left})


class _Unfolding:
    def __init__(self, graph: PairGraph, cycles: Sequence[Sequence[Pair]], budget: Budget) -> None:
        self._graph = graph
        self._budget = budget
        self._cycles = [[self._pair_move(pair) for pair in cycle] for cycle in cycles]
        self._pairs = [PathIndex((m.source, m) for m in cycle) for cycle in self._cycles]
        moves = [_Move(apart(rule.left), apart(rule.right), rule) for rule in graph.rules]
        self._forwards = PathIndex((m.source, m) for m in moves)
        self._backwards = PathIndex((m.target, _Move(m.target, m.source, m.rule)) for m in moves)
        self._numbered: dict[tuple[int, Sort], Var] = {}
        self._seen: set[tuple[Term, Term]] = set()
        self._queue: list[tuple[int, int, int, _Derivation]] = []

    def _pair_move(self, pair: Pair) -> _Move:
        self._budget.spend(_MOVE_WORK)
        call = unmarked_term(pair.right)
        position = next(
            p for p, t in applications(pair.rule.right, self._graph.defined) if t == call
        )
        return _Move(apart(pair.left), apart(pair.right), pair.rule, position)

    def loops(self) -> Iterator[Loop]:
        for number, cycle in enumerate(self._cycles):
            for m in cycle:
                first = _Derivation(m.source, m.target, m.position, ((m.rule, ()),))
                yield from self._consider(first, number)
        while self._queue and len(self._seen) < _MOST_DERIVATIONS:
            rank, _, number, derivation = heapq.heappop(self._queue)
            for longer in self._extensions(derivation, rank - derivation.cost, self._pairs[number]):
                yield from self._consider(longer, number)

    def _consider(self, derivation: _Derivation, cycle: int) -> Iterator[Loop]:
        names: dict[Var, Var] = {}
        counter = itertools.count()

        def renamed(term: Term) -> Term:
            if next(counter) > _LARGEST:
                raise OverflowError
            if isinstance(term, App):
                below = children(term)
                return rebuild(term, term.symbol, tuple(map(renamed, below))) if below else term
            if term not in names:
                key = len(names), term.sort
                names[term] = self._numbered.get(key) or Var(str(len(names)), term.sort)
                self._numbered[key] = names[term]
            return names[term]

        try:
            start, call = renamed(derivation.start), renamed(derivation.call)
        except OverflowError:
            self._budget.spend(_MAKING_WORK * _LARGEST)
            # It is too large to be extended, but a rule may be a loop as it stands.
            if len(derivation.steps) == 1 and (found := semi_unify(*derivation[:2])):
                yield _loop(derivation, *found)
            return
        size = next(counter)
        self._budget.spend(_MAKING_WORK * size)
        if (start, call) in self._seen:
            return
        self._seen.add((start, call))
        if found := semi_unify(start, call):
            yield _loop(derivation, *found)
        else:
            derivation = derivation._replace(start=start, call=call)
            entry = size + derivation.cost, len(self._seen), cycle, derivation
            heapq.heappush(self._queue, entry)

    def _extensions(
        self, d: _Derivation, size: int, pairs: PathIndex[_Move]
    ) -> Iterator[_Derivation]:
        self._budget.spend(_EXTENDING_WORK * size)
        assert isinstance(d.call, App) and isinstance(d.start, App)
        places: dict[Position, Term] = {}
        reachable = False
        for move in pairs.unifying(self._graph.capped(d.call)):
            self._budget.spend(_MEETING_WORK * size)
            reachable = True
            if (unifier := unify(move.source, d.call)) is None:
                places |= _near_difference(d.call, move.source)
                continue
            steps = (*d.steps, (move.rule, d.position))
            position = d.position + move.position
            longer = _Derivation(d.start, move.target, position, steps, d.cost)
            yield longer.instance(unifier, _COST)
        closing = reachable and d.start.symbol is d.call.symbol
        if closing:
            places |= _near_difference(d.call, d.start)
        for place, move, unifier in self._narrowings(places | _repeats(d.call), self._forwards):
            longer = d._replace(
                call=replace_at(d.call, place, move.target),
                steps=(*d.steps, (move.rule, d.position + place)),
            )
            yield longer.instance(unifier, _COST if place in places else _GUESS_COST)
        places = _near_difference(d.start, d.call) if closing else {}
        for place, move, unifier in self._narrowings(places, self._backwards):
            longer = d._replace(
                start=replace_at(d.start, place, move.target), steps=((move.rule, place), *d.steps)
            )
            yield longer.instance(unifier, _BACKWARD_COST)

    def _narrowings(
        self, places: dict[Position, Term], moves: PathIndex[_Move]
    ) -> Iterator[tuple[Position, _Move, dict[Var, Term]]]:
        for place, term in places.items():
            for move in moves.unifying(term):
                self._budget.spend(_UNIFYING_WORK)
                if (unifier := unify(move.source, term)) is not None:
                    yield place, move, unifier


def _repeats(term: App) -> dict[Position, Term]:
    """The arguments that are one variable. Its copies may be rewritten in different ways."""
    copies = (i for i, arg in enumerate(term.args) if term.args.count(arg) > 1)
    return {(i,): term.args[i] for i in copies if isinstance(term.args[i], Var)}


def _near_difference(term: Term, other: Term) -> dict[Position, Term]:
    """The applications in `term`, but for its root, above and below the first clash of symbols.

    If no symbols clash, repeated variables are to blame, and it is all of them.
    """
    clash: Position = ()
    stack: list[tuple[Position, Term, Term]] = [((), term, other)]
    while stack:
        position, s, t = stack.pop()
        if isinstance(s, App) and isinstance(t, App) and s != t:
            if s.symbol is not t.symbol or len(position) > _LARGEST:
                clash = position
                break
            stack += [((*position, i), s.args[i], t.args[i]) for i in range(len(s.args))][::-1]
    found: dict[Position, Term] = {}
    places: list[tuple[Position, Term]] = [((), term)]
    while places:
        position, s = places.pop()
        if isinstance(s, App):
            found[position] = s
            if len(position) < len(clash):
                index = clash[len(position)]
                places.append(((*position, index), s.args[index]))
            elif not isinstance(s, Chain):
                places += [((*position, i), arg) for i, arg in enumerate(s.args)]
    del found[()]
    return found


def _loop(derivation: _Derivation, start: Term, matcher: Substitution) -> Loop:
    """The loop, with its variables named after those of its rules."""
    known = variables(*(rule.left for rule, _ in derivation.steps))
    names = readable_names(variables(start), known)
    substitution = {names[x]: substitute(t, names) for x, t in matcher.items() if x != t}
    start = unmarked_term(substitute(start, names))
    return Loop(start, derivation.steps, derivation.position, substitution)
