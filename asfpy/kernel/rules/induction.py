"""What follows from a theory of `kernel/induction/`.

Suppose that a term is safe, and that each rule which it can reach agrees with evaluation. A step
then leaves it safe, with the same value: it is in an argument that a selector drops, or evaluation
would take it too, or its rule is a safe lemma, or a sound import answers for it. So all reducts of
the term have that value as their one normal form.

`imports` has a pair for each import of the theory's layer: that it is sound, and its values. They
are needed only for an import that answers for something.
"""

from collections.abc import Container, Iterable, Sequence

import attrs

from asfpy.kernel.certificates import NotCovered, require
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.calls import has_a_value
from asfpy.kernel.coverage.junk import exposed_to_junk
from asfpy.kernel.coverage.values import is_settled, shown_sorts
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import (
    Fact,
    Premise,
    conclude,
    expect,
    expect_each,
    numbers_of,
    says,
    symbols_of,
)
from asfpy.kernel.features import REPLAYABLE, understand, validate_units
from asfpy.kernel.induction.definitions import meeting_representations, validate_law
from asfpy.kernel.induction.execution import overlapping
from asfpy.kernel.induction.invariants import assuming, preservation
from asfpy.kernel.induction.theory import Domain, Theory, genuine
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols, symbols_in
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Var, nodes

Imports = Sequence[tuple[Premise, Premise]]


@attrs.frozen
class Law:
    """The subject of `Claim.LAW`."""

    system: System
    law: Axiom

    @property
    def name(self) -> str:
        return self.law.label


def leaning(theory: Theory, roots: Iterable[Symbol]) -> set[Symbol]:
    """The functions for which an import must answer, if terms over some roots are to be safe."""
    # A function need not be defined to be called: the paths of its caller may go through it.
    reached = [f for f in reachable_symbols(theory.system, roots) if f not in theory.borrowed]
    doubtful = set(overlapping(theory, reached)) - theory.equations
    return {*theory.borrowed, *(rule.left.symbol for rule in doubtful)}


def _require_model(domain: Domain) -> None:
    """The logic takes literals and units as they stand, so they must be values."""
    system = domain.system
    understand(system, system.rules, REPLAYABLE)
    validate_units(system)
    units = (f.unit for f in domain.values if f.unit and f.unit.role is not Role.LITERAL)
    require(domain.values.issuperset(units), "a unit is no value", NotCovered)


def _answers(theory: Theory, wanted: set[Symbol], imports: Imports) -> list[Fact]:
    """An import answers for its functions if they meet only its own terms, and give our values."""
    domain, system, premises = genuine(theory).domain, theory.system, list[Fact]()
    _require_model(domain)
    for other, (is_sound, has_values) in zip(domain.layer.imports, imports, strict=False):
        if is_sound and has_values and not wanted.isdisjoint(known := set(other.symbols)):
            sound, values = (
                expect(is_sound, Claim.SOUND, other),
                expect(has_values, Claim.VALUES, other),
            )
            ours = {v for v in domain.values if v.result in other.sorts or v in known}
            theirs = set(symbols_of(values, other))
            require(theirs <= ours <= known, f"{other.name} has other values")
            shown = shown_sorts(other)
            unseen = (v for v in ours - theirs if v in other.hidden and v.result in shown)
            require(not any(unseen), f"{other.name} says nothing of a hidden value")
            require(is_settled(other, system, ours, domain.values), f"{other.name} is not settled")
            lefts = (rule.left for rule in system.rules if rule.left.symbol not in known)
            prying = set(symbols_of(sound, other)).intersection(symbols(*lefts))
            require(not prying, "a variable may stand for junk")
            # A sound import may hide a function that is not total.
            wanted = wanted - (known - system.representation - (other.hidden & theory.borrowed))
            premises += sound, values
    require(not wanted, "no import answers for a function", NotCovered)
    return premises


def holds(theory: Theory, law: Axiom, invariants: Sequence[Axiom], imports: Imports) -> Fact:
    """A safe lemma is a law, if no value is left out. It may assume invariants that are kept."""
    system = theory.system
    require(theory.domain.values >= system.constructors - system.partial, "a value is left out")
    kept = [k for i in range(len(invariants)) for k in preservation(system, invariants, i + 1)]
    lemmas = [*kept, *[assuming(system, invariants, law.bare)] * (law.bare not in invariants)]
    return conclude(Claim.LAW, Law(system, law), *_safe_lemmas(theory, lemmas, imports))


def satisfied(extension: Extension, theory: Theory, values: Premise, imports: Imports) -> Fact:
    """So is each axiom that is owed."""
    system, known = extension.system, expect(values, Claim.VALUES, extension.system)
    require(theory.system is system, "the theory is of another system")
    require(theory.domain.values.issuperset(symbols_of(known, system)), "a value is left out")
    lemmas = [owed.axiom.bare for owed in extension.owed]
    return conclude(Claim.AXIOMS, extension, known, *_safe_lemmas(theory, lemmas, imports))


def _safe_lemmas(theory: Theory, laws: Sequence[Axiom], imports: Imports) -> list[Fact]:
    for law in laws:
        validate_law(theory, law)
    roots = symbols(*(term for law in laws for term in law.terms))
    wanted = leaning(theory, roots)
    # A law can build or match a term of a representation that no closed term reaches.
    inner = meeting_representations(theory.domain)
    require(wanted.isdisjoint(inner), "no import answers for a representation", NotCovered)
    return _answers(theory, wanted, imports)


def _functions(theory: Theory, among: Iterable[Symbol]) -> list[Symbol]:
    """Those that have arguments to be called on, and are not given to have a value."""
    domain = theory.domain
    return [
        f
        for f in among
        if domain.inhabited.issuperset(f.arguments) and not (f.partial or domain.is_built_in(f))
    ]


def of_closed_terms(claim: Claim, theory: Theory, imports: Imports) -> Fact:
    """If each visible function is total, then each total closed term is safe, by induction on it.

    For soundness, the hidden functions must be total too. Only a dropped argument is then junk.
    """
    system, domain = theory.system, theory.domain
    claims = Claim.WEAKLY_NORMALISING, Claim.VALUES, Claim.GROUND_CONFLUENT, Claim.SOUND
    require(claim in claims, f"a theory does not show {claim}")
    require(claim in claims[:2] or not system.partial, "a partial term has no value", NotCovered)
    roots = _functions(theory, system.symbols if claim is Claim.SOUND else system.visible)
    doubtful = {f for f in roots if not theory.is_total(f)}
    require(all(f.role is not Role.PRIMITIVE for f in doubtful), "an operation may be stuck")
    sorts = list({f.result for f in system.visible})
    sorts += shown_sorts(system) if claim is Claim.VALUES else ()
    for value in (f for sort in sorts for f in domain.constructors.get(sort, ())):
        require(value not in system.unfinished, "a value is no result")
        sorts += (sort for sort in value.arguments if sort not in sorts)
    checked = () if claim is Claim.WEAKLY_NORMALISING else (f for f in roots if f not in doubtful)
    premises = _answers(theory, doubtful | leaning(theory, checked), imports)
    named: Container[Symbol] = domain.values if claim is Claim.VALUES else ()
    if claim is Claim.SOUND:
        named = _exposed(theory, doubtful | theory.borrowed, premises)
    numbers = _supposed(theory) if claim is Claim.WEAKLY_NORMALISING else numbers_of(named, system)
    return conclude(claim, system, *premises, symbols=numbers)


def _exposed(theory: Theory, answered: set[Symbol], premises: Sequence[Fact]) -> set[Symbol]:
    """If every call in the other rules has a value, only what imports answer for makes junk."""
    system, domain = theory.system, theory.domain
    rules = (rule for rule in system.rules if rule.left.symbol not in answered)
    for call in (node for rule in rules for term in rule.terms[1:] for node in nodes(term)):
        is_safe = isinstance(call, Var) or theory.is_total(call.symbol)
        if not (
            is_safe
            or (isinstance(call, App) and domain.is_built_in(call.symbol) and has_a_value(call))
        ):
            return exposed_to_junk(system)
    sound = ((p, i) for p in premises for i in domain.layer.imports if says(p, Claim.SOUND, i))
    return {f for premise, other in sound for f in symbols_of(premise, other)}


def _supposed(theory: Theory) -> tuple[int, ...]:
    """What `of_closed_terms` has checked of a theory: its values, and then its trust too."""
    values, system = theory.domain.values, theory.system
    return numbers_of(values, system) + numbers_of(values | theory.borrowed, system)


def evaluating(theory: Theory, weak: Premise, imports: Sequence[Premise]) -> Fact:
    """With no selector and no choice of rule, each innermost reduction is the evaluation.

    The imports answer for their own total closed terms. `weak` must come from `of_closed_terms`.
    """
    system, layer = genuine(theory).system, theory.domain.layer
    fresh = _functions(theory, (f for f in layer.symbols if f in system.visible))
    require(all(map(theory.is_total, fresh)), "a call may fail")
    known = expect(weak, Claim.WEAKLY_NORMALISING, system)
    require(known.symbols == _supposed(theory), "the premise is of another theory")
    require(theory.domain.waiting.keys().isdisjoint(symbols_in(layer.rules)), "an argument waits")
    require(not overlapping(theory, layer.symbols), "another rule may be taken")
    require(leaning(theory, fresh) <= theory.borrowed, "an import may give another result")
    called = (g for f in symbols_in(layer.rules) for g in (f, *f.uses) if g in system.rules_of)
    private = system.hidden | system.partial
    require(not any(g in layer.old and g in private for g in called), "a call is not the import's")
    for other in layer.imports:
        own = theory.domain.values.intersection(other.symbols)
        require(
            is_settled(other, system, own, theory.domain.values), f"{other.name} is not settled"
        )
    premises = expect_each(imports, Claim.EVALUATES, layer.imports)
    return conclude(Claim.EVALUATES, system, known, *premises)
