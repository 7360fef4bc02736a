"""Check each module of an import tree, imports first: prove its properties or refute them."""

import argparse
import contextlib
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import attrs

from asfpy.checks.verdict import DECIDING, PROPERTIES, Report, Verdict
from asfpy.checks.walk import DEFAULT_TIMEOUT, check_modules, modules_of
from asfpy.cli import check_report
from asfpy.cli.module_cache import load_cached
from asfpy.cli.options import Status, add_loading_options, note, positive, seconds
from asfpy.cli.warning import warn
from asfpy.flatten.module import Module
from asfpy.formats.loading import warnings_of
from asfpy.syntax.sources.diagnostics import SourceError, suggestion


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"The properties are {', '.join(PROPERTIES)}."
    add_loading_options(parser)
    add = parser.add_argument
    add("modules", metavar="MODULE", nargs="+", help="a name, a module expression or a file")
    add(
        "--only",
        metavar="PROPERTY",
        type=_property,
        action="append",
        help="check just this, and let it decide",
    )
    add(
        "--require",
        metavar="PROPERTY",
        type=_property,
        action="append",
        default=[],
        help="fail unless this is proved outright in every module",
    )
    add("--explain", action="store_true", help="print each proof and counterexample")
    add("--json", action="store_true", help="print the verdicts as JSON")
    add("--html", metavar="FILE", type=Path, help="write a report as one page as well")
    add(
        "--timeout",
        metavar="SECONDS",
        type=seconds,
        default=DEFAULT_TIMEOUT,
        help=f"the time for each module (default: {DEFAULT_TIMEOUT:g})",
    )
    add("--jobs", metavar="N", type=positive, help="modules at a time (default: one a processor)")


def _property(text: str) -> str:
    if text not in PROPERTIES:
        hint = suggestion(text, PROPERTIES, f"Choose from {', '.join(PROPERTIES)}.")
        raise argparse.ArgumentTypeError(f"there is no property `{text}`. {hint}")
    return text


def run(options: argparse.Namespace) -> int:
    roots = [load_cached(name, options.include) for name in options.modules]
    warn(warnings_of(roots), strict=options.strict)
    modules = modules_of(roots)
    for text in dict.fromkeys(text for module in modules for text in module.notes):
        note(text)
    if options.html and not options.html.parent.is_dir():
        raise SourceError(f"cannot write {options.html}: its folder does not exist")
    only = (*options.only, *options.require) if options.only else None
    with progress_bar(len(modules)) as progress:
        reports = check_modules(
            modules, only=only, timeout=options.timeout, jobs=options.jobs, progress=progress
        )
    if options.json:
        pairs = zip(modules, reports, strict=True)
        reports = [attrs.evolve(r, notes=(*m.notes, *r.notes)) for m, r in pairs]
        data = check_report.as_json(reports, explain=options.explain)
        print(json.dumps(data, indent=2, ensure_ascii=False))
    else:
        print(check_report.as_text(reports, explain=options.explain, required=options.require))
    sys.stdout.flush()
    for error in dict.fromkeys(error for report in reports for error in report.rejected):
        print(error, file=sys.stderr)
    if options.html:
        _write_page(options.html, modules, reports)
    return check_status(reports, options.only or DECIDING, options.require)


def check_status(
    reports: Sequence[Report], deciding: Sequence[str], required: Sequence[str]
) -> Status:
    def verdicts(names: Sequence[str]) -> set[Verdict]:
        return {report.properties[name].verdict for report in reports for name in names}

    rejected = any(report.rejected for report in reports)
    if rejected or Verdict.REFUTED in verdicts(deciding) or verdicts(required) - {Verdict.PROVED}:
        return Status.FAILED
    return Status.LIMIT if Verdict.UNKNOWN in verdicts(deciding) else Status.DONE


@contextlib.contextmanager
def progress_bar(total: int) -> Iterator[Callable[[Report], None] | None]:
    if total == 1 or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # Its thread would keep the pool from forking.
    layout = "{l_bar}{bar}| {n}/{total} modules, {elapsed}{postfix}"
    with tqdm(desc="Checking", total=total, leave=False, bar_format=layout) as bar:

        def advance(report: Report) -> None:
            bar.update()
            bar.set_postfix_str(report.name)

        yield advance


def _write_page(path: Path, modules: Sequence[Module], reports: Sequence[Report]) -> None:
    from asfpy.cli.html_report import render

    try:
        path.write_text(render(modules, reports), encoding="utf-8")
    except OSError as error:
        raise SourceError(f"cannot write {path}: {error.strerror}") from None
