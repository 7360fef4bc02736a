"""The user's cache. It never fails: whatever cannot be trusted or read is a miss.

An entry is written under a temporary name and then renamed, so that a reader sees all of it or
none. It starts with a checksum of its name and content, and is used only if nobody but the user
could have written it. A key must hold all that its data depends on, the tool's version included.
"""

import contextlib
import functools
import hashlib
import os
import stat
import sys
from pathlib import Path

#: The oldest entries of a kind go when it has grown past this many bytes.
_CAPACITY = 256 << 20
_DIGEST = hashlib.sha256().digest_size


@functools.cache
def code_digest() -> bytes:
    """Stands for this very version of asfpy, and of Python, in a key.

    Reading the files would take a tenth of a small command. Nothing can write to one and keep its
    status, which has the time of the last change of any kind.
    """
    digest = hashlib.sha256(sys.version.encode())
    folders = [str(Path(__file__).parents[1])]
    for folder in folders:
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
            if entry.name.endswith((".py", ".c", ".h")):
                s = entry.stat()
                digest.update(ascii((entry.path, s.st_size, s.st_mtime_ns, s.st_ctime_ns)).encode())
            elif entry.name != "__pycache__" and entry.is_dir():
                folders.append(entry.path)
    return digest.digest()


def fetch(kind: str, key: str) -> bytes | None:
    try:
        path = _path(kind, key)
        if not _is_private(path.parent.stat()):
            return None
        with path.open("rb") as file:
            content = file.read() if _is_private(os.fstat(file.fileno())) else b""
    except OSError:
        return None
    data = content[_DIGEST:]
    return data if content[:_DIGEST] == _checksum(path, data) else None


def store(kind: str, key: str, data: bytes) -> None:
    with contextlib.suppress(OSError):
        path = _path(kind, key)
        path.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.parent.mkdir(mode=0o700, exist_ok=True)
        if not _is_private(path.parent.stat()):
            return
        draft = path.with_suffix("." + os.urandom(8).hex())
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(_checksum(path, data) + data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        if path.name.startswith("0"):  # One time in sixteen is often enough.
            _prune(path.parent)


def user_folder(kind: str) -> str:
    """That for the "cache" or the "state". Raises OSError if the user has no home."""
    if (kind, sys.platform) == ("cache", "linux") and "XDG_CACHE_HOME" not in os.environ:
        folder = os.path.expanduser("~/.cache/asfpy")  # As platformdirs says, but sooner.
    else:
        import platformdirs

        folder = ""
        with contextlib.suppress(RuntimeError):
            folder = getattr(platformdirs, f"user_{kind}_dir")("asfpy", appauthor=False)
    if not os.path.isabs(folder):  # Or a folder named `~` would appear in the current one.
        raise FileNotFoundError("there is no home folder")
    return folder


def _path(kind: str, key: str) -> Path:
    folder = os.environ.get("ASFPY_CACHE") or user_folder("cache")
    return Path(folder, kind, hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest())


def _checksum(path: Path, data: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + data).digest()


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return True  # Its access lists keep a user's profile private.
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _prune(folder: Path) -> None:
    # ASFPY_CACHE may name a folder that holds other things too, and those are not ours to delete.
    entries = [(path.stat(), path) for path in folder.glob("[0-9a-f]" * 2 * _DIGEST + "*")]
    total = 0
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        total += status.st_size
        if total > _CAPACITY:
            path.unlink(missing_ok=True)
