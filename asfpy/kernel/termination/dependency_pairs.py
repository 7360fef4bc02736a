"""Dependency pairs, their graph and their usable rules: the terms in which proofs are stated.

A pair `l♯ → t♯` says that a call `l` leads to the call `t`. Rules terminate exactly if there is
no infinite chain of pairs in which each right side, with terminating arguments, rewrites below
the root to the next left side (Arts and Giesl 2000). In an innermost chain, the arguments of
each left side are normal forms. The estimates of the graph and of the usable rules are those of
Giesl, Thiemann and Schneider-Kamp (FroCoS 2005). Both may only ever err by giving too much.

All rules here are unravelled. In an innermost chain, "normal" means so in the real system. The
arguments of a right side may have been reduced in any way, since an import need only be weakly
normalising.
"""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from asfpy.kernel.termination.laws import shrinks
from asfpy.kernel.termination.unravelling import exact_rules, is_opaque
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.graphs import components
from asfpy.terms.laws import extensions, holds_laws
from asfpy.terms.matching import match
from asfpy.terms.path_index import PathIndex
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import general, symbols, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Term, Var, children, nodes, rebuild
from asfpy.terms.unification import unify

#: Called often in long computations, so that a search can stop one by raising.
Tick = Callable[[], None]

#: Ends the names of the variables that are made up here. No source can hold it.
_APART = "\0"

_CAP_DEPTH = 60
_MOST_EXACT = 100
_MARK = "marked"


@attrs.frozen(cache_hash=True)
class Pair:
    """A dependency pair of `rule`, or what became of one. Both roots are `marked`."""

    left: App
    right: App
    rule: Rule


#: A strongly connected component of the graph.
Cycle = tuple[Pair, ...]

_Vertex = Pair | App | tuple[App]


def marked(term: App) -> App:
    f = term.symbol
    if f.has_laws:
        return term
    return App(Symbol(f"{f}♯", f.arguments, f.result, operation=_MARK, uses=(f,)), term.args)


def unmarked(symbol: Symbol) -> Symbol:
    return symbol.uses[0] if symbol.operation == _MARK else symbol


def unmarked_term(term: Term) -> Term:
    return App(unmarked(term.symbol), term.args) if isinstance(term, App) else term


@functools.lru_cache(maxsize=4096)
def apart(term: Term) -> Term:
    """The term with variables that no rule or pair has, also for the arguments that have laws."""
    if isinstance(term, App) and holds_laws(term):
        numbers = itertools.count()

        def opened(part: Term) -> Term:
            if isinstance(part, App) and part.symbol.has_laws:
                return Var(f"{next(numbers)} ", part.sort)
            if isinstance(part, Var) or not holds_laws(part):
                return part
            return rebuild(part, part.symbol, tuple(map(opened, children(part))))

        is_free = not term.symbol.has_laws
        term = App(term.symbol, tuple(map(opened, term.args))) if is_free else general(term.symbol)
    return substitute(term, {x: Var(x.name + _APART, x.sort) for x in variables(term)})


def innermost_suffices(rules: Sequence[Rule], tick: Tick = lambda: None) -> bool:
    """Whether all overlaps are trivial and at the root.

    Innermost termination then implies termination (Gramlich 1995).
    """
    for pair in critical_pairs(rules):  # An opaque rule overlaps itself.
        tick()
        if pair.position or not pair.trivial:
            return False
    return True


class Cap:
    """Replaces by a new variable each part of a term that a rewrite step may change."""

    def __init__(self, sides: Iterable[Term], *, keep_variables: bool) -> None:
        """Steps start from instances of `sides`. Kept variables stand for normal forms."""
        sides = list(sides)
        self._index = PathIndex((side, apart(side)) for side in sides)
        self._roots = {side.symbol for side in sides if isinstance(side, App)}
        self._anywhere = any(isinstance(side, Var) for side in sides)
        # A parameter sort may turn out to be any of the others.
        self._everywhere = any(isinstance(side, Var) and side.sort.parameter for side in sides)
        self._keep_variables = keep_variables
        self._numbers = itertools.count()

    def below_root(self, term: App, depth: int = _CAP_DEPTH) -> App:
        if term.symbol.has_laws:
            return App(term.symbol, tuple(map(self._any, term.symbol.arguments)))
        return App(term.symbol, tuple([self._cap(arg, depth - 1) for arg in term.args]))

    def _cap(self, term: Term, depth: int) -> Term:
        if isinstance(term, Var):
            if self._keep_variables:
                return term
        elif self._everywhere or term.symbol.has_laws:
            pass
        elif depth:
            capped = self.below_root(term, depth)
            if all(unify(side, capped) is None for side in self._index.unifying(capped)):
                return capped
        elif term.closed and not self._anywhere and self._roots.isdisjoint(symbols(term)):
            return self._any(term.sort) if holds_laws(term) else term
        return self._any(term.sort)

    def _any(self, sort: Sort) -> Var:
        return Var(f"{_APART}{next(self._numbers)}", sort)


class PairGraph:
    """What may follow what in the chains, or the innermost chains, of some rules."""

    def __init__(self, rules: Sequence[Rule], innermost: bool, tick: Tick = lambda: None) -> None:
        self.rules = rules
        self.innermost = innermost
        self.tick = tick
        self.has_laws = holds_laws(*(side for rule in rules for side in rule.terms))
        self.defined = {rule.left.symbol for rule in rules}
        self._cap = Cap((rule.left for rule in rules), keep_variables=innermost)
        self._blind = Cap((r.left for r in rules), keep_variables=False) if innermost else self._cap
        self._exact = set(exact_rules(rules))
        self._index = PathIndex((rule.left, (rule, apart(rule.left))) for rule in rules)
        self._applicable: dict[App, list[Rule]] = {}
        self._capped: dict[App, App] = {}
        self._meetings: dict[tuple[App, App], Substitution | None] = {}
        self._edges: dict[tuple[Pair, App], bool] = {}

    def pairs(self) -> list[Pair]:
        """A call that is part of the left side is left out: it terminates by minimality."""
        found = []
        for rule in self.rules:
            self.tick()
            if is_opaque(rule) or (rule.left.symbol.assoc and shrinks(rule)):
                continue
            for whole, result, *_ in itertools.islice(extensions(rule), 1, None):
                assert isinstance(result, App)
                found.append(Pair(whole, result, rule))
            left, given = marked(rule.left), {t for arg in rule.left.args for t in nodes(arg)}
            for call in nodes(rule.right):
                if isinstance(call, App) and call.symbol in self.defined and call not in given:
                    self.tick()
                    found.append(Pair(left, marked(call), rule))
        return list(dict.fromkeys(found))

    def cycles(self, pairs: Sequence[Pair]) -> list[Cycle]:
        """The strongly connected components that have an edge, each in the order given."""
        found = []
        for cycle in self._cycles(pairs, exact=False):
            worth_it = self.innermost and len(cycle) <= _MOST_EXACT
            found += self._cycles(cycle, exact=True) if worth_it else [cycle]
        return found

    def _cycles(self, pairs: Sequence[Pair], *, exact: bool) -> list[Cycle]:
        """Edges go by way of the sides, of which there are far fewer than pairs.

        Unless it is to be `exact`, an edge depends on no more of a pair than its right side.
        """
        starting: dict[App, list[Pair]] = {}
        for pair in pairs:
            starting.setdefault(pair.left, []).append(pair)
        lefts = PathIndex((left, left) for left in starting)

        def successors(vertex: _Vertex) -> Iterable[_Vertex]:
            self.tick()
            if isinstance(vertex, App):
                return starting[vertex]
            if isinstance(vertex, tuple):
                candidates = lefts.unifying(self.capped(vertex[0]))
                return [left for left in candidates if self._meeting(vertex[0], left) is not None]
            if exact:
                candidates = lefts.unifying(self.capped(vertex.right))
                return [left for left in candidates if self.may_follow(vertex, left)]
            return [(vertex.right,)]

        place = {pair: i for i, pair in enumerate(pairs)}
        roots: Sequence[_Vertex] = pairs
        found = [c for c in components(roots, successors) if len(c) > 1]
        numbers = sorted(sorted(place[v] for v in c if isinstance(v, Pair)) for c in found)
        return [tuple(pairs[i] for i in component) for component in numbers]

    def capped(self, term: App) -> App:
        if term not in self._capped:
            self._capped[term] = self._cap.below_root(term)
        return self._capped[term]

    def _meeting(self, right: App, left: App) -> Substitution | None:
        """What the variables of `right` must be for it to rewrite to an instance of `left`."""
        if (right, left) not in self._meetings:
            self.tick()
            renamed = apart(left)
            unifier = unify(renamed, self.capped(right))
            fits = unifier is not None and self.may_start(substitute(renamed, unifier))
            self._meetings[right, left] = unifier if fits else None
        return self._meetings[right, left]

    def may_follow(self, pair: Pair, left: App) -> bool:
        """Whether a pair with this left side may come next in a chain."""
        if (pair, left) not in self._edges:
            self.tick()
            unifier = self._meeting(pair.right, left)
            fits = unifier is not None and self.may_start(substitute(pair.left, unifier))
            self._edges[pair, left] = fits
        return self._edges[pair, left]

    def may_start(self, *lefts: Term) -> bool:
        """Whether instances of these marked terms can be left sides in a chain."""
        return not self.innermost or not any(self._is_redex(t) for s in lefts for t in nodes(s))

    def _is_redex(self, term: Term) -> bool:
        if isinstance(term, Var) or term.symbol not in self.defined:
            return False
        lefts = (left for rule, left in self._index.matching(term) if rule in self._exact)
        return any(match(left, term) is not None for left in lefts)

    def applicable(self, term: Term) -> list[Rule]:
        """The rules that may apply at the root of an instance, once its arguments are rewritten."""
        if isinstance(term, Var) or term.symbol not in self.defined:
            return []
        if term not in self._applicable:
            capped, found = self._blind.below_root(term), []
            for rule, left in self._index.unifying(capped):
                self.tick()
                if unify(left, capped) is not None:
                    found.append(rule)
            self._applicable[term] = found
        return self._applicable[term]

    def usable(
        self, pairs: Iterable[Pair], regards: Callable[[Symbol, int], bool] = lambda f, i: True
    ) -> Iterator[Rule]:
        """The rules that may run between two pairs, in the arguments that an order `regards`.

        Under full rewriting, others may run inside the values of variables. An order can ignore
        those because chains are minimal, rules are finitely many, and every order here extends to
        new projections `c(x, y) → x` and `c(x, y) → y`.
        """
        stack = [side for pair in pairs for side in self.seen_in(pair)]
        seen: set[tuple[Term, bool] | Rule] = set()
        while stack:
            term, is_called = side = stack.pop()
            if isinstance(term, App) and side not in seen:
                seen.add(side)
                f = term.symbol
                below = enumerate(children(term))
                stack += [(t, is_called) for i, t in below if f.has_laws or regards(f, i)]
                for rule in self.applicable(term) if is_called or f.has_laws else ():
                    if rule not in seen:
                        seen.add(rule)
                        stack += self.seen_in(rule)
                        yield rule

    def seen_in(self, item: Pair | Rule) -> list[tuple[Term, bool]]:
        """The sides that make rules usable, each with whether all its functions count as called."""
        return [(item.left, False), (item.right, True)] if self.has_laws else [(item.right, True)]
