"""The `asfpy` command: choosing a subcommand, and turning every way to fail into a status."""

import argparse
import atexit
import contextlib
import functools
import gc
import importlib
import io
import os
import sys
from collections.abc import Callable, Sequence

from asfpy.cli.options import Status
from asfpy.flatten.search_path import library_folders
from asfpy.rewrite.limits import LimitError
from asfpy.syntax.sources.diagnostics import AsfError, listed, suggestion

# Each is a module of this package, imported only when it is chosen.
COMMANDS = {
    "eval": "print the normal forms of terms",
    "check": "check each module of an import tree",
    "test": "run the tests sections of files and folders",
    "prove": "prove their laws by induction",
    "repl": "evaluate interactively",
    "flatten": "print the flat system, as ASF or for another tool",
    "graph": "print the import graph",
    "search": "find a shortest rewrite sequence from a term to a pattern",
    "complete": "run Knuth-Bendix completion",
}
#: The commands that take `--watch`, each with the argument that names its input.
_WATCHING = {"check": "modules", "test": "paths", "prove": "paths"}


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    if arguments is None:
        atexit.register(gc.freeze)  # Python need not look for cycles on its way out.
    return _status_of(lambda: _dispatch(list(sys.argv[1:] if arguments is None else arguments)))


def _status_of(work: Callable[[], int]) -> int:
    try:
        status = work()
        sys.stdout.flush()
        return int(status)
    except BrokenPipeError:
        _discard_output()
        return int(Status.CLOSED_PIPE)
    except KeyboardInterrupt:
        return _fail("asfpy: interrupted", Status.INTERRUPTED)
    except LimitError as error:
        return _fail(error, Status.LIMIT)
    except AsfError as error:
        return _fail(listed(error), Status.BAD_INPUT)
    except MemoryError:
        return _fail("asfpy: error: out of memory", Status.LIMIT)
    except RecursionError:
        return _fail("asfpy: error: the input is nested too deeply for this command", Status.LIMIT)
    except OSError as error:
        return _fail(f"asfpy: error: {error}", Status.BAD_INPUT)
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        import traceback

        frame = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{os.path.basename(frame.filename)}:{frame.lineno}"
        advice = "This is a fault in asfpy. PYTHONDEVMODE=1 shows where it happened."
        message = f"asfpy: internal error: {error!r} at {where}\n  {advice}"
        return _fail(message, Status.INTERNAL_ERROR)


def _dispatch(arguments: list[str]) -> int:
    name = arguments[0] if arguments else ""
    if name in ("-h", "--help", "help"):
        print(_usage())
        return Status.DONE
    if name == "--version":
        print(f"asfpy {importlib.import_module('importlib.metadata').version('asfpy-rewriting')}")
        return Status.DONE
    if name not in COMMANDS:
        complaint = f"unknown command `{name}`" if name else "no command"
        raise AsfError(complaint, None, suggestion(name, COMMANDS, _usage()))
    command = importlib.import_module(f"asfpy.cli.{name}")
    # Asking for the width of the terminal imports much, so only help is laid out to fit it.
    width = None if {"-h", "--help"} & {*arguments} else 78
    layout = functools.partial(argparse.HelpFormatter, width=width)
    # A flag must be written in full: an abbreviation would break when another flag is added.
    parser = argparse.ArgumentParser(
        f"asfpy {name}", description=command.__doc__, allow_abbrev=False, formatter_class=layout
    )
    command.configure(parser)
    if name in _WATCHING:
        parser.add_argument("--watch", action="store_true", help="run again when a file changes")
    try:
        options = _parse(parser, arguments[1:])
    except SystemExit as exit_:
        return Status.BAD_INPUT if exit_.code else Status.DONE
    run: Callable[[], int] = functools.partial(command.run, options)
    if name in _WATCHING and options.watch:
        from asfpy.cli.watch import watch

        return watch(lambda: _status_of(run), getattr(options, _WATCHING[name]), options.include)
    return run()


def _parse(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    """Like `parse_intermixed_args`, but a term may start with a minus sign."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    words = [f" {word}" if _is_negative_term(word) else word for word in arguments[:end]]
    words += [f" {word}" if word.startswith("-") else word for word in arguments[end + 1 :]]
    spaced = set(words) - set(arguments)
    options = parser.parse_intermixed_args(words)

    def restore(value: object) -> object:
        if isinstance(value, list):
            return [restore(item) for item in value]
        return value[1:] if isinstance(value, str) and value in spaced else value

    return argparse.Namespace(**{key: restore(value) for key, value in vars(options).items()})


def _is_negative_term(word: str) -> bool:
    if not word.startswith("-") or word.startswith("--") or word in ("-", "-h", "-I"):
        return False
    folder = word.removeprefix("-I")  # `-Ilib` names a folder, and `-IS0` is a term.
    return not (os.path.isdir(folder) or any(f.name == folder for f in library_folders()))


def _usage() -> str:
    rows = [f"  {name:<10}{summary}" for name, summary in COMMANDS.items()]
    ending = "`asfpy COMMAND --help` describes one, and `asfpy --version` prints the version."
    return "\n".join(["usage: asfpy COMMAND ...", "", *rows, "", ending])


def _prepare_streams() -> None:
    """Files and pipes carry UTF-8 in any locale. A terminal gets what it can show."""
    for name in ("stdin", "stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            errors = "replace" if name == "stdin" else "backslashreplace"
            with contextlib.suppress(io.UnsupportedOperation):
                stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors=errors)


def _fail(message: object, status: int) -> int:
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    with contextlib.suppress(OSError):
        print(message, file=sys.stderr)
    return int(status)


def _discard_output() -> None:
    """Otherwise Python would try to flush it again on exit, and complain."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
