"""Finding a rule that applies wherever another does, with a discrimination tree."""

from collections.abc import Iterator, Sequence

import attrs

from asfpy.terms.matching import match
from asfpy.terms.rule import Rule, binders
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term, Var

#: The tree ignores what comes after so many nodes of a rule.
_DEPTH = 64


@attrs.define
class _Node:
    #: By closed term, by the symbol of an open one, and under None for a variable.
    below: dict[Term | Symbol | None, "_Node"] = attrs.Factory(dict)
    rules: list[Rule] = attrs.Factory(list)


class Subsumption:
    """Rules, filed under their left side and then their conditions."""

    def __init__(self) -> None:
        self._root = _Node()

    def add(self, rule: Rule) -> None:
        node, pending = self._root, list(rule.terms[-2::-1])
        for _ in range(_DEPTH):
            if not pending:
                break
            term = pending.pop()
            key = None if isinstance(term, Var) else term if term.closed else term.symbol
            if isinstance(term, App) and not term.closed:
                pending += term.args[::-1]
            node = node.below.setdefault(key, _Node())
        node.rules.append(rule)

    def subsuming(self, rule: Rule) -> Rule | None:
        """One with a more general left side, whose conditions are the first ones of `rule`."""
        return next((r for r in self._candidates(rule.terms[:-1]) if _subsumes(r, rule)), None)

    def reducing(self, term: App) -> Rule | None:
        """One that rewrites every instance of a term."""
        return self.subsuming(Rule(term, term))

    def _candidates(self, terms: Sequence[Term]) -> Iterator[Rule]:
        stack = [(self._root, tuple(terms))]
        while stack:
            node, pending = stack.pop()
            yield from node.rules
            if not (pending and node.below):
                continue
            term, rest = pending[0], pending[1:]
            stack += [(node.below[key], rest) for key in (None, term) if key in node.below]
            if isinstance(term, App) and term.symbol in node.below:
                stack.append((node.below[term.symbol], (*term.args, *rest)))


def _subsumes(general: Rule, special: Rule) -> bool:
    count = len(general.conditions)
    signs = [[c.positive for c in rule.conditions[:count]] for rule in (general, special)]
    if signs[0] != signs[1]:
        return False
    found: dict[Var, Term] | None = {}
    for pattern, term in zip(general.terms[:-1], special.terms, strict=False):
        if (found := match(pattern, term, found)) is None:
            return False
    return not count or binders(general) == {i for i in binders(special) if i < count}
