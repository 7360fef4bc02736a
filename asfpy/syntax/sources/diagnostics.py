"""Errors and warnings that carry their place, and how they are shown."""

import unicodedata
from collections.abc import Iterable, Sequence

import attrs

from asfpy.terms.place import Place

_CONTEXT = 60


class AsfError(Exception):
    """The base of every error that asfpy reports. `hint` says what would mend it."""

    #: The errors that it stands for, if it comes from `together`.
    _all: tuple["AsfError", ...] = ()

    def __init__(self, message: str, place: Place | None = None, hint: str = "") -> None:
        super().__init__(message, place, hint)
        self.message = message
        self.place = place
        self.hint = hint

    def __str__(self) -> str:
        own_first = sorted(apart(self), key=lambda error: error.place != self.place)
        return "\n".join(_shown("error", e.message, e.place, e.hint) for e in own_first)


class SourceError(AsfError):
    """A file cannot be found, read or written, or is past a limit."""


class ParseError(AsfError):
    """Text is not in the language, or a term has no reading or more than one."""


class SpecificationError(AsfError):
    """Well-formed text that means nothing: a clash, a cycle, a bad binding or equation."""


def together(errors: Sequence[AsfError]) -> AsfError:
    """An error like the first, which shows them all. A place has one message."""
    files: dict[str, dict[tuple[int, int, str], AsfError]] = {}
    for error in (one for several in errors for one in apart(several)):
        place = error.place or Place("", 0, 0)
        key = place.line, place.column, "" if error.place else error.message
        found = files.setdefault(place.file, {})
        if found.get(key, error).message == error.message:  # A repeat may have the fuller hint.
            found[key] = error
    first = type(errors[0])(*errors[0].args)
    first._all = tuple(found[key] for found in files.values() for key in sorted(found))
    return first


def apart(error: AsfError) -> tuple[AsfError, ...]:
    """File by file, and from the top."""
    return error._all or (error,)


def listed(error: AsfError) -> str:
    return "\n".join(map(str, apart(error)))


@attrs.frozen
class SourceWarning:
    """About text that loads, but can hardly be meant."""

    message: str
    place: Place
    hint: str = ""
    #: Whether it is true only of evaluation, and not where any step may be taken.
    assumes_evaluation: bool = False

    def __str__(self) -> str:
        return _shown("warning", self.message, self.place, self.hint)


def _shown(kind: str, message: str, place: Place | None, hint: str) -> str:
    lines = [f"{place or 'asfpy'}: {kind}: {message}"]
    if place and place.text:
        lines += excerpt(place)
    lines += [f"  {line}" for line in hint.splitlines()]
    return "\n".join(lines)


def excerpt(place: Place) -> list[str]:
    """The line of a place, cut to fit a screen, with the span marked below it."""
    start = place.column - 1
    before, after = place.text[:start], place.text[start + place.length :]
    span = place.text[start : start + place.length]
    if len(before) > _CONTEXT:
        before = "..." + before[-_CONTEXT:]
    if len(span) > _CONTEXT:
        span, after = span[:_CONTEXT], "..."
    if len(after) > _CONTEXT:
        after = after[:_CONTEXT] + "..."
    shown = "".join(c if c.isprintable() else " " for c in before + span + after)
    return [f"  {shown}".rstrip(), "  " + " " * _width(before) + "^" * max(1, _width(span))]


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


def suggestion(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint that names the known names closest to a wrong one."""
    import difflib

    names = list(dict.fromkeys(known))
    close = [other for other in names if other.casefold() == name.casefold()]
    close = close or difflib.get_close_matches(name[:100], names, n=3, cutoff=0.6)
    return f"Did you mean {' or '.join(f'`{n}`' for n in close)}?" if close else otherwise
