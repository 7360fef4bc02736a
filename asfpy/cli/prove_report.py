"""How the verdicts on laws are shown."""

from collections import Counter
from collections.abc import Iterator, Sequence

from asfpy.checks.verdict import Verdict, worst
from asfpy.cli.options import Status
from asfpy.explain.wording import indented
from asfpy.testing.result import LawResult


def law_lines(results: Sequence[LawResult], *, explain: bool) -> Iterator[str]:
    for result in results:
        yield str(result)
        yield from indented(result.explanation if explain else ())


def summary(results: Sequence[LawResult]) -> str:
    counts = Counter(result.verdict for result in results)
    shown = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{len(results)} law{'s' * (len(results) != 1)}: {shown}"


def as_json(results: Sequence[LawResult], *, explain: bool) -> object:
    fields = "module", "tag", "verdict", "witness", "given", *["detail", "explanation"] * explain
    return {"laws": [{name: getattr(result, name) for name in fields} for result in results]}


def status_of(results: Sequence[LawResult]) -> Status:
    statuses = {Verdict.PROVED: Status.DONE, Verdict.REFUTED: Status.FAILED}
    return statuses.get(worst(result.verdict for result in results), Status.LIMIT)
