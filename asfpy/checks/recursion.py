"""Termination, as a module owes it: which rules go to the prover, and what its answer shows.

A module answers for its own recursion. An endless innermost evaluation makes an endless chain of
calls within one component of the call graph, and since closed imports call nothing fresh, that
component is fresh or an import's. Between two such calls only the functions in the arguments of
the second, and in conditions, can run, because variables hold normal forms. So the prover gets the
fresh recursive rules and the cone of those functions, and may leave the imports' cycles alone.

A parameter function may give any value. Where that matters it gets rules that generate them all,
with one constant for all abstract values.
"""

from collections.abc import Collection, Iterator, Sequence

import attrs

from asfpy.checks.cone import cone, rules_for
from asfpy.checks.deadline import Deadline
from asfpy.checks.evidence.guards import is_plain
from asfpy.checks.evidence.subterm_criterion import Projection
from asfpy.checks.evidence.termination import Decrease, TerminationProof, validate_termination
from asfpy.checks.scope import Scope
from asfpy.checks.termination import prove_termination
from asfpy.checks.termination.explain import explain_termination
from asfpy.checks.unit import Layer
from asfpy.terms.graphs import components
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.term import App, Term, Var, nodes

_Rules = tuple[Rule, ...]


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
        self._proved: dict[Layer, bool] = {}

    def own(self, layer: Layer, values: Collection[Symbol] | None = None) -> Descent | None:
        """That no innermost evaluation recurses for ever through the fresh rules."""
        recursive, rules = self._slice(layer)
        descent: Descent | None = Descent(TerminationProof(), ("No function here is recursive.",))
        if recursive:
            deadline = self._scope.share(0.2 if layer.imports else 0.45)
            descent = self._prove(rules, recursive, deadline, values)
        self._proved[layer] = self._proved.get(layer, True) and descent is not None
        return descent

    def has_proved(self, layer: Layer) -> bool:
        """Whether a search for a loop is likely to be in vain."""
        return self._proved.get(layer, False)

    def full(
        self, rules: _Rules, deadline: Deadline, values: Collection[Symbol] | None = None
    ) -> Descent | None:
        """That the rules terminate under every strategy."""
        return self._prove(rules, None, deadline, values)

    def accepted(
        self, proof: TerminationProof | None, rules: _Rules, focus: _Rules | None = None
    ) -> Descent | None:
        scope, innermost = self._scope, focus is not None and all(map(is_plain, rules))
        if proof and scope.accepts(
            validate_termination, proof, rules, innermost=innermost, focus=focus
        ):
            return Descent(proof, tuple(explain_termination(proof, scope.notation)))
        return None

    def _prove(
        self,
        rules: _Rules,
        focus: _Rules | None,
        deadline: Deadline,
        values: Collection[Symbol] | None,
    ) -> Descent | None:
        if values is not None and self._scope.parametrised:
            generators = _generators(rules, values)
            if generators is None:
                return None
            rules += generators
        if (rules, focus) not in self._answers:
            # One constant for all abstract values makes more redexes of a repeated variable.
            innermost = focus is not None and all(map(is_plain, rules))
            proof = prove_termination(rules, deadline, innermost=innermost, focus=focus)
            self._answers[rules, focus] = self.accepted(proof, rules, focus)
        return self._answers[rules, focus]

    def _slice(self, layer: Layer) -> tuple[_Rules, _Rules]:
        """The fresh rules that may recurse, and with them those that run between the calls."""
        system = layer.system
        calls: dict[Symbol, list[Symbol]] = {rule.left.symbol: [] for rule in layer.rules}
        for rule in layer.rules:
            calls[rule.left.symbol] += [s for s in symbols(*rule.terms[1:]) if s in calls]
        recursive: list[Symbol] = []
        between: list[Term] = []
        for group in components(calls, calls.__getitem__):
            if len(group) > 1 or group[0] in calls[group[0]]:
                recursive += group
                members = set(group)
                for rule in rules_for(system, group):
                    between += (*rule.left.args, *rule.terms[1:-1])
                    for node in nodes(rule.right):
                        if isinstance(node, App) and node.symbol in members:
                            between += node.args
        needed = (*recursive, *cone(system, symbols(*between)))
        return rules_for(system, recursive), rules_for(system, needed)


def _generators(rules: Sequence[Rule], values: Collection[Symbol]) -> _Rules | None:
    """Rules by which each parameter function gives any value, if they can stand for it."""
    if any(s.role is Role.PARAMETER for s in symbols(*(rule.left for rule in rules))):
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
            args = tuple(Var(f"x{i}", sort) for i, sort in enumerate(symbol.arguments, 1))
            yield App(symbol, args), _any(symbol.result)
        for value in values:
            if value.result in sorts and not value.result.parameter:
                yield _any(value.result), App(value, tuple(map(_any, value.arguments)))

    return tuple(Rule(left, right, tag="parameter", derived=True) for left, right in generated())


def _any(sort: Sort) -> App:
    return App(Symbol(f"any-{sort.name}", (), sort, origin="any value"))
