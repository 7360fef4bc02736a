"""How the Python engine holds normal forms.

An application is a tuple of its symbol's number and its arguments, and there is one tuple for
each constant. A built-in number is itself, and a text is as in `ropes.py`. In a counted sort a
numeral is an `int`, and any other value is a `Base` or a `Run`, which answer to `>=`, `+` and `-`
as if they were numerals too.

Python's own comparison and hash of tuples recurse in C, so they are never used on values.
"""

from collections.abc import Mapping
from typing import Any

from asfpy.rewrite.limits import TextRoom
from asfpy.rewrite.plan.layout import Layout
from asfpy.rewrite.python.ropes import Rope
from asfpy.terms.literal import literal
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.term import App, Term, Var, iterate

Value = Any
_RUN = 0


class Base(tuple[Value, ...]):
    """A value of a counted sort that is neither its zero nor a successor."""

    __slots__ = ()

    def __ge__(self, count: Value) -> bool:
        return False

    def __add__(self, count: Value) -> Value:
        return Run((_RUN, self, count)) if count else self


class Run(tuple[Value, ...]):
    """Successors of a `Base`: the mark `_RUN`, the base and the count."""

    __slots__ = ()

    def __ge__(self, count: Value) -> bool:
        return bool(self[2] >= count)

    def __add__(self, count: Value) -> Value:
        return self[1] + (self[2] + count)

    def __sub__(self, count: int) -> Value:
        return self[1] + (self[2] - count)


def equal(left: Value, right: Value) -> bool:
    """Compare two values, and each pair of their parts at most once."""
    seen: set[tuple[int, int]] = set()
    stack = [(left, right)]
    while stack:
        a, b = stack.pop()
        if a is b:
            continue
        if not (isinstance(a, tuple) and isinstance(b, tuple)):
            if a != b:
                return False
        elif a[0] != b[0]:
            return False
        elif (pair := (id(a), id(b))) not in seen:
            seen.add(pair)
            stack += zip(a, b, strict=True)
    return True


class Fingerprints:
    """Numbers for values, equal just when the values are."""

    def __init__(self) -> None:
        self._shapes: dict[tuple[object, ...], int] = {}
        self._seen: dict[int, tuple[int, Value]] = {}  # Keeping the value keeps its `id` in use.

    def __call__(self, value: Value) -> object:
        seen, stack = self._seen, [value]
        while stack:
            top = stack.pop()
            if not isinstance(top, tuple) or id(top) in seen:
                continue
            if new := [x for x in top if isinstance(x, tuple) and id(x) not in seen]:
                stack += (top, *new)
                continue
            shape = tuple([(seen[id(x)][0],) if isinstance(x, tuple) else x for x in top])
            seen[id(top)] = self._shapes.setdefault(shape, len(self._shapes)), top
        return (seen[id(value)][0],) if isinstance(value, tuple) else value


def decode(
    value: Value, sort: Sort, layout: Layout, heads: Mapping[int, Symbol | Var], room: TextRoom
) -> Term:
    """The term that a value stands for, shared where the value is."""
    done: dict[int, Term] = {}
    texts: dict[int, str] = {}

    def term(value: Value, sort: Sort) -> Term:
        if isinstance(value, tuple):
            return done[id(value)]
        if isinstance(value, Rope):
            if id(value) not in texts:
                room.take(len(value))
                texts[id(value)] = str(value)
            return literal(sort, texts[id(value)])
        if sort.literals:
            return literal(sort, value)
        return layout.numeral(sort, value)

    stack = [value] if isinstance(value, tuple) else []
    while stack:
        top = stack.pop()
        if id(top) in done:
            continue
        if new := [x for x in top if isinstance(x, tuple) and id(x) not in done]:
            stack += (top, *new)
        elif top[0] == _RUN:
            base = done[id(top[1])]
            done[id(top)] = iterate(layout.counted[base.sort].successor, top[2], base)
        elif isinstance(head := heads[top[0]], Var):
            done[id(top)] = head
        else:
            done[id(top)] = App(head, tuple(map(term, top[1:], head.arguments)))
    return term(value, sort)
