"""The error for two visible declarations that no context could tell apart."""

from collections.abc import Sequence

from asfpy.flatten.instance import Instance
from asfpy.flatten.merging import exported, find_clash
from asfpy.flatten.module import Module
from asfpy.flatten.names import Declaration, describe
from asfpy.syntax.sources.diagnostics import SpecificationError


def reject_clashes(
    module: str, declarations: Sequence[Declaration], instances: Sequence[Instance]
) -> None:
    """`declarations` are those of the instances, and then the module's own."""
    clash = find_clash(declarations)
    if clash is None:
        return
    routes = [next((i for i in instances if d in exported(i.system)), None) for d in clash]
    lines = []
    for declaration, route in zip(clash, routes, strict=True):
        path = [module, *(_path(route.module, declaration.module) if route else ())]
        actuals = ", ".join(map(str, declaration.bindings))
        origin = f"{declaration.module}{f' (for {actuals})' if actuals else ''}"
        way = f", imported by {' -> '.join(path)}" if route else ""
        lines.append(f"One is from {origin} at {declaration.place}{way}.")
    lines[1] = "The other" + lines[1].removeprefix("One")
    advice = "Change one with `renamed by`, or leave it out with `hiding`."
    hint = "\n".join([*lines, advice if any(routes) else "Remove one of them."])
    place = routes[1].name.place if routes[1] else clash[1].place
    raise SpecificationError(f"clash: {describe(clash[1])} is declared twice", place, hint)


def _path(start: Module, origin: str) -> list[str]:
    """A shortest chain of imports from a module to the one of a given name."""
    paths = {start: [start.name]}
    queue = [start]
    for module in queue:
        if module.name == origin:
            return paths[module]
        for imported in module.imports:
            if imported not in paths:
                paths[imported] = [*paths[module], imported.name]
                queue.append(imported)
    return [start.name]
