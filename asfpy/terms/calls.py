"""Which symbols and rules can take part in rewriting some terms."""

from collections.abc import Collection, Iterable

import attrs

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System


def symbols_in(rules: Iterable[Rule]) -> tuple[Symbol, ...]:
    return symbols(*(term for rule in rules for term in rule.terms))


def rules_for(system: System, roots: Iterable[Symbol]) -> tuple[Rule, ...]:
    """The rules of the given symbols."""
    return tuple(rule for s in dict.fromkeys(roots) for rule in system.rules_of.get(s, ()))


def reachable_symbols(system: System, roots: Iterable[Symbol]) -> list[Symbol]:
    """The roots, the symbols in their rules, those in the rules of these, and so on."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for symbol in found:
        units = (symbol.unit,) if symbol.unit else ()
        for other in (*symbols_in(system.rules_of.get(symbol, ())), *symbol.uses, *units):
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found


def reachable_part(system: System, roots: Iterable[Symbol]) -> System:
    """The system without the rules that no term over `roots` can come to use."""
    return attrs.evolve(system, rules=rules_for(system, reachable_symbols(system, roots)))


def sorts_holding(parts: Iterable[Symbol], builders: Collection[Symbol]) -> set[Sort]:
    """The sorts whose terms may hold one of some symbols, if they are made of `builders`."""
    sorts = {f.result for f in parts}
    while new := {f.result for f in builders if not sorts.isdisjoint(f.arguments)} - sorts:
        sorts |= new
    return sorts
