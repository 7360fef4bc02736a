"""Ground reducibility: is a term reducible whatever normal forms its variables stand for?

The automaton decides it, and a "yes" counts once the validator has accepted the automaton's least
terms as representatives.
"""

from collections.abc import Collection, Iterable

from asfpy.kernel.coverage.guards import guarded_patterns
from asfpy.kernel.coverage.representatives import Profiles, Representatives
from asfpy.provers.missing_cases.automaton import Automaton
from asfpy.resources.budget import Budget
from asfpy.terms.calls import rules_for
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.system import System
from asfpy.terms.term import Term

#: The functions that no rule defines, and that are taken to be total.
ORACLES = frozenset({Role.PARAMETER, Role.PRIMITIVE})


class Reducibility:
    """About the closed terms over `symbols`, with their rules and those of `others`.

    Parameter functions and built-in operations are total, so no normal form holds one. `expected`
    is a first guess at the symbols that normal forms do hold. Raises Exhausted, or
    InvalidCertificate if the automaton is wrong.
    """

    def __init__(
        self,
        system: System,
        symbols: Iterable[Symbol],
        others: Iterable[Symbol],
        expected: Collection[Symbol],
        budget: Budget,
    ) -> None:
        formed = tuple(s for s in dict.fromkeys(symbols) if s.role not in ORACLES)
        functions = tuple(dict.fromkeys((*formed, *others)))
        rules = rules_for(system, functions)
        values = frozenset(symbol for symbol in formed if symbol in expected)
        while True:
            patterns = [Rule(p, p) for p in guarded_patterns(system, functions, values)]
            self.automaton = Automaton(formed, (*rules, *patterns), budget)
            settled = not patterns or values.issuperset(self.automaton.rooted)
            values |= frozenset(self.automaton.rooted)
            if settled:
                break
        #: Whether the answers assume that conditions evaluate to values.
        self.guarded = bool(patterns)
        claimed = values if patterns else frozenset(self.automaton.rooted)
        #: The symbols that closed normal forms may hold.
        self.values = tuple(symbol for symbol in formed if symbol in claimed)
        terms = tuple(self.automaton.least.values())
        self.profiles = Profiles(Representatives(formed, functions, claimed, terms), system)

    def irreducible_instance(self, term: Term) -> Term | None:
        """An instance that may be irreducible. None is an answer that has been validated."""
        instance = self.automaton.irreducible_instance(term)
        if instance is None:
            self.profiles.validate_reducible(term)
        return instance
