"""Printing warnings, or under `--strict` making them errors."""

import sys
from collections.abc import Sequence

from asfpy.syntax.sources.diagnostics import AsfError, SourceWarning


class StrictError(AsfError):
    """Several warnings as one error, which shows them all."""

    def __init__(self, warnings: Sequence[SourceWarning]) -> None:
        super().__init__(warnings[0].message, warnings[0].place, warnings[0].hint)
        self._errors = [AsfError(w.message, w.place, w.hint) for w in warnings]

    def __str__(self) -> str:
        return "\n".join(map(str, self._errors))


def warn(warnings: Sequence[SourceWarning], *, strict: bool) -> None:
    if strict and warnings:
        raise StrictError(warnings)
    for warning in warnings:
        print(warning, file=sys.stderr)
