"""The values of a system: its irreducible closed terms, and those of its hidden sorts."""

import functools
from collections.abc import Collection, Iterable

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.coverage.guards import is_redex
from asfpy.kernel.coverage.representatives import Profiles, Representatives
from asfpy.kernel.extension import Extension
from asfpy.kernel.layer import Layer
from asfpy.terms.calls import rules_for, sorts_holding, symbols_in
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.rule import Rule, patterns
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term


@attrs.frozen(eq=False)
class Cover:
    """The certificate that each fresh visible function is in a value, or reducible on values."""

    #: The symbols of all values, the imports' too.
    values: frozenset[Symbol]
    #: One value for each profile, of the sorts that the layer can see.
    terms: tuple[Term, ...]
    #: The patterns that conditions make redexes.
    patterns: tuple[App, ...] = ()
    #: The functions that are not shown to be reducible, but assumed to be.
    doubtful: frozenset[Symbol] = frozenset()


def is_settled(
    other: System, system: System, own: Collection[Symbol], values: Iterable[Symbol]
) -> bool:
    """Whether an import's sorts have just its `own` values, and hiding has not changed that."""
    if not _keeps_status(other, system) or _is_pried_open(other, system, own):
        return False
    sorts = {*other.sorts, *_sorts_of(other.symbols)}
    return {value for value in values if value.result in sorts} == set(own)


def _keeps_status(other: System, system: System) -> bool:
    """Whether its sorts and symbols are hidden, shown or a representation just as they were.

    So what was a closed term, a value, a result or junk still is.
    """
    known: set[Sort | Symbol] = {*other.sorts, *_sorts_of(other.symbols), *other.symbols}

    def status(s: System) -> list[set[Sort | Symbol]]:
        return [known & marked for marked in (s.hidden, s.representation, shown_sorts(s))]

    return status(other) == status(system)


def _is_pried_open(other: System, system: System, own: Collection[Symbol]) -> bool:
    """Whether a rule from outside can do with an import what none of its closed terms can.

    It could call a hidden symbol, or take a representation out of a term that holds it.
    """
    known = set(other.symbols)
    outside = [rule for rule in system.rules if rule.left.symbol not in known]
    used = symbols_in(outside)
    outside += rules_for(system, (f for f in used if f.role in AUXILIARY))  # In no closed term.
    if not system.hidden.isdisjoint(known.intersection(used)):
        return True
    matched = (pattern for rule in outside for pattern in patterns(rule))
    return bool(other.representation) and not holders(other, own).isdisjoint(symbols(*matched))


def holders(system: System, builders: Collection[Symbol]) -> set[Symbol]:
    """The symbols whose arguments may hold a representation, in terms made of `builders`."""
    sorts = sorts_holding(system.representation, builders)
    return {f for f in system.symbols if not sorts.isdisjoint(f.arguments)}


def in_closed_terms(system: System, symbols: Iterable[Symbol]) -> list[Symbol]:
    """Those that a total closed term may hold, but for formals, which are never stuck."""
    never = (*AUXILIARY, Role.PARAMETER)
    return [s for s in symbols if not (s in system.hidden or s.partial or s.role in never)]


def shown_sorts(system: System) -> set[Sort]:
    """The sorts that a closed term, a result, or an argument of a visible function may hold."""
    shown = (*system.visible, *system.representation)
    return set(_sorts_of(s for s in shown if s.role not in AUXILIARY))


def inner_constructors(layer: Layer) -> list[Symbol]:
    """The fresh constructors of the sorts that only hidden functions see, and no result holds."""
    builders, shown = layer.system.constructors, shown_sorts(layer.system)
    hidden = (s for s in layer.symbols if s in layer.system.hidden and s.result not in shown)
    return [symbol for symbol in hidden if symbol in builders]


def hidden_constructors(layer: Layer) -> list[Symbol]:
    """Those, and the fresh ones of representations. All their terms count, reachable or not."""
    representation = filter(layer.system.representation.__contains__, layer.symbols)
    return [*inner_constructors(layer), *representation]


def _sorts_of(symbols: Iterable[Symbol]) -> list[Sort]:
    return [sort for symbol in symbols for sort in (*symbol.arguments, symbol.result)]


def values_in_play(layer: Layer, values: Iterable[Symbol]) -> list[Symbol]:
    """Those of the sorts that fresh symbols and rules can come to see."""
    builders: dict[Sort, list[Symbol]] = {}
    for symbol in values:
        builders.setdefault(symbol.result, []).append(symbol)
    sorts = _sorts_of((*layer.symbols, *symbols_in(layer.rules)))
    found: list[Symbol] = []
    for sort in sorts:
        found += (new := builders.pop(sort, []))
        sorts += _sorts_of(new)
    return found


def functions_in_play(layer: Layer, formed: Iterable[Symbol]) -> tuple[Symbol, ...]:
    """The symbols whose rules can show that a term of the layer is reducible."""
    supplied = (s for s in symbols_in(layer.rules) if s.role in AUXILIARY)
    return tuple(dict.fromkeys((*formed, *layer.symbols, *layer.inspected, *supplied)))


def base_symbols(extension: Extension, intruder: Rule) -> list[Symbol]:
    """Those of the normal forms of the base that a rule could rewrite."""
    base, system = extension.base, extension.system
    found = in_closed_terms(base, base.symbols)
    found += [f for f in base.symbols if f.partial or f in base.representation]
    root = intruder.left.symbol
    knowing = [part for part in extension.parts if root in part.symbols]
    for f in filter((extension.constructors - system.unfinished).__contains__, system.symbols):
        allowed = root in extension.constructors or any(f.result not in p.sorts for p in knowing)
        found += [f] if allowed and f not in extension.imported else []
    return found


@functools.lru_cache(maxsize=4)  # Several rules in a row take one certificate.
def profiles_of(layer: Layer, cover: Cover) -> Profiles:
    """Validate a cover, on the supposition that conditions evaluate to values."""
    system, values = layer.system, cover.values
    known = [symbol for symbol in system.symbols if symbol in values]
    require(len(known) == len(values), "a value is not of the system")
    require(not any(v.role in (*AUXILIARY, Role.PARAMETER) for v in known), "it is never a value")
    shown = shown_sorts(system)
    concealed = (v for v in known if v in system.unfinished and (v.partial or v.result in shown))
    require(not any(concealed), "a value is no result")
    for unit in filter(None, (f.unit for f in symbols_in(layer.rules))):
        require(unit in values or unit.role is Role.LITERAL, "a variable may stand for no value")
    for pattern in cover.patterns:
        # Nothing here looks for gaps in the conditions of an import.
        require(pattern.symbol not in layer.old, f"{pattern.symbol} is not fresh")
        require(
            is_redex(system, pattern, values), f"the conditions of {pattern.symbol} leave a gap"
        )
    fresh = (s for s in in_closed_terms(system, layer.symbols) if s not in cover.doubtful)
    formed = tuple(
        dict.fromkeys((*fresh, *hidden_constructors(layer), *values_in_play(layer, known)))
    )
    found = Representatives(formed, functions_in_play(layer, formed), values, cover.terms)
    return Profiles(found, system, cover.patterns)
