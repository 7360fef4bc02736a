"""Termination, as a module owes it: which rules go to the prover, and what its answer shows.

A module answers for its own recursion. An endless innermost evaluation makes an endless chain of
calls within one component of the call graph, and since closed imports call nothing fresh, that
component is fresh or an import's. Between two such calls only the functions in the arguments of
the second, and in conditions, can run, because variables hold normal forms. So the prover gets the
fresh recursive rules and the cone of those functions, and may leave the imports' cycles alone. The
subterm criterion is tried first and needs no cone, since it does not ask what a function gives.

A parameter function may give any value. Where that matters it gets rules that generate them all,
with one constant for all abstract values.
"""

import itertools
from collections.abc import Collection, Iterator, Sequence

import attrs

from asfpy.checks.scope import Scope
from asfpy.checks.unit import Layer
from asfpy.explain.termination import explain_termination
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.coverage.guards import applies_by_matching
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.proofs import Decrease, Step, TerminationProof, validate_termination
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.kernel.termination.unravelling import plain_rules
from asfpy.provers.counterexamples.enumeration import general
from asfpy.provers.termination import prove_termination
from asfpy.provers.termination.cycles import CycleBreaker, Tactic
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.graphs import components
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, nodes

_Rules = tuple[Rule, ...]
#: Functions that call each other.
_Group = tuple[Symbol, ...]


@attrs.frozen
class Descent:
    """A validated proof of termination."""

    proof: TerminationProof
    explanation: tuple[str, ...]

    @property
    def method(self) -> str:
        proof = self.proof
        if proof.weights:
            return "weights"
        if not proof.steps:
            return "interpretation" if proof.removals else "no recursion"
        simple = (isinstance(s, Decrease) and isinstance(s.order, Projection) for s in proof.steps)
        return "subterm criterion" if all(simple) and not proof.removals else "dependency pairs"


class Recursion:
    """With `values`, a proof holds whichever of them parameter functions give."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._answers: dict[tuple[_Rules, _Rules | None], Descent | None] = {}
        self._structural: dict[Layer, tuple[Descent, list[_Group]]] = {}
        self._proved: dict[Layer, bool] = {}

    def own(self, layer: Layer, values: Collection[Symbol] | None = None) -> Descent | None:
        """That no innermost evaluation recurses for ever through the fresh rules."""
        if layer not in self._structural:
            self._structural[layer] = self._by_structure(layer)
        descent: Descent | None
        descent, hard = self._structural[layer]
        if hard:
            system, lines = layer.system, descent.explanation if descent.proof.steps else ()
            budget = self._scope.share(0.2 if layer.imports else 0.45)
            descent = self._prove(_slice(system, hard), _rules(system, hard), budget, values)
            descent = descent and Descent(descent.proof, lines + descent.explanation)
        self._proved[layer] = self._proved.get(layer, True) and descent is not None
        return descent

    def has_proved(self, layer: Layer) -> bool:
        """Whether a search for a loop is likely to be in vain."""
        return self._proved.get(layer, False)

    def full(
        self, rules: _Rules, budget: Budget, values: Collection[Symbol] | None = None
    ) -> Descent | None:
        """That the rules terminate under every strategy."""
        return self._prove(rules, None, budget, values)

    def accepted(
        self, proof: TerminationProof | None, rules: _Rules, focus: _Rules | None = None
    ) -> Descent | None:
        scope, innermost = self._scope, _is_innermost(rules, focus)
        if proof and scope.accepts(
            validate_termination, proof, rules, innermost=innermost, focus=focus
        ):
            # Where the rules are only a slice, how they overlap says nothing about the system.
            shown = proof if focus is None else attrs.evolve(proof, overlay=False)
            return Descent(proof, tuple(explain_termination(shown, scope.notation_for(rules))))
        return None

    def _prove(
        self,
        rules: _Rules,
        focus: _Rules | None,
        budget: Budget,
        values: Collection[Symbol] | None,
    ) -> Descent | None:
        if values is not None and self._scope.parametrised:
            generators = _generators(rules, values)
            if generators is None:
                return None
            rules += generators
        if (rules, focus) not in self._answers:
            innermost = _is_innermost(rules, focus)
            proof = prove_termination(rules, budget, innermost=innermost, focus=focus)
            self._answers[rules, focus] = self.accepted(proof, rules, focus)
        return self._answers[rules, focus]

    def _by_structure(self, layer: Layer) -> tuple[Descent, list[_Group]]:
        """A proof for the groups that recurse on parts of their arguments, and the other groups."""
        system, groups = layer.system, _groups(layer)
        plain = [g for g in groups if not _inspects_parameter(_rules(system, [g]))]
        rules = _with_stand_ins(system, _rules(system, plain))
        steps, resisting = _project(rules, self._scope.share(0.3))
        if resisting:
            plain = [group for group in plain if resisting.isdisjoint(group)]
            rules = _with_stand_ins(system, _rules(system, plain))
            steps, resisting = _project(rules, self._scope.share(0.3))
        proof = TerminationProof(steps=steps) if plain and not resisting else None
        if descent := self.accepted(proof, rules):
            easy = set(plain)
            return descent, [group for group in groups if group not in easy]
        return Descent(TerminationProof(), ("No function here is recursive.",)), groups


def _groups(layer: Layer) -> list[_Group]:
    calls: dict[Symbol, list[Symbol]] = {rule.left.symbol: [] for rule in layer.rules}
    for rule in layer.rules:
        calls[rule.left.symbol] += [s for s in symbols(*rule.terms[1:]) if s in calls]
    found = components(calls, calls.__getitem__)
    return [tuple(group) for group in found if len(group) > 1 or group[0] in calls[group[0]]]


def _rules(system: System, groups: Sequence[_Group]) -> _Rules:
    return rules_for(system, itertools.chain(*groups))


def _slice(system: System, groups: Sequence[_Group]) -> _Rules:
    """The rules of the groups, and those that run between their calls."""
    between: list[Term] = []
    for group in groups:
        members = set(group)
        for rule in rules_for(system, group):
            between += (*rule.left.args, *rule.terms[1:-1])
            calls = (n for n in nodes(rule.right) if isinstance(n, App) and n.symbol in members)
            between += (arg for call in calls for arg in call.args)
    return rules_for(system, itertools.chain(*groups, reachable_symbols(system, symbols(*between))))


def _with_stand_ins(system: System, rules: _Rules) -> _Rules:
    """The rules, and one for each other function that they call, to say that it is one."""
    own = {rule.left.symbol for rule in rules}
    called = (s for s in symbols(*(t for rule in rules for t in rule.terms[1:])) if s not in own)
    others = (s for s in called if s in system.rules_of or s.role is Role.PARAMETER)
    return (*rules, *(Rule(general(s), _any(s.result), derived=True) for s in others))


def _project(rules: _Rules, budget: Budget) -> tuple[tuple[Step, ...], set[Symbol]]:
    """Steps by the subterm criterion, and the functions with a cycle that it does not break."""
    steps: list[Step] = []
    resisting: set[object] = set()  # An unravelled rule keeps its label and place.
    try:
        graph = PairGraph(plain_rules(rules), False, budget.spend)
        for cycle in graph.cycles(graph.pairs()):
            steps += CycleBreaker(graph).advance(pending := [cycle], [Tactic(())], budget)
            resisting.update((p.rule.label, p.rule.place) for rest in pending for p in rest)
    except (Exhausted, InvalidCertificate):
        return (), {rule.left.symbol for rule in rules}
    return tuple(steps), {r.left.symbol for r in rules if (r.label, r.place) in resisting}


def _inspects_parameter(rules: Sequence[Rule]) -> bool:
    return any(s.role is Role.PARAMETER for s in symbols(*(rule.left for rule in rules)))


def _is_innermost(rules: _Rules, focus: _Rules | None) -> bool:
    # One constant for all abstract values would make more redexes of a repeated variable.
    return focus is not None and all(map(applies_by_matching, rules))


def _generators(rules: Sequence[Rule], values: Collection[Symbol]) -> _Rules | None:
    """Rules by which each parameter function gives any value, if they can stand for it."""
    if _inspects_parameter(rules):
        return None
    used = symbols(*(term for rule in rules for term in rule.terms))
    formals = [symbol for symbol in used if symbol.role is Role.PARAMETER]
    sorts = list(dict.fromkeys(symbol.result for symbol in formals))
    for sort in sorts:
        parts = (part for value in values if value.result is sort for part in value.arguments)
        sorts += [part for part in dict.fromkeys(parts) if part not in sorts]
    if any(sort.literals for sort in sorts):
        return None

    def generated() -> Iterator[tuple[App, Term]]:
        for symbol in formals:
            yield general(symbol), _any(symbol.result)
        for value in values:
            if value.result in sorts and not value.result.parameter:
                yield _any(value.result), App(value, tuple(map(_any, value.arguments)))

    return tuple(Rule(left, right, tag="parameter", derived=True) for left, right in generated())


def _any(sort: Sort) -> App:
    return App(Symbol(f"any-{sort.name}", (), sort, origin="any value"))
