"""Telling a specification from the other things that end in `.asf`, such as videos and ASF+SDF."""

import re
from pathlib import Path

from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.syntax.sources.source import encoding_of, read_bytes, without_comments

_HEAD = 1 << 16
_MODULE = re.compile(r"\s*module\s+[^\s+]+(?:\s*\+\s*[^\s+]+)*\s+begin\b")


def may_hold_tests(path: Path) -> bool:
    """Only a file that opens as a module is read to its end."""
    try:
        with path.open("rb") as file:
            head = _text(file.read(_HEAD))
        if not _MODULE.match(without_comments(head)):
            return False
        return re.search(r"\btests\b", _text(read_bytes(path))) is not None
    except (OSError, AsfError):
        return False


def _text(data: bytes) -> str:
    mark, encoding = encoding_of(data)
    return data[len(mark) :].decode(encoding, "replace").replace("\r", "\n")
