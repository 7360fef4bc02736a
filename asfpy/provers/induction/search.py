"""The search for a proof: simplify, use the hypotheses, split, and else generalise to a lemma.

That is the waterfall of Boyer and Moore (1979). As in Zeno (Sonnex, Drossopoulou and Eisenbach
2012), it splits on what blocks evaluation, and tests each conjecture before it tries it.
"""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.induction import proofs
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import (
    Induct,
    Proof,
    Recurse,
    Simplify,
    SmallModels,
    Split,
    Step,
    Use,
)
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.kernel.induction.theory import Theory
from asfpy.kernel.polynomial import NotPolynomial
from asfpy.provers.induction.blockers import Blockers, calls_in, is_flat
from asfpy.provers.induction.generalisation import Conjecture, Generaliser
from asfpy.provers.induction.instances import Instance, instances
from asfpy.provers.induction.orientation import Orientation, permutes
from asfpy.provers.induction.tester import Tester
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.axiom import Axiom
from asfpy.terms.matching import Found, match
from asfpy.terms.signature import Role
from asfpy.terms.structure import size, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var

_Solver = Callable[[Goal], Proof | None]
#: It is given a goal that is simplified, with what its conditions say.
_Settler = Callable[[Goal, Simplifier], Proof | None]

_MOST_NODES = 90
_DEEPEST = 16
_COSTLY_SPLITS = 3
_LARGEST_LEMMA = 70


class Prover:
    """It adds to its `theory` each lemma that it proves, whether or not that helps."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.domain = theory, theory.domain
        self.tester = Tester(self.domain)
        self.budget = Budget(0)
        #: The proof of each lemma.
        self.proofs: dict[Axiom, Proof] = {}
        #: The first conjecture that was wanted for the law in hand, and not proved.
        self.stuck: Axiom | None = None
        #: The calls in the goals that wanted a lemma.
        self.met: dict[App, None] = {}
        #: The lemmas that do not rewrite.
        self.facts: list[Axiom] = []
        self.generalisations = functools.cache(Generaliser(self.domain, self.tester).conjectures)
        self._orientation = Orientation(self.domain)
        self._simplified = functools.lru_cache(maxsize=2_000)(proofs.simplified)
        self._small = functools.cache(self._in_small_models)
        #: For a conjecture, the depth and the number of lemmas with which it failed.
        self._failed: dict[Axiom, tuple[int, int]] = {}
        self._found: dict[tuple[Theory, Goal, int], Proof | None] = {}
        self._trying: list[Axiom] = []
        self._nodes = 0
        self._is_nested = False

    @contextlib.contextmanager
    def within(self, fraction: float, at_most: float = float("inf")) -> Iterator[None]:
        """Leave the block when it has used its share of the work."""
        whole, trying = self.budget, list(self._trying)
        self.budget = whole.share(fraction, at_most)
        try:
            with contextlib.suppress(Exhausted):
                yield
        finally:
            self.budget, self._trying = whole, trying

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

    def _add(self, law: Axiom, proof: Proof, rewrite: Axiom | bool) -> None:
        self.theory = proofs.with_lemma(self.theory, law, proof)
        self.proofs[law] = proof
        if rewrite is not True:
            self.adopt(law, rewrite)
        elif useful := self._as_simplified(law):
            self.adopt(useful)

    def _as_simplified(self, law: Axiom) -> Axiom | None:
        """A lemma in the form in which goals come to hold its sides. None if it adds nothing."""
        with contextlib.suppress(InvalidCertificate, NotPolynomial):
            known = Simplifier(self.theory)
            simpler = attrs.evolve(law, left=known.normal(law.left), right=known.normal(law.right))
            if any(permutes(other.left, other.right) for other in known.used):
                return law  # An instance may come in another order.
            if self.is_plain(law):
                return None
            use = Use(law, tuple((x, x) for x in variables(*law.terms)))
            if simpler.left != law.left and (proof := self._by(Goal.of(simpler), use, self._plain)):
                self.theory = proofs.with_lemma(self.theory, simpler, proof)
                self.proofs[simpler] = proof
                return simpler
        return law

    def is_plain(self, law: Axiom) -> bool:
        """Whether rewriting alone makes its sides the same."""
        with contextlib.suppress(InvalidCertificate, NotPolynomial):
            known = Simplifier(self.theory, law.conditions)
            return known.is_absurd or known.normal(law.left) == known.normal(law.right)
        return False

    def adopt(self, law: Axiom, rewrite: Axiom | bool = True) -> None:
        """Use a lemma from now on: as `rewrite` says, which if true is left to the path order."""
        if way := self._orientation.oriented(law) if rewrite is True else rewrite:
            self.theory = proofs.with_rewrite(self.theory, way)
        else:
            self.facts.append(law)

    def _by(
        self, goal: Goal, step: Step, solve: _Solver, last: _Solver | None = None
    ) -> Proof | None:
        """A step, and a proof of each goal that it leaves. The `last` may get another kind."""
        theory = self.theory
        self.budget.spend(60)
        try:
            goals = proofs.subgoals(theory, goal, step)
        except InvalidCertificate:
            return None
        solvers = [*[solve] * (len(goals) - 1), last or solve]
        return _joined(goal, step, theory, zip(solvers, goals, strict=False))

    def _then(self, goal: Goal, settle: _Settler) -> Proof | None:
        """Simplify, and `settle` what is left."""
        theory = self.theory
        self.budget.spend(60)
        try:
            goals, known = self._simplified(theory, goal)
            if goals == [goal]:
                return settle(goal, known)
            return _joined(
                goal, Simplify(), theory, ((lambda g: settle(g, known), g) for g in goals)
            )
        except (InvalidCertificate, NotPolynomial):
            return None

    def easy(self, goal: Goal, costly: int = _COSTLY_SPLITS) -> Proof | None:
        """With no induction and no new lemma."""
        if (key := (self.theory, goal, costly)) not in self._found:
            self._nodes = _MOST_NODES
            self._found[key] = self._easy(goal, _DEEPEST, costly)
        return self._found[key]

    def _easy(self, goal: Goal, depth: int, costly: int) -> Proof | None:
        self._nodes -= 1
        if self._nodes < 0 or not depth:
            return None
        return self._then(goal, lambda g, known: self._by_cases(g, known, depth - 1, costly))

    def _by_cases(self, goal: Goal, known: Simplifier, depth: int, costly: int) -> Proof | None:
        if proof := self._by_small_models(goal):
            return proof
        solve = functools.partial(self._easy, depth=depth, costly=costly)
        found, blockers = instances(goal, known, self.facts), Blockers(goal, known)
        apt = [instance for instance in found if instance.is_apt]
        if ready := [instance.use for instance in apt if not instance.open]:
            return self._using(goal, ready[:4], solve)
        asked = (instance.open for instance in apt if instance.use.law in self.theory.lemmas)
        subject = blockers.solution() or next(asked, None) or blockers.cheap()
        if subject := subject or next((instance.open for instance in apt), None):
            return self._by(goal, Split(subject), solve)
        if costly and (subject := blockers.costly(begun=True)):
            left = costly - (not is_flat(self.domain, subject.sort))
            return self._by(goal, Split(subject), functools.partial(solve, costly=left))
        if found and not found[0].open:
            return self._using(goal, [found[0].use], solve)
        if subject := (found[0].open if found else None) or blockers.side():
            return self._by(goal, Split(subject), solve)
        if costly > 1 and (subject := blockers.costly(begun=False)):
            return self._by(goal, Split(subject), functools.partial(solve, costly=costly - 2))
        return None

    def _using(self, goal: Goal, uses: Sequence[Use], solve: _Solver) -> Proof | None:
        if not uses:
            return solve(goal)
        return self._by(goal, uses[0], self._plain, lambda g: self._using(g, uses[1:], solve))

    def _plain(self, goal: Goal) -> Proof | None:
        return self._then(goal, lambda g, _: self._by_small_models(g))

    def _by_small_models(self, goal: Goal) -> Proof | None:
        if not self.domain.system.axioms:
            return None
        step = self._small(attrs.evolve(goal, hypotheses=(), normal=()))
        return Proof(goal, step, self.theory) if step else None

    def _in_small_models(self, goal: Goal) -> SmallModels | None:
        def has_formal(*terms: Term) -> bool:
            return any(f.role is Role.PARAMETER for f in symbols(*terms))

        told = tuple(
            c for c in goal.conditions if c.left.sort.parameter or has_formal(c.left, c.right)
        )
        concludes = goal.left.sort.parameter or has_formal(goal.left, goal.right)
        step = SmallModels(told, bool(concludes) and size(goal.left) + size(goal.right) < 8)
        self.budget.spend(300 * len(told) ** 2)
        with contextlib.suppress(InvalidCertificate):
            return None if proofs.subgoals(self.theory, goal, step) else step
        return None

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

    def _along_constructors(self, goal: Goal, solve: _Solver, most: int) -> Proof | None:
        """Along the equations of each constructor that may not be normal, until it is."""

        def settle(simpler: Goal, known: Simplifier) -> Proof | None:
            if simpler.hypotheses or not (most and (call := Blockers(simpler, known).unsettled())):
                return solve(simpler)
            further = functools.partial(self._along_constructors, solve=solve, most=most - 1)
            return self._by(simpler, Recurse(call), further)

        return self._then(goal, settle)

    def _by_cases_of(self, goal: Goal, step: Step, solve: _Solver) -> Proof | None:
        if isinstance(step, Induct):
            solve = functools.partial(self._by, step=Split(step.variable), solve=solve)
        return self._by(goal, step, solve)

    def _hard(self, goal: Goal, depth: int, costly: int) -> Proof | None:
        return self._then(goal, lambda g, known: self._with_lemmas(g, known, depth, costly))

    def _with_lemmas(self, goal: Goal, known: Simplifier, depth: int, costly: int) -> Proof | None:
        if (proof := self.easy(goal)) or not depth or self.tester.support(goal) is None:
            return proof
        if len(goal.conditions) > _DEEPEST // 2:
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


def _joined(
    goal: Goal, step: Step, theory: Theory, tasks: Iterable[tuple[_Solver, Goal]]
) -> Proof | None:
    below = []
    for solve, subgoal in tasks:
        if not (proof := solve(subgoal)):
            return None
        below.append(proof)
    return Proof(goal, step, theory, tuple(below))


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
