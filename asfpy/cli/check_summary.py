"""What the verdicts of a check come to: the faults, what is open, the status and the conclusion.

The text and the page both show this, so that they cannot disagree.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

import attrs

from asfpy.checks.verdict import (
    DECIDING,
    NOTHING_OWED,
    ONLY_TESTED,
    Finding,
    Report,
    Verdict,
    worst,
)
from asfpy.checks.walk import import_numbers
from asfpy.cli.options import Status
from asfpy.explain.meanings import MEANINGS
from asfpy.explain.wording import series
from asfpy.flatten.module import Module
from asfpy.flatten.search_path import SearchPath
from asfpy.formats.loading import is_outside_format
from asfpy.kernel.claims import PARTS, Claim
from asfpy.syntax.modules.tree import Name
from asfpy.terms.place import Place

#: The claims that say no more than the properties of which they are made.
_COMPOUND = PARTS.keys() - {Claim.STRONGLY_NORMALISING}
SKIPPED = (
    "Only the last module of a file is checked, with its imports. --all checks the others too."
)
_LONGER = "A longer --timeout may settle it."


@attrs.define
class Item:
    """One thing to tell: a fault, a doubt, or an obligation that is taken on test."""

    module: str
    #: The most basic properties that it is about.
    properties: list[str]
    finding: Finding
    #: That of the module, for want of a better.
    home: Place | None
    #: The other modules that have the same fault, or that rest on the obligation.
    others: list[str] = attrs.Factory(list)

    @property
    def place(self) -> Place | None:
        return self.finding.place or self.home

    @property
    def title(self) -> str:
        return f"{self.module}: {', '.join(self.properties)}"

    @property
    def term(self) -> str:
        label = "Counterexample" if self.finding.refuted else "Suspect"
        return f"{label}: {self.finding.witness}" if self.finding.witness else ""

    @property
    def sentences(self) -> list[str]:
        finding, others = self.finding, series(self.others, 6)
        advice = finding.advice.splitlines()
        if self.place and is_outside_format(self.place.file):
            del advice[1:]
        if finding.verdict is Verdict.TESTED:
            meaning = MEANINGS.get(self.properties[0], "this holds")
            tests = finding.detail and f"No test failed: {finding.detail}."
            resting = others and f"Conditional on it: {others}."
            texts = [f"It is taken on test that {meaning}.", tests, *advice, resting]
        else:
            advice = advice or [_LONGER] * (finding.verdict is Verdict.UNKNOWN)
            texts = [sentence(finding.detail), *advice, others and f"The same goes for {others}."]
        return list(filter(None, texts))


@attrs.frozen(slots=False)
class Summary:
    #: Imports first, with a report for each.
    modules: Sequence[Module]
    reports: Sequence[Report]
    #: The names of the modules that were asked for.
    asked: Collection[str] = ()
    deciding: Sequence[str] = DECIDING
    required: Sequence[str] = ()
    #: The modules of a named file that its last one does not import.
    skipped: Sequence[Name] = ()

    @cached_property
    def imports(self) -> list[list[int]]:
        """The numbers of each module's imports."""
        return import_numbers(self.modules)

    @cached_property
    def columns(self) -> list[str]:
        """The properties that can fail the run. `axioms` is one only if a binding owes any."""
        names = self.deciding
        if names is DECIDING:
            methods = {report.properties[Claim.AXIOMS].method for report in self.reports}
            names = [name for name in names if name != Claim.AXIOMS or methods != {NOTHING_OWED}]
        return list(dict.fromkeys((*names, *self.required)))

    def verdict(self, report: Report) -> Verdict:
        verdicts = (report.properties[name].verdict for name in self.columns)
        return Verdict.REFUTED if report.rejected else worst(verdicts)

    def word(self, report: Report, name: str) -> str:
        """The verdict, but `refuted` is kept for what fails the run."""
        finding = report.properties[name]
        if not finding.refuted or any(name in parts_of(report, whole) for whole in self.columns):
            return finding.verdict
        return "trivial" if finding.method == Claim.TRIVIAL_OVERLAPS else "no"

    @cached_property
    def faults(self) -> list[Item]:
        return self.troubles(Verdict.REFUTED, self.columns)

    @cached_property
    def doubts(self) -> list[Item]:
        return self.troubles(Verdict.UNKNOWN, self.columns)

    def troubles(self, kind: Verdict, names: Sequence[str]) -> list[Item]:
        """Each line to blame once, in the first module that has the trouble."""
        items: dict[object, Item] = {}
        troubled: set[str] = set()
        for module, report in zip(self.modules, self.reports, strict=True):
            wholes = (name for name in names if report.properties[name].verdict is kind)
            for name in (name for whole in wholes for name in _causes(report, whole, kind)):
                finding = report.properties[name]
                if finding.origin not in troubled:
                    new = Item(report.name, [], finding, module.place)
                    item = items.setdefault(finding.place or (finding.witness, finding.detail), new)
                    if item.module == report.name:
                        item.properties += [name] * (name not in item.properties)
                    else:
                        item.others.append(report.name)
                    troubled.add(report.name)
        return list(items.values())

    @cached_property
    def obligations(self) -> list[Item]:
        """What is only tested. Beside a fault or a doubt, that is mostly its echo."""
        if self.faults or self.doubts:
            return []
        places = {module.name: module.place for module in self.modules}
        findings = {(r.name, name): f for r in self.reports for name, f in r.properties.items()}
        items: dict[tuple[str, str], Item] = {}
        for report in self.reports:
            for module, name in self._taken_on_test(report):
                # Under --only, the report of an import may lack the property.
                finding = findings.get((module, name), ONLY_TESTED)
                new = Item(module, [name], finding, places.get(module))
                item = items.setdefault((module, name), new)
                item.others += [report.name] * (module != report.name)
        return list(items.values())

    def _taken_on_test(self, report: Report) -> Iterator[tuple[str, str]]:
        for whole in (name for name in self.columns if not report.properties[name].refuted):
            for item in (
                i for name in parts_of(report, whole) for i in report.properties[name].given
            ):
                module, _, name = item.rpartition(": ")
                yield module, name
            yield from ((report.name, name) for name in _causes(report, whole, Verdict.TESTED))

    @cached_property
    def rejected(self) -> list[str]:
        return list(dict.fromkeys(error for report in self.reports for error in report.rejected))

    @cached_property
    def unmet(self) -> dict[str, list[str]]:
        """For each required property, the modules in which it is not proved."""
        unmet = {
            name: [r.name for r in self.reports if r.properties[name].verdict is not Verdict.PROVED]
            for name in self.required
        }
        return {name: modules for name, modules in unmet.items() if modules}

    @cached_property
    def folded(self) -> set[Module]:
        """The imports that are as the library has them, down to the last, with nothing to tell."""
        folders, unchanged = SearchPath(()).library, set[Module]()
        for module, imports in zip(self.modules, self.imports, strict=True):
            is_bundled = module.source and Path(module.source.name).resolve().parent in folders
            if is_bundled and unchanged.issuperset(self.modules[i] for i in imports):
                unchanged.add(module)
        told = {item.module for item in (*self.faults, *self.doubts, *self.obligations)}
        told |= {report.name for report in self.reports if report.rejected}
        return {m for m in unchanged if m.name not in told and m.name not in self.asked}

    @cached_property
    def status(self) -> Status:
        verdicts = {r.properties[name].verdict for r in self.reports for name in self.deciding}
        if self.rejected or self.unmet or Verdict.REFUTED in verdicts:
            return Status.FAILED
        return Status.LIMIT if Verdict.UNKNOWN in verdicts else Status.DONE

    @property
    def conclusion(self) -> str:
        """One line, which starts with the same word for the same status."""
        left = len(self.skipped)
        rest = f" {counted(left, 'module')} {'were' if left > 1 else 'was'} not checked."
        return self._outcome() + rest * bool(left)

    def _outcome(self) -> str:
        if count := len(self.faults) + len(self.rejected):
            faulty = [
                *(i.module for i in self.faults),
                *(r.name for r in self.reports if r.rejected),
            ]
            return f"Failed: {counted(count, 'fault')}, in {_and(faulty)}."
        if self.unmet:
            names = _listing(list(self.unmet))
            return f"Failed: no fault was found, but {names} required and not proved."
        if self.status is Status.LIMIT:
            doubted = _and(m for item in self.doubts for m in (item.module, *item.others))
            return f"Undecided: no fault was found, but {doubted} could not be settled."
        count = len(self.modules)
        scope = f"all {count} modules" if count > 2 else _and([m.name for m in self.modules])
        if self.obligations:
            taken = counted(len(self.obligations), "obligation")
            where = _and(item.module for item in self.obligations)
            return (
                f"Passed: no fault was found. All is proved but {taken} taken on test, in {where}."
            )
        return f"Passed: {_listing(self.columns)} proved for {scope}."


def parts_of(report: Report, name: str) -> list[str]:
    """A property, and those of the report that it is made of."""
    below = (part for part in PARTS.get(Claim(name), ()) if part in report.properties)
    return [name, *(other for part in below for other in parts_of(report, part))]


def _causes(report: Report, name: str, kind: Verdict) -> list[str]:
    """The most basic properties of that verdict among its parts, or else the property itself."""
    parts = PARTS[Claim(name)] if name in _COMPOUND else ()
    below = [c for part in parts if part in report.properties for c in _causes(report, part, kind)]
    return below or [str(name)] * (report.properties[name].verdict is kind)


def tally(verdicts: Iterable[Verdict]) -> str:
    if len(counts := Counter(verdicts)) == 1:
        return "all " * (counts.total() > 1) + next(iter(counts))
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def sentence(text: str) -> str:
    """A text that starts with the label of an equation keeps the case of its module's name."""
    is_label = text.partition(" ")[2].startswith("[")
    return text and f"{text if is_label else text[0].upper() + text[1:]}."


def _and(names: Iterable[str]) -> str:
    *others, last = distinct = list(dict.fromkeys(names))
    return series(distinct, 4) if distinct[4:] or not others else f"{', '.join(others)} and {last}"


def _listing(names: Sequence[str]) -> str:
    return f"{_and(names)} {'are' if names[1:] else 'is'}"
