"""Turning a fault in the rules into a reduction from a visible closed term."""

import contextlib
import functools
import itertools
from collections.abc import Container, Iterable, Iterator

from asfpy.kernel.coverage.calls import outline
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.kernel.normal_forms import Divergence, Recurrence, holds_instance
from asfpy.kernel.termination.proofs import Loop, replay
from asfpy.resources.budget import STEP_WORK, Budget, charge
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Step, Strategy, reducts, steps
from asfpy.terms.laws import holds_laws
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
_FIRST_STEPS = 3
_SEARCH = 1_500
_SIDE = 200
_NEAR = 40
#: Squaring a number again and again would soon take for ever in a single step.
_MOST_DIGITS = 10_000


def _steps(
    system: System, term: Term, most: int, budget: Budget, strategy: Strategy = Strategy.INNERMOST
) -> Iterator[Step]:
    """Raises LimitError after `most` steps. The budget's clock is the backstop."""
    for step in steps(system, term, strategy, Limits(most, timeout=budget.seconds + 0.001)):
        is_spent = system.has_laws and budget.exhausted  # With laws, a step may cost any amount.
        if is_spent or (step.rule is None and len(repr(step.contractum)) > _MOST_DIGITS):
            raise LimitError("memory", 0)
        yield step


def reduction(system: System, term: Term, most: int, budget: Budget) -> Moves | None:
    """The reference stepper's moves to a normal form, unless they are too many to write out."""
    taken, cost = [], 0
    with contextlib.suppress(LimitError):
        for step in _steps(system, term, most, budget):
            taken.append(step)
            if (cost := cost + len(step.position) + 1) > _MOST_WRITTEN:
                return None
        return _moves(taken)
    return None


def lazy_normal_form(system: System, term: Term, budget: Budget) -> Term | None:
    """The normal form by a strategy that does not evaluate what a rule drops."""
    last = None
    with contextlib.suppress(LimitError):
        for step in _steps(system, term, 2_000, budget, Strategy.PARALLEL_OUTERMOST):
            charge(depth := len(step.position))
            # A list or bag grows in width, and each step looks at all of it.
            if depth > _DEEPEST or (system.has_laws and size(step.redex) > _DEEPEST):
                return None
            last = step
        return last.term if last else term
    return None


def _moves(taken: Iterable[Step]) -> Moves:
    return tuple(Move(step.rule, step.position, step.term) for step in taken)


def callers(system: System, target: Term, values: Container[Symbol]) -> Iterator[Term]:
    """Total visible terms that may lead to an instance of `target`, by narrowing calls backwards.

    One may hold a pattern of a representation, for a reachable value to fill.
    """
    sites: dict[Symbol, list[tuple[Rule, App]]] = {}
    inner = system.hidden | system.partial

    def is_entrance(term: Term) -> bool:
        is_inner = isinstance(term, App) and term.symbol in inner
        return not is_inner and system.unfinished.isdisjoint(symbols(term))

    if not is_entrance(target):
        for rule in system.rules:
            for call in (node for term in rule.terms[1:] for node in nodes(term)):
                if isinstance(call, App) and call.symbol in inner:
                    sites.setdefault(call.symbol, []).append((rule, call))
    waiting, seen, largest = [_numbered(target)], set[Term](), 2 * size(target) + _GROWTH
    for term in itertools.islice(waiting, _MOST_CALLERS):
        if is_entrance(term):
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


def approach(
    system: System, start: Term, pattern: Term, budget: Budget
) -> tuple[Moves, Position] | None:
    """Moves from `start` to a term that has an instance of `pattern`, and where."""
    if match(pattern, start) is not None:
        return (), ()
    with contextlib.suppress(LimitError):
        # Evaluation takes the first rule that applies, and the way may lie through another.
        for first in itertools.islice(reducts(system, start, Limits(_SEARCH)), _FIRST_STEPS):
            rest = () if system.oriented else _steps(system, first.term, _SEARCH, budget)
            if way := _follow(system, itertools.chain([first], rest), pattern):
                return way
    return None


def _follow(system: System, run: Iterable[Step], pattern: Term) -> tuple[Moves, Position] | None:
    taken: list[Step] = []
    with contextlib.suppress(LimitError):
        for step in run:
            if match(pattern, step.redex) is not None:
                return _moves(taken), step.position
            taken.append(step)
            contractum = step.contractum
            if step.rule and system.has_laws:  # Laws move the parts of a right side about.
                for position, part in itertools.islice(positions(step.term), _SIDE):
                    if match(pattern, part) is not None:
                        return _moves(taken), position
                continue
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


def find_cycle(system: System, start: Term, budget: Budget) -> Divergence | None:
    """Look among the nearest reducts of a term for one that holds it."""
    ways: dict[Term, Moves] = {start: ()}
    waiting, largest = [start], 2 * size(start) + _GROWTH
    with contextlib.suppress(LimitError):
        for term in itertools.islice(waiting, _NEAR):
            if budget.exhausted:
                break
            for step in itertools.islice(reducts(system, term, Limits(_SIDE)), _NEAR):
                moves = (*ways[term], *_moves([step]))
                charge(STEP_WORK * min(length := size(result := moves[-1].result), largest))
                for position, part in positions(result) if length <= largest else ():
                    if part == start or (system.has_laws and holds_instance(system, part, start)):
                        return Divergence(start, (), (), Recurrence(start, moves, position))
                if length <= largest and ways.setdefault(result, moves) is moves:
                    waiting.append(result)
    return None


def watch_for_recurrence(
    system: System, start: Term, budget: Budget, most: int = _SEARCH
) -> Divergence | None:
    """Evaluate a term until a redex comes back inside what it was rewritten to."""
    taken: list[Step] = []
    # The steps whose contracta are still being evaluated, and their numbers by redex.
    active: list[tuple[Position, Term]] = []
    numbers: dict[Term, int] = {}
    # One round of a loop may well walk through the whole of a large argument a few times.
    most += 10 * min(size(start), 5_000)
    with contextlib.suppress(LimitError):
        for step in _steps(system, start, most, budget):
            position, redex = step.position, step.redex
            if len(position) > _DEEPEST:
                break
            own = _own_loop(system, step.rule) if system.has_laws and step.rule else None
            if own and holds_instance(system, redex, own.start):
                return Divergence(start, _moves(taken), position, own)
            while active and position[: len(active[-1][0])] != active[-1][0]:
                del numbers[active.pop()[1]]
            if (first := numbers.get(redex)) is not None:
                entry = taken[first].position
                if system.has_laws:
                    again = _recurrence(system, redex, len(taken) - first, budget)
                    return Divergence(start, _moves(taken[:first]), entry, again) if again else None
                inside = tuple(
                    Move(move.rule, move.position[len(entry) :], subterm_at(move.result, entry))
                    for move in _moves(taken[first:])
                )
                loop = Recurrence(redex, inside, position[len(entry) :])
                lead = _moves(taken[:first])
                return Divergence(start, lead, entry, _with_sides_evaluated(system, loop, budget))
            numbers[redex] = len(taken)
            active.append((position, redex))
            taken.append(step)
    return None


@functools.lru_cache(maxsize=256)
def _own_loop(system: System, rule: Rule) -> Recurrence | None:
    """A right side that holds an instance of its left side. A bag may grow so, and never repeat."""
    if holds_laws(rule.left) and not rule.is_conditional:
        for position, part in positions(rule.right):
            if holds_instance(system, part, rule.left):
                return Recurrence(rule.left, (Move(rule, (), rule.right),), position)
    return None


def _recurrence(system: System, redex: Term, most: int, budget: Budget) -> Recurrence | None:
    """Evaluate a redex on its own. Laws move it about, so its steps cannot be cut out of others."""
    taken: list[Step] = []
    for step in _steps(system, redex, _SEARCH + most, budget):
        if taken and step.redex == redex:
            return Recurrence(redex, _moves(taken), step.position)
        taken.append(step)
    return None


def _with_sides_evaluated(system: System, loop: Recurrence, budget: Budget) -> Recurrence:
    """Go on to evaluate the arguments beside the recurring term, which decide if it is needed."""
    moves = list(loop.moves)
    for depth, index in enumerate(loop.position[:8]):
        above = subterm_at(moves[-1].result, loop.position[:depth])
        assert isinstance(above, App)
        for i, arg in enumerate(above.args):
            side, whole = (*loop.position[:depth], i), end_of(loop.start, tuple(moves))
            for move in (i != index and reduction(system, arg, _SIDE, budget)) or ():
                result = replace_at(whole, side, move.result)
                moves.append(Move(move.rule, side + move.position, result))
    return Recurrence(loop.start, tuple(moves), loop.position)
