"""Regular tree grammars that generate all the reducts of a term, and perhaps more.

A grammar is closed under a rule if each nonterminal that generates an instance of the left side
generates that instance of the right side too (Genet's compatible tree automata, 1998). Conditions
are ignored. A repeated variable matches nonterminals that have a term in common two by two, and
is bound to one of them. Both only add reducts.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping

import attrs

from asfpy.resources.threads import cached_property
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

#: A nonterminal for each occurrence of a variable in a pattern.
_Match = tuple[tuple[Var, Term], ...]


@attrs.frozen(eq=False)
class Grammar:
    """Each production is a symbol applied to nonterminals, or a variable that is a constant."""

    start: Var
    productions: Mapping[Term, frozenset[Term]]
    _generating: dict[Term, frozenset[Term]] = attrs.field(init=False, factory=dict)

    def is_well_formed(self) -> bool:
        return all(isinstance(name, Var) for name in self.productions) and all(
            p not in self.productions
            if isinstance(p, Var)
            else p.symbol.role is not Role.PRIMITIVE and all(a in self.productions for a in p.args)
            for p in itertools.chain(*self.productions.values())
        )

    def generating(self, term: Term) -> frozenset[Term]:
        """Nonterminals that generate all that a term does, which may hold nonterminals."""
        if term not in self._generating:
            self._generating[term] = frozenset(self._generators(term))
        return self._generating[term]

    def _generators(self, term: Term) -> Iterator[Term]:
        if isinstance(term, Var):
            wanted = self.productions.get(term, {term})
            return (name for name, own in self.productions.items() if wanted <= own)
        below = [self.generating(arg) for arg in term.args]
        return (
            name
            for name, production in self._by_symbol.get(term.symbol, ())
            if all(arg in names for arg, names in zip(production.args, below, strict=True))
        )

    @cached_property
    def _by_symbol(self) -> dict[Symbol, list[tuple[Term, App]]]:
        groups: dict[Symbol, list[tuple[Term, App]]] = {}
        for name, own in self.productions.items():
            for production in own:
                if isinstance(production, App):
                    groups.setdefault(production.symbol, []).append((name, production))
        return groups

    def redexes(
        self, system: System, tick: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[Term, Rule, dict[Var, Term]]]:
        """Each way in which a nonterminal may generate a redex. `tick` may raise to stop it."""
        for name in self.productions:
            for rule in system.rules:
                for found in self._matches(rule.left, name, tick):
                    pairs = itertools.combinations(found, 2)
                    if all((p, q) in self._overlapping for (x, p), (y, q) in pairs if x == y):
                        yield name, rule, dict(found)

    def _matches(self, pattern: Term, name: Term, tick: Callable[[], None]) -> Iterator[_Match]:
        if isinstance(pattern, Var):
            yield ((pattern, name),)
            return
        seen = set()
        for production in self.productions[name]:
            if isinstance(production, App) and production.symbol is pattern.symbol:
                below = zip(pattern.args, production.args, strict=True)
                for parts in itertools.product(*(self._matches(p, q, tick) for p, q in below)):
                    tick()
                    if (found := sum(parts, ())) not in seen:
                        seen.add(found)
                        yield found

    def is_closed(self, system: System) -> bool:
        return all(
            found.keys() >= set(variables(rule.right))
            and name in self.generating(substitute(rule.right, found))
            for name, rule, found in self.redexes(system)
        )

    @cached_property
    def _overlapping(self) -> set[tuple[Term, Term]]:
        return self.overlaps(self)

    def overlaps(self, other: "Grammar") -> set[tuple[Term, Term]]:
        """The pairs of a nonterminal here and one there that generate a common term."""
        found = {
            (p, q)
            for p, ours in self.productions.items()
            for q, theirs in other.productions.items()
            if any(isinstance(shared, Var) for shared in ours & theirs)
        }
        pending = [
            ((p, q), set(zip(ours.args, theirs.args, strict=True)))
            for symbol, group in self._by_symbol.items()
            for (p, ours), (q, theirs) in itertools.product(group, other._by_symbol.get(symbol, ()))
        ]
        while new := {pair for pair, needs in pending if needs <= found}:
            found |= new
            pending = [entry for entry in pending if entry[0] not in found]
        return found

    def meets(self, other: "Grammar") -> bool:
        return (self.start, other.start) in self.overlaps(other)
