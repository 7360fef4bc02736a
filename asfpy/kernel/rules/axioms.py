"""That the actuals of a module's bindings satisfy the axioms of their parameters."""

from asfpy.kernel.actuals import validate_sample
from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.calls import validate_closed
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import Fact, Premise, conclude, expect, refute, symbols_of
from asfpy.kernel.normal_forms import normal_form
from asfpy.kernel.small_models import always, as_rows
from asfpy.terms.axiom import Axiom, OwedAxiom
from asfpy.terms.structure import variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var


def satisfied(extension: Extension, values: Premise) -> Fact:
    """An axiom holds if the module assumes the very same, or if it holds in all small models."""
    system = extension.system
    assumed = set(map(_shape, system.axioms))
    others = [owed.axiom for owed in extension.owed if _shape(owed.axiom) not in assumed]
    if not others:
        return conclude(Claim.AXIOMS, extension)
    known = expect(values, Claim.VALUES, system)
    for axiom in others:
        holds = always(system, set(symbols_of(known, system)), as_rows(axiom), exact=True)
        require(holds, f"{axiom.label} may fail")
    return conclude(Claim.AXIOMS, extension, known)


def _shape(axiom: Axiom) -> Axiom:
    """What an axiom says, whatever it and its variables are called."""
    names = {x: Var(str(i), x.sort) for i, x in enumerate(variables(*axiom.terms))}
    return Axiom(axiom.left, axiom.right, axiom.conditions).map(lambda t: substitute(t, names))


def broken(extension: Extension, sample: System, owed: OwedAxiom, values: Substitution) -> Fact:
    """Some values meet the conditions of an axiom, and its sides then differ."""
    require(owed in extension.owed, "the axiom is not owed")
    require(values.keys() == set(variables(*owed.axiom.terms)), "a variable has no value")
    require(all(x.sort is value.sort for x, value in values.items()), "a value is ill-sorted")
    instance = owed.axiom.map(lambda term: substitute(term, values))
    validate_sample(extension.system.covering(*instance.terms), sample, instance.terms)

    def result(term: Term) -> Term:
        return normal_form(sample, term, ())

    for value in values.values():
        validate_closed(sample, value)
        end = result(value)
        require(not extension.failures(end), "a variable stands for no value")
    for c in instance.conditions:
        require((result(c.left) == result(c.right)) == c.positive, "a condition fails")
    require(result(instance.left) != result(instance.right), "the axiom holds there")
    return refute(Claim.AXIOMS, extension, instance.left)
