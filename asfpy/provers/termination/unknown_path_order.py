"""A path order with unknown precedence, filtering and weights, as constraints for the solver.

The constraints follow the definition in the kernel's `path_order.py` case by case, after Codish,
Schneider-Kamp, Lagoon, Thiemann and Giesl (2006). A collapsed symbol is one that compares a single
argument, and whose weight is just that argument's.
"""

import attrs

from asfpy.kernel.termination.path_order import PathOrder
from asfpy.provers.smt import Formula, Model, Number, Truth
from asfpy.provers.termination.unknown_algebra import UnknownAlgebra
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term, Var

_LEVELS = 63


@attrs.frozen
class _Choices:
    precedence: Number
    #: `places[k][i]`: whether argument i is the k-th to be compared.
    places: list[list[Truth]]
    compared: list[Truth]
    collapsed: Truth


class UnknownPathOrder:
    def __init__(self, formula: Formula, weights: UnknownAlgebra | None = None) -> None:
        self._formula = formula
        self._weights = weights
        self._symbols: dict[Symbol, _Choices] = {}
        self._relations: dict[tuple[Term, Term, bool], Truth] = {}

    def regards(self, symbol: Symbol, index: int) -> Truth:
        if self._weights is None:
            return self._choices(symbol).compared[index]
        return self._weights.regards(symbol, index)

    def at_least(self, left: Term, right: Term) -> Truth:
        return self._relate(left, right, False)

    def greater(self, left: Term, right: Term) -> Truth:
        return self._relate(left, right, True)

    def decode(self, model: Model) -> PathOrder:
        precedence, status, collapsed = {}, {}, {}
        for symbol, choices in self._symbols.items():
            order = tuple(i for row in choices.places for i, here in enumerate(row) if model(here))
            if model(choices.collapsed):
                collapsed[symbol] = order[0]
            else:
                precedence[symbol], status[symbol] = model(choices.precedence), order
        weights = self._weights.decode(model) if self._weights else None
        return PathOrder(precedence, status, collapsed, weights)

    def _choices(self, symbol: Symbol) -> _Choices:
        if symbol in self._symbols:
            return self._symbols[symbol]
        f, indices = self._formula, range(symbol.arity)
        places = [[f.truth() for _ in indices] for _ in indices]
        columns = [[row[i] for row in places] for i in indices]
        f.require(*map(f.at_most_one, places + columns))
        f.require(*(f.implies(f.any(places[k]), f.any(places[k - 1])) for k in indices[1:]))
        compared = [f.any(column) for column in columns]
        collapsed = f.truth() if indices else False
        f.require(f.implies(collapsed, f.all([f.any(compared), f.at_most_one(compared)])))
        if self._weights is not None:
            f.require(f.implies(collapsed, self._weights.is_projection(symbol)))
            for i in indices:
                weighed = self._weights.regards(symbol, i)
                f.require(f.implies(compared[i], weighed))
                f.require(f.implies(f.all([collapsed, weighed]), compared[i]))
        self._symbols[symbol] = _Choices(f.number(0, _LEVELS), places, compared, collapsed)
        return self._symbols[symbol]

    def _relate(self, s: Term, t: Term, strict: bool) -> Truth:
        if s == t:
            return not strict
        if (s, t, strict) not in self._relations:
            f, relation = self._formula, self._by_structure(s, t, strict)
            if self._weights is not None:
                tie = f.all([self._weights.at_least(s, t), relation])
                relation = f.any([self._weights.greater(s, t), tie])
            self._relations[s, t, strict] = relation
        return self._relations[s, t, strict]

    def _by_structure(self, s: Term, t: Term, strict: bool) -> Truth:
        f = self._formula
        cases: list[Truth] = []
        if isinstance(t, App):
            theirs = self._choices(t.symbol)
            through = zip(theirs.compared, t.args, strict=True)
            inside = f.any([f.all([c, self._relate(s, arg, strict)]) for c, arg in through])
            cases.append(f.all([theirs.collapsed, inside]))
        if isinstance(s, Var):
            return f.any(cases)
        mine = self._choices(s.symbol)
        kept = f.negation(mine.collapsed)
        for compared, arg in zip(mine.compared, s.args, strict=True):
            enough = f.any([kept, self._relate(arg, t, strict)])
            cases.append(f.all([compared, self._relate(arg, t, False), enough]))
        if isinstance(t, App):
            through = zip(theirs.compared, t.args, strict=True)
            above = [f.implies(c, self._relate(s, arg, True)) for c, arg in through]
            tie = [f.at_least(mine.precedence, theirs.precedence), self._in_turn(s, t, strict)]
            leads = f.any([f.at_least(mine.precedence, theirs.precedence, 1), f.all(tie)])
            cases.append(f.all([kept, f.negation(theirs.collapsed), leads, *above]))
        return f.any(cases)

    def _in_turn(self, s: App, t: App, strict: bool) -> Truth:
        """The lexicographic comparison of the arguments, built from the last place to the first."""
        f = self._formula
        mine, theirs = self._choices(s.symbol).places, self._choices(t.symbol).places

        def related(k: int, strictly: bool) -> Truth:
            return f.any(
                f.all([a, b, self._relate(s.args[i], t.args[j], strictly)])
                for i, a in enumerate(mine[k])
                for j, b in enumerate(theirs[k])
                if i == j or s.symbol is not t.symbol
            )

        shared = min(len(mine), len(theirs))
        rest: Truth = False
        for k in range(shared, -1, -1):
            ended = f.negation(f.any(theirs[k])) if k < len(theirs) else True
            goes_on = f.any(mine[k]) if k < len(mine) else False
            cases = [f.all([ended, goes_on if strict else True])]
            if k < shared:
                cases += [related(k, True), f.all([related(k, False), rest])]
            rest = f.any(cases)
        return rest
