"""An interpreter and checker for modular algebraic specifications in the style of ASF.

The names in `__all__` are the public API, and everything else is private. Each is imported when it
is first used, because the command and every run of pytest import this file.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from asfpy import textbook
    from asfpy.api import Specification, load, loads
    from asfpy.checks.verdict import Report
    from asfpy.rewrite.limits import LimitError, Limits
    from asfpy.rewrite.step import Step
    from asfpy.syntax.sources.diagnostics import (
        AsfError,
        ParseError,
        SourceError,
        SpecificationError,
    )
    from asfpy.terms.signature import Symbol
    from asfpy.terms.term import App, Term, Var
    from asfpy.testing.result import LawResult, TestResult

__all__ = [
    "App",
    "AsfError",
    "LawResult",
    "LimitError",
    "Limits",
    "ParseError",
    "Report",
    "SourceError",
    "Specification",
    "SpecificationError",
    "Step",
    "Symbol",
    "Term",
    "TestResult",
    "Var",
    "load",
    "loads",
    "textbook",
]

_HOMES = {
    "api": ("Specification", "load", "loads"),
    "checks.verdict": ("Report",),
    "rewrite.limits": ("LimitError", "Limits"),
    "rewrite.step": ("Step",),
    "syntax.sources.diagnostics": ("AsfError", "ParseError", "SourceError", "SpecificationError"),
    "terms.signature": ("Symbol",),
    "terms.term": ("App", "Term", "Var"),
    "testing.result": ("LawResult", "TestResult"),
}

if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.

    def __getattr__(name):
        if name == "textbook":
            return importlib.import_module("asfpy.textbook")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"asfpy.{home}"), name)
        raise AttributeError(f"module 'asfpy' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
