"""One message for one cause, however many places it shows in."""

import re
from collections.abc import Iterable

from asfpy.syntax.sources.diagnostics import AsfError

_ABSENT = re.compile(
    r"(?:in \[.*?\]: )?((?:unknown|there is no|no sort here) .*|.* has no constant .*"
    r"|.* is (?:hidden here|not declared|from .*, and is not read here))"
)
#: So that a file which is all wrong is refused soon.
MOST_ERRORS = 200


def absent(error: AsfError) -> str | None:
    """The name that an error misses, if that is its kind."""
    name = _ABSENT.fullmatch(error.message) and re.search("`(.+?)`", error.message)
    return name[1] if name else None


def by_cause(errors: Iterable[AsfError], prefixes: Iterable[str] = ()) -> list[AsfError]:
    """Of the errors that miss the same name, the first stands for all, and lists their lines.

    `prefixes` are the operators that may cling to a name, so that `Sx` and `x` miss the same.
    """
    clinging = re.compile(rf"(?<=name `)(?:{'|'.join(map(re.escape, prefixes))})+(?!`)")
    groups: dict[object, list[AsfError]] = {}
    for error in errors:
        found = _ABSENT.fullmatch(error.message)
        key = (error.place.file, clinging.sub("", found[1])) if found and error.place else error
        groups.setdefault(key, []).append(error)
    return [_with_lines(*group) for group in groups.values()]


def _with_lines(first: AsfError, *others: AsfError) -> AsfError:
    lines = sorted({e.place.line for e in others if e.place} - {first.place and first.place.line})
    if not lines:
        return first
    listed = ", ".join(map(str, lines[:12])) + (", ..." if lines[12:] else ".")
    hint = f"{first.hint}\nLikewise on line{'s' * (len(lines) > 1)} {listed}"
    return type(first)(first.message, first.place, hint.strip())
