"""Flattening a module of a large tree in time that does not grow with the tree.

The module is flattened over an excerpt of its imports. Its whole system is the sum of the excerpts
below it, and is made only if someone asks. Wherever the excerpt might not be enough, and for every
error and warning, the module is flattened in the ordinary way.
"""

import contextlib
from collections.abc import Iterator, Mapping

import attrs

from asfpy.flatten.catalogue import Catalogue
from asfpy.flatten.flattening import flatten, has_schemes
from asfpy.flatten.merging import unite
from asfpy.flatten.module import Module
from asfpy.flatten.names import Declaration
from asfpy.resources.threads import cached_property
from asfpy.syntax.modules.tree import ModuleTree, Name
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.rule import patterns
from asfpy.terms.signature import Role
from asfpy.terms.structure import symbols
from asfpy.terms.system import System

#: Copying so many symbols from an import costs about as much as making an excerpt.
_FEW = 150
_NOTHING = System("", (), (), ())


def flatten_in_tree(
    written: ModuleTree, modules: Mapping[Name, Module], catalogue: Catalogue, *, review: bool
) -> Module:
    imports = tuple(dict.fromkeys(modules.values()))
    is_large = any(m.is_deferred or len(m.system.symbols) > _FEW for m in imports)
    if is_large and all(one.is_plain for one in written.imports) and not has_schemes(written):
        # A scheme of declarations builds names that the text does not hold.
        names = [f.name.text for f in (*written.exports.functions, *written.hidden.functions)]
        names += [f.name.text for p in written.parameters for f in p.signature.functions]
        excerpt = catalogue.excerpt(imports, " ".join([written.text, *names]))
        stand_ins = {
            name: Module(m.name, _with_notation(_NOTHING if i else excerpt, m.excerpt))
            for i, (name, m) in enumerate(modules.items())
        }
        with contextlib.suppress(AsfError):
            small = flatten(written, stand_ins, review=review)
            if not (small.warnings or (review and _matches_on_functions(small))):
                return _Deferred(attrs.evolve(small, imports=imports, parts=()))
    return flatten(written, modules, review=review)


def _with_notation(system: System, other: System) -> System:
    """An excerpt has all the parameters, priorities and numerals."""
    return attrs.evolve(
        system, parameters=other.parameters, priorities=other.priorities, numerals=other.numerals
    )


def _matches_on_functions(module: Module) -> bool:
    """Whether such a pattern deserves a warning depends on all the constructors."""
    matched = symbols(*(pattern for rule in module.own_rules for pattern in patterns(rule)))
    defined = module.system.rules_of
    return any(f.operation or (f.role is Role.FUNCTION and f in defined) for f in matched)


class _Deferred(Module):
    is_deferred = True
    _small: Module

    def __init__(self, small: Module) -> None:
        vars(self)["_small"] = small
        for field in attrs.fields(Module):
            if field.name not in vars(_Deferred):
                object.__setattr__(self, field.name, getattr(small, field.name))

    def __reduce__(self) -> tuple[object, ...]:
        return _Deferred, (self._small,)

    @property
    def excerpt(self) -> System:
        return self._small.system

    @cached_property
    def system(self) -> System:
        whole = unite(self.name, list(self._excerpts()))
        return attrs.evolve(_with_notation(whole, self.excerpt), weights=self.excerpt.weights)

    @cached_property
    def parts(self) -> tuple[System, ...]:
        return tuple(module.system for module in self.imports)

    @cached_property
    def base(self) -> System:
        return _with_notation(unite(self.name, [*self.parts, self._small.base]), self._small.base)

    @cached_property
    def hidden_inside(self) -> frozenset[Declaration]:
        return self.system.hidden - self.excerpt.hidden | self._small.hidden_inside

    def _excerpts(self) -> Iterator[System]:
        """In the order of `Module.tree`, but with a whole system wherever there is one."""
        seen: set[Module] = set()
        path: list[tuple[Module, Iterator[Module]]] = [(self, iter(self.imports))]
        while path:
            module = next((m for m in path[-1][1] if m not in seen), None)
            if module is None:
                yield path.pop()[0].excerpt
                continue
            seen.add(module)
            if module.is_deferred and "system" not in vars(module):
                path.append((module, iter(module.imports)))
            else:
                yield module.system
