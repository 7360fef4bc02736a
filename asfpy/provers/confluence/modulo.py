"""Convergence modulo reversible rules, reached by a completion that keeps the reductions.

As in Knuth-Bendix completion, pairs of convertible terms wait in a queue, smallest first. Their
normal forms are equal modulo the equations, or else become a rule. But a rule may only be added if
the given rules already lead from its left side to its right side (Aoto and Toyama, 2012), so
confluence of the result carries back. Sides that lead to each other may become an equation.
"""

from collections import Counter
from collections.abc import Iterator

from asfpy.kernel.confluence.proofs import (
    ConfluenceProof,
    ConvergentModulo,
    Join,
    Redundant,
)
from asfpy.kernel.moves import Moves, end_of
from asfpy.provers.confluence.newman import proper_pairs
from asfpy.provers.confluence.redundancy import Derivations
from asfpy.provers.confluence.weighing import find_weighings
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.interpretation import Weights
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import is_linear, positions, size
from asfpy.terms.term import App, Term

_MOST_ADDED = 15
_MOST_REDUCTS = 400
_LARGEST_CLASS = 2000
_LARGEST_SIDE = 60
_STEPS = 200


def convergent_modulo(derivations: Derivations, *, permutations: bool) -> ConfluenceProof | None:
    """With `permutations`, reversible rules that only rearrange are equations from the start."""
    given = derivations.given
    if any(symbol.role is Role.PRIMITIVE for symbol in given.system.symbols):
        return None
    completion = _Completion(derivations)
    if permutations:
        rearranging = (r for r in given.rules if _leaves(r.left) == _leaves(r.right))
        if not [rule for rule in rearranging if completion.equate(rule.left, rule.right)]:
            return None
    for _ in range(len(given.rules) + _MOST_ADDED):
        apart = completion.unjoined()
        if (first := next(apart, None)) is None:
            return completion.proof()
        if not completion.add(*first) and not any(completion.add(*sides) for sides in apart):
            break
    return None


def _leaves(term: Term) -> Counter[object]:
    return Counter(t.symbol if isinstance(t, App) else t for _, t in positions(term))


class _Completion:
    def __init__(self, derivations: Derivations) -> None:
        self._derivations = derivations
        self._failed: set[tuple[Term, Term]] = set()
        self._oriented = self._equations = derivations.rewriter(())
        self._weighings: tuple[Weights, ...] = ()
        self._conversions: dict[tuple[Term, Term], tuple[Moves, Moves] | None] = {}

    @property
    def _rules(self) -> tuple[Rule, ...]:
        return self._oriented.rules + self._equations.rules

    def _pairs(self) -> list[CriticalPair]:
        return list(proper_pairs(self._rules, self._oriented.budget, focus=self._oriented.rules))

    def unjoined(self) -> Iterator[tuple[Term, Term]]:
        """The normal forms that differ, of the sides of given rules and then of critical pairs."""
        given = [(rule.left, rule.right) for rule in self._derivations.given.rules]
        for group in (given, [(pair.inner_end, pair.outer_end) for pair in self._pairs()]):
            normal = [(self._normal_form(a), self._normal_form(b)) for a, b in group]
            for left, right in sorted(
                normal, key=lambda sides: sum(map(self._oriented.size, sides))
            ):
                if not self._convert(left, right):
                    yield left, right

    def _normalise(self, term: Term) -> Moves:
        return self._oriented.normalise(term, _STEPS) or ()

    def _normal_form(self, term: Term) -> Term:
        return end_of(term, self._normalise(term))

    def _convert(self, left: Term, right: Term) -> tuple[Moves, Moves] | None:
        if (left, right) not in self._conversions:
            self._conversions[left, right] = self._equations.join(left, right, _LARGEST_CLASS)
        return self._conversions[left, right]

    def add(self, left: Term, right: Term) -> bool:
        if (left, right) in self._failed or max(size(left), size(right)) > _LARGEST_SIDE:
            return False
        ways = sorted([(left, right), (right, left)], key=lambda sides: -size(sides[0]))
        if any(self._orient(*sides) for sides in ways) or self.equate(left, right):
            return True
        self._failed.add((left, right))
        return False

    def _orient(self, left: Term, right: Term) -> bool:
        if self._equations.rules and not is_linear(left):
            return False
        rule = self._derivations.derive(left, right, _MOST_REDUCTS)
        if rule is None:
            return False
        # A rule that the new one reduces goes, and comes back normalised if it is still needed.
        alone = self._derivations.rewriter([rule])
        kept = [old for old in self._oriented.rules if alone.is_normal(old.left)]
        return self._adopt((*kept, rule), self._equations.rules)

    def equate(self, left: Term, right: Term) -> bool:
        if self._convert(left, right):
            return True
        if not all(is_linear(rule.left) for rule in self._oriented.rules):
            return False
        forth = self._derivations.derive(left, right, _MOST_REDUCTS)
        back = forth and self._derivations.derive(right, left, _MOST_REDUCTS)
        if not (forth and back):
            return False
        self._conversions.clear()
        return self._adopt(self._oriented.rules, (*self._equations.rules, forth, back))

    def _adopt(self, oriented: tuple[Rule, ...], equations: tuple[Rule, ...]) -> bool:
        weighings = find_weighings(oriented, equations, self._oriented.budget)
        if weighings is not None:
            self._weighings = weighings
            self._oriented = self._derivations.rewriter(oriented)
            self._equations = self._derivations.rewriter(equations)
        return weighings is not None

    def proof(self) -> ConfluenceProof:
        """The proof, once nothing is `unjoined`."""
        joins = (Join(pair, *self._join(pair.inner_end, pair.outer_end)) for pair in self._pairs())
        lost = (rule for rule in self._derivations.given.rules if rule not in self._rules)
        redundant = (Redundant(rule, *self._join(rule.left, rule.right)) for rule in lost)
        proof = ConvergentModulo(tuple(joins), self._equations.rules, self._weighings)
        return self._derivations.conclude(self._rules, redundant, proof)

    def _join(self, left: Term, right: Term) -> tuple[Moves, Moves]:
        ours, theirs = self._normalise(left), self._normalise(right)
        conversion = self._convert(end_of(left, ours), end_of(right, theirs))
        assert conversion
        return ours + conversion[0], theirs + conversion[1]
