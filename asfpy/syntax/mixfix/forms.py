"""The shapes in which functions are applied, as sequences of tokens and holes."""

import enum
import re
from functools import lru_cache

import attrs

from asfpy.terms.signature import Sort, Symbol

#: Tokens, with None for each argument.
Parts = tuple[str | None, ...]

# A word ends where punctuation starts, so `1:_` has the two tokens `1` and `:`.
_LETTER = r"(?:[^\W_]|[\u0300-\u036f\u0900-\u0dff])"
WORD = rf"{_LETTER}(?:{_LETTER}|['′]|-(?={_LETTER}))*"
_PART = re.compile(rf"_|[(),]|{WORD}|(?:(?!{_LETTER})[^\s_(),])+")


class Kind(enum.Enum):
    OPERATOR = enum.auto()
    CALL = enum.auto()
    #: A constant, a variable or a number.
    ATOM = enum.auto()
    BRACKETS = enum.auto()
    #: `t :: SORT`.
    ANNOTATION = enum.auto()
    INJECTION = enum.auto()


@attrs.define(eq=False)
class Form:
    """One way to write an application, shared by the symbols that are written so and rank alike."""

    kind: Kind
    parts: Parts
    symbols: list[Symbol] = attrs.Factory(list)
    #: The sort that an annotation states.
    sort: Sort | None = None
    #: Whether it starts, and ends, with an argument. Only there can two operators compete.
    left_open: bool = attrs.field(init=False)
    right_open: bool = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        self.left_open = self.parts[0] is None
        self.right_open = self.parts[-1] is None

    @property
    def is_juxtaposition(self) -> bool:
        return self.parts[:2] == (None, None)


BRACKETS = Form(Kind.BRACKETS, ("(", None, ")"))
#: The form of variables and numbers, which no signature lists.
ATOM = Form(Kind.ATOM, ("",))
#: The form of all injections. It has no token, so no text is matched against it.
INJECTION = Form(Kind.INJECTION, (None,))


@lru_cache(maxsize=4096)
def operator_parts(name: str) -> Parts:
    return tuple(None if part == "_" else part for part in _PART.findall(name))


@lru_cache(maxsize=16384)
def call_parts(name: str, arity: int) -> Parts:
    return (name, "(", *((None, ",") * arity)[:-1], ")")


def parts_of(symbol: Symbol) -> Parts:
    """How a symbol is usually written."""
    if symbol.mixfix:
        return operator_parts(symbol.name)
    return call_parts(symbol.name, symbol.arity) if symbol.arguments else (symbol.name,)


def annotation_token(sort: Sort) -> str:
    return f":: {sort.name}"
