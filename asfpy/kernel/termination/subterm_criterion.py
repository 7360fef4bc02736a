"""The subterm criterion (Hirokawa and Middeldorp 2004): one argument of each call never grows.

Modulo laws, some elements of a list or bag are a part of it too. A unit may vanish, and may be any
constant, so a part is surely smaller only if it lacks an application of an operator with no unit.
"""

from collections import Counter
from collections.abc import Mapping

import attrs

from asfpy.kernel.certificates import require
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import fold, symbols
from asfpy.terms.term import App, Chain, Term, Var, nodes, unwind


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
        return self.at_least(left, right) and is_larger(self._project(left), self._project(right))

    def _project(self, term: Term) -> Term:
        assert isinstance(term, App)
        require(term.symbol in self.arguments, "a call is not projected")
        return term.args[self.arguments[term.symbol]]


def is_larger(whole: Term, part: Term) -> bool:
    """Whether a term that `contains` another is larger in every instance."""
    if not any(f.unit for f in symbols(whole)):
        return whole != part

    def weight(node: Term, below: list[int]) -> int:
        if isinstance(node, Var) or node.symbol.unit or not below:
            return sum(below)
        return sum(below) + (node.count if isinstance(node, Chain) else max(1, len(below) - 1))

    return fold(whole, weight) > fold(part, weight)


def contains(whole: Term, part: Term) -> bool:
    for node in nodes(whole):
        if node == part:
            return True
        if isinstance(node, App) and isinstance(part, App) and _holds_run(node, part):
            return True
        if isinstance(node, Chain):
            (more, base), (fewer, other) = unwind(node.symbol, node), unwind(node.symbol, part)
            if more >= fewer and base == other:
                return True
    return False


def _holds_run(whole: App, part: App) -> bool:
    if whole.symbol is not part.symbol or not whole.symbol.assoc:
        return False
    if whole.symbol.comm:
        return not Counter(part.args) - Counter(whole.args)
    return any(whole.args[i : i + len(part.args)] == part.args for i in range(len(whole.args)))
