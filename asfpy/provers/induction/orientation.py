"""Which way a lemma rewrites: down a path order in which a function is above all that it calls."""

import functools
from collections.abc import Callable

import attrs

from asfpy.kernel.induction.theory import Domain
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import symbols_in
from asfpy.terms.graphs import components
from asfpy.terms.matching import match
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import variables
from asfpy.terms.term import Term, Var, nodes


def permutes(left: Term, right: Term) -> bool:
    return match(left, right) is not None and match(right, left) is not None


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
        for way in (law, attrs.evolve(law, left=law.right, right=law.left)):
            left, right = way.left, way.right
            if isinstance(left, Var) or left.symbol in self._domain.free:
                continue
            is_bound = set(variables(right)) <= set(variables(left))
            if is_bound and (permutes(left, right) or is_greater(left, right)):
                return way
        return None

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
