import codecs
import os
from pathlib import Path

import pytest

from asfpy.cli import test as command
from tests.testing.samples import naturals, saved


def test_an_open_result_is_shown_and_is_no_pass(cli, tmp_path):
    path = saved(tmp_path, "[t] S0 + S0 = ?")
    before = path.read_bytes()
    outcome = cli("test", path)
    assert (outcome.status, path.read_bytes()) == (1, before)
    assert "SS0" in outcome.out
    assert "--update" in outcome.out


@pytest.mark.parametrize(
    ("mark", "encoding", "line_end", "accent"),
    [
        (b"", "utf-8", "\n", "e\u0301"),
        (codecs.BOM_UTF8, "utf-8", "\r\n", "é"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\r", "e\u0301"),
        (b"", "utf-16-le", "\r\r\n", "𝐏"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n", "é"),
        (b"", "cp1252", "\r\n", "é"),
    ],
)
def test_no_other_byte_changes(cli, tmp_path, mark, encoding, line_end, accent):
    def content(first, second):
        tests = f"[{accent}]\tS0 + S0 =\xa0{first}  [b] m + S0 = {second} -- why? ", "[c] 0 = S0"
        text = "-- Really?\n" + naturals(*tests).rstrip()
        return mark + text.replace("\n", line_end).encode(encoding)

    path = tmp_path / "with space.asf"
    path.write_bytes(content("?", "?"))
    assert "2 updated" in cli("test", "--update", path).out
    assert path.read_bytes() == content("SS0", "Sm")
    assert list(tmp_path.iterdir()) == [path]


def test_every_module_of_a_file_is_updated_and_then_passes(cli, tmp_path):
    text = naturals("[t] 0 + S0 = ?") + "module B begin imports Nat tests [u] 0 + 0 = ? end B"
    (path := tmp_path / "Both.asf").write_text(text)
    assert cli("test", "--update", path).status == 0
    assert path.read_text() == text.replace("?", "S0", 1).replace("?", "0")
    stamp = path.stat().st_mtime_ns
    assert "2 tests: 2 passed" in cli("test", "--update", path).out
    assert path.stat().st_mtime_ns == stamp


def test_a_scheme_is_updated_only_if_its_instances_agree(cli, tmp_path):
    tests = "[a] min(S0, S^{i}(0)) = ? for i in 1..3", "[b] S^{i}(0) + 0 = ? for i in 1..3"
    path = saved(tmp_path, *tests)
    outcome = cli("test", "--update", path)
    assert (outcome.status, path.read_text()) == (1, naturals(*tests).replace("?", "S0", 1))
    assert "different results" in outcome.out


def test_a_result_that_cannot_be_written_is_left_open(cli, tmp_path):
    text = """module A begin exports begin sorts S functions a, b, c : -> S end
      functions secret : -> S equations [1] a = secret [2] b = c end A
    module B begin imports A tests [t] a = ? [u] b = ? end B"""
    (path := tmp_path / "B.asf").write_text(text)
    outcome = cli("test", "--update", path)
    assert (outcome.status, path.read_text()) == (1, text.replace("b = ?", "b = c"))
    assert "hidden" in outcome.out


def test_a_symbol_outside_the_encoding_is_spelt_in_ascii(cli, tmp_path):
    (tmp_path / "A.asf").write_text(
        "module A begin exports begin sorts S functions a, b : -> S _⊕_ : S # S -> S end "
        "equations [1] a = b ⊕ b end A",
        encoding="utf-8",
    )
    before = "module B begin imports A tests [é] a = ? end B".encode("cp1252")
    (path := tmp_path / "B.asf").write_bytes(before)
    assert cli("test", "--update", path).status == 0
    assert path.read_bytes() == before.replace(b"?", b"b (+) b")


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_and_the_mode_are_kept(cli, tmp_path):
    path = saved(tmp_path, "[t] 0 + 0 = ?")
    path.chmod(0o664)
    (link := tmp_path / "Link.asf").symlink_to(path)
    assert cli("test", "--update", link).status == 0
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o664)
    assert path.read_text() == naturals("[t] 0 + 0 = 0")


def test_a_failed_write_leaves_the_file_alone(cli, tmp_path, monkeypatch):
    path = saved(tmp_path, "[t] 0 + 0 = ?")

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    outcome = cli("test", "--update", path)
    assert (outcome.status, path.read_text()) == (2, naturals("[t] 0 + 0 = ?"))
    assert "No space left" in outcome.err
    assert list(tmp_path.iterdir()) == [path]


def test_an_edit_during_the_run_is_not_overwritten(cli, tmp_path, monkeypatch):
    path, run_tests = saved(tmp_path, "[t] 0 + 0 = ?"), command.run_tests

    def edit_and_run(*arguments):
        saved(tmp_path, "[t] S0 + 0 = ?")
        return run_tests(*arguments)

    monkeypatch.setattr(command, "run_tests", edit_and_run)
    outcome = cli("test", "--update", path)
    assert (outcome.status, path.read_text()) == (2, naturals("[t] S0 + 0 = ?"))
    assert "changed" in outcome.err
