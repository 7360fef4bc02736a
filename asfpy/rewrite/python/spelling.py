"""The literals of a normal form. Each holds its text, which for a huge number takes long."""

import time
from fractions import Fraction

from asfpy.rewrite.limits import Limits, TextRoom
from asfpy.rewrite.python.cells import Value
from asfpy.rewrite.python.meter import compute_within
from asfpy.terms.big_numbers import SMALL, bits
from asfpy.terms.literal import exact, literal
from asfpy.terms.signature import Sort
from asfpy.terms.term import App


class Spelling(TextRoom):
    """It has the `seconds` that the run left over."""

    def __init__(self, limits: Limits, steps: int, seconds: float) -> None:
        super().__init__(limits, steps)
        self._deadline = time.monotonic() + seconds
        self._large: dict[tuple[Sort, int], App] = {}

    def literal(self, sort: Sort, value: Value) -> App:
        if not isinstance(value, int | Fraction) or bits(value) <= SMALL:
            return literal(sort, value)
        if (key := (sort, id(value))) not in self._large:
            self._large[key] = exact(sort, value, self._digits)
        return self._large[key]

    def _digits(self, number: int) -> str:
        self.take(number.bit_length() * 3 // 10)
        try:
            text: str = compute_within(self._deadline, "string", number)[0]
        except TimeoutError:
            raise self._limits.reached("time", self._steps) from None
        except MemoryError:
            raise self._limits.reached("memory", self._steps) from None
        return text
