"""The REPL as a person meets it: through a pseudo-terminal."""

import os
import shutil
import sys
import time

import pytest

from tests.testing.samples import saved

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")

UP = "\x1b[A"
# The line editor asks for bracketed paste whenever it starts to read.
READING, DONE = "\x1b[?2004h", "\x1b[?2004l"


class Terminal:
    def __init__(self, folder, module):
        environment = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        environment |= {"HOME": str(folder), "XDG_STATE_HOME": str(folder), "PYTHONUTF8": "1"}
        start = "import sys; from asfpy.cli.main import main; sys.exit(main())"
        arguments = ["-c", start, "repl", str(module)]
        self.child = pexpect.spawn(sys.executable, arguments, env=environment, encoding="utf-8")
        self.child.timeout = 120
        self.child.expect_exact(READING)

    def submit(self, keys):
        self.child.send(keys + "\r")
        self.child.expect_exact(DONE)

    def output(self):
        self.child.expect_exact(READING)
        return self.child.before

    def enter(self, keys):
        self.submit(keys)
        return self.output()

    def leave(self):
        self.child.sendeof()
        self.child.expect(pexpect.EOF)
        self.child.close()
        return self.child.exitstatus


@pytest.fixture
def terminal(tmp_path):
    started = []

    def start(module):
        started.append(Terminal(tmp_path, module))
        return started[-1]

    yield start
    for one in started:
        one.child.close(force=True)


def test_editing_completion_and_history(terminal):
    first = terminal("NAT")
    first.child.send("SS0 *\t")
    first.child.expect_exact("·")
    assert "SSSSSS0\r\n" in first.enter(" (S0 +\rSS0)")
    first.child.send("half typed\x03")
    first.output()
    assert "error" in first.enter("nonsense")
    assert "SSSSSSS0\r\n" in first.enter("Sit")
    assert "SSSS0\r\n" in first.enter("SS0 + SS0")
    assert first.leave() == 0
    second = terminal("NAT")
    second.child.expect_exact("NAT>")
    time.sleep(0.3)  # The history is read in the background.
    assert "SSSS0\r\n" in second.enter(UP)


@pytest.mark.parametrize("engine", ["native", "python", "reference"])
def test_ctrl_c_stops_a_run_and_keeps_all_state(terminal, tmp_path, engine):
    if engine == "native" and not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    repl = terminal(saved(tmp_path, "[t] 0 = 0"))
    repl.enter(f":engine {engine}")
    assert "two = SS0" in repl.enter(":let two = S0 + S0")
    repl.submit("loop(S0)")
    while not repl.child.getecho():  # Until then, the line editor would read Ctrl-C as a key.
        time.sleep(0.01)
    time.sleep(0.4)
    repl.child.sendintr()
    assert "interrupted" in repl.output()
    assert "SSSS0\r\n" in repl.enter("two + it")
    assert repl.leave() == 0


def test_a_broken_file_at_start_up_leaves_the_user_at_the_prompt(terminal, tmp_path):
    repl = terminal(saved(tmp_path, "[t] 0 = nought"))
    assert "unknown name `nought`" in repl.child.before
    saved(tmp_path, "[t] 0 = 0")
    assert "SS0\r\n" in repl.enter("S0 + S0")
    assert repl.leave() == 0
