"""Check each module of an import tree, imports first: prove its properties or refute them."""

import argparse
import contextlib
import json
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import attrs

from asfpy.checks.verdict import DECIDING, PROPERTIES
from asfpy.checks.walk import DEFAULT_TIMEOUT, check_modules, modules_of
from asfpy.cli import check_report
from asfpy.cli.check_summary import SKIPPED, Summary
from asfpy.cli.module_cache import load_cached
from asfpy.cli.options import add_loading_options, note, positive, seconds
from asfpy.cli.warning import warn
from asfpy.flatten.loader import Loader
from asfpy.flatten.module import Module
from asfpy.formats.loading import is_outside_format, warnings_of
from asfpy.syntax.modules.reader import read_modules
from asfpy.syntax.sources.diagnostics import SourceError, suggestion
from asfpy.syntax.sources.source import Source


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
    add("--all", action="store_true", help="check every module of a file, not just the last")
    add("--full", action="store_true", help="show every module, and what does not decide too")
    add("--explain", action="store_true", help="print each proof and counterexample")
    add("--json", action="store_true", help="print the verdicts as JSON")
    add("--html", metavar="FILE", type=Path, help="also write one page, with the laws proved")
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
    named = [(name, load_cached(name, options.include)) for name in options.modules]
    if options.all:
        named = [(name, m) for name, last in named for m in _all_of(name, last, options.include)]
    roots = [module for _, module in named]
    warn(warnings_of(roots), strict=options.strict)
    for text in dict.fromkeys(text for module in roots for text in module.notes):
        note(text)
    if options.html and not options.html.parent.is_dir():
        raise SourceError(f"cannot write {options.html}: its folder does not exist")
    summary = checked(named, options.only, options.require, options.timeout, options.jobs)
    if options.json:
        _show_json(summary, explain=options.explain)
    else:
        show(summary, explain=options.explain, full=options.full)
    if options.html:
        _write_page(summary, options)
    return summary.status


def checked(
    named: Sequence[tuple[str, Module]],
    only: Sequence[str] | None = None,
    required: Sequence[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
) -> Summary:
    """Check modules, each given with the name by which the user asked for it."""
    modules = modules_of([module for _, module in named])
    wanted = (*only, *required) if only else None
    with progress_bar("Checking", len(modules)) as advance:
        reports = check_modules(
            modules, only=wanted, timeout=timeout, jobs=jobs, progress=lambda r: advance(r.name)
        )
    asked = {module.name for _, module in named}
    # A module expression asks for each module that it names.
    asked.update(word for name, _ in named for word in re.split(r"[\s,{}]+", name))
    seen = {module.place for module in modules}
    files = filter(None, (_file_of(name, module) for name, module in named))
    skipped = {
        t.name.place: t.name for f in files for t in read_modules(f) if t.name.place not in seen
    }
    return Summary(modules, reports, asked, only or DECIDING, required, list(skipped.values()))


def show(summary: Summary, *, explain: bool = False, full: bool = False) -> int:
    print(check_report.as_text(summary, explain=explain, full=full), end="\n\n", flush=True)
    for error in summary.rejected:
        print(error, end="\n\n", file=sys.stderr, flush=True)
    print(summary.conclusion, flush=True)
    return summary.status


def _show_json(summary: Summary, *, explain: bool) -> None:
    pairs = zip(summary.modules, summary.reports, strict=True)
    reports = [attrs.evolve(r, notes=(*m.notes, *r.notes)) for m, r in pairs]
    data = check_report.as_json(reports, explain=explain)
    print(json.dumps(data, indent=2, ensure_ascii=False), flush=True)
    for error in summary.rejected:
        print(error, file=sys.stderr)
    if summary.skipped:
        note(f"not checked: {', '.join(name.text for name in summary.skipped)}. {SKIPPED}")


def _file_of(name: str, module: Module) -> Source | None:
    """The source of a module, if it was asked for as an ASF file."""
    is_file = module.source and Path(module.source.name) == Path(name)
    return module.source if is_file and not is_outside_format(name) else None


def _all_of(name: str, last: Module, include: Sequence[str]) -> list[Module]:
    return Loader(include).load_file(Path(name)) if _file_of(name, last) else [last]


@contextlib.contextmanager
def progress_bar(what: str, total: int) -> Iterator[Callable[[str], None]]:
    """Gives the function to call with the name of each module that is done."""
    if total <= 1 or not sys.stderr.isatty():
        yield lambda name: None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # Its thread would keep the pool from forking.
    layout = "{l_bar}{bar}| {n}/{total} modules, {elapsed}{postfix}"
    with tqdm(desc=what, total=total, leave=False, bar_format=layout) as bar:

        def advance(name: str) -> None:
            bar.update()
            bar.set_postfix_str(name)

        yield advance


def _write_page(summary: Summary, options: argparse.Namespace) -> None:
    from asfpy.cli.html_report import render
    from asfpy.cli.html_report.laws import proved_laws, with_laws

    path, modules, laws = options.html, with_laws(summary, full=options.full), {}
    results = proved_laws(summary, modules, options.timeout, options.jobs)
    with progress_bar("Proving laws", len(modules)) as advance:
        for module, own in zip(modules, results, strict=True):
            laws[module] = own
            advance(module.name)
    try:
        path.write_text(render(summary, laws), encoding="utf-8")
    except OSError as error:
        raise SourceError(f"cannot write {path}: {error.strerror}") from None
