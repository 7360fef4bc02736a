"""Where something stands in a source file."""

import attrs


@attrs.frozen(cache_hash=True)
class Place:
    """A span that starts at `line` and `column`, both counted from 1.

    It keeps the text of its line, so that an error can be shown after the file has changed.
    """

    file: str
    line: int
    column: int
    length: int = 1
    text: str = attrs.field(default="", repr=False)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"
