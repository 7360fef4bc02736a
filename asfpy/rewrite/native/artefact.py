"""An executable with all that a run needs of its plan, and its place in the cache.

The key is made from the flat system, so a run that finds one neither plans nor prints.
"""

import os
import pickle
import sys
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

from asfpy.resources import cache
from asfpy.rewrite.native.compiler import compiler
from asfpy.rewrite.plan.layout import Layout
from asfpy.rewrite.plan.request import Plan
from asfpy.terms.blueprint import blueprint
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System


class _Entrances:
    def __init__(self, layout: Layout, tables: list[dict[int, int]]) -> None:
        self.layout = layout
        symbols = [(n, f) for n, f in layout.heads.items() if isinstance(f, Symbol)]
        self.entries, self.lazy_entries, self.joins = (
            {f: table[n] for n, f in symbols if n in table} for table in tables
        )


class Artefact(NamedTuple):
    executable: bytes
    #: The image of the constant terms.
    constants: Sequence[int]
    plan: Plan


def key_of(system: System, memo: Collection[Symbol], parallel: bool) -> str:
    remembered = [i for i, symbol in enumerate(system.symbols) if symbol in memo]
    return f"{toolchain()} {remembered} {parallel} {blueprint(system)}"


def toolchain() -> str:
    """Stands for the code of asfpy, the compiler and the machine."""
    # One home folder may serve machines that cannot run one another's programs.
    machine = [sys.platform]
    with suppress(AttributeError, OSError, ValueError):
        machine.append(os.uname().machine)
        machine.append(os.confstr("CS_GNU_LIBC_VERSION") or "")
    return repr((machine, compiler(), cache.code_digest()))


def fetch(key: str, system: System) -> Artefact | None:
    if not (entry := cache.fetch("native", key)):
        return None
    executable, constants, tables = pickle.loads(entry)
    return Artefact(executable, constants, _Entrances(Layout(system), tables))


def store(key: str, artefact: Artefact) -> None:
    executable, constants, plan = artefact
    # Symbols go by number, since their places may change while the key does not.
    numbers, routines = plan.layout.numbers, (plan.entries, plan.lazy_entries, plan.joins)
    tables = [{numbers[f]: n for f, n in table.items() if f in numbers} for table in routines]
    cache.store("native", key, pickle.dumps((executable, constants, tables)))
