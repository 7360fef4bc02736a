"""The walk over the import graph: each module once, as soon as its imports are done."""

import contextlib
import functools
import graphlib
import importlib
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait

import attrs

from asfpy.checks import cache
from asfpy.checks.task import Result, Task, closed_imports
from asfpy.checks.verdict import PROPERTIES, Report
from asfpy.flatten.module import Module
from asfpy.kernel.claims import Claim
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import Fact
from asfpy.resources.pool import process_pool
from asfpy.resources.processors import processors
from asfpy.syntax.sources.diagnostics import AsfError, suggestion
from asfpy.terms.digest import digest
from asfpy.terms.laws import without_collapsed

DEFAULT_TIMEOUT = 30.0

#: In a process of the default pool, all the tasks. Flat systems overlap almost entirely, so that
#: sending one with each call would take quadratic time.
_adopted: list[Task] = []


def modules_of(modules: Sequence[Module]) -> list[Module]:
    """The modules and all that they import, each once, imports first."""
    return list(dict.fromkeys(_originals(modules).values()))


def import_numbers(modules: Sequence[Module]) -> list[list[int]]:
    """For a list that `modules_of` gave, where the imports of each module stand in it."""
    originals, numbers = _originals(modules), {module: i for i, module in enumerate(modules)}
    return [[numbers[originals[other]] for other in module.imports] for module in modules]


def _originals(modules: Sequence[Module]) -> dict[Module, Module]:
    """For each module of the trees the first that is the same, though it was loaded apart."""
    firsts: dict[object, Module] = {}
    originals: dict[Module, Module] = {}
    for top in modules:
        for module in () if top in originals else top.tree():
            imports = tuple(originals[other] for other in module.imports)
            source = (file.name, file.typed or file.text) if (file := module.source) else module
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


def lemmas_of(module: Module) -> Mapping[Claim, Fact]:
    """The facts on which an importer of the module could build."""
    walk = _Walk([module], PROPERTIES, DEFAULT_TIMEOUT, 1, None)
    walk.tasks[-1] = attrs.evolve(walk.tasks[-1], is_imported=True)
    walk.run(lambda report: None)
    return walk.results[len(walk.tasks) - 1].facts


def _adopt(tasks: Sequence[Task]) -> None:
    _adopted[:] = tasks


def _check(task: Task | int, timeout: float, imports: Sequence[Result]) -> Result:
    # With every result in the cache, the provers are never loaded.
    from asfpy.checks.examine import examine

    return examine(_adopted[task] if isinstance(task, int) else task, timeout, imports)


def _plan(
    modules: Sequence[Module], properties: tuple[str, ...]
) -> tuple[list[Task], dict[int, list[int]]]:
    """A task for each module, and the numbers of those whose results it needs."""
    originals = _originals(modules)
    numbers = {module: i for i, module in enumerate(dict.fromkeys(originals.values()))}
    closed = {module: list(closed_imports(module)) for module in numbers}
    needs = {numbers[m]: [numbers[originals[other]] for other in closed[m]] for m in numbers}
    imported = {i for group in needs.values() for i in group}
    tasks, below = [], dict[Module, frozenset[bytes]]()
    for module, i in numbers.items():
        direct = frozenset(digest(other.system) for other in module.imports)
        below[module] = direct.union(*(below[originals[other]] for other in module.imports))
        extension = Extension(module.system, module.base, module.parts, below[module], module.owed)
        systems = tuple(other.system for other in closed[module])
        count = len(without_collapsed(module.own_rules))
        tasks.append(Task(module.name, extension, count, systems, properties, i in imported))
    return tasks, needs


class _Walk:
    def __init__(
        self,
        modules: Sequence[Module],
        properties: tuple[str, ...],
        timeout: float,
        jobs: int,
        executor: Executor | None,
    ) -> None:
        self.tasks, self._needs = _plan(modules, properties)
        self._timeout = timeout
        self._jobs = min(jobs, len(self.tasks))
        self._executor = executor
        self._pool: Executor | None = None
        self._resources = contextlib.ExitStack()
        self.results: dict[int, Result] = {}
        #: For each check under way, the number of its task, and its key unless it was cached.
        self._running: dict[Future[Result], tuple[int, str | None]] = {}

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

    def _arguments(self, index: int) -> tuple[Task, float, list[Result]]:
        return self.tasks[index], self._timeout, [self.results[i] for i in self._needs[index]]

    def _start(self, index: int) -> None:
        task, timeout, imports = self._arguments(index)
        key = cache.key_for(task, imports)
        future, cached = Future[Result](), cache.fetch(key, timeout)
        if cached or not (self._executor or self._jobs > 1):
            future.set_result(cached or _check(task, timeout, imports))
        elif self._executor:
            future = self._executor.submit(_check, task, timeout, imports)
        else:
            try:
                future = self._own_pool().submit(_check, index, timeout, imports)
            except BrokenExecutor as error:
                future.set_exception(error)
        self._running[future] = index, None if cached else key

    def _own_pool(self) -> Executor:
        if self._pool is None:
            importlib.import_module("asfpy.checks.examine")  # Once, rather than in each process.
            pool = process_pool(self._jobs, functools.partial(_adopt, self.tasks))
            self._pool = self._resources.enter_context(pool)
        return self._pool

    def _finish(self, future: Future[Result]) -> int:
        index, key = self._running.pop(future)
        try:
            result = future.result()
        except BrokenExecutor:  # A worker was killed. The rest is done here.
            self._jobs, self._executor = 1, None
            result = _check(*self._arguments(index))
        if key:
            cache.store(key, self._timeout, result)
        self.results[index] = result
        return index

    def _cancel(self) -> None:
        for future in self._running:
            future.cancel()

    def _report(self, index: int) -> Report:
        report = self.results[index].report
        shown = {name: report.properties[name] for name in self.tasks[index].properties}
        return attrs.evolve(report, properties=shown)
