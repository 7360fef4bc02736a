"""The search for a proof: simplify, use the hypotheses, split, and else generalise to a lemma.

That is the waterfall of Boyer and Moore (1979). As in Zeno (Sonnex, Drossopoulou and Eisenbach
2012), it splits on what blocks evaluation, and tests each conjecture before it tries it.
"""

import contextlib
import functools
from collections.abc import Sequence

import attrs

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.induction import proofs
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import (
    Induct,
    Proof,
    Recurse,
    Split,
    Step,
    Use,
)
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.kernel.induction.theory import Theory
from asfpy.kernel.polynomial import NotPolynomial
from asfpy.provers.induction.blockers import Blockers, calls_in, is_flat
from asfpy.provers.induction.cases import CaseProver, Solver
from asfpy.provers.induction.generalisation import Conjecture, Generaliser
from asfpy.provers.induction.instances import Instance, instances
from asfpy.provers.induction.tester import Tester
from asfpy.terms.axiom import Axiom
from asfpy.terms.matching import Found, match
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var

_LARGEST_LEMMA = 70
_MOST_CONDITIONS = 8


class Prover(CaseProver):
    """It adds to its `theory` each lemma that it proves, whether or not that helps."""

    def __init__(self, theory: Theory) -> None:
        super().__init__(theory)
        self.tester = Tester(self.domain)
        #: The first goal of the law in hand that wanted a lemma, and got none.
        self.stuck: Axiom | None = None
        #: The calls in the goals that wanted a lemma.
        self.met: dict[App, None] = {}
        self.generalisations = functools.cache(Generaliser(self.domain, self.tester).conjectures)
        #: For a conjecture, the depth and the number of lemmas with which it failed.
        self._failed: dict[Axiom, tuple[int, int]] = {}
        self._trying: list[Axiom] = []
        self._is_nested = False

    def establish(self, law: Axiom, depth: int, *, rewrite: Axiom | bool = True) -> bool:
        """Make a law a lemma, with at most `depth` inductions in each other."""
        if law in self.theory.lemmas:
            return True
        goal = Goal.of(law)
        proof = self.easy(goal) or self._as_written(goal, depth)
        proof = proof or self._then(goal, lambda simpler, _: self._induction(simpler, depth))
        if proof:
            self._add(law, proof, rewrite)
        return proof is not None

    def generalise(self, law: Axiom, depth: int) -> bool:
        """Make a law a lemma by way of one with variables in place of some of its terms."""

        def settle(goal: Goal, _: Simplifier) -> Proof | None:
            conjecture = self.generalisations(goal.law)[0]
            is_proved = conjecture.values and self.establish(conjecture.law, depth)
            return self._by_instance(goal, conjecture) if is_proved else None

        if law not in self.theory.lemmas and (proof := self._then(Goal.of(law), settle)):
            self._add(law, proof, True)
        return law in self.theory.lemmas

    def _as_written(self, goal: Goal, depth: int) -> Proof | None:
        """Along a call that simplifying would unfold."""
        blockers = Blockers(goal, Simplifier(self.theory))
        with self.within(0.5), contextlib.suppress(InvalidCertificate, NotPolynomial):
            left = {call for g in self._simplified(self.theory, goal)[0] for call in calls_in(g)}
            if any(step.call not in left for step in blockers.recursions()):
                return self._induction(goal, depth)
        return None

    def prove(self, goal: Goal, depth: int) -> Proof | None:
        return self._hard(goal, depth, 1)

    def _induction(self, goal: Goal, depth: int) -> Proof | None:
        goal_name = canonical(goal.law)
        failure = self._failed.get(goal_name, (0, 0))
        if not depth or (failure[0] >= depth and failure[1] == len(self.proofs)):
            return None
        self._trying.append(goal.law)
        try:
            proof = self._inductions(goal, depth - 1)
        finally:
            self._trying.pop()
        if not proof:
            self._failed[goal_name] = depth, len(self.proofs)
        return proof

    def _inductions(self, goal: Goal, depth: int) -> Proof | None:
        """Any that needs no lemma comes before one that does."""
        blockers = Blockers(goal, self._simplified(self.theory, goal)[1])
        steps, deep = blockers.inductions(), functools.partial(self._hard, depth=depth, costly=2)
        if not steps and (subject := blockers.cheap() or blockers.costly(begun=False)):
            return self._by(goal, Split(subject), deep)
        if blockers.unsettled() and (proof := self._along_constructors(goal, deep, 4)):
            return proof
        if proof := next(
            filter(None, (self._by_cases_of(goal, s, self.easy) for s in steps)), None
        ):
            return proof
        for i, step in enumerate(steps if depth else ()):
            with self.within(1 if i == len(steps) - 1 else 0.6):
                if proof := self._by_cases_of(goal, step, deep):
                    return proof
        self.budget.spend()
        return None

    def _along_constructors(self, goal: Goal, solve: Solver, most: int) -> Proof | None:
        """Along the equations of each constructor that may not be normal, until it is."""

        def settle(simpler: Goal, known: Simplifier) -> Proof | None:
            if simpler.hypotheses or not (most and (call := Blockers(simpler, known).unsettled())):
                return solve(simpler)
            further = functools.partial(self._along_constructors, solve=solve, most=most - 1)
            return self._by(simpler, Recurse(call), further)

        return self._then(goal, settle)

    def _by_cases_of(self, goal: Goal, step: Step, solve: Solver) -> Proof | None:
        """A list with an associative operator is split at either end."""
        if not isinstance(step, Induct):
            return self._by(goal, step, solve)
        joins = self.domain.constructors[step.variable.sort]
        if self.theory.defaults and any(f.assoc for f in joins):  # A pattern may split it better.
            with self.within(0.5):
                if proof := self._by(goal, step, self.easy):
                    return proof
        for last in (False, True)[: 1 + any(f.assoc and not f.comm for f in joins)]:
            split = functools.partial(self._by, step=Split(step.variable, last), solve=solve)
            if proof := self._by(goal, step, split):
                return proof
        return None

    def _hard(self, goal: Goal, depth: int, costly: int) -> Proof | None:
        return self._then(goal, lambda g, known: self._with_lemmas(g, known, depth, costly))

    def _with_lemmas(self, goal: Goal, known: Simplifier, depth: int, costly: int) -> Proof | None:
        if (proof := self.easy(goal)) or not depth or self.tester.support(goal) is None:
            return proof
        if len(goal.conditions) > _MOST_CONDITIONS:
            return None
        found, blockers = instances(goal, known, ()), Blockers(goal, known)
        ready = [instance for instance in found if not instance.open]
        solve = functools.partial(self._hard, depth=depth, costly=costly)
        subject = blockers.cheap() or next(
            (instance.open for instance in found if instance.open), None
        )
        ways = _fertilisations(goal, ready)
        if goal.hypotheses and not ways:
            if subject:
                return self._by(goal, Split(subject), solve)
            if begun := blockers.costly(begun=True):
                left = costly - (not is_flat(self.domain, begun.sort))
                with self.within(0.5):
                    further = functools.partial(solve, costly=left)
                    if left >= 0 and (proof := self._by(goal, Split(begun), further)):
                        return proof
        finish = functools.partial(self._then, settle=lambda g, _: self._by_lemma(g, depth))
        if ways[1:]:
            ways.sort(key=functools.partial(self._weight_after, goal))
        for uses in ways or [[instance.use for instance in ready[:1]]]:
            if proof := self._using(goal, uses, finish):
                return proof
        if subject:
            return self._by(goal, Split(subject), solve)
        is_nested = len(goal.hypotheses) == 1 and not ways and not self._is_nested
        return self._nested(goal, depth) if is_nested else None

    def _nested(self, goal: Goal, depth: int) -> Proof | None:
        """An induction within a case, with the hypothesis kept."""
        self._is_nested = True
        try:
            return self._inductions(goal, depth)
        finally:
            self._is_nested = False

    def _weight_after(self, goal: Goal, uses: Sequence[Use]) -> int:
        for use in uses:
            goal = proofs.subgoals(self.theory, goal, use)[-1]
        goals, _ = self._simplified(self.theory, goal)
        return sum(self.generalisations(left.law)[0].weight for left in goals)

    def _by_lemma(self, goal: Goal, depth: int) -> Proof | None:
        self.met.update(dict.fromkeys(calls_in(goal)))
        earlier = self.stuck
        self.stuck = earlier or (goal.law if len(self._trying) == 1 else None)
        for conjecture in self.generalisations(goal.law)[:2]:
            law = conjecture.law
            is_new = not any(_implies(old, law) for old in self._trying)
            is_likely = (
                conjecture.weight <= _LARGEST_LEMMA
                and self.tester.support(Goal.of(law)) is not None
            )
            if is_new and is_likely and self.establish(law, depth):
                self.stuck = earlier
                return self._by_instance(goal, conjecture)
        return None

    def _by_instance(self, goal: Goal, conjecture: Conjecture) -> Proof | None:
        law = conjecture.law
        values = tuple((x, conjecture.values.get(x, x)) for x in variables(*law.terms))
        return self._by(goal, Use(law, values, side=conjecture.side), self.easy) or self.easy(goal)


def _fertilisations(goal: Goal, ready: Sequence[Instance]) -> list[list[Use]]:
    """The hypotheses that rewrite the goal from left to right, and those that do the other way."""
    forwards = [_replacing(goal, i.use, i.left, 0) for i in ready]
    backwards = [_replacing(goal, attrs.evolve(i.use, backwards=True), i.right, 1) for i in ready]
    return [way for uses in (forwards, backwards) if (way := list(filter(None, uses)))]


def _replacing(goal: Goal, use: Use, old: Term, side: int) -> Use | None:
    """A use that puts something in the place of a call, or of a variable in one side."""
    if isinstance(old, Var):
        return attrs.evolve(use, side=side) if old in variables(goal.law.terms[-side]) else None
    return use if old in calls_in(goal) and not old.closed else None


def canonical(law: Axiom) -> Axiom:
    """The same for all laws that differ only in the names of their variables."""
    names = {x: Var(str(i), x.sort) for i, x in enumerate(variables(*law.terms))}
    return law.map(lambda term: substitute(term, names))


def _implies(old: Axiom, new: Axiom) -> bool:
    """Whether a law is plainly an instance of another."""
    for left, right in ((new.left, new.right), (new.right, new.left)):
        found: Found | None = match(old.left, left) if old.left.sort is left.sort else None
        if found is not None and (found := match(old.right, right, found)) is not None:
            wanted = old.map(functools.partial(substitute, substitution=found)).conditions
            if set(wanted) <= set(new.conditions):
                return True
    return False
