"""The signature of a module: its imports, its parameters and its own declarations."""

from collections.abc import Mapping, Sequence
from itertools import compress

import attrs

from asfpy.flatten.binding import Target
from asfpy.flatten.clashes import reject_clashes
from asfpy.flatten.declarations import (
    SortScope,
    complete_primitive,
    complete_unit,
    declare_function,
    declare_sort,
)
from asfpy.flatten.injections import reject_injection_cycles
from asfpy.flatten.instance import Instance, instantiate
from asfpy.flatten.merging import appearance, exported, unite
from asfpy.flatten.module import Module
from asfpy.flatten.names import Declaration
from asfpy.syntax.modules import tree
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.derived import tuple_sorts, tupling
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.system import Parameter, System
from asfpy.terms.term import Var


class Signature:
    """`outside` is what importers see, and `inside` what the module's own terms are read in."""

    def __init__(self, written: tree.ModuleTree, modules: Mapping[tree.Name, Module]) -> None:
        self._written, self._name = written, written.name.text
        self._formal_sorts = self._declare_formal_sorts()
        self.instances = self._instantiate(modules)
        self._imported = unite(self._name, [instance.system for instance in self.instances])
        self._visible = exported(self._imported)
        reject_clashes(self._name, self._visible, self.instances)
        sorts, parameters, self._scope = self._declare_sorts()
        functions = self._declare_functions(_formals((*self._imported.parameters, *parameters)))
        reject_injection_cycles(self.instances, [*functions[0], *functions[1]])
        self.variables = self._declare_variables(written.variables, [*functions[0], *functions[1]])
        formals = _formals(parameters)
        #: For each parameter, the variables that its axioms may hold.
        self.axiom_variables = {
            p.name.text: self._axiom_variables(p, [*formals, *functions[0]], sorts[1])
            for p in written.parameters
        }
        public: list[Declaration] = [*formals, *sorts[0], *functions[0]]
        private: list[Declaration] = [*sorts[1], *functions[1]]
        reject_clashes(self._name, [*self._visible, *public], self.instances)
        reject_clashes(self._name, [*public, *private], ())
        own = self._part([*public, *private], private, parameters)
        self.outside = unite(self._name, [self._imported, own])
        # A hidden name never clashes: inside its module, it shadows an imported one.
        shadowing = set(map(appearance, private))
        shadowed = set(
            compress(self._visible, map(shadowing.__contains__, map(appearance, self._visible)))
        )
        hidden = self.outside.hidden.difference(private) | shadowed
        self.inside = attrs.evolve(self.outside, hidden=hidden)
        # The formals are part of the base, since the imports may be bound to them.
        self.base = unite(self._name, [self._imported, self._part(formals, [], parameters, False)])

    def _declare_formal_sorts(self) -> dict[str, list[Sort]]:
        groups: dict[str, list[Sort]] = {}
        for parameter in self._written.parameters:
            name = parameter.name
            if name.text in groups:
                raise SpecificationError(f"parameter {name.text} is declared twice", name.place)
            sorts = parameter.signature.sorts
            groups[name.text] = [declare_sort(sort, self._name, formal=True) for sort in sorts]
        return groups

    def _instantiate(self, modules: Mapping[tree.Name, Module]) -> list[Instance]:
        targets = {p.name.text: self._target(p) for p in self._written.parameters}
        instances: list[Instance] = []
        for written in self._written.imports:
            instances += instantiate(written, modules, targets)
            for p in instances[-1].system.parameters:
                targets.setdefault(p.name, Target.of(f"parameter {p.name}", p.formals))
        return instances

    def _target(self, parameter: tree.ParameterDeclaration) -> Target:
        """A parameter of this module as the source of actuals, before the imports are known."""
        own = [sort for group in self._formal_sorts.values() for sort in group]

        def functions(sorts: Sequence[Sort]) -> list[Symbol]:
            parts = [part for sort in tuple_sorts(sorts) for part in sort.components]
            scope, found = SortScope([*own, *sorts, *parts]), []
            for written in parameter.signature.functions:
                if all(map(scope.knows, (*written.arguments, written.result))):
                    found.append(declare_function(written, self._name, scope, formal=True))
            return found

        name = parameter.name.text
        return Target(f"parameter {name}", self._formal_sorts[name], functions)

    def _declare_sorts(self) -> tuple[list[list[Sort]], list[Parameter], SortScope]:
        """The exported and the hidden sorts, the module's own parameters, and all in scope."""
        written = self._written
        known = [s for s in self._imported.sorts if s not in self._imported.hidden]
        known += [sort for group in self._formal_sorts.values() for sort in group]
        hidden = [sort for sort in self._imported.sorts if sort in self._imported.hidden]
        # A formal whose type has one of the module's own sorts cannot be in that sort's identity.
        outer = SortScope(known)
        bindings = _formals((*self._imported.parameters, *self._parameters(outer, strict=False)))
        sorts = [
            [declare_sort(sort, self._name, bindings) for sort in signature.sorts]
            for signature in (written.exports, written.hidden)
        ]
        scope = SortScope([*known, *sorts[0], *sorts[1]], hidden)
        return sorts, self._parameters(scope, strict=True), scope

    def _parameters(self, scope: SortScope, *, strict: bool) -> list[Parameter]:
        parameters = []
        for parameter in self._written.parameters:
            functions = [
                declare_function(written, self._name, scope, formal=True)
                for written in parameter.signature.functions
                if strict or all(map(scope.knows, (*written.arguments, written.result)))
            ]
            name = parameter.name.text
            parameters.append(Parameter(name, self._name, (*self._formal_sorts[name], *functions)))
        return parameters

    def _declare_functions(self, bindings: tuple[Declaration, ...]) -> list[list[Symbol]]:
        """The exported and the hidden functions."""
        groups = [
            [(declare_function(f, self._name, self._scope, bindings), f) for f in part.functions]
            for part in (self._written.exports, self._written.hidden)
        ]
        known = [symbol for group in groups for symbol, _ in group]
        if any(f.attributes for group in groups for _, f in group):
            known[:0] = (*self._imported.visible, *(f for f in bindings if isinstance(f, Symbol)))
        return [
            [complete_unit(complete_primitive(symbol, f, known), f, known) for symbol, f in group]
            for group in groups
        ]

    def _axiom_variables(
        self,
        parameter: tree.ParameterDeclaration,
        public: Sequence[Declaration],
        hidden: list[Sort],
    ) -> tuple[Var, ...]:
        """Its own, and those of the module that have other names."""
        own = self._declare_variables(parameter.variables, public)
        for written in parameter.variables:
            if (sort := self._scope.resolve(written.sort)) in hidden:
                message = f"sort `{sort}` is hidden, and axioms are for importers to meet"
                raise SpecificationError(message, written.name.place, "Export it.")
        names = {x.name for x in own}
        return (*own, *(x for x in self.variables if x.name not in names and x.sort not in hidden))

    def _declare_variables(
        self, declarations: Sequence[tree.VariableDeclaration], names: Sequence[Declaration]
    ) -> tuple[Var, ...]:
        constants = {(f.name, f.result) for f in names if isinstance(f, Symbol) and not f.arguments}
        variables = []
        for written in declarations:
            name, sort = written.name, self._scope.resolve(written.sort)
            if (name.text, sort) in constants:
                message = (
                    f"`{name.text}` is declared as a constant and as a variable of sort {sort}"
                )
                raise SpecificationError(message, name.place, "Give one of them another name.")
            variables.append(Var(name.text, sort))
        return tuple(dict.fromkeys(variables))

    def _part(
        self,
        declarations: Sequence[Declaration],
        hidden: Sequence[Declaration],
        parameters: Sequence[Parameter],
        with_variables: bool = True,
    ) -> System:
        functions = [d for d in declarations if isinstance(d, Symbol)]
        used = [sort for f in functions for sort in (*f.arguments, f.result)]
        if with_variables:
            used += [x.sort for xs in (self.variables, *self.axiom_variables.values()) for x in xs]
        tuples = list(dict.fromkeys(tuple_sorts(used)))
        return System(
            self._name,
            (*(d for d in declarations if isinstance(d, Sort)), *tuples),
            (*functions, *map(tupling, tuples)),
            (),
            frozenset(hidden),
            parameters=tuple(parameters),
        )


def _formals(parameters: Sequence[Parameter]) -> tuple[Declaration, ...]:
    return tuple(formal for parameter in parameters for formal in parameter.formals)
