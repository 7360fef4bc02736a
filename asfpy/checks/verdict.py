"""Verdicts and reports: plain text and data, so that they cross processes and cache as JSON."""

import enum
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

REGULAR = "regular"
TERMINATING = "terminating"
CONFLUENT = "confluent"
WEAKLY_NORMALISING = "weakly-normalising"
STRONGLY_NORMALISING = "strongly-normalising"
GROUND_CONFLUENT = "ground-confluent"
SUFFICIENTLY_COMPLETE = "sufficiently-complete"
CONSERVATIVE = "conservative"
NORMAL_EXTENSION = "normal-extension"
STRONGLY_NORMAL_EXTENSION = "strongly-normal-extension"
SEMICOMPLETE = "semicomplete"
COMPLETE = "complete"

PROPERTIES = (
    REGULAR,
    TERMINATING,
    CONFLUENT,
    WEAKLY_NORMALISING,
    STRONGLY_NORMALISING,
    GROUND_CONFLUENT,
    SUFFICIENTLY_COMPLETE,
    CONSERVATIVE,
    NORMAL_EXTENSION,
    STRONGLY_NORMAL_EXTENSION,
    SEMICOMPLETE,
    COMPLETE,
)
DECIDING = (NORMAL_EXTENSION, SEMICOMPLETE)
#: The properties that are defined as two others together.
PARTS = {
    NORMAL_EXTENSION: (SUFFICIENTLY_COMPLETE, CONSERVATIVE),
    SEMICOMPLETE: (WEAKLY_NORMALISING, GROUND_CONFLUENT),
    COMPLETE: (STRONGLY_NORMALISING, GROUND_CONFLUENT),
}

#: The method that refutes `regular` if nothing worse is wrong.
TRIVIAL_OVERLAPS = "only trivial overlaps"


class Verdict(enum.StrEnum):
    """From best to worst."""

    PROVED = "proved"
    CONDITIONAL = "conditional"
    TESTED = "tested"
    UNKNOWN = "unknown"
    REFUTED = "refuted"


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index, default=Verdict.PROVED)


@attrs.frozen
class Finding:
    """What is known of one property of one module."""

    verdict: Verdict = attrs.field(converter=Verdict)
    method: str
    #: The counterexample of a refutation, or the suspect term of an unknown.
    witness: str | None = None
    #: The tested obligations that a conditional proof rests on, each as `MODULE: property`.
    given: tuple[str, ...] = ()
    #: One line on what the witness does, how much was tested, or why nothing is known.
    detail: str = ""
    #: The proof or the counterexample, line by line.
    explanation: tuple[str, ...] = ()
    #: The import in which a refutation or a doubt arose, if not in this module.
    origin: str = ""

    @property
    def holds(self) -> bool:
        """Whether there is a proof, outright or from obligations."""
        return self.verdict in (Verdict.PROVED, Verdict.CONDITIONAL)

    @property
    def refuted(self) -> bool:
        return self.verdict is Verdict.REFUTED

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Finding":
        lists = {"given": tuple(data["given"]), "explanation": tuple(data["explanation"])}
        return cls(**{**data, **lists})


@attrs.frozen
class Report:
    """The findings for one module. `rules` counts its own equations."""

    name: str
    rules: int
    properties: Mapping[str, Finding]
    #: The declarations of the constructors that the module adds.
    constructors: tuple[str, ...] = ()
    #: Why the module's `model` or `weights` section is wrong.
    rejected: tuple[str, ...] = ()
    #: What the verdicts take for granted, such as built-in numbers.
    notes: tuple[str, ...] = ()

    @property
    def deciding(self) -> Verdict:
        """The worst verdict of the deciding properties, or of all if those were not checked."""
        names = [name for name in DECIDING if name in self.properties] or self.properties
        return worst(self.properties[name].verdict for name in names)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Report":
        """The inverse of `attrs.asdict`."""
        findings = {name: Finding.from_json(item) for name, item in data["properties"].items()}
        lists = (tuple(data[key]) for key in ("constructors", "rejected", "notes"))
        return cls(data["name"], data["rules"], findings, *lists)
