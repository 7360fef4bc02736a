"""The limits of one evaluation, and the errors that say what stopped it."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Literal

import attrs

from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.rule import Rule

DEFAULT_MEMORY = 2048
_BYTES_PER_CHARACTER = 4
_FREE_CONDITIONS, _CONDITIONS_PER_STEP = 10_000, 100
Limit = Literal["steps", "time", "memory"]


class LimitError(AsfError):
    """An evaluation was stopped by `limit`, after about `steps` steps."""

    def __init__(self, limit: Limit, steps: int, message: str = "", hint: str = "") -> None:
        super().__init__(message or f"the {limit} limit was reached", None, hint)
        self.limit = limit
        self.steps = steps

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.limit, self.steps, self.message, self.hint)


class NumeralTooLargeError(LimitError):
    """A unary numeral is past what the native engine can count."""


class EndlessStepsError(LimitError):
    """A rule with a new variable on its right gave endlessly many steps: no limit would do."""


class NativeError(AsfError):
    """The native engine cannot be built or run here."""


@attrs.frozen
class Limits:
    """`timeout` is in seconds of real time and `max_memory` in megabytes."""

    max_steps: int | None = None
    timeout: float | None = None
    max_memory: int = DEFAULT_MEMORY

    @property
    def longest_text(self) -> int:
        """A text counts at its full length, however much of it is shared."""
        return min((self.max_memory << 20) // _BYTES_PER_CHARACTER, (1 << 31) - 1)

    @property
    def most_conditions(self) -> float:
        """Trying a condition is no step, but conditions can nest for ever without one."""
        most = math.inf if self.max_steps is None else self.max_steps
        return _FREE_CONDITIONS + _CONDITIONS_PER_STEP * most

    def reached(self, limit: Limit, steps: int, firing: Iterable[Rule] = ()) -> LimitError:
        """The error for a run that hit a limit. `firing` samples the last rules it applied."""
        if limit == "steps":
            most = self.max_steps or 0
            message = f"no normal form within the limit of {_counted(most)}"
            message += ", which also bounds the tries of conditions and matches" * (steps < most)
            steps = min(steps, most)
        else:
            amount = f"{self.timeout:g} s" if limit == "time" else f"{self.max_memory} MB"
            message = f"the {limit} limit of {amount} was reached"
            message += f" after {_counted(steps)}" * (steps > 0)
        busiest = [rule for rule, _ in Counter(firing).most_common(5)]
        lines = [
            f"  {rule.label}" + (f" at {rule.place}" if rule.place else "") for rule in busiest
        ]
        hint = "\n".join(["The equations that were firing:", *lines]) if lines else ""
        return LimitError(limit, steps, message, hint)


def _counted(steps: int) -> str:
    return f"{steps} step{'s' * (steps != 1)}"


@attrs.frozen
class WorkLimits(Limits):
    """For a search that no clock may decide: the steps also bound the work on lists and bags."""


class TextRoom:
    """The texts of a normal form share their pieces in an engine, but not as terms."""

    def __init__(self, limits: Limits, steps: int) -> None:
        self._limits, self._steps = limits, steps
        self._left = limits.longest_text

    def take(self, length: int) -> None:
        self._left -= length
        if self._left < 0:
            raise self._limits.reached("memory", self._steps)
