"""Scheduling, the time limit, the cache of results, and the lives of workers."""

import json
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future
from pathlib import Path

import attrs
import pytest

from asfpy import Report
from asfpy.checks import examine
from asfpy.checks.walk import check_modules
from asfpy.syntax.sources.diagnostics import AsfError
from tests.checks.specimens import text

F = "f : N -> N"
LOWER = text("Lower", exports=F, equations="f(n) = n")
SIDE = text("Side", exports="g : N -> N", equations="g(n) = n")
UPPER = text("Upper", imports="Lower, Side")


class Remote(Executor):
    """Like a cluster's, it sees only what can be pickled."""

    def __init__(self):
        self.names = []

    def submit(self, function, /, *args):
        function, args = pickle.loads(pickle.dumps((function, args)))
        self.names.append(args[0].name)
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(function(*args))))
        return future


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path / "cache"))


def checked(module, **options):
    executor = Remote()
    return check_modules([module], executor=executor, **options), executor.names


def test_each_module_comes_once_and_after_its_imports(library):
    seen = []
    reports = check_modules([library("DIV"), library("MON")], jobs=2, progress=seen.append)
    assert [(r.name, r.rules) for r in reports] == [
        ("BOOL", 4),
        ("NAT", 4),
        ("COMP", 4),
        ("MON", 3),
        ("DIV", 3),
    ]
    assert len(seen) == 5 and seen[-1] == reports[-1]
    assert all(report.deciding == "proved" for report in reports)


def test_an_edit_rechecks_only_what_depends_on_it(module):
    first, names = checked(module(SIDE + LOWER + UPPER))
    assert len(names) == 6
    assert checked(module(SIDE + LOWER + UPPER)) == (first, [])
    reports, names = checked(module(SIDE + LOWER.replace("f(n) = n", "f(0) = 0") + UPPER))
    assert names == ["Lower", "Upper"]
    assert [report.name for report in reports if report.deciding == "refuted"] == ["Lower"]


def test_a_damaged_entry_is_a_miss(module, tmp_path):
    first, names = checked(module(LOWER))
    for path in (tmp_path / "cache" / "checks").iterdir():
        path.write_bytes(path.read_bytes().replace(b"proved", b"tested"))
    assert checked(module(LOWER)) == (first, names)


def test_an_open_result_does_not_answer_a_request_with_more_time(module):
    equations = "f(n) = h(n + n) | h(0) = 0 | h(SSn) = h(n)"
    tested = module(text(exports=F, hidden="h : N -> N", equations=equations))
    only = "sufficiently-complete"
    assert checked(tested, only=only, timeout=50)[0][-1].properties[only].verdict == "tested"
    assert checked(tested, only=only, timeout=40)[1] == []
    assert checked(tested, only=only, timeout=60)[1] == ["M"]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it takes an alarm signal")
def test_the_time_limit_stops_what_watches_no_clock_and_is_not_cached(library, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(examine._Examiner, "_rejections", lambda self: time.sleep(60))
        (report,) = check_modules([library("NAT")], timeout=0.05)
    findings = (f for name, f in report.properties.items() if name != "axioms")  # None are owed.
    assert {(f.verdict, f.method) for f in findings} == {("unknown", "timeout")}
    assert checked(library("NAT"), timeout=0.05)[1] == ["NAT"]


def test_an_unknown_property(library):
    with pytest.raises(AsfError, match="Did you mean `complete`"):
        check_modules([library("NAT")], only="compleat")


POOL = """
import os, time
from asfpy.resources.pool import process_pool
with process_pool(1) as pool:
    worker = pool.submit(os.getpid).result()
    busy = pool.submit(time.sleep, 60)
    print(worker, flush=True)
    busy.result()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_its_parent(name):
    def is_running(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
        except OSError:
            return False

    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + POOL
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as parent:
        worker = int(parent.stdout.readline())
        os.kill(parent.pid, getattr(signal, name))
        parent.wait(timeout=30)
    deadline = time.monotonic() + 30
    while is_running(worker) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not is_running(worker)


def test_a_report_comes_back_from_its_json(module):
    (*_, report) = check_modules([module(text(exports=F, equations="f(0) = 0"))], jobs=1)
    assert Report.from_json(json.loads(json.dumps(attrs.asdict(report)))) == report
