"""Proofs for the recursive functions of a system, each with as few other rules as will do."""

import contextlib
from collections.abc import Sequence

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.kernel.termination.recursion import Descent, recursion_problem
from asfpy.kernel.termination.unravelling import plain_rules
from asfpy.provers.termination.cycles import CycleBreaker, Tactic
from asfpy.provers.termination.prover import prove_termination
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, nodes

#: Functions that call each other.
Group = tuple[Symbol, ...]


def by_subterms(system: System, group: Group, budget: Budget) -> Descent | None:
    """The subterm criterion does not ask what another function gives, so it needs no other rule."""
    with contextlib.suppress(Exhausted, InvalidCertificate):
        graph = PairGraph(plain_rules(recursion_problem(system, group, ())), False, budget.spend)
        pending = graph.cycles(graph.pairs())
        steps = CycleBreaker(graph).advance(pending, [Tactic(())], budget)
        if not pending:
            return Descent(group, (), TerminationProof(steps=tuple(steps)))
    return None


def by_any_means(system: System, groups: Sequence[Group], budget: Budget) -> Descent | None:
    """Variables hold normal forms, so only conditions and a call's arguments run before it."""
    between: list[Term] = []
    for group in groups:
        for rule in rules_for(system, group):
            between += (*rule.left.args, *rule.terms[1:-1])
            calls = (n for n in nodes(rule.right) if isinstance(n, App) and n.symbol in group)
            between += (arg for call in calls for arg in call.args)
    functions = tuple(f for group in groups for f in group)
    known = tuple(reachable_symbols(system, symbols(*between)))
    rules, focus = recursion_problem(system, functions, known), rules_for(system, functions)
    proof = prove_termination(rules, budget, innermost=True, focus=focus)
    return Descent(functions, known, proof) if proof else None
