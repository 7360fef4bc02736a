"""Prove the laws in the `tests` sections of files, folders and modules, or refute them."""

import argparse
import contextlib
import json
import sys

from asfpy.cli.options import Status, add_loading_options, positive, seconds
from asfpy.cli.prove_report import as_json, law_lines, status_of, summary
from asfpy.cli.test import discovered
from asfpy.resources.pool import process_pool
from asfpy.resources.processors import processors
from asfpy.syntax.sources.diagnostics import SourceError
from asfpy.testing.proving import DEFAULT_TIMEOUT, laws_of, prove_laws
from asfpy.testing.result import LawResult


def configure(parser: argparse.ArgumentParser) -> None:
    add_loading_options(parser)
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a file, a folder, or the name of a module")
    add("--explain", action="store_true", help="print each proof, with its lemmas")
    add("--json", action="store_true", help="print the verdicts as JSON")
    add(
        "--timeout",
        metavar="SECONDS",
        type=seconds,
        default=DEFAULT_TIMEOUT,
        help=f"the time for each law (default: {DEFAULT_TIMEOUT:g})",
    )
    add("--jobs", metavar="N", type=positive, help="modules at a time (default: one a processor)")


def run(options: argparse.Namespace) -> int:
    modules, errors = discovered(options)
    modules = list(filter(laws_of, modules))
    if not modules and not errors:
        hint = "A law is a test with variables, such as `[twice] rev(rev(l)) = l`."
        errors.append(SourceError(f"no laws in {', '.join(options.paths)}", hint=hint))
    results: list[LawResult] = []
    jobs = min(options.jobs or processors(), len(modules))
    with process_pool(jobs) if jobs > 1 else contextlib.nullcontext() as executor:
        for own in prove_laws(modules, options.timeout, executor):
            results += own
            if not options.json:
                print(*law_lines(own, explain=options.explain), sep="\n", flush=True)
    if options.json:
        print(json.dumps(as_json(results, explain=options.explain), indent=2, ensure_ascii=False))
    elif results:
        print(summary(results))
    sys.stdout.flush()
    for error in errors:
        print(error, file=sys.stderr)
    return Status.BAD_INPUT if errors else status_of(results)
