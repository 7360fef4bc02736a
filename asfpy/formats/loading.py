"""Loading what `MODULE` names on the command line: a name, an expression or a file."""

import importlib
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from asfpy.flatten.module import Module
from asfpy.syntax.sources.diagnostics import SourceError, SourceWarning, suggestion
from asfpy.syntax.sources.source import read_source

_OUTSIDE_FORMATS = ("ari", "trs", "rec")


def load(
    name: str | Path,
    include: Sequence[str | Path] = (),
    texts: dict[Path, str] | None = None,
    *,
    to_evaluate: bool = False,
) -> Module:
    """`texts` receives every ASF file that was read on the way. See `Loader` for the rest."""
    suffix = Path(name).suffix[1:].lower()
    if isinstance(name, Path) or suffix in ("asf", *_OUTSIDE_FORMATS) or _is_path(name):
        name = _existing(Path(name))
    # Each reader is imported when it is needed, since start-up time counts.
    if is_outside_format(name):
        reader = getattr(importlib.import_module(f"asfpy.formats.{suffix}"), f"read_{suffix}")
        source = read_source(Path(name))
        module: Module = reader(source, include) if suffix == "rec" else reader(source)
        return module
    from asfpy.flatten.loader import Loader

    loader = Loader(include, to_evaluate=to_evaluate)
    module = loader.load(name)
    if texts is not None:
        texts.update(loader.texts())
    return module


def warnings_of(roots: Iterable[Module]) -> tuple[SourceWarning, ...]:
    """Those of the whole trees, imports first, and each once however its file was reached."""
    found: dict[object, SourceWarning] = {}
    for warning in (w for root in roots for module in root.tree() for w in module.warnings):
        place = warning.place
        key = os.path.realpath(place.file), place.line, place.column, warning.message
        found.setdefault(key, warning)
    return tuple(found.values())


def is_outside_format(name: str | Path) -> bool:
    return Path(name).suffix[1:].lower() in _OUTSIDE_FORMATS


def _is_path(name: str) -> bool:
    return "{" not in name and (
        "/" in name or os.sep in name or ("." in name and os.path.isfile(name))
    )


def _existing(path: Path) -> Path:
    if os.path.exists(path) or not os.path.isdir(path.parent):
        return path
    hint = suggestion(path.name, os.listdir(path.parent)) if os.access(path.parent, os.R_OK) else ""
    raise SourceError(f"cannot read {path}: there is no such file", None, hint)
