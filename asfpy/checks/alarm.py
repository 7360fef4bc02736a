"""A time limit that holds even where nobody watches the clock."""

import contextlib
import signal
import sys
import threading
import time
from collections.abc import Iterator

#: If the exception lands where it is swallowed, as in a finaliser, it comes again this soon.
_AGAIN = 0.05
_LONGEST = 10**8


class Alarm(BaseException):
    """The time is up. No `except Exception` on the way out may stop it."""


@contextlib.contextmanager
def alarm(seconds: float) -> Iterator[None]:
    """Raise Alarm in the block after so long. It does nothing where signals are not to be had."""
    if (
        not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return
    armed, rung, report = True, False, sys.unraisablehook

    def ring(*_: object) -> None:
        nonlocal rung
        if armed:
            rung = True
            raise Alarm

    sys.unraisablehook = lambda lost: None if rung else report(lost)
    handler, started = signal.signal(signal.SIGALRM, ring), time.monotonic()
    earlier, interval = signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST), _AGAIN)
    try:
        yield
    except Exception as error:
        if rung:  # ctypes, for one, turns it into an error of its own.
            raise Alarm from error
        raise
    finally:
        armed, sys.unraisablehook = False, report
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if earlier:
            left = max(earlier - (time.monotonic() - started), _AGAIN)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
