"""Printing warnings, or under `--strict` making them errors."""

import sys
from collections.abc import Sequence

from asfpy.syntax.sources.diagnostics import AsfError, SourceWarning, together


def warn(warnings: Sequence[SourceWarning], *, strict: bool) -> None:
    if strict and warnings:
        raise together([AsfError(w.message, w.place, w.hint) for w in warnings])
    for warning in warnings:
        print(warning, file=sys.stderr)
