"""Selectors: the one exception to innermost evaluation.

A selector, such as `If`, is a non-recursive function that inspects some arguments and drops
others. Its uninspected arguments wait until the rule is chosen. If no rule applies they are
evaluated after all, so that the result is a normal form. A default asks for normal forms, so a
function that has one is no selector. Nor is a built-in operation that a binding gave equations,
or an operator with laws.
"""

from collections import Counter

from asfpy.terms.graphs import components
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import Var


def waiting_arguments(system: System) -> dict[Symbol, frozenset[int]]:
    """For each selector, the numbers of the arguments that wait."""
    calls = {
        symbol: [s for rule in rules for s in symbols(*rule.terms[1:]) if s in system.rules_of]
        for symbol, rules in system.rules_of.items()
    }
    waiting = {}
    for symbol, *others in components(calls, calls.__getitem__):
        rules = system.rules_of[symbol]
        if (
            others
            or symbol in calls[symbol]
            or rules[-1].default
            or symbol.operation
            or symbol.has_laws
        ):
            continue
        uninspected = frozenset.intersection(*map(_uninspected, rules))
        drops = any(r.left.args[i] not in variables(r.right) for r in rules for i in uninspected)
        if drops and len(uninspected) < symbol.arity:
            waiting[symbol] = uninspected
    return waiting


def _uninspected(rule: Rule) -> frozenset[int]:
    uses = Counter(x for term in (*rule.left.args, *rule.terms[1:-1]) for x in variables(term))
    return frozenset(i for i, x in enumerate(rule.left.args) if isinstance(x, Var) and uses[x] == 1)
