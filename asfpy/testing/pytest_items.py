"""The tests of a specification as pytest items, one each."""

import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from asfpy.flatten.module import Test
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.testing.discovery import FileLoader
from asfpy.testing.runner import Runner, Settings

_LOADERS: weakref.WeakKeyDictionary[object, FileLoader] = weakref.WeakKeyDictionary()


def _path(node: Any) -> Path:
    """pytest 6 has only `fspath`."""
    return Path(getattr(node, "path", None) or node.fspath)


class SpecificationFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            modules = _LOADERS.setdefault(self.config, FileLoader()).load(_path(self))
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
        return _path(self), self._test.place.line - 1, self.name
