import os
import subprocess
import sys
from pathlib import Path

import pytest

import asfpy

COMMAND = [sys.executable, "-m", "asfpy"]


def environment(**settings):
    return {**os.environ, "PYTHONPATH": str(Path(asfpy.__file__).parents[1]), **settings}


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["INT", "-1", "-(-S1)", "-IS0"], "-1\n+S1\n-1\n"),
        (["INT", "-1", "--engine", "python", "-+1"], "-1\n-1\n"),
        (["-Ifft-1987", "SING", "--", "-1 ⊕ 0"], "<0, 0, S0>\n"),
    ],
)
def test_a_term_may_start_with_a_minus_sign(cli, arguments, expected):
    assert cli("eval", *arguments).out == expected


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "usage: asfpy"),
        (["evil"], "`eval`"),
        (["eval"], "MODULE"),
        (["eval", "--max-steps", "-1", "NAT", "0"], "not a whole number"),
        (["eval", "--timeout", "nan", "NAT", "0"], "seconds"),
        (["flatten", "NAT", "--to", "pdf"], "maude"),
        (["flatten", "NAT {"], "<module>:1:6: error"),
    ],
)
def test_bad_usage(cli, arguments, words):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_every_command_has_help(cli):
    names = [line.split()[0] for line in cli("--help").out.splitlines() if line.startswith("  ")]
    assert len(names) == 9
    for name in names:
        assert cli(name, "--help").out.startswith(f"usage: asfpy {name}")


def test_a_locale_that_is_not_utf_8():
    plain = environment(LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0")
    done = subprocess.run(
        [*COMMAND, "eval", "POW", "N · N", "-"],
        input="N ≤ N".encode(),
        env=plain,
        capture_output=True,
    )
    assert (done.returncode, done.stdout.decode()) == (0, "N · N\nN ≤ N\n")


def test_a_closed_pipe():
    read, write = os.pipe()
    os.close(read)
    done = subprocess.run(
        [*COMMAND, "flatten", "NAT"], stdout=write, stderr=subprocess.PIPE, env=environment()
    )
    os.close(write)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
def test_a_full_disk():
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [*COMMAND, "flatten", "NAT"], stdout=full, stderr=subprocess.PIPE, env=environment()
        )
    assert done.returncode == 2
    assert done.stderr.decode().splitlines() == ["asfpy: error: [Errno 28] No space left on device"]


@pytest.mark.parametrize("engine", ["reference", "python", "native"])
def test_an_enormous_power_is_refused(cli, engine):
    outcome = cli("eval", "--engine", engine, "Integers", "(-1) ↑ 2 ↑ 40", "2 ↑ 2 ↑ 40")
    assert (outcome.status, outcome.out) == (3, "1\n")
