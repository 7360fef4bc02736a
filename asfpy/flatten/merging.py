"""The sum of flat systems. Equal declarations and rules are one, since they are equal values."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, filterfalse
from typing import TypeVar

import attrs

from asfpy.flatten.names import Declaration
from asfpy.syntax.mixfix.forms import parts_of
from asfpy.terms.derived import DERIVED
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.system import Parameter, System

T = TypeVar("T")


def _union(groups: Iterable[tuple[T, ...]]) -> tuple[T, ...]:
    filled = [group for group in groups if group]
    if len(filled) == 1:
        return filled[0]
    items = list(chain.from_iterable(filled))
    # Most repeats are the very same object, and are found far sooner by identity.
    return tuple(dict.fromkeys(dict(zip(map(id, items), items, strict=True)).values()))


def _merged(parameters: tuple[Parameter, ...]) -> tuple[Parameter, ...]:
    """A parameter is one on all routes, and has the axioms of each: a renaming may change them."""
    copies: dict[Parameter, list[Parameter]] = {}
    for parameter in parameters:
        copies.setdefault(attrs.evolve(parameter, axioms=()), []).append(parameter)
    return tuple(attrs.evolve(p, axioms=_union(c.axioms for c in cs)) for p, cs in copies.items())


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
        parameters=_merged(_union(system.parameters for system in systems)),
        priorities=_union(system.priorities for system in systems),
        numerals=_union(system.numerals for system in systems),
        model=_union(system.model for system in systems),
        conjectures=_union(system.conjectures for system in systems),
        measures=_union(system.measures for system in systems),
    )


def declared(system: System) -> list[Declaration]:
    """The sorts and functions that some module declares."""
    sorts = [sort for sort in system.sorts if not sort.components]
    return [*sorts, *filterfalse(_is_derived, system.symbols)]


def exported(system: System) -> list[Declaration]:
    return list(filterfalse(system.hidden.__contains__, declared(system)))


# These two are asked of every declaration again in each module that imports it.
@lru_cache(maxsize=1 << 16)
def _is_derived(symbol: Symbol) -> bool:
    return symbol.role in DERIVED


@lru_cache(maxsize=1 << 16)
def appearance(declaration: Declaration) -> object:
    """All that a context can tell about a declaration."""
    if isinstance(declaration, Sort):
        return declaration.name
    # A frozenset, unlike a tuple, remembers its hash.
    return frozenset({(parts_of(declaration), declaration.arguments, declaration.result)})


def find_clash(declarations: Sequence[Declaration]) -> tuple[Declaration, Declaration] | None:
    if len(set(map(appearance, declarations))) == len(declarations):
        return None
    seen: dict[object, Declaration] = {}
    for declaration in declarations:
        first = seen.setdefault(appearance(declaration), declaration)
        if first is not declaration:
            return first, declaration
    return None
