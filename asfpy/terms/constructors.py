"""Which symbols are constructors."""

import functools
from collections.abc import Sequence

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import is_linear, symbols, variables
from asfpy.terms.term import App


@functools.lru_cache(maxsize=1 << 15)  # The modules of a tree share nearly all their rules.
def _matched(rule: Rule) -> frozenset[Symbol]:
    left = rule.left
    # As in `x & x = x`, which is no definition by cases, and stands for `x & (x & s) = x & s`.
    is_relation = left.symbol.assoc and (
        rule.conditions or not is_linear(left) or len(set(left.args)) < len(left.args)
    )
    patterns = (left,) if is_relation else left.args
    return frozenset(s for s in symbols(*patterns) if s.module == rule.module)


def _may_define(rule: Rule) -> bool:
    """An equation for a list or bag with a unit relates values, unless it takes one apart."""
    f = rule.left.symbol
    if not (f.assoc and f.unit):
        return True
    inside = variables(*(arg for arg in rule.left.args if isinstance(arg, App)))
    return any(x.sort is f.result for x in inside)


def infer_constructors(signature: Sequence[Symbol], rules: Sequence[Rule]) -> frozenset[Symbol]:
    """The constructors, marked or inferred. Literals are values too, but are not listed.

    Where the module of a sort marks none for it, they are the functions into the sort that this
    module declares and either gives no equation or matches on. So one may have rules of its own.
    An injection is always one, and a partial function never.
    """
    marked = {s for s in signature if s.role in (Role.CONSTRUCTOR, Role.TUPLE)}
    settled = {s.result for s in marked if s.module == s.result.module}
    defined = {r.left.symbol for r in rules if r.module == r.left.symbol.module and _may_define(r)}
    matched = frozenset[Symbol]().union(*map(_matched, rules))
    inferred = {
        s
        for s in signature
        if s.role is Role.FUNCTION
        and s.module == s.result.module
        and s.result not in settled
        and not (s.result.parameter or s.result.literals or s.partial)
        and (s not in defined or s in matched)
    }
    return frozenset(marked | inferred | {s for s in signature if s.is_injection})
