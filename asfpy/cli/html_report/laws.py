"""The laws that the page shows, proved as `asfpy prove` does, but briefly and only once."""

import contextlib
import pickle
from collections.abc import Iterator, Sequence
from pathlib import Path

from asfpy.checks.verdict import TIMEOUT, Verdict
from asfpy.cli.check_summary import Summary
from asfpy.flatten.module import Module
from asfpy.resources import cache
from asfpy.resources.pool import process_pool
from asfpy.resources.processors import processors
from asfpy.terms.digest import digest
from asfpy.testing.proving import DEFAULT_TIMEOUT, laws_of, prove_laws
from asfpy.testing.result import LawResult

_KIND = "laws"
#: The share of a module's time that each of its laws gets. One that is not proved uses it all.
_SHARE = 1 / 6
_NOT_TRIED = "It was not tried, since the check of its module or of an import ran out of time."


def with_laws(summary: Summary, *, full: bool) -> list[Module]:
    """Nobody wants to wait for the laws of the library, but for the folder that is checked."""

    def folder(module: Module) -> Path | None:
        return Path(module.source.name).resolve().parent if module.source else None

    near = {folder(module) for module in summary.modules if module not in summary.folded}
    return [m for m in summary.modules if (full or folder(m) in near) and laws_of(m)]


def proved_laws(
    summary: Summary, modules: Sequence[Module], timeout: float, jobs: int | None
) -> Iterator[list[LawResult]]:
    """The results of each of the modules in turn. `timeout` is that of the checks."""
    seconds, late = min(_SHARE * timeout, DEFAULT_TIMEOUT), _out_of_time(summary)
    keys = {module: _key(module, seconds) for module in modules if module not in late}
    stored = {module: cache.fetch(_KIND, key) for module, key in keys.items()}
    missing = [module for module, data in stored.items() if data is None]
    jobs = min(jobs or processors(), len(missing))
    with process_pool(jobs) if jobs > 1 else contextlib.nullcontext() as executor:
        fresh = prove_laws(missing, seconds, executor)
        for module in modules:
            if module in late:
                yield [
                    LawResult(law.module, law.tag, law.place, Verdict.UNKNOWN, detail=_NOT_TRIED)
                    for law in laws_of(module)
                ]
            elif data := stored[module]:
                yield pickle.loads(data)  # Only the user can have written it.
            else:
                results = next(fresh)
                if all(result.verdict is not Verdict.UNKNOWN for result in results):
                    cache.store(_KIND, keys[module], pickle.dumps(results))
                yield results


def _out_of_time(summary: Summary) -> set[Module]:
    """A check that the clock stopped is not cached, so each proof above it would run it again."""
    late: set[Module] = set()
    for module, report, imports in zip(
        summary.modules, summary.reports, summary.imports, strict=True
    ):
        is_late = any(finding.method == TIMEOUT for finding in report.properties.values())
        if is_late or any(summary.modules[number] in late for number in imports):
            late.add(module)
    return late


def _key(module: Module, seconds: float) -> str:
    return (cache.code_digest() + digest((module.system, module.tests, seconds))).hex()
