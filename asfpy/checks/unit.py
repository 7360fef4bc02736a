"""A module as the checks see it, and the part of it that its imports do not answer for.

An import is *closed* in a module if the module has all its symbols, gives them exactly the same
rules, and shows none that the import hides. Terms of the import then rewrite in the module just
as they do in the import. Only a closed import is ever relied on. Everything else is *fresh* and
is examined in the module's own flat system, whoever wrote it: an instance of a parametrised
module, a renamed copy, a function to which a sibling adds rules. So no proof has to survive a
binding, a renaming or a sum.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import attrs

from asfpy.checks.premises import Given, Summary, assuming, cite
from asfpy.checks.verdict import Finding, Verdict
from asfpy.flatten.module import Module
from asfpy.terms.calls import rules_for
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term


@attrs.frozen(eq=False)
class Unit:
    """All that is needed to check one module, short of the results for its imports."""

    name: str
    system: System
    base: System
    #: The number of its own equations.
    rules: int
    #: The systems of the modules that it names as imports.
    named: tuple[System, ...]
    #: The systems of its highest closed imports.
    closed: tuple[System, ...]

    @classmethod
    def of(cls, module: Module, closed: Sequence[Module]) -> "Unit":
        named, systems = (tuple(m.system for m in group) for group in (module.imports, closed))
        return cls(module.name, module.system, module.base, len(module.own_rules), named, systems)


@attrs.frozen
class Request:
    properties: tuple[str, ...]
    timeout: float
    #: Whether a module that imports this one is checked too.
    imported: bool


def closed_imports(module: Module) -> Iterator[Module]:
    """The closed imports, and below one that is not closed its own closed imports, and so on."""
    system = module.system
    if any(symbol.role is Role.LITERAL for symbol in system.rules_of):
        return
    present = set(system.symbols)
    waiting, seen = list(module.imports), set(module.imports)
    for other in waiting:
        if _is_closed(other.system, system, present):
            yield other
        else:
            waiting += [m for m in other.imports if m not in seen]
            seen.update(other.imports)


def _is_closed(inner: System, outer: System, present: set[Symbol]) -> bool:
    if not present.issuperset(inner.symbols) or not inner.hidden <= outer.hidden:
        return False
    own, others = inner.rules_of.get, outer.rules_of.get
    return list(map(own, inner.symbols)) == list(map(others, inner.symbols))


@attrs.frozen(eq=False)
class Import:
    system: System
    summary: Summary

    @property
    def name(self) -> str:
        return self.summary.report.name

    def finding(self, name: str) -> Finding | None:
        return self.summary.report.properties.get(name)

    @property
    def values(self) -> list[Symbol]:
        return [self.system.symbols[i] for i in self.summary.values]


class Layer:
    """What a system has on top of some closed imports."""

    def __init__(self, system: System, imports: Sequence[Import]) -> None:
        self.system = system
        self.imports = tuple(imports)
        old = set[Symbol]().union(*(other.system.symbols for other in imports))
        everything = dict.fromkeys((*system.symbols, *system.rules_of))
        #: The fresh symbols, and their rules.
        self.symbols = tuple(symbol for symbol in everything if symbol not in old)
        self.rules = rules_for(system, self.symbols)

    @property
    def lefts(self) -> list[Term]:
        return [rule.left for rule in self.rules]

    @cached_property
    def inspected(self) -> tuple[Symbol, ...]:
        """The symbols on the left sides of the fresh rules."""
        return symbols(*self.lefts)

    @cached_property
    def pairs(self) -> list[CriticalPair]:
        """The critical pairs of no import. The outer rule of such a pair is always fresh."""
        rules = rules_for(self.system, (*self.symbols, *self.inspected))
        return list(critical_pairs(rules, focus=self.rules))

    def lemma(self, select: Callable[[Summary], Given]) -> Given:
        """The premise that a lemma holds of every import."""
        return assuming(*(select(other.summary) for other in self.imports))

    def premise(self, name: str) -> Given:
        """The premise that every import has a property."""
        return assuming(*(cite(other.name, name, other.finding(name)) for other in self.imports))

    def inherited(self, name: str, verdict: Verdict) -> Finding | None:
        """An import's refutation or doubt. Its witness behaves the same here."""
        for other in self.imports:
            finding = other.finding(name)
            if finding and finding.verdict is verdict:
                return self.inherit(other.name, finding)
        return None

    @staticmethod
    def inherit(module: str, finding: Finding) -> Finding:
        origin = finding.origin or module
        return attrs.evolve(finding, origin=origin, explanation=(f"See {origin}.",))
