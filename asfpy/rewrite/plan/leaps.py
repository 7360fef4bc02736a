"""Rules that only walk along counted numerals, such as `m + Sn = S(m + n)`.

A run of such a rule ends where a count gets too small, so its length is a quotient. Whether an
earlier rule matches stays the same while each count that changes is above all that the rule spells
out, unless that rule has a condition or repeats a variable.
"""

from collections.abc import Sequence

from asfpy.rewrite.plan.layout import Layout
from asfpy.rewrite.plan.statements import Leap, Stride
from asfpy.terms.rule import Rule
from asfpy.terms.structure import is_linear
from asfpy.terms.term import App, Term, Var, unwind


def leap(layout: Layout, rule: Rule, parameters: Sequence[Term]) -> Leap | None:
    f = rule.left.symbol
    gain, call = _split(layout, rule.right)
    if not (isinstance(call, App) and call.symbol is f) or layout.system.has_laws:
        return None
    before, after = ([_split(layout, t) for t in side.args] for side in (rule.left, call))
    pairs = list(zip(before, after, strict=True))
    if not all(isinstance(x, Var) and x == y for (_, x), (_, y) in pairs) or not _is_plain(rule):
        return None
    least, rules = [count for count, _ in before], layout.system.rules_of[f]
    for earlier in rules[: rules.index(rule)]:
        patterns = [_split(layout, t) for t in earlier.left.args]
        ends = zip(patterns, before, strict=True)
        if any(isinstance(end, App) and m < n for (m, end), (n, _) in ends):
            continue  # It matches nothing that this rule does.
        if not _is_plain(earlier):
            return None
        least = [max(n, m + 1) for n, (m, _) in zip(least, patterns, strict=True)]
    changes = [n - m for (m, _), (n, _) in pairs]
    strides = tuple(map(Stride, parameters, least, changes))
    return Leap(strides, gain) if min(changes, default=0) < 0 else None


def _is_plain(rule: Rule) -> bool:
    return not rule.conditions and is_linear(rule.left)


def _split(layout: Layout, term: Term) -> tuple[int, Term]:
    """The count of successors that no rule touches, and what they stand on."""
    numerals = layout.counted.get(term.sort)
    if numerals is None or numerals.successor in layout.active:
        return 0, term
    return unwind(numerals.successor, term)
