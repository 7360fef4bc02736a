"""A folder imports only from those before it, and only the commands print."""

import ast
from pathlib import Path

import asfpy

PACKAGE = Path(asfpy.__file__).parent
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


def layer(names):
    return FOLDERS.index(names[0] if names and names[0] in FOLDERS else "")


def nodes():
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = path.relative_to(PACKAGE).parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path, layer(["cli"] if parts == ("__main__.py",) else parts), node


def test_imports_go_one_way():
    seen = 0
    for path, own, node in nodes():
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for names in ((prefix + alias.name).split(".") for alias in node.names):
                if names[0] == "asfpy":
                    seen += 1
                    assert layer(names[1:]) <= own, f"{path}:{node.lineno}"
    assert seen > 100


def test_only_commands_print():
    printing = {
        own
        for _, own, node in nodes()
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print"
    }
    assert printing == {FOLDERS.index("cli")}
