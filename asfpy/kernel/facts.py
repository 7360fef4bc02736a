"""Facts: values that only the kernel can make, as theorems are in HOL Light.

A fact names its subject by digest, so it is small, and means the same in another process.
"""

import sys
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple, NoReturn, Protocol, final

from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.terms.digest import digest
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term


class Subject(Protocol):
    """A `System`, a `Layer` or an `Extension`."""

    @property
    def name(self) -> str: ...


class Obligation(NamedTuple):
    module: str
    claim: Claim
    subject: bytes

    def __str__(self) -> str:
        return f"{self.module}: {self.claim}"


@final
class Fact:
    """If all that is `given` is true, then the claim `holds` of the subject, or else it fails."""

    __slots__ = ("claim", "given", "holds", "subject", "symbols", "witness")

    claim: Claim
    subject: bytes
    holds: bool
    given: tuple[Obligation, ...]
    #: The symbols that the claim speaks of, by their numbers in the system.
    symbols: tuple[int, ...]
    #: For a refutation, the term that shows it.
    witness: Term | None

    def __new__(cls, *_: object, **__: object) -> "Fact":
        raise TypeError("only the kernel makes a fact")

    def __init_subclass__(cls) -> NoReturn:
        raise TypeError("only the kernel makes a fact")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise TypeError("a fact cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise TypeError("a fact cannot be changed")

    def __reduce__(self) -> tuple[object, ...]:
        return _make, tuple(getattr(self, name) for name in self.__slots__)

    def __repr__(self) -> str:
        return f"<Fact {'' if self.holds else 'not '}{self.claim}>"


#: A rule that is given None for a premise refuses, so attempts can be chained.
Premise = Fact | None


def _make(*fields: object) -> Fact:
    fact = object.__new__(Fact)
    for name, value in zip(Fact.__slots__, fields, strict=True):
        object.__setattr__(fact, name, value)
    return fact


def _require_kernel() -> None:
    if not sys._getframe(2).f_globals["__name__"].startswith("asfpy.kernel.rules."):
        raise TypeError("only the kernel makes a fact")


def conclude(
    claim: Claim,
    subject: Subject,
    *premises: Fact,
    symbols: Iterable[int] = (),
    supposing: Container[tuple[Claim, bytes]] = (),
) -> Fact:
    """The fact owes what its premises owe, but for what its claim is `supposing` anyway."""
    _require_kernel()
    owed = dict.fromkeys(item for premise in premises for item in premise.given)
    given = tuple(item for item in owed if (item.claim, item.subject) not in supposing)
    return _make(claim, given, True, digest(subject), tuple(symbols), None)


def refute(claim: Claim, subject: Subject, witness: Term | None) -> Fact:
    _require_kernel()
    return _make(claim, (), False, digest(subject), (), witness)


def assume(claim: Claim, subject: Subject) -> Fact:
    """Any claim follows from itself."""
    owed = Obligation(subject.name, claim, digest(subject))
    return _make(claim, (owed,), True, owed.subject, (), None)


def numbers_of(chosen: Container[Symbol], system: System) -> tuple[int, ...]:
    return tuple(i for i, symbol in enumerate(system.symbols) if symbol in chosen)


def symbols_of(fact: Fact, system: System) -> list[Symbol]:
    return [system.symbols[i] for i in fact.symbols]


def says(premise: Premise, claim: Claim, subject: Subject, *, holds: bool = True) -> bool:
    return (
        isinstance(premise, Fact)
        and (premise.claim, premise.holds) == (claim, holds)
        and premise.subject == digest(subject)
    )


def expect(premise: Premise, claim: Claim, subject: Subject, *, holds: bool = True) -> Fact:
    require(says(premise, claim, subject, holds=holds), f"{subject.name} lacks a premise: {claim}")
    assert premise
    return premise


def expect_each(
    premises: Sequence[Premise], claim: Claim, subjects: Sequence[Subject]
) -> list[Fact]:
    require(len(premises) == len(subjects), f"an import lacks a premise: {claim}")
    return [expect(p, claim, subject) for p, subject in zip(premises, subjects, strict=False)]
