"""One long built-in operation, in a process of its own.

Nothing interrupts a call of GMP, but a process can be killed, at the time limit or by Ctrl-C.
"""

import os
import pickle
import subprocess
import sys
import time
from fractions import Fraction

from asfpy.rewrite.python.cells import Value
from asfpy.terms.big_numbers import reduced
from asfpy.terms.primitives import compute

#: In seconds. The system may refuse to wait for longer, and no operation takes as long.
_LONGEST = 10**6


def compute_aside(operation: str, values: tuple[Value, ...], seconds: float) -> tuple[Value, float]:
    """What `compute` gives, and the processor time that it took elsewhere.

    Raises TimeoutError after so many seconds, and MemoryError if the process got no memory.
    """
    try:
        child = subprocess.run(
            [sys.executable or "", "-P", "-m", __name__],
            input=pickle.dumps((operation, [*map(_packed, values)])),
            capture_output=True,
            timeout=min(seconds, _LONGEST),
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    except OSError:
        child = None
    if child and child.returncode == 0:
        result, cpu = pickle.loads(child.stdout)
        return _unpacked(result), cpu
    # GMP aborts, and the system kills.
    if child and (child.returncode < 0 or b"memory" in child.stderr.lower()):
        raise MemoryError
    return compute(operation, *values), 0  # An embedded Python may be unable to start another.


def _packed(value: Value) -> Value:
    """A `Fraction` that is unpickled would be reduced again, in quadratic time."""
    return value.as_integer_ratio() if isinstance(value, Fraction) else value


def _unpacked(value: Value) -> Value:
    return reduced(*value) if isinstance(value, tuple) else value


def _end_with_parent(on: bool) -> None:
    """When the reader of a pipe goes, its writer can be sent SIGIO, which is fatal on Linux."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(1, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(1, fcntl.F_SETFL, os.O_ASYNC * on)


def _serve() -> None:
    with open(0, "rb") as requests, open(1, "wb") as replies:
        _end_with_parent(True)
        operation, values = pickle.load(requests)
        start = time.process_time()
        result = compute(operation, *map(_unpacked, values))
        _end_with_parent(False)  # Reading sends the signal too.
        pickle.dump((_packed(result), time.process_time() - start), replies)


if __name__ == "__main__":
    _serve()
