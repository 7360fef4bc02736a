"""Turning a fault in the rules into a reduction from a visible closed term."""

import contextlib
import itertools
from collections.abc import Container, Iterable, Iterator

from asfpy.checks.normalisation.coverage import outline
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.kernel.normal_forms import Divergence, Recurrence
from asfpy.kernel.termination.proofs import Loop, replay
from asfpy.resources.budget import Budget
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Step, normalise, reducts, steps
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import (
    Position,
    positions,
    replace_at,
    size,
    subterm_at,
    symbols,
    variables,
)
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, nodes
from asfpy.terms.unification import unify

_MOST_CALLERS = 1_000
_GROWTH = 40
_DEEPEST = 400
#: Each move holds the whole term, so writing one out takes time in the depth of its position.
_MOST_WRITTEN = 50_000
_LONGEST_RUN = 1_000_000
_FIRST_STEPS = 3
_SEARCH = Limits(max_steps=1_500, timeout=1)
_SIDE = Limits(max_steps=200)


def reduction(system: System, term: Term, limits: Limits) -> Moves | None:
    """The reference stepper's moves to a normal form, unless they are too many to write out."""
    taken, cost = [], 0
    with contextlib.suppress(LimitError):
        for step in steps(system, term, limits=limits):
            taken.append(step)
            if (cost := cost + len(step.position) + 1) > _MOST_WRITTEN:
                return None
        return _moves(taken)
    return None


def long_run(system: System, term: Term, budget: Budget) -> Term | None:
    """The reference stepper's normal form, with no record of the way there."""
    with contextlib.suppress(LimitError):
        limits = Limits(max_steps=_LONGEST_RUN, timeout=budget.seconds + 0.001)
        return normalise(system, term, limits)[0]
    return None


def _moves(taken: Iterable[Step]) -> Moves:
    return tuple(Move(step.rule, step.position, step.term) for step in taken)


def callers(system: System, target: Term, values: Container[Symbol]) -> Iterator[Term]:
    """Visible terms that may lead to an instance of `target`, by narrowing calls backwards."""
    sites: dict[Symbol, list[tuple[Rule, App]]] = {}
    if not system.hidden.isdisjoint(symbols(target)):
        for rule in system.rules:
            for call in (node for term in rule.terms[1:] for node in nodes(term)):
                if isinstance(call, App) and call.symbol in system.hidden:
                    sites.setdefault(call.symbol, []).append((rule, call))
    waiting, seen, largest = [_numbered(target)], set[Term](), 2 * size(target) + _GROWTH
    for term in itertools.islice(waiting, _MOST_CALLERS):
        if system.hidden.isdisjoint(symbols(term)):
            yield term
            continue
        for rule, call in sites.get(term.symbol, ()) if isinstance(term, App) else ():
            unifier = unify(call, term)
            if unifier is None:
                unifier = unify(outline(system, call, values), term)
            if unifier is not None:
                caller = _numbered(substitute(rule.left, unifier))
                waiting += {caller} - seen if size(caller) <= largest else ()
                seen.add(caller)


def _numbered(term: Term) -> Term:
    """The term with variables that no rule has."""
    return substitute(term, {x: Var(f"{i} ", x.sort) for i, x in enumerate(variables(term))})


def approach(system: System, start: Term, pattern: Term) -> tuple[Moves, Position] | None:
    """Moves from `start` to a term that has an instance of `pattern`, and where."""
    if match(pattern, start) is not None:
        return (), ()
    with contextlib.suppress(LimitError):
        # Evaluation takes the first rule that applies, and the way may lie through another.
        for first in itertools.islice(reducts(system, start, _SEARCH), _FIRST_STEPS):
            rest = steps(system, first.term, limits=_SEARCH)
            if way := _follow(itertools.chain([first], rest), pattern):
                return way
    return None


def _follow(run: Iterable[Step], pattern: Term) -> tuple[Moves, Position] | None:
    taken: list[Step] = []
    with contextlib.suppress(LimitError):
        for step in run:
            if match(pattern, step.redex) is not None:
                return _moves(taken), step.position
            taken.append(step)
            contractum = step.contractum
            for position, _ in positions(step.rule.right) if step.rule else ():
                if match(pattern, subterm_at(contractum, position)) is not None:
                    return _moves(taken), step.position + position
    return None


def recurrence_of(loop: Loop, system: System, instance: Term) -> Recurrence:
    """The loop, with the instance's values for the variables that stay the same in each round."""
    found = match(loop.start, instance) or {}
    fixed = {x: value for x, value in found.items() if loop.substitution.get(x, x) == x}
    start, *results = (substitute(term, fixed) for term in replay(loop, system))
    moves = tuple(Move(*step, term) for step, term in zip(loop.steps, results, strict=True))
    return Recurrence(start, moves, loop.position)


def watch_for_recurrence(system: System, start: Term) -> Divergence | None:
    """Evaluate a term until a redex comes back inside what it was rewritten to."""
    taken: list[Step] = []
    # The steps whose contracta are still being evaluated, and their numbers by redex.
    active: list[tuple[Position, Term]] = []
    numbers: dict[Term, int] = {}
    with contextlib.suppress(LimitError):
        for step in steps(system, start, limits=_watching(start)):
            position, redex = step.position, step.redex
            if len(position) > _DEEPEST:
                break
            while active and position[: len(active[-1][0])] != active[-1][0]:
                del numbers[active.pop()[1]]
            if (first := numbers.get(redex)) is not None:
                entry = taken[first].position
                inside = tuple(
                    Move(move.rule, move.position[len(entry) :], subterm_at(move.result, entry))
                    for move in _moves(taken[first:])
                )
                loop = Recurrence(redex, inside, position[len(entry) :])
                lead = _moves(taken[:first])
                return Divergence(start, lead, entry, _with_sides_evaluated(system, loop))
            numbers[redex] = len(taken)
            active.append((position, redex))
            taken.append(step)
    return None


def _watching(start: Term) -> Limits:
    """One round of a loop may well walk through the whole of a large argument a few times."""
    return Limits(max_steps=1_500 + 10 * min(size(start), 5_000), timeout=2)


def _with_sides_evaluated(system: System, loop: Recurrence) -> Recurrence:
    """Go on to evaluate the arguments beside the recurring term, which decide if it is needed."""
    moves = list(loop.moves)
    for depth, index in enumerate(loop.position[:8]):
        above = subterm_at(moves[-1].result, loop.position[:depth])
        assert isinstance(above, App)
        for i, arg in enumerate(above.args):
            side, whole = (*loop.position[:depth], i), end_of(loop.start, tuple(moves))
            for move in (i != index and reduction(system, arg, _SIDE)) or ():
                result = replace_at(whole, side, move.result)
                moves.append(Move(move.rule, side + move.position, result))
    return Recurrence(loop.start, tuple(moves), loop.position)
