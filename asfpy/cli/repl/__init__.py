"""Evaluate terms and explore modules interactively."""

import argparse
import contextlib
import sys

from asfpy.cli.options import Status, add_loading_options
from asfpy.cli.repl.commands import follow
from asfpy.cli.repl.entries import content, entries
from asfpy.cli.repl.session import Session
from asfpy.rewrite.limits import LimitError
from asfpy.syntax.sources.diagnostics import AsfError


def configure(parser: argparse.ArgumentParser) -> None:
    add_loading_options(parser)
    parser.add_argument(
        "module", nargs="?", metavar="MODULE", help="a name, a module expression or a file"
    )


def run(options: argparse.Namespace) -> int:
    """A script goes on after an error, and ends with the status of the first."""
    session = Session(options.include, strict=options.strict)
    if options.module:
        session.load(options.module)
    interactive = bool(sys.stdin and sys.stdin.isatty())
    if interactive and sys.stdout.isatty():
        from asfpy.cli.repl.terminal import prompted_entries

        source = prompted_entries(session)
    else:
        source = entries(session, sys.stdin or ())
    status: int = Status.DONE
    with contextlib.suppress(EOFError):
        for session.line, entry in source:
            try:
                outcome = _attempt(session, content(session, entry))
                status = status or outcome
            except KeyboardInterrupt:
                if not interactive:
                    raise
                print("\ninterrupted", file=sys.stderr)
    return Status.DONE if interactive else status


def _attempt(session: Session, entry: str) -> int:
    try:
        return (follow(session, entry) if entry else None) or Status.DONE
    except AsfError as error:
        sys.stdout.flush()
        print(error, file=sys.stderr)
        return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT
    finally:
        sys.stdout.flush()
