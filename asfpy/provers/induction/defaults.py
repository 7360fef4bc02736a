"""Choosing the steps that decide a call whose default stands beside list or bag patterns."""

import itertools

from asfpy.kernel.induction.goals import GENERAL, NO, YES, Goal, Hypothesis
from asfpy.kernel.induction.proofs import Narrow, Split, Use
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.provers.induction.blockers import calls_in
from asfpy.terms.matching import Found, Search
from asfpy.terms.rule import Condition
from asfpy.terms.structure import variables


def is_denial(hypothesis: Hypothesis) -> bool:
    """Whether it says that a pattern does not match, and is no hypothesis of an induction."""
    return (hypothesis.law.left, hypothesis.law.right, hypothesis.variable) == (YES, NO, None)


def contradiction(goal: Goal) -> Use | None:
    """A pattern that was taken not to match, and now does."""
    fixed: Found = {x: x for x in goal.variables}
    for law in (h.law for h in goal.hypotheses if is_denial(h)):
        unknowns = [x for x in variables(*law.terms) if x.name.startswith(GENERAL)]
        ways = [fixed]
        for c in law.conditions:
            ways = [more for found in ways for more in Search().matches(c.right, c.left, found)]
        for found in ways:
            if all(c.positive for c in law.conditions) and found.keys() >= set(unknowns):
                return Use(law, tuple((x, found[x]) for x in unknowns))
    return None


def narrowings(goal: Goal, known: Simplifier) -> list[Narrow | Split]:
    """For each open call, those of the conditions first. Its elements are compared before."""
    steps = list[Narrow | Split]()
    decided = {tuple(c.left for c in h.law.conditions) for h in goal.hypotheses if is_denial(h)}
    told = {c.left for c in goal.conditions}
    for call in sorted(calls_in(goal), key=lambda call: call not in told):
        if call.symbol in known.theory.defaults and not (call in told and call.args in decided):
            items = (x for x in variables(call) if known.domain.is_open(x.sort))
            pairs = (p for p in itertools.combinations(items, 2) if p[0].sort is p[1].sort)
            pair = next((p for p in pairs if known.are_equal(*p) is None), None)
            steps.append(Split(Condition(*pair)) if pair else Narrow(call))
    return list(dict.fromkeys(steps))
