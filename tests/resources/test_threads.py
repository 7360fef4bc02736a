import gc
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from asfpy.resources import recursion
from asfpy.resources.alarm import run_within
from asfpy.resources.threads import collector_paused

#: Like generated code, it belongs to no module.
spin = eval("lambda end: any(now() > end for _ in iter(int, 1))", {"now": time.monotonic})


def off_main(work, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work, *arguments).result()


def test_the_code_of_the_host_is_not_interrupted_and_ours_is():
    done = []

    def work():
        time.sleep(0.1)
        done.append(True)
        spin(time.monotonic() + 30)

    with pytest.raises(TimeoutError):
        off_main(run_within, 0.01, work)
    assert done


def test_no_alarm_comes_after_the_work():
    def many():
        for i in range(50):
            try:
                run_within(0.001, lambda i=i: spin(time.monotonic() + i / 5000))
            except TimeoutError:
                spin(time.monotonic() + 0.001)
        spin(time.monotonic() + 0.06)

    off_main(many)
    with pytest.raises(ZeroDivisionError):
        off_main(run_within, 30, lambda: 1 / 0)


@pytest.mark.parametrize("has_field", [True, False])
def test_a_thread_recurses_deeply_only_while_it_may(monkeypatch, has_field):
    def depth(n):
        return n and 1 + depth(n - 1)

    def work():
        with recursion.deeper(20_000):
            assert depth(20_000) == 20_000
        with pytest.raises(RecursionError):
            depth(20_000)

    if not has_field:
        monkeypatch.setattr(recursion, "_calls_left", lambda: None)
    off_main(work)


def test_the_collector_rests_only_in_a_process_without_other_threads(monkeypatch):
    def is_running():
        with collector_paused():
            return gc.isenabled()

    assert off_main(is_running)
    monkeypatch.setattr("threading.enumerate", list)
    assert not is_running() and gc.isenabled()


def test_an_object_that_the_alarm_leaves_half_made_is_dropped_in_silence(monkeypatch):
    class Context:
        def __init__(self):
            spin(time.monotonic() + 30)
            self.owner = True

        def __del__(self):
            assert self.owner

    heard = []
    monkeypatch.setattr("sys.unraisablehook", heard.append)
    with pytest.raises(TimeoutError):
        run_within(0.01, Context)
    gc.collect()
    assert heard == []
