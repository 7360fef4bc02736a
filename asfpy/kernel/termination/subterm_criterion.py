"""The subterm criterion (Hirokawa and Middeldorp 2004): one argument of each call never grows."""

from collections.abc import Mapping

import attrs

from asfpy.kernel.certificates import require
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Chain, Term, nodes, unwind


@attrs.frozen(eq=False)
class Projection:
    """Compares the sides of a pair by one argument of each. No rule needs to decrease."""

    arguments: Mapping[Symbol, int]

    def validate(self) -> None:
        for symbol, index in self.arguments.items():
            require(0 <= index < symbol.arity, f"{symbol} has no such argument")

    def regards(self, symbol: Symbol, index: int) -> bool:
        return False

    def at_least(self, left: Term, right: Term) -> bool:
        return contains(self._project(left), self._project(right))

    def greater(self, left: Term, right: Term) -> bool:
        return self.at_least(left, right) and self._project(left) != self._project(right)

    def _project(self, term: Term) -> Term:
        assert isinstance(term, App)
        require(term.symbol in self.arguments, "a call is not projected")
        return term.args[self.arguments[term.symbol]]


def contains(whole: Term, part: Term) -> bool:
    for node in nodes(whole):
        if node == part:
            return True
        if isinstance(node, Chain):
            (more, base), (fewer, other) = unwind(node.symbol, node), unwind(node.symbol, part)
            if more >= fewer and base == other:
                return True
    return False
