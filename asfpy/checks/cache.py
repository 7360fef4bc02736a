"""The cache of results, by content and by the code of the tool.

An entry says how much time it had. Unless it leaves nothing open, it answers only requests that
offer no more, and a check that the clock cut short is not stored at all.
"""

import pickle
from collections.abc import Sequence

from asfpy.checks.task import Result, Task
from asfpy.checks.verdict import Verdict
from asfpy.resources import cache
from asfpy.terms.digest import digest

_KIND = "checks"


def key_for(task: Task, imports: Sequence[Result]) -> str:
    return (cache.code_digest() + digest((task, repr(list(map(_gist, imports)))))).hex()


def fetch(key: str, timeout: float) -> Result | None:
    if (data := cache.fetch(_KIND, key)) is None:
        return None
    result: Result
    allowed, result = pickle.loads(data)  # Only the user can have written it.
    verdicts = {finding.verdict for finding in result.report.properties.values()}
    return result if allowed >= timeout or verdicts <= {Verdict.PROVED, Verdict.REFUTED} else None


def store(key: str, timeout: float, result: Result) -> None:
    if not result.cut_short:
        cache.store(_KIND, key, pickle.dumps((timeout, result)))


def _gist(result: Result) -> object:
    """What an importer's results can depend on."""
    findings = result.report.properties.items()
    facts = (*result.facts.values(), result.sound_by_hypothesis)
    return (
        [(name, f.verdict, f.given, f.witness, f.origin) for name, f in findings],
        [fact and (fact.claim, fact.holds, fact.given, fact.symbols) for fact in facts],
    )
