"""Termination on all terms, and that of a module's own recursion."""

from collections.abc import Sequence

from asfpy.kernel.actuals import validate_sample, validate_term
from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import Fact, Premise, conclude, expect, expect_each, refute
from asfpy.kernel.features import REPLAYABLE, Feature, understand, validate_units
from asfpy.kernel.layer import Layer
from asfpy.kernel.normal_forms import Divergence, validate_divergence
from asfpy.kernel.termination.proofs import (
    Loop,
    TerminationProof,
    validate_loop,
    validate_termination,
)
from asfpy.kernel.termination.recursion import (
    UNRAVELLED,
    Descent,
    recursive_groups,
    validate_descent,
)
from asfpy.terms.laws import holds_laws
from asfpy.terms.system import System


def terminating(system: System, proof: TerminationProof) -> Fact:
    """A system terminates if its unravelling does (Marchiori 1996), however conditions are read."""
    oriented = Feature.ORIENTED_CONDITIONS | Feature.REDUCIBLE_TARGETS
    understand(system, system.rules, UNRAVELLED | oriented)
    validate_units(system)
    validate_termination(proof, system.rules, operators=system.operators)
    return conclude(Claim.TERMINATING, system)


def recursion_ends(layer: Layer, descents: Sequence[Descent]) -> Fact:
    """Fresh calls cannot go on for ever if those within each recursive group cannot.

    An import calls nothing fresh, so an endless chain of calls stays, from some point on, within
    one component of the fresh call graph. With no such component, there is nothing to show.
    The claim is weaker if a group is left open that only partial functions lead to.
    """
    system = layer.system
    understand(system, layer.rules, UNRAVELLED | Feature.PARAMETER_PATTERNS)
    validate_units(system)
    claim = Claim.RECURSION_ENDS
    for group in recursive_groups(system, layer.symbols):
        if not any(set(group) <= set(descent.functions) for descent in descents):
            require(group[0] not in layer.total_symbols, f"the recursion of {group[0]} is open")
            claim = Claim.TOTAL_RECURSION_ENDS
    for descent in descents:
        validate_descent(system, descent)
    return conclude(claim, layer)


def terminating_by_layers(
    layer: Layer, recursion: Premise, orthogonal: Premise, imports: Sequence[Premise]
) -> Fact:
    """An almost orthogonal system terminates if its imports do and its own recursion ends.

    Innermost termination carries over from closed imports, and here it implies termination
    (Gramlich 1995). Termination itself does not carry over (Toyama 1987).
    """
    return conclude(
        Claim.TERMINATING,
        layer.system,
        *expect_each(imports, Claim.TERMINATING, layer.imports),
        expect(recursion, Claim.RECURSION_ENDS, layer),
        expect(orthogonal, Claim.ALMOST_ORTHOGONAL, layer.system),
    )


def looping(system: System, loop: Loop) -> Fact:
    """A term that rewrites to one with an instance of itself has an endless reduction."""
    understand(system, (rule for rule, _ in loop.steps), REPLAYABLE)
    used = (loop.start, *loop.substitution.values(), *loop.chosen.values())
    sides = (side for rule, _ in loop.steps for side in rule.terms)
    require(not holds_laws(*used, *sides), "an instance may lose its steps to a unit")
    validate_term(system, loop.start)
    validate_loop(loop, system)
    return refute(Claim.TERMINATING, system, loop.start)


def diverging(system: System, sample: System, divergence: Divergence) -> Fact:
    """So has a term that reaches one that recurs."""
    validate_sample(system, sample, [divergence.start, divergence.loop.start])
    validate_divergence(divergence, sample)
    return refute(Claim.TERMINATING, system, divergence.start)
