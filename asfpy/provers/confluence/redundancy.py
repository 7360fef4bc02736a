"""Adding derived rules and dropping redundant ones, neither of which changes confluence."""

from collections.abc import Iterable, Iterator, Sequence

from asfpy.kernel.confluence.proofs import ConfluenceProof, Lemma, Redundant, Replaced
from asfpy.kernel.moves import Moves
from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.structure import size
from asfpy.terms.term import App, Term

_MOST_REDUCTS = 60
#: The work of setting a new rule against an old one.
_SUBSUMING_WORK = 2


class Derivations:
    """The rules of a system, and the lemmas derived from them so far."""

    def __init__(self, given: Rewriter) -> None:
        self.given = given
        self._lemmas: list[Lemma] = []

    @property
    def known(self) -> tuple[Rule, ...]:
        return (*self.given.rules, *(lemma.rule for lemma in self._lemmas))

    def rewriter(self, rules: Iterable[Rule]) -> Rewriter:
        return Rewriter(self.given.system, rules, self.given.budget)

    def add(self, left: App, moves: Moves) -> Rule:
        rule = Rule(left, moves[-1].result, tag=f"lemma {len(self._lemmas) + 1}", derived=True)
        self._lemmas.append(Lemma(rule, moves))
        return rule

    def derive(self, left: Term, right: Term, most: int) -> Rule | None:
        """The rule from `left` to `right`, if that is among the nearest `most` reducts."""
        if not isinstance(left, App):
            return None
        for rule in self.known:
            if rule.left == left and rule.right == right:
                return rule
        reducts = self.rewriter(self.known).reducts(left, most)
        moves = next((moves for term, moves in reducts if term == right), None)
        return self.add(left, moves) if moves else None

    def conclude(
        self, rules: Sequence[Rule], redundant: Iterable[Redundant], proof: ConfluenceProof
    ) -> ConfluenceProof:
        """The proof for the given rules, from one for other rules."""
        if tuple(rules) == self.given.rules:
            return proof
        needed: set[Rule | None] = set(rules)
        for lemma in reversed(self._lemmas):
            if lemma.rule in needed:
                needed.update(move.rule for move in lemma.moves)
        lemmas = tuple(lemma for lemma in self._lemmas if lemma.rule in needed)
        return Replaced(tuple(rules), lemmas, tuple(redundant), proof)


Variant = tuple[tuple[Rule, ...], tuple[Redundant, ...]]


def variants(derivations: Derivations, pairs: Sequence[CriticalPair]) -> Iterator[Variant]:
    """Other rules that are confluent just when the given ones are."""
    given = derivations.given.rules
    yield _pruned(derivations, given)
    for extend in (_shortcuts, _continuations):
        rules = list(given)
        for left, moves in extend(derivations.given, pairs):
            derivations.given.budget.spend(_SUBSUMING_WORK * len(rules))
            new = isinstance(left, App) and moves and left != moves[-1].result
            if new and not any(_subsumes(rule, left, moves[-1].result) for rule in rules):
                assert isinstance(left, App)
                rules.append(derivations.add(left, moves))
        yield tuple(rules), ()
        yield _pruned(derivations, rules)


def _shortcuts(rewriter: Rewriter, pairs: Sequence[CriticalPair]) -> Iterator[tuple[Term, Moves]]:
    """The sides of each pair's join, so that it takes one step."""
    for pair in pairs:
        if join := rewriter.join(pair.inner_end, pair.outer_end, _MOST_REDUCTS):
            yield from zip((pair.inner_end, pair.outer_end), join, strict=True)


def _continuations(rewriter: Rewriter, _: Sequence[CriticalPair]) -> Iterator[tuple[Term, Moves]]:
    """Each rule followed by one more step."""
    for rule in rewriter.rules:
        for first in rewriter.moves(rule.left):
            if first.rule == rule and not first.position:
                yield from ((rule.left, (first, then)) for then in rewriter.moves(first.result))


def _subsumes(rule: Rule, left: Term, right: Term) -> bool:
    found = match(rule.left, left)
    return found is not None and match(rule.right, right, found) is not None


def _pruned(derivations: Derivations, rules: Sequence[Rule]) -> Variant:
    """Drop rules, the largest first, as long as the others join the sides of all given ones."""
    kept: Variant = tuple(rules), ()
    for rule in sorted(rules, key=lambda rule: -size(rule.left) - size(rule.right)):
        others = derivations.rewriter(other for other in kept[0] if other != rule)
        redundant = []
        for lost in dict.fromkeys((rule, *(case.rule for case in kept[1]))):
            if not (join := others.join(lost.left, lost.right, _MOST_REDUCTS)):
                break
            redundant.append(Redundant(lost, *join))
        else:
            kept = others.rules, tuple(r for r in redundant if r.rule in derivations.given.rules)
    return kept
