"""The table of the REPL's commands, and following one entry."""

import re
from collections.abc import Callable, Iterable

import attrs

from asfpy.cli.repl import browsing, evaluating, proving, settings
from asfpy.cli.repl.session import LAST, Session, UsageError
from asfpy.rewrite.engine import ENGINES
from asfpy.syntax.sources.diagnostics import suggestion

COMMAND = re.compile(r"\s*:([a-z?]*)")

_ADVICE = f"""
Type a term to evaluate it. `{LAST}` is the last result, and stands in for a TERM that is left out.
An entry goes on while a round bracket is open, or after a line that ends in ` \\`.
Symbols can be typed in ASCII, such as * <= (+) for · ≤ ⊕. Tab turns those into the symbol,
and completes names. Ctrl-C stops a run. A command can be shortened: `:r`, `:q`."""


@attrs.frozen
class Command:
    name: str
    #: What follows the name: completion goes by it, unless there are `choices`.
    argument: str
    help: str
    #: It may return an exit status.
    run: Callable[[Session, str], int | None]
    choices: Iterable[str] = ()


def _help(session: Session, _: str) -> None:
    from tabulate import tabulate

    rows = [(f":{command.name} {command.argument}", command.help) for command in COMMANDS]
    print(tabulate(rows, tablefmt="plain"), _ADVICE, sep="\n")


def _quit(session: Session, _: str) -> None:
    raise EOFError


COMMANDS = (
    Command("load", "MODULE", "load a module, a module expression or a file", browsing.load),
    Command("reload", "", "load it again, and keep the results", browsing.reload),
    Command("module", "[NAME]", "list the loaded modules, or switch to one", browsing.switch),
    Command(
        "signature", "[WORD]", "list functions: all, or by name, sort or module", browsing.signature
    ),
    Command("equations", "[FUNCTION]", "show equations, with their origins", browsing.equations),
    Command("let", "[NAME = TERM]", "name a result, or list the names", evaluating.let),
    Command("var", "x, y : SORT", "declare variables", evaluating.declare),
    Command("all", "[TERM]", "print a result in full", evaluating.show_all),
    Command("sort", "[TERM]", "show a term's sort", evaluating.sort),
    Command("brackets", "[TERM]", "show a term with all its brackets", evaluating.brackets),
    Command("trace", "[TERM]", "show every step", evaluating.trace),
    Command("step", "[TERM]", "take one step", evaluating.step),
    Command("match", "PATTERN [against TERM]", "match a pattern", evaluating.match_pattern),
    Command("profile", "[TERM]", "count the steps of each equation", evaluating.profile),
    Command(
        "strategy",
        "[STRATEGY]",
        ", ".join(settings.STRATEGIES),
        settings.strategy,
        settings.STRATEGIES,
    ),
    Command("engine", "[ENGINE]", ", ".join(ENGINES), settings.engine, ENGINES),
    Command(
        "limit",
        "[KIND N|off]",
        "limit the steps, seconds or memory",
        settings.limit,
        settings.LIMITS,
    ),
    Command("check", "[NAME]", "check the module and its imports", browsing.check),
    Command("test", "[NAME]", "run the module's tests", browsing.test),
    Command("prove", "[NAME|TAG|LAW]", "prove a module's laws, or one law", proving.prove),
    Command("help", "", "show this", _help),
    Command("quit", "", "leave, as Ctrl-D does", _quit),
)


def command_named(name: str) -> Command | None:
    """The first command that starts so."""
    name = "help" if name in ("?", "") else name
    return next((command for command in COMMANDS if command.name.startswith(name)), None)


def uses_module(entry: str) -> bool:
    found = COMMAND.match(entry)
    command = found and command_named(found[1])
    return not (command and command.run in (browsing.load, browsing.reload, _help, _quit))


def follow(session: Session, entry: str) -> int | None:
    found = COMMAND.match(entry)
    if not found:
        evaluating.evaluate(session, entry)
        return None
    command = command_named(found[1])
    if command is None:
        hint = suggestion(f":{found[1]}", (f":{c.name}" for c in COMMANDS), "`:help` lists them.")
        raise UsageError(f"unknown command `:{found[1]}`", hint=hint)
    # Spaces in place of the command keep the columns of errors true.
    return command.run(session, " " * found.end() + entry[found.end() :])
