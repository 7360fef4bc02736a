"""The commands on a module with a hidden representation, texts, a default and an injection."""

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from asfpy.cli import module_cache
from asfpy.cli.repl.editing import SignatureCompleter, SignatureLexer
from asfpy.cli.repl.session import Session

STACKS = """
module Stacks
begin
  exports begin
    sorts STACK, ITEM
    functions
      _ : STRING -> ITEM
      empty : -> STACK
      _&_ : STACK # ITEM -> STACK {left}
      top : STACK -> ITEM {partial}
      is-empty : STACK -> BOOL {memo}
      blank : -> STRING
  end
  imports Strings
  sorts CELLS
  functions
    stack : CELLS -> STACK {constructor}
    nil : -> CELLS
    cell : ITEM # CELLS -> CELLS
    first : CELLS -> ITEM
  variables i : -> ITEM  c : -> CELLS
  equations
    [1] empty = stack(nil)
    [2] stack(c) & i = stack(cell(i, c))
    [3] top(stack(cell(i, c))) = first(cell(i, c))
    [4] first(cell(i, _)) = i
    [5] is-empty(_) = false otherwise
    [6] is-empty(stack(nil)) = true
    [7] blank = " "
end Stacks
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Stacks.asf").write_text(STACKS)
    (tmp_path / "User.asf").write_text("module User begin imports Stacks end User")


@pytest.mark.parametrize("engine", ["reference", "python"])
def test_a_representation_is_a_value_and_a_partial_function_is_named(cli, engine):
    outcome = cli("eval", "Stacks", 'empty & "a"', "top(empty)", "--engine", engine)
    assert outcome.out == 'stack(cell("a", nil))\ntop(stack(nil))\n'
    (note,) = outcome.err.splitlines()
    assert note.endswith("at `top(stack(nil))`: `top` is partial, and has no value there")


def test_a_script_may_hold_comment_signs_in_strings(cli):
    script = '-- a comment\n"a -- b" ++ "--" -- another\n'
    assert cli("eval", "Strings", "-", stdin=script).out == '"a -- b--"\n'


def test_the_cache_sees_white_space_change_inside_a_string(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(module_cache, "_QUICK", -1)
    for blank in " \t ":
        (tmp_path / "Stacks.asf").write_text(STACKS.replace('" "', f'"{blank}"'))
        assert cli("eval", "Stacks", "ord(blank)").out == f"{ord(blank)}\n"


def test_search_takes_a_default_only_where_nothing_else_applies(cli):
    assert cli("search", "Stacks", "is-empty(empty)", "false").status == 1
    assert "by Stacks [5]" in cli("search", "Stacks", 'is-empty(empty & "a")', "false").out
    assert cli("search", "Stacks", 'top(empty & "a")', "top(_ & i)").out.endswith('s, i = "a"\n')


def test_only_its_own_repl_opens_a_module(cli):
    term = 'first(cell("a", nil))'
    outcome = cli("repl", "Stacks", stdin=f"{term}\n:trace {term}\ncell(it, nil)")
    step = f'   1  Stacks [4]  {term}  →  "a"'
    assert [line.removesuffix(" :: ITEM") for line in outcome.out.splitlines()] == [
        *('"a"', step, '"a"', 'cell("a", nil)')
    ]
    assert outcome.err == ""
    assert "is hidden here" in cli("repl", "User", stdin=term).err
    assert "is hidden here" in cli("eval", "Stacks", term).err
    assert cli("repl", "User", stdin=f":module Stacks\n{term}").status == 0


def test_listings_show_attributes_and_defaults(cli):
    out = " ".join(cli("repl", "Stacks", stdin=":signature\n:equations is-empty").out.split())
    for line in (
        "→ STACK {left} Stacks",
        "top : STACK → ITEM {partial} Stacks",
        "→ BOOL {memo} Stacks",
        "stack : CELLS → STACK {constructor} Stacks, hidden",
        "Stacks [5] is-empty(_) = false otherwise",
    ):
        assert line in out
    assert "cell" not in cli("repl", "User", stdin=":signature").out


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (['"("', '")"'], ['"("', '")"']),
        (['length("--)" ++', '"(")'], ["4"]),
        (['"a \\\\" ++ \\', '"b" -- ("'], ['"a \\\\b"']),
        (['"x"', '"it" ++ it'], ['"x"', '"itx"']),
        ([':let s = "a = b"'], ['s = "a = b"']),
        (
            [':match cell(" against ", _) against cell(" against ", nil)'],
            ["a match, with no variables"],
        ),
        (['"…"'], ['"…"']),
    ],
)
def test_a_string_in_an_entry_is_text(cli, script, expected):
    outcome = cli("repl", "Stacks", stdin="\n".join(script))
    assert (outcome.out.splitlines(), outcome.err) == (expected, "")


@pytest.mark.parametrize("entry", ['length("a', '"a \\'])
def test_an_open_string_ends_its_entry(cli, entry):
    outcome = cli("repl", "Stacks", stdin=f"{entry}\n1")
    assert (outcome.out, outcome.err.count("never closed")) == ("1\n", 1)


@pytest.fixture
def session():
    loaded = Session([])
    loaded.load("Stacks")
    return loaded


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("fir", ["first"]), ('"fir', []), ('"a <=', []), ('"a\\" <=', []), ('"a" <=', ["≤"])],
)
def test_completion_knows_hidden_names_and_leaves_strings_alone(session, typed, offered):
    found = SignatureCompleter(session).get_completions(Document(typed), CompleteEvent())
    assert [completion.text for completion in found] == offered


def test_highlighting_keeps_a_string_whole(session):
    parts = SignatureLexer(session).lex_document(Document('top"top -- (" -- "'))(0)
    assert [part for part in parts if part[1].strip()] == [
        ("class:function", "top"),
        ("class:string", '"top -- ("'),
        ("class:comment", '-- "'),
    ]
