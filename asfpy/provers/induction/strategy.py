"""What is tried for a law: a direct proof, the lemmas at hand, sizes, and exploration."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.induction import definitions, theory
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.invariants import assuming, is_invariant, preservation
from asfpy.kernel.layer import Layer
from asfpy.provers.induction import exploration
from asfpy.provers.induction.admission import Admission
from asfpy.provers.induction.search import Prover
from asfpy.resources.budget import charge
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols, variables

_DEPTH = 3
#: Sizes of the terms that are explored: before a deep search, and at most.
_EARLY, _LARGEST = 5, 8
_BATCH = 5
#: An attempt gets half of this, if there is so much.
_FIRST_WORK = 300_000
_HINT_WORK = 600_000
_CONJECTURE_WORK = 150_000
_ADMISSION_WORK = 1_200_000


class Induction(Prover):
    """Proofs in one system. What is found for one law serves the next."""

    def __init__(self, layer: Layer, values: Iterable[Symbol], *, trusting: bool) -> None:
        """If it is `trusting`, an import answers for the functions that cannot be admitted."""
        super().__init__(theory.start(layer, values))
        self.admission = Admission(self)
        #: Laws that may be true, and are tried when they may help.
        self.hints: list[Axiom] = []
        #: The hints, with those that have been tried.
        self.conjectures: list[Axiom] = []
        self.invariants: list[Axiom] = []
        #: The most work that each hint has had.
        self._given: dict[Axiom, float] = {}
        self._considered: set[Axiom] = set()
        self._trusting = trusting
        self._seen: set[Symbol] = set()
        #: While an equation is being proved, its function. Laws of that would need the equation.
        self._unsettled: tuple[Symbol, ...] = ()
        self._doubted: set[Rule] = set()
        self._axioms = symbols(*(term for axiom in layer.system.axioms for term in axiom.terms))

    def suggest(self, laws: Sequence[Axiom], *, is_tried: bool = False) -> None:
        self.hints += () if is_tried else laws
        self.conjectures += laws

    def prepare(self, roots: Iterable[Symbol]) -> None:
        """Admit the functions that some lead to."""
        self._unsettled = ()
        if used := self._axioms:
            self._axioms = ()
            self.prepare(used)
            self.theory = definitions.with_axioms(self.theory)
            for axiom in (stated.bare for stated in self.domain.system.axioms):
                if axiom in self.theory.lemmas:
                    self.adopt(axiom)
        for group in self.admission.groups(roots):
            if self._seen.issuperset(group):
                continue
            self._seen.update(group)
            is_old = self._trusting and self.domain.layer.old.issuperset(group)
            near = (*group, *self.admission.in_measures(group))
            for is_new in itertools.chain([True], () if is_old else self.take_hints(near)):
                with self.within(0.6, _CONJECTURE_WORK if is_old else _ADMISSION_WORK):
                    if is_new and self.admission.admit(group, self._trustworthy()):
                        break
            self.trust(f for f in group if f not in self.theory.total)

    def _trustworthy(self) -> set[Symbol]:
        return definitions.answered_for(self.theory) if self._trusting else set()

    def trust(self, functions: Iterable[Symbol]) -> None:
        shown = self._trustworthy()
        if chosen := [f for f in dict.fromkeys(functions) if f in shown]:
            self.theory = definitions.with_trust(self.theory, chosen)

    def is_safe(self, law: Axiom) -> bool:
        """Whether the terms of a law are shown to have values."""
        while law not in (before := self.theory).safe:
            try:
                found = [self.admission.prove(goal) for goal in definitions.safety(before, law)]
            except InvalidCertificate:
                return False
            if not all(found):
                return False
            if self.theory is before:  # With more lemmas, there may be other goals.
                self.theory = definitions.with_safety(before, law, list(filter(None, found)))
        return True

    def settle_overlaps(self, roots: Iterable[Symbol], *, explore: bool) -> list[Rule]:
        """Prove the equations that evaluation may pass over. Gives those that are left."""
        functions = [f for group in self.admission.groups(roots) for f in group]
        self.trust(rule.left.symbol for rule in definitions.unsettled(self.theory, functions))
        left = definitions.unsettled(self.theory, functions)
        for i, rule in enumerate(left):
            if not (rule.default or rule in self._doubted):
                self._doubted.add(rule)
                self._unsettled = (rule.left.symbol,)
                with self.within(max(0.7, 1 / (len(left) - i))):
                    law = definitions.law_of(rule)
                    if self.is_safe(law) and self.law(law, explore=explore):
                        self.theory = definitions.with_equation(self.theory, rule)
        self._unsettled = ()
        return [rule for rule in left if rule not in self.theory.equations]

    def invariants_for(self, law: Axiom) -> list[Axiom] | None:
        """Those with which a law is shown to hold, if it is. Mostly it needs none."""
        system = self.domain.system
        sorts = {x.sort for x in variables(*law.terms)}
        shaped = (h.bare for h in (*self.conjectures, law) if is_invariant(system, h))
        wanted = [h for h in dict.fromkeys(shaped) if variables(*h.terms)[0].sort in sorts]
        with self.within(0.3 if wanted else 1):
            if self.is_safe(law) and self.law(law):
                return []
        for i, candidate in enumerate(wanted):
            if candidate not in self._considered:
                self._considered.add(candidate)
                with self.within(0.9 if wanted[i:] == [law] else 0.4):
                    self._keep(candidate)
        weaker = assuming(system, self.invariants, law)
        if law in self.invariants or (weaker != law and self.is_safe(weaker) and self.law(weaker)):
            return self.invariants
        return None

    def _keep(self, candidate: Axiom) -> None:
        extended = [*self.invariants, candidate]
        laws = list(preservation(self.domain.system, extended, len(extended)))
        self.prepare(roots := symbols(*(term for law in laws for term in law.terms)))
        self.settle_overlaps(roots, explore=False)
        if all(self.is_safe(law) and self.law(law) for law in laws):
            self.invariants = extended

    def law(self, law: Axiom, *, explore: bool = True) -> bool:
        """Whether it is made a lemma."""
        self.stuck, self.met, roots = None, {}, symbols(*law.terms)
        if self.tester.support(Goal.of(law)) is None:
            return False
        if self._try(law, 1, 0.05) or (not self._unsettled and self._try(law, 2, 0.1)):
            return True
        stuck = self.stuck
        try:
            return (
                any(is_new and self._try(law, 2, 0.3) for is_new in self.take_hints(roots))
                or (
                    (self.admission.describe(roots, bounds=False) or self._unsettled != ())
                    and self._try(law, 2, 0.1)
                )
                or (self._explore(law) if explore else self._try(law, _DEPTH, 0.5))
            )
        finally:
            self.stuck = stuck

    def _try(self, law: Axiom, depth: int, share: float) -> bool:
        """What generalises a law is tried first."""
        with self.within(min(1, max(share, _FIRST_WORK / (1 + 2 * self.budget.work)))):
            with self.within(0.6):
                if depth > 1 and self.generalise(law, depth):
                    return True
            return self.establish(law, depth)
        return False

    def take_hints(self, roots: Sequence[Symbol]) -> Iterator[bool]:
        """Prove those that speak of the functions in question: quickly, and then with more work.

        After each round it says whether there is a new lemma.
        """
        system = self.domain.system
        opaque = rules_for(system, self.theory.trusted - self.theory.defined)
        reached = system.rules_of.keys() & reachable_symbols(system.without(opaque), roots)

        def is_apt(hint: Axiom) -> bool:
            used = system.rules_of.keys() & symbols(*hint.terms)
            is_near = used & reached and (hint.module == system.name or used <= reached)
            is_near = is_near and used.isdisjoint(self._unsettled)
            return bool(is_near) and used <= self.theory.total | self.theory.defined

        for work in (_CONJECTURE_WORK, _HINT_WORK):
            count, waiting = len(self.proofs), self.hints
            chosen = list(filter(is_apt, waiting))
            self.hints = []  # A hint is proved with no others.
            try:
                for hint in chosen:
                    if work > self._given.get(hint, 0) and self._take(hint, work):
                        waiting.remove(hint)
            finally:
                self.hints = waiting
            yield len(self.proofs) > count

    def _take(self, hint: Axiom, work: int) -> bool:
        self._given[hint] = min(work, 0.3 * self.budget.work)
        stuck, met = self.stuck, self.met
        with self.within(0.3, work):
            is_quick = self._try(hint.bare, 2, 1 if work < _HINT_WORK else 0.4)
            if not is_quick and work >= _HINT_WORK:
                self.law(hint.bare, explore=False)
        self.stuck, self.met = stuck, met
        return hint.bare in self.theory.lemmas

    def _explore(self, law: Axiom) -> bool:
        """First come the conjectures that would rewrite a goal at which a proof stuck."""
        found = exploration.conjectures(self, exploration.signature(self, law))
        others: list[Axiom] = []
        with self.within(1):
            for size in range(1, _LARGEST + 1):
                level = [c for c in itertools.takewhile(bool, found) if c]
                others += itertools.filterfalse(self._is_relevant, level)
                if self._after(filter(self._is_relevant, level), law):
                    return True
                if size == _EARLY and self._try(law, _DEPTH, 0.15):
                    return True
                if size > _EARLY:
                    if self._after(others, law):
                        return True
                    others = []
        return self._try(law, _DEPTH + 1, 1)

    def _is_relevant(self, law: Axiom) -> bool:
        charge(2 * len(self.met))
        side = max(
            law.left, law.right, key=lambda t: len(self.theory.total.intersection(symbols(t)))
        )
        return any(
            match(t, call) is not None
            for t in {law.left, side}
            for call in self.met
            if t.sort is call.sort
        )

    def _after(self, conjectures: Iterable[Axiom], law: Axiom) -> bool:
        """Try the conjectures, and the law again after every few that are proved."""
        known, failed = len(self.proofs), []
        for conjecture in conjectures:
            self.budget.spend()
            failed += [conjecture] * (not self._try_conjecture(conjecture))
            if len(self.proofs) > known + _BATCH:
                if self._try(law, 2, 0.05):
                    return True
                known = len(self.proofs)
        if len(self.proofs) == known:
            return False
        for conjecture in failed[:_BATCH]:
            self._try_conjecture(conjecture)
        return self._try(law, 2, 0.1)

    def _try_conjecture(self, law: Axiom) -> bool:
        with self.within(0.2, _CONJECTURE_WORK):
            return self.is_plain(law) or self.establish(law, 2)
        return False
