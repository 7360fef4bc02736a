"""A pool of processes that ignore Ctrl-C, and that end with their parent however it ends."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing.connection import Connection, wait


@contextlib.contextmanager
def process_pool(jobs: int, prepare: Callable[[], object] | None = None) -> Iterator[Executor]:
    """Each process first calls `prepare`. An exception in the block cuts off all work at once."""
    # Forking is much the quicker, but is safe only on Linux and with no other thread.
    forking = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if forking else "spawn")
    listener, stop = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _start, (listener, prepare))
    try:
        yield pool
    except BaseException:
        stop.send(None)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        listener.close()
        stop.close()


def processors() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _start(listener: Connection, prepare: Callable[[], object] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_stand_by, args=(listener,), daemon=True).start()
    if prepare:
        prepare()


def _stand_by(listener: Connection) -> None:
    parent = multiprocessing.parent_process()
    assert parent
    wait([listener, parent.sentinel])
    os._exit(1)
