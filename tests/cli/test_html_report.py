import itertools
import random
from html.parser import HTMLParser

import attrs

from asfpy.checks.verdict import Finding, Report
from asfpy.cli.html_report import render
from asfpy.cli.html_report.layout import draw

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


def test_the_page_holds_graph_sources_and_witnesses_and_fetches_nothing(cli, tmp_path):
    path = tmp_path / "report.html"
    cli("check", "-I", "fft-1987", "--only", "weakly-normalising", "--html", path, "DIV")
    page = Page(path.read_text(encoding="utf-8"))
    links = [attributes for tag, attributes in page.tags if tag == "a"]
    sections = ["#" + attributes["id"] for tag, attributes in page.tags if tag == "section"]
    colours = {link["href"]: link["class"] for link in links if "class" in link}
    assert [colours[section] for section in sections] == ["proved"] * 4 + ["refuted"]
    assert {link["href"] for link in links} == set(sections)
    assert not any(tag in ("script", "link") or "src" in a for tag, a in page.tags)
    assert "0 | S0" in page.text
    assert "[2] m + Sn = S(m + n)" in page.text


def test_every_text_stays_text(module):
    def page(text):
        plain = module(f"module A begin -- {text}\nend A")
        source = attrs.evolve(plain.source, name=text)
        finding = Finding("refuted", text, text, (text,), text, (text,))
        report = Report(text, 0, {"semicomplete": finding}, (text,), (text,), (text,))
        return Page(render([attrs.evolve(plain, name=text, source=source)], [report]))

    harmless, odd = page("harmless"), page(MARKUP)
    assert [tag for tag, _ in odd.tags] == [tag for tag, _ in harmless.tags]
    assert odd.text.count(MARKUP) >= 12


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
