"""Proofs with no induction: by simplifying, splitting into cases, and using what is known."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.induction import proofs
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import (
    Narrow,
    Proof,
    Simplify,
    SmallModels,
    Split,
    Step,
    Use,
)
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.kernel.induction.theory import Theory
from asfpy.kernel.polynomial import NotPolynomial
from asfpy.provers.induction.blockers import Blockers, is_flat
from asfpy.provers.induction.defaults import contradiction, narrowings
from asfpy.provers.induction.instances import has_a_bound, instances
from asfpy.provers.induction.orientation import Orientation, permutes
from asfpy.resources.budget import Budget, Exhausted
from asfpy.terms.axiom import Axiom
from asfpy.terms.signature import Role
from asfpy.terms.structure import size, symbols, variables
from asfpy.terms.term import App, Term

Solver = Callable[[Goal], Proof | None]
#: It is given a goal that is simplified, with what its conditions say.
_Settler = Callable[[Goal, Simplifier], Proof | None]

_MOST_NODES = 90
_DEEPEST = 16
_COSTLY_SPLITS = 3


class CaseProver:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.domain = theory, theory.domain
        self.budget = Budget(0)
        #: The proof of each lemma.
        self.proofs: dict[Axiom, Proof] = {}
        #: The lemmas that do not rewrite.
        self.facts: list[Axiom] = []
        self._orientation = Orientation(self.domain)
        self._simplified = functools.lru_cache(maxsize=2_000)(proofs.simplified)
        self._small = functools.cache(self._in_small_models)
        self._found: dict[tuple[Theory, Goal, int], Proof | None] = {}
        self._nodes = 0

    @contextlib.contextmanager
    def within(self, fraction: float, at_most: float = math.inf) -> Iterator[None]:
        """Leave the block when it has used its share of the work, or the kernel refuses a step."""
        whole, self.budget = self.budget, self.budget.share(fraction, at_most)
        try:
            with contextlib.suppress(Exhausted, InvalidCertificate, NotPolynomial, RecursionError):
                yield
        finally:
            self.budget = whole

    def _add(self, law: Axiom, proof: Proof, rewrite: Axiom | bool) -> None:
        self.theory, self.proofs[law] = proofs.with_lemma(self.theory, law, proof), proof
        if rewrite is not True:
            self.adopt(law, rewrite)
        elif useful := self._as_simplified(law):
            self.adopt(useful)

    def _as_simplified(self, law: Axiom) -> Axiom | None:
        """A lemma in the form in which goals come to hold its sides. None if it adds nothing."""
        with contextlib.suppress(InvalidCertificate, NotPolynomial):
            known = Simplifier(self.theory, law.conditions)
            simpler = attrs.evolve(law, left=known.normal(law.left), right=known.normal(law.right))
            if any(permutes(other.left, other.right) for other in known.used):
                return law  # An instance may come in another order.
            if self.is_plain(law):
                return None
            use = Use(law, tuple((x, x) for x in variables(*law.terms)))
            if simpler.left != law.left and (proof := self._restated(simpler, use)):
                self.theory = proofs.with_lemma(self.theory, simpler, proof)
                self.proofs[simpler] = proof
                return simpler
        return law

    def _restated(self, law: Axiom, use: Use) -> Proof | None:
        """Even if the lemma took all the work that it had, or it would be proved and never used."""
        whole, self.budget = self.budget, Budget(math.inf)
        try:
            return self._by(Goal.of(law), use, self._plain)
        finally:
            self.budget = whole

    def is_plain(self, law: Axiom) -> bool:
        """Whether rewriting alone makes its sides the same."""
        with contextlib.suppress(InvalidCertificate, NotPolynomial):
            known = Simplifier(self.theory, law.conditions)
            return known.is_absurd or known.normal(law.left) == known.normal(law.right)
        return False

    def adopt(self, law: Axiom, rewrite: Axiom | bool = True) -> None:
        """Use a lemma from now on: as `rewrite` says, which if true is left to the path order."""
        way = self._orientation.oriented(law) if rewrite is True else rewrite
        # Arithmetic needs bounds in other forms than the stated one.
        is_bound = rewrite is True and law.right.closed and has_a_bound(law.left)
        is_compound = isinstance(law.left, App) and any(map(has_a_bound, law.left.args))
        if way and not (is_bound and is_compound):
            self.theory = proofs.with_rewrite(self.theory, way)
        if is_bound or not way:
            self.facts.append(law)

    def _by(
        self, goal: Goal, step: Step, solve: Solver, last: Solver | None = None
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
        solve = functools.partial(self._easy, depth=depth, costly=costly)
        if subject := (blockers := Blockers(goal, known)).conjunct():
            self._nodes += 2  # It only takes a condition apart.
            return self._by(goal, Split(subject), functools.partial(solve, depth=depth + 1))
        if proof := self._by_small_models(goal):
            return proof
        if use := contradiction(goal):
            return self._by(goal, use, self._plain)
        found = instances(goal, known, self.facts)
        apt = [instance for instance in found if instance.is_apt]
        if ready := [instance.use for instance in apt if not instance.open]:
            return self._using(goal, ready[:4], solve)
        asked = (instance.open for instance in apt if instance.use.law in self.theory.lemmas)
        subject = blockers.solution() or next(asked, None) or blockers.cheap()
        if subject := subject or next((instance.open for instance in apt), None):
            left = max(0, depth - 2 * blockers.unrolls(subject))
            return self._by(goal, Split(subject), functools.partial(solve, depth=left))
        for step in narrowings(goal, known)[:2] if costly else ():
            left = costly - isinstance(step, Narrow)
            if proof := self._by(goal, step, functools.partial(solve, costly=left)):
                return proof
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

    def _using(self, goal: Goal, uses: Sequence[Use], solve: Solver) -> Proof | None:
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


def _joined(
    goal: Goal, step: Step, theory: Theory, tasks: Iterable[tuple[Solver, Goal]]
) -> Proof | None:
    below = []
    for solve, subgoal in tasks:
        if not (proof := solve(subgoal)):
            return None
        below.append(proof)
    return Proof(goal, step, theory, tuple(below))
