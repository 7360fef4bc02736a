import os
import runpy
import subprocess
import sys
from inspect import signature

import pytest

from asfpy.testing import pytest_plugin, sniffing
from tests.testing.samples import naturals, saved

FOREIGN = [
    b"%% Equations of the module Booleans, with its tests\nequations\n[B1] a = b\ntests\n",
    b"module Booleans\nexports sorts Bool\n%% see the tests\n",
    b"0&\xb2u\x8ef\xcf\x11\xa6\xd9\x00\xaa\nmodule M begin tests",
    b"",
]


def pytest_in(folder):
    command = [sys.executable, "-m", "pytest", "-v", "-p", "asfpy.testing.pytest_plugin"]
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", timeout=120
    )


def test_each_test_is_an_item_and_a_broken_file_is_an_error(tmp_path):
    saved(tmp_path, "[good] 0 + 0 = 0", "[bad] m + n = m")
    (tmp_path / "film.asf").write_bytes(bytes(range(256)))
    done = pytest_in(tmp_path)
    assert done.returncode == 1
    assert "Nat.asf::Nat[good] PASSED" in done.stdout
    assert "Nat.asf::Nat[bad] FAILED" in done.stdout
    assert "n = S0" in done.stdout
    saved(tmp_path, "[t] 0 + zero = 0")
    done = pytest_in(tmp_path)
    assert done.returncode == 2
    assert "Nat.asf:22:13: error:" in done.stdout
    assert "Traceback" not in done.stdout


def test_a_project_without_specifications_imports_next_to_nothing(tmp_path):
    (tmp_path / "test_light.py").write_text(
        "import sys\n"
        "def test_light():\n"
        "    ours = {name for name in sys.modules if name.startswith('asfpy')}\n"
        "    assert ours == {'asfpy', 'asfpy.testing', 'asfpy.testing.pytest_plugin'}\n"
    )
    done = pytest_in(tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("content", FOREIGN)
def test_a_foreign_file_is_passed_over_and_not_read_to_its_end(tmp_path, monkeypatch, content):
    (path := tmp_path / "other.asf").write_bytes(content)
    monkeypatch.delattr(sniffing, "read_bytes")
    assert pytest_plugin._collect(path, None) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("head", ["module Nat", "-- é\rmodule A + B -- a sum"])
def test_a_specification_is_known_however_it_is_saved(tmp_path, encoding, head):
    text = naturals("[t] 0 = 0").replace("module Nat", head)
    (path := tmp_path / "Nat.asf").write_bytes(text.encode(encoding))
    assert sniffing.may_hold_tests(path)


def test_the_hook_names_only_what_pytest_6_has(monkeypatch):
    monkeypatch.delattr(pytest, "version_tuple")
    hook = runpy.run_path(pytest_plugin.__file__)["pytest_collect_file"]
    assert list(signature(hook).parameters) == ["path", "parent"]


def test_our_own_settings_need_no_plugin():
    command = [sys.executable, "-m", "pytest", "-p", "no:xdist", "--collect-only", __file__]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0
