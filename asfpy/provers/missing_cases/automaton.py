"""The deterministic bottom-up automaton of irreducible closed terms (Gallier and Book, 1985).

Whether a linear pattern matches `f(t1, ..., tn)` depends only on which of its arguments match
the `ti`. So the state of a term is its sort and the set of subpatterns of left sides that match
it, and there is no transition where a whole left side does.

States are found in order of their least term, by Knuth's generalisation of Dijkstra's algorithm.
The patterns with one root are the bits of a mask, and arguments are joined one at a time, keeping
one choice per mask, so that a wide function does not cost the product of its arguments' states.

Rules with conditions, repeated variables or laws are left out. The automaton then accepts every
irreducible term and some others. A parameter sort has one abstract value, a variable. A built-in
sort has the literals that the patterns name, and one more that stands for all the rest.
"""

import functools
import heapq
import itertools
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import attrs

from asfpy.kernel.coverage.guards import applies_by_matching
from asfpy.resources.budget import Budget, charge
from asfpy.terms.literal import literal
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import abstract_value, bottom_up
from asfpy.terms.term import App, Term, Var


@attrs.frozen(cache_hash=True)
class State:
    sort: Sort
    #: The numbers of the subpatterns that match.
    matched: frozenset[int] = frozenset()


#: A term with its size; and the least such term for each state, or for each mask.
_Sized = tuple[int, Term]
_Choices = dict[int, _Sized]


class _Row:
    """The patterns that have one symbol at the root, as bits."""

    def __init__(self, symbol: Symbol) -> None:
        self.numbers: list[int] = []
        self.lefts = 0
        self.inner = 0
        self.open = [0] * symbol.arity
        self.asks: list[dict[int, int]] = [defaultdict(int) for _ in symbol.arguments]

    def add(self, number: int, below: Sequence[int | None]) -> None:
        bit = 1 << len(self.numbers)
        self.numbers.append(number)
        for i, pattern in enumerate(below):
            if pattern is None:
                self.open[i] |= bit
            else:
                self.asks[i][pattern] |= bit

    def mask(self, index: int, state: State) -> int:
        """The patterns that allow `state` as argument `index`."""
        asks, mask = self.asks[index], self.open[index]
        for pattern in state.matched:
            mask |= asks.get(pattern, 0)
        return mask

    def target(self, sort: Sort, mask: int) -> State | None:
        if mask & self.lefts:
            return None
        mask &= self.inner
        matched = []
        while mask:
            matched.append(self.numbers[mask.bit_length() - 1])
            mask ^= 1 << (mask.bit_length() - 1)
        return State(sort, frozenset(matched))


class Automaton:
    """The closed terms over `symbols` that `rules` do not reduce, and no `redexes` match.

    `least` maps each state to its least term, smallest first. Building may raise Exhausted.
    """

    def __init__(
        self,
        symbols: Iterable[Symbol],
        rules: Iterable[Rule],
        budget: Budget | None = None,
        redexes: Iterable[App] = (),
    ) -> None:
        self.symbols = tuple(dict.fromkeys(symbols))
        self._budget = budget
        self._rows: dict[Symbol, _Row] = {}
        self._numbers: dict[tuple[Symbol, tuple[int | None, ...]], tuple[int, int]] = {}
        for rule in rules:
            if applies_by_matching(rule):
                self._enter(rule.left)
            else:
                self._row(rule.left.symbol)  # Its built-in and parameter sorts still have values.
        for pattern in redexes:
            self._enter(pattern)
        for unit in filter(None, (f.unit for f in self.symbols)):
            self._enter(
                App(unit), is_left=False
            )  # With a state of its own, it hides no other term.
        self._states: dict[Sort, dict[State, _Sized]] = defaultdict(dict)
        self.least: dict[State, Term] = {}
        #: The least accepted term with each symbol at the root, for the symbols that have one.
        self.rooted: dict[Symbol, App] = {}
        self._saturate()
        self._budget = None  # Questions come much later, and cost little.

    def step(self, symbol: Symbol, arguments: Sequence[State]) -> State | None:
        """The state of an application, or None if it is a redex."""
        row, mask = self._row(symbol), -1
        for i, state in enumerate(arguments):
            mask &= row.mask(i, state)
        return row.target(symbol.result, mask)

    def irreducible_instance(self, term: Term) -> Term | None:
        """The least instance by accepted terms that is irreducible, if there is one.

        The occurrences of a variable are filled independently.
        """
        found: dict[Term, dict[State, _Sized]] = {}
        for node in bottom_up(term):
            if isinstance(node, Var):
                found[node] = self._states[node.sort]
                continue
            if node.symbol.has_laws:
                found[node] = _joined(node.symbol, [found[arg] for arg in node.args])
                continue
            row = self._row(node.symbol)
            choices: list[_Choices] = [{} for _ in node.args]
            for i, arg in enumerate(node.args):
                for state, sized in found[arg].items():
                    choices[i].setdefault(row.mask(i, state), sized)
            found[node] = {}
            for state, sized in self._applications(node.symbol, choices):
                found[node].setdefault(state, sized)
        return next((instance for _, instance in found[term].values()), None)

    def _row(self, symbol: Symbol) -> _Row:
        if symbol not in self._rows:
            self._rows[symbol] = _Row(symbol)
        return self._rows[symbol]

    def _enter(self, left: App, *, is_left: bool = True) -> None:
        numbers: dict[Term, int] = {}
        for node in bottom_up(left):
            self._spend(5)
            if isinstance(node, App):
                row, below = self._row(node.symbol), tuple(numbers.get(a) for a in node.args)
                if (node.symbol, below) not in self._numbers:
                    self._numbers[node.symbol, below] = len(self._numbers), 1 << len(row.numbers)
                    row.add(len(self._numbers) - 1, below)
                numbers[node], bit = self._numbers[node.symbol, below]
                if node is left and is_left:
                    row.lefts |= bit
                else:
                    row.inner |= bit

    def _atoms(self) -> Iterator[tuple[State, _Sized]]:
        known = (*self.symbols, *self._rows)
        for sort in dict.fromkeys(s for f in known for s in (*f.arguments, f.result)):
            if sort.parameter:
                yield State(sort), (1, abstract_value(sort))
            elif sort.literals:
                named = [f for f in known if f.role is Role.LITERAL and f.result is sort]
                others = (literal(sort, n).symbol for n in itertools.count())
                for constant in (*named, next(f for f in others if f not in named)):
                    yield from self._applications(constant, [])

    def _saturate(self) -> None:
        uses: dict[Sort, list[tuple[Symbol, int]]] = defaultdict(list)
        choices: dict[Symbol, list[_Choices]] = {}
        queue: list[tuple[int, int, State, Term]] = []
        serial = itertools.count()

        def offer(found: Iterable[tuple[State, _Sized]]) -> None:
            for state, (size, term) in found:
                heapq.heappush(queue, (size, next(serial), state, term))

        offer(self._atoms())
        for symbol in self.symbols:
            choices[symbol] = [{} for _ in symbol.arguments]
            for i, sort in enumerate(symbol.arguments):
                uses[sort].append((symbol, i))
            offer(self._applications(symbol, choices[symbol]))
        while queue:
            size, _, state, term = heapq.heappop(queue)
            if isinstance(term, App) and term.symbol in choices:
                self.rooted.setdefault(term.symbol, term)
            if state in self.least:
                continue
            self.least[state] = term
            self._states[state.sort][state] = size, term
            for symbol, i in uses[state.sort]:
                mask, known = self._row(symbol).mask(i, state), choices[symbol]
                if mask not in known[i] and not (symbol.unit and term == App(symbol.unit)):
                    known[i][mask] = size, term
                    news = [*known[:i], {mask: (size, term)}, *known[i + 1 :]]
                    offer(self._applications(symbol, news))

    def _applications(self, symbol: Symbol, choices: list[_Choices]) -> list[tuple[State, _Sized]]:
        """The irreducible applications of a symbol to the choices, one per mask, least first."""
        partial: dict[int, tuple[int, tuple[Term, ...]]] = {-1: (1, ())}
        row = self._row(symbol)
        for i, choice in enumerate(choices):
            # These left sides ask nothing of the later arguments.
            decided = functools.reduce(operator.and_, row.open[i + 1 :], row.lefts)
            longer: dict[int, tuple[int, tuple[Term, ...]]] = {}
            for mask, (size, args) in partial.items():
                self._spend(3 + len(choice))
                for allowed, (extra, arg) in choice.items():
                    known = longer.get(mask & allowed)
                    if not mask & allowed & decided and (not known or size + extra < known[0]):
                        longer[mask & allowed] = size + extra, (*args, arg)
            partial = longer
        return [
            (state, (size, App(symbol, args)))
            for mask, (size, args) in sorted(partial.items(), key=lambda item: item[1][0])
            if (state := row.target(symbol.result, mask))
        ]

    def _spend(self, work: int) -> None:
        if self._budget:
            self._budget.spend(work)
        else:
            charge(work)


def _joined(f: Symbol, choices: Sequence[dict[State, _Sized]]) -> dict[State, _Sized]:
    """No pattern has laws, so none matches such an application. It takes units only at need."""
    if not all(choices):
        return {}
    unit = f.unit and App(f.unit)
    least = [min(some.values(), key=lambda sized: sized[1] == unit) for some in choices]
    return {State(f.result): (1 + sum(n for n, _ in least), App(f, tuple(t for _, t in least)))}
