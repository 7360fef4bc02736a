"""Integer arithmetic, as index expressions and interpretations write it."""

import re
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from asfpy.syntax.sources.diagnostics import ParseError, suggestion
from asfpy.syntax.sources.fragment import Fragment

T = TypeVar("T")

_TOKEN = re.compile(r"[0-9]{1,100}|[^\W\d][\w'′]*|\S")
_SAME = {"·": "*", "⋅": "*", "↑": "^", "−": "-"}
_POWER = {"+": 1, "-": 1, "*": 2, "/": 2, "%": 2, "^": 3}
_DEEPEST = 100


class FormulaReader(Generic[T]):
    """Reads by precedence climbing, and gives each operation to `combine`."""

    def __init__(
        self,
        fragment: Fragment,
        names: Mapping[str, T],
        operators: str,
        combine: Callable[[str, T | int, T | int], T | int],
    ) -> None:
        self._fragment, self._names = fragment, names
        self._operators, self._combine = set(operators), combine
        self._tokens = list(_TOKEN.finditer(fragment.text))[::-1]

    def read(self) -> T | int:
        value = self._expression(1, 0)
        if self._tokens:
            raise self._error(f"one of {' '.join(sorted(self._operators))}")
        return value

    def _peek(self) -> str:
        return _SAME.get(self._tokens[-1][0], self._tokens[-1][0]) if self._tokens else ""

    def _expression(self, power: int, depth: int) -> T | int:
        value = self._operand(depth)
        while (operator := self._peek()) in self._operators and _POWER[operator] >= power:
            self._tokens.pop()
            depth += 1
            right = self._expression(_POWER[operator] + (operator != "^"), depth)
            value = self._combine(operator, value, right)
        return value

    def _operand(self, depth: int) -> T | int:
        token = self._peek()
        if depth > _DEEPEST:
            message = f"this formula is past the limit of {_DEEPEST} levels"
            raise ParseError(message, self._fragment.strip().place())
        if not (token in self._names or token in ("-", "(") or re.fullmatch("[0-9]+", token)):
            raise self._error(" or ".join(["a number", *(f"`{name}`" for name in self._names)]))
        self._tokens.pop()
        if token == "-":
            return self._combine("-", 0, self._expression(_POWER["*"], depth + 1))
        if token != "(":
            return self._names[token] if token in self._names else int(token)
        value = self._expression(1, depth + 1)
        if self._peek() != ")":
            raise self._error("`)`")
        self._tokens.pop()
        return value

    def _error(self, expected: str) -> ParseError:
        if not self._tokens:
            place = self._fragment.place(len(self._fragment.text.rstrip()))
            return ParseError(f"expected {expected}, but the formula ends here", place)
        token = self._tokens[-1]
        place, hint = self._fragment.place(*token.span()), suggestion(token[0], self._names)
        return ParseError(f"expected {expected}, found `{token[0]}`", place, hint)
