import itertools
import random
import re
from html.parser import HTMLParser

import attrs
import pytest

from asfpy.checks.verdict import Finding, Report, Verdict
from asfpy.cli.check_summary import Summary
from asfpy.cli.html_report import render
from asfpy.cli.html_report.layout import draw
from asfpy.flatten.search_path import library_folders
from asfpy.terms.place import Place
from asfpy.testing.result import LawResult

MARKUP = '</pre></svg><script>alert("x")</script>&amp;'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


SOURCE = """module A begin
  exports begin sorts U functions z : -> U  s : U -> U  same : U -> U end
  variables x : -> U
  equations [1] same(z) = z  [2] same(s(x)) = s(same(x))
  tests [right] same(x) = x  [wrong] same(x) = z
end A
module B begin
  exports begin functions gap : U -> U end
  imports A, BOOL
  equations [1] gap(z) = z
end B
"""


@pytest.fixture
def written(cli, tmp_path):
    def write(*arguments):
        outcome = cli("check", "--jobs", 1, "--html", tmp_path / "page.html", *arguments)
        return outcome, (tmp_path / "page.html").read_text(encoding="utf-8")

    (tmp_path / "B.asf").write_text(SOURCE, encoding="utf-8")
    return write


def test_the_page_opens_with_the_problems_and_fetches_nothing(written, tmp_path):
    outcome, html = written(tmp_path / "B.asf")
    page, top = Page(html), Page(html[html.index("<body>") : html.index("<nav")]).text
    assert outcome.status == 1 and top.startswith("asfpy check BFailed: 1 fault, in B.")
    assert top.index("B.asf:8") < top.index("gap(s(z))") < top.index("the law [wrong]")
    links = [attributes for tag, attributes in page.tags if tag == "a"]
    assert [link["class"] for link in links if "class" in link] == ["proved", "proved", "refuted"]
    assert {link["href"][1:] for link in links} <= {a.get("id") for _, a in page.tags}
    assert not any(tag in ("script", "link") or "src" in a for tag, a in page.tags)
    assert "[1] gap(z) = z" in page.text
    assert re.search(r"law \[right\]✓ provedsame\(x\) = xproof.*nduction", page.text, re.DOTALL)
    assert str(tmp_path) not in html and str(library_folders()[0].parent) not in html


def test_the_laws_of_the_library_are_left_out_unless_asked_for(written, tmp_path):
    (path := tmp_path / "L.asf").write_text("module L begin imports Booleans end L")
    assert "law [" not in written(path)[1]
    assert "law [" in written(path, "--full")[1] and "law [" in written("Booleans")[1]


def test_laws_are_proved_once(written, tmp_path, monkeypatch):
    first = written(tmp_path / "B.asf")
    monkeypatch.setattr("asfpy.testing.proving.LawProver", None)
    assert written(tmp_path / "B.asf") == first


def test_no_law_is_tried_above_a_check_that_ran_out_of_time(written, tmp_path, out_of_time):
    assert "It was not tried" in written(tmp_path / "B.asf")[1]


def test_trees_that_were_loaded_apart_and_files_of_one_name(written, tmp_path):
    for name in "XY":
        (tmp_path / name).mkdir()
        (tmp_path / name / "M.asf").write_text(f"module {name} begin imports BOOL end {name}")
    outcome, html = written(tmp_path / "X/M.asf", tmp_path / "Y/M.asf")
    assert outcome.status == 0 and "Source: X/M.asf" in html and "Source: Y/M.asf" in html


def test_every_text_stays_text(module):
    def page(text):
        plain = module(SOURCE.partition("module B")[0].replace("begin", f"begin -- {text}", 1))
        place, law = Place("file", 1, 1, 1, f" {text}"), plain.tests[0]
        finding = Finding("refuted", text, text, (text,), text, (text,), "", place, text)
        report = Report(text, 0, {"semicomplete": finding}, (text,), (text,), (text,))
        result = LawResult(text, law.tag, law.place, Verdict.REFUTED, text, (text,), text, (text,))
        summary = Summary([attrs.evolve(plain, name=text)], [report], deciding=["semicomplete"])
        return Page(render(summary, {summary.modules[0]: [result]}))

    harmless, odd = page("harmless"), page(MARKUP)
    assert [tag for tag, _ in odd.tags] == [tag for tag, _ in harmless.tags]
    assert odd.text.count(MARKUP) >= 25


def test_boxes_never_overlap_and_every_import_is_drawn_upwards():
    rng = random.Random(0)
    imports = [rng.sample(range(n), min(n, rng.randint(0, 4))) for n in range(100)]
    widths = [rng.randint(30, 120) for _ in imports]
    drawing = draw(imports, widths)
    boxes = list(zip(drawing.centres, widths, strict=True))
    for ((x, y), width), ((other_x, other_y), other_width) in itertools.combinations(boxes, 2):
        assert y != other_y or abs(x - other_x) >= (width + other_width) / 2
    assert all(width / 2 <= x <= drawing.width - width / 2 for (x, _), width in boxes)
    ends = {(route[0], route[-1]) for route in drawing.routes + drawing.implied}
    at = drawing.centres
    assert ends == {(at[n], at[m]) for n, targets in enumerate(imports) for m in targets}
    assert all(start[1] > end[1] for start, end in ends)
