"""The tokens of a file in an outside format, and the one reader of its prefix terms.

These files are often written by programs: thousands of rules, terms a million deep. So the reader
is a loop over a token list, linear in the text, where a parser combinator would recurse.
"""

import re
from collections.abc import Callable, Iterator
from typing import NoReturn

from asfpy.syntax.sources.diagnostics import AsfError, ParseError, together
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
        self.errors: list[AsfError] = []
        self._lacks_declarations = False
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

    def group_end(self, *, strings: bool = False) -> int | None:
        """The token after the `)` that closes the bracket we are in."""
        depth, quoted = 1, False
        for index in range(self.position, len(self.texts)):
            text = self.texts[index]
            quoted ^= strings and text == '"'
            depth += 0 if quoted else (text == "(") - (text == ")")
            if not depth:
                return index + 1
        return None

    def skip_group(self, end: int | None = None) -> None:
        end = end or self.group_end()
        self.position = end or len(self.texts) - 1
        if not end:
            self.fail("`)`")

    def entry(self, read: Callable[[], object], *, declares: bool = False) -> None:
        """Read a rule or a declaration. After an error, go on at a line that is no deeper."""
        start = self.position
        try:
            read()
        except AsfError as error:
            if self.place(start).text.strip() == self.texts[start]:
                raise  # A word alone may be a misspelt keyword, after which nothing would read.
            self.errors.append(error)
            self._lacks_declarations |= declares
            column = self.place(start).column
            self.position = max(self.position, start + 1)
            while self.next != END and not (
                self.at_line_start and self.place(self.position).column <= column
            ):
                self.position += 1

    def whole(self, read: Callable[[], object]) -> None:
        """Read the file. The errors of its entries are left for later, if names can be checked."""
        try:
            read()
        except AsfError:
            if not self.errors:
                raise
            self._lacks_declarations = True  # This error may follow from those before it.
        if self._lacks_declarations:
            raise together(self.errors)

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
