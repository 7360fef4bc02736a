"""Where an entry of several lines ends."""

import re
from collections.abc import Iterable, Iterator

from asfpy.cli.repl.commands import COMMAND

_CONTINUATION = re.compile(r"(?<= )\\ *$", re.MULTILINE)
_COMMENT = re.compile(r"--.*")


def goes_on(entry: str) -> bool:
    """An empty line always ends an entry, so that a missing bracket gets its error."""
    last = entry.rpartition("\n")[2]
    code = _COMMENT.sub("", entry)
    return bool(last.strip() and (_CONTINUATION.search(last) or code.count("(") > code.count(")")))


def content(entry: str) -> str:
    """An entry without its continuation marks; nothing, if it is all comment."""
    return _CONTINUATION.sub("", entry).rstrip() if _COMMENT.sub("", entry).strip() else ""


def entries(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The entries of a script, each with the number of its first line."""
    start, entry = 1, ""
    for number, line in enumerate(lines, 1):
        line = line.removeprefix("\ufeff").rstrip()
        if entry and (found := COMMAND.match(line)) and found[1]:
            yield start, entry
            entry = ""
        start, entry = (start, f"{entry}\n{line}") if entry else (number, line)
        if not goes_on(entry):
            yield start, entry
            entry = ""
    yield start, entry
