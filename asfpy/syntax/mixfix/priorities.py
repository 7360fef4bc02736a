"""Which of two operators binds tighter.

What a module declares about two symbols comes first, closed under transitivity. Then the standard
table speaks. It goes by name, and also reaches through a declaration: `_⊕_ > _+_` puts `⊕` above
all that is below `+`.
"""

import enum
import math
from collections.abc import Iterable
from itertools import pairwise

import attrs

from asfpy.syntax.mixfix.forms import Form, Kind, Parts, parts_of
from asfpy.terms.signature import Symbol
from asfpy.terms.system import Associativity, Level, Priorities

_LEFT, _RIGHT, _NONE = Associativity.LEFT, Associativity.RIGHT, Associativity.NONE

# From tight to loose. The first two rows are juxtaposition with postfix, and prefix.
_TABLE = (
    ("", _LEFT),
    ("", _RIGHT),
    ("↑", _RIGHT),
    ("· * / :", _LEFT),
    ("+ - ∸", _LEFT),
    ("≤ < ≥ >", _NONE),
    ("∧", _NONE),
    ("∨", _NONE),
    (";", _RIGHT),
)
_INFIX: dict[Parts, int] = {
    (None, t, None): rank for rank, (row, _) in enumerate(_TABLE) for t in row.split()
}
_POSTFIX, _PREFIX = 0, 1
# Added to a rank, it gives a place strictly between that row and the next.
_STRICTLY = 0.25


class Winner(enum.Enum):
    """Which of two operators takes the operand that stands between them."""

    FIRST = enum.auto()
    SECOND = enum.auto()
    UNDECIDED = enum.auto()


def _rank(parts: Parts) -> int | None:
    if parts == (None, None):
        return _POSTFIX
    if parts.count(None) == 1 and None in (parts[0], parts[-1]):
        return _POSTFIX if parts[0] is None else _PREFIX
    return _INFIX.get(parts)


@attrs.define(eq=False)
class _Class:
    """Operators that were declared to bind equally tightly."""

    members: list[Symbol]
    associativity: Associativity = _NONE
    looser: list[Symbol] = attrs.Factory(list)


class PriorityTable:
    def __init__(self, declared: Iterable[Priorities]) -> None:
        self._classes: dict[Symbol, _Class] = {}
        self._winners: dict[tuple[Form, Form], Winner] = {}
        for chain in declared:
            for level in chain:
                self._unite(level)
            for above, below in pairwise(chain):
                self._classes[above.operators[0]].looser.append(below.operators[0])
        self._below = {group: self._reach(group) for group in self._classes.values()}

    def _unite(self, level: Level) -> None:
        united = _Class([])
        for old in dict.fromkeys(self._classes.get(s) or _Class([s]) for s in level.operators):
            united.members += old.members
            united.looser += old.looser
            if old.associativity is not _NONE:
                united.associativity = old.associativity
        if level.associativity is not _NONE:
            united.associativity = level.associativity
        self._classes.update(dict.fromkeys(united.members, united))

    def _reach(self, start: _Class) -> set[_Class]:
        reached: set[_Class] = set()
        pending = [start]
        while pending:
            new = {self._classes[symbol] for symbol in pending.pop().looser} - reached
            reached |= new
            pending += new
        return reached

    def level_of(self, symbol: Symbol) -> object:
        """Equal for two operators of one name just if they have the same priority."""
        return self._classes.get(symbol)

    def is_circular(self, symbol: Symbol) -> bool:
        """Whether an operator is declared to bind tighter than itself."""
        group = self._classes.get(symbol)
        return group is not None and group in self._below[group]

    def winner(self, first: Form, second: Form) -> Winner:
        """Who takes `b` in `a first b second c`."""
        known = self._winners.get((first, second))
        if known is None:
            ends = second.kind is Kind.ANNOTATION
            known = Winner.FIRST if ends else self._decide(first, second)
            if known is Winner.UNDECIDED and first is second and _is_associative(first):
                known = Winner.SECOND
            self._winners[first, second] = known
        return known

    def bars_left(self, parent: Form, child: Form) -> bool:
        """Whether `child` needs brackets as the leading operand of `parent`."""
        if child.right_open:
            return self.winner(child, parent) is Winner.SECOND
        return child.kind is Kind.ANNOTATION

    def bars_right(self, parent: Form, child: Form) -> bool:
        """Whether `child` needs brackets as the trailing operand of `parent`."""
        # Were a prefix operator allowed after a juxtaposition, `x - y` could be `x (-y)`.
        competes = child.left_open or (child.right_open and parent.is_juxtaposition)
        return competes and self.winner(parent, child) is Winner.FIRST

    def _decide(self, first: Form, second: Form) -> Winner:
        one, other = self._class_of(first), self._class_of(second)
        if one and other:
            if one is other and one.associativity is not _NONE:
                return _by(one.associativity)
            if other in self._below[one]:
                return Winner.FIRST
            if one in self._below[other]:
                return Winner.SECOND
        (tightest, loosest), (other_tightest, other_loosest) = map(self._bounds, (first, second))
        if loosest < other_tightest:
            return Winner.FIRST
        if other_loosest < tightest:
            return Winner.SECOND
        if tightest == loosest == other_tightest == other_loosest:
            return _by(_TABLE[int(tightest)][1])
        return Winner.UNDECIDED

    def _class_of(self, form: Form) -> _Class | None:
        return self._classes.get(form.symbols[0]) if form.symbols else None

    def _bounds(self, form: Form) -> tuple[float, float]:
        """The tightest and the loosest rank in the standard table that an operator may have."""
        group = self._class_of(form)
        own = _ranks(form.symbols[:1]) or _ranks(group.members if group else [])
        if own:
            return own[0], own[0]
        if group is None:
            return -math.inf, math.inf
        below = _ranks(m for other in self._below[group] for m in other.members)
        above = _ranks(m for c, reach in self._below.items() if group in reach for m in c.members)
        loosest = min(below, default=math.inf) - _STRICTLY
        return min(loosest, max(above, default=_PREFIX) + _STRICTLY), loosest


def _is_associative(form: Form) -> bool:
    return bool(form.symbols) and all(symbol.assoc for symbol in form.symbols)


def _ranks(operators: Iterable[Symbol]) -> list[int]:
    return [rank for rank in map(_rank, map(parts_of, operators)) if rank is not None]


def _by(associativity: Associativity) -> Winner:
    return {_LEFT: Winner.FIRST, _RIGHT: Winner.SECOND}.get(associativity, Winner.UNDECIDED)
