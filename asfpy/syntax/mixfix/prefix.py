"""Printing in the notation of the outside formats: `f(a,b)`."""

from collections.abc import Callable, Iterator
from operator import attrgetter

from asfpy.terms.signature import Symbol
from asfpy.terms.term import Term, Var, nested, unwind

_PIECES_PER_CHUNK = 1 << 12
_LEVELS_PER_PIECE = 1 << 10


def prefix_chunks(
    term: Term,
    name: Callable[[Symbol | Var], str] = attrgetter("name"),
    opening: str = "{}(",
    separator: str = ",",
) -> Iterator[str]:
    """The text of a term, in pieces that need not be held in memory together.

    `opening` is what stands before the arguments, with `{}` for the function's name.
    """
    before, after = opening.split("{}")
    pieces: list[str] = []
    stack: list[Term | str | tuple[str, int]] = [term]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif isinstance(item, tuple):
            text, count = item
            pieces.append(text * min(count, _LEVELS_PER_PIECE))
            stack += [(text, count - _LEVELS_PER_PIECE)] if count > _LEVELS_PER_PIECE else []
        elif isinstance(item, Var):
            pieces.append(name(item))
        elif not item.symbol.arguments:
            pieces.append(name(item.symbol))
        elif item.symbol.arity == 1:
            count, base = unwind(item.symbol, item)
            stack += ((")", count), base, (f"{before}{name(item.symbol)}{after}", count))
        else:
            pieces.append(f"{before}{name(item.symbol)}{after}")
            stack.append(")")
            args = nested(item).args if len(item.args) > item.symbol.arity else item.args
            for arg in args[:0:-1]:
                stack += (arg, separator)
            stack.append(item.args[0])
        if len(pieces) >= _PIECES_PER_CHUNK or not stack:
            yield "".join(pieces)
            pieces.clear()
