"""A time limit that holds even where nobody watches the clock."""

import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from types import FrameType

#: If the exception lands where it is swallowed, as in a finaliser, it comes again this soon.
_AGAIN = 0.05
_LONGEST = 10**8


class _Alarm(BaseException):
    """No `except Exception` on the way out may stop it."""


def run_within(seconds: float, work: Callable[[], object]) -> None:
    """Do the work, or raise TimeoutError after so long. Without signals there is no limit."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not (hasattr(signal, "setitimer") and in_main_thread):
        work()
        return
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
    earlier, interval = signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST), _AGAIN)
    try:
        interruptible()
    except (_Alarm, Exception):
        if rung:  # ctypes, for one, turns the alarm into an error of its own.
            raise TimeoutError from None
        raise
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        sys.unraisablehook = report
        if earlier:
            left = max(earlier - (time.monotonic() - started), _AGAIN)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
