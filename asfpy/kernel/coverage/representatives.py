"""A test set: finitely many terms that stand for all irreducible closed terms (Plaisted 1985).

The *profile* of a term is its sort and the set of proper subpatterns of left sides that match it.
Suppose that applying any symbol to representatives gives a redex or a term with the profile of a
representative. Then, by induction, every irreducible closed term has such a profile, and what
holds of the representatives' instances of a linear term holds of all.
"""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.coverage.guards import applies_by_matching
from asfpy.terms.calls import rules_for
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import bottom_up
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

#: Equal subpatterns have one number.
Profile = frozenset[int]
State = tuple[Sort, Profile]
_NONE: Profile = frozenset()


@attrs.frozen(eq=False)
class Representatives:
    #: The symbols over which closed terms are formed.
    symbols: tuple[Symbol, ...]
    #: The symbols whose rules are used to show that a term is reducible.
    functions: tuple[Symbol, ...]
    #: The claim: irreducible closed terms hold no other symbols than these.
    values: frozenset[Symbol]
    terms: tuple[Term, ...]


def takes_only_literals(operation: Symbol, values: Iterable[Symbol]) -> bool:
    """Whether no value is an argument that a built-in operation does not know."""
    return not any(value.result in operation.arguments for value in values)


class _Patterns:
    """Those with one symbol at the root. A set of them is the bits of an integer."""

    def __init__(self) -> None:
        self.bits: dict[tuple[int | None, ...], int] = {}
        self.lefts = 0
        #: The number of each that is a proper subpattern.
        self.numbers: dict[int, int] = {}
        #: Those that ask for a subpattern, or with None for nothing, at an argument.
        self.asking: dict[tuple[int, int | None], int] = defaultdict(int)

    def add(self, below: tuple[int | None, ...]) -> int:
        bit = self.bits.setdefault(below, 1 << len(self.bits))
        for question in enumerate(below):
            self.asking[question] |= bit
        return bit

    def allowing(self, index: int, profile: Profile) -> int:
        return sum(self.asking.get((index, part), 0) for part in (None, *profile))

    def profile(self, matching: int) -> Profile:
        return frozenset(number for bit, number in self.numbers.items() if bit & matching)


class Profiles:
    """Validates representatives. `redexes` are linear patterns that are known to be reducible."""

    def __init__(self, found: Representatives, system: System, redexes: Iterable[App] = ()) -> None:
        self._patterns: dict[Symbol, _Patterns] = defaultdict(_Patterns)
        self._count = itertools.count()
        rules = rules_for(system, found.functions)
        for left in (*(rule.left for rule in rules if applies_by_matching(rule)), *redexes):
            self._enter(left)
        self._known: dict[Sort, dict[Profile, None]] = defaultdict(dict)
        profiles: dict[Term, Profile] = {}
        for term in found.terms:
            # Each representative is built from earlier ones.
            args = term.args if isinstance(term, App) else ()
            require(all(arg in profiles for arg in args), "a representative has an unknown part")
            below = [profiles[arg] for arg in args]
            profiles[term] = self._profile(term.symbol, below) if isinstance(term, App) else _NONE
            self._known[term.sort][profiles[term]] = None
        for f in found.symbols:
            if f.role is not Role.PRIMITIVE or not takes_only_literals(f, found.values):
                new = self._applied(f, [self._of_sort(sort) for sort in f.arguments])
                require(not new or f in found.values, f"{f} can be stuck")
                require(new <= self._known[f.result].keys(), f"a term {f} has no representative")

    def is_reducible(self, term: Term) -> bool:
        """Whether each instance of `term` by irreducible closed terms is."""
        found: dict[Term, Collection[Profile]] = {}
        for node in bottom_up(term):
            if isinstance(node, Var):
                found[node] = self._of_sort(node.sort)
            else:
                found[node] = self._applied(node.symbol, [found[arg] for arg in node.args])
        return not found[term]

    def transitions(self, symbol: Symbol) -> Iterator[tuple[tuple[list[State], ...], State]]:
        """The irreducible applications of a symbol. Arguments that it takes alike go together."""
        patterns = self._patterns[symbol]
        groups: list[dict[int, list[State]]] = [{} for _ in symbol.arguments]
        for i, sort in enumerate(symbol.arguments):
            for profile in self._of_sort(sort):
                groups[i].setdefault(patterns.allowing(i, profile), []).append((sort, profile))
        for choice in itertools.product(*(group.values() for group in groups)):
            for profile in self._applied(symbol, [[states[0][1]] for states in choice]):
                yield choice, (symbol.result, profile)

    def _enter(self, left: App) -> None:
        numbers: dict[Term, int] = {}
        for part in bottom_up(left):
            if isinstance(part, App):
                patterns = self._patterns[part.symbol]
                bit = patterns.add(tuple(map(numbers.get, part.args)))
                if part is left:
                    patterns.lefts |= bit
                else:
                    numbers[part] = patterns.numbers.setdefault(bit, next(self._count))

    def _of_sort(self, sort: Sort) -> list[Profile]:
        """Literals and abstract values need no representatives: their profiles are known."""
        if not (sort.literals or sort.parameter):
            return list(self._known[sort])
        named = [f for f in self._patterns if f.role is Role.LITERAL and f.result is sort]
        return [*self._known[sort], _NONE, *(self._profile(f, ()) for f in named)]

    def _profile(self, symbol: Symbol, below: Sequence[Profile]) -> Profile:
        patterns, matching = self._patterns[symbol], -1
        for i, profile in enumerate(below):
            matching &= patterns.allowing(i, profile)
        return patterns.profile(matching)

    def _applied(self, symbol: Symbol, choices: Sequence[Collection[Profile]]) -> set[Profile]:
        """The profiles of the applications of a symbol that are no redexes."""
        patterns, ways = self._patterns[symbol], {-1}
        for i, choice in enumerate(choices):
            # A left side that asks nothing of the later arguments needs no look at them.
            settled = patterns.lefts
            for later in range(i + 1, len(choices)):
                settled &= patterns.allowing(later, _NONE)
            allowed = {patterns.allowing(i, profile) for profile in choice}
            ways = {way & more for way in ways for more in allowed if not way & more & settled}
        return {patterns.profile(way) for way in ways if not way & patterns.lefts}
