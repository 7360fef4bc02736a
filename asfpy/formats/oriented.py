"""Conditions as ARI and TRS have them: `s = t` holds when `s` rewrites to an instance of `t`.

Ours compare normal forms. That is the same where one side cannot be rewritten, and it is put on
the right. If both can, each must reach the same new variable.
"""

import itertools

import attrs

from asfpy.formats.export import conditions, refuse
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var


def orient(system: System, target: str) -> System:
    if system.oriented:
        return system
    rules = (_orient(system, rule, target) if rule.conditions else rule for rule in system.rules)
    return attrs.evolve(system, rules=tuple(rules))


def _orient(system: System, rule: Rule, target: str) -> Rule:
    def settled(term: Term) -> bool:
        return not any(symbol in system.rules_of for symbol in symbols(term))

    used = {x.name for x in variables(*rule.terms)}
    fresh = (name for i in itertools.count(1) if (name := f"z{i}") not in used)
    oriented = []
    for condition, binds in conditions(rule):
        left, right = condition.left, condition.right
        if not condition.positive:
            refuse(target, "a negative condition", rule, "REC and Maude can.")
        if binds or settled(right):
            oriented.append(condition)
        elif settled(left):
            oriented.append(Condition(right, left))
        else:
            meeting = Var(next(fresh), left.sort)
            oriented += (Condition(left, meeting), Condition(right, meeting))
    return attrs.evolve(rule, conditions=tuple(oriented))
