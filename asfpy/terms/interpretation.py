"""Interpretations that a module states for its symbols. They add no rules and are not trusted."""

from typing import Literal

import attrs

from asfpy.terms.place import Place
from asfpy.terms.signature import Symbol


@attrs.frozen
class Argument:
    """The value of a symbol's argument, counted from 0."""

    index: int


@attrs.frozen
class Arithmetic:
    operator: Literal["+", "-", "*", "^"]
    left: "Formula"
    right: "Formula"


Formula = int | Argument | Arithmetic


@attrs.frozen
class Meaning:
    """One line of a `model` or `weights` section: `[[S(x)]] = x + 1`."""

    symbol: Symbol
    formula: Formula
    module: str = ""
    place: Place | None = None


@attrs.frozen
class Weights:
    """A weight function, over the integers from `least` on."""

    meanings: tuple[Meaning, ...]
    least: int = 0
