"""Tree automata completion: grow a grammar for a term until it is closed under the rules.

A closed subterm of a right side gets a nonterminal of its own. An open one gets one for each way
in which its variables are bound. Bindings are told apart not at all at depth 0, by the closed terms
that they were built from at depth 1, and by one more level of their top at each further depth. So
there are finitely many nonterminals, and a greater depth gives a tighter grammar.
"""

from collections.abc import Mapping

from asfpy.kernel.confluence.grammars import Grammar
from asfpy.resources.budget import Budget
from asfpy.terms.rule import Rule
from asfpy.terms.structure import is_linear, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_MOST_PRODUCTIONS = 250
#: The work of trying a rule on a production, of a partial match, and of following up a redex.
_TRYING_WORK, _MATCHING_WORK, _REDEX_WORK = 2, 6, 30
#: The work for each two productions, to see which nonterminals overlap.
_OVERLAP_WORK = 0.5

#: The subterm that a nonterminal was made for, and the origins of its variables' nonterminals.
_Origin = tuple[Term, tuple["_Origin", ...]]


def reduct_grammar(system: System, term: Term, depth: int, budget: Budget) -> Grammar | None:
    builder = _Builder(depth)
    start = builder.nonterminal(term, {})
    repeats = not all(is_linear(rule.left) for rule in system.rules)
    while True:
        grammar = Grammar(start, dict(builder.productions))
        if (size := grammar_size(grammar)) > _MOST_PRODUCTIONS or not grammar.is_well_formed():
            return None
        budget.spend(_TRYING_WORK * size * len(system.rules))
        budget.spend(_OVERLAP_WORK * size * size * repeats)
        for name, rule, found in _redexes(grammar, system, budget):
            budget.spend(_REDEX_WORK)
            if not found.keys() >= set(variables(rule.right)):
                return None
            if name not in grammar.generating(substitute(rule.right, found)):
                builder.extend(name, rule.right, found)
        if builder.productions == grammar.productions:
            return grammar


def grammar_size(grammar: Grammar) -> int:
    return sum(map(len, grammar.productions.values()))


def _redexes(
    grammar: Grammar, system: System, budget: Budget
) -> list[tuple[Term, Rule, dict[Var, Term]]]:
    """Sorted, since they come in the order of sets, and that would shape the grammar."""
    names = {name: i for i, name in enumerate(grammar.productions)}
    rules = {rule: i for i, rule in enumerate(system.rules)}
    found = grammar.redexes(system, lambda: budget.spend(_MATCHING_WORK))
    return sorted(found, key=lambda r: (names[r[0]], rules[r[1]], [*map(names.get, r[2].values())]))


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
