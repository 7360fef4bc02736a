import os
import subprocess
import sys

from tests.testing.samples import saved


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
