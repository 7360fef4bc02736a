"""Source text: the one place where bytes become text, for every format."""

import bisect
import codecs
import re
import unicodedata
from pathlib import Path

import attrs

from asfpy.resources.threads import cached_property
from asfpy.syntax.sources.diagnostics import SourceError
from asfpy.terms.place import Place

MAX_FILE_BYTES = 64 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
LINE_BREAK = re.compile(r"\r\r\n|\r\n|\r|\n")
_ODD_SPACE = re.compile(r"[^\S\n ]|[\ufeff\u200b\x1a]")
_QUOTED = re.compile('".*"')


@attrs.frozen(eq=False)
class Source:
    """A named text in NFC, whose only white space is the space and the line feed."""

    name: str
    text: str = attrs.field(repr=False)
    first_line: int = 1
    #: The text with only its line ends normalised, if that may matter to a string in it.
    typed: str | None = attrs.field(default=None, repr=False)

    @classmethod
    def of(cls, name: str, text: str, first_line: int = 1) -> "Source":
        if re.search("[\udc80-\udcff]", text):  # An argument in UTF-8, under another locale.
            text = text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
        typed = LINE_BREAK.sub("\n", text)
        text = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", typed))
        matters = '"' in text and _QUOTED.findall(typed) != _QUOTED.findall(text)
        return cls(name, text, first_line, typed if matters else None)

    def as_typed(self, first: int, last: int) -> str:
        """The text from the quote at `first` to that at `last`, before it was normalised."""
        if self.typed is None:
            return self.text[first : last + 1]
        quotes = self._typed_quotes
        return self.typed[quotes[first] : quotes[last] + 1]

    @cached_property
    def _typed_quotes(self) -> dict[int, int]:
        """Normalising neither makes nor removes a quote."""
        now, before = (
            [q.start() for q in re.finditer('"', t or "")] for t in (self.text, self.typed)
        )
        return dict(zip(now, before, strict=True))

    @cached_property
    def _lines(self) -> tuple[list[int], list[str]]:
        starts = [0] + [found.end() for found in re.finditer("\n", self.text)]
        return starts, self.text.split("\n")

    def place(self, start: int, end: int | None = None) -> Place:
        """The place of `text[start:end]`, or of the one character at `start`."""
        starts, lines = self._lines
        row = bisect.bisect_right(starts, start) - 1
        length = 1 if end is None else max(1, end - start)
        return Place(self.name, row + self.first_line, start - starts[row] + 1, length, lines[row])


def without_comments(text: str) -> str:
    """ASF text with spaces in place of its comments, so that offsets stay as they are."""
    return re.sub(r"--.*", lambda comment: " " * len(comment[0]), text)


def read_source(path: Path) -> Source:
    return decode_source(str(path), read_bytes(path))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise SourceError(f"cannot read {path}: {reason}") from None
    if len(data) > MAX_FILE_BYTES:
        raise SourceError(
            f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB",
            Place(str(path), 1, 1),
            "Split it into modules.",
        )
    return data


def encoding_of(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark that the data starts with, if any, and the encoding of the rest."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, encoding
    # Keywords are ASCII, so UTF-16 without a mark shows as zeros in every other byte.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) // 4:
        return b"", "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Windows-1252 text all but never holds a UTF-8 sequence, so a mixture is damaged UTF-8.
        if data.decode("utf-8", "ignore").isascii():
            return b"", "cp1252"
    return b"", "utf-8"


def decode_source(name: str, data: bytes) -> Source:
    mark, encoding = encoding_of(data)
    data = data[len(mark) :]
    try:
        source = Source.of(name, data.decode(encoding))
    except UnicodeDecodeError as error:
        before = Source.of(name, data[: error.start].decode(encoding, "replace"))
        raise SourceError(
            f"byte 0x{data[error.start]:02X} is not {encoding.upper()}, as the text before it is",
            before.place(len(before.text)),
            "Save the file as UTF-8.",
        ) from None
    if "\0" in source.text:
        place = attrs.evolve(source.place(source.text.index("\0")), text="")
        raise SourceError("this is not a text file: it holds a zero byte", place)
    return source
