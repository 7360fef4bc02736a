"""Writing normal forms in the place of `?`.

Decoding and encoding again gives back every byte. Normalising the text neither makes nor removes a
question mark, so the n-th one of the `Source` is the n-th one of the file. The new content goes to
a draft beside the file, and replaces it only once it has been loaded and has read as it should.
"""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import attrs

from asfpy.flatten.loader import Loader
from asfpy.flatten.module import Module, Test
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import AsfError, SourceError
from asfpy.syntax.sources.source import Source, decode_source, encoding_of, read_bytes
from asfpy.syntax.sources.spelling import in_ascii
from asfpy.terms.place import Place
from asfpy.testing.result import Outcome, TestResult

_DIFFERENT = (
    "the instances of the scheme have different results, so no one text can replace the `?`"
)
_UNREADABLE = (
    "this file cannot state the result: it is too long, or holds a name hidden in an import"
)


def update(
    module_results: Mapping[Module, Sequence[TestResult]], include: Sequence[str | Path] = ()
) -> dict[Module, list[TestResult]]:
    """Fill in the open results of one file's modules. Returns the results as they then are."""
    shared: dict[Place, set[str | None]] = {}
    for module, results in module_results.items():
        for test, result in zip(module.tests, results, strict=True):
            if test.right is None:
                shared.setdefault(test.result_place, set()).add(result.answer)
    answers = {place: text for place, (text, *others) in shared.items() if text and not others}
    source = next(iter(module_results)).source
    written = (
        _File(source, list(module_results), include).fill(answers) if source and answers else {}
    )

    def revised(test: Test, result: TestResult) -> TestResult:
        if result.answer is None:
            return result
        if test.result_place in written:
            return attrs.evolve(result, outcome=Outcome.UPDATED, reason="")
        reason = _UNREADABLE if test.result_place in answers else _DIFFERENT
        return attrs.evolve(result, reason=reason)

    return {m: list(map(revised, m.tests, results)) for m, results in module_results.items()}


class _File:
    def __init__(
        self, source: Source, modules: list[Module], include: Sequence[str | Path]
    ) -> None:
        self._source = source
        self._modules = modules
        self._include = [Path(source.name).parent, *include]
        self._path = Path(os.path.realpath(source.name))  # A link stays a link.
        self._data = read_bytes(self._path)

    def fill(self, answers: dict[Place, str]) -> dict[Place, str]:
        """Write those answers that read back, and return them."""
        try:
            with self._draft() as draft:
                if not self._reads_back(draft, answers):
                    sound = (a for a in answers.items() if self._reads_back(draft, dict([a])))
                    answers = dict(sound)
                    if not (answers and self._reads_back(draft, answers)):
                        return {}
                self._replace_with(draft)
        except OSError as error:
            raise SourceError(f"cannot update {self._source.name}: {error.strerror}") from None
        return answers

    @contextlib.contextmanager
    def _draft(self) -> Iterator[Path]:
        if not os.access(self._path, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        self._expect_no_change()
        draft = self._path.with_name(f".{os.urandom(8).hex()}.tmp")
        draft.touch(mode=0o600, exist_ok=False)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)

    def _replace_with(self, draft: Path) -> None:
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if hasattr(os, "chown"):
            with contextlib.suppress(PermissionError):
                os.chown(draft, self._path.stat().st_uid, self._path.stat().st_gid)
        shutil.copymode(self._path, draft)
        self._expect_no_change()
        draft.replace(self._path)

    def _expect_no_change(self) -> None:
        name, data = self._source.name, read_bytes(self._path)
        if data != self._data or decode_source(name, data).text != self._source.text:
            raise SourceError(f"{name} changed while its tests ran", hint="Run them again.")

    def _reads_back(self, draft: Path, answers: Mapping[Place, str]) -> bool:
        try:
            draft.write_bytes(self._filled(answers))
            loaded = {module.name: module for module in Loader(self._include).load_file(draft)}
        except (AsfError, UnicodeEncodeError):
            return False
        return all(
            len(old.tests) == len((new := loaded[old.name]).tests)
            and all(
                _right_side(new, after) == answers[before.result_place]
                for before, after in zip(old.tests, new.tests, strict=True)
                if before.result_place in answers
            )
            for old in self._modules
        )

    def _filled(self, answers: Mapping[Place, str]) -> bytes:
        mark, encoding = encoding_of(self._data)
        text, *pieces = self._data[len(mark) :].decode(encoding).split("?")
        by_position = {(place.line, place.column): answer for place, answer in answers.items()}
        places = (self._source.place(i) for i, c in enumerate(self._source.text) if c == "?")
        for place, piece in zip(places, pieces, strict=True):
            answer = by_position.get((place.line, place.column), "?")
            text += "".join(_encodable(c, encoding) for c in answer) + piece
        return mark + text.encode(encoding)


def _right_side(module: Module, test: Test) -> str | None:
    if test.right is None:
        return None
    return notation_of(module.system).show(test.right, sort=test.right.sort)


def _encodable(character: str, encoding: str) -> str:
    return (
        character if character.encode(encoding, "ignore") else (*in_ascii(character), character)[0]
    )
