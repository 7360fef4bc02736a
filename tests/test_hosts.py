"""The API in a host that has threads, or an executor of its own."""

import doctest
import gc
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import pytest

import asfpy
from asfpy.checks import examine, termination
from asfpy.rewrite.python.meter import Meter
from asfpy.syntax.mixfix.injections import Injections
from asfpy.terms import signature
from asfpy.terms.signature import Sort, Symbol
from tests.testing.samples import naturals

DEEP = """module Deep begin exports begin functions sum : INTEGER -> INTEGER end imports Integers
    variables n : -> INTEGER equations [1] sum(0) = 0  [2] sum(n) = n + sum(n - 1) otherwise end"""
PATIENCE = 30


def at_once(work, count):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, range(count)))


def meeting(monkeypatch, owner, name, action=None):
    """Makes two threads meet in their first call of something, so no lock may lie between."""
    method, barrier, met = getattr(owner, name), threading.Barrier(2, action, PATIENCE), set()

    def meet(*arguments, **options):
        if threading.get_ident() not in met:
            met.add(threading.get_ident())
            barrier.wait()
        return method(*arguments, **options)

    monkeypatch.setattr(owner, name, meet)


def test_threads_share_a_specification_and_load_their_own():
    shared = asfpy.loads(text := naturals("[law] 0 + n = n", "[wrong] m + n = m"))

    def work(i):
        own = asfpy.loads(text)
        sums = [shared.evaluate(f"{'S' * i}0 + {'S' * k}0", engine="python") for k in range(9)]
        assert list(map(own.show, sums)) == ["S" * (i + k) + "0" for k in range(9)]
        return own.read("S0"), [(result.passed, result.values) for result in shared.test(cases=5)]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        results = at_once(work, 4)
    finally:
        sys.setswitchinterval(interval)
    assert results == [work(0)] * 4


def test_evaluations_overlap_and_leave_the_settings_of_the_host_alone(monkeypatch):
    spec, seen = asfpy.loads(DEEP), []

    def look():
        seen.append((sys.getrecursionlimit(), gc.isenabled()))

    look()
    meeting(monkeypatch, Meter, "poll", look)
    sums = at_once(lambda i: spec.evaluate(f"sum({20_000 + i})", engine="python"), 2)
    assert [term.symbol.value for term in sums] == [200_010_000, 200_030_001]
    assert seen[0] == seen[1]


def test_a_host_may_have_the_highest_recursion_limit():
    spec, limit = asfpy.loads(DEEP), sys.getrecursionlimit()
    sys.setrecursionlimit(2**31 - 1)
    try:
        assert spec.show(spec.evaluate("sum(3)", engine="python")) == "6"
    finally:
        sys.setrecursionlimit(limit)


def test_checks_overlap(monkeypatch, tmp_path):
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path))
    meeting(monkeypatch, termination, "TerminationProof")  # Within a cached property.
    spec = asfpy.load("BOOL")
    reports = at_once(lambda _: spec.check(only="terminating")["BOOL"], 2)
    assert [report.properties["terminating"].verdict for report in reports] == ["proved"] * 2


def test_a_declaration_is_interned_once(monkeypatch):
    class Slow(weakref.WeakValueDictionary):
        def setdefault(self, key, fresh):
            known = self.get(key)
            time.sleep(0.02)
            self[key] = known or fresh
            return known or fresh

    monkeypatch.setattr(signature, "_INSTANCES", Slow())
    assert len(set(at_once(lambda _: Sort("once"), 3))) == 1


def test_no_thread_sees_half_of_the_injections():
    low, high, seen = Sort("low"), Sort("high"), []
    injections = Injections([Symbol("_", (low,), high, mixfix=True)])

    class Interrupting(dict):
        def __setitem__(self, sort, paths):
            seen.append(list(paths))
            super().__setitem__(sort, paths)

    injections._paths = Interrupting()
    injections.paths(low)
    assert seen == [[low, high]]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_fork_inherits_no_lock():
    held = threading.Event()

    def intern():
        with signature._INTERNING:
            held.set()
            time.sleep(0.05)

    threading.Thread(target=intern).start()
    assert held.wait(PATIENCE)
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(PATIENCE)
        os._exit(Sort("new").name != "new")
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("true"), reason="Linux's rule")
def test_a_native_program_starts_though_a_child_of_another_thread_has_it_open(monkeypatch):
    from asfpy.rewrite.native.process import Process

    def keep_open(path, mode):
        os.chmod(path, mode)
        with path.open("ab") as file:
            holders.append(subprocess.Popen(["sleep", "0.1"], stdout=file))

    holders = []
    monkeypatch.setattr(Path, "chmod", keep_open)
    Process(Path(shutil.which("true")).read_bytes()).close()
    holders[0].wait()


def test_the_time_limit_holds_off_the_main_thread(monkeypatch, tmp_path):
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path))
    spec, limits = asfpy.loads(naturals("[t] 0 = 0")), asfpy.Limits(timeout=PATIENCE)
    monkeypatch.setattr(
        examine._Examiner,
        "_rejections",
        lambda _: spec.evaluate("loop(S0)", engine="python", limits=limits),
    )
    (reports,) = at_once(lambda _: spec.check(only="confluent", timeout=0.05), 1)
    assert reports["Nat"].properties["confluent"].method == "timeout"


class Cluster(Executor):
    """Like Dask's executor, it pickles all work, and asks for the lengths of what it maps over."""

    def submit(self, work, /, *arguments):
        work, arguments = pickle.loads(pickle.dumps((work, arguments)))
        (future := Future()).set_result(pickle.loads(pickle.dumps(work(*arguments))))
        return future

    def map(self, work, *columns):
        assert len(set(map(len, columns))) == 1
        return super().map(work, *columns)


def test_a_cluster_takes_the_work(monkeypatch, tmp_path):
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path))
    spec, cluster = asfpy.loads(naturals("[t] n + 0 = n")), Cluster()
    assert spec.check(only="regular", executor=cluster)["Nat"].rules == 7
    assert [result.passed for result in spec.test(cases=2, executor=cluster)] == [True]
    assert [result.verdict for result in spec.prove(executor=cluster)] == ["proved"]
    assert spec.evaluate("0 + S0") == cluster.submit(spec.evaluate, "0 + S0").result()


def test_a_long_chain_of_imports_can_be_sent():
    chain = [f"module M{i + 1} begin imports M{i} end" for i in range(300)]
    text = "\n".join(["module M0 begin end", *chain])
    assert asfpy.loads(text).prove(executor=Cluster()) == []


def test_the_example_with_dask():
    pytest.importorskip("distributed")
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    (block,) = re.findall(r"^```pycon\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    example = doctest.DocTestParser().get_doctest(block, {"asfpy": asfpy}, "api.md", None, 0)
    assert not doctest.DocTestRunner().run(example).failed
