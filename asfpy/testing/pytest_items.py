"""The tests of a specification as pytest items, one each."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from asfpy.flatten.module import Test
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.syntax.sources.source import encoding_of, read_bytes
from asfpy.testing.discovery import FileLoader
from asfpy.testing.runner import Runner, Settings

_LOADER = pytest.StashKey[FileLoader]()


def may_hold_tests(path: Path) -> bool:
    """Other things end in .asf too, such as videos, and must not break a project's test run."""
    try:
        data = read_bytes(path)
    except AsfError:
        return False
    words = set(re.findall(r"\w+", data.decode(encoding_of(data)[1], "replace")))
    return {"module", "tests"} <= words


class SpecificationFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            modules = self.config.stash.setdefault(_LOADER, FileLoader()).load(self.path)
        except AsfError as error:
            raise self.CollectError(str(error)) from None
        for module in modules:
            runner = Runner(module.system, Settings())
            for test in module.tests:
                name = f"{module.name}[{test.tag}]"
                yield SpecificationTest.from_parent(self, name=name, test=test, runner=runner)


class SpecificationTest(pytest.Item):
    def __init__(self, *, test: Test, runner: Runner, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._test = test
        self._runner = runner

    def runtest(self) -> None:
        result = self._runner.run(self._test)
        if not result.passed:
            pytest.fail(str(result), pytrace=False)
        if result.seed is not None:
            self.add_report_section("call", "law", result.tally)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self._test.place.line - 1, self.name
