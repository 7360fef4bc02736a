"""What all explanations share: citing rules, showing terms, and keeping lists short."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from asfpy.kernel.moves import Moves
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.place import Place
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term

T = TypeVar("T")

MOST_LISTED = 12
WIDTH = 200
#: Of a longer reduction, this many steps are shown at each end.
_STEPS_SHOWN = 6


class Remedy(NamedTuple):
    """Where a fault is, if that is known, and what would mend it."""

    place: Place | None = None
    advice: str = ""


class Account(NamedTuple):
    """How a fact was found: the method's name, the argument, and one line on a witness."""

    method: str
    lines: Sequence[str] = ()
    detail: str = ""
    remedy: Remedy = Remedy()


def show(term: Term, notation: Notation) -> str:
    """A term whose sort the reader knows already, abridged if it is long."""
    return notation.show(term, sort=term.sort, limit=WIDTH)


def cite(rule: Rule | None) -> str:
    if rule is None:
        return "a built-in operation"
    return f"{rule.label} at {rule.place}" if rule.place else rule.label


def indented(lines: Iterable[str], margin: str = "  ") -> list[str]:
    return [margin + line for line in lines]


def listed(
    items: Sequence[T], describe: Callable[[T], Iterable[str]], most: int = MOST_LISTED
) -> Iterator[str]:
    """The indented lines of the first items, and how many others there are."""
    for item in items[:most]:
        yield from indented(describe(item))
    if len(items) > most:
        yield f"  and {len(items) - most} more"


def series(items: Iterable[object], most: int = MOST_LISTED) -> str:
    """Distinct names between commas, cut off if they are many."""
    names = list(dict.fromkeys(map(str, items)))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def show_reduction(start: Term, moves: Moves, notation: Notation) -> list[str]:
    """One step a line, each with the tag and place of its rule."""

    def lines(part: Moves) -> list[str]:
        return [f"  → {show(move.result, notation)}   by {cite(move.rule)}" for move in part]

    skipped, first = len(moves) - 2 * _STEPS_SHOWN, f"    {show(start, notation)}"
    if skipped < 2:
        return [first, *lines(moves)]
    early, late = lines(moves[:_STEPS_SHOWN]), lines(moves[-_STEPS_SHOWN:])
    return [first, *early, f"    ... {skipped} more steps ...", *late]


def constructor_hint(system: System, stuck: Symbol) -> str:
    """An associative operator may have been taken for a defined function by mistake."""
    if not stuck.assoc or stuck.partial or stuck in system.constructors:
        return ""
    marked = f"it and the other constructors of {stuck.result}"
    return f"; if it builds values, mark {marked} with {{constructor}}"
