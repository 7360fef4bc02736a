"""Tree automata completion: grow a grammar for a term until it is closed under the rules.

A closed subterm of a right side gets a nonterminal of its own. An open one gets one for each way
in which its variables are bound. Bindings are told apart not at all at depth 0, by the closed terms
that they were built from at depth 1, and by one more level of their top at each further depth. So
there are finitely many nonterminals, and a greater depth gives a tighter grammar.
"""

from collections.abc import Mapping

from asfpy.kernel.confluence.grammars import Grammar
from asfpy.resources.budget import Budget
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_MOST_PRODUCTIONS = 250

#: The subterm that a nonterminal was made for, and the origins of its variables' nonterminals.
_Origin = tuple[Term, tuple["_Origin", ...]]


def reduct_grammar(system: System, term: Term, depth: int, budget: Budget) -> Grammar | None:
    builder = _Builder(depth)
    start = builder.nonterminal(term, {})
    while sum(map(len, builder.productions.values())) <= _MOST_PRODUCTIONS:
        grammar = Grammar(start, dict(builder.productions))
        if not grammar.is_well_formed():
            break
        for name, rule, found in grammar.redexes(system, budget.spend):
            if not found.keys() >= set(variables(rule.right)):
                return None
            if name not in grammar.generating(substitute(rule.right, found)):
                builder.extend(name, rule.right, found)
        if builder.productions == grammar.productions:
            return grammar
    return None


class _Builder:
    def __init__(self, depth: int) -> None:
        self.productions: dict[Term, frozenset[Term]] = {}
        self._depth = depth
        self._names: dict[tuple[_Origin, frozenset[Term]], Var] = {}
        self._origins: dict[Term, _Origin] = {}
        self._sources: dict[Term, frozenset[Term]] = {}

    def nonterminal(self, term: Term, bound: Mapping[Var, Term]) -> Var:
        parts = [bound[x] for x in variables(term) if x in bound] if self._depth else []
        origin = _cut((term, tuple(self._origins[part] for part in parts)), self._depth - 1)
        sources = frozenset([t for part in parts for t in self._sources[part]] or [term])
        fresh = Var(f"⟨{len(self._names) + 1}⟩", term.sort)
        name = self._names.setdefault((origin, sources), fresh)
        self._origins[name], self._sources[name] = origin, sources
        self.productions.setdefault(name, frozenset())
        self.extend(name, term, bound)
        return name

    def extend(self, name: Term, term: Term, bound: Mapping[Var, Term]) -> None:
        """Have a nonterminal generate a term, whose variables are constants unless `bound`."""
        if isinstance(term, Var):
            new = self.productions[bound[term]] if term in bound else frozenset({term})
        else:
            args = (
                bound[arg]
                if isinstance(arg, Var) and arg in bound
                else self.nonterminal(arg, bound)
                for arg in term.args
            )
            new = frozenset({App(term.symbol, tuple(args))})
        self.productions[name] |= new


def _cut(origin: _Origin, depth: int) -> _Origin:
    term, below = origin
    return term, tuple(_cut(part, depth - 1) for part in below) if depth > 0 else ()
