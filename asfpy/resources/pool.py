"""A pool of processes that ignore Ctrl-C, and that end with their parent however it ends."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from asfpy.resources.threads import OURS

#: Windows cannot wait for more processes at once.
_MOST_ON_WINDOWS = 61
T = TypeVar("T")


@contextlib.contextmanager
def process_pool(jobs: int, prepare: Callable[[], object] | None = None) -> Iterator[Executor]:
    """Each process first calls `prepare`. An exception in the block cuts off all work at once."""
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    # Forking is much the quicker, but is safe only on Linux and with no other thread.
    forking = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if forking else "spawn")
    listener, stop = context.Pipe(duplex=False)
    pool: Executor
    try:
        pool = ProcessPoolExecutor(jobs, context, _start, (listener, prepare))
    except (OSError, NotImplementedError):  # Its locks need shared memory.
        pool = _ThisProcess()
        if prepare:
            prepare()
    try:
        yield pool
    except BaseException:
        stop.send(None)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        listener.close()
        stop.close()


class _ThisProcess(Executor):
    def submit(self, work: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future = Future[T]()
        future.set_result(work(*args, **kwargs))
        return future

    def map(self, fn: Callable[..., T], *iterables: Iterable[Any], **_: Any) -> Iterator[T]:
        return map(fn, *iterables)


def _start(listener: Connection, prepare: Callable[[], object] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_stand_by, name=OURS, args=(listener,), daemon=True).start()
    if prepare:
        prepare()


def _stand_by(listener: Connection) -> None:
    parent = multiprocessing.parent_process()
    assert parent
    wait([listener, parent.sentinel])
    os._exit(1)
