"""Keeps the table of integer systems in docs/library.md true."""

import re
from pathlib import Path

import pytest

from asfpy.checks.walk import check_modules
from asfpy.kernel.confluence.model import validate_separation
from asfpy.kernel.confluence.peaks import validate_peak
from asfpy.kernel.termination.proofs import validate_termination
from asfpy.provers.confluence import refute_confluence
from asfpy.provers.confluence.separation import prove_separating
from asfpy.provers.termination import prove_termination
from asfpy.resources.budget import Budget

ROOT = Path(__file__).parents[2]
_, PAGE = (
    (ROOT / "docs" / "library.md").read_text(encoding="utf-8").split("### Systems and verdicts")
)
PAGE = PAGE.split("\n#")[0]
HEADER, _, *ROWS = (
    [cell.strip(" `") for cell in row.split("|")] for row in re.findall(r"(?m)^\|(.*)\|$", PAGE)
)
TABLE = {row[0]: dict(zip(HEADER, row, strict=True)) for row in ROWS}
PROPERTIES = HEADER[-3:]
OPEN = [name for name, row in TABLE.items() if row["terminating"] != "proved"]
PATIENCE = 300  # Seconds. A search ends when it succeeds, so a busy machine changes no verdict.


def test_the_table_lists_every_system_with_its_rule_count(library):
    names = [path.stem for path in (ROOT / "modules" / "arithmetic").glob("*.asf")]
    counts = {name: len(library(name).system.rules) for name in names}
    assert counts == {name: int(row["Rules"]) for name, row in TABLE.items()}


def test_the_verdicts_of_the_terminating_systems(library):
    names = [name for name in TABLE if name not in OPEN]
    reports = check_modules([*map(library, names)], only=PROPERTIES, timeout=PATIENCE, jobs=1)
    assert [report.rejected for report in reports] == [()] * len(names)
    verdicts = {r.name: [r.properties[key].verdict for key in PROPERTIES] for r in reports}
    assert verdicts == {name: [TABLE[name][key] for key in PROPERTIES] for name in names}


@pytest.mark.parametrize("name", OPEN)
def test_the_evidence_for_the_others(library, name):
    """A check of these spends its whole time limit on termination, so its parts are run alone."""
    system, row = library(name).system, TABLE[name]
    assert (row["terminating"], row["confluent"]) == ("tested", "refuted")
    ground = row["ground-confluent"] == "refuted"
    peak = refute_confluence(system, Budget(PATIENCE), ground=ground)
    validate_peak(peak, system, ground=ground)
    if not ground:
        validate_separation(prove_separating(system, Budget(PATIENCE)), system)
    if row["ground-confluent"] == "proved":
        proof = prove_termination(system.rules, Budget(PATIENCE), innermost=True)
        validate_termination(proof, system.rules, innermost=True, focus=None)
