"""Choosing the instances of hypotheses and lemmas that speak of a goal's own terms."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs

from asfpy.kernel.induction.arithmetic import is_comparison
from asfpy.kernel.induction.goals import GENERAL, Goal
from asfpy.kernel.induction.proofs import Use, smaller
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.provers.induction.blockers import calls_in
from asfpy.provers.induction.defaults import is_denial
from asfpy.resources.budget import charge
from asfpy.terms.axiom import Axiom
from asfpy.terms.matching import Found, match
from asfpy.terms.rule import Condition
from asfpy.terms.structure import size, subterms, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, nodes

_FOR_EACH_PART = 2
_MOST_MATCHES = 12


class Instance(NamedTuple):
    use: Use
    #: Its sides, simplified.
    left: Term
    right: Term
    #: A condition of it that is not decided.
    open: Condition | None
    #: Whether one of its calls stands in the goal.
    is_apt: bool


def instances(goal: Goal, known: Simplifier, lemmas: Iterable[Axiom]) -> list[Instance]:
    """Those that say something new, with the hypotheses first."""
    finder, found = _Finder(goal, known), list[Instance]()
    for h in itertools.filterfalse(is_denial, goal.hypotheses):
        starts: list[Found] = [{}]
        if h.variable and h.bound:
            parts = dict.fromkeys(smaller(known.theory, goal, h.bound))
            starts = [{h.variable: part} for part in parts if part.sort is h.variable.sort]
        unknowns = [x for x in variables(*h.law.terms) if x.name.startswith(GENERAL)]
        for start in starts:
            found += finder.of_hypothesis(h.law, unknowns, start)
    for law in lemmas:
        found += finder.of_lemma(law)
    return found


def has_a_bound(term: Term) -> bool:
    return any(isinstance(node, App) and is_comparison(node) for node in nodes(term))


def _without_uses(goal: Goal) -> Goal:
    """The terms that a hypothesis has brought would only call for larger instances of it."""
    fixed: Found = {x: x for x in goal.variables}
    lefts = [h.law.left for h in goal.hypotheses if not h.law.conditions]
    used = (c for c in goal.conditions for t in lefts if match(t, c.left, fixed) is not None)
    brought = set(used)
    return attrs.evolve(goal, conditions=tuple(c for c in goal.conditions if c not in brought))


class _Finder:
    def __init__(self, goal: Goal, known: Simplifier) -> None:
        self._goal, self._known = goal, known
        self._calls = calls_in(_without_uses(goal))
        self._present = {*self._calls, *goal.variables}

    def _triggers(self, terms: Iterable[Term]) -> list[App]:
        """The calls in some terms, the largest first."""
        parts = dict.fromkeys(part for term in terms for part in subterms(term))
        calls = (p for p in parts if isinstance(p, App) and not self._known.is_data(p))
        own = (call for call in calls if not (call.symbol.operation or call.closed))
        return sorted(own, key=size, reverse=True)

    def _matches(self, trigger: App, found: Found) -> Iterator[Found]:
        alike = [call for call in self._calls if call.symbol is trigger.symbol]
        charge(2 + 4 * len(alike))
        return (more for call in alike if (more := match(trigger, call, found)) is not None)

    def of_lemma(self, law: Axiom) -> Iterator[Instance]:
        """All its variables must get their values from its largest calls."""
        unknowns, triggers = variables(*law.terms), self._triggers((law.left, law.right))
        triggers = list(itertools.filterfalse(has_a_bound, triggers)) or triggers
        for trigger in (t for t in triggers if size(t) == size(triggers[0])):
            for found in self._matches(trigger, {}):
                found = self._bound(law, self._extended(found, self._triggers(law.terms)))
                if len(found) == len(unknowns):
                    own = self._instance(law, {x: found[x] for x in unknowns}, True)
                    # A bound fits too many calls to be worth a split.
                    yield from (i for i in own if not (i.open and has_a_bound(law.left)))

    def of_hypothesis(self, law: Axiom, unknowns: Sequence[Var], start: Found) -> list[Instance]:
        terms = [substitute(term, start) for term in law.terms]
        triggers = self._triggers((*terms, *map(self._known.normal, terms)))
        # A call that gives a tuple settles the variables of its pattern too.
        tuples = [t for t in triggers if t.sort.components and t in terms[1:-1]]
        fixed: Found = {x: x for x in self._goal.variables} | start
        matches = (found for t in tuples or triggers for found in self._matches(t, fixed))
        scores: dict[tuple[Term, ...], tuple[bool, bool, int]] = {}
        for found in (*[fixed] * (not tuples), *itertools.islice(matches, _MOST_MATCHES)):
            found = found if found is fixed else self._extended(self._bound(law, found), triggers)
            found = self._bound(law, found)
            options = [[found[x]] if x in found else self._defaults(x) for x in unknowns]
            for values in itertools.islice(itertools.product(*options), 2):
                if values not in scores:
                    scores[values] = self._score(terms, dict(zip(unknowns, values, strict=True)))
        ranked = sorted(scores, key=scores.__getitem__, reverse=True)
        best = ranked[:1] + [values for values in ranked[1:] if scores[values][0]]
        return [
            instance
            for values in best[:_FOR_EACH_PART]
            for instance in self._instance(
                law, dict(zip(unknowns, values, strict=True)), scores[values][1]
            )
        ]

    def _score(self, terms: Sequence[Term], values: Found) -> tuple[bool, bool, int]:
        """Whether a whole term of an instance is in the goal, whether a call is, and how much."""
        terms = [self._known.normal(substitute(term, values)) for term in terms]
        calls = self._triggers(terms)
        present = self._present.intersection(calls)
        balance = sum(size(call) * (1 if call in present else -1) for call in calls)
        return not present.isdisjoint(terms), bool(present), balance

    def _extended(self, found: Found, triggers: Sequence[App]) -> Found:
        for trigger in triggers:
            if not found.keys() >= set(variables(trigger)):
                found = next(self._matches(trigger, found), found)
        return found

    def _bound(self, law: Axiom, found: Found) -> Found:
        """With what the patterns in its conditions match."""
        for c in law.conditions:
            if c.positive and found.keys() >= set(variables(c.left)):
                found = (
                    match(c.right, self._known.normal(substitute(c.left, found)), found) or found
                )
        return found

    def _defaults(self, unknown: Var) -> list[Term]:
        own: list[Term] = [x for x in self._goal.variables if x.sort is unknown.sort]
        itself = Var(unknown.name.removeprefix(GENERAL), unknown.sort)
        return [itself] if itself in own else own[::-1]

    def _instance(self, law: Axiom, values: Found, is_apt: bool) -> Iterator[Instance]:
        known, undecided = self._known, None
        for c in law.conditions:
            left, right = (known.normal(substitute(side, values)) for side in (c.left, c.right))
            if (holds := known.are_equal(left, right)) is None:
                undecided = undecided or Condition(left, right)
            elif holds != c.positive:
                return
        left, right = (known.normal(substitute(side, values)) for side in (law.left, law.right))
        if not known.are_equal(left, right):
            yield Instance(Use(law, tuple(values.items())), left, right, undecided, is_apt)
