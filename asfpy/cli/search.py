"""Find a shortest rewrite sequence from a term to a pattern, or show that there is none."""

import argparse

from asfpy.cli.options import (
    Status,
    add_limit_options,
    add_module_argument,
    limits_of,
    load_module,
    note,
)
from asfpy.cli.typed import TypedNotation, named
from asfpy.rewrite.search import Reached, search
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.term import Term

_DEFAULT_SECONDS = 20
_WIDTH = 2000


def configure(parser: argparse.ArgumentParser) -> None:
    add_module_argument(parser)
    add = parser.add_argument
    add("term", metavar="TERM", help="where to start")
    add("patterns", metavar="PATTERN", nargs="+", help="a goal, which may hold variables")
    add_limit_options(parser, "the search", _DEFAULT_SECONDS)


def run(options: argparse.Namespace) -> int:
    module = load_module(options.module, options, evaluates=False)
    notation = TypedNotation(module.system, strict=options.strict)
    first, *others = options.patterns
    start, pattern = notation.term_and_pattern(options.term, first, module.variables)
    patterns = [pattern, *(notation.pattern(text, module.variables, start.sort) for text in others)]
    limits = limits_of(options)
    outcome = search(module.system, start, patterns, limits)
    if isinstance(outcome, Reached):
        _print_sequence(start, outcome, notation)
        return Status.DONE
    if outcome.count == 1:
        print("unreachable: the term does not match, and has no other reduct")
    else:
        print(f"unreachable: none of the {outcome.count} reachable terms matches")
    return Status.FAILED


def _print_sequence(start: Term, reached: Reached, notation: Notation) -> None:
    def show(term: Term) -> str:
        return notation.show(term, sort=term.sort, limit=_WIDTH)

    print(f"  {show(start)}")
    for step in reached.steps:
        print(f"→ {show(step.term)}    by {step.rule.label if step.rule else 'built-in'}")
    values = sorted(f"{x.name} = {show(value)}" for x, value in named(reached.substitution).items())
    count = len(reached.steps)
    print(f"reached in {count} step{'s' * (count != 1)}", *values, sep=", ")
    if not reached.shortest:
        note("a shorter sequence may exist, since the search went past an undecided condition")
