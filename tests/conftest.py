import contextlib
import functools
import gc
import io
import os
from pathlib import Path
from unittest import mock

import attrs
import pytest

from asfpy.cli.main import main
from asfpy.flatten.loader import Loader
from asfpy.formats.loading import load


@attrs.frozen
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory):
    # Otherwise the collector scans pytest's own objects again and again while terms are built.
    gc.freeze()
    gc.set_threshold(50_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ASFPY_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("ASFPY_PATH", raising=False)
        yield


@pytest.fixture(scope="session")
def cli():
    """Run the command in this process."""

    def run(*arguments, stdin=""):
        source, out, err = (
            io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", write_through=True)
            for data in (stdin if isinstance(stdin, bytes) else stdin.encode(), b"", b"")
        )
        with (
            mock.patch("sys.stdin", source),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(err),
        ):
            status = main([str(argument) for argument in arguments])
        return Outcome(status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())

    return run


@pytest.fixture(scope="session")
def module():
    """Load the last module of a text."""
    return lambda text, *include: Loader(include).load_text(text)


@pytest.fixture(scope="session")
def library():
    """Load a bundled module, once."""
    return functools.cache(lambda name, *include: load(name, include))


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("ASFPY_CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("ASFPY_CORPUS does not name the folder of outside test files")
    return Path(folder).resolve()


@pytest.fixture
def out_of_time(monkeypatch):
    """The clock stops each check of this process at once."""

    def time_out(_):
        raise TimeoutError

    monkeypatch.setattr("asfpy.checks.examine._Examiner._take_quick_proofs", time_out)
