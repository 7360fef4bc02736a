"""What was written for commit 8c753b0 still works.

The archive is `git archive 8c753b0 docs modules | xz`. The expected values are in it: in the
examples of its docs, and in the `tests` sections of its library.
"""

import json
import re
import tarfile
from pathlib import Path

import pytest

from tests import test_docs

PAGES = ["api", "tutorial", "language", "commands", "evaluation", "numbers", "formats", "search"]
PAGES += ["checks", "termination", "confluence"]
#: A report may be put in other words. Its status and its JSON stay.
REPORT = re.compile(r"^(\$ asfpy check .*\n)(?:(?!\$ |```).*\n)*", re.MULTILINE)


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(Path(__file__).with_name("8c753b0.tar.xz")) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


@pytest.mark.parametrize("name", PAGES)
def test_its_examples(released, name, cli, tmp_path, monkeypatch):
    text = (released / "docs" / f"{name}.md").read_text(encoding="utf-8")
    (page := tmp_path / f"{name}.md").write_text(REPORT.sub(r"\1...\n", text), encoding="utf-8")
    test_docs.test_examples(page, cli, tmp_path, monkeypatch)


def test_its_json_has_only_gained_keys(released, cli):
    text = (released / "docs" / "checks.md").read_text(encoding="utf-8")
    command, shown = re.search(r"\$ asfpy (.* --json)\n((?s:.*?))```", text).groups()
    (then,) = json.loads(shown.replace("...\n", ""))["modules"]
    now = json.loads(cli(*command.split()).out)["modules"][-1]
    ((name, finding),) = then.pop("properties").items()
    assert then.items() <= now.items()
    assert finding.items() <= now["properties"][name].items()


def test_its_library(released, cli):
    families = [folder for folder in (released / "modules").iterdir() if "-" not in folder.name]
    include = [word for folder in families for word in ("-I", folder)]
    outcome = cli("test", "--jobs", 1, "--cases", 3, *include, released / "modules")
    assert (outcome.status, outcome.err) == (0, "")
    assert "240 tests: 240 passed" in outcome.out
