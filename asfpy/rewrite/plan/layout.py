"""What the planner and the engines need to know about a system's symbols."""

from collections import defaultdict
from collections.abc import Mapping

from asfpy.resources.threads import cached_property
from asfpy.terms.graphs import components
from asfpy.terms.selectors import waiting_arguments
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import Numerals, System
from asfpy.terms.term import App, Term, Var, iterate, rank, unwind

#: Lower numbers are for the runtime's own kinds of cell.
FIRST_SYMBOL = 10
#: A longer run of a symbol that is not counted is built while running, under the memory limit.
LONGEST_UNCOUNTED = 4096


class Layout:
    def __init__(self, system: System) -> None:
        self.system = system
        used = symbols(*(term for rule in system.rules for term in rule.terms))
        named = dict.fromkeys(s for s in (*system.symbols, *used) if s.role is not Role.LITERAL)
        self.heads: dict[int, Symbol | Var] = dict(enumerate(named, FIRST_SYMBOL))
        self.numbers = {symbol: number for number, symbol in self.heads.items()}
        #: The symbols whose applications may be redexes. The others are passive.
        self.active = {s: None for s in named if s in system.rules_of or s.role is Role.PRIMITIVE}
        self.waiting = waiting_arguments(system)
        #: The sorts in which a run of successors is stored as a count.
        self.counted = _counted_sorts(system)
        self.successors = {numerals.successor for numerals in self.counted.values()}

    def is_atom(self, term: App) -> bool:
        """Whether a term is a constant or a counted numeral, and so a single word."""
        if term.symbol in self.successors:
            base = unwind(term.symbol, term)[1]
            return isinstance(base, App) and base.symbol is self.counted[term.sort].zero
        return not term.symbol.arguments and term.symbol.role is not Role.LITERAL

    def is_stuck(self, symbol: Symbol) -> bool:
        """Whether a normal form with this root is no value, and so is likely to be rare."""
        return symbol in self.active and symbol not in self.system.constructors

    def numeral(self, sort: Sort, count: int) -> Term:
        numerals = self.counted[sort]
        return iterate(numerals.successor, count, App(numerals.zero))

    @cached_property
    def own_ranks(self) -> list[int]:
        return self.ranks(self.heads)

    def ranks(self, heads: Mapping[int, Symbol | Var]) -> list[int]:
        """See `Alphabet.ranks`."""
        if not self.system.has_laws:
            return []
        found = [0] * (FIRST_SYMBOL + len(heads))
        for place, number in enumerate(sorted(heads, key=lambda number: rank(heads[number]))):
            head = heads[number]
            numerals = self.counted.get(head.sort if isinstance(head, Var) else head.result)
            found[number] = 2 * place + bool(numerals and rank(head) < rank(numerals.successor))
        return found

    def is_passive(self, term: Term) -> bool:
        """Whether a term is normal whenever its variables are."""
        return isinstance(term, Var) or self.active.keys().isdisjoint(symbols(term))

    def unbounded(self) -> set[Symbol]:
        """The symbols whose evaluation can reach a recursion."""
        calls = {
            symbol: [s for rule in rules for s in symbols(*rule.terms[1:])]
            for symbol, rules in self.system.rules_of.items()
        }
        found: set[Symbol] = set()
        for group in components(calls, lambda symbol: calls.get(symbol, ())):
            if any(s in found or s in group for s in calls.get(group[0], ())):
                found.update(group)
        return found


def _counted_sorts(system: System) -> dict[Sort, Numerals]:
    """Counting pays where a sort has a constant and just one constructor from itself to itself."""
    values = system.constructors
    candidates: dict[tuple[Sort, tuple[Sort, ...]], list[Symbol]] = defaultdict(list)
    for symbol in system.symbols:
        if symbol in values and not symbol.result.literals:
            candidates[symbol.result, symbol.arguments].append(symbol)
    counted = {}
    for sort in system.sorts:
        zeros, unary = (
            [s for s in group if s not in system.rules_of] or group
            for group in (candidates[sort, ()], candidates[sort, (sort,)])
        )
        if zeros and len(unary) == 1:
            counted[sort] = Numerals(zeros[0], unary[0])
    return counted | {n.zero.result: n for n in system.numerals if not n.zero.result.literals}
