"""All that decides how a system evaluates, as a text to key a build with.

It leaves out places and whatever only the checks read, so that editing a comment or a test changes
nothing. Every other field counts, so a new one cannot be forgotten. Unlike a digest, which is kept
for each rule, it is made in one pass.
"""

import functools
from collections.abc import Callable
from operator import attrgetter
from typing import Any

import attrs

from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var, rank

#: The name of a literal spells its `value`.
_IGNORED = {"place", "tag", "note", "value", "model", "weights", "conjectures", "measures"}


def blueprint(system: System) -> tuple[str, list[Sort | Symbol]]:
    """The text, and the declarations in it. Those of systems with one text correspond in order."""
    numbers: dict[Sort | Symbol, int] = {}
    table: list[object] = []

    def number(declaration: Sort | Symbol) -> int:
        if declaration not in numbers:
            table.append(fields(declaration))
            numbers[declaration] = len(table)
        return numbers[declaration]

    def prefix(term: Term) -> list[object]:
        words: list[object] = []
        stack = [term]
        while stack:
            node = stack.pop()
            if isinstance(node, Var):
                words += node.name, number(node.sort)
            elif isinstance(node, Chain):
                words += number(node.symbol), hex(node.count)
                stack.append(node.base)
            else:
                words += numbers.get(node.symbol) or number(node.symbol), len(node.args)
                stack += node.args
        return words

    def fields(item: Any) -> object:
        values = _getter(item.__class__)(item)
        return [x if not x or type(x) is str else plain(x) for x in values]

    def plain(item: Any) -> object:
        if isinstance(item, App | Var):
            return prefix(item)
        if isinstance(item, tuple):
            return list(map(plain, item))
        if isinstance(item, Sort | Symbol):
            return number(item)
        if isinstance(item, frozenset):
            return sorted(numbers[x] for x in item if x in numbers)
        return fields(item) if attrs.has(type(item)) else item

    whole = fields(system)
    # A place can break a tie in the order of terms.
    order = sorted((f for f in system.symbols if system.has_laws), key=rank)
    return ascii((whole, table, list(map(number, order)))), list(numbers)


@functools.cache
def _getter(kind: type) -> Callable[[object], tuple[object, ...]]:
    return attrgetter(*(f.name for f in attrs.fields(kind) if f.name not in _IGNORED))
