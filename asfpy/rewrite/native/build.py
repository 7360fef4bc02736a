"""Building a program with a C compiler."""

import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from asfpy.resources import cache
from asfpy.resources.processors import processors
from asfpy.rewrite.limits import NativeError
from asfpy.rewrite.native.compiler import compiler, toolchain

_RUNTIME = Path(__file__).with_name("runtime")
_FLAGS = ["-std=gnu11", "-D_GNU_SOURCE", "-w", "-pthread", "-ffp-contract=off", "-fno-math-errno"]
#: The more files a program has, the less it is optimised. Tail calls are always jumps.
_THOROUGH = ["-O2", "-fno-stack-protector", "-fno-tree-vectorize"]
_QUICK = ["-O1", "-foptimize-sibling-calls"]
_HURRIED = [*_QUICK, "-fno-inline", "-DHURRY"]


def build(files: Callable[[], Sequence[str]]) -> bytes:
    """The executable of a program's C files. The runtime is compiled while they are printed."""
    if os.name != "posix" or sys.maxsize < 1 << 32:
        raise NativeError("the native engine needs a 64-bit POSIX system")
    try:
        with tempfile.TemporaryDirectory(prefix="asfpy-") as name:
            return _compile(files, Path(name))
    except OSError as error:
        raise NativeError(f"the native engine cannot be built: {error.strerror}") from None


def _compile(files: Callable[[], Sequence[str]], folder: Path) -> bytes:
    key = f"{cache.code_digest().hex()} {toolchain()}"
    runtime, objects = cache.fetch("runtime", key), ["runtime.o"]

    def command(unit: str, text: str, level: list[str]) -> list[str]:
        (folder / f"{unit}.c").write_text(text + "\n", encoding="ascii")
        return [*level, f"-I{_RUNTIME}", "-c", f"{unit}.c"]

    def commands() -> Iterator[list[str]]:
        if runtime:
            (folder / "runtime.o").write_bytes(runtime)
        else:
            whole = "".join(f'#include "{p.name}"\n' for p in sorted(_RUNTIME.glob("*.c")))
            yield command("runtime", whole, _THOROUGH)
        texts = files()
        level = _level(len(texts), folder)
        for i, text in enumerate(texts):
            objects.insert(i, f"part{i}.o")
            yield command(f"part{i}", text, level)

    _run(commands(), folder)
    _run([[*objects, "-lm", "-ldl", "-o", "program"]], folder)
    if not runtime:
        cache.store("runtime", key, (folder / "runtime.o").read_bytes())
    return (folder / "program").read_bytes()


def _level(files: int, folder: Path) -> list[str]:
    if files == 1:
        return _THOROUGH
    level = _QUICK if files < 5 else _HURRIED
    with _start(["--version"], folder) as process:
        is_clang = b"clang" in process.communicate()[0]
    return [*level, "-O2"] if is_clang else level  # Below that it makes no tail calls.


def _run(commands: Iterable[list[str]], folder: Path) -> None:
    """Run the compiler on each list of arguments, as many at once as there are cores."""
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
    if not (command := compiler()):
        extra = "`pip install 'asfpy-rewriting[cc]'` brings one"
        raise NativeError(f"there is no C compiler ({extra})", hint=hint)
    try:
        program, *options = shlex.split(command)
        return subprocess.Popen(
            [
                os.path.abspath(program) if os.sep in program else program,
                *options,
                *_FLAGS,
                *arguments,
            ],
            cwd=folder,
            env=_environment(str(folder)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            process_group=0,
        )
    except (OSError, ValueError):
        raise NativeError(f"the C compiler `{command}` cannot be run", hint=hint) from None


def _environment(folder: str) -> dict[str, str]:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("HOME", "")
    # zig fails if it cannot write to its cache.
    spare = {} if os.access(home and f"{home}/.", os.W_OK) else {"ZIG_GLOBAL_CACHE_DIR": folder}
    return {**spare, **os.environ, "TMPDIR": folder, "ZIG_LOCAL_CACHE_DIR": folder}


def _finish(process: subprocess.Popen[bytes]) -> None:
    output = process.communicate()[0].decode(errors="replace")
    if process.returncode:
        hint = "\n".join(line[:200] for line in output.splitlines()[:5])
        raise NativeError(f"the C compiler `{compiler()}` failed", hint=hint)


def _abandon(process: subprocess.Popen[bytes]) -> None:
    """Stop a compiler that is still at work, with the programs that it has started."""
    if process.poll() is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
