"""The order of terms, on the values of the Python engine. `compare` in `term.py` defines it."""

from collections.abc import Mapping, Sequence

from asfpy.rewrite.plan.layout import Layout
from asfpy.rewrite.plan.request import Alphabet
from asfpy.rewrite.python.cells import RUN, Branch, Value
from asfpy.rewrite.python.sequences import at, count
from asfpy.terms.signature import Symbol
from asfpy.terms.term import Var

#: A comparison that has met the end of a probe.
_AGREES = 2
#: Past so many pairs, equal ones are remembered, since values may be heavily shared.
_PATIENCE = 200


class Order:
    def __init__(self) -> None:
        self._heads: Mapping[int, Symbol | Var] = {}
        self._ranks: Sequence[int] = ()
        #: For each symbol of a counted sort, a cell that stands for the numeral 0.
        self._zeros: dict[int, Value] = {}
        self._pairs = 0
        self._equal: set[tuple[int, int]] = set()

    def learn(self, alphabet: Alphabet, layout: Layout) -> None:
        """Get ready for the symbols of one request."""
        if alphabet.heads is not self._heads:
            self._heads, self._ranks, self._zeros = alphabet.heads, alphabet.ranks(), {}
            for number, head in alphabet.heads.items():
                if found := layout.counted.get(head.sort if isinstance(head, Var) else head.result):
                    self._zeros[number] = (layout.numbers[found.zero],)

    def compare(self, value: Value, probe: Value) -> int:
        """The sign of the difference. It is 0 too if the value starts as the probe does."""
        self._pairs = 0
        sign = self._compare(value, probe)
        if self._equal:
            self._equal.clear()
        return 0 if sign == _AGREES else sign

    def equal(self, a: Value, b: Value) -> bool:
        return a is b or not self.compare(a, b)

    def _compare(self, a: Value, b: Value) -> int:
        if a is b:
            return 0
        if b is None:
            return _AGREES
        if not (isinstance(a, tuple) and isinstance(b, tuple) and a[0] and b[0]):
            return self._compare_numbers(a, b)
        if a[0] != b[0]:
            return -1 if self._ranks[a[0]] < self._ranks[b[0]] else 1
        if len(b) > 1 and b[1] is None:
            return _AGREES
        self._pairs += 1
        if self._pairs > _PATIENCE and (id(a), id(b)) in self._equal:
            return 0
        if (m := count(a)) != (n := count(b)):
            return -1 if m < n else 1
        is_flat = type(a) is not Branch and type(b) is not Branch
        for i in range(m):
            x, y = (a[i + 1], b[i + 1]) if is_flat else (at(a, i), at(b, i))
            if sign := self._compare(x, y):
                return sign
        if self._pairs > _PATIENCE:
            self._equal.add((id(a), id(b)))
        return 0

    def _compare_numbers(self, a: Value, b: Value) -> int:
        """One of the two is a literal, a numeral, or a run of successors."""
        if not isinstance(a, tuple) and not isinstance(b, tuple):
            return -1 if a < b else int(a != b)
        cell = a if isinstance(a, tuple) else b
        zero = self._zeros.get((cell[1] if cell[0] == RUN else cell)[0])
        if zero is None:
            return 1 if cell is a else -1
        (x, m), (y, n) = (_unwound(value, zero) for value in (a, b))
        if m == n:
            return self._compare(x, y)
        sign = -1 if self._ranks[(x if m < n else y)[0]] % 2 else 1
        return sign if m < n else -sign


def _unwound(value: Value, zero: Value) -> tuple[Value, int]:
    if not isinstance(value, tuple):
        return zero, value
    return (value[1], value[2]) if value[0] == RUN else (value, 0)
