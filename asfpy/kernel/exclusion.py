"""Overlaps that do no harm on any terms: they have one result, or conditions that cannot all hold.

A condition compares the normal forms that evaluation gives. Evaluation is a function, so a term
has one value in all the conditions that mention it, and that value fits the term's cap.

Call overlaps *exclusive* if all are harmless and at the root. Then no step changes the value of a
term whose evaluation ends, by induction on that evaluation: the arguments of a redex evaluate to
an instance of the same left side, whose conditions see the same values, and whichever rule
evaluation takes there gives the same term. So if all evaluations end, the system is confluent.
In any case a condition that holds stays true under steps in the variables, and there are no such
steps below a default. So parallel steps by left-linear rules commute, as they do without
conditions (Rosen 1973), and the system is confluent even if evaluations do not end.
"""

import functools
import itertools
from collections.abc import Sequence

from asfpy.kernel.caps import cap, clash
from asfpy.kernel.features import GIVEN_FUNCTIONS, Feature, features
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.matching import match
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

#: What that argument covers, for left-linear rules.
EXCLUSIVE = GIVEN_FUNCTIONS | Feature.CONDITIONS | Feature.DEFAULTS

#: The signs of the difference for which a comparison gives its first constant.
_SIGNS = {"less": {-1}, "at-most": {-1, 0}, "equal": {0}, "at-least": {0, 1}, "greater": {1}}


def is_exclusive(system: System, pair: CriticalPair) -> bool:
    return not pair.position and is_harmless(system, pair)


def is_confluent(system: System, rules: Sequence[Rule]) -> bool:
    """Whether some rules of a sample, which use no others, are left-linear and exclusive."""
    formals = Feature.PARAMETER_PATTERNS | Feature.PARAMETER_EQUATIONS
    understood = not features(system, rules) & ~(EXCLUSIVE | formals)
    return understood and all(is_exclusive(system, pair) for pair in critical_pairs(rules))


def is_harmless(system: System, pair: CriticalPair) -> bool:
    if pair.trivial:
        return True
    conditions, same = _named_once(pair)
    ends = substitute(pair.inner_end, same), substitute(pair.outer_end, same)
    return ends[0] == ends[1] or contradictory(system, conditions)


def _named_once(pair: CriticalPair) -> tuple[list[Condition], dict[Var, Term]]:
    """Two patterns of new variables that match the value of one term name the same parts."""
    conditions: list[Condition] = []
    same: dict[Var, Term] = {}
    patterns: dict[Term, Term] = {}
    seen = set(variables(pair.peak))
    for written in pair.conditions:
        conditions.append(c := written.map(functools.partial(substitute, substitution=same)))
        if not written.right.closed and seen.isdisjoint(variables(written.right)):
            first = patterns.setdefault(c.left, c.right)
            same |= match(c.right, first) or {}
        seen.update(variables(written.right))
    return conditions, same


def contradictory(system: System, conditions: Sequence[Condition]) -> bool:
    equals: dict[Term, frozenset[Term]] = {}

    def same_value(term: Term) -> frozenset[Term]:
        return equals.get(term, frozenset({term}))

    for condition in conditions:
        if condition.positive:
            merged = same_value(condition.left) | same_value(condition.right)
            equals.update(dict.fromkeys(merged, merged))
    if any(c.right in same_value(c.left) for c in conditions if not c.positive):
        return True
    groups = ([cap(system, t, instances=True) for t in group] for group in set(equals.values()))
    clashing = any(clash(a, b) for caps in groups for a, b in itertools.combinations(caps, 2))
    return clashing or _has_no_order(system, conditions)


def _has_no_order(system: System, conditions: Sequence[Condition]) -> bool:
    """A comparison that has an answer is one of two literals, of which one is less or neither."""
    signs: dict[tuple[Term, ...], set[int]] = {}
    for c in conditions:
        if c.positive and isinstance(c.left, App) and c.left.symbol.operation in _SIGNS:
            f, args = c.left.symbol, c.left.args
            answers = list(map(App, f.uses))
            is_plain = answers[0] != answers[1] and system.rules_of.keys().isdisjoint((f, *f.uses))
            if is_plain and c.right in answers:
                allowed = _SIGNS[f.operation]
                allowed = allowed if c.right == answers[0] else {-1, 0, 1} - allowed
                for way, sign in ((args, 1), (args[::-1], -1)):
                    signs.setdefault(way, {-1, 0, 1}).intersection_update(sign * s for s in allowed)
    for c in conditions:
        if (c.left, c.right) in signs:
            signs[c.left, c.right] &= {0} if c.positive else {-1, 1}
    return not all(signs.values())
