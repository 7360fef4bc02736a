"""Which way a lemma rewrites: down a path order in which a function is above all that it calls."""

import functools
import itertools
from collections.abc import Callable

import attrs

from asfpy.kernel.induction.theory import Domain
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import symbols_in
from asfpy.terms.graphs import components
from asfpy.terms.laws import unit_instances
from asfpy.terms.matching import match
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Term, Var, nodes


def permutes(left: Term, right: Term) -> bool:
    return match(left, right) is not None and match(right, left) is not None


def _comes_back(law: Axiom) -> bool:
    """As `size(b & c) = size(b) + size(c)` does, with the unit for `c`."""
    ways = itertools.islice(unit_instances(law.left), 1, 16)
    return any(substitute(law.left, w) in nodes(substitute(law.right, w)) for w in ways)


class Orientation:
    def __init__(self, domain: Domain) -> None:
        self._domain, rules = domain, domain.system.rules_of

        def called(f: Symbol) -> list[Symbol]:
            return [g for g in symbols_in(rules[f]) if g in rules]

        ordered = (f for group in components(rules, called) for f in group)
        self._ranks = {f: i for i, f in enumerate(ordered, 3) if f not in domain.waiting}

    def _rank(self, f: Symbol) -> int:
        is_value = f in self._domain.free or f.value is not None
        return bool(f.arguments) if is_value else self._ranks.get(f, 2)

    def oriented(self, law: Axiom) -> Axiom | None:
        is_greater = functools.cache(lambda s, t: self._is_greater(s, t, is_greater))
        ways = [
            way
            for way in (law, attrs.evolve(law, left=law.right, right=law.left))
            if not (isinstance(way.left, Var) or way.left.symbol in self._domain.free)
            and set(variables(way.right)) <= set(variables(way.left))
            and not _comes_back(way)
        ]
        falling = (w for w in ways if permutes(w.left, w.right) or is_greater(w.left, w.right))
        return next(falling, None) or next(filter(self._eliminates, ways), None)

    def _eliminates(self, law: Axiom) -> bool:
        """Whether it does away with its highest function, as `has(add(s, l), x) = …` may."""
        left, right = (max(map(self._rank, symbols(t)), default=0) for t in (law.left, law.right))
        return left > max(2, right)

    def _is_greater(self, s: Term, t: Term, below: Callable[[Term, Term], bool]) -> bool:
        if isinstance(s, Var) or isinstance(t, Var):
            return s != t and t in nodes(s)
        if any(arg == t or below(arg, t) for arg in s.args):
            return True
        if s.symbol is t.symbol:
            differing = [(a, b) for a, b in zip(s.args, t.args, strict=False) if a != b]
            leads = bool(differing) and below(*differing[0])
        else:
            leads = self._rank(s.symbol) > self._rank(t.symbol)
        return leads and all(below(s, arg) for arg in t.args)
