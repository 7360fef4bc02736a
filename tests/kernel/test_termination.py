"""The validator, given damaged proofs and proofs that break one side condition."""

import attrs
import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.kernel.termination.proofs import (
    Decrease,
    Refinement,
    Removal,
    TerminationProof,
    validate_termination,
)
from asfpy.kernel.termination.refinements import Split, Way
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.terms.interpretation import Weights
from asfpy.terms.structure import symbols
from tests.provers.termination.systems import DIVISION, EITHER, TOYAMA, proved, trs


def rejected(proof, system, complaint=None, **options):
    with pytest.raises(InvalidCertificate, match=complaint):
        validate_termination(proof, system.rules, **options)


def only_cycle(system):
    graph = PairGraph(system.rules, innermost=False)
    (cycle,) = graph.cycles(graph.pairs())
    return cycle


def algebra(terms, meanings):
    """`meanings` gives a constant and then the coefficients, by name."""
    named = [f for f in symbols(*terms) if f.name in meanings]
    return Algebra(1, {f: ((Linear(meanings[f.name][0], meanings[f.name][1:]),),) for f in named})


def by_values(system, meanings):
    cycle = only_cycle(system)
    order = algebra([cycle[0].left, *(t for r in system.rules for t in r.terms)], meanings)
    return TerminationProof(steps=(Decrease(cycle, order, cycle),))


def test_every_step_of_a_proof_is_needed():
    system = trs(DIVISION)
    proof = proved(system)
    assert len(proof.steps) == 2
    for i, step in enumerate(proof.steps):
        before, after = proof.steps[:i], proof.steps[i + 1 :]
        damaged = [
            (),
            (step, step),
            (attrs.evolve(step, removed=()),),
            (attrs.evolve(step, cycle=()),),
            (attrs.evolve(step, order=Algebra(1, {})),),
            (attrs.evolve(step, order=Algebra(0, {})),),
            (attrs.evolve(step, order=Projection({})),),
            (attrs.evolve(step, order=Projection({step.cycle[0].left.symbol: 2})),),
            (attrs.evolve(step, order=PathOrder({}, {step.cycle[0].left.symbol: (-1,)})),),
        ]
        for middle in damaged:
            rejected(attrs.evolve(proof, steps=(*before, *middle, *after)), system)


def test_a_proof_is_of_no_use_for_other_rules():
    proof = proved(trs(DIVISION))
    rejected(proof, trs(DIVISION.replace("m(x,0) -> x", "m(x,0) -> s(x)")))
    rejected(proof, trs(DIVISION + " w -> w"))
    rejected(proof, trs(DIVISION + " w -> x"), "new variable")
    rejected(TerminationProof(weights=Weights(())), trs(DIVISION))


def test_innermost_is_not_passed_off_as_full_termination():
    system = trs(TOYAMA)
    proof = proved(system, innermost=True)
    rejected(proof, system, "not enough")
    rejected(attrs.evolve(proof, overlay=True), system, "does not imply")


def test_only_a_cycle_out_of_focus_may_be_left():
    system = trs("w(x) -> w(x)  f(s(x)) -> f(x)")
    proof = proved(system, focus=system.rules[1:])
    rejected(proof, system)
    rejected(proof, system, "left open", focus=system.rules)


def test_usable_rules_must_not_increase():
    values = {"f♯": (0, 1), "s": (1, 1), "g": (0, 1)}
    good, bad = (trs(f"f(s(x)) -> f(g(x))  g(x) -> {right}") for right in ("x", "s(x)"))
    validate_termination(by_values(good, values), good.rules)
    rejected(by_values(bad, values), bad, "usable rule")


def test_a_negative_constant_stops_at_zero():
    system = trs("f(x) -> f(p(x))")
    rejected(by_values(system, {"f♯": (0, 1), "p": (-1, 1)}), system, "does not decrease")


def test_a_coefficient_is_never_negative():
    system = trs("f(x) -> f(s(x))")
    rejected(by_values(system, {"f♯": (9, -1), "s": (1, 1)}), system, "not monotone")


@pytest.mark.parametrize("f", [(0, 0), (-1, 1)])
def test_a_removed_rule_decreases_in_every_context(f):
    system = trs("f(b) -> f(a)  a -> b")
    order = algebra(system.rules[0].terms, {"f": f, "a": (1,)})
    rejected(TerminationProof((Removal(order, system.rules[1:]),)), system, "strictly monotone")


def test_a_removal_allows_no_other_rule_to_increase():
    system = trs("a -> b  b -> a")
    order = algebra(system.rules[0].terms, {"a": (1,)})
    rejected(TerminationProof((Removal(order, system.rules[:1]),)), system, "does not decrease")


@pytest.mark.parametrize("way", Way)
@pytest.mark.parametrize("rules", [TOYAMA, "f(x) -> f(s(x))", "f(a) -> f(or(a,b))" + EITHER])
def test_a_pair_cannot_be_refined_away(rules, way):
    system = trs(rules)
    cycle = only_cycle(system)
    step = Refinement(cycle, (Split(cycle[0], way, ()),))
    rejected(TerminationProof(steps=(step,)), system, "does not give")
