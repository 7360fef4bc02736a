"""The results of checking, as text and as JSON."""

import difflib
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from asfpy.checks.verdict import DECIDING, NOTHING_OWED, PROPERTIES, Finding, Report, Verdict
from asfpy.kernel.claims import PARTS, Claim

_WIDTH = 100
_COLUMNS = (
    Claim.REGULAR,
    Claim.TERMINATING,
    Claim.CONFLUENT,
    Claim.NORMAL_EXTENSION,
    Claim.SEMICOMPLETE,
    Claim.COMPLETE,
)
#: What follows from other properties is left out of a list that names those.
_COMPOUND = PARTS.keys() - {Claim.STRONGLY_NORMALISING}


def as_json(reports: Sequence[Report], *, explain: bool = False) -> dict[str, object]:
    def wanted(field: "attrs.Attribute[object]", value: object) -> bool:
        return explain or field.name != "explanation"

    return {"modules": [attrs.asdict(report, filter=wanted) for report in reports]}


def as_text(
    reports: Sequence[Report], *, explain: bool = False, required: Sequence[str] = ()
) -> str:
    """The table, then the counterexamples, the doubts and what is only tested."""
    sections = [
        _table(reports),
        _section("Constructors", _declarations({r.name: r.constructors for r in reports})),
        _section("Partial functions", _declarations({r.name: r.partial for r in reports})),
        *(map(_explanations, reports) if explain else ()),
        _section("Refuted", _troubles(reports, Verdict.REFUTED)),
        _section("Unknown", _troubles(reports, Verdict.UNKNOWN)),
        _section("Remaining obligations, which are only tested", _obligations(reports)),
        _section("Required but not proved", _unmet(reports, required)),
        *map(_wrapped, dict.fromkeys(note for report in reports for note in report.notes)),
    ]
    return "\n\n".join(filter(None, sections))


def _is_partial(reports: Sequence[Report]) -> bool:
    return len(reports[0].properties) < len(PROPERTIES)


def _table(reports: Sequence[Report]) -> str:
    from tabulate import tabulate

    def cell(finding: Finding) -> str:
        return "trivial" if finding.method == Claim.TRIVIAL_OVERLAPS else finding.verdict

    names: list[str] = [*(reports[0].properties if _is_partial(reports) else _columns(reports))]
    headers: list[object] = ["module", "rules", *names]
    rows: list[list[object]] = [
        [r.name, r.rules, *(cell(r.properties[name]) for name in names)] for r in reports
    ]
    if len(names) == 1:
        headers.append("method")
        for row, report in zip(rows, reports, strict=True):
            row.append(report.properties[names[0]].method)
    # As true headers these would be padded, and the table too wide.
    table = tabulate(
        [headers, *rows], (), "plain", disable_numparse=True, colalign=("left", "right")
    )
    if any("trivial" in row[2:] for row in rows):
        table += (
            "\ntrivial: not regular, but wherever two equations overlap they give the same term."
        )
    return table


def _columns(reports: Sequence[Report]) -> Sequence[str]:
    """The axioms have one only if a binding owes any."""
    methods = {report.properties[Claim.AXIOMS].method for report in reports}
    return _COLUMNS if methods == {NOTHING_OWED} else (*_COLUMNS, Claim.AXIOMS)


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


def _troubles(reports: Sequence[Report], kind: Verdict) -> Iterator[str]:
    """Each witness once, in the module where it arises. An overlap is no trouble unless asked."""
    for report in reports:
        groups: dict[tuple[str | None, str], list[str]] = {}
        for name, finding in report.properties.items():
            asked = name != Claim.REGULAR or _is_partial(reports)
            if finding.verdict is kind and not finding.origin and asked:
                groups.setdefault((finding.witness, finding.detail), []).append(name)
        for (witness, detail), names in groups.items():
            basic = [name for name in names if name not in _COMPOUND] or names
            yield _wrapped(f"{report.name}: {', '.join(basic)}", "  ", "    ")
            yield from [f"    {witness}"] if witness else []
            yield _wrapped(_sentence(detail), "    ")


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}." if text[:1].islower() else f"{text}."


def _obligations(reports: Sequence[Report]) -> Iterator[str]:
    """What the deciding properties rest on, each with how far it was tested."""
    findings = {f"{r.name}: {name}": f for r in reports for name, f in r.properties.items()}
    wanted: list[str] = []
    for report in reports:
        names = list(report.properties) if _is_partial(reports) else DECIDING
        wanted += [item for name in names for item in report.properties[name].given]
        if not _is_partial(reports):
            standing = (whole for whole in names if not report.properties[whole].refuted)
            names = [name for whole in standing for name in PARTS.get(Claim(whole), [whole])]
        tested = (name for name in names if report.properties[name].verdict is Verdict.TESTED)
        wanted += [f"{report.name}: {name}" for name in tested]
    for item in dict.fromkeys(wanted):
        yield _wrapped(
            f"{item} ({findings[item].detail})" if item in findings else item, "  ", "  "
        )


def _unmet(reports: Sequence[Report], required: Sequence[str]) -> Iterator[str]:
    for name in dict.fromkeys(required):
        if unmet := [r.name for r in reports if r.properties[name].verdict is not Verdict.PROVED]:
            yield _wrapped(f"{name}, in {', '.join(unmet)}", "  ", "  ")


def _explanations(report: Report) -> str:
    lines, told = [f"{report.name}:"], dict[str, tuple[str, ...]]()
    for name, finding in report.properties.items():
        lines.append(f"  {name}: {finding.verdict} ({finding.method})")
        if finding.given:
            lines.append(_wrapped(f"Given {'; '.join(finding.given)}.", "    ", "  "))
        if finding.witness:
            lines.append(f"    {'Witness' if finding.refuted else 'Suspect'}: {finding.witness}")
        if finding.detail:
            lines.append(_wrapped(_sentence(finding.detail), "    "))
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
