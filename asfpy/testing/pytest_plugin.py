"""The pytest plug-in. Every run of pytest loads this file, so it imports nothing of asfpy's."""

from pathlib import Path

import pytest


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() != ".asf":
        return None
    from asfpy.testing.pytest_items import SpecificationFile, may_hold_tests

    if not may_hold_tests(file_path):
        return None
    return SpecificationFile.from_parent(parent, path=file_path)
