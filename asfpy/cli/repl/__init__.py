"""Evaluate terms and explore modules interactively."""

import argparse
import contextlib
import sys
from collections.abc import Callable

from asfpy.cli.options import Status, add_loading_options, note
from asfpy.cli.repl.commands import follow, uses_module
from asfpy.cli.repl.entries import content, entries
from asfpy.cli.repl.session import Session
from asfpy.rewrite.limits import LimitError
from asfpy.syntax.sources.diagnostics import AsfError, listed


def configure(parser: argparse.ArgumentParser) -> None:
    add_loading_options(parser)
    parser.add_argument(
        "module", nargs="?", metavar="MODULE", help="a name, a module expression or a file"
    )


def run(options: argparse.Namespace) -> int:
    """A script goes on after an error, and ends with the status of the first."""
    session = Session(options.include, strict=options.strict)
    interactive = bool(sys.stdin and sys.stdin.isatty())
    if options.module and (failure := _attempt(lambda: session.load(options.module))):
        if not interactive:
            return failure
        note("nothing is loaded yet: mend the file, and the next entry will load it")
    if interactive and sys.stdout.isatty():
        from asfpy.cli.repl.terminal import prompted_entries

        source = prompted_entries(session)
    else:
        source = entries(session, sys.stdin or ())
    status: int = Status.DONE
    with contextlib.suppress(EOFError):
        for session.line, entry in source:
            try:
                outcome = _take(session, content(session, entry))
                status = status or outcome
            except KeyboardInterrupt:
                if not interactive:
                    raise
                print("\ninterrupted", file=sys.stderr)
    return Status.DONE if interactive else status


def _take(session: Session, entry: str) -> int:
    status: int = Status.DONE
    if entry and uses_module(entry):
        status = _attempt(lambda: session.follow_edits(session.wanted))
        if session.target != session.wanted:
            status = _attempt(lambda: session.follow_edits(session.target)) or status
        if session.is_stale:
            note(f"{session.target} does not load now, so this uses the last version that did")
    outcome = _attempt(lambda: follow(session, entry) if entry else None)
    return status or outcome


def _attempt(work: Callable[[], int | None]) -> int:
    try:
        return work() or Status.DONE
    except AsfError as error:
        sys.stdout.flush()
        print(listed(error), file=sys.stderr)
        return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT
    finally:
        sys.stdout.flush()
