"""Binding the formals of a parameter to actuals."""

from collections.abc import Callable, Collection, Sequence

import attrs

from asfpy.flatten.literals import is_literal, literal_actual
from asfpy.flatten.morphism import Morphism
from asfpy.flatten.names import Declaration, all_named, bare, describe, named
from asfpy.syntax.modules.tree import Binding, Replacement
from asfpy.syntax.sources.diagnostics import SpecificationError, suggestion
from asfpy.syntax.sources.spelling import meant, spellings
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.system import Parameter, System


@attrs.frozen
class Target:
    """What a binding can take its actuals from: a module, or a parameter of the importer."""

    description: str
    sorts: Sequence[Sort]
    #: Its functions. A parameter's have no type yet, and are given the sorts that they may use.
    functions: Callable[[Sequence[Sort]], Sequence[Symbol]]

    @classmethod
    def of(cls, description: str, names: Sequence[Declaration]) -> "Target":
        functions = [name for name in names if isinstance(name, Symbol)]
        return cls(description, [n for n in names if isinstance(n, Sort)], lambda _: functions)


def find_parameter(binding: Binding, system: System) -> Parameter:
    name = binding.parameter
    names = [parameter.name for parameter in system.parameters]
    found = [p for p in system.parameters if p.name in meant(name.text, names)]
    if not found:
        known = f"It has {', '.join(f'`{n}`' for n in names)}." if names else "It has none left."
        message = f"{system.name} has no parameter `{name.text}`"
        raise SpecificationError(message, name.place, suggestion(name.text, names, known))
    # Two modules may each have a parameter M. Then the formals that are mapped tell which.
    fitting = [p for p in found if all(named(r.old, p.formals) for r in binding.mapping)] or found
    if len(fitting) > 1:
        origins = " and from ".join(parameter.module for parameter in fitting)
        message = f"{system.name} inherits a parameter `{name.text}` from {origins}"
        raise SpecificationError(message, name.place, "Map a formal that only one of them has.")
    return fitting[0]


def may_bind(binding: Binding, parameters: Sequence[Parameter], actuals: Collection[str]) -> bool:
    """Whether these names, whatever their types, hold all the actuals that a binding asks for."""
    known = [*actuals, *(name.strip("_") for name in actuals)]
    written = [replacement.old.text for replacement in binding.mapping]

    def is_left_out(formal: Declaration) -> bool:
        return not any(meant(old, (formal.name, bare(formal))) for old in written)

    return all(meant(r.new.text, known) or is_literal(r.new.text) for r in binding.mapping) and any(
        all(any(_alike(f.name, n) for n in actuals) for f in filter(is_left_out, parameter.formals))
        for parameter in parameters
        if meant(binding.parameter.text, [parameter.name])
    )


def _mapped(binding: Binding, parameter: Parameter) -> dict[Declaration, Replacement]:
    mapped: dict[Declaration, Replacement] = {}
    for replacement in binding.mapping:
        complaint = f"parameter {parameter.name} has no formal `{replacement.old.text}`"
        for formal in all_named(replacement.old, parameter.formals, complaint):
            if formal in mapped:
                raise SpecificationError(f"`{formal}` is bound twice", replacement.old.place)
            mapped[formal] = replacement
    return mapped


def bind_sorts(binding: Binding, parameter: Parameter, target: Target) -> dict[Sort, Sort]:
    mapped = _mapped(binding, parameter)
    actuals = {}
    for formal in (f for f in parameter.formals if isinstance(f, Sort)):
        if formal in mapped:
            name = mapped[formal].new
            complaint = f"{target.description} has no sort `{name.text}`"
            actuals[formal] = all_named(name, target.sorts, complaint)[0]
        elif namesakes := [sort for sort in target.sorts if sort.name == formal.name]:
            actuals[formal] = namesakes[0]
        else:
            raise _incomplete(binding, formal, describe(formal), target)
    return actuals


def bind_functions(
    binding: Binding, parameter: Parameter, target: Target, sorts: Morphism
) -> dict[Symbol, Symbol]:
    """`sorts` says what the sorts in the types of the formals have become."""
    mapped = _mapped(binding, parameter)
    actuals = {}
    for formal in (f for f in parameter.formals if isinstance(f, Symbol)):
        wanted = sorts.symbol(formal)
        functions = target.functions((*wanted.arguments, wanted.result))
        typed = [
            f for f in functions if (f.arguments, f.result) == (wanted.arguments, wanted.result)
        ]
        name = mapped[formal].new if formal in mapped else None
        fitting = named(name, typed) if name else _namesakes(formal, typed)
        if name and not fitting and (value := literal_actual(mapped[formal].written, wanted)):
            fitting = [value]
        if not fitting and not name:
            raise _incomplete(binding, formal, describe(wanted), target)
        if name and not fitting:
            complaint = f"{target.description} has no function `{name.text}`"
            others = [f"  {f.declaration}" for f in all_named(name, functions, complaint)[:8]]
            message = f"`{name.text}` does not have the type of the formal {describe(wanted)}"
            hint = "\n".join([f"In {target.description} there is", *others])
            raise SpecificationError(message, name.place, hint)
        if name and len(fitting) > 1:
            options = " or ".join(f"`{function}`" for function in fitting)
            raise SpecificationError(f"`{name.text}` can mean {options}", name.place)
        actuals[formal] = fitting[0]
    return actuals


def _alike(name: str, other: str) -> bool:
    return name == other or name in spellings(other) or other in spellings(name)


def _namesakes(formal: Symbol, functions: Sequence[Symbol]) -> list[Symbol]:
    """Those of its name, or else the only one that spells it otherwise, as `_≤_` does `_<=_`."""
    alike = [f for f in functions if _alike(f.name, formal.name)]
    return [f for f in alike if f.name == formal.name] or (alike if len(alike) == 1 else [])


def _incomplete(
    binding: Binding, formal: Declaration, wanted: str, target: Target
) -> SpecificationError:
    return SpecificationError(
        f"the binding of {binding.parameter.text} leaves out `{formal}`, "
        f"and {target.description} has no {wanted}",
        binding.parameter.place,
        f"Name its actual: `bound by [{bare(formal) or formal} -> ...]`.",
    )
