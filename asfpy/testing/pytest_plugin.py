"""The pytest plug-in. Every run of pytest loads this file, so it imports nothing of asfpy's."""

from pathlib import Path
from typing import Any

import pytest


def _collect(file: Path, parent: pytest.Collector, **place: Any) -> pytest.Collector | None:
    if file.suffix.lower() != ".asf":
        return None
    from asfpy.testing.sniffing import may_hold_tests

    if not may_hold_tests(file):
        return None
    from asfpy.testing.pytest_items import SpecificationFile

    return SpecificationFile.from_parent(parent, **place)


# pytest refuses to start if a hook names an argument that its version lacks.
if hasattr(pytest, "version_tuple"):

    def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
        return _collect(file_path, parent, path=file_path)

else:  # Before pytest 7.

    def pytest_collect_file(path: Any, parent: pytest.Collector) -> Any:  # type: ignore[misc]
        return _collect(Path(path), parent, fspath=path)
