"""A running native program, and the pipes to it. `runtime/main.c` is the other end."""

import errno
import importlib.util
import os
import subprocess
import sys
import tempfile
import time
import weakref
from array import array
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from asfpy.rewrite.limits import NativeError


class Process:
    def __init__(self, executable: bytes) -> None:
        # A copy of its own cannot be changed or removed between its checksum and its start.
        try:
            with tempfile.TemporaryDirectory(prefix="asfpy-") as folder:
                path = Path(folder, "asfpy-native")
                path.write_bytes(executable)
                path.chmod(0o700)
                child = _started([str(path), *gmp_paths()])
        except OSError as error:
            hint = "TMPDIR must name a folder in which programs can be written and run."
            raise NativeError(
                f"the native engine cannot start: {error.strerror}", hint=hint
            ) from None
        assert child.stdin and child.stdout
        self._child, self._input, self._output = child, child.stdin, child.stdout
        #: The process that started it. A fork of that one must start its own.
        self.parent = os.getpid()
        self.close = weakref.finalize(self, _end, child, self.parent)

    def send(self, *messages: Iterable[int]) -> None:
        try:
            for message in messages:
                words = message if isinstance(message, array | memoryview) else array("Q", message)
                self._input.write(array("Q", [len(words)]))
                self._input.write(words)
            self._input.flush()
        except BrokenPipeError:
            pass  # If it stopped at a limit it has said so, and if not, `receive` finds out.

    def receive(self, unit: int = 8) -> bytes:
        """A message whose length is given in so many bytes."""
        return self._read(unit * memoryview(self._read(8)).cast("Q")[0])

    def _read(self, size: int) -> bytes:
        data = self._output.read(size)
        if len(data) < size:
            status = self._child.wait()
            how = f"by signal {-status}" if status < 0 else f"with status {status}"
            hint = "The machine may have run out of memory: try a lower `--max-memory`."
            raise NativeError(f"the native engine was ended {how}", hint=hint)
        return data


def _started(command: list[str]) -> subprocess.Popen[bytes]:
    """A child that another thread began while the file was written has it open for a moment."""
    pause = 0.001
    while True:
        try:
            return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except OSError as error:
            if error.errno != errno.ETXTBSY or pause > 2:
                raise
        time.sleep(pause := 2 * pause)


def gmp_paths() -> list[str]:
    """Where GMP may be: in the wheel of gmpy2, or in the place that gmpy2 was built against."""
    spec = importlib.util.find_spec("gmpy2")
    home = Path(spec.origin).parent if spec and spec.origin else Path(sys.prefix)
    folders = home.with_name("gmpy2.libs"), home / ".dylibs", Path(sys.prefix, "lib")
    found = [str(path) for folder in folders for path in sorted(folder.glob("libgmp[-.]*"))]
    return [*found, "libgmp.so.10", "libgmp.10.dylib"]


def _end(child: subprocess.Popen[bytes], parent: int) -> None:
    if os.getpid() == parent:
        child.kill()
        with suppress(OSError), child:
            pass
