"""Conditions that cannot all hold, whatever their variables stand for.

A condition compares the normal forms that evaluation gives. Evaluation is a function, so a term
has one value in all the conditions that mention it, and that value fits the term's cap.
"""

import itertools
from collections.abc import Sequence

from asfpy.kernel.caps import cap, clash
from asfpy.terms.rule import Condition
from asfpy.terms.system import System
from asfpy.terms.term import Term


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
    return any(clash(a, b) for caps in groups for a, b in itertools.combinations(caps, 2))
