"""Turn a module's equations into terminating and confluent ones with the same consequences."""

import argparse
import sys

from asfpy.cli.options import Status, add_module_argument, load_module, positive, seconds
from asfpy.formats.asf import write_asf
from asfpy.provers.completion.knuth_bendix import Unfinished, Unorientable, complete
from asfpy.provers.completion.orders import knuth_bendix_order, path_order, precedence
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import AsfError, suggestion
from asfpy.syntax.sources.spelling import meant
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System

_SHOWN = 3
_WIDTH = 120


def configure(parser: argparse.ArgumentParser) -> None:
    add_module_argument(parser)
    parser.add_argument(
        "--order",
        choices=("lpo", "kbo"),
        help="the lexicographic path order or the Knuth-Bendix order"
        " (default: kbo if no function has several arguments, else lpo)",
    )
    parser.add_argument(
        "--precedence", default="", metavar="'f > g'", help="functions that precede all others"
    )
    parser.add_argument(
        "--max-rules", type=positive, default=1000, metavar="N", help="(default: %(default)s)"
    )
    parser.add_argument(
        "--timeout", type=seconds, default=30, metavar="SECONDS", help="(default: %(default)s)"
    )


def run(options: argparse.Namespace) -> int:
    system = load_module(options.module, options).system
    for f in system.operators:
        hint = "State them as equations instead, or use `asfpy check`, which works modulo them."
        raise AsfError(f"completion cannot work modulo the laws of `{f}`", f.place, hint)
    descending = precedence(system, _named(options.precedence, system))
    kind = options.order or ("lpo" if any(f.arity > 1 for f in descending) else "kbo")
    order = path_order(system, descending) if kind == "lpo" else knuth_bendix_order(descending)
    chain = " > ".join(dict.fromkeys(symbol.name for symbol in descending))
    used = f"{kind} with {chain}"
    try:
        completed = complete(system, order, options.timeout, options.max_rules)
        for rule in completed.rules:
            if rule.left.symbol.value is not None:
                raise Unfinished(f"a rule would rewrite the literal `{rule.left.symbol}`", (rule,))
    except Unfinished as stop:
        print(_report(stop, used, system), file=sys.stderr)
        return Status.LIMIT
    print(f"-- Completed by {used}\n{write_asf(completed)}", end="")
    return Status.DONE


def _named(text: str, system: System) -> list[Symbol]:
    """A name stands for all the functions that have it, and may be written without its `_`."""
    known: dict[str, list[Symbol]] = {}
    for symbol in system.symbols:
        for name in dict.fromkeys((symbol.name, symbol.name.strip("_"))):
            known.setdefault(name, []).append(symbol)
    parts = [part.strip() for part in text.split(" > ")] if text.strip() else []
    names = [n for part in parts for n in ([part] if meant(part, known) else part.split(">"))]
    found: list[Symbol] = []
    for name in map(str.strip, names):
        if not (spelled := meant(name, known)):
            hint = suggestion(name, known, "Write it as in --precedence 'f > g > h'.")
            raise AsfError(f"the precedence names `{name}`, which is no function", None, hint)
        if any(symbol in found for other in spelled for symbol in known[other]):
            raise AsfError(f"the precedence names `{name}` twice")
        found += [symbol for other in spelled for symbol in known[other]]
    return found


def _report(stop: Unfinished, used: str, system: System) -> AsfError:
    notation, place = notation_of(system), None
    if isinstance(stop, Unorientable):
        equation = stop.equation
        place = equation.origin.place if equation.origin else None
        lines = [" = ".join(notation.show_pair(equation.left, equation.right, _WIDTH))]
    else:
        latest = (notation.show_pair(r.left, r.right, _WIDTH) for r in stop.rules[-_SHOWN:])
        lines = ["The latest rules were:"] * bool(stop.rules)
        lines += [f"  {left} = {right}" for left, right in latest]
    lines.append(f"The order was {used}. Another --order or --precedence may do better.")
    return AsfError(f"completion stopped: {stop}", place, "\n".join(lines))
