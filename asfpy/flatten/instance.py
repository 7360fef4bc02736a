"""One import: a flat system with its parameters bound, and its names changed or hidden."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs

from asfpy.flatten.binding import Target, bind_functions, bind_sorts, find_parameter
from asfpy.flatten.laws import reject_collapse
from asfpy.flatten.merging import declared, exported
from asfpy.flatten.module import Module
from asfpy.flatten.morphism import Morphism
from asfpy.flatten.names import Declaration, all_named, bare, is_mixfix, named
from asfpy.syntax.modules.grammar import NAME
from asfpy.syntax.modules.tree import Import, Name
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.axiom import OwedAxiom
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.system import Parameter, System


class Instance(NamedTuple):
    """What an import brings in. `name` is where the source asks for it."""

    name: Name
    module: Module
    system: System
    #: The axioms of the parameters that it binds.
    owed: tuple[OwedAxiom, ...] = ()


def instantiate(
    written: Import, modules: Mapping[Name, Module], formal_targets: Mapping[str, Target]
) -> list[Instance]:
    """The instances of the modules that parameters are bound to, and last the import's own."""
    module = modules[written.name]
    system = module.system
    if written.is_plain:
        return [Instance(written.name, module, system)]
    instances: list[Instance] = []
    targets: list[Target] = []
    parameters: list[Parameter] = []
    for binding in written.bindings:
        parameters.append(find_parameter(binding, system))
        if parameters[-1] in parameters[:-1]:
            name = binding.parameter
            raise SpecificationError(f"parameter {name.text} is bound twice", name.place)
        if binding.target.name not in modules:
            targets.append(formal_targets[binding.target.name.text])
        else:
            instances += instantiate(binding.target, modules, formal_targets)
            actual = instances[-1].system
            targets.append(Target.of(f"module {actual.name}", exported(actual)))
    bound = {formal for parameter in parameters for formal in parameter.formals}
    changes = _renamings(written, system, bound)
    actuals: dict[Declaration, Declaration] = {}
    for step in zip(written.bindings, parameters, targets, strict=True):
        actuals.update(bind_sorts(*step).items())
    sorts = Morphism(dict(actuals), changes)
    for step in zip(written.bindings, parameters, targets, strict=True):
        actuals.update(bind_functions(*step, sorts).items())
    morphism = Morphism(actuals, changes)
    _reject_defined_literals(written, system, morphism)
    if any(isinstance(actual, Symbol) and actual.has_laws for actual in actuals.values()) or (
        system.has_laws
    ):
        for rule in system.rules:
            what = f"with these actuals, the left side of {rule.label}"
            reject_collapse(morphism.term(rule.left), what, written.name.place)
    unbound = tuple(p for p in system.parameters if p not in parameters)
    image = _hide(
        written, system, morphism.system(attrs.evolve(system, parameters=unbound)), morphism
    )
    owed = tuple(
        OwedAxiom(
            axiom.map(morphism.term),
            f"{parameter.name} of {module.name} bound to {binding.target.name.text}",
            binding.parameter.place,
        )
        for binding, parameter in zip(written.bindings, parameters, strict=True)
        for axiom in parameter.axioms
    )
    return [*instances, Instance(written.name, module, image, owed)]


def _reject_defined_literals(written: Import, system: System, morphism: Morphism) -> None:
    for rule in system.rules:
        formal = rule.left.symbol
        if formal.role is Role.PARAMETER and morphism.symbol(formal).role is Role.LITERAL:
            mapping = (r for binding in written.bindings for r in binding.mapping)
            place = next(r.new.place for r in mapping if named(r.old, [formal]))
            message = f"{rule.label} rewrites `{formal}`, and a literal takes no equations"
            raise SpecificationError(message, place, "Bind it to a constant.")


def _exports_named(name: Name, system: System, names: list[Declaration]) -> list[Declaration]:
    if not named(name, names) and (hidden := named(name, system.hidden & set(declared(system)))):
        message = f"`{hidden[0]}` of module {hidden[0].module} is hidden here"
        raise SpecificationError(
            message, name.place, "Only exported names can be used in an import."
        )
    return all_named(name, names, f"{system.name} exports nothing called `{name.text}`")


def _renamings(
    written: Import, system: System, bound: set[Declaration]
) -> dict[Declaration, dict[str, Any]]:
    names = [name for name in exported(system) if name not in bound]
    changes: dict[Declaration, dict[str, Any]] = {}
    for renaming in written.renamings:
        old, new = renaming.old, renaming.new
        for declaration in _exports_named(old, system, names):
            if declaration in changes:
                raise SpecificationError(f"`{declaration}` is renamed twice", old.place)
            if isinstance(declaration, Sort):
                if not re.fullmatch(NAME, new.text):
                    raise SpecificationError(f"`{new.text}` cannot name a sort", new.place)
                changes[declaration] = {"name": new.text}
                continue
            text = new.text
            if (
                "_" not in old.text + text and declaration.mixfix
            ):  # `[I -> J]` turns `I_` into `J_`.
                text = declaration.name.replace(bare(declaration), text)
            mixfix = is_mixfix(Name(text, new.place), declaration.arity)
            changes[declaration] = {"name": text, "mixfix": mixfix}
            if (text == "_") != declaration.is_injection:
                changes[declaration]["role"] = _role_renamed(declaration, new, system)
    return changes


def _role_renamed(function: Symbol, new: Name, system: System) -> Role:
    """The role of a function that becomes an injection, or stops being one."""
    if function.is_injection:
        # It stays a constructor, but a mark would stop the others of its sort from being inferred.
        inferred = (
            c for c in system.constructors if c.role is Role.FUNCTION and not c.is_injection
        )
        among = any((c.result, c.module) == (function.result, function.module) for c in inferred)
        return function.role if among else Role.CONSTRUCTOR
    kinds = {Role.PRIMITIVE: "built in", Role.PARAMETER: "a formal"}
    if kind := "partial" if function.partial else kinds.get(function.role):
        message = f"`{function}` is {kind}, so it cannot be an injection"
        raise SpecificationError(message, new.place, "An injection is a constructor.")
    return function.role


def _hide(written: Import, original: System, image: System, morphism: Morphism) -> System:
    """A name to hide is taken as it is after renaming, or else as it was before."""
    hidden: set[Declaration] = set()
    own = set(declared(image))
    for name in written.hidden:
        found = named(name, exported(image)) or [
            morphism.declaration(old) for old in _exports_named(name, original, exported(original))
        ]
        for declaration in found:
            formal = any(declaration in parameter.formals for parameter in image.parameters)
            if formal or declaration not in own:
                raise SpecificationError(f"the formal `{name.text}` cannot be hidden", name.place)
        hidden.update(found)
    hidden.update(s for s in image.symbols if s.role is Role.SPREAD and s.uses[0] in hidden)
    return attrs.evolve(image, hidden=image.hidden | hidden) if hidden else image
