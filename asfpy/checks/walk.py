"""The walk over the import graph: each module once, as soon as its imports are done."""

import contextlib
import functools
import graphlib
import importlib
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait

import attrs

from asfpy.checks.premises import Summary
from asfpy.checks.results import Results
from asfpy.checks.unit import Request, Unit, closed_imports
from asfpy.checks.verdict import PROPERTIES, Report
from asfpy.flatten.module import Module
from asfpy.resources.pool import process_pool, processors
from asfpy.syntax.sources.diagnostics import AsfError, suggestion

DEFAULT_TIMEOUT = 30.0

#: In a process of the default pool, all the units. Flat systems overlap almost entirely, so that
#: sending one with each task would take quadratic time.
_adopted: list[Unit] = []


def modules_of(modules: Sequence[Module]) -> list[Module]:
    """The modules and all that they import, each once, imports first."""
    return list(dict.fromkeys(_originals(modules).values()))


def _originals(modules: Sequence[Module]) -> dict[Module, Module]:
    """For each module of the trees the first that is the same, though it was loaded apart."""
    firsts: dict[object, Module] = {}
    originals: dict[Module, Module] = {}
    for top in modules:
        for module in () if top in originals else top.tree():
            imports = tuple(originals[other] for other in module.imports)
            source = (module.source.name, module.source.text) if module.source else module
            identity = module.name, source, imports
            originals[module] = firsts.setdefault(identity, module)
    return originals


def check_modules(
    modules: Sequence[Module],
    *,
    only: str | Collection[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Report], None] | None = None,
) -> list[Report]:
    """A report for each of `modules_of(modules)`, on the properties `only` or on all.

    `timeout` is in seconds for each module. The work goes to `executor`, or else to `jobs`
    processes. `progress` is called with each report as it comes in.
    """
    asked = PROPERTIES if only is None else [only] if isinstance(only, str) else only
    for name in asked:
        if name not in PROPERTIES:
            known = f"The properties are {', '.join(PROPERTIES)}."
            raise AsfError(
                f"there is no property `{name}`", None, suggestion(name, PROPERTIES, known)
            )
    properties = tuple(name for name in PROPERTIES if name in asked)
    walk = _Walk(modules, properties, timeout, jobs or processors(), executor)
    return walk.run(progress or (lambda report: None))


def _adopt(units: Sequence[Unit]) -> None:
    _adopted[:] = units


def _check(unit: Unit | int, request: Request, imports: Sequence[Summary]) -> Summary:
    # With every result in the cache, the provers are never loaded.
    from asfpy.checks.theorem import check_unit

    return check_unit(_adopted[unit] if isinstance(unit, int) else unit, request, imports)


class _Walk:
    def __init__(
        self,
        modules: Sequence[Module],
        properties: tuple[str, ...],
        timeout: float,
        jobs: int,
        executor: Executor | None,
    ) -> None:
        originals = _originals(modules)
        modules = list(dict.fromkeys(originals.values()))
        numbers = {module: i for i, module in enumerate(modules)}
        closed = [list(closed_imports(module)) for module in modules]
        self._units = list(map(Unit.of, modules, closed))
        self._needs = {i: [numbers[originals[m]] for m in group] for i, group in enumerate(closed)}
        imported = {i for group in self._needs.values() for i in group}
        self._requests = [Request(properties, timeout, i in imported) for i in self._needs]
        self._jobs = min(jobs, len(modules))
        self._executor = executor
        self._pool: Executor | None = None
        self._resources = contextlib.ExitStack()
        self._results = Results()
        self._summaries: dict[int, Summary] = {}
        #: For each check under way, the number of its unit, and its key unless it was cached.
        self._running: dict[Future[Summary], tuple[int, str | None]] = {}

    def run(self, progress: Callable[[Report], None]) -> list[Report]:
        graph = graphlib.TopologicalSorter(self._needs)
        graph.prepare()
        ready: list[int] = []
        with self._resources:
            self._resources.callback(self._cancel)
            while graph.is_active():
                ready = sorted((*ready, *graph.get_ready()), reverse=True)
                while ready and (self._executor or len(self._running) < self._jobs):
                    self._start(ready.pop())
                for future in wait(self._running, return_when=FIRST_COMPLETED).done:
                    index = self._finish(future)
                    graph.done(index)
                    progress(self._report(index))
        return [self._report(index) for index in self._needs]

    def _task(self, index: int) -> tuple[Unit, Request, list[Summary]]:
        imports = [self._summaries[i] for i in self._needs[index]]
        return self._units[index], self._requests[index], imports

    def _start(self, index: int) -> None:
        unit, request, imports = self._task(index)
        key = self._results.key(unit, request, imports)
        future, cached = Future[Summary](), self._results.fetch(key, request.timeout)
        if cached or not (self._executor or self._jobs > 1):
            future.set_result(cached or _check(unit, request, imports))
        elif self._executor:
            future = self._executor.submit(_check, unit, request, imports)
        else:
            try:
                future = self._own_pool().submit(_check, index, request, imports)
            except BrokenExecutor as error:
                future.set_exception(error)
        self._running[future] = index, None if cached else key

    def _own_pool(self) -> Executor:
        if self._pool is None:
            importlib.import_module("asfpy.checks.theorem")  # Once, rather than in each process.
            pool = process_pool(self._jobs, functools.partial(_adopt, self._units))
            self._pool = self._resources.enter_context(pool)
        return self._pool

    def _finish(self, future: Future[Summary]) -> int:
        index, key = self._running.pop(future)
        try:
            summary = future.result()
        except BrokenExecutor:  # A worker was killed. The rest is done here.
            self._jobs, self._executor = 1, None
            summary = _check(*self._task(index))
        if key:
            self._results.store(key, self._requests[index].timeout, summary)
        self._summaries[index] = summary
        return index

    def _cancel(self) -> None:
        for future in self._running:
            future.cancel()

    def _report(self, index: int) -> Report:
        report = self._summaries[index].report
        shown = {name: report.properties[name] for name in self._requests[index].properties}
        return attrs.evolve(report, properties=shown)
