"""What the reference stepper works out about a system's rules before it starts."""

import math

from asfpy.terms.laws import holds_laws
from asfpy.terms.rule import Rule, patterns
from asfpy.terms.selectors import waiting_arguments
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import height, is_linear
from asfpy.terms.system import System
from asfpy.terms.term import Var, unwind


class Rulebook:
    def __init__(self, system: System) -> None:
        self.rules_of = system.rules_of
        self.waiting = waiting_arguments(system)
        #: How far below an application a left side or a built-in operation looks.
        self.reach = max([1, *(height(rule.left) for rule in system.rules)])
        #: The symbols whose rules can look further than that.
        self.watchful = {
            r.left.symbol for r in system.rules if r.is_conditional or not is_linear(r.left)
        }
        #: The rules that may match in several ways, or match a part.
        self.searching: set[Rule] = set()
        if system.has_laws:
            self.searching = {r for r in system.rules if holds_laws(r.left, *patterns(r))}
            # A unit that vanishes brings up what was deep, and a bag is put in another order.
            self.watchful |= {*self.rules_of, *(f for f in system.symbols if f.has_laws)}

    def longest_run(self, symbol: Symbol) -> float:
        """How many applications in a row of a unary symbol can start a redex."""
        runs = [unwind(symbol, rule.left) for rule in self.rules_of.get(symbol, ())]
        lengths = (math.inf if isinstance(t, Var) or t.symbol.unit else n for n, t in runs)
        return max(lengths, default=int(symbol.role is Role.PRIMITIVE))
