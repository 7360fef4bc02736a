"""`--watch`, with edits in place of the pauses between its looks."""

from pathlib import Path

import pytest

from tests.testing.samples import naturals

PASSING, FAILING = naturals("[t] m + 0 = m"), naturals("[t] m + 0 = 0")


def importing(name):
    return f"module Top begin imports {name} tests [t] S0 + 0 = S0 end Top"


def save(name, text):
    """As editors do that keep a backup: the file is missing for a moment."""
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    if path.exists() and path.read_text() != text:
        path.rename(f"{name}~")
        yield
    Path(f"{name}.tmp").write_text(text)
    Path(f"{name}.tmp").rename(path)
    yield from (None, None)


@pytest.fixture
def watching(cli, tmp_path, monkeypatch):
    """The status of each run, for the files at the start and some edits."""
    monkeypatch.chdir(tmp_path)

    def run(arguments, files, *edits):
        for file in files.items():
            list(save(*file))
        steps = (step for edit in edits for step in save(*edit))

        def pause(_):
            if next(steps, "done"):
                raise KeyboardInterrupt

        monkeypatch.setattr("asfpy.cli.watch.sleep", pause)
        outcome = cli(*arguments.split(), "--watch")
        assert outcome.status == 130
        return [int(part[0]) for part in outcome.err.split("asfpy: status ")[1:]]

    return run


@pytest.mark.parametrize("command", ["test", "prove", "check --only regular"])
def test_each_command_goes_on_after_an_error(watching, command):
    good = "module M begin sorts A functions a : -> A variables x : -> A tests [t] x = x end M"
    edits = ("M.asf", "module M begin ?"), ("M.asf", good)
    assert watching(f"{command} M.asf", {"M.asf": good}, *edits) == [0, 2, 0]


def test_only_changes_that_matter_start_a_run(watching):
    edits = ("Nat.asf", PASSING), ("Other.asf", FAILING), ("Nat.asf", FAILING)
    assert watching("test Nat", {"Nat.asf": PASSING}, *edits) == [0, 1]


def test_imports_are_followed_as_they_appear_and_change(watching):
    edits = [
        ("lib/nat.asf", PASSING),
        ("lib/nat.asf", PASSING.replace("[1] m + 0 = m", "[1] m + 0 = 0")),
        ("Top.asf", importing("Mine")),
        ("lib/nat.asf", PASSING),
        ("Mine.asf", PASSING.replace("Nat", "Mine")),
    ]
    files = {"Top.asf": importing("Nat"), "lib/notes.txt": ""}
    assert watching("test Top.asf -I lib", files, *edits) == [2, 0, 1, 2, 0]


@pytest.mark.parametrize("path", ["specs", "specs/Nat.asf"])
def test_a_file_or_folder_may_appear(watching, path):
    assert watching(f"test {path}", {}, ("specs/Nat.asf", FAILING)) == [2, 1]


def test_ctrl_c_in_a_run_ends_the_watch(watching, monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("asfpy.cli.test.run", interrupted)
    assert watching("test Nat", {}, ("Nat.asf", PASSING)) == []
