"""The tokens of a file in an outside format, and the one reader of its prefix terms.

These files are often written by programs: thousands of rules, terms a million deep. So the reader
is a loop over a token list, linear in the text, where a parser combinator would recurse.
"""

import re
from collections.abc import Iterator
from typing import NoReturn

from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.source import Source
from asfpy.terms.place import Place

#: A term before its names are looked up: the number of each name's token and its number of
#: arguments, in postfix order.
Outline = list[tuple[int, int]]

END = ""


class Tokens:
    """A cursor over the tokens of a source.

    `pattern` matches a name in its group `name` and any other token in its group `mark`. What it
    matches in neither is a comment. Text that it does not match must be white space.
    """

    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self.source = source
        self.texts: list[str] = []
        self.position = 0
        self._starts: list[int] = []
        self._is_name: list[bool] = []
        for found in pattern.finditer(source.text):
            if found.lastgroup:
                self.texts.append(found[0])
                self._starts.append(found.start())
                self._is_name.append(found.lastgroup == "name")
        self.texts.append(END)
        self._starts.append(len(source.text.rstrip()))
        self._is_name.append(False)

    @property
    def next(self) -> str:
        return self.texts[self.position]

    @property
    def at_name(self) -> bool:
        return self._is_name[self.position]

    @property
    def at_line_start(self) -> bool:
        return "\n" in self.source.text[self._end(self.position - 1) : self._starts[self.position]]

    def place(self, first: int, last: int | None = None) -> Place:
        return self.source.place(self._starts[first], self._end(first if last is None else last))

    def accept(self, text: str) -> bool:
        found = self.texts[self.position] == text
        self.position += found
        return found

    def expect(self, text: str, hint: str = "") -> None:
        if not self.accept(text):
            self.fail(f"`{text}`", hint)

    def name(self, what: str = "a name") -> int:
        """Take a name, and give the number of its token."""
        if not self._is_name[self.position]:
            self.fail(what)
        self.position += 1
        return self.position - 1

    def names(self) -> Iterator[int]:
        while self.at_name:
            yield self.name()

    def number(self, what: str, largest: int) -> int:
        text = self.next
        if not re.fullmatch("[0-9]{1,9}", text) or int(text) > largest:
            self.fail(f"{what} from 0 to {largest}")
        self.position += 1
        return int(text)

    def skip_group(self) -> None:
        """Skip to just past the `)` that closes the bracket we are in."""
        depth = 1
        while depth:
            if self.next == END:
                self.fail("`)`")
            depth += (self.next == "(") - (self.next == ")")
            self.position += 1

    def fail(self, expected: str, hint: str = "") -> NoReturn:
        found = f"`{self.next.splitlines()[0][:40]}`" if self.next else "the end of the file"
        raise ParseError(f"expected {expected}, found {found}", self.place(self.position), hint)

    def term(self, *, lisp: bool = False) -> Outline:
        """Read `f(a, b)`, or with `lisp`, `(f a b)`. A `;` may stand for a comma."""
        outline: Outline = []
        heads: list[int] = []
        counts: list[int] = []
        while True:
            opened = lisp and self.accept("(")
            head = self.name("a function" if opened else "a term")
            if (opened if lisp else self.accept("(")) and not self.accept(")"):
                heads.append(head)
                counts.append(1)
                continue
            outline.append((head, 0))
            while heads and self.accept(")"):
                outline.append((heads.pop(), counts.pop()))
            if not heads:
                return outline
            if not (lisp or self.accept(",") or self.accept(";")):
                self.fail("`,` or `)`", f"The bracket after {self.place(heads[-1])} is still open.")
            counts[-1] += 1

    def _end(self, index: int) -> int:
        return self._starts[index] + len(self.texts[index])
