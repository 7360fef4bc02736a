"""Normal extensions (Rodenburg and Hoekzema 1987, section 4), and claims that have parts."""

from collections.abc import Iterable, Sequence

from asfpy.kernel.actuals import laws, validate_sample
from asfpy.kernel.certificates import require
from asfpy.kernel.claims import PARTS, Claim
from asfpy.kernel.confluence.peaks import Peak, validate_peak
from asfpy.kernel.coverage.calls import validate_closed, validate_total
from asfpy.kernel.coverage.junk import in_sight, may_make_junk
from asfpy.kernel.coverage.representatives import Profiles, Representatives
from asfpy.kernel.coverage.values import base_symbols, inner_constructors
from asfpy.kernel.extension import Extension, is_term_of
from asfpy.kernel.facts import Fact, Premise, conclude, expect, refute, says, symbols_of
from asfpy.kernel.features import REPLAYABLE, Feature, understand
from asfpy.kernel.layer import Layer
from asfpy.kernel.moves import CONDITION_STEPS, Moves
from asfpy.kernel.normal_forms import is_normal, is_only_normal_form, normal_form
from asfpy.kernel.rules.ground_confluence import validate_agreement_on_junk
from asfpy.terms.signature import Role
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children

_SEMICOMPLETE = PARTS[Claim.SEMICOMPLETE]
_COMPLETE = (*_SEMICOMPLETE, Claim.STRONGLY_NORMALISING)

#: For each claim, the others that it implies. Condition (i) gives each closed term a normal form,
#: by induction on the term.
_IMPLIED = {**PARTS, Claim.SUFFICIENTLY_COMPLETE: (Claim.WEAKLY_NORMALISING,)}


def _of_imports(extension: Extension, claims: Iterable[Claim]) -> set[tuple[Claim, bytes]]:
    return {(claim, other) for claim in claims for other in extension.below}


def sufficiently_complete(extension: Extension, values: Premise, weak: Premise) -> Fact:
    """Condition (i) holds if closed terms reach values, and those are normal forms of the base."""
    system = extension.system
    known = expect(values, Claim.VALUES, system)
    require(not extension.foreign_values(symbols_of(known, system)), "a value is not of the base")
    return conclude(
        Claim.SUFFICIENTLY_COMPLETE,
        extension,
        known,
        expect(weak, Claim.WEAKLY_NORMALISING, system),
        supposing=_of_imports(extension, _SEMICOMPLETE),
    )


def conservative(
    extension: Extension, unique: Premise, normal_forms: Sequence[Representatives] = ()
) -> Fact:
    """Condition (ii) holds if normal forms are `unique`, and those of the base stay normal.

    They do if each of the `intruders` matches only terms that the base can rewrite, and not
    by a default that the intruder would take the place of.
    """
    system, base = extension.system, extension.base
    claims = Claim.CONFLUENT, Claim.SOUND, Claim.SEPARATED
    if says(unique, Claim.GROUND_CONFLUENT, system):
        validate_agreement_on_junk(system)
    else:
        require(any(says(unique, claim, system) for claim in claims), "normal forms may be equal")
    assert unique
    if extension.intruders:
        # A condition of the base could see junk, which no automaton here speaks of.
        junk = any(may_make_junk(base, rule) for rule in base.rules)
        seeing = Feature.CONDITIONS | Feature.DEFAULTS
        understand(base, base.rules, REPLAYABLE & ~seeing if junk else REPLAYABLE)
    profiles = [
        (set(found.symbols), Profiles(found, extension.binding_base)) for found in normal_forms
    ]
    for rule in extension.intruders:
        wanted = base_symbols(extension, rule)
        fitting = [p for known, p in profiles if known.issuperset(wanted)]
        for left in extension.old_sides(rule):
            require(any(p.is_reducible(left) for p in fitting), f"{rule.label} may intrude")
    supposed = _of_imports(extension, _SEMICOMPLETE)
    return conclude(Claim.CONSERVATIVE, extension, unique, supposing=supposed)


def finite_calls(extension: Extension, finite: Premise) -> Fact:
    """A visible function on normal forms is a closed term."""
    premise = expect(finite, Claim.FINITE, extension.system)
    supposed = _of_imports(extension, _COMPLETE)
    return conclude(Claim.FINITE_CALLS, extension, premise, supposing=supposed)


def both(claim: Claim, extension: Extension, first: Premise, second: Premise) -> Fact:
    """By definition. For semicompleteness, this is the last step of the paper's theorem."""
    require(claim in PARTS, f"{claim} has no parts")
    parts = zip((first, second), PARTS[claim], strict=True)
    premises = [expect(premise, part, extension.subject(part)) for premise, part in parts]
    supposed = _of_imports(extension, _COMPLETE if claim is Claim.STRONGLY_NORMAL_EXTENSION else ())
    return conclude(claim, extension.subject(claim), *premises, supposing=supposed)


def by_consequence(claim: Claim, extension: Extension, refutation: Premise) -> Fact:
    """A claim fails if something that it implies does."""
    implied = _IMPLIED.get(claim, ())
    fails = (says(refutation, other, extension.subject(other), holds=False) for other in implied)
    require(any(fails), f"{claim} does not imply what is refuted")
    assert refutation
    return refute(claim, extension.subject(claim), refutation.witness)


def inherited(claim: Claim, layer: Layer, refutation: Premise) -> Fact:
    """A witness in a closed import is one here, but for a closed term that is now hidden."""
    about = [other for other in layer.imports if says(refutation, claim, other, holds=False)]
    require(about, "no import has this refutation")
    assert refutation
    has_formals = about[0].parameters or any(s.role is Role.PARAMETER for s in about[0].symbols)
    if claim is not Claim.REGULAR and has_formals:
        ours, theirs = ({*laws(s), *s.axioms} for s in (layer.system, about[0]))
        require(ours <= theirs, "a new law or axiom may bar its sample")
    if claim not in (Claim.REGULAR, Claim.TERMINATING, Claim.CONFLUENT):
        assert refutation.witness
        require(layer.system.hidden.isdisjoint(symbols(refutation.witness)), "it is hidden here")
        require(about[0].unfinished <= layer.system.unfinished, "its end may be a result here")
    return refute(claim, layer.system, refutation.witness)


def dead_end(claim: Claim, extension: Extension, sample: System, start: Term, moves: Moves) -> Fact:
    """A closed term has a normal form that is no result, or is not one of the base.

    If it is the only one, that refutes weak normalisation or condition (i). If there is a good one
    too, confluence fails instead, so semicompleteness or normal extension is refuted either way.
    """
    validate_sample(extension.system, sample, [start])
    validate_total(sample, start)
    end = normal_form(sample, start, moves)
    if claim in (Claim.WEAKLY_NORMALISING, Claim.SEMICOMPLETE):
        require(not sample.unfinished.isdisjoint(symbols(end)), "the normal form is a result")
    else:
        relative = Claim.SUFFICIENTLY_COMPLETE, Claim.NORMAL_EXTENSION
        require(claim in relative, f"a normal form does not refute {claim}")
        require(extension.failures(end), "the normal form is one of the base")
    if claim not in PARTS:
        require(is_only_normal_form(sample, start, moves), "the term may have another normal form")
    return refute(claim, extension.subject(claim), start)


def endless_call(extension: Extension, sample: System, refutation: Premise) -> Fact:
    """The closed term with an endless reduction is a function on normal forms."""
    start = expect(refutation, Claim.FINITE, extension.system, holds=False).witness
    assert isinstance(start, App)
    validate_sample(extension.system, sample, start.args)
    require(all(is_normal(sample, arg) for arg in start.args), "an argument is no normal form")
    return refute(Claim.FINITE_CALLS, extension, start)


def two_results(extension: Extension, sample: System, peak: Peak) -> Fact:
    """A module is no normal extension if a closed term has two reducts that cannot meet.

    By condition (i), each of them is or reaches a normal form, and the term has one of the base.
    Condition (ii) would make all those the same.
    """
    validate_sample(extension.system, sample, [peak.start, *peak.ends])
    validate_total(sample, peak.start)
    validate_peak(peak, sample, ground=True)
    for end in (end for end in peak.normal_forms or peak.ends if not is_normal(sample, end)):
        validate_total(sample, end)
    return refute(Claim.NORMAL_EXTENSION, extension, peak.start)


def equated(extension: Extension, sample: System, peak: Peak) -> Fact:
    """Two normal forms of the base are equal if a closed term or a hidden call reduces to both.

    The call's evaluation must end. Proofs say nothing of an endless one that no closed term makes.
    """
    start, inner = peak.start, inner_constructors(Layer(extension.system))
    validate_sample(extension.system, sample, [start, *peak.ends])
    is_call = isinstance(start, App) and start.symbol.role is not Role.PRIMITIVE
    for part in children(start) if is_call else [start]:
        validate_closed(sample, part, inner)
    if not in_sight(sample, symbols(start)):
        normal_form(sample, start, (), CONDITION_STEPS)
    validate_peak(peak, sample)
    ends = peak.normal_forms
    require(ends and all(is_normal(sample, end) for end in ends), "an end is no normal form")
    require(not any(map(extension.foreign, ends)), "an end is no normal form of the base")
    return refute(Claim.CONSERVATIVE, extension, peak.start)


def collapsed(
    extension: Extension, sample: System, start: Term, moves: Moves, part: System | None = None
) -> Fact:
    """Two normal forms of the base are equal if it gives a term one, and the module another.

    The term may be that normal form itself, or a call that the base left to a default. With a
    `part`, it is a call that this import left to a default, and that a sibling answers.
    """
    validate_sample(extension.system, sample, [start])
    validate_closed(sample, start)
    new = extension.overriding(part) if part else extension.own_intruders
    require(any(move.rule in new for move in moves), "no new equation is used")
    operators = extension.new_symbols(*(rule.left for rule in new))
    require(operators.isdisjoint(symbols(start)), "a new constructor may have equations")
    base = sample.without((*new, *extension.own_intruders))
    old = normal_form(base, start, ())
    require(not (extension.foreign(start) or extension.foreign(old)), "the term is not of the base")
    require(all(is_normal(base, arg) for arg in children(start)), "an argument is no value")
    if part:
        require(part in extension.parts, "the part is no import")
        plain = normal_form(base.without(rule for rule in part.rules if rule.default), start, ())
        require(is_term_of(part, start) and old != plain, "no default of the part gave it anything")
    end = normal_form(sample, start, moves)
    require(end != old and not extension.foreign(end), "it is not equal to another")
    return refute(Claim.CONSERVATIVE, extension, start)
