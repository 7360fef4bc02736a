"""How test results and coverage are shown."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from asfpy.cli.options import Status
from asfpy.flatten.module import Module
from asfpy.terms.place import Place
from asfpy.terms.rule import Rule
from asfpy.testing.result import Outcome, TestResult

_MOST_INSTANCES = 8


def module_lines(module: Module, results: Sequence[TestResult]) -> Iterator[str]:
    """The counts, and each test about which there is more to say than that it passed."""
    yield f"{module.name}: {_counts(results)}"
    for result in results:
        if result.outcome is Outcome.UPDATED:
            yield f"{result.place}: updated: {result.module} [{result.tag}] = {result.left}"
        elif not result.passed:
            yield str(result)
        elif result.out_of_budget:
            yield f"  [{result.tag}] passed {result.tally}"


def summary(results: Sequence[TestResult], seed: int) -> str:
    text = f"{_plural(len(results), 'test')}: {_counts(results)}"
    if laws := [result for result in results if result.seed is not None]:
        cases, lost = sum(law.cases for law in laws), sum(law.out_of_budget for law in laws)
        text += f"; {_plural(len(laws), 'law')} met {_plural(cases, 'case')}"
        text += f", {lost} more ran out of budget" * bool(lost) + f" (seed {seed})"
    return text


def status_of(results: Sequence[TestResult]) -> Status:
    outcomes = {result.outcome for result in results if not result.passed}
    if outcomes == {Outcome.STOPPED}:
        return Status.LIMIT
    return Status.FAILED if outcomes else Status.DONE


def coverage_lines(used: Mapping[Rule, bool]) -> Iterator[str]:
    """The unused equations, a scheme's on one line, and the share of each folder and of all."""
    unused: dict[tuple[Place | None, str], list[str]] = {}
    folders: dict[str, list[bool]] = {}
    for rule, is_used in used.items():
        folders.setdefault(os.path.dirname(rule.place.file if rule.place else ""), []).append(
            is_used
        )
        if not is_used:
            unused.setdefault((rule.place, rule.module), []).append(f"[{rule.tag}]")
    for (place, module), tags in unused.items():
        more = f" and {len(tags) - _MOST_INSTANCES} more" * (len(tags) > _MOST_INSTANCES)
        yield f"{place}: unused: {module} {' '.join(tags[:_MOST_INSTANCES])}{more}"
    if len(folders) > 1:
        yield from (f"coverage of {name or '.'}: {_share(own)}" for name, own in folders.items())
    yield f"coverage: {_share(list(used.values()))}"


def _share(used: Sequence[bool]) -> str:
    percent = 100 * sum(used) // len(used) if used else 100
    return f"{sum(used)} of {_plural(len(used), 'equation')} used ({percent}%)"


def _counts(results: Sequence[TestResult]) -> str:
    counts = Counter(result.outcome for result in results)
    return ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome])


def _plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
