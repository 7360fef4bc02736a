"""Letting one thread recurse deeply.

`sys.setrecursionlimit` is for all threads. In Python 3.11 it also guards the C stack, so with a
high limit another thread crashes on, say, deeply nested JSON. But each thread counts down the calls
that it has left, in a field of its `PyThreadState`, and that is what is raised here.
"""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any

#: In every version the count is among so many `int`s at the start, and the limit follows it.
_WORDS = 24
_FOUND = threading.local()
_LIMIT = threading.RLock()


@contextlib.contextmanager
def deeper(calls: int) -> Iterator[None]:
    """Allow so many more nested calls of Python functions."""
    if not hasattr(_FOUND, "count"):
        _FOUND.count = _calls_left()
    if (count := _FOUND.count) is not None:
        count.value += calls
        try:
            yield
        finally:
            count.value -= calls
        return
    with _LIMIT:
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + calls)
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)


def _calls_left() -> Any:
    """The field that falls by one with each call, or None if this Python shows no such thing."""
    try:
        import ctypes

        state = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_Get", ctypes.pythonapi))()
    except (ImportError, AttributeError):
        return None
    words = (ctypes.c_int * _WORDS).from_address(state)

    def at(depth: int) -> list[int]:
        return at(depth - 1) if depth else words[:]

    near, far, limit = at(0), at(7), sys.getrecursionlimit()
    found = [i for i in range(_WORDS - 1) if near[i] - far[i] == 7 and near[i + 1] == limit]
    size = ctypes.sizeof(ctypes.c_int)
    return ctypes.c_int.from_address(state + size * found[0]) if len(found) == 1 else None
