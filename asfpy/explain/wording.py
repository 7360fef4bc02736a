"""What all explanations share: citing rules, showing terms, and keeping lists short."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.rule import Rule
from asfpy.terms.term import Term

T = TypeVar("T")

MOST_LISTED = 12
WIDTH = 200


def show(term: Term, notation: Notation) -> str:
    """A term whose sort the reader knows already, abridged if it is long."""
    return notation.show(term, sort=term.sort, limit=WIDTH)


def cite(rule: Rule) -> str:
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
