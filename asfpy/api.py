"""A loaded specification, as Python programs see it."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Literal

from asfpy.checks.verdict import Report
from asfpy.checks.walk import DEFAULT_TIMEOUT, check_modules
from asfpy.flatten.loader import Loader
from asfpy.flatten.module import Module
from asfpy.formats import loading
from asfpy.rewrite import reference
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import Limits
from asfpy.rewrite.step import Step
from asfpy.syntax.mixfix.notation import Notation
from asfpy.syntax.mixfix.sort_names import sort_named
from asfpy.syntax.sources.diagnostics import SourceWarning, SpecificationError
from asfpy.terms.term import Term, Var
from asfpy.terms.transfer import transfer
from asfpy.testing.result import LawResult, TestResult
from asfpy.testing.runner import Settings, run_tests

_Path = str | os.PathLike[str]


def load(name: _Path, *, include: Iterable[_Path] = ()) -> "Specification":
    """Load a module by name, a module expression or a file. `include` is the command's `-I`."""
    target = name if isinstance(name, str) else Path(name)
    return Specification(loading.load(target, _folders(include)))


def loads(text: str, *, include: Iterable[_Path] = ()) -> "Specification":
    """Load the last module of an ASF text."""
    return Specification(Loader(_folders(include)).load_text(text))


def _folders(include: Iterable[_Path]) -> list[str]:
    return [include] if isinstance(include, str) else [os.fspath(folder) for folder in include]


class Specification:
    """A flattened module, from `load` or `loads`. A method that takes a term takes its text too."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._notation = Notation(module.system)
        #: By engine, those that no thread is using.
        self._idle: dict[str, list[Evaluator]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Specification, (self._module,)

    @property
    def name(self) -> str:
        return self._module.name

    @property
    def warnings(self) -> tuple[SourceWarning, ...]:
        """Those of the whole import tree. `str` gives what the command would print."""
        return loading.warnings_of([self._module])

    def __repr__(self) -> str:
        return f"<Specification {self.name}>"

    def read(
        self, text: str, *, sort: str | None = None, variables: Mapping[str, str] | None = None
    ) -> Term:
        """Read a term. It may hold the module's variables, and `variables`: names with sorts."""
        system = self._module.system
        known = {variable.name: variable for variable in self._module.variables}
        known |= {x: Var(x, sort_named(system, name)) for x, name in (variables or {}).items()}
        wanted = None if sort is None else sort_named(system, sort)
        return self._notation.read(text, variables=known.values(), sort=wanted)

    def show(self, term: Term, *, brackets: bool = False, limit: int | None = None) -> str:
        """Text that reads back as the term, unless it is abridged to about `limit` characters."""
        return self._notation.show(self._term(term), brackets=brackets, limit=limit)

    def evaluate(
        self,
        term: Term | str,
        *,
        engine: Literal["auto", "native", "python", "reference"] = "auto",
        limits: Limits = Limits(),
    ) -> Term:
        """The normal form. Raises `LimitError` if it is not reached within the limits."""
        idle = self._idle.setdefault(engine, [])
        evaluator = None
        with contextlib.suppress(IndexError):
            evaluator = idle.pop()
        evaluator = evaluator or Evaluator(self._module.system, engine)
        try:
            return evaluator.evaluate(self._term(term), limits).term
        finally:
            idle.append(evaluator)

    def steps(
        self,
        term: Term | str,
        *,
        strategy: Literal["innermost", "outermost", "parallel-outermost"] = "innermost",
        limits: Limits = Limits(),
    ) -> Iterator[Step]:
        """The steps to the normal form, each taken when it is asked for."""
        system = self._module.system
        return reference.steps(system, self._term(term), reference.Strategy(strategy), limits)

    def check(
        self,
        *,
        only: str | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        executor: Executor | None = None,
    ) -> dict[str, Report]:
        """A report for each module of the import tree, imports first. `timeout` is per module."""
        # A library starts no processes unasked: they would import the caller's script again.
        reports = check_modules(
            [self._module], only=only, timeout=timeout, jobs=1, executor=executor
        )
        return {report.name: report for report in reports}

    def test(
        self,
        *,
        imports: bool = False,
        seed: int = Settings().seed,
        cases: int = Settings().cases,
        max_steps: int | None = None,
        effort: int = Settings().effort,
        timeout: float | None = None,
        executor: Executor | None = None,
    ) -> list[TestResult]:
        """Run the module's tests, and with `imports` those of its whole import tree."""
        modules = [m for m in (self._module.tree() if imports else [self._module]) if m.tests]
        settings = Settings(seed, cases, max_steps, effort=effort, timeout=timeout)
        runs = run_tests(modules, settings, executor)
        return [result for results in runs for result in results]

    def prove(
        self, *, imports: bool = False, timeout: float = 20, executor: Executor | None = None
    ) -> list[LawResult]:
        """Prove the module's laws, and with `imports` those of its tree. `timeout` is per law."""
        from asfpy.testing.proving import prove_laws  # It loads all the provers.

        modules = self._module.tree() if imports else [self._module]
        return [result for own in prove_laws(modules, timeout, executor) for result in own]

    def _term(self, term: Term | str) -> Term:
        if isinstance(term, str):
            return self.read(term)
        if (own := transfer(term, self._module.system)) is None:
            raise SpecificationError(f"the term {term!r} is not over the signature of {self.name}")
        return own
