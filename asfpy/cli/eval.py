"""Evaluate terms, and print their normal forms."""

import argparse
import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from asfpy.cli.options import (
    Status,
    add_limit_options,
    add_module_argument,
    limits_of,
    load_module,
    note,
    positive,
)
from asfpy.flatten.module import Module
from asfpy.resources.threads import OURS
from asfpy.rewrite.engine import ENGINES, Evaluator, Result
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import fold
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, children, nodes

if TYPE_CHECKING:
    from asfpy.syntax.mixfix.notation import Notation

_LONG_WAIT = 5
_NOTE_WIDTH = 160
_BYTES_PER_SYMBOL = 8


def configure(parser: argparse.ArgumentParser) -> None:
    add_module_argument(parser)
    add = parser.add_argument
    add(
        "terms",
        metavar="TERM",
        nargs="*",
        help="a term, or - to read one a line from standard input",
    )
    add("--engine", choices=ENGINES, default="auto", help="default: auto")
    add_limit_options(parser, "a term", None)
    add("--trace", action="store_true", help="show each step on standard error")
    add("--stats", action="store_true", help="report the engine, the steps and the reduction time")
    add("--jobs", type=positive, metavar="N", default=1, help="use N cores on the native engine")
    add("--parallelism", action="store_true", help="report work, span and their ratio")
    add("--memo", action="append", default=[], metavar="NAME", help="remember a function's results")
    add("--no-shortcuts", action="store_true", help="ignore {memo}, and never leap over numerals")


def run(options: argparse.Namespace) -> int:
    _refuse_conflicts(options)
    module = load_module(options.module, options, tree=False)
    system = module.system
    limits = limits_of(options)
    evaluator = Evaluator(
        system,
        options.engine,
        jobs=options.jobs,
        memo=options.memo,
        notify=note,
        span=options.parallelism,
        shortcuts=not options.no_shortcuts,
    )
    stepwise = options.trace and options.engine in ("auto", "reference")
    if options.trace or options.engine == "reference":
        from asfpy.rewrite.plan.planner import refuse_new_variables

        refuse_new_variables(system.rules)
    engine, steps, cpu = options.engine, 0, 0.0
    for term in _terms(module, options.terms, strict=options.strict):
        if options.trace:
            result = _trace(system, term, limits)
        if options.parallelism or not stepwise:
            with _reassurance(term):
                result = evaluator.evaluate(term, limits)
        _print(system, result, limits)
        if options.parallelism:
            work, span = result.steps, result.span
            ratio = work / span if span else 1
            print(f"work={work} span={span} parallelism={ratio:.2f}", file=sys.stderr)
        engine, steps, cpu = result.engine, steps + result.steps, cpu + result.cpu
    if options.stats:
        print(f"engine={engine} steps={steps} cpu={cpu:.6f}", file=sys.stderr)
    return Status.DONE


def _refuse_conflicts(options: argparse.Namespace) -> None:
    if options.parallelism and options.engine in ("native", "reference"):
        raise AsfError(
            "`--parallelism` is measured on the Python engine", hint="Leave out `--engine`."
        )
    if options.memo and (options.trace or options.engine == "reference"):
        raise AsfError("the reference stepper makes every step", hint="Leave out `--memo`.")
    if options.jobs > 1 and options.engine in ("python", "reference"):
        note("only the native engine uses more than one core")


def _notation(system: System) -> "Notation":
    from asfpy.syntax.mixfix.notation import (
        notation_of,  # Slow to import, and a REC file may not need it.
    )

    return notation_of(system)


def _terms(module: Module, texts: list[str], *, strict: bool) -> Iterator[Term]:
    """The terms to evaluate. A mistake in any argument is found before the first is given."""
    if not (texts or module.terms or any("META" in text for text in module.notes)):
        raise AsfError(
            "there is no term to evaluate", hint="Give one, or - to read standard input."
        )
    if not texts:
        yield from module.terms
        return
    from asfpy.cli.typed import TypedNotation

    read = TypedNotation(module.system, strict=strict).term
    for term in [None if text == "-" else read(text, module.variables) for text in texts]:
        if term is not None:
            yield term
            continue
        for number, line in enumerate(sys.stdin, 1):
            text = line.removeprefix("\ufeff").rstrip()
            if text and (module.system.prefix_notation or not text.lstrip().startswith("--")):
                yield read(text, module.variables, name="<stdin>", line=number)


def _trace(system: System, term: Term, limits: Limits) -> Result:
    from asfpy.cli.trace import describe_step
    from asfpy.rewrite.reference import Stepper

    notation, start = _notation(system), time.thread_time()
    stepper = Stepper(system, term, limits=limits)
    for step in stepper:
        print(describe_step(step, notation), file=sys.stderr)
    return Result(lambda: stepper.result, "reference", stepper.count, time.thread_time() - start)


@contextlib.contextmanager
def _reassurance(term: Term) -> Iterator[None]:
    """Tell a user who has waited some seconds what is going on. A log gets only real advice."""
    text = f"still evaluating after {_LONG_WAIT} s; Ctrl-C stops it{_advice(term)}"
    timer = threading.Timer(_LONG_WAIT, note, [text])
    timer.name, timer.daemon = OURS, True
    if _advice(term) or sys.stderr.isatty():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _advice(term: Term) -> str:
    return f"\n  {term.symbol.note}" if isinstance(term, App) and term.symbol.note else ""


def _print(system: System, result: Result, limits: Limits) -> None:
    if system.prefix_notation:
        sys.stdout.writelines(
            result.prefix_text() if result.prefix_text else prefix_chunks(result.term)
        )
        print(flush=True)
    else:
        _refuse_too_long(system, result, limits)
        print(_notation(system).show(result.term), flush=True)
    if result.symbols is None or not result.symbols <= _values(system):
        note_if_stuck(system, result.term)


def _refuse_too_long(system: System, result: Result, limits: Limits) -> None:
    """A normal form is shared, but its text is not, and mixfix text is built in memory."""
    decimal = {numerals.successor for numerals in system.numerals}

    def length(node: Term, below: list[int]) -> int:
        if isinstance(node, Chain) and node.symbol not in decimal:
            return node.count + sum(below)
        if isinstance(node, App) and node.symbol.value is not None:
            return 1 + len(node.symbol.name) // _BYTES_PER_SYMBOL
        return 1 + sum(below)

    if fold(result.term, length) * _BYTES_PER_SYMBOL > limits.max_memory << 20:
        message = f"the normal form is too long to print within {limits.max_memory} MB"
        start = _notation(system).show(result.term, limit=_NOTE_WIDTH)
        raise LimitError("memory", result.steps, message, f"Abridged, it is {start}")


def _values(system: System) -> frozenset[Symbol]:
    """A unit belongs to its operator, even if its name is hidden."""
    values = system.constructors - system.unfinished
    return values | {f.unit for f in system.operators if f.unit and f in values}


def stuck_application(system: System, normal_form: Term) -> App | None:
    """The leftmost innermost application of a defined or hidden function, if there is one."""
    values = _values(system)
    for node in nodes(normal_form):
        if not isinstance(node, App) or node.symbol in values:
            continue
        if node.symbol.role not in (Role.LITERAL, Role.PARAMETER):
            return App(node.symbol, children(node))
    return None


def note_if_stuck(system: System, term: Term) -> None:
    if stuck := stuck_application(system, term):
        from asfpy.explain.wording import constructor_hint

        shown = _notation(system).show(stuck, sort=stuck.sort, limit=_NOTE_WIDTH)
        why = f"no equation of `{stuck.symbol}` applies{constructor_hint(system, stuck.symbol)}"
        if stuck.symbol.operation:
            why = f"`{stuck.symbol}` has no value there"
        elif stuck.symbol.partial:
            why = f"`{stuck.symbol}` is partial, and has no value there"
        note(f"stuck at `{shown}`: {why}{_advice(stuck)}")
