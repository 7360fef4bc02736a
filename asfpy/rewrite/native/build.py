"""Building a program with the system's C compiler, or finding it in the cache."""

import functools
import hashlib
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from asfpy.resources import cache
from asfpy.rewrite.limits import NativeError

_RUNTIME = Path(__file__).with_name("runtime")
_FLAGS = ["-std=gnu11", "-D_GNU_SOURCE", "-w", "-pthread", "-ffp-contract=off", "-fno-math-errno"]
#: The more files a program has, the less it is optimised. Tail calls are always jumps.
_THOROUGH = ["-O2", "-fno-stack-protector", "-fno-tree-vectorize"]
_QUICK = ["-O1", "-foptimize-sibling-calls"]
_HURRIED = [*_QUICK, "-fno-inline", "-DHURRY"]


def cached(files: Sequence[str]) -> bytes | None:
    return cache.fetch("native", _key(files))


def build(files: Sequence[str]) -> bytes:
    """The executable of a program's C files."""
    if os.name != "posix" or sys.maxsize < 1 << 32:
        raise NativeError("the native engine needs a 64-bit POSIX system")
    try:
        with tempfile.TemporaryDirectory(prefix="asfpy-") as name:
            executable = _compile(files, Path(name))
    except OSError as error:
        raise NativeError(f"the native engine cannot be built: {error.strerror}") from None
    cache.store("native", _key(files), executable)
    return executable


def _compile(files: Sequence[str], folder: Path) -> bytes:
    units = {f"part{i}": text for i, text in enumerate(files)}
    levels = dict.fromkeys(units, _level(len(files), folder))
    if runtime := cache.fetch("runtime", _key(())):
        (folder / "runtime.o").write_bytes(runtime)
    else:
        units["runtime"] = "".join(f'#include "{p.name}"\n' for p in sorted(_RUNTIME.glob("*.c")))
        levels["runtime"] = _THOROUGH
    for unit, text in units.items():
        (folder / f"{unit}.c").write_text(text + "\n", encoding="ascii")
    _run([[*levels[unit], f"-I{_RUNTIME}", "-c", f"{unit}.c"] for unit in units], folder)
    objects = [f"{unit}.o" for unit in {**units, "runtime": ""}]
    _run([[*objects, "-lm", "-o", "program"]], folder)
    if not runtime:
        cache.store("runtime", _key(()), (folder / "runtime.o").read_bytes())
    return (folder / "program").read_bytes()


def _level(files: int, folder: Path) -> list[str]:
    if files == 1:
        return _THOROUGH
    level = _QUICK if files < 5 else _HURRIED
    with _start(["--version"], folder) as process:
        is_clang = b"clang" in process.communicate()[0]
    return [*level, "-O2"] if is_clang else level  # Below that it makes no tail calls.


def _run(commands: list[list[str]], folder: Path) -> None:
    """Run the compiler on each list of arguments, as many at once as there are cores."""
    from asfpy.resources.pool import processors  # Slow to import, and a cached run needs none.

    running: list[subprocess.Popen[bytes]] = []
    with ExitStack() as stack:
        for arguments in commands:
            if len(running) >= processors():
                _finish(running.pop(0))
            running.append(stack.enter_context(_start(arguments, folder)))
            stack.callback(_abandon, running[-1])
        for process in running:
            _finish(process)


def _start(arguments: list[str], folder: Path) -> subprocess.Popen[bytes]:
    hint = "Install a C compiler or name one in CC, or use `--engine python`."
    try:
        program, *options = shlex.split(_compiler())
        return subprocess.Popen(
            [
                os.path.abspath(program) if os.sep in program else program,
                *options,
                *_FLAGS,
                *arguments,
            ],
            cwd=folder,
            env={**os.environ, "TMPDIR": str(folder)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            process_group=0,
        )
    except (OSError, ValueError):
        raise NativeError(f"the C compiler `{_compiler()}` cannot be run", hint=hint) from None


def _finish(process: subprocess.Popen[bytes]) -> None:
    output = process.communicate()[0].decode(errors="replace")
    if process.returncode:
        hint = "\n".join(line[:200] for line in output.splitlines()[:5])
        raise NativeError(f"the C compiler `{_compiler()}` failed", hint=hint)


def _abandon(process: subprocess.Popen[bytes]) -> None:
    """Stop a compiler that is still at work, with the programs that it has started."""
    if process.poll() is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)


def _compiler() -> str:
    if named := os.environ.get("CC", "").strip():
        return named
    folders = os.get_exec_path()
    names = ("cc", "gcc", "clang")
    return next((n for n in names for f in folders if os.access(Path(f, n), os.X_OK)), "cc")


def _key(files: Sequence[str]) -> str:
    # One home folder may serve machines that cannot run one another's programs.
    system = [sys.platform]
    with suppress(AttributeError, OSError, ValueError):
        system.append(os.uname().machine)
        system.append(os.confstr("CS_GNU_LIBC_VERSION") or "")
    return "\0".join([*system, _compiler(), _fingerprint(), *files])


@functools.cache
def _fingerprint() -> str:
    """Stands for the runtime's sources and the way they are built."""
    sources = [path.read_bytes() for path in sorted(_RUNTIME.glob("*.[ch]"))]
    return hashlib.sha256(repr([sources, _FLAGS, _THOROUGH, _HURRIED]).encode()).hexdigest()
