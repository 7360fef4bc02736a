"""Finding and loading the modules whose tests are asked for."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from asfpy.flatten.loader import Loader
from asfpy.flatten.module import Module
from asfpy.flatten.search_path import SUFFIX, stem
from asfpy.formats.loading import load
from asfpy.syntax.sources.diagnostics import AsfError, SourceError, apart


class FileLoader:
    """Loads each file as if it were the only one, but flattens a folder's imports just once."""

    def __init__(self, include: Sequence[str | Path] = ()) -> None:
        self._include = include
        self._loaders: dict[Path, Loader] = {}

    def load(self, path: Path) -> list[Module]:
        loader = self._loaders.pop(path.parent, None) or Loader(self._include)
        modules = loader.load_file(path)
        # A module that is not in the file of its name could hide that file from later ones.
        tree = (m for module in modules for m in module.tree())
        if all(m.source and stem(Path(m.source.name)) == m.name for m in tree):
            self._loaders[path.parent] = loader
        return modules


def discover(
    names: Sequence[str], include: Sequence[str | Path] = ()
) -> tuple[list[Module], list[AsfError]]:
    """The modules of the named files and folders, each once, and the errors of loading them.

    A name that is no path is that of a module.
    """
    files = FileLoader(include)
    modules: dict[tuple[str, str], Module] = {}
    errors: dict[str, AsfError] = {}
    for item in (item for name in names for item in expand(name)):
        try:
            if isinstance(item, AsfError):
                raise item
            for module in files.load(item) if isinstance(item, Path) else [load(item, include)]:
                file = os.path.realpath(module.source.name) if module.source else ""
                modules.setdefault((file, module.name), module)
        except AsfError as error:
            errors |= {str(e): e for e in apart(error)}  # Every importer meets an import's errors.
    return list(modules.values()), list(errors.values())


def expand(name: str) -> Iterator[Path | str | AsfError]:
    if not os.path.isdir(name):
        yield Path(name) if name.lower().endswith(SUFFIX) and os.path.exists(name) else name
        return
    unreadable: list[OSError] = []
    for folder, folders, files in os.walk(name, onerror=unreadable.append):
        # A virtual environment may hold the bundled library, whose tests are not the user's.
        folders[:] = sorted(f for f in folders if f[0] != "." and f != "site-packages")
        wanted = (f for f in sorted(files) if f.lower().endswith(SUFFIX) and f[0] != ".")
        yield from (Path(folder, file) for file in wanted)
    yield from (SourceError(f"cannot read {e.filename}: {e.strerror}") for e in unreadable)
