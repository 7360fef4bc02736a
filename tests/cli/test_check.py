import json
import re

import pytest

from asfpy.checks.verdict import PROPERTIES
from asfpy.resources import budget
from tests.checks.specimens import text


@pytest.fixture
def written(tmp_path):
    def write(source, name="M.asf"):
        (tmp_path / name).write_text(source, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def check(cli):
    return lambda *arguments: cli("check", "--jobs", 1, *arguments)


def test_the_fft_specification(check, monkeypatch):
    # The work of 8 seconds, and a clock that no busy machine reaches.
    monkeypatch.setattr(budget, "PACE", budget.PACE // 100)
    result = check("MULP", "--timeout", 800, "--full")
    lines = result.out.splitlines()
    assert result.status == 0 and "unknown" not in result.out and "refuted" not in result.out
    assert lines[-1].startswith("Passed: ") and "taken on test, in " in lines[-1]
    taken = set(re.findall(r"\.asf:\d+:\d+: tested: (\w+): ", result.out))
    assert {"PRIM", "FAC"} <= taken <= {"PRIM", "FAC", "RAT", "RADD"}  # These need more time.
    assert "the recursion of `𝐏_`" in result.out
    header, *rows = (line.split() for line in lines[:39])
    assert header[2:4] == ["normal-extension", "semicomplete"] and rows[-1][0] == "MULP"
    assert {row[0] for row in rows if row[2] != "proved"} == taken


def test_json(check):
    result = check("-I", "fft-1987", "DIV", "--json")
    *imports, div = json.loads(result.out)["modules"]
    assert result.status == 1 and [m["name"] for m in imports] == ["BOOL", "NAT", "COMP", "MON"]
    assert (div["name"], div["rules"], tuple(div["properties"])) == ("DIV", 2, PROPERTIES)
    expected = {"verdict": "refuted", "method": "loop", "witness": "0 | S0", "given": []}
    finding = div["properties"]["weakly-normalising"]
    assert expected.items() <= finding.items() and list(finding) == [*expected, "detail", "origin"]


def test_a_witness_is_shown_and_explained(check, written):
    path = written(text(exports="f : N -> N", equations="f(Sn) = n"))
    short, long = check(path), check(path, "--explain")
    assert short.status == long.status == 1
    assert "M: sufficiently-complete\n" in short.out and "Counterexample: f(0)\n" in short.out
    assert f"f(Sn) = n   M [1] at {path}:" in long.out and "M [1]" not in short.out


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ((), 0),
        (("--only", "regular"), 1),
        (("--only", "confluent"), 0),
        (("--require", "complete"), 0),
        (("--only", "confluent", "--require", "regular"), 1),
        (("--only", "nice"), 2),
        (("--timeout", "0"), 2),
        (("--html", "no/such/folder.html"), 2),
    ],
)
def test_status(check, flags, status):
    assert check("MON", *flags).status == status


def test_tested_passes_unless_it_is_required(check, written):
    equations = "f(n) = h(n + n) | h(0) = 0 | h(SSn) = h(n)"
    path = written(text(exports="f : N -> N", hidden="h : N -> N", equations=equations))
    assert check(path).status == 0
    result = check(path, "--require", "semicomplete")
    assert result.status == 1 and "semicomplete, in M" in result.out


def test_unknown_is_a_limit(check, written):
    path = written(
        text(exports="f : N -> N", equations="f(0) = 0 | f(Sn) = f(n ∸ 0)", imports="DIV")
    )
    result = check(path, "--timeout", 1e-9)
    assert result.status == 3 and "unknown" in result.out


@pytest.mark.parametrize(
    ("rules", "only", "status"),
    [
        ("f(s(x)) -> f(x)", "terminating", 0),
        ("f(x) -> f(s(x))", "terminating", 1),
        ("a -> x", "strongly-normalising", 1),
        ("f(x) -> f(s(x))", "confluent", 0),
        ("f(x) -> a  f(x) -> b", "confluent", 1),
    ],
)
def test_a_problem_in_an_outside_format(check, written, rules, only, status):
    result = check(written(f"(VAR x) (RULES {rules})", "p.trs"), "--only", only, "--json")
    (found,) = json.loads(result.out)["modules"]
    assert result.status == status and list(found["properties"]) == [only]
    assert found["properties"][only]["verdict"] == ("proved", "refuted")[status]


@pytest.mark.parametrize(("section", "value"), [("model", "n"), ("weights from 1", "n + 1")])
def test_a_wrong_interpretation_is_rejected(check, written, section, value):
    source = text(
        imports="",
        exports="N ; z : -> N | s : N -> N | f : N -> N",
        equations="f(z) = z | f(s(n)) = s(s(f(n)))",
        variables="n : -> N",
        more=f"{section} | [[z]] = 1 | [[s(n)]] = n + 1 | [[f(n)]] = {value}",
    )
    result = check(written(source))
    assert result.status == 1 and "error: " in result.err and "M [2]" in result.err


def test_built_in_numbers_are_said_to_be_given(check):
    result = check("Integers")
    assert result.status == 0 and "taken as given" in result.out
