"""Verdicts and reports: plain text and data, as users and their scripts see them."""

import enum
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from asfpy.kernel.claims import Claim
from asfpy.terms.place import Place

PROPERTIES = (
    Claim.REGULAR.value,
    Claim.TERMINATING.value,
    Claim.CONFLUENT.value,
    Claim.WEAKLY_NORMALISING.value,
    Claim.STRONGLY_NORMALISING.value,
    Claim.GROUND_CONFLUENT.value,
    Claim.SUFFICIENTLY_COMPLETE.value,
    Claim.CONSERVATIVE.value,
    Claim.NORMAL_EXTENSION.value,
    Claim.STRONGLY_NORMAL_EXTENSION.value,
    Claim.SEMICOMPLETE.value,
    Claim.COMPLETE.value,
    Claim.AXIOMS.value,
)
DECIDING = (Claim.NORMAL_EXTENSION.value, Claim.SEMICOMPLETE.value, Claim.AXIOMS.value)
#: The method by which `axioms` holds of a module that binds no parameter with axioms.
NOTHING_OWED = "nothing owed"
#: The method of whatever the clock cut off.
TIMEOUT = "timeout"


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
    #: The line to look at for a refutation or a doubt, and what would mend it. Not in the JSON.
    place: Place | None = None
    advice: str = ""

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
        place = data.get("place") and Place(**data["place"])
        return cls(**{**data, **lists, "place": place})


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
    #: The declarations of the partial functions that the module adds.
    partial: tuple[str, ...] = ()

    @property
    def deciding(self) -> Verdict:
        """The worst verdict of the deciding properties, or of all if those were not checked."""
        names = [name for name in DECIDING if name in self.properties] or self.properties
        return worst(self.properties[name].verdict for name in names)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Report":
        """The inverse of `attrs.asdict`."""
        findings = {name: Finding.from_json(item) for name, item in data["properties"].items()}
        lists = (
            tuple(data.get(key, ())) for key in ("constructors", "rejected", "notes", "partial")
        )
        return cls(data["name"], data["rules"], findings, *lists)


#: All that is known of an obligation whose own finding was not asked for.
ONLY_TESTED = Finding(Verdict.TESTED, "")
