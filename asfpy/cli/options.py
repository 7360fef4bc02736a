"""What the commands share: exit statuses, common options, and loading the named module."""

import argparse
import enum
import math
import sys

from asfpy.cli.module_cache import load_cached
from asfpy.cli.warning import warn
from asfpy.flatten.module import Module
from asfpy.formats.loading import warnings_of
from asfpy.rewrite.limits import DEFAULT_MEMORY, Limits


class Status(enum.IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3
    INTERNAL_ERROR = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def add_loading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-I",
        dest="include",
        action="append",
        default=[],
        metavar="DIR",
        help="look for modules in this folder, or in the bundled overlay of this name",
    )
    parser.add_argument("--strict", action="store_true", help="make warnings errors")


def add_module_argument(parser: argparse.ArgumentParser) -> None:
    add_loading_options(parser)
    parser.add_argument("module", metavar="MODULE", help="a name, a module expression or a file")


def add_limit_options(parser: argparse.ArgumentParser, what: str, timeout: int | None) -> None:
    """The limits on `what`, which `limits_of` reads. `timeout` is the default of its flag."""
    add = parser.add_argument
    add("--max-steps", type=natural, metavar="N", help=f"stop {what} after so many steps")
    time = f"stop {what} after so much time" + f"; default: {timeout}" * bool(timeout)
    add("--timeout", type=seconds, metavar="SECONDS", default=timeout, help=time)
    memory = "default: %(default)s"
    add("--max-memory", type=positive, metavar="MB", default=DEFAULT_MEMORY, help=memory)


def limits_of(options: argparse.Namespace) -> Limits:
    return Limits(options.max_steps, options.timeout, options.max_memory)


def load_module(
    name: str, options: argparse.Namespace, *, evaluates: bool = True, tree: bool = True
) -> Module:
    """Without `tree`, only the flat system and the variables of an ASF module may be used."""
    module = load_cached(name, options.include, tree=tree)
    warnings = [w for w in warnings_of([module]) if evaluates or not w.assumes_evaluation]
    warn(warnings, strict=options.strict)
    for text in module.notes:
        note(text)
    return module


def note(text: str) -> None:
    print(f"asfpy: note: {text}", file=sys.stderr)


def natural(text: str) -> int:
    if not text.replace("_", "").isdecimal():
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number")
    return int(text)


def positive(text: str) -> int:
    if (number := natural(text)) == 0:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return number


def seconds(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of seconds")
    return number
