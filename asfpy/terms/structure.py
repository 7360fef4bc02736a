"""What a term is made of: variables, symbols, size, height, subterms and positions."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.term import App, Chain, Term, Var, children, nodes

#: The path from the root: argument numbers, counted from 0.
Position = tuple[int, ...]

T = TypeVar("T")
_SMALL = 100


def fold(term: Term, combine: Callable[[Term, list[T]], T]) -> T:
    """Compute bottom-up, once per stored node. A `Chain` is one node, above its base."""
    values: dict[int, T] = {}
    for node in nodes(term):
        values[id(node)] = combine(node, [values[id(child)] for child in children(node)])
    return values[id(term)]


def pairwise_fold(symbol: Symbol, apply: Callable[[Sequence[T]], T], below: Sequence[T]) -> T:
    """Apply the meaning of a symbol. An associative one takes its elements two at a time."""
    return functools.reduce(lambda a, b: apply((a, b)), below) if symbol.assoc else apply(below)


def variables(*terms: Term) -> tuple[Var, ...]:
    """The distinct variables, from left to right."""
    found: dict[Var, None] = {}
    seen: set[int] = set()
    stack = list(terms[::-1])
    while stack:  # Not by `nodes`, since loading and planning call this for every term.
        node = stack.pop()
        if isinstance(node, Var):
            found[node] = None
        elif not (node.closed or id(node) in seen):
            seen.add(id(node))
            stack += (node.base,) if isinstance(node, Chain) else node.args[::-1]
    return tuple(found)


def symbols(*terms: Term) -> tuple[Symbol, ...]:
    """The distinct function symbols, innermost first."""
    found: dict[Symbol, None] = {}
    seen: set[int] = set()
    stack: list[Term | Symbol] = list(terms[::-1])
    while stack:
        node = stack.pop()
        if isinstance(node, App):
            if id(node) not in seen:
                seen.add(id(node))
                stack.append(node.symbol)
                stack += (node.base,) if isinstance(node, Chain) else node.args[::-1]
        elif not isinstance(node, Var):
            found[node] = None
    return tuple(found)


def _levels(node: Term) -> int:
    return node.count if isinstance(node, Chain) else 1


def _occurrences(node: Term) -> int:
    return len(node.args) - 1 if isinstance(node, App) and node.symbol.assoc else _levels(node)


def size(term: Term) -> int:
    """The number of occurrences of symbols and variables."""
    parts = [term]
    for part in parts:  # Most terms are small and plain, and are quicker to walk as trees.
        if isinstance(part, App):
            if len(parts) > _SMALL or isinstance(part, Chain) or part.symbol.assoc:
                return fold(term, lambda node, below: _occurrences(node) + sum(below))
            parts += part.args
    return len(parts)


def height(term: Term) -> int:
    """The length of the longest position: 0 for a constant or a variable."""
    return fold(term, lambda node, below: _levels(node) + max(below) if below else 0)


def is_linear(term: Term) -> bool:
    """Whether no variable occurs twice."""
    occurrences: int = fold(term, lambda node, below: isinstance(node, Var) + sum(below))
    return occurrences == len(variables(term))


def subterms(term: Term) -> Iterator[Term]:
    """The distinct subterms, the term itself first."""
    seen: set[Term] = set()
    stack = [term]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            if isinstance(node, App):
                stack += node.args[::-1]


def positions(term: Term) -> Iterator[tuple[Position, Term]]:
    """Every position with its subterm, in preorder."""
    stack: list[tuple[Position, Term]] = [((), term)]
    while stack:
        position, node = stack.pop()
        yield position, node
        if isinstance(node, App):
            stack += [((*position, i), arg) for i, arg in enumerate(node.args)][::-1]


def _path(term: Term, position: Position) -> list[App]:
    above = []
    for index in position:
        if not isinstance(term, App) or not 0 <= index < len(term.args):
            raise IndexError(f"the term has no position {position}")
        above.append(term)
        term = term.args[index]
    return above


def subterm_at(term: Term, position: Position) -> Term:
    return _path(term, position)[-1].args[position[-1]] if position else term


def replace_at(term: Term, position: Position, replacement: Term) -> Term:
    for parent, i in zip(_path(term, position)[::-1], position[::-1], strict=True):
        replacement = App(parent.symbol, (*parent.args[:i], replacement, *parent.args[i + 1 :]))
    return replacement


def bottom_up(term: Term) -> Iterator[Term]:
    """The distinct subterms, each after its arguments. Unlike `nodes`, it unfolds chains."""
    waiting = [term]
    done: set[Term] = set()
    while waiting:
        node = waiting[-1]
        below = [a for a in node.args if a not in done] if isinstance(node, App) else []
        if below:
            waiting += below
        elif waiting.pop() not in done:
            done.add(node)
            yield node


def general(symbol: Symbol) -> App:
    """A symbol applied to distinct variables."""
    return App(symbol, tuple(Var(f"x{i}", sort) for i, sort in enumerate(symbol.arguments, 1)))


def abstract_value(sort: Sort, number: int = 1) -> App:
    """A value of a parameter sort: a formal constant that no module declares."""
    return App(Symbol(f"{sort.name.lower()}{number}", (), sort, role=Role.PARAMETER))
