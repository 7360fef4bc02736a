"""Evaluation on any of the engines."""

from collections.abc import Callable, Collection

from asfpy.rewrite.limits import Limits
from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.python.machine import PythonMachine
from asfpy.rewrite.python.printer import Printer
from asfpy.rewrite.python.probes import ProfilePrinter
from asfpy.rewrite.result import Result
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term

__all__ = ["Evaluator", "Result"]


class Evaluator:
    def __init__(
        self,
        system: System,
        engine: str = "auto",
        *,
        jobs: int = 1,
        memo: Collection[Symbol] = (),
        notify: Callable[[str], None] | None = None,
        profile: bool = False,
    ) -> None:
        self._system, self._engine, self._memo = system, engine, memo
        self._printer = ProfilePrinter if profile else Printer
        self._python: PythonMachine | None = None

    def evaluate(self, term: Term, limits: Limits = Limits()) -> Result:
        if (system := self._system.covering(term)) is not self._system:
            self._system, self._python = system, None
        self._python = self._python or PythonMachine(Planner(system, self._memo), self._printer)
        return self._python.run(term, limits)
