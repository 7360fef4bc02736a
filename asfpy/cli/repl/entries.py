"""Where an entry of several lines ends."""

import re
from collections.abc import Iterable, Iterator

from asfpy.cli.repl.commands import COMMAND
from asfpy.cli.repl.session import Session

_CONTINUATION = re.compile(r"(?<= )\\ *$", re.MULTILINE)


def goes_on(session: Session, entry: str) -> bool:
    """An empty line or an open string always ends an entry, so that the mistake gets its error."""
    last, code = entry.rpartition("\n")[2], session.code(entry)
    if not last.strip() or session.ends_in_string(last):
        return False
    return bool(_CONTINUATION.search(last)) or code.count("(") > code.count(")")


def content(session: Session, entry: str) -> str:
    """An entry without its continuation marks; nothing, if it is all comment."""
    return _CONTINUATION.sub("", entry).rstrip() if session.code(entry).strip() else ""


def entries(session: Session, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The entries of a script, each with the number of its first line."""
    start, entry = 1, ""
    for number, line in enumerate(lines, 1):
        line = line.removeprefix("\ufeff").rstrip()
        if entry and (found := COMMAND.match(line)) and found[1]:
            yield start, entry
            entry = ""
        start, entry = (start, f"{entry}\n{line}") if entry else (number, line)
        if not goes_on(session, entry):
            yield start, entry
            entry = ""
    yield start, entry
