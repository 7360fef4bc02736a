import shutil
from pathlib import Path
from xml.etree import ElementTree as ET

import pytest

from tests.testing.samples import naturals, saved

MODULES = Path(__file__).parents[2] / "modules"


@pytest.mark.parametrize(
    ("tests", "status"),
    [
        (["0 + 0 = 0"], 0),
        (["0 + 0 = S0", "loop(S0) = 0"], 1),
        (["0 + 0 = 0", "loop(S0) = 0"], 3),
        (["0 + zero = 0"], 2),
    ],
)
def test_statuses(cli, tmp_path, tests, status):
    path = saved(tmp_path, *(f"[t{i}] {test}" for i, test in enumerate(tests)))
    assert cli("test", "--max-steps", 100, path).status == status


def test_finding_no_tests_is_bad_usage(cli, tmp_path):
    (tmp_path / "A.asf").write_text("module A begin end A")
    outcome = cli("test", tmp_path)
    assert (outcome.status, outcome.out) == (2, "")
    assert "no tests" in outcome.err
    assert cli("test", tmp_path / "missing.asf").status == 2


def test_a_failure_shows_place_values_normal_forms_and_seed(cli, tmp_path):
    path = saved(tmp_path, "[t] m + n = m")
    out = cli("test", "--seed", 41, path).out
    for part in f"{path}:22:5: failed", "n = S0", "left:  S0", "right: 0", "seed 41":
        assert part in out


def test_one_broken_import_is_one_error_and_the_rest_still_runs(cli, tmp_path):
    path = saved(tmp_path, "[t] 0 = 0")
    for name in "A", "B":
        (tmp_path / f"{name}.asf").write_text(f"module {name} begin imports Broken end {name}")
    (tmp_path / "Broken.asf").write_text("module Broken begin functions f : -> X end Broken")
    outcome = cli("test", tmp_path, path)
    assert (outcome.status, outcome.err.count("error:")) == (2, 1)
    assert "1 test: 1 passed" in outcome.out


def test_each_file_is_loaded_as_if_it_were_the_only_one(cli, tmp_path):
    def value(name):
        signature = "exports begin sorts S functions v, a, b : -> S end"
        return f"module V begin {signature} equations [1] v = {name} end V\n"

    def user(name, expected):
        return f"module {name} begin imports V tests [t] v = {expected} end {name}\n"

    for folder, name in ("one", "a"), ("two", "b"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "V.asf").write_text(value(name))
        (tmp_path / folder / "U.asf").write_text(user("U", name))
    (tmp_path / "one" / "Own.asf").write_text(value("b") + user("Own", "b"))
    outcome = cli("test", "--jobs", 2, tmp_path)
    assert (outcome.status, outcome.out.splitlines()[-1]) == (0, "3 tests: 3 passed")


def test_coverage_lists_the_unused_equations(cli, tmp_path):
    path = saved(tmp_path, "[t] S0 + S0 = SS0", "[u] min(0, n) = 0")
    lines = cli("test", "--coverage", path).out.splitlines()
    assert lines[1:-1] == [
        *(f"{path}:{13 + tag}:5: unused: Nat [{tag}]" for tag in (4, 5, 6, 7)),
        "coverage: 3 of 7 equations used (42%)",
    ]


def test_a_file_of_tests_covers_what_it_imports_through_a_renaming(cli, tmp_path):
    saved(tmp_path, "[t] min(0, 0) = 0")
    text = "module T begin imports Nat {renamed by [loop -> go]} tests [t] go(0) = 0 end T"
    (tmp_path / "T.asf").write_text(text)
    assert "1 of 7 equations" in cli("test", "--coverage", tmp_path / "T.asf").out


def test_junit_keeps_names_as_text(cli, tmp_path):
    tests = "[a<b&c] m + 0 = m", "[bad] 0 = S0 -- </failure> \x01 ]]>", "[open] 0 = ?"
    (tmp_path / "x&y.asf").write_text(naturals(*tests))
    (tmp_path / "z.asf").write_text("module <")
    cli("test", "--junit", report := tmp_path / "out" / "junit.xml", tmp_path)
    root = ET.parse(report).getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["4", "2", "1"]
    good, bad, _ = root.find("testsuite")
    assert (good.get("name"), good.get("classname")) == ("a<b&c", "Nat")
    for case in root.iter("testcase"):
        assert set(case.attrib) <= {"name", "classname", "time"}  # What Jenkins' schema allows.
    assert "x&y.asf:23:5: " in bad.find("failure").get("message")
    assert "z.asf:1:" in root.find(".//error").get("message")
    assert "</failure>" in bad.find("failure").text


@pytest.mark.parametrize("printed", ["SING", "RED"])
def test_a_law_exposes_the_printed_module(cli, tmp_path, printed):
    (overlay := tmp_path / "overlay").mkdir()
    shutil.copy(MODULES / "fft-1987" / f"{printed}.asf", overlay)
    (path := tmp_path / "Law.asf").write_text(
        "module Law begin imports RADD variables p, q : -> Q tests [t] (p + q) - q = p end Law"
    )
    outcome = cli("test", "-I", overlay, path)
    values = [line for line in outcome.out.splitlines() if line.startswith(("  p = ", "  q = "))]
    assert (outcome.status, len(values)) == (1, 2)
    assert sum(line.count(";") for line in values) <= 2


def test_a_module_can_be_named(cli):
    assert cli("test", "BOOL").status == 0
    assert cli("test", "-I", "fft-1987", "CORT").status == 1


def test_a_timeout_stops_each_test(cli, tmp_path):
    path = saved(tmp_path, "[slow] loop(S0) = 0", "[quick] 0 + 0 = 0")
    outcome = cli("test", "--max-steps", 10**15, "--timeout", 0.3, path)
    assert outcome.status == 3
    assert "time limit of 0.3 s" in outcome.out
    assert "1 passed" in outcome.out
