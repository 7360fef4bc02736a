"""The weighted path order (Yamada, Kusakari and Sakabe 2015), with an argument filtering.

Terms are compared by weight first, then by the precedence of their roots, then by their arguments
lexicographically. Without weights it is the lexicographic path order, and with sums as weights it
is the Knuth-Bendix order.
"""

import functools
from collections.abc import Mapping

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.termination.algebra import Algebra
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term, Var

#: Comparisons recurse, so searches keep to terms of at most this height.
HIGHEST = 80

_UNRELATED, _AT_LEAST, _GREATER = range(3)


@attrs.frozen(eq=False)
class PathOrder:
    #: Higher numbers come first. Symbols that are left out have 0.
    precedence: Mapping[Symbol, int]
    #: The arguments that are compared, in that order. By default, all from left to right.
    status: Mapping[Symbol, tuple[int, ...]] = attrs.Factory(dict)
    #: The symbols that are read as one of their arguments.
    collapsed: Mapping[Symbol, int] = attrs.Factory(dict)
    weights: Algebra | None = None

    def validate(self) -> None:
        chosen = [(f, i) for f, indices in self.status.items() for i in indices]
        for symbol, index in (*chosen, *self.collapsed.items()):
            require(0 <= index < symbol.arity, f"{symbol} has no such argument")
        if self.weights is not None:
            require(type(self.weights) is Algebra, "the weights are none that the kernel knows")
            self.weights.validate()
            require(self.weights.dimension == 1, "weights are not numbers")

    def compared(self, symbol: Symbol) -> tuple[int, ...]:
        """An argument that may outweigh the whole term is never compared."""
        listed = self.status.get(symbol, range(symbol.arity))
        return tuple(i for i in listed if self.weights is None or self.weights.covers(symbol, i))

    def regards(self, symbol: Symbol, index: int) -> bool:
        if symbol in self.collapsed:
            return index == self.collapsed[symbol]
        weighed = self.weights is not None and self.weights.regards(symbol, index)
        return weighed or index in self.compared(symbol)

    def at_least(self, left: Term, right: Term) -> bool:
        return self._relate(left, right) >= _AT_LEAST

    def greater(self, left: Term, right: Term) -> bool:
        return self._relate(left, right) == _GREATER

    def _filtered(self, term: Term) -> Term:
        if isinstance(term, Var) or not self.collapsed:
            return term
        if term.symbol in self.collapsed:
            return self._filtered(term.args[self.collapsed[term.symbol]])
        return App(term.symbol, tuple(map(self._filtered, term.args)))

    def _relate(self, left: Term, right: Term) -> int:
        @functools.cache
        def relate(s: Term, t: Term) -> int:
            if s == t:
                return _AT_LEAST
            if self.weights is not None:
                if self.weights.greater(s, t):
                    return _GREATER
                if not self.weights.at_least(s, t):
                    return _UNRELATED
            if isinstance(s, Var):
                return _UNRELATED
            mine = [s.args[i] for i in self.compared(s.symbol)]
            if any(relate(arg, t) for arg in mine):
                return _GREATER
            if isinstance(t, Var):
                return _UNRELATED
            theirs = [t.args[i] for i in self.compared(t.symbol)]
            lead = self.precedence.get(s.symbol, 0) - self.precedence.get(t.symbol, 0)
            if lead < 0 or any(relate(s, arg) != _GREATER for arg in theirs):
                return _UNRELATED
            return _GREATER if lead else lexicographic(mine, theirs)

        def lexicographic(mine: list[Term], theirs: list[Term]) -> int:
            for s, t in zip(mine, theirs, strict=False):
                if (relation := relate(s, t)) != _AT_LEAST:
                    return relation
            if len(mine) == len(theirs):
                return _AT_LEAST
            return _GREATER if len(mine) > len(theirs) else _UNRELATED

        return relate(self._filtered(left), self._filtered(right))
