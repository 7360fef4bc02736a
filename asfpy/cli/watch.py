"""Noticing that the files behind some names have changed.

A module is found only in the file of its name. So the files that matter are those named, and those
on the search path whose name is a word of one that matters. That takes no loading, so it holds for
faulty files too, and for imports that do not exist yet. Contents are compared, not times or inodes.
"""

import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from time import process_time, sleep, strftime

from asfpy.cli.options import Status
from asfpy.explain.wording import series
from asfpy.flatten.search_path import SearchPath
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.syntax.sources.quoting import masked
from asfpy.syntax.sources.source import Source, decode_source, read_bytes

_PAUSE = 0.2
_WORD = re.compile(r'(?:[^\s,:;#×(){}\[\]→+>="−-]|[−-](?!>))+')
_IMPORTED = (".asf", ".rec")


class Files:
    """`names` gives paths, names of modules and module expressions, and is asked each time."""

    def __init__(self, names: Callable[[], Iterable[str]], include: Sequence[str]) -> None:
        self._names, self._folders = names, SearchPath(include).folders
        self._contents: dict[Path, bytes] = {}
        self._words: dict[Path, frozenset[str]] = {}
        self.changes()

    def changes(self) -> list[Path]:
        """The files that changed, came or went since the last look. Not those that these import."""
        before, self._contents = self._contents, {}
        names = list(self._names())
        pending = [Path(name) for name in names if os.path.isfile(name)]
        on_path: dict[str, list[Path]] = {}
        for folder in dict.fromkeys([*(path.parent for path in pending), *self._folders]):
            for word, path in _module_files(folder, _listing(folder)):
                on_path.setdefault(word, []).append(path)
        words = _words(" ".join(name for name in names if not os.path.isfile(name)))
        pending += (path for word in words for path in on_path.pop(word, ()))
        for path in pending:
            if path not in self._contents and (data := _read(path)) is not None:
                self._contents[path] = data
                if data != before.get(path):
                    self._words[path] = _words_of_file(data)
                pending += (p for word in self._words[path] for p in on_path.pop(word, ()))
        after = self._contents
        edited = [path for path in before if after.get(path, before[path]) != before[path]]
        return edited or sorted(before.keys() ^ after.keys())


def watch(run: Callable[[], int], names: Sequence[str], include: Sequence[str]) -> int:
    """Run, and again after each change, until Ctrl-C or until nobody reads the output."""
    from asfpy.testing.discovery import expand

    files = Files(lambda: (str(item) for name in names for item in expand(name)), include)
    while (status := run()) not in (Status.INTERRUPTED, Status.CLOSED_PIPE):
        print(f"asfpy: status {status}. Waiting for a change; Ctrl-C ends.", file=sys.stderr)
        changed = _next_changes(files)
        print(f"\nasfpy: {strftime('%X')}: {series(changed, 3)} changed", file=sys.stderr)
    return status


def _next_changes(files: Files) -> list[Path]:
    """Wait for changes, and then for calm, since an editor may save in several steps."""
    changed: list[Path] = []
    pause = _PAUSE
    while True:
        sleep(pause)
        start = process_time()
        if not (new := files.changes()) and changed:
            return list(dict.fromkeys(changed))
        changed += new
        pause = max(_PAUSE, 10 * (process_time() - start))  # A large tree is polled less.


def _listing(folder: Path) -> tuple[str, ...]:
    try:
        return tuple(os.listdir(folder))
    except (OSError, ValueError):
        return ()


@lru_cache(maxsize=256)
def _module_files(folder: Path, names: tuple[str, ...]) -> list[tuple[str, Path]]:
    wanted = (name for name in sorted(names) if name.lower().endswith(_IMPORTED))
    return [(Source.of("", name[:-4]).text.casefold(), folder / name) for name in wanted]


def _read(path: Path) -> bytes | None:
    try:
        return read_bytes(path) if os.path.isfile(path) else None  # A pipe can be read but once.
    except AsfError:
        return None


def _words_of_file(data: bytes) -> frozenset[str]:
    try:
        return _words(decode_source("", data).text)
    except AsfError:
        return frozenset()


def _words(text: str) -> frozenset[str]:
    return frozenset(_WORD.findall(masked(Source.of("", text).text).casefold()))
