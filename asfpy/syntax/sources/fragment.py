"""A piece of text that knows where each of its characters came from."""

from collections.abc import Sequence
from typing import NamedTuple

from asfpy.syntax.sources.source import Source, without_comments
from asfpy.terms.place import Place


class Fragment(NamedTuple):
    source: Source
    text: str
    #: The offset in the source of each character, and last of the end of the fragment.
    origins: Sequence[int]

    @classmethod
    def at(cls, source: Source, start: int, text: str) -> "Fragment":
        return cls(source, text, range(start, start + len(text) + 1))

    def slice(self, start: int, end: int | None = None) -> "Fragment":
        end = len(self.text) if end is None else end
        return Fragment(self.source, self.text[start:end], self.origins[start : end + 1])

    def strip(self) -> "Fragment":
        end = len(self.text.rstrip())
        return self.slice(min(end, len(self.text) - len(self.text.lstrip())), end)

    def without_comments(self) -> "Fragment":
        return Fragment(self.source, without_comments(self.text), self.origins)

    def replaced(self, text: str) -> "Fragment":
        """Other text that stands for this fragment, and is blamed on it."""
        origins = [self.origins[0]] * len(text)
        if len(text) > 1 and self.text:
            origins[-1] = self.origins[-2]
        return Fragment(self.source, text, [*origins, self.origins[-1]])

    def joined(self, parts: Sequence["Fragment"]) -> "Fragment":
        """The concatenation of `parts`, in place of this fragment."""
        origins = [origin for part in parts for origin in part.origins[:-1]]
        text = "".join(part.text for part in parts)
        return Fragment(self.source, text, [*origins, self.origins[-1]])

    def place(self, start: int = 0, end: int | None = None) -> Place:
        end = start + len(self.text[start:end].rstrip())
        last = self.origins[max(start, end - 1)]
        return self.source.place(self.origins[start], last + 1)
