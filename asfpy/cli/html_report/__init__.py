"""The page of `asfpy check --html`: one file, with no script and nothing to fetch."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import resources
from xml.etree import ElementTree as ET

from asfpy.checks.verdict import Report, Verdict
from asfpy.cli.check_summary import SKIPPED, Item, Summary, counted, parts_of, sentence
from asfpy.cli.html_report.elements import Content, badge, tag
from asfpy.cli.html_report.graph import import_graph
from asfpy.cli.html_report.sources import Sources
from asfpy.cli.options import Status
from asfpy.explain.meanings import MEANINGS
from asfpy.flatten.module import Module
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.place import Place
from asfpy.testing.result import LawResult

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_COLOURS = {Status.DONE: Verdict.PROVED, Status.LIMIT: Verdict.UNKNOWN}


def render(summary: Summary, laws: Mapping[Module, Sequence[LawResult]]) -> str:
    imported = {number for imports in summary.imports for number in imports}
    tops = (m.name for number, m in enumerate(summary.modules) if number not in imported)
    title, page = "asfpy check " + " ".join(tops), _Page(summary, laws)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", title),
        tag("style", resources.files(__name__).joinpath("style.css").read_text("utf-8")),
    )
    body = tag(
        "body",
        tag("header", tag("h1", title), *page.problems(), *page.overview()),
        tag("nav", import_graph(summary), aria_label="Import graph"),
        tag("main", *map(page.section, range(len(summary.modules)))),
    )
    text = ET.tostring(tag("html", head, body, lang="en"), encoding="unicode", method="html")
    return f"<!DOCTYPE html>\n{text}\n"


class _Page:
    def __init__(self, summary: Summary, laws: Mapping[Module, Sequence[LawResult]]) -> None:
        self._summary, self._laws = summary, laws
        self._sources = Sources(summary.modules)

    def _text(self, kind: str, text: str, **attributes: object) -> ET.Element:
        """All that may name a file goes through here."""
        content: list[Content] = []
        for i, piece in enumerate([text] if kind == "pre" else re.split("`([^`]+)`", text)):
            linked = self._sources.linked(piece)
            content += [tag("code", *linked)] if i % 2 else linked
        return tag(kind, *content, **attributes)

    def problems(self) -> Iterator[ET.Element]:
        """The conclusion, and then the worst first."""
        summary = self._summary
        false = [
            law for own in self._laws.values() for law in own if law.verdict is Verdict.REFUTED
        ]
        colour = _COLOURS.get(summary.status, Verdict.REFUTED)
        yield tag("p", summary.conclusion, class_=f"conclusion {colour}")
        if false:
            text = (
                f"Tests refute {counted(len(false), 'law')}, which the exit status does not count."
            )
            yield tag("p", text, class_="conclusion refuted")
        yield from map(self._item, summary.faults)
        for error in summary.rejected:
            yield tag("article", self._text("pre", error), class_="refuted")
        for law in false:
            title = f"{law.module}: the law [{law.tag}]"
            shown = [tag("pre", f"{law.witness}\n{law.detail}")]
            advice = tag("p", "Mend the law, or the equations that its sides use.")
            yield self._card(law.verdict, title, law.place, _line(law.place), *shown, advice)
        for name, modules in summary.unmet.items():
            text = f"{name} is required, but not proved in {', '.join(modules)}."
            yield tag("article", tag("p", text), class_="refuted")
        yield from map(self._item, (*summary.doubts, *summary.obligations))
        if summary.skipped:
            names = ", ".join(f"{name.text} ({name.place})" for name in summary.skipped)
            text = f"Not checked: {names}. {SKIPPED}"
            yield tag("article", self._text("p", text), class_="unknown")

    def _item(self, item: Item) -> ET.Element:
        finding, parts = item.finding, list[ET.Element]()
        if finding.refuted and finding.place:
            parts.append(_line(finding.place))
        if item.term:
            parts.append(tag("p", tag("code", item.term)))
        parts += [self._text("p", text) for text in item.sentences]
        parts += self._folded("How", finding.explanation)
        return self._card(finding.verdict, item.title, item.place, *parts)

    def _card(self, word: str, title: str, place: Place | None, *parts: Content) -> ET.Element:
        heading = tag(
            "h3", badge(word), title, self._text("span", str(place or ""), class_="place")
        )
        return tag("article", heading, *parts, class_=word)

    def _folded(self, title: str, lines: Sequence[str]) -> Iterator[ET.Element]:
        if lines:
            yield tag("details", tag("summary", title), self._text("pre", "\n".join(lines)))

    def overview(self) -> Iterator[ET.Element]:
        summary = self._summary
        yield from _counts("Modules", map(summary.verdict, summary.reports))
        yield from _counts("Laws", (law.verdict for own in self._laws.values() for law in own))
        yield tag(
            "small",
            f"A module has the colour of its worst verdict for {', '.join(summary.columns)}. In "
            "the graph it lies below its imports, and a faint line is an import that others imply.",
        )

    def section(self, number: int) -> ET.Element:
        summary = self._summary
        module, report = summary.modules[number], summary.reports[number]
        facts: list[Content] = [counted(report.rules, "equation")]
        for i, other in enumerate(summary.imports[number]):
            link = tag("a", summary.modules[other].name, href=f"#m{other}")
            facts += [", " if i else "; imports ", link]
        lists = {"Constructors:": report.constructors, "Partial functions:": report.partial}
        first = dict.fromkeys(part for name in summary.columns for part in parts_of(report, name))
        others = [self._row(report, name) for name in report.properties if name not in first]
        return tag(
            "section",
            tag("h2", f"{module.name} ", badge(summary.verdict(report))),
            tag("p", *facts),
            *(self._text("p", text) for text in report.notes),
            *(tag("p", k, *(tag("code", f) for f in own)) for k, own in lists.items() if own),
            tag("table", *(self._row(report, name) for name in first)),
            *self._law_table(module, self._laws.get(module, ())),
            *[tag("details", tag("summary", "Other properties"), tag("table", *others))]
            * bool(others),
            *self._sources.listing(module),
            id=f"m{number}",
        )

    def _row(self, report: Report, name: str) -> ET.Element:
        finding = report.properties[name]
        words = finding.method + (f", from {finding.origin}" if finding.origin else "")
        cell = list(self._folded(words, finding.explanation)) or [tag("div", words)]
        cell += [tag("code", finding.witness)] if finding.witness else []
        cell += self._remarks(sentence(finding.detail), finding.given)
        return tag(
            "tr",
            tag("th", name, scope="row", title=sentence(MEANINGS[name])),
            tag("td", badge(self._summary.word(report, name))),
            tag("td", *cell),
            class_="deciding" if name in self._summary.columns else "lesser",
        )

    def _law_table(self, module: Module, laws: Sequence[LawResult]) -> Iterator[ET.Element]:
        tests, rows = {(test.place, test.tag): test for test in module.tests}, []
        for law in laws:
            statement = notation_of(module.system).show_rule(tests[law.place, law.tag].law)
            cell = [tag("code", statement), *self._folded("proof", law.explanation)]
            cell += self._remarks("\n".join(filter(None, (law.witness, law.detail))), law.given)
            name = tag("th", f"law [{law.tag}]", scope="row")
            rows.append(tag("tr", name, tag("td", badge(law.verdict)), tag("td", *cell)))
        if rows:
            yield tag("table", *rows, class_="laws")

    def _remarks(self, detail: str, given: Sequence[str]) -> list[ET.Element]:
        remarks = detail, f"Given {'; '.join(given)}." * bool(given)
        return [self._text("small", text) for text in remarks if text]


def _counts(title: str, verdicts: Iterable[Verdict]) -> Iterator[ET.Element]:
    if counts := Counter(verdicts):
        yield tag("p", f"{title}: ", *(badge(v, counts[v]) for v in Verdict if counts[v]))


def _line(place: Place) -> ET.Element:
    start, end = place.column - 1, place.column - 1 + place.length
    text = place.text
    return tag("pre", text[:start].lstrip(), tag("mark", text[start:end]), text[end:])
