"""What is known of one claim: a fact in words, or failing that how the tests went."""

from typing import final

import attrs

from asfpy.checks.verdict import Finding, Verdict
from asfpy.explain.wording import Account
from asfpy.kernel.facts import Fact, Premise
from asfpy.provers.counterexamples.bench import Tally

TESTING = "bounded testing"


@final
@attrs.frozen
class Outcome:
    """The verdict is the name of the fact. With none, it is `tested` or `unknown`."""

    fact: Fact | None
    account: Account
    #: The counterexample of a refutation, or a suspect term.
    witness: str | None = None
    tested: bool = False
    #: The import in which a refutation or a doubt arose.
    origin: str = ""

    @property
    def verdict(self) -> Verdict:
        if self.fact is None:
            return Verdict.TESTED if self.tested else Verdict.UNKNOWN
        if not self.fact.holds:
            return Verdict.REFUTED
        return Verdict.CONDITIONAL if self.fact.given else Verdict.PROVED

    @property
    def proof(self) -> Premise:
        return self.fact if self.fact and self.fact.holds else None

    @property
    def refuted(self) -> bool:
        return self.verdict is Verdict.REFUTED

    @property
    def finding(self) -> Finding:
        given = tuple(dict.fromkeys(map(str, self.fact.given if self.fact else ())))
        method, lines, detail, remedy = self.account
        return Finding(
            self.verdict, method, self.witness, given, detail, tuple(lines), self.origin, *remedy
        )


def proved(fact: Premise, method: str, *lines: str) -> Outcome | None:
    """None if the kernel made no fact."""
    return fact and Outcome(fact, Account(method, lines))


def best(*proofs: Outcome | None) -> Outcome | None:
    """The first of those with the fewest obligations."""
    return min(filter(None, proofs), key=lambda proof: len(proof.finding.given), default=None)


def fewest(*facts: Premise) -> Premise:
    """Likewise, of facts."""
    return min(filter(None, facts), key=lambda fact: len(fact.given), default=None)


def is_outright(outcome: Outcome | None) -> bool:
    return outcome is not None and outcome.verdict is Verdict.PROVED


def unknown(method: str, detail: str, suspect: str | None = None, *lines: str) -> Outcome:
    return Outcome(None, Account(method, lines, detail), suspect)


def by_tests(tally: Tally) -> Outcome:
    """The outcome if no term was a counterexample."""
    if tally.idle:
        return Outcome(None, Account("imports", (), "it has no closed term of its own"), None, True)
    if not tally.passed:
        return unknown(TESTING, "no proof, and no test came to an end")
    terms = f"{tally.passed} term{'s' * (tally.passed != 1)} up to size {tally.largest}"
    detail = f"{terms}; {tally.exhausted} ran out of budget"
    return Outcome(None, Account(TESTING, (), detail), tested=True)
