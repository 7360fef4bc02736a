"""The files of the page, under names that tell nothing of the machine, and links to their lines."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree as ET

from asfpy.cli.html_report.elements import Content, tag
from asfpy.flatten.module import Module
from asfpy.flatten.search_path import library_folders


class Sources:
    def __init__(self, modules: Sequence[Module]) -> None:
        files = [module.source.name for module in modules if module.source]
        # A file in an outside format may include others, which are no modules.
        for system in (module.system for module in modules if not module.imports):
            files += [p.file for item in (*system.rules, *system.symbols) if (p := item.place)]  # type: ignore[attr-defined]
        self._names = _short_names(list(dict.fromkeys(files)))
        self._numbers = {file: number for number, file in enumerate(self._names)}
        self._ids = {self._id(m.source.name, n) for m in modules if m.source for n, _ in _lines(m)}
        self._place = re.compile(rf"({'|'.join(map(re.escape, self._names))}):(\d+):\d+")

    def _id(self, file: str, line: object) -> str:
        return f"f{self._numbers[file]}-{line}"

    def linked(self, text: str) -> Iterator[Content]:
        """A text, with each place in it made short, and a link if the page has that line."""
        end = 0
        for found in self._place.finditer(text) if self._names else ():
            file, line = found.groups()
            label, target = f"{self._names[file]}:{line}", self._id(file, line)
            yield text[end : found.start()]
            yield tag("a", label, href=f"#{target}") if target in self._ids else label
            end = found.end()
        yield text[end:]

    def listing(self, module: Module) -> Iterator[ET.Element]:
        """The module's part of its file."""
        if module.source:
            file = module.source.name
            lines = (
                tag("span", f"{line}\n", data_line=n, id=self._id(file, n))
                for n, line in _lines(module)
            )
            summary = tag("summary", f"Source: {self._names[file]}")
            yield tag("details", summary, tag("pre", *lines, class_="source"))


def _lines(module: Module) -> Iterator[tuple[int, str]]:
    assert module.source
    text = (module.text or module.source.text).strip("\n")
    first = module.source.place(max(0, module.source.text.find(text))).line
    return enumerate(text.split("\n"), first)


def _short_names(files: Sequence[str]) -> dict[str, str]:
    """The least end of each path that tells it from the others. The library keeps its folders."""
    bundled = library_folders()
    paths = {file: Path(file).resolve() for file in files}
    namesakes: dict[str, set[Path]] = {}
    for path in paths.values():
        namesakes.setdefault(path.name, set()).add(path)

    def short(path: Path) -> str:
        parts, others = path.parts[1:], namesakes[path.name] - {path}
        count = 2 if path.parent in bundled else 1
        while count < len(parts) and any(p.parts[-count:] == parts[-count:] for p in others):
            count += 1
        return "/".join(parts[-count:])

    return {file: short(path) for file, path in paths.items()}
