"""Break each hypothesis check of the kernel in turn, and list those that no test here notices.

    python -m tests.kernel.hypotheses [FILE...]

The files are those of the kernel, by default all. One traced run shows which tests execute which
lines. Then each mutant gets a forked process, which swaps in the broken code and runs the tests
that reach it, quickest first. Only a failing test counts: a crash or a hang does not.
"""

import ast
import gc
import os
import pickle
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

import asfpy.kernel

KERNEL = Path(asfpy.kernel.__file__).parent
SOURCES = {str(path): path.read_text(encoding="utf-8") for path in sorted(KERNEL.rglob("*.py"))}
TREES = {file: ast.parse(source) for file, source in SOURCES.items()}
OWN = {n.name for tree in TREES.values() for n in tree.body if isinstance(n, ast.FunctionDef)}
SECONDS_PER_MUTANT = 60


class Mutant(NamedTuple):
    file: str
    old: ast.expr
    new: str

    def __str__(self):
        place = f"{os.path.relpath(self.file)}:{self.old.lineno}"
        return f"{place}: {ast.unparse(self.old)}  =>  {self.new}"

    def code(self):
        """The code objects of the file, with this one change."""
        old, new = self.old, ast.parse(self.new, mode="eval").body
        for node in ast.walk(new):
            ast.copy_location(node, old)

        class Swap(ast.NodeTransformer):
            def visit(self, node):
                same = type(node) is type(old) and span(node) == span(old)
                return new if same else self.generic_visit(node)

        found = [compile(Swap().visit(ast.parse(SOURCES[self.file])), self.file, "exec")]
        for code in found:
            found += (inner for inner in code.co_consts if isinstance(inner, CodeType))
        return {(code.co_qualname, code.co_firstlineno): code for code in found}


def span(node):
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def changes(node):
    """Each expression that is a check, with what breaks it."""
    match node:
        case ast.Expr(ast.Call(ast.Name("require"), [condition, *_])):
            yield condition, "True"
            yield from conjuncts(condition)
        case ast.If(condition, [ast.Raise()]):
            yield condition, "False"
            yield from conjuncts(condition)
        case ast.Call(ast.Name("expect"), [premise, *_]):
            yield node, ast.unparse(premise)
        case ast.Call(ast.Name("expect_each"), [premises, *_]):
            yield node, f"list({ast.unparse(premises)})"
        case ast.Expr(ast.Call(ast.Name(name))) if name in OWN:
            yield node.value, "None"
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)) if name.startswith("validate"):
            yield node, "None"
        case ast.Lambda(_, body):
            yield from conjuncts(body)
        case ast.FunctionDef() if judges(node):
            for statement in ast.walk(node):
                if isinstance(statement, ast.Return | ast.Assign) and statement.value:
                    yield from conjuncts(statement.value)


def judges(function):
    """Whether it is a predicate, or requires something."""
    names = (node.id for node in ast.walk(function) if isinstance(node, ast.Name))
    return ast.unparse(function.returns) == "bool" or "require" in names


def conjuncts(expression):
    for node in ast.walk(expression):
        if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
            yield from ((part, "True") for part in node.values)


def mutants(file):
    found = dict(change for node in ast.walk(TREES[file]) for change in changes(node))
    return [Mutant(file, old, found[old]) for old in sorted(found, key=span)]


def forked(function, *arguments):
    """The result from a child process, or None if that dies. Caches here stay cold."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            with open(writing, "wb") as pipe:
                pickle.dump(function(*arguments), pipe)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    return pickle.loads(answer) if answer else None


def fails(test):
    """With the session named as what comes next, its fixtures are kept."""
    return any(report.failed for report in runtestprotocol(test, False, test.session))


def trace(tests):
    """For each test its time, its number and the lines that it executes. None if one fails."""
    modules = [m for name, m in sys.modules.items() if name.startswith("asfpy.kernel")]
    caches = [f for module in modules for f in vars(module).values() if hasattr(f, "cache_clear")]
    found = []

    def note(frame, event, argument):
        if frame.f_code.co_filename not in SOURCES:
            return None
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return note

    for number, test in enumerate(tests):
        for cache in caches:
            cache.cache_clear()
        lines, start = set(), time.process_time()
        sys.settrace(note)
        failed = fails(test)
        sys.settrace(None)
        if failed:
            print(f"{test.nodeid} fails with no mutant", flush=True)
            return None
        found.append((time.process_time() - start, number, lines))
    return sorted(found)


def is_noticed(mutant, functions, reaching):
    signal.alarm(SECONDS_PER_MUTANT)
    code = mutant.code()
    for function in functions:
        old = function.__code__
        if old.co_filename == mutant.file and "<locals>" not in old.co_qualname:
            function.__code__ = code.get((old.co_qualname, old.co_firstlineno), old)
    return any(fails(test) for test in reaching)


class Plugin:
    """Takes over from pytest once it has collected the tests."""

    def __init__(self, files):
        self.mutants = [mutant for file in files for mutant in mutants(file)]
        self.status = 2

    def pytest_runtestloop(self, session):
        tests = session.items
        # This finds them inside a cache, a property or a table too.
        functions = [f for f in gc.get_objects() if type(f) is FunctionType]
        functions = [f for f in functions if f.__code__.co_filename in SOURCES]
        gc.freeze()
        if session.testsfailed or not (traced := forked(trace, tests)):
            return True
        survivors = 0
        for mutant in self.mutants:
            own = {(mutant.file, n) for n in range(mutant.old.lineno, mutant.old.end_lineno + 1)}
            reaching = [tests[number] for _, number, lines in traced if own & lines]
            noticed = forked(is_noticed, mutant, functions, reaching)
            if not noticed:
                survivors += 1
                why = "crashes or hangs" if noticed is None else f"{len(reaching)} tests reach it"
                print(f"{mutant}  ({why})", flush=True)
        print(f"{survivors} of {len(self.mutants)} mutants are not noticed")
        self.status = int(survivors > 0)
        return True


def main(names):
    files = [str(Path(name).resolve()) for name in names] or list(SOURCES)
    if strangers := [file for file in files if file not in SOURCES]:
        print(f"not a file of the kernel: {', '.join(strangers)}", file=sys.stderr)
        return 2
    plugin = Plugin(files)
    with tempfile.TemporaryDirectory() as folder:
        options = ["-qq", "-s", "--disable-warnings", f"--basetemp={folder}/tests"]
        pytest.main([str(Path(__file__).parent), *options], [plugin])
    return plugin.status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
