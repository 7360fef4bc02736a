"""A loaded module: its flat system, and what the checks and tests need of its structure."""

from collections.abc import Iterator

import attrs

from asfpy.resources.threads import cached_property
from asfpy.syntax.sources.diagnostics import SourceWarning
from asfpy.syntax.sources.source import Source
from asfpy.terms.axiom import Axiom, OwedAxiom
from asfpy.terms.place import Place
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var


@attrs.frozen
class Test:
    """An equation of a `tests` section. `right` is None where the source has `?`."""

    __test__ = False  # Not a class for pytest to collect.

    left: Term
    right: Term | None
    conditions: tuple[Condition, ...]
    module: str
    tag: str
    place: Place
    #: Where the right side, or its `?`, stands.
    result_place: Place

    @property
    def law(self) -> Axiom:
        return Axiom(
            self.left, self.right or self.left, self.conditions, self.module, self.tag, self.place
        )

    @property
    def is_general(self) -> bool:
        """Whether it says something of variables."""
        return self.right is not None and not all(term.closed for term in self.law.terms)


@attrs.frozen(eq=False)
class Module:
    """A module of the import tree. A file in an outside format is one with no imports."""

    name: str
    system: System
    #: The sum of the imports, bound and renamed, with the modules that parameters are bound to.
    base: System = attrs.field(default=System("", (), (), ()), repr=False)
    #: The systems of which `base` is the sum.
    parts: tuple[System, ...] = attrs.field(default=(), repr=False, kw_only=True)
    #: The modules named in `imports`, those after `to` included, each once and as written.
    imports: tuple["Module", ...] = attrs.field(default=(), repr=False)
    variables: tuple[Var, ...] = ()
    tests: tuple[Test, ...] = ()
    #: What the bindings in its `imports` owe.
    owed: tuple[OwedAxiom, ...] = attrs.field(default=(), repr=False, kw_only=True)
    #: About the module's own text, in the order of the source.
    warnings: tuple[SourceWarning, ...] = attrs.field(default=(), repr=False, kw_only=True)
    #: What its own equations cannot name.
    hidden_inside: frozenset[Sort | Symbol] = attrs.field(
        default=frozenset(), repr=False, kw_only=True
    )
    #: The terms that a REC file asks to have evaluated.
    terms: tuple[Term, ...] = ()
    #: What the user should be told on loading, such as that part of a file was left out.
    notes: tuple[str, ...] = ()
    source: Source | None = None
    place: Place | None = None
    #: The module's own part of the source.
    text: str = attrs.field(default="", repr=False)

    #: Whether `system` is made only when it is asked for. See `deferring.py`.
    is_deferred = False

    @property
    def excerpt(self) -> System:
        """The part of the system that is at hand, with all its parameters and built-in sorts."""
        return self.system

    @cached_property
    def inside(self) -> System:
        """The system as the module's own equations see it, with its hidden names visible."""
        same = self.hidden_inside == self.system.hidden
        return self.system if same else attrs.evolve(self.system, hidden=self.hidden_inside)

    @property
    def own_rules(self) -> tuple[Rule, ...]:
        """The equations written in this module."""
        imported = set(self.base.rules)
        return tuple(r for r in self.system.rules if r not in imported and not r.derived)

    def tree(self) -> list["Module"]:
        """This module and all that it imports, each once, imports first."""
        order: list[Module] = []
        seen = {self}
        path: list[tuple[Module, Iterator[Module]]] = [(self, iter(self.imports))]
        while path:
            module = next((m for m in path[-1][1] if m not in seen), None)
            if module is None:
                order.append(path.pop()[0])
            else:
                seen.add(module)
                path.append((module, iter(module.imports)))
        return order
