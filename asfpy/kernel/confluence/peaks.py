"""A counterexample to confluence: a term with two reducts that have no reduct in common."""

from typing import assert_never

import attrs

from asfpy.kernel.caps import cap, clash
from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.coverage.junk import in_sight
from asfpy.kernel.moves import CONDITION_STEPS, Moves, end_of, replay
from asfpy.kernel.normal_forms import normal_form
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import reducts
from asfpy.terms.rule import free_variables
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import Term


@attrs.frozen
class FiniteReducts:
    """All the reducts of each end, itself included."""

    sets: tuple[tuple[Term, ...], tuple[Term, ...]]


@attrs.frozen
class ClashingCaps:
    caps: tuple[Term, Term]


@attrs.frozen
class DisjointGrammars:
    grammars: tuple[Grammar, Grammar]


@attrs.frozen
class Evaluations:
    """What evaluation makes of each end, in too many steps to write out."""

    results: tuple[Term, Term]


Apartness = FiniteReducts | ClashingCaps | DisjointGrammars | Evaluations


@attrs.frozen
class Peak:
    start: Term
    sides: tuple[Moves, Moves]
    apartness: Apartness

    @property
    def ends(self) -> tuple[Term, Term]:
        return end_of(self.start, self.sides[0]), end_of(self.start, self.sides[1])

    @property
    def normal_forms(self) -> tuple[Term, ...]:
        """The two that it shows the start to have, if it does."""
        match self.apartness:
            case Evaluations(results):
                return results
            case FiniteReducts(((left,), (right,))):
                return left, right
        return ()

    @property
    def method(self) -> str:
        if self.normal_forms:
            return "two normal forms"
        match self.apartness:
            case FiniteReducts():
                return "peak, finitely many reducts"
            case ClashingCaps():
                return "peak, clashing caps"
        return "peak, tree grammars"


def validate_peak(peak: Peak, system: System, *, ground: bool = False) -> None:
    """Accept a peak as refuting confluence, or with `ground` that of visible closed terms."""
    rules = set(system.rules)
    left, right = ends = [replay(system, rules, peak.start, moves) for moves in peak.sides]
    if ground:
        require(is_ground(peak, system), "the peak is not one of visible closed terms")
    match peak.apartness:
        case FiniteReducts(sets):
            for end, terms in zip(ends, sets, strict=True):
                require(end in terms and _is_closed(system, set(terms)), "a reduct is missing")
            require(set(sets[0]).isdisjoint(sets[1]), "the ends have a common reduct")
        case ClashingCaps(caps):
            require(caps == (cap(system, left), cap(system, right)), "a cap is wrong")
            require(clash(*caps), "the caps do not clash")
        case DisjointGrammars(grammars):
            require(not system.has_laws, "a grammar knows no laws")
            for end, grammar in zip(ends, grammars, strict=True):
                _validate_grammar(grammar, system, end, peak)
            require(not grammars[0].meets(grammars[1]), "the grammars have a term in common")
        case Evaluations(results):
            found = tuple(normal_form(system, end, ()) for end in ends)
            require(found == results and found[0] != found[1], "the ends have one normal form")
        case other:
            assert_never(other)


def is_ground(peak: Peak, system: System) -> bool:
    """Whether a peak is one of visible closed terms. A variable of a parameter sort is a value."""
    closed = all(x.sort.parameter for x in variables(peak.start, *peak.ends))
    return closed and in_sight(system, symbols(peak.start))


def _is_closed(system: System, terms: set[Term]) -> bool:
    try:
        return all(
            step.term in terms and not (step.rule and free_variables(step.rule))
            for term in terms
            for step in reducts(system, term, Limits(max_steps=CONDITION_STEPS * len(system.rules)))
        )
    except LimitError as error:
        raise InvalidCertificate(f"a condition cannot be decided: {error}") from None


def _validate_grammar(grammar: Grammar, system: System, end: Term, peak: Peak) -> None:
    require(grammar.is_well_formed(), "a grammar is ill-formed")
    require(grammar.productions.keys().isdisjoint(variables(*peak.ends)), "a name has two uses")
    require(grammar.start in grammar.generating(end), "a grammar does not generate its term")
    require(grammar.is_closed(system), "a grammar is not closed under the rules")
