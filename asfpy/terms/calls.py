"""The part of a system that can take part in rewriting some terms."""

from collections.abc import Iterable

import attrs

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System


def reachable_symbols(system: System, roots: Iterable[Symbol]) -> list[Symbol]:
    """The roots, and every symbol in a rule of a symbol of the cone."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for symbol in found:
        terms = (term for rule in system.rules_of.get(symbol, ()) for term in rule.terms)
        new = [s for s in (*symbols(*terms), *symbol.uses) if s not in seen]
        seen.update(new)
        found += new
    return found


def rules_for(system: System, roots: Iterable[Symbol]) -> tuple[Rule, ...]:
    """The rules of the given symbols."""
    return tuple(rule for s in dict.fromkeys(roots) for rule in system.rules_of.get(s, ()))


def reachable_part(system: System, roots: Iterable[Symbol]) -> System:
    """The system without the rules that no term over `roots` can come to use."""
    return attrs.evolve(system, rules=rules_for(system, reachable_symbols(system, roots)))
