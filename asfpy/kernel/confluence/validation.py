"""The validator of confluence proofs.

It tests each theorem's hypotheses, computes the critical pairs again, and replays a join for each.
Built-in operations and parameter functions count as closed rules, one for each tuple of values,
which must overlap no other.
"""

import itertools
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import assert_never

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.confluence.proofs import (
    ConfluenceProof,
    Convergent,
    ConvergentModulo,
    Decreasing,
    DevelopmentClosed,
    Join,
    JoinablePairs,
    Replaced,
    StronglyClosed,
)
from asfpy.kernel.confluence.weighings import validate_weighings
from asfpy.kernel.exclusion import contradictory
from asfpy.kernel.features import GIVEN_FUNCTIONS, Feature, features, understand
from asfpy.kernel.moves import Move, Moves, replay
from asfpy.kernel.termination.proofs import validate_termination
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.structure import is_linear
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var


def validate_confluence(proof: ConfluenceProof, system: System) -> None:
    require(
        overlaps_tell_all(system, conditions=isinstance(proof, Convergent)),
        "a rule is out of scope",
    )
    match proof:
        case DevelopmentClosed(joins):
            require(is_left_linear(system.rules), "a rule is not left-linear")
            _close(
                system, joins, lambda j: _develops(j.inner) and not (j.pair.position and j.outer)
            )
            _close(system, joins, lambda j: bool(j.pair.position) or _develops(j.outer))
        case StronglyClosed(joins):
            require(is_linear_system(system.rules), "a rule is not linear")
            _close(system, joins, lambda j: len(j.inner) <= 1)
            _close(system, joins, lambda j: len(j.outer) <= 1)
        case Decreasing():
            _validate_decreasing(proof, system)
        case Convergent():
            _validate_convergent(proof, system)
        case ConvergentModulo():
            _validate_modulo(proof, system)
        case Replaced():
            _validate_replaced(proof, system)
        case _:
            assert_never(proof)


def validate_local_confluence(proof: JoinablePairs, system: System) -> None:
    require(overlaps_tell_all(system), "a rule is out of scope")
    _close(system, proof.joins)


def overlaps_tell_all(system: System, *, conditions: bool = False) -> bool:
    """Whether critical pairs tell of all interference. Conditions count only if allowed."""
    understood = GIVEN_FUNCTIONS | Feature.REPEATED_VARIABLES
    if conditions:
        understood |= Feature.CONDITIONS | Feature.ORIENTED_CONDITIONS
    return not features(system, system.rules) & ~understood


def is_left_linear(rules: Iterable[Rule]) -> bool:
    return all(is_linear(rule.left) for rule in rules)


def is_linear_system(rules: Iterable[Rule]) -> bool:
    return all(is_linear(rule.left) and is_linear(rule.right) for rule in rules)


def _close(
    system: System,
    joins: Iterable[Join],
    fits: Callable[[Join], bool] = lambda _: True,
    *,
    focus: Collection[Rule] | None = None,
    excused: Collection[CriticalPair] = (),
) -> None:
    """Require a fitting join of each pair, by rules that apply to all its instances."""
    rules = {rule for rule in system.rules if not rule.conditions}
    fitting = {join.pair: join for join in joins if fits(join)}
    for pair in critical_pairs(system.rules, focus=focus):
        if not pair.trivial and pair not in excused:
            name = f"the pair of {pair.outer.label} and {pair.inner.label}"
            require(pair in fitting, f"{name} is not closed")
            inner = replay(system, rules, pair.inner_end, fitting[pair].inner)
            outer = replay(system, rules, pair.outer_end, fitting[pair].outer)
            require(inner == outer, f"the ends of {name} do not meet")


def _develops(moves: Moves) -> bool:
    """Whether the moves contract, from the inside out, redexes that were all there at first."""
    return all(_spares(later, first) for first, later in itertools.combinations(moves, 2))


def _spares(later: Move, first: Move) -> bool:
    """Whether `first` happened beside the redex of `later`, or within one of its variables."""
    if any(i != j for i, j in zip(later.position, first.position, strict=False)):
        return True
    if later.rule is None or len(first.position) <= len(later.position):
        return False
    pattern: Term = later.rule.left
    for index in first.position[len(later.position) :]:
        if isinstance(pattern, Var) or index not in range(len(pattern.args)):
            break
        pattern = pattern.args[index]
    return isinstance(pattern, Var)


def _validate_decreasing(proof: Decreasing, system: System) -> None:
    require(is_linear_system(system.rules), "a rule is not linear")

    def label(rule: Rule | None) -> int:
        return proof.labels.get(rule, 0) if rule else 0

    def descends(moves: Moves, own: int, other: int) -> bool:
        rest = list(itertools.dropwhile(lambda n: n < own, (label(m.rule) for m in moves)))
        return all(n < max(own, other) for n in (rest[1:] if rest[:1] == [other] else rest))

    def decreasing(join: Join) -> bool:
        inner, outer = label(join.pair.inner), label(join.pair.outer)
        return descends(join.inner, inner, outer) and descends(join.outer, outer, inner)

    _close(system, proof.joins, decreasing)


def _validate_convergent(proof: Convergent, system: System) -> None:
    validate_termination(proof.termination, system.rules, innermost=False, focus=None)
    rules = {rule for rule in system.rules if not rule.conditions}
    for case in proof.infeasible:
        require(len(case.sides) == len(case.pair.conditions), "a condition is left out")
        reduced = [
            Condition(
                replay(system, rules, c.left, a), replay(system, rules, c.right, b), c.positive
            )
            for c, (a, b) in zip(case.pair.conditions, case.sides, strict=True)
        ]
        require(contradictory(system, reduced), "the conditions of a pair may all hold")
    _close(system, proof.joins, excused={case.pair for case in proof.infeasible})


def _validate_modulo(proof: ConvergentModulo, system: System) -> None:
    understand(system, system.rules, Feature.REPEATED_VARIABLES)
    equations = set(proof.equations)
    oriented = [rule for rule in system.rules if rule not in equations]
    sides: set[tuple[Term, Term]] = {(r.left, r.right) for r in system.rules if r in equations}
    require(all((right, left) in sides for left, right in sides), "an equation has no converse")
    require(not equations or is_left_linear(oriented), "a rule is not left-linear")
    validate_weighings(proof.weighings, oriented, proof.equations)

    def equations_last(moves: Sequence[Move]) -> bool:
        kinds = [move.rule in equations for move in moves]
        return kinds == sorted(kinds)

    _close(
        system,
        proof.joins,
        lambda join: equations_last(join.inner) and equations_last(join.outer),
        focus=oriented,
    )


def _validate_replaced(proof: Replaced, system: System) -> None:
    known = set(system.rules)
    for lemma in proof.lemmas:
        require(not lemma.rule.conditions, "a lemma has conditions")
        end = replay(system, known, lemma.rule.left, lemma.moves)
        require(end == lemma.rule.right, "a lemma does not follow from the rules")
        known.add(lemma.rule)
    kept = set(proof.rules)
    require(kept <= known, "a rule is neither given nor derived")
    for case in proof.redundant:
        left = replay(system, kept, case.rule.left, case.left)
        require(
            left == replay(system, kept, case.rule.right, case.right), "a rule is not redundant"
        )
    require(set(system.rules) - kept <= {case.rule for case in proof.redundant}, "a rule is lost")
    validate_confluence(proof.proof, attrs.evolve(system, rules=proof.rules))
