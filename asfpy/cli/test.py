"""Run the `tests` sections of files, folders and modules."""

import argparse
import itertools
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from asfpy.cli.options import Status, add_loading_options, natural, positive, seconds
from asfpy.cli.test_report import coverage_lines, module_lines, status_of, summary
from asfpy.cli.warning import warn
from asfpy.flatten.module import Module
from asfpy.formats.loading import warnings_of
from asfpy.resources.pool import process_pool
from asfpy.resources.processors import processors
from asfpy.syntax.sources.diagnostics import AsfError, SourceError
from asfpy.testing.coverage import coverage
from asfpy.testing.discovery import discover
from asfpy.testing.junit import junit
from asfpy.testing.result import TestResult
from asfpy.testing.runner import CASE_BUDGET, CLOSED_BUDGET, Settings, run_tests
from asfpy.testing.update import update

#: With fewer tests than this, starting processes costs more than it saves.
_WORTH_A_POOL = 20


def configure(parser: argparse.ArgumentParser) -> None:
    add_loading_options(parser)
    defaults, add = Settings(), parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a file, a folder, or the name of a module")
    add("--update", action="store_true", help="write the normal form in place of each `?`")
    add("--coverage", action="store_true", help="list the equations that no test used")
    add("--junit", type=Path, metavar="FILE", help="also write the results as JUnit XML")
    add(
        "--seed",
        type=natural,
        default=defaults.seed,
        metavar="N",
        help="the seed of the random cases (default: %(default)s)",
    )
    add(
        "--cases",
        type=positive,
        default=defaults.cases,
        metavar="N",
        help="try each law on N small and N random cases (default: %(default)s)",
    )
    add(
        "--effort",
        type=positive,
        default=defaults.effort,
        metavar="N",
        help="narrow each law with N^3 times the work (default: %(default)s)",
    )
    add(
        "--max-steps",
        type=positive,
        metavar="N",
        help=f"the budget of an evaluation (default: {CLOSED_BUDGET}; in a law, {CASE_BUDGET})",
    )
    add("--timeout", type=seconds, metavar="SECONDS", help="stop each test after so much time")
    add("--jobs", type=positive, metavar="N", help="how many modules to test at the same time")


def discovered(options: argparse.Namespace) -> tuple[list[Module], list[AsfError]]:
    """The modules at the paths, after their warnings, and the errors of loading them."""
    modules, errors = discover(options.paths, options.include)
    try:
        warn(warnings_of(modules), strict=options.strict)
    except AsfError as refusal:
        errors.append(refusal)
    return modules, errors


def run(options: argparse.Namespace) -> int:
    modules, errors = discovered(options)
    tested = [module for module in modules if module.tests]
    if not tested and not errors:
        hint = "Give a module a `tests` section, with lines such as `[t1] f(a) = b`."
        errors.append(SourceError(f"no tests in {', '.join(options.paths)}", hint=hint))
    settings = Settings(
        options.seed,
        options.cases,
        options.max_steps,
        options.coverage,
        options.effort,
        options.timeout,
    )
    with _pool(options.jobs, tested) as executor:
        runs = zip(tested, run_tests(tested, settings, executor), strict=True)
        results = _report(runs, options, errors)
    if options.coverage and results:
        print("\n".join(coverage_lines(coverage(modules, results))))
    if results:
        print(summary(results, settings.seed), flush=True)
    for error in errors:
        print(error, file=sys.stderr)
    if options.junit:
        options.junit.parent.mkdir(parents=True, exist_ok=True)
        options.junit.write_bytes(junit(results, errors))
    return Status.BAD_INPUT if errors else status_of(results)


def _pool(jobs: int | None, modules: Sequence[Module]) -> AbstractContextManager[Executor | None]:
    if jobs is None:
        jobs = processors() if sum(len(m.tests) for m in modules) >= _WORTH_A_POOL else 1
    jobs = min(jobs, len(modules))
    return process_pool(jobs) if jobs > 1 else nullcontext()


def _report(
    runs: Iterable[tuple[Module, list[TestResult]]],
    options: argparse.Namespace,
    errors: list[AsfError],
) -> list[TestResult]:
    """Print the results file by file, after updating the file if that is asked for."""
    everything = []
    for _, group in itertools.groupby(
        runs, lambda run: run[0].source if options.update else run[0]
    ):
        results = dict(group)
        if options.update:
            try:
                results = update(results, options.include)
            except AsfError as error:
                errors.append(error)
        for module, own in results.items():
            print("\n".join(module_lines(module, own)), flush=True)
            everything += own
    return everything
