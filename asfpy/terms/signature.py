"""Sorts and function symbols.

Both are interned: two with equal fields are one object, also after unpickling, so `is` compares
them. The fields are a declaration's identity: its origin, its resolved bindings and its name.
"""

import enum
import os
import threading
import weakref
from fractions import Fraction
from typing import Any

import attrs

from asfpy.terms.place import Place

Number = int | Fraction | float
#: What a literal holds.
Value = Number | str

_INSTANCES: weakref.WeakValueDictionary[tuple[object, ...], Any] = weakref.WeakValueDictionary()
_INTERNING = threading.RLock()
if hasattr(os, "register_at_fork"):  # Or a child could find it held by a thread that it lacks.
    os.register_at_fork(
        before=_INTERNING.acquire,
        after_in_parent=_INTERNING.release,
        after_in_child=_INTERNING.release,
    )


def _fields(instance: Any) -> tuple[object, ...]:
    return tuple([getattr(instance, name) for name in instance.__match_args__])


class _Interned(type):
    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        fresh = super().__call__(*args, **kwargs)
        key = _fields(fresh)
        with _INTERNING:
            return _INSTANCES.setdefault(key, fresh)


class Literals(enum.Enum):
    """The kinds of built-in value."""

    INTEGER = "integer"
    RATIONAL = "rational"
    FLOAT = "float"
    STRING = "string"
    IDENTIFIER = "identifier"

    @property
    def is_text(self) -> bool:
        return self in (Literals.STRING, Literals.IDENTIFIER)


@attrs.frozen(eq=False, repr=False)
class Sort(metaclass=_Interned):
    """A declared sort, or the tuple sort of `components`."""

    name: str
    module: str = ""
    components: tuple["Sort", ...] = ()
    parameter: bool = False
    literals: Literals | None = None
    #: What each formal parameter of the declaring module stands for in this copy.
    bindings: tuple["Sort | Symbol", ...] = ()
    place: Place | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return Sort, _fields(self)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Sort {self.name}>"


class Role(enum.Enum):
    """What the source says about a symbol, or why the language supplies it."""

    FUNCTION = "function"
    #: Marked as one in the source. Most constructors are inferred: see `constructors.py`.
    CONSTRUCTOR = "constructor"
    #: A formal that no import has bound.
    PARAMETER = "parameter"
    #: A built-in number or text: a constant that holds a `value`.
    LITERAL = "literal"
    #: A built-in `operation` on literals. A comparison `uses` the constants true and false.
    PRIMITIVE = "primitive"
    #: The constructor `<_, _>` of a tuple sort.
    TUPLE = "tuple"
    #: A function of several arguments, which it `uses`, taking them as one tuple.
    SPREAD = "spread"
    #: ASF's `if` at one sort. It `uses` the constants true and false.
    IF = "if"


@attrs.frozen(eq=False, repr=False)
class Symbol(metaclass=_Interned):
    """A function symbol. If it is `mixfix`, each `_` in its name stands for an argument."""

    name: str
    arguments: tuple[Sort, ...]
    result: Sort
    module: str = ""
    mixfix: bool = False
    role: Role = Role.FUNCTION
    operation: str = ""
    uses: tuple["Symbol", ...] = ()
    value: Value | None = None
    #: What each formal parameter of the declaring module stands for in this copy.
    bindings: tuple["Sort | Symbol", ...] = ()
    #: The name as declared, which tells apart the instances of one scheme after a renaming.
    origin: str = ""
    place: Place | None = None
    #: Its author's advice for a user whose application of it is stuck or slow.
    note: str = ""
    #: Whether it may be stuck or endless on purpose.
    partial: bool = False
    #: Whether every run remembers its results.
    memo: bool = False
    #: The laws of a binary function. Terms that differ only by these are one term.
    assoc: bool = False
    comm: bool = False
    unit: "Symbol | None" = None
    has_laws: bool = attrs.field(init=False)

    @has_laws.default
    def _initial_has_laws(self) -> bool:
        return self.assoc or self.comm or self.unit is not None

    @property
    def arity(self) -> int:
        return len(self.arguments)

    @property
    def is_injection(self) -> bool:
        """Whether it is a constructor that is not written: `_ : ID -> EXP`."""
        return self.mixfix and self.name == "_"

    @property
    def declaration(self) -> str:
        """The symbol as a `functions` section declares it."""
        arguments = " × ".join(_factor(sort) for sort in self.arguments)
        return f"{self.name} : {arguments}{' ' if arguments else ''}→ {self.result}"

    def __reduce__(self) -> tuple[object, ...]:
        return Symbol, _fields(self)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Symbol {self.declaration}>"


def _factor(sort: Sort) -> str:
    return f"({sort})" if sort.components else sort.name


def tuple_sort(components: tuple[Sort, ...]) -> Sort:
    return Sort(" × ".join(_factor(sort) for sort in components), components=components)
