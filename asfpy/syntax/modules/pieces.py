"""The errors of a section that holds terms, found by reading each of its entries alone."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from asfpy.syntax.modules.interpretations import OPENING
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.source import without_comments

_Read = Callable[[Fragment], Iterable[object]]
#: Whether a text cannot be judged. None where all can.
_Doubt = Callable[[str], bool] | None

_TAG = re.compile(r"\A\s*\[[^\n\[\]=]*\]")
_TAGGED_LINE = re.compile(r"(?<=[^\s=,])(?<!\bwhen)\s*\n( *)(?=\[[^\n\[\]=]*\] *\S)")


def equation_errors(
    section: Fragment, read: _Read, starts: Callable[[Fragment], list[int]], is_doubtful: _Doubt
) -> Iterator[AsfError]:
    """`starts` finds tags by the signature. Where that or the text is faulty, layout must do."""
    try:
        pieces = _cut(section, _tagged_lines(section) if is_doubtful else starts(section))
    except AsfError:
        pieces = _cut(section, _tagged_lines(section))
    pieces.reverse()
    while pieces:
        piece = pieces.pop()
        if is_doubtful and is_doubtful(_TAG.sub("", without_comments(piece.text))):
            continue
        if (error := _error(piece, read)) and error.place:
            yield error
            # An open bracket may have hidden the tags after it.
            line = error.place.line
            later = [start for start in _tagged_lines(piece) if piece.place(start).line > line]
            pieces += reversed(_cut(piece, later)[1:])


def line_errors(section: Fragment, read: _Read, is_doubtful: _Doubt) -> Iterator[AsfError]:
    """For `model`, `weights` and `measures`."""
    for line in _cut(section, [found.start() for found in OPENING.finditer(section.text)]):
        if not (is_doubtful and is_doubtful(line.text)) and (error := _error(line, read)):
            yield error


def _tagged_lines(text: Fragment) -> list[int]:
    """Where a line starts with a tag that is no deeper than the text's start."""
    code = text.without_comments()
    depth = code.strip().place().column
    return [found.end() for found in _TAGGED_LINE.finditer(code.text) if len(found[1]) < depth]


def _cut(text: Fragment, starts: list[int]) -> list[Fragment]:
    return [text.slice(start, end) for start, end in pairwise([0, *starts, len(text.text)])]


def _error(text: Fragment, read: _Read) -> AsfError | None:
    try:
        list(read(text))
    except AsfError as error:
        return error
    return None
