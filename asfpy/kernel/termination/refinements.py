"""Replacing a dependency pair by more specific ones, so that every chain has a counterpart.

The three ways and their side conditions are those of Giesl, Thiemann, Schneider-Kamp and Falke,
"Mechanizing and improving dependency pairs" (2006).
"""

import enum
from collections.abc import Iterator, Sequence

import attrs

from asfpy.kernel.termination.dependency_pairs import Cap, Pair, PairGraph, apart
from asfpy.kernel.termination.unravelling import is_opaque
from asfpy.terms.critical_pairs import applications
from asfpy.terms.structure import is_linear, replace_at, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Term, nodes
from asfpy.terms.unification import unify
from asfpy.terms.variable_names import readable_names


class Way(enum.Enum):
    #: By the first rewrite step that must follow the pair.
    NARROWING = "narrowing"
    #: By the pair before it.
    INSTANTIATION = "instantiation"
    #: By the pair after it.
    FORWARD_INSTANTIATION = "forward instantiation"


@attrs.frozen
class Split:
    pair: Pair
    way: Way
    cases: tuple[Pair, ...]

    def applied(self, pairs: Sequence[Pair]) -> list[Pair]:
        parts = (self.cases if pair == self.pair else (pair,) for pair in pairs)
        return list(dict.fromkeys(pair for part in parts for pair in part))


def refine(graph: PairGraph, pairs: Sequence[Pair], pair: Pair, way: Way) -> Split | None:
    """What replaces `pair` among `pairs`, or None if that way is not sound here."""
    if way is Way.NARROWING and not _needs_a_step(graph, pairs, pair):
        return None
    cases = {
        Way.NARROWING: _narrowings(graph, pair),
        Way.INSTANTIATION: _after(graph, pairs, pair),
        Way.FORWARD_INSTANTIATION: _before(graph, pairs, pair),
    }[way]
    found = (_tidy(pair, right, unifier) for right, unifier in cases if unifier is not None)
    return Split(pair, way, tuple(dict.fromkeys(p for p in found if graph.may_start(p.left))))


_Cases = Iterator[tuple[Term, Substitution | None]]


def _needs_a_step(graph: PairGraph, pairs: Sequence[Pair], pair: Pair) -> bool:
    # Steps inside the values of variables can be done beforehand only if none is repeated.
    if not graph.innermost and not is_linear(pair.right):
        return False
    if any(is_opaque(rule) for call in nodes(pair.right) for rule in graph.applicable(call)):
        return False
    for other in pairs:
        graph.tick()
        unifier = unify(apart(other.left), pair.right)
        if unifier is not None and graph.may_start(
            substitute(pair.left, unifier), substitute(pair.right, unifier)
        ):
            return False
    return True


def _narrowings(graph: PairGraph, pair: Pair) -> _Cases:
    for position, call in applications(pair.right, graph.defined):
        for rule in graph.applicable(call):
            graph.tick()
            right = replace_at(pair.right, position, apart(rule.right))
            yield right, unify(apart(rule.left), call)


def _after(graph: PairGraph, pairs: Sequence[Pair], pair: Pair) -> _Cases:
    for earlier in pairs:
        if graph.may_follow(earlier, pair.left):
            yield pair.right, unify(apart(graph.capped(earlier.right)), pair.left)


def _before(graph: PairGraph, pairs: Sequence[Pair], pair: Pair) -> _Cases:
    rules = graph.usable([pair]) if graph.innermost else graph.rules
    backwards = Cap((rule.right for rule in rules), keep_variables=False)
    for later in pairs:
        if graph.may_follow(pair, later.left):
            yield pair.right, unify(backwards.below_root(later.left), pair.right)


def _tidy(pair: Pair, right: Term, unifier: Substitution) -> Pair:
    """The instance of the pair with a new right side, and with names that a user can read."""
    left, right = substitute(pair.left, unifier), substitute(right, unifier)
    names = readable_names(variables(left), variables(pair.left, pair.rule.left))
    left, right = substitute(left, names), substitute(right, names)
    assert isinstance(left, App) and isinstance(right, App)
    return Pair(left, right, pair.rule)
