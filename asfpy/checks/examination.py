"""What the checks of one module share: the module, the results for its imports, and the budget."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import ParamSpec

import attrs

from asfpy.checks.outcome import TESTING, Outcome, by_tests, unknown
from asfpy.checks.task import Result, Task
from asfpy.checks.verdict import Verdict
from asfpy.explain.witnesses import choice_of_actuals
from asfpy.explain.wording import Account, series
from asfpy.kernel.certificates import InvalidCertificate, NotCovered
from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import Fact, Premise, assume
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import overlaps, theorem
from asfpy.provers.counterexamples.bench import Bench
from asfpy.provers.counterexamples.trials import Trials
from asfpy.resources.budget import Budget
from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.notation import Notation, notation_of
from asfpy.terms.calls import symbols_in
from asfpy.terms.rule import Rule
from asfpy.terms.system import System
from asfpy.terms.term import Term

P = ParamSpec("P")

_WITNESS_LENGTH = 5_000


def attempt(rule: Callable[P, Fact], *args: P.args, **kwargs: P.kwargs) -> Premise:
    """The fact, if the kernel finds that the rule applies."""
    try:
        return rule(*args, **kwargs)
    except InvalidCertificate:
        return None


class Examination:
    def __init__(self, task: Task, imports: Sequence[Result], budget: Budget, alone: bool) -> None:
        """If a property is checked `alone`, its searches leave no work for others."""
        self.extension = task.extension
        self.system = task.extension.system
        self.budget = budget
        self._least_share = budget.work / 50
        self.alone = alone
        self.results = dict(zip(task.imports, imports, strict=True))
        #: What the module has on top of its closed imports.
        self.layer = Layer(self.system, task.imports)
        #: One question about one flat system goes straight to its prover.
        self.is_problem = alone and not task.imports
        self.notes: list[str] = []
        self._overlaps: dict[Claim, Premise] = {}
        self._benches: dict[Layer, Bench] = {}

    def share(self, fraction: float, at_most: float = math.inf) -> Budget:
        """A search gets a little even if slow ones have used up all, so no quick one is lost."""
        return self.budget.share(fraction, at_most, min(self._least_share, at_most))

    def accept(self, rule: Callable[P, Fact], *args: P.args, **kwargs: P.kwargs) -> Premise:
        """As `attempt`, for a certificate that should be right. If not, the report says so."""
        try:
            return rule(*args, **kwargs)
        except InvalidCertificate as error:
            if not isinstance(error, NotCovered):
                self.notes.append(f"A certificate was rejected and not used: {error}.")
            return None

    def layer_over(self, imports: Sequence[System]) -> Layer:
        same = len(imports) == len(self.layer.imports)
        return self.layer if same else Layer(self.system, tuple(imports))

    def bench(self, layer: Layer) -> Bench:
        if layer not in self._benches:
            self._benches[layer] = Bench(self.system, layer.symbols)
        return self._benches[layer]

    def overlaps(self, claim: Claim) -> Premise:
        """One of the claims that a look at the left sides settles."""
        if claim not in self._overlaps:
            imports = self.lemmas(self.layer, claim)
            self._overlaps[claim] = attempt(overlaps.by_overlaps, claim, self.layer, imports)
        return self._overlaps[claim]

    def cite(self, claim: Claim, outcome: Outcome) -> Premise:
        """An outcome as a premise. If it is only tested, with no suspect, it is an obligation."""
        if outcome.tested and not outcome.witness and not self.system.oriented:
            return assume(claim, self.extension.subject(claim))
        return outcome.proof

    def lemmas(self, layer: Layer, claim: Claim) -> list[Premise]:
        """Likewise, for each import."""

        def lemma(other: System) -> Premise:
            result = self.results[other]
            finding, fact = result.report.properties.get(claim), result.facts.get(claim)
            if finding and finding.verdict is Verdict.TESTED and not finding.witness:
                return assume(claim, other)
            return fact if fact and fact.holds else None

        return list(map(lemma, layer.imports))

    def refutations_below(self, claim: Claim) -> Iterator[Outcome]:
        """Those of the closed imports, if their witnesses are so here too."""
        for other, result in self.results.items():
            if fact := attempt(theorem.inherited, claim, self.layer, result.facts.get(claim)):
                yield self._from_import(other, claim, fact)

    def inherited(self, claim: Claim) -> Outcome | None:
        return next(self.refutations_below(claim), None)

    def doubt(self, layer: Layer, claim: Claim) -> Outcome | None:
        """What is unknown of an import is so here too."""
        for other in layer.imports:
            finding = self.results[other].report.properties.get(claim)
            if finding and finding.verdict is Verdict.UNKNOWN:
                return self._from_import(other, claim, None)
        return None

    def _from_import(self, other: System, claim: Claim, fact: Premise) -> Outcome:
        report = self.results[other].report
        finding = report.properties[Claim.STRONGLY_NORMALISING if claim is Claim.FINITE else claim]
        origin = finding.origin or report.name
        account = Account(finding.method, [f"See {origin}."], finding.detail)
        return Outcome(fact, account, finding.witness, origin=origin)

    def refutation(self, fact: Fact, account: Account, sample: System | None = None) -> Outcome:
        assert fact.witness is not None
        actuals = choice_of_actuals(self.system, sample or self.system, fact.witness, self.notation)
        account = account._replace(detail=account.detail + actuals)
        return Outcome(fact, account, self.witness(fact.witness))

    def by_trials(self, trials: Trials) -> Outcome:
        """The outcome if nothing in the trials refutes a claim."""
        if trials.suspect is None:
            return by_tests(trials.tally)
        why = "no normal form was found, and no proof that there is none"
        return unknown(TESTING, why, self.witness(trials.suspect))

    def names(self, layer: Layer) -> str:
        return series(self.results[other].report.name for other in layer.imports)

    def witness(self, term: Term) -> str:
        return self.notation.show(term, limit=_WITNESS_LENGTH)

    @cached_property
    def notation(self) -> Notation:
        return notation_of(self.system)

    def notation_for(self, rules: Iterable[Rule]) -> Notation:
        """One for terms over the symbols of some rules. It is made in time for those alone."""
        system = self.system
        names = {symbol.name for symbol in symbols_in(rules)}
        names |= {s.name for n in system.numerals for s in (n.zero, n.successor)}
        kept = tuple(symbol for symbol in system.symbols if symbol.name in names)
        return Notation(attrs.evolve(system, symbols=kept))
