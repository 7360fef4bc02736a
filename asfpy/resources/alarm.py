"""A time limit that holds even where nobody watches the clock.

The main thread is interrupted by a signal. Any other, and any on Windows, is sent an exception by
a second thread, which takes effect when it next runs Python code.
"""

import itertools
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from types import FrameType

from asfpy.resources.threads import OURS

#: If the exception lands where it is swallowed, as in a finaliser, it comes again this soon.
_AGAIN = 0.05
_LONGEST = 10**6
#: An exception that passed through these could leave a lock held, or would be printed.
_DELICATE = frozenset(["importlib", "weakref"])
#: So many of the innermost frames are looked at.
_NEAR = 100


class _Alarm(BaseException):
    """No `except Exception` on the way out may stop it."""


def run_within(seconds: float, work: Callable[[], object]) -> None:
    """Do the work, or raise TimeoutError after so long."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    limited = _by_signal if in_main_thread and hasattr(signal, "setitimer") else _by_thread
    limited(min(seconds, _LONGEST), work)


def _by_signal(seconds: float, work: Callable[[], object]) -> None:
    rung, report = False, sys.unraisablehook

    def interruptible() -> None:
        work()

    def ring(_: int, frame: FrameType | None) -> None:
        nonlocal rung
        # Only the work is interrupted, and never the setting up or the tidying below.
        if any(f.f_code is interruptible.__code__ for f, _ in traceback.walk_stack(frame)):
            rung = True
            raise _Alarm

    sys.unraisablehook = lambda lost: None if rung else report(lost)
    handler, started = signal.signal(signal.SIGALRM, ring), time.monotonic()
    earlier, interval = signal.setitimer(signal.ITIMER_REAL, seconds, _AGAIN)
    try:
        interruptible()
    except (_Alarm, Exception) as error:
        if rung:  # ctypes, for one, turns the alarm into an error of its own.
            traceback.clear_frames(error.__traceback__)  # What is half made must die unheard.
            raise TimeoutError from None
        raise
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        sys.unraisablehook = report
        if earlier:
            left = max(earlier - (time.monotonic() - started), _AGAIN)
            signal.setitimer(signal.ITIMER_REAL, left, interval)


def _by_thread(seconds: float, work: Callable[[], object]) -> None:
    try:
        import ctypes

        kind = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_ulong, ctypes.py_object)
        send = kind(("PyThreadState_SetAsyncExc", ctypes.pythonapi))
    except (ImportError, AttributeError):
        work()
        return
    worker, rung = threading.get_ident(), False
    # These are plain locks, since an exception could land inside anything written in Python.
    working, ringing = threading.Lock(), threading.Lock()

    def watch() -> None:
        nonlocal rung
        pause = seconds
        while not working.acquire(timeout=pause):
            pause = _AGAIN
            with ringing:
                if working.locked() and _may_interrupt(worker):
                    rung = True
                    send(worker, _Alarm)

    watcher = threading.Thread(target=watch, name=OURS, daemon=True)
    try:
        try:
            with ringing:
                working.acquire()
                watcher.start()
            work()
        finally:
            with ringing:
                working.release()
            _land()
    except (_Alarm, Exception):
        if rung:
            raise TimeoutError from None
        raise


def _land() -> None:
    """An exception that is on its way is raised at the start of this call, if not before."""


def _may_interrupt(thread: int) -> bool:
    """Only our own code may be: a host's runs here too, in finalisers and the collector's hooks."""
    stack = (frame for frame, _ in traceback.walk_stack(sys._current_frames()[thread]))
    within = itertools.takewhile(lambda frame: frame.f_code is not _by_thread.__code__, stack)
    names = [frame.f_globals.get("__name__", "asfpy") for frame in itertools.islice(within, _NEAR)]
    packages = [name.partition(".")[0] for name in names]  # Generated code has no name.
    return packages[:1] == ["asfpy"] and _DELICATE.isdisjoint(packages)
