"""What the report of `check` tells, and what it leaves out."""

import functools
import json
import re
import shutil
from pathlib import Path

import pytest

from tests.checks import specimens

text = functools.partial(specimens.text, imports="NAT", variables="n : -> N")
F = "f : N -> N"
GOOD = text(exports=F, equations="f(n) = n")
STUCK = text("Stuck", exports="g : N -> N", equations="g(0) = 0")


@pytest.fixture
def check(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, *flags):
        Path("M.asf").write_text(source, encoding="utf-8")
        return cli("check", "--jobs", 1, "M.asf", *flags)

    return run


def rows(outcome):
    found = (re.fullmatch(r"(\S+) +\d+  .*", line) for line in outcome.out.splitlines())
    return [row[1] for row in found if row]


@pytest.mark.parametrize(
    ("parts", "line", "advice"),
    [
        ({"equations": "f(0) = 0"}, F, "Add an equation that covers f(S0)."),
        ({}, F, "Add equations for `f`."),
        ({"equations": "f(0) = 0 | f(Sn) = Sf(Sn)"}, "[2] f(Sn)", "Make the recursion in M [2]"),
        ({"equations": "f(n) = 0 | f(S0) = S0"}, "[2] f(S0)", "Make M [1] and M [2] agree"),
        (
            {"exports": F + " | c : -> N", "equations": "c = 0 | f(0) = 0 | f(Sn) = n | f(c) = Sc"},
            "[4] f(c)",
            "One of M [1] and M [4] rewrites a part",
        ),
        ({"equations": "f(n) = n | SS0 = 0"}, "[2] SS0", "Keep M [2] off the terms"),
        ({"exports": "w : -> N {constructor}"}, "w : ", "Add an equation that covers 0 + w."),
        ({"exports": "H ; c : -> H", "hidden": "h : -> H", "equations": "c = h"}, "h : ", "Export"),
        (
            {"hidden": "p : N -> N {partial}", "equations": "p(Sn) = n | f(n) = p(n)"},
            "[2] f(n)",
            "Keep M [2] from making that call",
        ),
    ],
)
def test_a_fault_is_told_once_with_its_line_and_its_mend(check, parts, line, advice):
    source = text(**{"exports": F, **parts})
    outcome = check(source + text("Top", imports="M"))
    (number,) = re.findall(r"^M\.asf:(\d+):\d+: refuted: ", outcome.out, re.MULTILINE)
    assert source.splitlines()[int(number) - 1].startswith(line) and advice in outcome.out
    assert (outcome.status, outcome.out.splitlines()[-1]) == (1, "Failed: 1 fault, in M.")


def test_a_broken_axiom_is_placed_at_the_binding(check):
    outcome = check(
        """module P begin
          parameters X begin functions c : -> N axioms [zero] c = 0 end X imports NAT
        end P
        module One begin exports begin functions c : -> N end imports NAT equations [1] c = S0
        end One
        module M begin imports P {X bound to One} end M"""
    )
    assert "M.asf:6:35: refuted: M: axioms" in outcome.out
    assert "Bind functions that satisfy P [zero]" in outcome.out


def test_two_faults_in_one_module_are_both_told(check):
    outcome = check(text(exports=F, equations="f(0) = 0 | SS0 = 0"), "--full")
    assert (
        outcome.out.splitlines()[-1] == "Failed: 2 faults, in M." and "no fault:" not in outcome.out
    )


def test_advice_for_an_outside_format_names_nothing_of_asf(cli, tmp_path):
    (path := tmp_path / "p.trs").write_text("(VAR x) (RULES f(x) -> a  f(x) -> b)")
    out = cli("check", path, "--only", "confluent").out
    assert "Make p [1] and p [2] agree" in out and "otherwise" not in out


def test_refuted_is_kept_for_what_fails_the_run(check):
    source = text(exports=F, equations="f(n) = n + 0 | f(0) = 0")
    for flags in (), ("--full",), ("--explain",):
        outcome = check(source, *flags)
        assert outcome.status == 0 and "refuted" not in outcome.out
        assert outcome.out.split()[2:4] == ["normal-extension", "semicomplete"]
        assert outcome.out.splitlines()[-1].startswith("Passed: ")
    assert check(source, "--full").out.splitlines()[2].endswith(" no")
    assert ": refuted: M: regular" in check(source, "--require", "regular").out
    assert '"refuted"' in check(source, "--json").out


def test_library_imports_are_folded_unless_asked_for(check):
    assert rows(outcome := check(GOOD)) == ["M"]
    assert "\n1 library import (NAT): proved\n" in outcome.out
    assert rows(check(GOOD, "NAT")) == rows(check(GOOD, "--full")) == ["NAT", "M"]


def test_a_library_module_above_a_changed_one_is_not_folded(check, library):
    shutil.copy(library("NAT").source.name, "NAT.asf")
    assert rows(check(text(imports="MON"))) == ["NAT", "MON", "M"]


def test_modules_come_as_their_imports_are_written(check):
    outcome = check(
        """module Actual begin exports begin sorts A functions a : -> A end end Actual
        module Generic begin parameters X begin sorts A end X end Generic
        module First begin end First
        module M begin imports First, Generic {X bound to Actual} end M"""
    )
    assert rows(outcome) == ["First", "Generic", "Actual", "M"]


def test_a_module_that_the_last_does_not_import_is_named_or_checked(check):
    outcome = check(STUCK + GOOD)
    assert outcome.status == 0 and "M.asf:1:8: not checked: Stuck\n" in outcome.out
    assert outcome.out.endswith(" 1 module was not checked.\n")
    as_json = check(STUCK + GOOD, "--json")
    assert len(json.loads(as_json.out)["modules"]) == 2 and "not checked: Stuck" in as_json.err
    every = check(STUCK + GOOD, "--all")
    assert (every.status, rows(every)) == (1, ["Stuck", "M"]) and "not checked" not in every.out


def test_what_is_unknown_is_no_pass(check, out_of_time):
    outcome = check(text(imports="", exports="Late ; late : -> Late"))
    assert outcome.status == 3 and outcome.out.splitlines()[-1].startswith("Undecided: ")
    assert "M.asf:1:8: unknown: M: " in outcome.out and "--timeout" in outcome.out


def test_the_repl_gives_the_same_report(check, cli):
    command = check(GOOD + STUCK)
    repl = cli("repl", "M.asf", stdin=":check")
    assert (repl.status, repl.out) == (1, command.out) and "not checked: M" in repl.out
