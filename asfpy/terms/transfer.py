"""Carrying a term over to another system, such as the same module loaded again after an edit."""

from collections.abc import Iterable
from typing import TypeVar

from asfpy.terms.derived import resupply
from asfpy.terms.signature import Sort, Symbol, tuple_sort
from asfpy.terms.structure import fold, symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var, rebuild

T = TypeVar("T")


def transfer(term: Term, system: System) -> Term | None:
    """The term over the declarations of the same module, name and type, if there is one of each."""
    own_sorts, own_symbols = set(system.sorts), set(system.symbols)

    def sort(old: Sort) -> Sort:
        if old in own_sorts:
            return old
        if old.components:
            return tuple_sort(tuple(map(sort, old.components)))
        key = old.module, old.name, old.literals
        return _only(s for s in system.sorts if (s.module, s.name, s.literals) == key)

    def symbol(old: Symbol) -> Symbol:
        if old in own_symbols:
            return old
        if supplied := resupply(old, sort, symbol):
            return supplied
        key = old.module, old.name, tuple(map(sort, old.arguments)), sort(old.result)
        return _only(s for s in system.symbols if (s.module, s.name, s.arguments, s.result) == key)

    try:
        heads = {old: symbol(old) for old in symbols(term)}
        leaves = {x: Var(x.name, sort(x.sort)) for x in variables(term)}
    except LookupError:
        return None
    if all(old == new for old, new in (*heads.items(), *leaves.items())):
        return term

    def combine(node: Term, below: list[Term]) -> Term:
        return (
            leaves[node]
            if isinstance(node, Var)
            else rebuild(node, heads[node.symbol], tuple(below))
        )

    return fold(term, combine)


def _only(candidates: Iterable[T]) -> T:
    found = list(candidates)
    if len(found) != 1:
        raise LookupError
    return found[0]
