"""Counterexamples to normalisation: a term that runs for ever, or that can only end badly.

Let the *cost* of a term be the least number of parallel steps to a normal form, by left-linear
rules without conditions. Call a rule *isolated* if its only overlaps are trivial and at the root.
A step by an isolated rule commutes with parallel steps, so it keeps every normal form within reach
and never raises the cost, and at the root it lowers the cost. So does any step that is the only
one a term can take, though that says nothing of the term's instances. Conditions change none of
this if all overlaps are exclusive, since they then stay true: see `exclusion.py`.

An argument is *strict* if each variable of its pattern, in each rule, comes to a strict position of
the right side. It then costs no more than the application. So if isolated rules take `t`, with a
step at the root, to a term that has an instance of `t` at a strict position, each instance of `t`
costs more than another, and none has a normal form. The same holds with the cost of reaching a
normal form or a constructor, for arguments that every rule *inspects*.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator

import attrs

from asfpy.kernel.caps import cap, clash
from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.exclusion import is_confluent
from asfpy.kernel.features import GIVEN_FUNCTIONS, REPLAYABLE, Feature, features, understand
from asfpy.kernel.moves import CONDITION_STEPS, Move, Moves, end_of, replay
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise, reducts
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.matching import Search, match
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import Position, size, subterm_at, symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_LONGEST_RUN = 1_000_000
_EVALUATED = REPLAYABLE & ~(Feature.NEW_VARIABLES | Feature.ORIENTED_CONDITIONS)
# In a sample, a parameter function is an ordinary one.
_ISOLATED = (
    GIVEN_FUNCTIONS | Feature.PARAMETER_PATTERNS | Feature.PARAMETER_EQUATIONS | Feature.DEFAULTS
)
_MOST_REDUCTS = 300
_GROWTH = 25

_Argument = tuple[Symbol, int]


@attrs.frozen
class Recurrence:
    """`moves` lead from `start` to a term that has an instance of `start` at `position`."""

    start: Term
    moves: Moves
    position: Position


@attrs.frozen
class Divergence:
    """`lead` goes from `start` to a term that has an instance of the loop's start at `entry`."""

    start: Term
    lead: Moves
    entry: Position
    loop: Recurrence


def validate_divergence(divergence: Divergence, system: System) -> None:
    """Accept that the start has an endless reduction."""
    rules, loop = set(system.rules), divergence.loop
    first = replay(system, rules, divergence.start, divergence.lead)
    last = replay(system, rules, loop.start, loop.moves)
    reached, again = _at(first, divergence.entry), _at(last, loop.position)
    require(loop.moves, "the loop has no step")
    require(holds_instance(system, reached, loop.start), "the loop is not reached")
    require(holds_instance(system, again, loop.start), "the start does not recur")
    if any(move.rule and move.rule.is_conditional for move in loop.moves):
        require(reached == again == loop.start, "a condition may fail in the next round")
    # A list or bag right above the loop is one with a redex of the same operator.
    above = (_at(t, at[:-1]) for t, at in ((first, divergence.entry), (last, loop.position)) if at)
    joining = {t.symbol for t in above if isinstance(t, App) and t.symbol.assoc}
    defaults = (move.rule.left.symbol for move in loop.moves if move.rule and move.rule.default)
    require(joining.isdisjoint(defaults), "more elements may bar a default")


def holds_instance(system: System, term: Term, start: Term) -> bool:
    """Whether a term, or a part of that list or bag, is an instance in which no unit may vanish."""
    if isinstance(start, Var) or not system.has_laws:
        return match(start, term) is not None
    units = {App(f.unit) for f in system.symbols if f.unit}
    first = itertools.islice(Search().redexes(start, term), _MOST_REDUCTS)
    return any(units.isdisjoint(way.found.values()) for way in first)


def _at(term: Term, position: Position) -> Term:
    for index in position:
        require(
            isinstance(term, App) and index in range(len(term.args)), "there is no such position"
        )
        term = subterm_at(term, (index,))
    return term


def has_no_normal_form(divergence: Divergence, system: System) -> bool:
    """Whether a valid divergence is at a needed position, or leads only to more of itself."""
    return _is_needed(divergence, system) or all_normal_forms(system, divergence.start) == set()


@functools.lru_cache(maxsize=4)  # One reduction may refute several claims.
def normal_form(system: System, start: Term, moves: Moves, steps: int = _LONGEST_RUN) -> Term:
    """Where the moves lead, and after them evaluation by the reference stepper."""
    end = replay(system, set(system.rules), start, moves)
    if is_normal(system, end):
        return end
    understand(system, _usable(system, end), _EVALUATED)
    try:
        return normalise(system, end, Limits(max_steps=steps))[0]
    except LimitError as error:
        raise InvalidCertificate(f"a term cannot be evaluated: {error}") from None


def is_only_normal_form(system: System, start: Term, moves: Moves) -> bool:
    """Whether the start has no other than its `normal_form`."""
    if not is_normal(system, end := end_of(start, moves)):
        return _isolated(system, start, None)
    free = list(_unforced(system, start, moves))
    return not free or _isolated(system, start, free) or all_normal_forms(system, start) == {end}


def is_normal(system: System, term: Term) -> bool:
    """Whether the reference stepper finds no step."""
    try:
        return next(reducts(system, term, Limits(max_steps=CONDITION_STEPS)), None) is None
    except LimitError:
        return False


def all_normal_forms(system: System, start: Term) -> set[Term] | None:
    """None unless the term has so few reducts that all can be listed."""
    seen, found, largest = {start}, set(), size(start) + _GROWTH
    waiting = [start]
    for term in waiting:
        if len(seen) > _MOST_REDUCTS or size(term) > largest:
            return None
        try:
            steps = list(reducts(system, term, Limits(max_steps=CONDITION_STEPS)))
        except LimitError:
            return None
        if any(step.rule and free_variables(step.rule) for step in steps):
            return None
        waiting += (new := {step.term for step in steps} - seen)
        seen |= new
        if not steps:
            found.add(term)
    return found


def _unforced(system: System, term: Term, moves: Moves) -> Iterator[Move]:
    """The moves to which there was an alternative. Of a long reduction, few are looked into."""
    for move in moves[:_MOST_REDUCTS]:
        try:
            steps = reducts(system, term, Limits(max_steps=CONDITION_STEPS))
            others = (s.position != move.position or s.term != move.result for s in steps)
            if any(others) or (move.rule and free_variables(move.rule)):
                yield move
        except LimitError:
            yield move
        term = move.result
    yield from moves[_MOST_REDUCTS:]


def _usable(system: System, start: Term) -> tuple[Rule, ...]:
    return rules_for(system, reachable_symbols(system, symbols(start)))


def _isolated(system: System, start: Term, moves: Iterable[Move] | None) -> bool:
    """Whether the rules of the moves are isolated, or else all that the start can come to use."""
    rules = _usable(system, start)
    if system.has_laws:  # Those of an operator that no reduct holds do not matter.
        system = attrs.evolve(system, symbols=tuple(reachable_symbols(system, symbols(start))))
    if features(system, rules) & ~_ISOLATED:
        return is_confluent(system, rules)
    focus = None if moves is None else {move.rule for move in moves if move.rule}
    pairs = critical_pairs(rules, focus=focus)
    return all(pair.trivial and not pair.position for pair in pairs)


def _is_needed(divergence: Divergence, system: System) -> bool:
    loop = divergence.loop
    if all(move.position for move in loop.moves):
        return False
    reached, last = end_of(divergence.start, divergence.lead), end_of(loop.start, loop.moves)
    exact = subterm_at(reached, divergence.entry) == loop.start == subterm_at(last, loop.position)
    free = [*_unforced(system, divergence.start, divergence.lead)]
    free += _unforced(system, loop.start, loop.moves) if exact else loop.moves
    if not _isolated(system, divergence.start, free):
        return False
    strict = _strict_arguments(system, reachable_symbols(system, symbols(divergence.start)))
    around = list(_path(system, last, loop.position))
    above = list(_path(system, reached, divergence.entry))
    if all(_inspects(system, *level) for level in around):
        around = []
        while above and _inspects(system, *above[-1]):
            above.pop()
    return all(_keeps(system, r, i, strict) for _, i, rules in above + around for r in rules)


def _path(system: System, term: Term, position: Position) -> Iterator[tuple[App, int, list[Rule]]]:
    """Each application above a position, with the rules that its other arguments allow."""
    for index in position:
        assert isinstance(term, App)
        rules = system.rules_of.get(term.symbol, ())
        yield term, index, [rule for rule in rules if _allows(system, term, index, rule)]
        term = term.args[index]


def _allows(system: System, term: App, hole: int, rule: Rule) -> bool:
    sides = (
        pair for i, pair in enumerate(zip(rule.left.args, term.args, strict=True)) if i != hole
    )
    return not any(clash(*(cap(system, t, instances=True) for t in pair)) for pair in sides)


def _is_free(system: System, symbol: Symbol) -> bool:
    return symbol not in system.rules_of and symbol.role is not Role.PRIMITIVE


def _inspects(system: System, term: App, index: int, rules: list[Rule]) -> bool:
    patterns = (rule.left.args[index] for rule in rules)
    free = all(isinstance(p, App) and _is_free(system, p.symbol) for p in patterns)
    return free and not _is_free(system, term.symbol)


def _strict_arguments(system: System, known: Iterable[Symbol]) -> set[_Argument]:
    """The greatest set of arguments that every rule keeps."""
    strict = {(symbol, i) for symbol in known for i in range(symbol.arity)}
    while lost := {
        (symbol, i)
        for symbol, i in strict
        if not all(_keeps(system, rule, i, strict) for rule in system.rules_of.get(symbol, ()))
    }:
        strict -= lost
    return strict


def _keeps(system: System, rule: Rule, index: int, strict: set[_Argument]) -> bool:
    pattern, reached, waiting = rule.left.args[index], set[Term](), [rule.right]
    while waiting:
        reached.add(term := waiting.pop())
        if not (isinstance(term, Var) or term.closed):
            below = (a for i, a in enumerate(term.args) if (term.symbol, i) in strict)
            waiting += [arg for arg in below if arg not in reached]
    free = all(_is_free(system, symbol) for symbol in symbols(pattern))
    return free and reached.issuperset(variables(pattern))
