"""What a proof takes for granted, and what a module hands on to those that import it."""

import enum
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from asfpy.checks.verdict import Finding, Report, Verdict, worst

#: The tested obligations from which something follows, or None if it is not known to follow.
Given = tuple[str, ...] | None


def assuming(*premises: Given) -> Given:
    """All the premises together."""
    known = [premise for premise in premises if premise is not None]
    if len(known) < len(premises):
        return None
    return tuple(dict.fromkeys(obligation for premise in known for obligation in premise))


def cite(module: str, name: str, finding: Finding | None) -> Given:
    """A property as a premise. If it is only tested, with no suspect, it becomes an obligation."""
    if finding is None or finding.witness or finding.verdict in (Verdict.UNKNOWN, Verdict.REFUTED):
        return None
    return finding.given if finding.holds else (f"{module}: {name}",)


def concluded(given: Sequence[str], method: str, explanation: Iterable[str]) -> Finding:
    verdict = Verdict.CONDITIONAL if given else Verdict.PROVED
    return Finding(verdict, method, given=tuple(given), explanation=tuple(explanation))


def conjunction(parts: Mapping[str, Finding]) -> Finding:
    """The finding for a property that is defined as all of the named parts."""
    verdict = worst(part.verdict for part in parts.values())
    name, weakest = next(item for item in parts.items() if item[1].verdict is verdict)
    if not weakest.holds:
        return attrs.evolve(weakest, explanation=(f"See {name}.",))
    given = assuming(*(part.given for part in parts.values())) or ()
    return concluded(given, " and ".join(parts), ())


class Shape(enum.IntEnum):
    """How rules overlap. All but the last are left-linear and have no conditions."""

    ORTHOGONAL = 0
    #: All overlaps are trivial and at the root.
    ALMOST_ORTHOGONAL = 1
    #: All overlaps are trivial.
    WEAKLY_ORTHOGONAL = 2
    OTHER = 3


@attrs.frozen
class Summary:
    """A report, with the lemmas that `theorem.py` carries up the import graph."""

    report: Report
    shape: Shape = attrs.field(default=Shape.OTHER, converter=Shape)
    #: The numbers, in the system's `symbols`, of those that visible closed normal forms hold.
    values: tuple[int, ...] = ()
    #: That `values` is right.
    values_given: Given = None
    #: That innermost evaluation of a visible function on values ends, in a value.
    evaluates: Given = None
    #: That it does, and that no rule changes the value of a term.
    sound: Given = None
    #: Whether the time limit stopped the checks before each property had had its turn.
    cut_short: bool = False

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Summary":
        """The inverse of `attrs.asdict`."""
        fields: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value for key, value in data.items()
        }
        fields["report"] = Report.from_json(data["report"])
        return cls(**fields)
