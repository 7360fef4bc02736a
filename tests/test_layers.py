"""Who may import whom, and who may print.

Every import statement counts, also inside a function or under `TYPE_CHECKING`.
"""

import ast
import functools
import sys
from collections import defaultdict
from importlib.util import resolve_name
from pathlib import Path

import pytest

import asfpy
from asfpy.terms.graphs import components

PACKAGE = Path(asfpy.__file__).parent
#: The empty name stands for the loose files of the package, which are its public API.
FOLDERS = [
    "resources",
    "terms",
    "syntax",
    "flatten",
    "formats",
    "rewrite",
    "kernel",
    "provers",
    "explain",
    "checks",
    "testing",
    "",
    "cli",
]
KERNEL_MAY_USE = {
    "asfpy.kernel",
    "asfpy.terms",
    "asfpy.rewrite.reference",
    "asfpy.rewrite.limits",
    "asfpy.rewrite.step",
    "asfpy.resources.budget",  # To count its work, and never to read the clock.
    "asfpy.resources.threads",
    "attrs",
    *sys.stdlib_module_names - {"time", "random", "signal", "threading"},
}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


#: A package is here as `NAME.__init__`, which makes it a loose file of its own folder.
FILES = {module_name(path): path for path in sorted(PACKAGE.rglob("*.py"))}


@functools.cache
def nodes(module):
    return list(ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))))


def home(name):
    """The file that a dotted name comes from. A name from outside the package stays as it is."""
    candidates = name, f"{name}.__init__", (above := name.rpartition(".")[0]), f"{above}.__init__"
    return next((candidate for candidate in candidates if candidate in FILES), name)


@functools.cache
def imports():
    found = set()
    for module in FILES:
        for node in nodes(module):
            if isinstance(node, ast.Import):
                found |= {(module, home(alias.name)) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                written = "." * node.level + (node.module or "")
                source = resolve_name(written, module.rpartition(".")[0])
                found |= {(module, home(f"{source}.{alias.name}")) for alias in node.names}
    return sorted(found)


def own_imports():
    return [(user, used) for user, used in imports() if within(used, ["asfpy"])]


def within(name, places):
    return any(f"{name}.".startswith(f"{place}.") for place in places)


def folder(module):
    _, first, *rest = module.split(".")
    return first if rest else "cli" if first == "__main__" else ""


def circles(edges):
    """The circles among the files and sub-folders of any one folder.

    A circle of modules is one of these, in the smallest folder that holds it.
    """
    graph = defaultdict(set)
    for edge in edges:
        user, used = (name.split(".") for name in edge)
        if user != used:
            fork = next(i for i, (a, b) in enumerate(zip(user, used, strict=False), 1) if a != b)
            graph[".".join(user[:fork])].add(".".join(used[:fork]))
    return [sorted(group) for group in components(list(graph), graph.__getitem__) if group[1:]]


def test_the_imports_are_seen():
    assert ("asfpy.cli.eval", "asfpy.cli.trace") in imports()  # In a function.
    assert ("asfpy.__init__", "asfpy.textbook") in imports()  # Under TYPE_CHECKING.
    assert {folder(module) for module in FILES} == set(FOLDERS)
    assert circles([("p.a.x", "p.b.x"), ("p.b.y", "p.a.y"), ("p.c", "p.a.x")]) == [["p.a", "p.b"]]


def test_a_folder_imports_only_from_those_before_it():
    rank = {module: FOLDERS.index(folder(module)) for module in FILES}
    assert [(user, used) for user, used in own_imports() if rank[used] > rank[user]] == []


@pytest.mark.parametrize("name", FOLDERS)
def test_there_is_no_circle(name):
    assert circles(edge for edge in own_imports() if set(map(folder, edge)) == {name}) == []


def test_the_kernel_stands_on_terms_and_the_reference_stepper():
    edges = [(user, used) for user, used in imports() if folder(user) == "kernel"]
    assert [(user, used) for user, used in edges if not within(used, KERNEL_MAY_USE)] == []


def test_provers_know_nothing_of_modules_or_wording():
    edges = [(user, used) for user, used in own_imports() if folder(user) == "provers"]
    assert [edge for edge in edges if folder(edge[1]) in ("flatten", "checks", "explain")] == []


def prints(node):
    match node:
        case ast.Name("print") | ast.Attribute(ast.Name("sys"), "stdout" | "stderr"):
            return True
    return False


def test_only_commands_print():
    printing = [module for module in FILES if any(map(prints, nodes(module)))]
    assert printing
    assert [module for module in printing if folder(module) != "cli"] == []
