"""Choosing what the parameter functions give, so that a counterexample is one for a real actual.

A *sample* is a system with one more rule for each of some formals, which makes it constant. A
formal into a parameter sort may also be left without one: the actual then has it as a constructor.
"""

import functools
from collections.abc import Sequence

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.features import REPLAYABLE, Feature, features, understand
from asfpy.kernel.moves import CONDITION_STEPS
from asfpy.kernel.normal_forms import is_normal
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.terms.calls import reachable_symbols, rules_for, symbols_in
from asfpy.terms.constructors import constructors
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import general, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children, nodes

_ON_FORMALS = Feature.PARAMETER_EQUATIONS | Feature.PARAMETER_PATTERNS
_LIMITS = Limits(max_steps=CONDITION_STEPS)


def validate_term(system: System, term: Term) -> None:
    """Accept a term as well-sorted and over the signature. A new formal constant is a value."""
    known = set(system.symbols)
    for node in (node for node in nodes(term) if isinstance(node, App)):
        f = node.symbol
        is_value = f.role is Role.LITERAL or (f.role is Role.PARAMETER and f.result.parameter)
        require(f in known or (is_value and not f.arguments), f"{f} is not of the system")
        require(tuple(arg.sort for arg in children(node)) == f.arguments, f"{f} is misapplied")


def validate_sample(system: System, sample: System, terms: Sequence[Term]) -> None:
    """Accept that the terms rewrite in the sample as they do for some total actual."""
    count = len(system.rules)
    same = (sample.rules[:count], sample.hidden, sample.oriented)
    require(same == (system.rules, system.hidden, system.oriented), "the sample is another system")
    added = sample.rules[count:]
    require(all(r.left.symbol.role is Role.PARAMETER for r in added), "a function is no formal")
    for term in (*terms, *(rule.right for rule in added)):
        validate_term(system, term)
    stated = laws(system)
    reached = reachable_symbols(sample, (*symbols(*terms), *symbols_in(stated)))
    understand(sample, rules_for(sample, reached), REPLAYABLE)
    bound = symbols(*(law.left for law in stated))
    for formal in (symbol for symbol in reached if symbol.role is Role.PARAMETER):
        chosen = [rule for rule in added if rule.left.symbol is formal]
        if chosen or formal in bound or not formal.result.parameter:
            require(len(chosen) == 1, f"the formal {formal} has no one value")
            _validate_constant(system, sample, chosen[0])
    require(satisfies_laws(system, sample), "the sample may contradict a law of its formals")


@functools.lru_cache(maxsize=8)
def laws(system: System) -> list[Rule]:
    """The equations that bind the actuals: they speak of a formal, and define no own function."""
    if not features(system, system.rules) & _ON_FORMALS:
        return []
    return [
        rule
        for rule in system.rules
        if any(symbol.role is Role.PARAMETER for symbol in symbols(rule.left))
        and (rule.left.symbol.role is Role.PARAMETER or rule.left.symbol.module != rule.module)
    ]


@functools.lru_cache(maxsize=8)
def satisfies_laws(system: System, sample: System) -> bool:
    """Whether the sides of each law have one normal form without the laws.

    Conditional rules take no part: what holds of a variable need not hold of its values.
    """
    stated = laws(system)
    rules = (rule for rule in sample.rules if not (rule.conditions or rule in stated))
    lawless = attrs.evolve(sample, rules=tuple(rules))
    try:
        sides = (
            [normalise(lawless, t, _LIMITS)[0] for t in (law.left, law.right)] for law in stated
        )
        return all(left == right for left, right in sides)
    except LimitError:
        return False


def _validate_constant(system: System, sample: System, rule: Rule) -> None:
    formal = rule.left.symbol
    require(rule.left == general(formal) and not rule.conditions, f"{formal} is not total")
    shown = constructors(system) - system.hidden
    built = all(s in shown or s.role in (Role.LITERAL, Role.PARAMETER) for s in symbols(rule.right))
    is_value = built and rule.right.closed and is_normal(sample, rule.right)
    require(is_value and rule.right.sort is formal.result, f"{formal} gives no value")
