"""The kinds of symbol and equation that a theorem may or may not be about.

Every theorem here covers sorts, tuples, `if` and literals, which are ordinary symbols and rules.
For anything else it must name the feature, so one that the language gains is refused until then.
"""

import enum
import functools
import operator
from collections.abc import Iterable

from asfpy.kernel.certificates import NotCovered, require
from asfpy.terms.critical_pairs import builtin_overlaps
from asfpy.terms.laws import collapses, holds_laws, with_collapsed
from asfpy.terms.rule import Rule, free_variables, patterns
from asfpy.terms.signature import Role
from asfpy.terms.structure import is_linear, symbols
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App


class Feature(enum.Flag):
    REPEATED_VARIABLES = enum.auto()
    #: On a right side, and bound by nothing.
    NEW_VARIABLES = enum.auto()
    #: Those that compare normal forms.
    CONDITIONS = enum.auto()
    #: Those that ask whether one term rewrites to another.
    ORIENTED_CONDITIONS = enum.auto()
    #: Likewise, where the other can be rewritten too.
    REDUCIBLE_TARGETS = enum.auto()
    #: Rules that apply only on normal forms, where no other does.
    DEFAULTS = enum.auto()
    BUILT_INS = enum.auto()
    #: A left side with a part that a built-in operation rewrites.
    BUILT_IN_OVERLAPS = enum.auto()
    PARAMETERS = enum.auto()
    #: A parameter function inside a left side or a pattern, where it is not evaluated.
    PARAMETER_PATTERNS = enum.auto()
    #: For a formal, or for an operator with a formal unit: any constant in it may then vanish.
    PARAMETER_EQUATIONS = enum.auto()
    #: Any operator with laws in the signature: even one in no rule changes which terms are equal.
    LAWS = enum.auto()
    #: What no theorem covers.
    OTHER = enum.auto()


ORDINARY = Feature(0)
#: Functions with no rules, that give a value once their arguments are values.
GIVEN_FUNCTIONS = Feature.BUILT_INS | Feature.PARAMETERS
#: What the reference stepper can take a step with.
REPLAYABLE = (
    GIVEN_FUNCTIONS
    | Feature.REPEATED_VARIABLES
    | Feature.NEW_VARIABLES
    | Feature.CONDITIONS
    | Feature.ORIENTED_CONDITIONS
    | Feature.REDUCIBLE_TARGETS
    | Feature.DEFAULTS
    | Feature.BUILT_IN_OVERLAPS
    | Feature.PARAMETER_PATTERNS
    | Feature.PARAMETER_EQUATIONS
    | Feature.LAWS
)

_OF_ROLES = {
    Role.FUNCTION: ORDINARY,
    Role.CONSTRUCTOR: ORDINARY,
    Role.LITERAL: ORDINARY,
    Role.TUPLE: ORDINARY,
    Role.SPREAD: ORDINARY,
    Role.IF: ORDINARY,
    Role.PRIMITIVE: Feature.BUILT_INS,
    Role.PARAMETER: Feature.PARAMETERS,
}


def features(system: System, rules: Iterable[Rule]) -> Feature:
    rules = tuple(rules)
    found = functools.reduce(operator.or_, set(map(_of_rule, rules)), ORDINARY)
    if system.oriented and Feature.CONDITIONS in found:
        found ^= Feature.CONDITIONS | Feature.ORIENTED_CONDITIONS
        targets = symbols(*(c.right for rule in rules for c in rule.conditions))
        if not system.rules_of.keys().isdisjoint(targets):
            found |= Feature.REDUCIBLE_TARGETS
    return found | Feature.LAWS if system.has_laws else found


def understand(system: System, rules: Iterable[Rule], understood: Feature) -> None:
    extra = features(system, rules) & ~understood
    require(not extra, f"the theorem does not cover {extra.name}", NotCovered)


def validate_units(system: System) -> None:
    """Accept that no unit, by vanishing, takes a step away from an instance or a part of a term."""
    for f in (f for f in system.operators if f.unit):
        require(f.unit not in system.rules_of, f"the unit of {f} has a rule", NotCovered)
        lefts = (rule.left for rule in system.rules_of.get(f, ()))
        rests = (substitute(left, way) for left in lefts for way in collapses(left))
        require(all(isinstance(t, App) for t in rests), "a left side is a variable", NotCovered)
    require(with_collapsed(system.rules) == system.rules, "a collapsed rule is missing", NotCovered)


@functools.lru_cache(maxsize=1 << 15)  # The modules of a tree share nearly all their rules.
def _of_rule(rule: Rule) -> Feature:
    root = rule.left.symbol
    present = {
        Feature.REPEATED_VARIABLES: not is_linear(rule.left),
        Feature.NEW_VARIABLES: free_variables(rule),
        Feature.CONDITIONS: rule.conditions,
        Feature.DEFAULTS: rule.default,
        Feature.BUILT_IN_OVERLAPS: any(builtin_overlaps([rule])),
        Feature.PARAMETER_PATTERNS: any(s.role is Role.PARAMETER for s in symbols(*patterns(rule))),
        Feature.PARAMETER_EQUATIONS: any(f and f.role is Role.PARAMETER for f in (root, root.unit)),
        Feature.LAWS: holds_laws(*rule.terms),
        Feature.OTHER: root.role is Role.LITERAL,
    }
    found = [feature for feature, has in present.items() if has]
    found += [_OF_ROLES.get(symbol.role, Feature.OTHER) for symbol in symbols(*rule.terms)]
    return functools.reduce(operator.or_, found)
