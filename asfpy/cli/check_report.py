"""The results of checking, as text and as JSON."""

import difflib
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from asfpy.checks.verdict import DECIDING, Report, Verdict
from asfpy.cli.check_summary import SKIPPED, Item, Summary, counted, sentence, tally
from asfpy.explain.wording import series
from asfpy.kernel.claims import Claim
from asfpy.syntax.modules.tree import Name
from asfpy.syntax.sources.diagnostics import excerpt

_WIDTH = 100
#: The columns that the full table has besides.
_MORE = (Claim.COMPLETE, Claim.TERMINATING, Claim.CONFLUENT, Claim.REGULAR)
_LEGEND = {
    "no": "no: it does not hold, but that is no fault.",
    "trivial": "trivial: not regular, but wherever two equations overlap they give the same term.",
}


def as_json(reports: Sequence[Report], *, explain: bool = False) -> dict[str, object]:
    left_out = attrs.filters.exclude("place", "advice", *["explanation"] * (not explain))
    return {"modules": [attrs.asdict(report, filter=left_out) for report in reports]}


def as_text(summary: Summary, *, explain: bool = False, full: bool = False) -> str:
    """All but the conclusion. The faults come last, where a terminal leaves them in sight."""
    pairs = list(zip(summary.modules, summary.reports, strict=True))
    shown = [report for module, report in pairs if full or module not in summary.folded]
    folded = [report for module, report in pairs if not full and module in summary.folded]
    unmet = (f"{name}, in {', '.join(modules)}" for name, modules in summary.unmet.items())
    notes = dict.fromkeys(note for report in summary.reports for note in report.notes)
    sections = [
        "\n".join([*_table(summary, shown, full), *_library_line(summary, folded)]),
        _section("Constructors", _declarations({r.name: r.constructors for r in shown})),
        _section("Partial functions", _declarations({r.name: r.partial for r in shown})),
        *map(_wrapped, notes),
        *(_explanations(summary, report) for report in summary.reports if explain),
        _section("Not so, but no fault", _harmless(summary) if full else ()),
        *map(_item, (*summary.obligations, *summary.doubts, *summary.faults)),
        _section("Required but not proved", (_wrapped(text, "  ", "  ") for text in unmet)),
        _skipped(summary.skipped),
    ]
    return "\n\n".join(filter(None, sections))


def _table(summary: Summary, reports: Sequence[Report], full: bool) -> Iterator[str]:
    from tabulate import tabulate

    more = _MORE if full and summary.deciding is DECIDING else ()
    names = list(dict.fromkeys((*summary.columns, *more)))
    headers: list[object] = ["module", "rules", *names]
    rows: list[list[object]] = [
        [r.name, r.rules, *(summary.word(r, name) for name in names)] for r in reports
    ]
    legend = [text for word, text in _LEGEND.items() if any(word in row[2:] for row in rows)]
    if len(names) == 1:
        headers.append("method")
        for row, report in zip(rows, reports, strict=True):
            row.append(report.properties[names[0]].method)
    # As true headers these would be padded, and the table too wide.
    yield tabulate([headers, *rows], (), "plain", disable_numparse=True, colalign=("left", "right"))
    yield from legend


def _library_line(summary: Summary, folded: Sequence[Report]) -> Iterator[str]:
    if folded:
        names = series((report.name for report in folded), 3)
        verdicts = tally(map(summary.verdict, folded))
        yield f"{counted(len(folded), 'library import')} ({names}): {verdicts}"


def _item(item: Item) -> str:
    """In the layout of an error, so that an editor can go to it."""
    finding, place = item.finding, item.place
    lines = [f"{place}: " * bool(place) + f"{finding.verdict}: {item.title}"]
    lines += excerpt(place) if place and finding.refuted and finding.place else []
    lines += [f"  {item.term}"] if item.term else []
    return "\n".join([*lines, *(_wrapped(text, "  ") for text in item.sentences)])


def _skipped(names: Sequence[Name]) -> str:
    if not names:
        return ""
    return f"{names[0].place}: not checked: {series(name.text for name in names)}\n  {SKIPPED}"


def _harmless(summary: Summary) -> Iterator[str]:
    """The counterexamples to what does not decide. Overlaps are too common to list."""
    names = [name for name in summary.reports[0].properties if name != Claim.REGULAR]
    told = {mark for item in summary.faults for mark in (item.finding.witness, item.place)}
    for item in summary.troubles(Verdict.REFUTED, names):
        if told.isdisjoint((item.finding.witness, item.place)):
            yield _wrapped(item.title, "  ", "    ")
            yield f"    {item.finding.witness}"
            yield _wrapped(sentence(item.finding.detail), "    ")


def _section(title: str, lines: Iterable[str]) -> str:
    body = "\n".join(lines)
    return body and f"{title}:\n{body}"


def _wrapped(text: str, margin: str = "", hanging: str = "") -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=margin,
        subsequent_indent=margin + hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _declarations(modules: Mapping[str, Sequence[str]]) -> Iterator[str]:
    width = max((len(name) for name in modules if modules[name]), default=0)
    for name in filter(modules.get, modules):
        # A declaration is kept on one line.
        items = ",  ".join(item.replace(" ", "\0") for item in modules[name])
        text = _wrapped(f"{name:<{width}}  {items}", "  ", " " * (width + 2))
        yield text.replace("\0", " ")


def _explanations(summary: Summary, report: Report) -> str:
    lines, told = [f"{report.name}:"], dict[str, tuple[str, ...]]()
    for name, finding in report.properties.items():
        lines.append(f"  {name}: {summary.word(report, name)} ({finding.method})")
        if finding.given:
            lines.append(_wrapped(f"Given {'; '.join(finding.given)}.", "    ", "  "))
        if finding.witness:
            lines.append(f"    {'Witness' if finding.refuted else 'Suspect'}: {finding.witness}")
        if finding.detail:
            lines.append(_wrapped(sentence(finding.detail), "    "))
        lines += [f"    {line}" for line in _without_repeats(finding.explanation, told)]
        told[name] = finding.explanation
    return "\n".join(lines)


def _without_repeats(lines: Sequence[str], told: Mapping[str, Sequence[str]]) -> Sequence[str]:
    """The lines, with a passage that an earlier property has too replaced by its name."""
    for name, earlier in told.items():
        matcher = difflib.SequenceMatcher(None, lines, earlier, autojunk=False)
        start, _, length = matcher.find_longest_match()
        if length > 2:
            lines = [*lines[:start], f"({length} lines as for {name})", *lines[start + length :]]
    return lines
