"""What running a test gives: plain text and data, so that it crosses processes."""

import enum
import os

import attrs

from asfpy.checks.verdict import Verdict
from asfpy.terms.place import Place
from asfpy.terms.rule import Rule

#: Names an equation across loads, bindings and renamings: its file, line, column and tag.
Equation = tuple[str, int, int, str]


def equation_of(rule: Rule) -> Equation:
    place = rule.place or Place("", 0, 0)
    return os.path.realpath(place.file), place.line, place.column, rule.tag


class Outcome(enum.StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    #: The result is `?`.
    OPEN = "open"
    #: The result was `?`, and has been written into the file.
    UPDATED = "updated"
    #: Nothing was compared, because evaluation reached a limit, or the test's time was up.
    STOPPED = "stopped"


@attrs.frozen
class TestResult:
    __test__ = False  # Not a class for pytest to collect.

    module: str
    tag: str
    place: Place
    outcome: Outcome
    #: Why it did not pass.
    reason: str = ""
    #: The values of the variables and parameters in the counterexample.
    values: tuple[tuple[str, str], ...] = ()
    #: The normal forms of the two sides, abridged.
    left: str | None = None
    right: str | None = None
    #: How many cases were compared, and how many more ran out of budget.
    cases: int = 0
    out_of_budget: int = 0
    #: The seed of a law's random cases.
    seed: int | None = None
    seconds: float = 0.0
    #: The text that an open result stands for.
    answer: str | None = attrs.field(default=None, repr=False)
    #: The equations that fired, if coverage was measured.
    used: frozenset[Equation] = attrs.field(default=frozenset(), repr=False)

    @property
    def passed(self) -> bool:
        return self.outcome in (Outcome.PASSED, Outcome.UPDATED)

    @property
    def tally(self) -> str:
        """How much of a law was tried."""
        lost = f", {self.out_of_budget} more out of budget" * bool(self.out_of_budget)
        return f"{self.cases} case{'s' * (self.cases != 1)}{lost}, seed {self.seed}"

    def __str__(self) -> str:
        reason = f": {self.reason}" if self.reason else ""
        lines = [f"{self.place}: {self.outcome}: {self.module} [{self.tag}]{reason}"]
        lines.append("".join(c if c.isprintable() else " " for c in self.place.text.strip()[:200]))
        lines += [f"{name} = {value}" for name, value in self.values]
        sides = ("left: ", self.left), ("right:", self.right)
        lines += [f"{side} {text}" for side, text in sides if text is not None]
        if self.seed is not None:
            lines.append(f"({self.tally})")
        return "\n".join(lines).replace("\n", "\n  ")


@attrs.frozen
class LawResult:
    """What is known of one law."""

    module: str
    tag: str
    place: Place
    verdict: Verdict
    #: The values of the variables and parameters in the counterexample.
    witness: str | None = None
    #: The tested obligations that a conditional proof rests on, each as `MODULE: property`.
    given: tuple[str, ...] = ()
    #: What the sides give on the witness, or how far the tests and the proof got.
    detail: str = ""
    #: The proof with its lemmas, line by line.
    explanation: tuple[str, ...] = ()

    def __str__(self) -> str:
        given = f", given {', '.join(self.given)}" * bool(self.given)
        where = f"{self.place}: " * bool(self.detail)
        lines = (
            f"{where}{self.verdict}: {self.module} [{self.tag}]{given}",
            self.witness,
            self.detail,
        )
        return "\n".join(filter(None, lines)).replace("\n", "\n  ")
