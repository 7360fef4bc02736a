"""The sum of flat systems. Equal declarations and rules are one, since they are equal values."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeVar

from asfpy.flatten.names import Declaration
from asfpy.syntax.forms import parts_of
from asfpy.terms.derived import DERIVED
from asfpy.terms.signature import Sort
from asfpy.terms.system import System

T = TypeVar("T")


def _union(groups: Iterable[Iterable[T]]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(chain.from_iterable(groups)))


def unite(name: str, systems: Sequence[System]) -> System:
    """A declaration is hidden in the sum only if it is in every part that has it."""
    hidden: set[Declaration] = set().union(*(system.hidden for system in systems))
    for system in systems if hidden else ():
        hidden -= hidden.intersection(chain(system.sorts, system.symbols)) - system.hidden
    return System(
        name,
        sorts=_union(system.sorts for system in systems),
        symbols=_union(system.symbols for system in systems),
        rules=_union(system.rules for system in systems),
        hidden=frozenset(hidden),
        parameters=_union(system.parameters for system in systems),
        priorities=_union(system.priorities for system in systems),
        numerals=_union(system.numerals for system in systems),
        model=_union(system.model for system in systems),
    )


def declared(system: System) -> Iterator[Declaration]:
    """The sorts and functions that some module declares."""
    yield from (sort for sort in system.sorts if not sort.components)
    yield from (symbol for symbol in system.symbols if symbol.role not in DERIVED)


def exported(system: System) -> list[Declaration]:
    return [declaration for declaration in declared(system) if declaration not in system.hidden]


def appearance(declaration: Declaration) -> object:
    """All that a context can tell about a declaration."""
    if isinstance(declaration, Sort):
        return declaration.name
    return parts_of(declaration), declaration.arguments, declaration.result


def find_clash(declarations: Iterable[Declaration]) -> tuple[Declaration, Declaration] | None:
    seen: dict[object, Declaration] = {}
    for declaration in declarations:
        first = seen.setdefault(appearance(declaration), declaration)
        if first is not declaration:
            return first, declaration
    return None
