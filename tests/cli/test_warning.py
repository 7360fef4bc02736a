import pytest

import asfpy
from asfpy.cli import module_cache

FILES = {
    "Low": """exports begin sorts A functions a, b : -> A  f : A -> A end variables x : -> A
        equations [1] f(x) = a  [2] f(b) = a  tests [t] f(b) = a""",
    "Left": "imports Low",
    "Top": "imports Left, Low tests [t] f(a) = a",
}
COMMANDS = [
    ("eval", "Top", "f(b)"),
    ("check", "Top", "Left.asf", "--only", "terminating", "--jobs", "1"),
    ("test", ".", "Top"),
    ("repl", "Top"),
    ("flatten", "Top"),
    ("graph", "Top"),
    ("complete", "Top"),
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(module_cache, "_QUICK", -1)
    for name, body in FILES.items():
        (tmp_path / f"{name}.asf").write_text(f"module {name} begin {body} end {name}")


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_each_command_warns_once_for_the_tree_even_from_the_cache(cli, command):
    for _ in range(2):
        outcome = cli(*command)
        assert (outcome.status, outcome.err.count(": warning: ")) == (0, 1)
        assert "Low.asf:2:" in outcome.err
    strict = cli(*command, "--strict")
    assert (strict.status, strict.err) == (2, outcome.err.replace(": warning: ", ": error: "))


def test_search_gives_the_warnings_that_hold_of_any_step(cli, tmp_path):
    (tmp_path / "Loop.asf").write_text("module Loop begin imports Top equations [1] b = b end Loop")
    outcome = cli("search", "Loop", "f(b)", "a")
    assert (outcome.status, outcome.err.count(": warning: ")) == (0, 1)
    assert cli("search", "--strict", "Loop", "f(b)", "a").status == 2


def test_the_repl_warns_at_each_loading(cli):
    assert cli("repl", stdin=":load Top\n:module Low\n:reload").err.count("warning:") == 2
    assert "no module is loaded" in cli("repl", "--strict", stdin=":load Top\na").err


@pytest.mark.parametrize(
    "command",
    [("eval", "-2 ^ 2"), ("eval", "-"), ("repl",), ("search", "-2 ^ 2", "4")],
    ids=" ".join,
)
def test_a_typed_term_is_warned_of(cli, command):
    arguments = command[0], "Integers", *command[1:]
    outcome = cli(*arguments, stdin="-2 ^ 2\n1")
    assert (outcome.status, outcome.err.count(":1:1: warning: ")) == (0, 1)
    assert ("4" in outcome.out, "`(-2) ^ 2`" in outcome.err) == (True, True)
    strict = cli(*arguments, "--strict", stdin="-2 ^ 2")
    assert (strict.status, strict.out, strict.err.count(":1:1: error: ")) == (2, "", 1)


def test_the_api_gives_warnings_and_prints_nothing(capsys):
    (warning,) = asfpy.load("Top").warnings
    assert (warning.place.line, ": warning: " in str(warning)) == (2, True)
    asfpy.load("Integers").evaluate("-2 ^ 2")
    assert capsys.readouterr() == ("", "")
