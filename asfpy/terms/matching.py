"""Matching, modulo the laws of operators.

What is free of laws is matched first, and has at most one match. Each application with laws is then
a search, taken from left to right. The order of its matches is part of the language:

- Of two arguments, the order as they stand comes first, then the other, then a unit and the term.
- In a list, earlier variables take the shortest runs first.
- In a bag, the patterns that are no variables take their elements in ascending order. Then come the
  repeated variables, and then the others, each with the smallest parts first.

An associative operator at the root of a rule may match just a part of a term, of two elements or
more. The part that starts first in a list comes first, and so does the smallest part of a bag.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from typing import NamedTuple

from asfpy.terms.laws import is_single
from asfpy.terms.signature import Symbol
from asfpy.terms.substitution import Substitution
from asfpy.terms.term import App, Chain, Term, Var, children, elements, iterate, unwind

Found = dict[Var, Term]
_Terms = tuple[Term, ...]
_Goal = tuple[App, Term]


class PartMatch(NamedTuple):
    """A match, and the elements that it leaves before and after it."""

    found: Found
    before: _Terms = ()
    after: _Terms = ()


def match(pattern: Term, term: Term, bound: Substitution | None = None) -> Found | None:
    """The first extension of `bound` that turns `pattern` into `term`, if there is one."""
    found = dict(bound) if bound else {}
    goals = _match_freely(pattern, term, found)
    if goals is None:
        return None
    return next(Search().solve(goals, found), None) if goals else found


def _match_freely(pattern: Term, term: Term, found: Found) -> list[_Goal] | None:
    """Add to `found`, and give the applications with laws that are left, unless it fails."""
    goals: list[_Goal] = []
    stack = [(pattern, term)]
    while stack:
        p, t = stack.pop()
        if isinstance(p, Var):
            if p.sort is not t.sort or found.setdefault(p, t) != t:
                return None
        elif p.closed:
            if p != t:
                return None
        elif p.symbol.has_laws and p.sort is t.sort:
            goals.insert(0, (p, t))
        elif not isinstance(t, App) or p.symbol is not t.symbol:
            return None
        elif isinstance(p, Chain):
            count, base = unwind(p.symbol, t)
            if count < p.count:
                return None
            stack.append((p.base, iterate(p.symbol, count - p.count, base)))
        else:
            stack += zip(p.args, t.args, strict=True)
    return goals


class Search:
    """Lists matches. There may be very many candidates, so it tells `tick` the size of each."""

    def __init__(self, tick: Callable[[int], None] = lambda _: None) -> None:
        self.tick = tick

    def matches(self, pattern: Term, term: Term, bound: Substitution) -> Iterator[Found]:
        self.tick(1 + len(children(term)))
        found = dict(bound)
        goals = _match_freely(pattern, term, found)
        return iter(()) if goals is None else self.solve(goals, found)

    def solve(self, goals: Sequence[_Goal], found: Found) -> Iterator[Found]:
        if not goals:
            yield found
            return
        pattern, term = goals[0]
        f, patterns = pattern.symbol, pattern.args
        if not f.assoc:
            ways = self._pairs(pattern, _splits(f, term), found)
        else:
            among = self._bag if f.comm else self._list
            ways = (more for more, _ in among(f, patterns, elements(f, term), found, False))
        for more in ways:
            yield from self.solve(goals[1:], more)

    def redexes(self, left: App, term: Term, idle: Set[Var] = frozenset()) -> Iterator[PartMatch]:
        """The matches of a left side, where any value for the `idle` variables is as good.

        If only such are left at the root of a bag, they take all that they can and nothing less.
        """
        f = left.symbol
        if not isinstance(term, App) or term.symbol is not f:
            return
        if not f.has_laws:
            yield from map(PartMatch, self.matches(left, term, {}))
        elif not f.assoc:
            yield from map(PartMatch, self._pairs(left, _splits(f, term, units=False), {}))
        elif f.comm:
            for found, rest in self._bag(f, left.args, term.args, {}, True, idle):
                if len(term.args) - len(rest) > 1:
                    yield PartMatch(found, (), rest)
        else:
            for start in range(len(term.args) - 1):
                for found, rest in self._list(f, left.args, term.args[start:], {}, True):
                    if len(term.args) - len(rest) - start > 1:
                        yield PartMatch(found, term.args[:start], rest)

    def _pairs(self, pattern: App, splits: list[_Terms], found: Found) -> Iterator[Found]:
        for first, second in splits:
            for more in self.matches(pattern.args[0], first, found):
                yield from self.matches(pattern.args[1], second, more)

    def _list(
        self, f: Symbol, patterns: _Terms, items: _Terms, found: Found, extended: bool
    ) -> Iterator[tuple[Found, _Terms]]:
        """Each match with the elements that it leaves, which are none unless it is `extended`."""
        if not patterns:
            yield from [(found, items)] if extended or not items else ()
            return
        first, later = patterns[0], patterns[1:]
        lengths: Sequence[int] = range(0 if f.unit else 1, len(items) + 1)
        if isinstance(first, Var) and first in found:
            lengths = _only(len(elements(f, found[first])), lengths)
        elif is_single(first, f):
            lengths = _only(1, lengths)
        elif not extended and all(is_single(pattern, f) for pattern in later):
            lengths = _only(len(items) - len(later), lengths)
        for length in lengths:
            for more in self.matches(first, App(f, items[:length]), found):
                yield from self._list(f, later, items[length:], more, extended)

    def _bag(
        self,
        f: Symbol,
        patterns: _Terms,
        items: _Terms,
        found: Found,
        extended: bool,
        idle: Set[Var] = frozenset(),
    ) -> Iterator[tuple[Found, _Terms]]:
        """As `_list`. The variables come last among the patterns, since those are in order."""
        if not patterns:
            yield from [(found, items)] if extended or not items else ()
            return
        known = [x for x in patterns if isinstance(x, Var) and x in found]
        repeated = [x for x, count in Counter(patterns).items() if count > 1]
        first = patterns[0]
        if isinstance(first, Var):
            first = (*known, *repeated, first)[0]
        times = patterns.count(first) if isinstance(first, Var) else 1
        later, least = _minus(patterns, (first,) * times), 0 if f.unit else 1
        assert later is not None
        greedy = all(pattern in idle for pattern in patterns)
        parts: Iterator[_Terms] | list[_Terms]
        if isinstance(first, Var) and first in found:
            parts = [elements(f, found[first])]
        elif is_single(first, f):
            parts = _parts(items, 1)
        elif isinstance(first, Var) and times == 1 and extended:
            pools = [items] if greedy else _all_parts(items, least * len(patterns))
            for pool in pools:
                for more, _ in self._bag(f, patterns, pool, found, False):
                    yield more, _minus(items, pool) or ()
            return
        else:
            most = tuple(x for x, count in Counter(items).items() for _ in range(count // times))
            is_last = not later and (not extended or greedy)
            parts = [most] * (len(most) >= least) if is_last else _all_parts(most, least)
        for part in parts:
            for more in self.matches(first, App(f, part), found):
                if (rest := _minus(items, part * times)) is not None:
                    yield from self._bag(f, later, rest, more, extended, idle)


def _splits(f: Symbol, term: Term, *, units: bool = True) -> list[_Terms]:
    """The ways to write a term as two arguments of an operator that is not associative."""
    ways: list[_Terms] = []
    if isinstance(term, App) and term.symbol is f:
        ways += [term.args, term.args[::-1]] if f.comm else [term.args]
    if f.unit and units:
        ways += [(App(f.unit), term), (term, App(f.unit))]
    return list(dict.fromkeys(ways))


def _only(length: int, allowed: Sequence[int]) -> list[int]:
    return [length] if length in allowed else []


def _all_parts(items: _Terms, least: int) -> Iterator[_Terms]:
    sizes = range(least, len(items) + 1)
    return itertools.chain.from_iterable(_parts(items, size) for size in sizes)


def _parts(items: _Terms, size: int) -> Iterator[_Terms]:
    """The distinct parts of one size of a sorted bag, in lexicographic order."""
    chosen = list(range(size))
    while size <= len(items):
        yield tuple([items[i] for i in chosen])
        for k in reversed(range(size)):
            starts = range(chosen[k] + 1, len(items) - (size - k) + 1)
            start = next((i for i in starts if items[i] != items[chosen[k]]), None)
            if start is not None:
                chosen[k:] = range(start, start + size - k)
                break
        else:
            return


def _minus(items: _Terms, part: _Terms) -> _Terms | None:
    """A bag without a part of it, or None if that is no part."""
    wanted, rest = Counter(part), []
    for item in items:
        if wanted.get(item):
            wanted[item] -= 1
        else:
            rest.append(item)
    return None if wanted.total() else tuple(rest)
