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
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.term import App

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
        #: Whether the last attempt ran out of work, and not out of ideas.
        self._was_cut = False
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
            for law in (law for f in used for law in _of_an_order(self.domain, f)):
                if proof := self._plain(Goal.of(law)):
                    self._add(law, proof, law)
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
        stated = self._stated_with(law)
        with self.within(1 if not stated else 0.8 if self._has_its_own(law) else 0.1):
            if self.is_safe(law) and self.law(law):
                return []
        if stated and self.invariants and self._holds_given(law, 0.05):
            return self.invariants
        for is_last in (False, True) if stated else ():
            for hint in stated:
                is_due = is_last or not self._starts_anew(hint)
                if is_due and self._follow(hint, law) and self._holds_given(law, 0.1):
                    return self.invariants
            is_left = not self._considered.issuperset(stated)
            if self._holds_given(law, 0.5 if is_left else 1):
                return self.invariants
            if not is_left:
                break
        return None

    def _stated_with(self, law: Axiom) -> list[Axiom]:
        """The possible invariants of its variables, among the hints that are stated with those."""
        system, sorts = self.domain.system, {x.sort for x in variables(*law.terms)}
        about = [
            h for h in (*self.conjectures, law) if sorts & {x.sort for x in variables(*h.terms)}
        ]
        shaped = [h for h in about if is_invariant(system, h)]
        hidden = {variables(*h.terms)[0].sort for h in shaped}
        modules = {h.module for h in about if hidden & {x.sort for x in variables(*h.terms)}}
        near = {*shaped, *(h for h in self.hints if h.module in modules)}
        return [h for h in (*self.conjectures, law) if h in near]

    def _has_its_own(self, law: Axiom) -> bool:
        """Whether its conditions look into a representation, and so say what it needs of one."""
        system = self.domain.system
        sorts = {f.result for f in system.representation} - system.hidden
        told = (f for f in symbols(*law.terms[1:-1]) if f in system.hidden)
        return any(not sorts.isdisjoint(f.arguments) for f in told)

    def _starts_anew(self, hint: Axiom) -> bool:
        """Whether it leads up to a further invariant, which is seldom needed."""
        system = self.domain.system
        owners = {f.module for f in system.representation}
        unseen = (system.rules_of.keys() & symbols(*hint.terms)) - self._seen
        return bool(self.invariants) and any(f.module in owners for f in unseen)

    def _follow(self, hint: Axiom, law: Axiom) -> bool:
        """Prove a hint from the invariants so far. Whether it has become one more instead."""
        if hint in self._considered or hint.bare in self.invariants:
            return False
        system, waiting, stuck = self.domain.system, self.hints, self.stuck
        given, count = [] if self._has_its_own(hint) else self.invariants, len(self.invariants)
        weaker = assuming(system, given, hint.bare)
        self.budget.spend()
        if self.budget.work > _HINT_WORK:  # Or else the next law gives it another chance.
            self._considered.add(hint)
        self.hints = []  # They are taken in their order.
        try:
            if self.theory.lemmas.isdisjoint((hint.bare, weaker)):
                with self.within(0.5, _ADMISSION_WORK):
                    self.prepare(symbols(*hint.terms))
                    _ = self._is_likely(weaker) and (
                        self.establish(weaker, 1) or self.law(weaker, explore=False)
                    )
        finally:
            self.hints = waiting
        if not self.theory.lemmas.isdisjoint((hint.bare, weaker)):
            self.hints = [other for other in waiting if other != hint]
        elif is_invariant(system, hint):
            with self.within(0.9 if hint.bare == law else 0.5):
                self._keep(hint.bare)
        self.stuck = self.stuck if hint.bare == law else stuck
        return len(self.invariants) > count

    def _is_likely(self, law: Axiom) -> bool:
        return self.tester.support(Goal.of(law)) is not None

    def _holds_given(self, law: Axiom, share: float) -> bool:
        weaker = assuming(self.domain.system, self.invariants, law)
        with self.within(share):
            return law in self.invariants or (self.is_safe(weaker) and self.law(weaker))
        return False

    def _keep(self, candidate: Axiom) -> None:
        extended = [*self.invariants, candidate]
        laws = list(preservation(self.domain.system, extended, len(extended)))
        self.prepare(roots := symbols(*(term for law in laws for term in law.terms)))
        self.settle_overlaps(roots, explore=False)
        laws.sort(key=lambda law: not law.conditions)  # Those are often cases of the others.
        if all(self.is_safe(law) and self.law(law) for law in laws):
            self.invariants = extended

    def law(self, law: Axiom, *, explore: bool = True) -> bool:
        """Whether it is made a lemma."""
        self.stuck, self.met, roots = None, {}, symbols(*law.terms)
        if not self._is_likely(law):
            return False
        if self._try(law, 1, 0.05) or (self._was_cut and self._try(law, 1, 0.4)):
            return True
        if not self._unsettled and self._try(law, 2, 0.1):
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
            self._was_cut = True
            is_proved = self.establish(law, depth)
            self._was_cut = self.budget.exhausted
            return is_proved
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


def _of_an_order(domain: theory.Domain, f: Symbol) -> Iterator[Axiom]:
    """That a formal is reflexive and total. As rewrites, these decide the conditions of lemmas."""
    answers = [App(c) for c in domain.constructors.get(f.result, ()) if not c.arguments]
    if f.role is Role.PARAMETER and f.arity == 2 and len(set(f.arguments)) == 1:
        x, y = domain.new_variables(f.arguments, ())
        for yes, no in itertools.permutations(answers, 2):
            yield Axiom(App(f, (x, x)), yes)
            yield Axiom(App(f, (x, y)), yes, (Condition(App(f, (y, x)), no),))
