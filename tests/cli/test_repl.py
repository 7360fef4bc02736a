"""The REPL with a pipe for input."""

from unittest import mock

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from asfpy.cli.main import main
from asfpy.cli.repl.commands import COMMANDS, follow
from asfpy.cli.repl.editing import SignatureCompleter, SignatureLexer
from asfpy.cli.repl.session import Session
from asfpy.syntax.sources.diagnostics import AsfError
from tests.testing.samples import naturals, saved


@pytest.fixture
def repl(cli, tmp_path):
    path = saved(tmp_path, "[t] 0 + 0 = 0")
    return lambda *lines: cli("repl", path, stdin="\n".join(lines))


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (["S0 + S0", "", "-- a comment", "it + it"], ["SS0", "SSSS0"]),
        ([":let two = S0 + S0", "0", ":let z", "Stwo + z"], ["two = SS0", "0", "z = 0", "SSS0"]),
        (["m + S0", ":var x, y : N", "x + Sy"], ["Sm", "S(x + y)"]),
        ([":var x : N", "0", ":let"], ["0", "x : N", "it = 0"]),
        (["min(S0,", "  SS0)", "0 + \\", "S0"], ["S0", "S0"]),
        ([":sort 0 + 0", ":brackets S0 + 0 + 0"], ["0 + 0 :: N", "((S0) + 0) + 0"]),
        ([":match Sm + n against SS0 + 0", ":match 0 against S0"], ["m = S0", "n = 0", "no match"]),
        (["SS0", ":match Sk"], ["SS0", "k = S0"]),
        ([":strategy outer", "min(0, loop(S0))"], ["strategy: outermost", "0"]),
        (
            [":trace 0 + S0"],
            ["   1  Nat [2]  0 + S0  →  S(0 + 0)", "   2  Nat [1]  0 + 0  →  0", "S0"],
        ),
        (
            [":step 0 + S0", ":step", ":step"],
            ["Nat [2]  0 + S0  →  S(0 + 0)", "S(0 + 0)", "Nat [1]  0 + 0  →  0", "S0", "S0"],
        ),
        ([":test"], ["Nat: 1 passed", "1 test: 1 passed"]),
        (["0", ":q", "S0"], ["0"]),
    ],
)
def test_scripts(repl, script, expected):
    outcome = repl(*script)
    assert (outcome.status, outcome.out.splitlines()) == (0, expected)


def test_stepping_keeps_its_place_in_a_parallel_round(repl):
    out = repl(":strategy parallel", ":step min(0 + S0, S0 + 0) + k", ":step").out
    assert out.splitlines()[-1] == "min(S(0 + 0), S0) + k"


def test_a_profile_counts_each_equation(repl):
    _, first, second, total, result = repl(":profile 0 + SSS0").out.splitlines()
    assert first.split()[:4] == ["3", "75.0%", "Nat", "[2]"]
    assert (second.split()[0], total, result) == ("1", "4 steps in all", "SSS0")


def test_browsing_the_library(cli):
    def out(*lines):
        return cli("repl", stdin="\n".join([":load DIV", *lines])).out

    assert "[DIV]" in out(":module")
    assert out(":module NAT", "S0 * S0").endswith("NAT: 4 equations\nS0\n")
    assert "_≤_ : N × N → B" in out(":signature <=")
    assert "S_ : N → N" in out(":signature")
    assert "NAT [4]  m · Sn = m · n + m  -- " in out(":equations *")
    assert "NAT.asf:" in out(":equations _+_")


def test_checking_and_help(repl):
    assert "refuted" in (checked := repl(":check")).out
    assert checked.status == 1
    assert all(f":{command.name}" in repl(":help").out for command in COMMANDS[::5])


@pytest.mark.parametrize(
    "entry",
    [
        *("0 +", "min(0,\n", ":nonsense", ":load", ":load Nowhere", ":module X", ":equations g"),
        *(":let m = 0", ":let = 0", ":let 1x", ":var x", ":var x : Z", ":match", ":step", ":all"),
        *(":strategy best", ":engine x", ":limit steps many", ":limit memory 0", ":signature zz"),
    ],
)
def test_a_mistake_gets_one_error_and_the_session_goes_on(repl, entry):
    outcome = repl(entry, "S0 + 0")
    assert (outcome.status, outcome.out, outcome.err.count("error:")) == (2, "S0\n", 1)


def test_an_error_has_its_line_and_column(repl):
    assert "\n<repl>:2:14: error:" in repl("0", ":let x = 0 + zero").err


def test_commands_need_a_module(cli):
    outcome = cli("repl", stdin="0\n:reload\n:test\n:check\n:let\n:module")
    assert outcome.err.count("no module is loaded") == 5


def test_a_limit_stops_one_entry(repl):
    outcome = repl(":limit steps 10", "loop(S0)", "0")
    assert (outcome.status, outcome.out.splitlines()[-1]) == (3, "0")


def test_a_huge_result_is_abridged_until_asked_for(repl):
    outcome = repl("S0", *["it + it"] * 12, ":all")
    *_, abridged, whole = outcome.out.splitlines()
    assert (len(abridged) <= 2000, whole) == (True, "S" * 4096 + "0")
    assert ":all" in outcome.err


def test_reloading_keeps_results_and_a_failure_keeps_the_module(tmp_path, capsys):
    session, path = Session([]), saved(tmp_path, "[t] 0 = 0")
    follow(session, f":load {path}")
    follow(session, ":let two = SS0")
    path.write_text("module Nat begin oops")
    with pytest.raises(AsfError):
        follow(session, ":reload")
    follow(session, "two + 0")
    path.write_text("\n" + naturals("[t] 0 = 0").replace("m + 0 = m", "m + 0 = Sm"))
    follow(session, ":reload")
    follow(session, "two + 0")
    assert capsys.readouterr().out.splitlines()[2:] == ["SS0", "Nat: 7 equations", "SSS0"]


@pytest.fixture
def editing(tmp_path, monkeypatch, capsys):
    """Runs a script in which a pair of a file and a text is an edit between two entries."""
    monkeypatch.chdir(tmp_path)

    def run(arguments, *script):
        def lines():
            for step in script:
                if isinstance(step, str):
                    yield step
                else:
                    (tmp_path / step[0]).write_text(step[1])

        stdin = mock.MagicMock(**{"isatty.return_value": False, "__iter__.return_value": lines()})
        monkeypatch.setattr("sys.stdin", stdin)
        return main(["repl", *arguments]), *capsys.readouterr()

    return run


GOOD = naturals("[t] 0 = 0")
CHANGED, BROKEN = GOOD.replace("m + 0 = m", "m + 0 = Sm"), GOOD.replace("m + 0 = m", "m + 0 = q")


def test_a_changed_import_is_reloaded_before_the_next_entry(editing):
    status, out, err = editing(
        [],
        *(("Nat.asf", GOOD), ("Top.asf", "module Top begin imports Nat end Top"), ":load Top"),
        *(":let one = S0", ("Other.asf", ""), ("Nat.asf", GOOD), "one + 0"),
        *(("Nat.asf", CHANGED), "one + 0", "0"),
    )
    assert (status, out.splitlines()[2:]) == (0, ["S0", "SS0", "0"])
    assert (err.count("note:"), err.count("Nat.asf changed: reloading")) == (1, 1)


def test_a_bad_edit_is_reported_once_and_the_old_version_is_marked(editing):
    script = ("Nat.asf", GOOD), ":load Nat.asf", ("Nat.asf", BROKEN), "0 + 0", "0 + 0"
    status, out, err = editing([], *script, ("Nat.asf", CHANGED), "0 + 0")
    assert (status, out.splitlines()[1:]) == (2, ["0", "0", "S0"])
    assert (err.count("error:"), err.count("last version")) == (1, 2)


@pytest.mark.parametrize("before", [[], [":load BOOL"]])
@pytest.mark.parametrize("retry", [[], [":reload"]])
def test_a_file_that_never_loaded_is_tried_again(editing, before, retry):
    script = *before, ("Nat.asf", BROKEN), ":load Nat.asf", ("Nat.asf", CHANGED), *retry, "0 + 0"
    _, out, err = editing([], *script)
    assert (out.splitlines()[-1], err.count("error:")) == ("S0", 1)


def test_a_script_ends_if_its_module_does_not_load(editing):
    assert editing(["Nowhere"], ":load BOOL")[:2] == (2, "")


@pytest.fixture(scope="module")
def session():
    loaded = Session([])
    loaded.load("RED")
    follow(loaded, ":var unknown : N")
    return loaded


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        (":rel", ":reload"),
        (":load MULP", ":load MULP"),
        (":module SIN", ":module SING"),
        (":strategy p", ":strategy parallel-outermost"),
        (":var x : N # B", ":var x : N # B"),
        ("S0 <=", "S0 ≤"),
        (":trace a (+)", ":trace a ⊕"),
        ("S0*", "S0·"),
        ("SSunk", "SSunknown"),
    ],
)
def test_completion(session, typed, completed):
    found = SignatureCompleter(session).get_completions(Document(typed), CompleteEvent())
    assert [typed[: len(typed) + c.start_position] + c.text for c in found] == [completed]


def test_highlighting(session):
    text = ":trace S0 * unknown -- why"
    parts = SignatureLexer(session).lex_document(Document(text))(0)
    assert "".join(token for _, token in parts) == text
    styles = {token: style.removeprefix("class:") for style, token in parts if style}
    expected = "command", "constructor", "function", "variable", "comment"
    assert tuple(styles[token] for token in (":trace", "S", "*", "unknown", "-- why")) == expected
