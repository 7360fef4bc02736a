"""Which C compiler builds the native engine."""

import os
import sys
from contextlib import suppress

_USUAL = ("cc", "gcc", "clang")


def compiler() -> str | None:
    """Its command: the one in CC, or the system's, or else that of the extra `[cc]`."""
    if named := os.environ.get("CC", "").strip():
        return named
    for name in _USUAL:
        if any(os.access(os.path.join(folder, name), os.X_OK) for folder in os.get_exec_path()):
            return name
    import importlib.util
    import shlex

    if importlib.util.find_spec("ziglang"):
        # Left to itself, it builds for this very processor, and with debugging information.
        return shlex.join([sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline", "-g0", "-O2"])
    return None


def toolchain() -> str:
    """The compiler and the machine, for a key."""
    # One home folder may serve machines that cannot run one another's programs.
    machine = [sys.platform]
    with suppress(AttributeError, OSError, ValueError):
        machine.append(os.uname().machine)
        machine.append(os.confstr("CS_GNU_LIBC_VERSION") or "")
    return repr((machine, compiler()))
