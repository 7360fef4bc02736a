"""Parsing expression grammars (Ford, 2004), with a cut for good error messages.

`a + b` is a sequence and `a | b` an ordered choice. `a - b` is a sequence that is committed once
`a` is read, so that any later failure in it is an error. White space before a token is skipped.
A parser keeps nothing of a text, so threads can share it.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from asfpy.resources.threads import cached_property

#: Where a parser failed, and what it expected there.
Failure = tuple[int, str]
#: Reads a text from the start of a token, adds to a list, and gives the start of the next token.
Reading = Callable[[str, int, list[Any]], int | Failure]

_SPACE = re.compile(r"[ \n]*")


class Word(NamedTuple):
    text: str
    start: int


class MismatchError(Exception):
    def __init__(self, position: int, expected: str) -> None:
        self.position, self.expected = position, expected


def skip(text: str, position: int) -> int:
    found = _SPACE.match(text, position)
    return found.end() if found else position


class Parser:
    def __init__(self, read: Reading) -> None:
        self.read = read

    def __add__(self, other: "Parser") -> "Parser":
        return _Sequence(self, other, commits=False)

    def __sub__(self, other: "Parser") -> "Parser":
        return _Sequence(self, other, commits=True)

    def __or__(self, other: "Parser") -> "Parser":
        def read(text: str, position: int, out: list[Any]) -> int | Failure:
            if isinstance(first := self.read(text, position, out), int):
                return first
            second = other.read(text, position, out)
            return second if isinstance(second, int) or second[0] > first[0] else first

        return Parser(read)

    def named(self, expected: str) -> "Parser":
        def read(text: str, position: int, out: list[Any]) -> int | Failure:
            end = self.read(text, position, out)
            return end if isinstance(end, int) else (end[0], expected)

        return Parser(read)

    def parse(self, text: str) -> list[Any]:
        out: list[Any] = []
        if not isinstance(end := self.read(text, skip(text, 0), out), int):
            raise MismatchError(*end)
        return out


class _Sequence(Parser):
    def __init__(self, first: Parser, second: Parser, *, commits: bool) -> None:
        self._committed: bool = isinstance(first, _Sequence) and first._committed
        fatal = commits or self._committed
        self._committed = fatal or (isinstance(second, _Sequence) and second._committed)

        def read(text: str, position: int, out: list[Any]) -> int | Failure:
            size = len(out)
            if not isinstance(end := first.read(text, position, out), int):
                return end
            if not isinstance(end := second.read(text, end, out), int):
                if fatal:
                    raise MismatchError(*end)
                del out[size:]
            return end

        super().__init__(read)


class Token(Parser):
    """It yields a `Word` if it is `kept`. Most texts need few of the patterns compiled."""

    def __init__(self, pattern: str, expected: str, *, kept: bool) -> None:
        self._pattern, self._expected, self._kept = pattern, expected, kept
        super().__init__(self._read)

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        return re.compile(self._pattern)

    def _read(self, text: str, position: int, out: list[Any]) -> int | Failure:
        if not (found := self._regex.match(text, position)):
            return position, self._expected
        if self._kept:
            out.append(Word(found[0], position))
        return skip(text, found.end())


def constant(*items: object) -> Parser:
    """It reads nothing, and yields the items."""

    def read(text: str, position: int, out: list[Any]) -> int:
        out += items
        return position

    return Parser(read)


def optional(parser: Parser) -> Parser:
    return parser | constant()


def many(parser: Parser) -> Parser:
    def read(text: str, position: int, out: list[Any]) -> int:
        while isinstance(end := parser.read(text, position, out), int):
            position = end
        return position

    return Parser(read)


def group(parser: Parser) -> Parser:
    def read(text: str, position: int, out: list[Any]) -> int | Failure:
        items: list[Any] = []
        if isinstance(end := parser.read(text, position, items), int):
            out.append(items)
        return end

    return Parser(read)


def before(parser: Parser, *, wanted: bool = True) -> Parser:
    """It looks ahead, and reads nothing."""

    def read(text: str, position: int, out: list[Any]) -> int | Failure:
        found = isinstance(parser.read(text, position, []), int)
        return position if found == wanted else (position, "something else")

    return Parser(read)


def later(parser: Callable[[], Parser]) -> Parser:
    """For a rule that uses itself."""
    return Parser(lambda text, position, out: parser().read(text, position, out))
