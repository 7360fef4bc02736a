"""A test set: finitely many terms that stand for all irreducible closed terms (Plaisted 1985).

The *profile* of a term is its sort and the set of proper subpatterns of left sides that match it.
Suppose that applying any symbol to representatives gives a redex or a term with the profile of a
representative. Then, by induction, every irreducible closed term has such a profile, and what
holds of the representatives' instances of a linear term holds of all.
"""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.coverage.guards import applies_by_matching, guarded_patterns
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

#: Equal patterns have one number. A pattern is kept as its arguments' numbers, None for a variable.
_Pattern = tuple[int | None, ...]
_Profile = frozenset[int]
_NONE: _Profile = frozenset()


@attrs.frozen
class Representatives:
    #: The symbols over which closed terms are formed.
    symbols: tuple[Symbol, ...]
    #: The symbols whose rules are used to show that a term is reducible.
    functions: tuple[Symbol, ...]
    #: The claim: irreducible closed terms hold no other symbols than these.
    values: frozenset[Symbol]
    terms: tuple[Term, ...]


def bottom_up(term: Term) -> Iterator[Term]:
    """The distinct subterms, each after its arguments. Unlike `nodes`, it unfolds chains."""
    waiting = [term]
    done: set[Term] = set()
    while waiting:
        node = waiting[-1]
        below = [a for a in node.args if a not in done] if isinstance(node, App) else []
        if below:
            waiting += below
        elif waiting.pop() not in done:
            done.add(node)
            yield node


class Profiles:
    """Validates representatives, and then claims that terms have no irreducible instance."""

    def __init__(self, evidence: Representatives, system: System) -> None:
        rules = [rule for f in evidence.functions for rule in system.rules_of.get(f, ())]
        lefts = [rule.left for rule in rules if applies_by_matching(rule)]
        lefts += guarded_patterns(system, evidence.functions, evidence.values)
        self._lefts: dict[Symbol, list[_Pattern]] = defaultdict(list)
        self._inner: dict[Symbol, dict[_Pattern, int]] = defaultdict(dict)
        self._count = itertools.count()
        for left in lefts:
            self._enter(left)
        self._known: dict[Sort, set[_Profile]] = defaultdict(set)
        profiles: dict[Term, _Profile] = {}
        for term in evidence.terms:
            # Each representative is built from earlier ones.
            args = term.args if isinstance(term, App) else ()
            require(all(arg in profiles for arg in args), "a representative has an unknown part")
            below = [profiles[arg] for arg in args]
            profiles[term] = self._profile(term.symbol, below) if isinstance(term, App) else _NONE
            self._known[term.sort].add(profiles[term])
        for symbol in evidence.symbols:
            found = self._applied(symbol, [self._of_sort(sort) for sort in symbol.arguments])
            require(not found or symbol in evidence.values, f"{symbol} can be stuck")
            require(found <= self._known[symbol.result], f"a term {symbol} has no representative")

    def validate_reducible(self, term: Term) -> None:
        """Accept that each instance of `term` by irreducible closed terms is reducible."""
        found: dict[Term, Collection[_Profile]] = {}
        for node in bottom_up(term):
            if isinstance(node, Var):
                found[node] = self._of_sort(node.sort)
            else:
                found[node] = self._applied(node.symbol, [found[arg] for arg in node.args])
        require(not found[term], "a case is missing")

    def _enter(self, left: App) -> None:
        numbers: dict[Term, int] = {}
        for part in bottom_up(left):
            if isinstance(part, App):
                pattern = tuple(map(numbers.get, part.args))
                if part is left:
                    self._lefts[part.symbol].append(pattern)
                else:
                    numbers[part] = self._inner[part.symbol].setdefault(pattern, next(self._count))

    def _of_sort(self, sort: Sort) -> set[_Profile]:
        """Literals and abstract values need no representatives: their profiles are known."""
        if not (sort.literals or sort.parameter):
            return self._known[sort]
        named = [f for f in self._inner if f.role is Role.LITERAL and f.result is sort]
        return self._known[sort] | {_NONE, *(self._profile(f, ()) for f in named)}

    def _profile(self, symbol: Symbol, below: Sequence[_Profile]) -> _Profile:
        return frozenset(
            n for pattern, n in self._inner.get(symbol, {}).items() if _fits(pattern, below)
        )

    def _applied(self, symbol: Symbol, choices: Sequence[Collection[_Profile]]) -> set[_Profile]:
        """The profiles of the applications of a symbol that are no redexes."""
        lefts = self._lefts.get(symbol, ())
        patterns = (*lefts, *self._inner.get(symbol, ()))
        asked = [{pattern[i] for pattern in patterns} for i in range(symbol.arity)]
        distinct = [
            {p.intersection(a) for p in choice} for choice, a in zip(choices, asked, strict=True)
        ]
        return {self._profile(symbol, below) for below in _unmatched(lefts, distinct, ())}


def _fits(pattern: _Pattern, below: Sequence[_Profile]) -> bool:
    return all(part is None or part in p for part, p in zip(pattern, below, strict=True))


def _unmatched(
    lefts: Sequence[_Pattern], choices: Sequence[set[_Profile]], chosen: tuple[_Profile, ...]
) -> Iterator[tuple[_Profile, ...]]:
    """The ways to go on from `chosen` that fit none of the left sides that fit so far."""
    i = len(chosen)
    if not lefts:
        yield from ((*chosen, *rest) for rest in itertools.product(*choices[i:]))
    elif not any(all(part is None for part in left[i:]) for left in lefts):
        for profile in choices[i]:
            alive = [left for left in lefts if left[i] is None or left[i] in profile]
            yield from _unmatched(alive, choices, (*chosen, profile))
