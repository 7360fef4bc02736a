"""Closed terms that do not normalise, or not to a normal form of the base."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator

import attrs

from asfpy.checks.coverage import Values
from asfpy.checks.examination import Examination, attempt
from asfpy.checks.outcome import Outcome, unknown
from asfpy.checks.termination import Termination
from asfpy.explain.remedies import for_recursion
from asfpy.explain.witnesses import of_divergence, of_stuck_term
from asfpy.explain.wording import Account
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.calls import gaps, outline
from asfpy.kernel.normal_forms import Divergence
from asfpy.kernel.rules import normalisation, theorem
from asfpy.provers.counterexamples.bench import World
from asfpy.provers.counterexamples.faults import DeadEnd, dead_ends, divergences_into, entrances
from asfpy.terms.signature import Role
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children

_MOST_LEADS = 8
#: For a claim, the one that a bad normal form refutes even if the term may have a good one too.
_WHOLE = {
    Claim.WEAKLY_NORMALISING: Claim.SEMICOMPLETE,
    Claim.SUFFICIENTLY_COMPLETE: Claim.NORMAL_EXTENSION,
}


class Faults:
    """Each search runs once, and only as far as it is asked to."""

    def __init__(self, exam: Examination, termination: Termination, values: Values) -> None:
        self._exam = exam
        self._termination = termination
        self._values = values
        self._divergences = self._search_divergences()
        self._dead_ends = self._search_dead_ends()

    def stuck(self, *, built_in: bool) -> Outcome | None:
        """A refutation of condition (i) by one of the least stuck terms."""
        coverage, extension = self._values.coverage, self._exam.extension
        if coverage is None:
            return None
        suspects = {*extension.foreign_values(coverage.cover.values), *coverage.cover.doubtful}
        wanted = (f for f in coverage.layer.symbols if (f.role is Role.PRIMITIVE) == built_in)
        budget = self._exam.share(0.2)
        for term in coverage.stuck_terms(filter(suspects.__contains__, wanted)):
            if budget.exhausted:
                break
            if extension.foreign(term) and (sample := self._values.where_stuck(term)):
                end = DeadEnd(sample, term, (), term)
                if refutation := self._refutation(Claim.SUFFICIENTLY_COMPLETE, end):
                    return refutation
        return None

    def dead_end(self, claim: Claim) -> Outcome | None:
        self._dead_ends, again = itertools.tee(self._dead_ends)
        return next(filter(None, (self._refutation(claim, end) for end in again)), None)

    def suspicion(self, claim: Claim) -> Outcome:
        """The outcome for a claim about normal forms that is neither proved nor refuted."""
        if end := self.dead_end(_WHOLE[claim]):
            method, lines, detail, _ = end.account
            detail += "; but it may have another normal form"
            return unknown(method, detail, end.witness, *lines)
        return self.untroubled()

    def untroubled(self) -> Outcome:
        """The outcome of the tests, if there is no counterexample."""
        layer = self._values.layer
        tests = self._exam.by_trials(self._termination.trials(layer))
        remedy = for_recursion(self._termination.unproved(layer))
        return attrs.evolve(tests, account=tests.account._replace(remedy=remedy))

    def endless(self, claim: Claim) -> Iterator[tuple[System, Outcome]]:
        """Refutations by a loop, each with its sample."""
        exam = self._exam
        self._divergences, again = itertools.tee(self._divergences)
        for sample, divergence in again:
            if fact := attempt(normalisation.endless, claim, exam.system, sample, divergence):
                account = of_divergence(divergence, exam.notation, fatal=claim is not Claim.FINITE)
                yield sample, exam.refutation(fact, account, sample)

    def _search_divergences(self) -> Iterator[tuple[System, Divergence]]:
        """Only those that go round a fresh rule: an import answers for its own loops."""
        exam, termination, layer = self._exam, self._termination, self._values.layer
        fresh = set(layer.rules)

        def sources() -> Iterator[Iterable[tuple[System, Divergence]]]:
            bench = exam.bench(layer)
            yield divergences_into(bench, termination.loops(layer), exam.share(0.3))
            yield termination.trials(layer).divergences
            yield () if termination.proof else termination.cycles(layer)
            yield divergences_into(bench, termination.loops(layer, thorough=True), exam.share(0.3))

        for source in sources():
            for sample, divergence in itertools.islice(source, 2 * _MOST_LEADS):
                if any(move.rule in fresh for move in divergence.loop.moves):
                    yield sample, divergence

    def _search_dead_ends(self) -> Iterator[DeadEnd]:
        exam, trials = self._exam, self._termination.trials(self._values.layer)
        leads = itertools.chain(trials.hidden, trials.stuck, self._into_gaps())
        found = dead_ends(leads, exam.extension.failures, exam.share(0.5))
        yield from itertools.islice(found, 3 * _MOST_LEADS)

    def _into_gaps(self) -> Iterator[tuple[World, Term]]:
        """Closed terms that may make a call that is stuck."""
        exam, coverage = self._exam, self._values.coverage
        if coverage is None:
            return
        bench, cover = exam.bench(coverage.layer), coverage.cover
        with contextlib.suppress(InvalidCertificate):
            for rule, call in itertools.islice(gaps(coverage.layer, cover), _MOST_LEADS):
                target: Term | None = None
                if call.symbol in exam.system.unfinished and call.symbol not in coverage.layer.old:
                    pattern = outline(exam.system, call, cover.values)
                    target = coverage.automaton.irreducible_instance(pattern)
                for start in entrances(bench, target or rule.left):
                    yield from ((world, start) for world in bench.worlds)

    def _refutation(self, claim: Claim, end: DeadEnd) -> Outcome | None:
        exam = self._exam
        fact = attempt(theorem.dead_end, claim, exam.extension, end.sample, end.start, end.moves)
        return fact and exam.refutation(fact, self._account(end), end.sample)

    def _account(self, end: DeadEnd) -> Account:
        exam = self._exam
        bad = exam.extension.failures(end.end)
        hidden = [node for node in bad if node.symbol in exam.system.unfinished]
        # A hidden constructor is stuck only for want of a better suspect.
        first = min(hidden or bad, key=lambda node: node.symbol in exam.extension.constructors)
        stuck = App(first.symbol, children(first))
        account = of_stuck_term(end.sample, end.start, end.moves, stuck, exam.notation)
        advice = "; that function is partial, so its caller needs a case or the mark {partial} too"
        return account._replace(detail=account.detail + advice) if stuck.symbol.partial else account
