"""Printing in the notation of the outside formats: `f(a,b)`."""

from collections.abc import Iterator

from asfpy.terms.term import Term, Var, unwind

_PIECES_PER_CHUNK = 1 << 12
_LEVELS_PER_PIECE = 1 << 10


def prefix_chunks(term: Term) -> Iterator[str]:
    """The text of a term, in pieces that need not be held in memory together."""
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
            pieces.append(item.name)
        elif not item.symbol.arguments:
            pieces.append(item.symbol.name)
        elif item.symbol.arity == 1:
            count, base = unwind(item.symbol, item)
            stack += ((")", count), base, (item.symbol.name + "(", count))
        else:
            pieces.append(item.symbol.name + "(")
            stack.append(")")
            for arg in item.args[:0:-1]:
                stack += (arg, ",")
            stack.append(item.args[0])
        if len(pieces) >= _PIECES_PER_CHUNK or not stack:
            yield "".join(pieces)
            pieces.clear()
