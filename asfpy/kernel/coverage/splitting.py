"""Missing cases modulo laws: splitting the variables of a pattern until each case is reducible.

A value is its root on other values, and a list or bag is one element and a rest that is not empty.
So each instance by values is an instance of some case in which no unit vanishes. A step on that
case is then a step on the instance. Which variable is split matters only for success.
"""

import itertools
from collections.abc import Callable, Collection, Iterator

from asfpy.terms.matching import Search
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, nodes

_MOST_CASES = 600
_DEEPEST = 4


class Splitter:
    """`is_guarded` says whether the conditions of the rules at the root leave no case out."""

    def __init__(
        self, system: System, values: Collection[Symbol], is_guarded: Callable[[App], bool]
    ) -> None:
        self._system, self._is_guarded = system, is_guarded
        self._values = [f for f in system.symbols if f in values]
        self._names = itertools.count()
        self._cases = 0

    def covers(self, pattern: App) -> bool:
        """Whether each instance by values is reducible, or is one of its arguments by a unit."""
        for from_end in False, True:
            self._cases = 0
            if self._covers(pattern, dict.fromkeys(variables(pattern), 0), from_end):
                return True
        return False

    def _covers(self, case: Term, depths: dict[Var, int], from_end: bool) -> bool:
        assert isinstance(case, App)
        self._cases += 1
        if self._is_reducible(case) or self._is_guarded(case):
            return True
        wanted = (x for x in self._inspected(case) if not (x.sort.literals or x.sort.parameter))
        x = min(wanted, key=depths.__getitem__, default=None)
        if x is None or depths[x] >= _DEEPEST or self._cases > _MOST_CASES:
            return False
        around = (n for n in nodes(case) if isinstance(n, App) and x in n.args)
        for shape in self._shapes(x, {node.symbol.unit for node in around}, from_end):
            deeper = depths | dict.fromkeys(variables(shape), depths[x] + 1)
            if not self._covers(substitute(case, {x: shape}), deeper, from_end):
                return False
        return True

    def _shapes(self, x: Var, absent: set[Symbol | None], from_end: bool) -> Iterator[Term]:
        """What a value of the sort can be. A unit is `absent` from its operator's arguments."""
        roots = [f for f in self._values if f.result is x.sort]
        for f in (f for f in roots if f not in absent):
            if not f.assoc:
                yield self._general(f)
                continue
            for root in (root for root in roots if root not in (f, f.unit)):
                parts = self._general(root), Var(f" {next(self._names)}", x.sort)
                yield App(f, parts[::-1] if from_end else parts)

    def _general(self, f: Symbol) -> Term:
        return App(f, tuple(Var(f" {next(self._names)}", sort) for sort in f.arguments))

    def _calls(self, case: App) -> Iterator[tuple[App, App, bool]]:
        """Each part with each left side of its root, and whether that rule has conditions."""
        for node in nodes(case):
            for rule in self._system.rules_of.get(node.symbol, ()) if isinstance(node, App) else ():
                assert isinstance(node, App)
                yield node, rule.left, bool(rule.conditions)

    def _is_reducible(self, case: App) -> bool:
        calls = ((node, left) for node, left, is_guarded in self._calls(case) if not is_guarded)
        return any(any(Search().redexes(left, node)) for node, left in calls)

    def _inspected(self, case: App) -> Iterator[Var]:
        """The variables that some left side asks more of, those for the root first."""
        for node, left, _ in reversed(list(self._calls(case))):
            yield from _asked(left, node) or ()


def _asked(pattern: Term, term: Term) -> list[Var] | None:
    """None if the two cannot match."""
    if isinstance(pattern, Var) or isinstance(term, Var):
        return [term] if isinstance(term, Var) and isinstance(pattern, App) else []
    f = pattern.symbol
    if f is not term.symbol and not f.unit:
        return None
    if f.has_laws:
        items = term.args if f is term.symbol else (term,)
        return [x for p in pattern.args for t in items for x in _asked(p, t) or ()] + [
            x for x in items if isinstance(x, Var) and f.assoc
        ]
    below = list(map(_asked, pattern.args, term.args))
    return None if None in below else [x for some in below for x in some or ()]
