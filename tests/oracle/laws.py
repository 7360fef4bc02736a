"""Terms modulo the laws of docs/operators.md, by trying every way to split them.

An operator keeps two arguments. Of the terms that differ only by laws, one is `standard`: it has
no unit under its operator, nests to the right, and is sorted.
"""

import functools
import itertools

from tests.oracle.terms import heads, substitute

WIDEST = 6


class BoundError(Exception):
    """An evaluation ran out of room, so nothing is known."""


def merged(ones, others):
    """The unions of two substitutions that agree."""
    return [both for a in ones for b in others if (both := a | b) == b | a]


class Laws:
    def __init__(self, names):
        self.assoc = {d.name for d in names.values() if d.assoc}
        self.comm = {d.name for d in names.values() if d.comm}
        self.units = {d.name: d.unit for d in names.values() if d.unit}
        self.operators = self.assoc | self.comm | self.units.keys()
        self.standard, self.splits = functools.cache(self._standard), functools.cache(self._splits)
        self.joined, self.matches = functools.cache(self._joined), functools.cache(self._matches)
        self.choices = functools.cache(self._choices)

    def occur(self, *terms):
        return bool(self.operators and self.operators & heads(*terms))

    def arguments(self, term):
        """There may be many, if the root is associative."""
        if term[0] not in self.assoc:
            return term[1:]
        nested = [not isinstance(t, str) and t[0] == term[0] for t in term[1:]]
        runs = [self.arguments(t) if n else [t] for t, n in zip(term[1:], nested, strict=True)]
        return [x for run in runs for x in run]

    def build(self, head, arguments):
        """The standard term, if the arguments are standard."""
        return (self.joined if head in self.operators else tuple)((head, *arguments))

    def _joined(self, term):
        head = term[0]
        xs = [x for x in self.arguments(term) if x != self.units.get(head)]
        xs = sorted(xs, key=repr) if head in self.comm else xs
        if not xs:
            return self.units[head]
        return functools.reduce(lambda rest, x: (head, x, rest), reversed(xs))

    def _standard(self, term):
        if isinstance(term, str) or not self.operators:
            return term
        return self.build(term[0], map(self.standard, term[1:]))

    def _choices(self, term):
        """Each run or part of the arguments, between what is before it and after it."""
        xs = tuple(self.arguments(term))
        if len(xs) > WIDEST:
            raise BoundError
        if term[0] not in self.comm:
            ends = itertools.combinations(range(len(xs) + 1), 2)
            return [(xs[:i], xs[i:j], xs[j:]) for i, j in ends]
        masks = itertools.product([False, True], repeat=len(xs))
        taken = [tuple(itertools.compress(xs, mask)) for mask in masks]
        pairs = dict.fromkeys(zip(taken, reversed(taken), strict=True))  # Each with its complement.
        return [((), part, rest) for part, rest in pairs if part]

    def _splits(self, head, term):
        """Each pair of arguments on which `head` is this term."""
        found = [
            (self.build(head, part), self.build(head, after))
            for before, part, after in (self.choices(term) if term[0] == head else ())
            if after and not before
        ]
        if unit := self.units.get(head):
            found += [(unit, term), (term, unit)]
        return list(dict.fromkeys(found))

    def parts(self, term):
        """What an equation for the root may rewrite, between the arguments that it leaves."""
        if term[0] not in self.assoc:
            return [((), term, ())]
        return [(a, self.build(term[0], xs), b) for a, xs, b in self.choices(term) if xs[1:]]

    def _matches(self, pattern, term):
        """All the values of its variables under which the pattern is this standard term."""
        if isinstance(pattern, str):
            return [{pattern: term}]
        if pattern[0] in self.operators:
            options = self.splits(pattern[0], term)
        else:
            options = [term[1:]] if pattern[0] == term[0] else []
        every = []
        for arguments in options:
            ways = [{}]
            for p, t in zip(pattern[1:], arguments, strict=True):
                ways = ways and merged(ways, self.matches(p, t))
            every += ways
        return every

    def collapses(self, rule):
        """The instances in which units leave one argument of the left side."""
        if isinstance(rule.left, str) or not (unit := self.units.get(rule.left[0])):
            return
        xs = self.arguments(rule.left)
        for i, kept in enumerate(xs):
            for found in self.matches(self.build(rule.left[0], xs[:i] + xs[i + 1 :]), unit):
                put = functools.partial(self.instance, found=found)
                when = tuple((put(a), sign, put(b)) for a, sign, b in rule.conditions)
                instance = rule._replace(left=put(kept), right=put(rule.right), conditions=when)
                yield instance
                yield from self.collapses(instance)

    def instance(self, term, found):
        return self.standard(substitute(term, found))
