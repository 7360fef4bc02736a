"""The laws that the page shows, proved as `asfpy prove` does, but briefly and only once."""

import contextlib
import functools
import pickle
from collections.abc import Iterator, Sequence

from asfpy.checks.verdict import Verdict
from asfpy.flatten.module import Module
from asfpy.resources import cache
from asfpy.resources.pool import process_pool, processors
from asfpy.terms.digest import digest
from asfpy.testing.proving import DEFAULT_TIMEOUT, laws_of, prove_laws
from asfpy.testing.result import LawResult

_KIND = "laws"
#: The share of a module's time that each of its laws gets. One that is not proved uses it all.
_SHARE = 1 / 6


def proved_laws(
    modules: Sequence[Module], timeout: float, jobs: int | None
) -> Iterator[list[LawResult]]:
    """The results of each module in turn. `timeout` is that of the checks."""
    seconds = min(_SHARE * timeout, DEFAULT_TIMEOUT)
    key = functools.partial(_key, seconds=seconds)
    stored = {module: cache.fetch(_KIND, key(module)) for module in filter(laws_of, modules)}
    missing = [module for module, data in stored.items() if data is None]
    jobs = min(jobs or processors(), len(missing))
    with process_pool(jobs) if jobs > 1 else contextlib.nullcontext() as executor:
        fresh = prove_laws(missing, seconds, executor)
        for module in modules:
            if module not in stored:
                yield []
            elif data := stored[module]:
                yield pickle.loads(data)  # Only the user can have written it.
            else:
                results = next(fresh)
                if all(result.verdict is not Verdict.UNKNOWN for result in results):
                    cache.store(_KIND, key(module), pickle.dumps(results))
                yield results


def _key(module: Module, seconds: float) -> str:
    return (cache.code_digest() + digest((module.system, module.tests, seconds))).hex()
