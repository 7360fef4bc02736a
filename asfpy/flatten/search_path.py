"""The folders in which modules are looked for."""

import os
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from asfpy.syntax.sources.diagnostics import SourceError, suggestion

SUFFIX = ".asf"


def library_folders() -> list[Path]:
    """The bundled folders: inside the package once it is installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    root = next((p for p in (package / "modules", package.parent / "modules") if p.is_dir()), None)
    return sorted(folder for folder in root.iterdir() if folder.is_dir()) if root else []


def _is_overlay(folder: Path) -> bool:
    """`FAMILY-VARIANT` is an overlay of the folder `FAMILY`."""
    family, hyphen, _ = folder.name.partition("-")
    return bool(hyphen) and folder.with_name(family).is_dir()


class SearchPath:
    def __init__(self, include: Sequence[str | Path]) -> None:
        bundled = library_folders()
        self.library = [folder for folder in bundled if not _is_overlay(folder)]
        self.folders = [
            *(_included(folder, bundled) for folder in include),
            *map(Path, filter(None, os.environ.get("ASFPY_PATH", "").split(os.pathsep))),
            Path(),
            *self.library,
        ]
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def _listing(self, folder: Path) -> dict[str, list[Path]]:
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            try:
                names = sorted(os.listdir(folder))
            except (OSError, ValueError):
                names = []
            for name in names:
                if name.lower().endswith(SUFFIX):
                    listing.setdefault(stem(Path(name)).casefold(), []).append(folder / name)
        return self._listings[folder]

    def candidates(self, name: str) -> Iterator[Path]:
        """The files for a name, in any letter case, so that every file system gives the same."""
        for folder in self.folders:
            found = self._listing(folder).get(name.casefold(), [])
            yield from sorted(found, key=lambda path: stem(path) != name)

    def contents(self) -> list[tuple[Path, dict[str, list[Path]]]]:
        """Each folder, with the module files in it."""
        return [(folder, self._listing(folder)) for folder in self.folders]

    def names(self) -> list[str]:
        listings = [self._listing(folder) for folder in self.folders]
        return [stem(path) for listing in listings for paths in listing.values() for path in paths]


def stem(path: Path) -> str:
    return unicodedata.normalize("NFC", path.stem)


def _included(folder: str | Path, bundled: Sequence[Path]) -> Path:
    if os.path.isdir(folder):
        return Path(folder)
    for candidate in bundled:
        if candidate.name == str(folder):
            return candidate
    overlays = [candidate.name for candidate in bundled if _is_overlay(candidate)]
    hint = suggestion(str(folder), overlays, f"The bundled overlays are {', '.join(overlays)}.")
    raise SourceError(f"-I {folder}: there is no such folder or bundled overlay", None, hint)
