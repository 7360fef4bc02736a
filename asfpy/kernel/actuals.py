"""Choosing what the parameter functions give, so that a counterexample is one for a real actual.

A *sample* is a system with one more rule for each of some formals, which makes it constant. A
formal into a parameter sort may also be left without one: the actual then has it as a constructor.
"""

from collections.abc import Iterable

from asfpy.kernel.certificates import require
from asfpy.kernel.features import REPLAYABLE, understand
from asfpy.kernel.normal_forms import is_normal
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.constructors import constructors
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import general, symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term


def validate_sample(system: System, sample: System, terms: Iterable[Term]) -> None:
    """Accept that the terms rewrite in the sample as they do for some total actual."""
    count = len(system.rules)
    same = (sample.rules[:count], sample.hidden, sample.oriented)
    require(same == (system.rules, system.hidden, system.oriented), "the sample is another system")
    added = sample.rules[count:]
    require(all(r.left.symbol.role is Role.PARAMETER for r in added), "a function is no formal")
    reached = reachable_symbols(sample, symbols(*terms))
    understand(sample, rules_for(sample, reached), REPLAYABLE)
    for formal in (symbol for symbol in reached if symbol.role is Role.PARAMETER):
        equations = system.rules_of.get(formal, ())
        chosen = [rule for rule in added if rule.left.symbol is formal]
        if chosen or equations or not formal.result.parameter:
            require(len(chosen) == 1, f"the formal {formal} has no one value")
            _validate_constant(sample, formal, chosen[0])
            agreeing = all(rule.right == chosen[0].right for rule in equations)
            require(agreeing, f"the value of {formal} may contradict its equations")


def _validate_constant(sample: System, formal: Symbol, rule: Rule) -> None:
    require(rule.left == general(formal) and not rule.conditions, f"{formal} is not total")
    shown = constructors(sample) - sample.hidden
    built = all(s in shown or s.role in (Role.LITERAL, Role.PARAMETER) for s in symbols(rule.right))
    is_value = built and rule.right.closed and is_normal(sample, rule.right)
    require(is_value and rule.right.sort is formal.result, f"{formal} gives no value")
