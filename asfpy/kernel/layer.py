"""The part of a system that its imports do not answer for.

An import is *closed* in a system if the system has all its symbols, gives them exactly the same
rules, shows none that the import hides, and assumes its axioms. Terms of the import then rewrite in
the system just as they do in the import, and a normal form with another root acts in them as a
variable. Only a closed import is ever relied on. Everything else is *fresh*, whoever wrote it: an
instance of a parametrised module, a renamed copy, a function to which a sibling adds rules. So no
proof has to survive a binding, a renaming or a sum.
"""

import attrs

from asfpy.kernel.certificates import require
from asfpy.resources.threads import cached_property
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System


def is_closed(inner: System, outer: System) -> bool:
    own, others = inner.rules_of.get, outer.rules_of.get
    return (
        set(outer.symbols).issuperset(inner.symbols)
        and inner.hidden <= outer.hidden
        and list(map(own, inner.symbols)) == list(map(others, inner.symbols))
        and set(inner.axioms) <= set(outer.axioms)
        and inner.oriented == outer.oriented
        and all(symbol.role is not Role.LITERAL for symbol in outer.rules_of)
    )


@attrs.frozen(eq=False)
class Layer:
    """What a system has on top of some closed imports."""

    system: System
    imports: tuple[System, ...] = ()

    def __attrs_post_init__(self) -> None:
        for other in self.imports:
            require(is_closed(other, self.system), f"{other.name} is not closed in {self.name}")

    @property
    def name(self) -> str:
        return self.system.name

    @cached_property
    def old(self) -> frozenset[Symbol]:
        return frozenset[Symbol]().union(*(other.symbols for other in self.imports))

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        """The fresh symbols."""
        every = dict.fromkeys((*self.system.symbols, *self.system.rules_of))
        return tuple(symbol for symbol in every if symbol not in self.old)

    @cached_property
    def total_symbols(self) -> tuple[Symbol, ...]:
        """The fresh symbols, but for those that only partial functions lead to."""
        system = self.system
        if not system.partial:
            return self.symbols
        needed = reachable_symbols(system, (f for f in system.visible if not f.partial))
        excused = set(reachable_symbols(system, system.partial)).difference(needed)
        return tuple(symbol for symbol in self.symbols if symbol not in excused)

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The fresh rules."""
        return rules_for(self.system, self.symbols)

    @cached_property
    def inspected(self) -> tuple[Symbol, ...]:
        """The symbols on the left sides of the fresh rules."""
        return symbols(*(rule.left for rule in self.rules))

    @cached_property
    def pairs(self) -> tuple[CriticalPair, ...]:
        """The critical pairs of no import. The outer rule of such a pair is always fresh."""
        rules = rules_for(self.system, (*self.symbols, *self.inspected))
        return tuple(critical_pairs(rules, focus=self.rules))
