"""Limits, interrupts and deaths stop every engine, and leave nothing running."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import asfpy
from asfpy.rewrite.limits import LimitError, Limits, NativeError
from tests.rewrite.cases import ALL, FAST, engine

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")
CONDITIONS = """module Parity
begin
  exports begin functions even, odd, wide : N -> BOOL end
  imports NAT, Booleans
  variables n : -> N
  equations
    [1] even(n) = true when odd(n) = false
    [2] odd(n) = true when even(n) = false
    [3] wide(Sn) = true when wide(n) = true
    [4] wide(SSn) = true when wide(n) = false
end Parity"""


@pytest.mark.parametrize("name", FAST)
def test_the_step_limit_is_exact(name):
    run, term = engine(name), "fib(unary(15))"
    steps = engine("python")(term).steps
    assert run(term, max_steps=steps).steps == steps
    for most in (0, steps - 1):
        with pytest.raises(LimitError) as caught:
            run(term, max_steps=most)
        assert (caught.value.limit, caught.value.steps) == ("steps", most)


@pytest.mark.parametrize("name", FAST)
@pytest.mark.parametrize("term", ["loop", "fib(unary(90))", "(3 :: INTEGER) ↑ 100000000"])
def test_the_time_limit(name, term):
    with pytest.raises(LimitError, match=r"time limit of 0\.05 s"):
        engine(name)(term, timeout=0.05)
    assert engine(name)("half(z)").steps == 1


@pytest.mark.parametrize("name", FAST)
@pytest.mark.parametrize("term", ["grow(nil)", "climb(z)", "ponder(z)"])
def test_the_memory_limit_names_the_equations_that_were_firing(name, term):
    with pytest.raises(LimitError, match="memory limit of 4 MB") as caught:
        engine(name)(term, max_memory=4)
    assert f"Cases [{term.split('(')[0]}] at " in caught.value.hint
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("name", ALL)
def test_a_selector_does_not_hide_the_equation_that_holds_it(name):
    with pytest.raises(LimitError) as caught:
        engine(name)('prepend("", 1000000000)', max_steps=20_000)
    assert "Cases [prepend] at " in caught.value.hint


@pytest.mark.parametrize("name", ["python", "reference", "native"])
@pytest.mark.parametrize("term", ["even(0)", f"wide({'S' * 60}0)"])
def test_the_step_limit_holds_in_conditions_that_take_no_step(name, term):
    with pytest.raises(LimitError, match="limit of 50 steps, which also bounds") as caught:
        asfpy.loads(CONDITIONS).evaluate(term, engine=name, limits=Limits(max_steps=50))
    tags = ["[1]", "[2]"] if term == "even(0)" else ["[3]", "[4]"]
    assert all(f"Parity {tag} at " in caught.value.hint for tag in tags)


def test_the_time_limit_holds_in_one_operation_and_names_its_equation():
    text = """module Big begin exports begin functions big : -> INTEGER end imports Integers
      equations [1] big = gcd(2 ^ 9 + 3 ^ 200000000, 5) end Big"""
    with pytest.raises(LimitError, match=r"time limit of 0\.3 s") as caught:
        asfpy.loads(text).evaluate("big", engine="python", limits=Limits(timeout=0.3))
    assert "Big [1] at " in caught.value.hint


def test_the_limits_hold_while_a_result_is_put_in_decimal():
    with pytest.raises(LimitError, match="time limit"):
        _ = engine("python")("(2 :: INTEGER) ↑ 100000000", timeout=0.5).term


@on_linux
def test_the_memory_limit_holds_while_a_recursion_returns_large_numbers():
    text = """module Up begin exports begin sorts L functions nil : -> L  _;_ : INTEGER # L -> L
      up : INTEGER -> L  next : L -> L end imports Integers variables n : -> INTEGER  l : -> L
      equations [1] up(n) = if(n == 0, 2 ^ 1000000; nil, next(up(n - 1)))
      [2] next(n; l) = (n + 1); n; l end Up"""
    script = f"""import asfpy
earlier_peak = len(b"." * 200_000_000)
asfpy.loads({text!r}).evaluate("up(1000)", engine="python", limits=asfpy.Limits(max_memory=20))"""
    # A process of its own has no freed memory to use again.
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "memory limit of 20 MB" in run.stderr
    assert "Up [2] at " in run.stderr


@pytest.mark.parametrize("name", FAST)
def test_a_number_too_large_for_memory_is_refused_at_once(name):
    with pytest.raises(LimitError, match="memory"):
        engine(name)("(2 :: INTEGER) ↑ 2 ↑ 70")
    assert engine(name)("(-1 :: INTEGER) ↑ 2 ↑ 70").term.symbol.value == 1


def native_children(pid, name=b"asfpy-native"):
    found = " ".join(p.read_text() for p in Path(f"/proc/{pid}/task").glob("*/children")).split()
    return {int(child) for child in found if is_native(child, name)}


def is_native(pid, name=b"asfpy-native"):
    try:
        return name in Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return False


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


@on_linux
@pytest.mark.parametrize("name", FAST)
def test_an_interrupt_stops_the_run_and_the_evaluator_goes_on(name):
    run, limit = engine(name), sys.getrecursionlimit()
    term = run.read("fib(unary(90))")
    run("z")
    before = native_children(os.getpid())
    interrupt = [threading.main_thread().ident, signal.SIGINT]
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.pthread_kill, interrupt).start()
        run(term)
    assert len(before - native_children(os.getpid())) == (name != "python")
    assert (run("half(z)").steps, sys.getrecursionlimit()) == (1, limit)


@on_linux
def test_a_worker_that_is_killed_gives_an_error():
    run = engine("native")
    others = native_children(os.getpid())
    run("z", max_memory=99)
    (child,) = native_children(os.getpid()) - others
    os.kill(child, signal.SIGKILL)
    with pytest.raises(NativeError, match="signal 9"):
        run("loop", max_memory=99)


@on_linux
def test_no_worker_outlives_a_parent_that_is_killed(tmp_path):
    (tmp_path / "loop.trs").write_text("(RULES a -> a)")
    script = "from asfpy.cli.main import main; main()"
    arguments = ["eval", "--engine", "native", tmp_path / "loop.trs", "a"]
    with subprocess.Popen([sys.executable, "-c", script, *arguments]) as parent:
        try:
            (child,) = eventually(lambda: native_children(parent.pid))
            eventually(lambda: len(os.listdir(f"/proc/{child}/task")) > 1)
        finally:
            parent.kill()
    eventually(lambda: not is_native(child))


@on_linux
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_long_operation_ends_with_its_parent(ending):
    script = "from asfpy.cli.main import main; main()"
    arguments = ["eval", "--engine", "python", "Integers", "3 ^ 900000000 > 0"]
    with subprocess.Popen([sys.executable, "-c", script, *arguments]) as parent:
        try:
            (child,) = eventually(lambda: native_children(parent.pid, b"python.aside"))
            eventually(lambda: "gmpy2" in Path(f"/proc/{child}/maps").read_text())
            parent.send_signal(getattr(signal, ending))
            parent.wait()
        finally:
            parent.kill()
    eventually(lambda: not is_native(child, b"python.aside"))
