"""How the Python engine holds normal forms.

An application is a tuple of its symbol's number and its arguments, and there is one tuple for
each constant. A built-in number is itself, and a text is as in `ropes.py`. In a counted sort a
numeral is an `int`, and any other value is a `Base` or a `Run`, which answer to `>=`, `+` and `-`
as if they were numerals too. A list or bag is as in `sequences.py`.

Python's own comparison and hash of tuples recurse in C, so they are never used on values.
"""

from collections.abc import Mapping
from itertools import cycle

from asfpy.rewrite.plan.layout import Layout
from asfpy.rewrite.python.cells import RUN, Branch, Value
from asfpy.rewrite.python.ropes import Rope
from asfpy.rewrite.python.sequences import count, flat
from asfpy.rewrite.python.spelling import Spelling
from asfpy.terms.literal import literal
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.term import App, Term, Var, iterate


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
            if new := [x for x in flat(top) if isinstance(x, tuple) and id(x) not in seen]:
                stack += (top, *new)
                continue
            shape = tuple([(seen[id(x)][0],) if isinstance(x, tuple) else x for x in flat(top)])
            seen[id(top)] = self._shapes.setdefault(shape, len(self._shapes)), top
        return (seen[id(value)][0],) if isinstance(value, tuple) else value


def decode(
    value: Value, sort: Sort, layout: Layout, heads: Mapping[int, Symbol | Var], room: Spelling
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
            return room.literal(sort, value)
        return layout.numeral(sort, value)

    stack = [value] if isinstance(value, tuple) else []
    while stack:
        top = stack.pop()
        if id(top) in done:
            continue
        if type(top) is Branch:
            room.take(count(top))
        if new := [x for x in flat(top) if isinstance(x, tuple) and id(x) not in done]:
            stack += (top, *new)
        elif top[0] == RUN:
            base = done[id(top[1])]
            done[id(top)] = iterate(layout.counted[base.sort].successor, top[2], base)
        elif isinstance(head := heads[top[0]], Var):
            done[id(top)] = head
        else:
            done[id(top)] = App(head, tuple(map(term, flat(top)[1:], cycle(head.arguments))))
    return term(value, sort)
