"""What a piece of text can mean: for each sort, the term with the fewest injections."""

from typing import NamedTuple

from asfpy.terms.signature import Sort
from asfpy.terms.term import Term


class Ambiguity(NamedTuple):
    start: int
    end: int
    first: Term
    second: Term


#: A term, a place in it where another is as good, and the number of its injections.
Reading = tuple[Term, Ambiguity | None, int]
Readings = dict[Sort, Reading]


def better(known: Reading, other: Reading, start: int, end: int) -> Reading:
    """Of two readings of one span and sort, the one with fewer injections. A tie is ambiguous."""
    if known[2] != other[2]:
        return known if known[2] < other[2] else other
    ambiguity = smaller(known[1], other[1])
    if ambiguity is None and known[0] != other[0]:
        ambiguity = Ambiguity(start, end, known[0], other[0])
    return known[0], ambiguity, known[2]


def smaller(one: Ambiguity | None, other: Ambiguity | None) -> Ambiguity | None:
    if one is None or other is None:
        return one or other
    return one if one.end - one.start <= other.end - other.start else other


def cheapest(readings: Readings) -> list[Sort]:
    """The sorts whose readings have the fewest injections."""
    least = min((cost for _, _, cost in readings.values()), default=0)
    return [sort for sort, (_, _, cost) in readings.items() if cost == least]
