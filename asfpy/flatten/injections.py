"""Injections chain, so they must not form a cycle."""

from collections.abc import Sequence

from asfpy.flatten.instance import Instance
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.signature import Sort, Symbol


def reject_injection_cycles(instances: Sequence[Instance], own: Sequence[Symbol]) -> None:
    """The error is at the import or the declaration that closes the cycle."""
    imported = [(f, i.name.place) for i in instances for f in i.system.symbols if f.name == "_"]
    above: dict[Sort, list[Symbol]] = {}
    for injection, place in (*imported, *((f, f.place) for f in own if f.is_injection)):
        known = above.setdefault(injection.arguments[0], [])
        if injection in known:
            continue
        known.append(injection)
        if cycle := _cycle(injection, above):
            sorts = " -> ".join(str(f.result) for f in (cycle[-1], *cycle))
            lines = [f"`{f.declaration}` is from {f.module} at {f.place}." for f in cycle]
            hint = "\n".join([*lines, "Give one of them a name, there or with `renamed by`."])
            raise SpecificationError(f"injection cycle: {sorts}", place, hint)


def _cycle(first: Symbol, above: dict[Sort, list[Symbol]]) -> list[Symbol] | None:
    paths = {first.result: [first]}
    queue = [first.result]
    for sort in queue:
        for injection in above.get(sort, ()):
            if injection is first:
                return paths[sort]
            if injection.result not in paths:
                paths[injection.result] = [*paths[sort], injection]
                queue.append(injection.result)
    return None
