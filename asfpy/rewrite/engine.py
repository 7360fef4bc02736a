"""Evaluation on any of the engines, and the choice among them.

`auto` runs natively if a build is cached. Otherwise it starts in Python, and once that has taken
a fair part of the time that a build would, it builds and starts the term again natively.
"""

import time
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

import attrs

from asfpy.resources.threads import cached_property
from asfpy.rewrite.limits import LimitError, Limits, NativeError, NumeralTooLargeError
from asfpy.rewrite.plan.shelf import Shelf
from asfpy.rewrite.result import Result
from asfpy.syntax.sources.diagnostics import AsfError, suggestion
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term

if TYPE_CHECKING:
    from asfpy.rewrite.native.machine import NativeMachine
    from asfpy.rewrite.plan.planner import Planner
    from asfpy.rewrite.python.listing import Listing
    from asfpy.rewrite.python.machine import PythonMachine

__all__ = ["ENGINES", "Evaluator", "Result"]

ENGINES = ("auto", "native", "python", "reference")
#: The part of a build's time for which `auto` stays in Python.
_PATIENCE = 0.75
#: `auto` caches the Python code of a system that is larger than this.
_SMALL = 10_000


class _GoNativeError(Exception):
    pass


class Evaluator:
    """Evaluates terms of one system. The functions named in `memo` remember their results for the
    length of one evaluation. `profile` and `span` add to each result, and need the Python engine.
    Without `shortcuts`, `{memo}` is ignored and numerals are walked down step by step.
    It serves one thread at a time.
    """

    def __init__(
        self,
        system: System,
        engine: str = "auto",
        *,
        jobs: int = 1,
        memo: Collection[str] = (),
        notify: Callable[[str], None] | None = None,
        profile: bool = False,
        span: bool = False,
        shortcuts: bool = True,
    ) -> None:
        if engine not in ENGINES:
            raise AsfError(f"there is no engine `{engine}`", hint=f"Use {', '.join(ENGINES)}.")
        self._engine = "python" if profile or span else engine
        self._notify = notify
        self._machines = _Machines(
            system, _named(system, memo), jobs, profile, span, shortcuts, self._engine == "auto"
        )
        self._python_seconds = 0.0

    def evaluate(self, term: Term, limits: Limits = Limits()) -> Result:
        """The normal form of a term, whose variables act as fresh constants."""
        self._machines = machines = self._machines.covering(term)
        if self._engine == "reference":
            return _by_reference(machines, term, limits)
        if self._engine == "python":
            return machines.python.run(term, limits)
        if self._engine == "native":
            return machines.native.run(term, limits)
        start = time.monotonic()
        try:
            return self._choose(term, limits, start)
        except NumeralTooLargeError:
            pass
        except NativeError as error:
            self._give_up_native(error)
        return machines.python.run(term, limits, spent=time.monotonic() - start)

    def _choose(self, term: Term, limits: Limits, start: float) -> Result:
        native = self._machines.native
        if native.is_built:
            return native.run(term, limits)
        python, begun = self._machines.python, time.thread_time()

        def watch() -> None:
            cost, used = native.build_seconds, self._python_seconds + time.thread_time() - begun
            late = limits.timeout and time.monotonic() - start + 2 * cost > limits.timeout
            if self._engine == "auto" and used > _PATIENCE * cost and not late:
                try:
                    native.build()
                except NativeError as error:
                    self._give_up_native(error)
                else:
                    raise _GoNativeError

        try:
            watch()
            return python.run(term, limits, watch)
        except _GoNativeError:
            pass
        except LimitError as error:
            # The same values take a fraction of the memory there.
            if error.limit != "memory" or self._engine != "auto":
                raise
        finally:
            self._python_seconds += time.thread_time() - begun
        return native.run(term, limits, spent=time.monotonic() - start)

    def _give_up_native(self, error: NativeError) -> None:
        self._engine = "python"
        if self._notify:
            self._notify(f"{error.message}, so the slower Python engine runs")


@attrs.frozen(eq=False, slots=False)
class _Machines:
    """The engines of one system, each made, and even imported, only if it is used."""

    system: System
    _memo: set[Symbol]
    _jobs: int
    _profile: bool
    _span: bool
    _shortcuts: bool
    _is_auto: bool

    def covering(self, term: Term) -> "_Machines":
        system = self.system.covering(term)
        return self if system is self.system else attrs.evolve(self, system=system)

    @cached_property
    def plan(self) -> "Planner":
        return self._planned(parallel=False)

    def _planned(self, *, parallel: bool) -> "Planner":
        from asfpy.rewrite.plan.planner import Planner

        return Planner(self.system, self._memo, parallel, self._shortcuts)

    @cached_property
    def shelf(self) -> Shelf:
        return Shelf(self.system, self._memo, self._shortcuts)

    @cached_property
    def python(self) -> "PythonMachine":
        from asfpy.rewrite.python.machine import PythonMachine

        if not (self._is_auto and self.shelf.size > _SMALL):
            return PythonMachine(self._printed())
        if not (listing := self.shelf.fetch("python")):
            self.shelf.store("python", listing := self._printed())
        return PythonMachine(listing)

    def _printed(self) -> "Listing":
        from asfpy.rewrite.python.listing import Listing
        from asfpy.rewrite.python.printer import Printer
        from asfpy.rewrite.python.probes import ProfilePrinter, SpanPrinter

        printer = SpanPrinter if self._span else ProfilePrinter if self._profile else Printer
        return Listing(printer(self.plan))

    @cached_property
    def native(self) -> "NativeMachine":
        from asfpy.rewrite.native.machine import NativeMachine

        def plan() -> "Planner":
            return self._planned(parallel=True) if self._jobs > 1 else self.plan

        return NativeMachine(self.shelf, plan, self._jobs)


def _by_reference(machines: _Machines, term: Term, limits: Limits) -> Result:
    from asfpy.rewrite.reference import normalise

    start = time.thread_time()
    normal_form, steps = normalise(machines.system, term, limits)
    return Result(lambda: normal_form, "reference", steps, time.thread_time() - start)


def _named(system: System, names: Collection[str]) -> set[Symbol]:
    defined = [symbol.name for symbol in system.rules_of] if names else []
    for name in names:
        if name not in defined:
            message = f"no function `{name}` has equations, so there is nothing to memoise"
            raise AsfError(message, hint=suggestion(name, defined))
    return {symbol for symbol in system.rules_of if symbol.name in names} if names else set()
