"""The commands, on lists and bags."""

import pytest

from asfpy.rewrite.reference import reducts
from asfpy.syntax.mixfix.notation import Notation

MODULE = """
module M
begin
  exports
    begin
      sorts B
      functions
        _ : INTEGER -> B
        none : -> B
        _&_ : B # B -> B {assoc, comm, unit none}
        %s
    end
  imports Integers
  variables
    i, j : -> INTEGER
    s, t, u, v : -> B
  %s
end M
"""
LARGE = " & ".join(map(str, range(40)))
NEVER = "f : B -> BOOL\ng : B -> B", "equations [1] f(s & t) = true when s = t"
HOPELESS = "g(s & t) & g(s & s & 3)", f"g({LARGE}) & g(77)"


@pytest.fixture
def saved(tmp_path):
    def save(functions, sections):
        (tmp_path / "M.asf").write_text(MODULE % (functions, sections))
        return tmp_path / "M.asf"

    return save


@pytest.mark.parametrize("limit", [("--timeout", 0.05), ("--max-steps", 1)])
def test_a_limit_ends_the_match_of_a_goal(cli, saved, limit):
    outcome = cli("search", saved(*NEVER), *HOPELESS[::-1], *limit)
    assert outcome.status == 3
    assert "No sequence" not in outcome.err


@pytest.mark.parametrize("entry", [f":step f({LARGE})", ":match {} against {}".format(*HOPELESS)])
def test_the_time_limit_ends_a_match_in_the_repl(cli, saved, entry):
    assert "time limit" in cli("repl", saved(*NEVER), stdin=f":limit seconds 0.05\n{entry}\n").err


@pytest.mark.parametrize("test", [f"f({LARGE})", f"true when {HOPELESS[1]} = {HOPELESS[0]}"])
def test_the_budget_ends_a_match_in_a_test(cli, saved, test):
    file = saved(NEVER[0], f"{NEVER[1]} tests [big] {test}")
    assert cli("test", file, "--max-steps", 3).status == 3


def test_equal_elements_are_tried_once(module):
    system = module(MODULE % ("a, b : -> B", "equations [1] a = b")).system
    assert len(list(reducts(system, Notation(system).read("a & a & a & b")))) == 1


def test_search_may_take_an_equation_that_evaluation_never_does(cli, saved):
    file = saved("a : -> B\ng : B -> B", "equations [1] a = 1 [2] a = 2 & 3 [3] g(a) = 4")
    assert cli("eval", file, "a").err.count("can never apply") == 2
    outcome = cli("search", "--strict", file, "a & g(a)", "2 & 3 & 4")
    assert (outcome.status, outcome.err) == (0, "")


@pytest.mark.parametrize(
    ("equation", "is_value"),
    [("0 & s = 0", True), ("2 & 3 = none", True), ("g(s) & g(t) = g(s & t)", False)],
)
def test_a_bag_is_a_value_or_the_mark_is_suggested(cli, saved, equation, is_value):
    file = saved("g : B -> B", f"equations [1] {equation}")
    noted = cli("eval", file, "1 & 1").err
    checked = cli("check", file, "--only", "sufficiently-complete")
    assert (not noted, not checked.status) == (is_value, is_value)
    assert is_value or ("{constructor}" in noted and "{constructor}" in checked.out)


def test_a_hidden_unit_is_not_stuck(cli):
    bags = "Bags {Items bound by [ITEM -> INTEGER] to Integers, hiding [none]}"
    outcome = cli("eval", bags, "remove(1, 1)")
    assert (outcome.out, outcome.err) == ("none\n", "")


@pytest.mark.parametrize(
    "equations",
    [
        "[1] f(s) = i when s = i & _ [2] f(none) = 0",
        "[1] f(i & s) = i when i > 100 [2] f(s) = 0 otherwise",
    ],
)
def test_a_second_match_gives_a_second_result(cli, saved, equations):
    outcome = cli(
        "check", saved("f : B -> INTEGER", f"equations {equations}"), "--only", "ground-confluent"
    )
    assert "two normal forms" in outcome.out


def test_literals_repeat_within_a_random_case(cli, saved):
    functions = "e : INTEGER # INTEGER -> B\nf : B -> BOOL"
    equations = "[1] f(e(i, j) & e(j, i) & s) = false when i != j [2] f(s) = true otherwise"
    assert cli("test", saved(functions, f"equations {equations} tests [law] f(s)")).status == 1


def test_the_table_counts_equations_and_has_no_axioms_without_a_binding(cli, saved, out_of_time):
    outcome = cli("check", saved("", "equations [1] 7 & s = 8"), "--jobs", 1)
    assert "axioms" not in outcome.out
    assert ["M", "1"] in [line.split()[:2] for line in outcome.out.splitlines()]


def test_a_loop_may_make_a_bag_grow(cli, saved):
    file = saved("f : B -> B", "equations [1] f(i & s) = f(i & i & s)")
    outcome = cli("check", file, "--only", "terminating")
    assert ["M", "1", "refuted"] in [line.split()[:3] for line in outcome.out.splitlines()]
