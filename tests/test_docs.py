"""Runs the examples in the README and the docs, each page in order in one scratch folder.

An `asf` block whose first line is `-- Name.asf` is saved under that name. In a `console` block,
each `$ asfpy` line must print what follows it, where `...` matches anything. A `python` block is a
doctest.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(asf|console|python)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*?)(?: <<'EOF'\n((?s:.*?))^EOF)?\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def page_id(page):
    return page.name


def run_console(cli, block):
    status = None
    commands = COMMAND.findall(block)
    assert commands, block
    for line, stdin, expected in commands:
        program, *arguments = shlex.split(line, comments=True)
        if program == "asfpy":
            target = arguments[-1] if arguments[-2:-1] == [">"] else None
            outcome = cli(*(arguments[:-2] if target else arguments), stdin=stdin)
            status, out = outcome.status, "" if target else outcome.out
            if target:
                Path(target).write_text(outcome.out, encoding="utf-8")
            printed = [out + outcome.err, outcome.err + out]
        elif program == "cat":
            printed = [Path(*arguments).read_text(encoding="utf-8")]
        else:
            assert line == "echo $?"
            printed = [f"{status}\n"]
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.(?:\n(?=.))?", expected.strip())))
        matches = [re.fullmatch(pattern, text.strip(), re.DOTALL) for text in printed]
        assert any(matches), f"$ {line}\n{printed[0]}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))], ids=page_id
)
def test_examples(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "console":
            run_console(cli, block)
        elif kind == "python":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            failed, tried = runner.run(test, clear_globs=False)
            assert (failed, tried > 0) == (0, True), block
            names = test.globs
        elif name := re.match(r"-- (\S+\.asf)\n", block):
            if (shipped := ROOT / name[1]).exists():
                assert shipped.read_text(encoding="utf-8") == block
            Path(name[1]).parent.mkdir(exist_ok=True)
            Path(name[1]).write_text(block, encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {"", *(re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings)}


def test_links_lead_somewhere_and_every_page_is_listed():
    listed = set()
    for page in PAGES:
        text = re.sub(r"`[^`\n]*`", "", prose(page))
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / (name or page.name)
            assert anchor in anchors(target), (page.name, name, anchor)
            listed |= {target} if page == PAGES[0] else set()
    assert set(PAGES[1:]) <= listed
