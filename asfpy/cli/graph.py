"""Print the import graph of a module, for Graphviz or Mermaid."""

import argparse
from collections.abc import Iterator

from asfpy.cli.options import Status, add_module_argument, load_module
from asfpy.flatten.module import Module


def configure(parser: argparse.ArgumentParser) -> None:
    add_module_argument(parser)
    parser.add_argument("--to", choices=_WRITERS, default="dot", help="the format (default: dot)")


def run(options: argparse.Namespace) -> int:
    print("\n".join(_WRITERS[options.to](load_module(options.module, options).tree())))
    return Status.DONE


def _dot(modules: list[Module]) -> Iterator[str]:
    yield "digraph imports {"
    yield "  node [shape=box];"
    for number, module in enumerate(modules):
        # Graphviz reads entities and backslash escapes in a label.
        label = module.name.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
        yield f'  m{number} [label="{label}"];'
    yield from (f"  m{importer} -> m{imported};" for importer, imported in _edges(modules))
    yield "}"


def _mermaid(modules: list[Module]) -> Iterator[str]:
    yield "flowchart TD"
    for number, module in enumerate(modules):
        label = "".join(c if c.isalnum() or c in " -" else f"#{ord(c)};" for c in module.name)
        yield f'  m{number}["{label}"]'
    yield from (f"  m{importer} --> m{imported}" for importer, imported in _edges(modules))


def _edges(modules: list[Module]) -> list[tuple[int, int]]:
    numbers = {module: number for number, module in enumerate(modules)}
    return [(numbers[module], numbers[other]) for module in modules for other in module.imports]


_WRITERS = {"dot": _dot, "mermaid": _mermaid}
