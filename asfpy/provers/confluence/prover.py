"""The search for a proof of confluence, in stages of growing cost."""

from collections.abc import Sequence

from asfpy.kernel.confluence.proofs import ConfluenceProof, Convergent
from asfpy.kernel.confluence.validation import overlaps_tell_all
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.provers.confluence.closedness import development_closed, strongly_closed
from asfpy.provers.confluence.labelling import decreasing
from asfpy.provers.confluence.modulo import convergent_modulo
from asfpy.provers.confluence.newman import close_pairs, proper_pairs
from asfpy.provers.confluence.redundancy import Derivations, variants
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.provers.termination import prove_termination
from asfpy.resources.budget import Budget
from asfpy.resources.threads import cached_property
from asfpy.terms.critical_pairs import CriticalPair, builtin_overlaps
from asfpy.terms.structure import size
from asfpy.terms.system import System

MOST_STEPS = 100_000
#: What normalising an end may cost while termination is not known.
_FEW_STEPS = 150
#: Only a system with at most so many symbols, in all and on one side, is worth transforming.
_SMALL, _SHORT = 600, 60


class Prover:
    def __init__(
        self, system: System, pairs: Sequence[CriticalPair], termination: TerminationProof | None
    ) -> None:
        self._system = system
        self._pairs = pairs
        self._termination = termination
        self._plain = overlaps_tell_all(system)

    @cached_property
    def _transformable(self) -> bool:
        # With termination the critical pairs decide, so no other rules can do better.
        if self._termination or not self._plain:
            return False
        sizes = [size(term) for rule in self._system.rules for term in rule.terms]
        return sum(sizes) <= _SMALL and max(sizes, default=0) <= _SHORT

    def _rewriter(self, budget: Budget) -> Rewriter:
        rules = (rule for rule in self._system.rules if not rule.is_conditional)
        return Rewriter(self._system, rules, budget)

    def by_closedness(self, budget: Budget) -> ConfluenceProof | None:
        if not self._plain or (self._termination and self._pairs):
            return None
        rewriter = self._rewriter(budget)
        return development_closed(rewriter, self._pairs) or strongly_closed(rewriter, self._pairs)

    def by_termination(self, budget: Budget) -> ConfluenceProof | None:
        if not overlaps_tell_all(self._system, conditions=True):
            return None
        steps = MOST_STEPS if self._termination else _FEW_STEPS
        closed = close_pairs(self._rewriter(budget), self._pairs, steps)
        if closed is None:
            return None
        rules, weights = self._system.rules, self._system.weights
        termination = self._termination or prove_termination(rules, budget, weights=weights)
        return Convergent(closed[0], termination, closed[1]) if termination else None

    def by_labelling(self, budget: Budget) -> ConfluenceProof | None:
        return decreasing(self._rewriter(budget), self._pairs) if self._transformable else None

    def modulo_permutations(self, budget: Budget) -> ConfluenceProof | None:
        return self._complete(budget, permutations=True)

    def by_completion(self, budget: Budget) -> ConfluenceProof | None:
        return self._complete(budget, permutations=False)

    def _complete(self, budget: Budget, *, permutations: bool) -> ConfluenceProof | None:
        if not self._transformable:
            return None
        return convergent_modulo(Derivations(self._rewriter(budget)), permutations=permutations)

    def by_redundancy(self, budget: Budget) -> ConfluenceProof | None:
        if not self._transformable:
            return None
        derivations, tried = Derivations(self._rewriter(budget)), {self._system.rules}
        for rules, redundant in variants(derivations, self._pairs):
            if rules in tried or any(builtin_overlaps(rules)):
                continue
            tried.add(rules)
            rewriter, pairs = derivations.rewriter(rules), list(proper_pairs(rules, budget))
            for criterion in development_closed, strongly_closed, decreasing:
                if proof := criterion(rewriter, pairs):
                    return derivations.conclude(rules, redundant, proof)
        return None
