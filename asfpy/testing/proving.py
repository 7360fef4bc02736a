"""Proving the laws of `tests` sections, or refuting them."""

import contextlib
import functools
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor

import attrs

from asfpy.checks.examination import attempt
from asfpy.checks.outcome import Outcome, unknown
from asfpy.checks.verdict import Verdict
from asfpy.checks.walk import lemmas_of
from asfpy.explain.induction import Explainer
from asfpy.explain.wording import Account
from asfpy.flatten.module import Module, Test
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import Fact, Premise
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import induction as rules
from asfpy.provers.induction.strategy import Induction
from asfpy.resources.alarm import run_within
from asfpy.resources.budget import Budget
from asfpy.resources.threads import cached_property
from asfpy.rewrite.limits import Limits
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.axiom import Axiom
from asfpy.terms.structure import symbols
from asfpy.testing.result import LawResult, TestResult
from asfpy.testing.runner import Runner, Settings
from asfpy.testing.trial import Trial

DEFAULT_TIMEOUT = 20.0
_METHOD = "induction"
_TOO_SLOW = "its tests did not end within the time limit"
#: Shares of a law's time: for the usual tests, for a proof, and by which that must have ended.
#: A harder search for a counterexample gets the rest.
_TESTING, _PROVING, _LATEST = 0.3, 0.7, 0.8


def laws_of(module: Module) -> list[Test]:
    return [t for t in module.tests if t.is_general and Trial(t, module.system, Limits()).free]


def prove_laws(
    modules: Sequence[Module], timeout: float, executor: Executor | None = None
) -> Iterator[list[LawResult]]:
    """The results of each module in turn."""
    jobs = [_Job(module.tree(), timeout) for module in modules]
    return iter((executor.map if executor else map)(_Job.run, jobs))


@attrs.frozen
class _Job:
    #: The module comes after its imports, so that pickling does not recurse through them.
    tree: list[Module]
    timeout: float

    def run(self) -> list[LawResult]:
        laws = laws_of(module := self.tree[-1])
        return list(map(LawProver(module, laws, self.timeout, later=laws).run, laws))


class LawProver:
    """Proves laws of one module. Its conjectures may serve as lemmas, but for the `later` ones."""

    def __init__(
        self, module: Module, laws: Sequence[Test], timeout: float, later: Sequence[Test] = ()
    ) -> None:
        self._module, self._timeout = module, timeout
        self._system = module.system.covering(*(term for test in laws for term in test.law.terms))
        unseen = {test.law for test in later}
        self._hints = [law for law in self._system.conjectures if law not in unseen]
        self._runner = Runner(module.system, Settings())
        self._end = 0.0
        self._provers: dict[bool, tuple[Induction, Explainer]] = {}

    def run(self, test: Test) -> LawResult:
        result = functools.partial(LawResult, test.module, test.tag, test.place)
        self._end, obstacle = time.monotonic() + self._timeout, ""
        tried = self._tested(self._runner, test, _TESTING * self._timeout)
        if not (tried and tried.left):
            found = self._proved(test.law).finding
            if found.holds:
                return result(found.verdict, given=found.given, explanation=found.explanation)
            runner, obstacle = self._searcher if tried else self._runner, found.detail
            tried = self._tested(runner, test, self._left(1)) or tried
        if tried and tried.left:
            witness = ", ".join(f"{name} = {value}" for name, value in tried.values)
            return result(
                Verdict.REFUTED, witness, (), f"left:  {tried.left}\nright: {tried.right}"
            )
        note = (tried.reason or f"it met {tried.tally}") if tried else _TOO_SLOW
        verdict = Verdict.TESTED if tried and tried.passed else Verdict.UNKNOWN
        return result(verdict, detail=f"{note}\n{obstacle}")

    @cached_property
    def _searcher(self) -> Runner:
        """An effort of 8 takes some 8 seconds, and the time grows with its cube."""
        effort = max(2, int(4 * ((1 - _PROVING) * self._timeout) ** (1 / 3)))
        return Runner(self._module.system, Settings(seed=1, effort=effort))

    def _left(self, share: float) -> float:
        """The seconds until a share of the law's time has passed."""
        return max(0.01, self._end - (1 - share) * self._timeout - time.monotonic())

    def _tested(self, runner: Runner, test: Test, seconds: float) -> TestResult | None:
        found: list[TestResult] = []
        with contextlib.suppress(TimeoutError):
            run_within(seconds, lambda: found.append(runner.run(test)))
        return found[0] if found else None

    @cached_property
    def _checked(self) -> tuple[Premise, Premise]:
        """What `check` shows of the module, for the functions that the prover cannot admit."""
        start, facts = time.monotonic(), lemmas_of(self._module)
        self._end += time.monotonic() - start
        return facts.get(Claim.SOUND), facts.get(Claim.VALUES)

    def _prover(self, trusting: bool) -> tuple[Induction, Explainer]:
        if trusting not in self._provers:
            system = self._system
            layer = Layer(system, (self._module.system,))
            prover = Induction(layer, system.constructors - system.partial, trusting=trusting)
            prover.suggest(self._hints)
            self._provers[trusting] = prover, Explainer(notation_of(system), prover.proofs)
        return self._provers[trusting]

    def _proved(self, law: Axiom) -> Outcome:
        try:
            self._prover(False)
        except InvalidCertificate as refusal:
            return unknown(_METHOD, f"No proof covers this module: {refusal}.")
        fact, is_safe = self._attempt(law, trusting=False)
        trusting = not (fact or is_safe) and all(self._checked)
        if trusting:
            fact, is_safe = self._attempt(law, trusting=True)
        prover, explainer = self._prover(trusting)
        self._hints.append(law)
        for other, _ in self._provers.values():
            other.suggest([law], is_tried=other is prover)
        if not fact:
            return unknown(_METHOD, _obstacle(prover, explainer, law, is_safe))
        return Outcome(fact, Account(_METHOD, explainer.of_law(law.bare, prover.invariants)))

    def _attempt(self, law: Axiom, *, trusting: bool) -> tuple[Premise, bool]:
        """The fact, and whether the law's terms are known to have one value each."""
        prover, seconds = self._prover(trusting)[0], _PROVING * self._timeout
        imports, roots = [self._checked] if trusting else [], symbols(*law.terms)
        found: list[Fact | None] = []

        def work() -> None:
            prover.budget, prover.stuck = Budget(seconds), None
            with prover.within(1):
                prover.prepare(roots)
                if not (prover.is_safe(law.bare) or self._system.representation):
                    return
                with prover.within(0.15):
                    prover.settle_overlaps(roots, explore=False)
                if trusting or not rules.leaning(prover.theory, roots):
                    found.append(None)
                    if (kept := prover.invariants_for(law.bare)) is not None:
                        found.append(attempt(rules.holds, prover.theory, law, kept, imports))

        with contextlib.suppress(TimeoutError):
            run_within(self._left(_LATEST), work)
        fact = found[-1] if found else None
        return fact, bool(fact or (found and law.bare in prover.theory.safe))


def _obstacle(prover: Induction, explainer: Explainer, law: Axiom, is_safe: bool) -> str:
    if is_safe:
        return f"The proof is stuck: it remains to show {explainer.law(prover.stuck or law)}"
    functions = [f for group in prover.admission.groups(symbols(*law.terms)) for f in group]
    for f, why in prover.admission.failures.items():
        if f in functions and f not in prover.theory.total:
            reason = why if isinstance(why, str) else f"it remains to show {explainer.law(why)}"
            return f"`{f}` is not known to give a value: {reason}"
    doubtful = rules.leaning(prover.theory, functions) - prover.theory.borrowed
    for f in filter(doubtful.__contains__, functions):
        return f"`{f}` is not known to give just one value: its equations overlap"
    return "A term of the law is not known to give a value."
