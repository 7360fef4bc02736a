"""Finding the values of a layer, and with them the functions that can be stuck."""

import itertools
from collections.abc import Callable, Collection, Iterable, Sequence

import attrs

from asfpy.kernel.coverage.guards import guarded_rules, has_lawful_cases, is_redex
from asfpy.kernel.coverage.representatives import Representatives, takes_only_literals
from asfpy.kernel.coverage.values import (
    Cover,
    functions_in_play,
    hidden_constructors,
    in_closed_terms,
    values_in_play,
)
from asfpy.kernel.layer import Layer
from asfpy.provers.missing_cases.automaton import Automaton
from asfpy.resources.budget import Budget
from asfpy.terms.calls import rules_for
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import fold, general, replace_at, size
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, rebuild

#: So many closed terms may be shown to be redexes one by one.
_MOST_SINGLE_CASES = 12
_MOST_SUSPECTS = 20


@attrs.frozen
class Coverage:
    layer: Layer
    cover: Cover
    automaton: Automaton

    def stuck_terms(self, functions: Iterable[Symbol]) -> list[Term]:
        """Applications of the functions that may be irreducible, smallest first."""
        system, found = self.layer.system, list[Term | None]()
        # The newest value is the likeliest to have been overlooked.
        builders = list(filter(self.automaton.rooted.__contains__, reversed(system.symbols)))
        for f in itertools.islice(functions, _MOST_SUSPECTS):
            for i, sort in reversed(list(enumerate(f.arguments))):
                cases = (
                    replace_at(general(f), (i,), general(c))
                    for c in [b for b in builders if b.result is sort][:_MOST_SUSPECTS]
                )
                found += map(self.automaton.irreducible_instance, cases)
            found.append(self.automaton.rooted.get(f))
        return sorted(dict.fromkeys(filter(None, found)), key=size)


def find_cover(
    layer: Layer,
    imported: Sequence[Symbol],
    is_stuck: Callable[[App], object],
    may_assume: Callable[[Symbol], bool],
    budget: Budget,
    *,
    conditions: bool = True,
) -> Coverage:
    """`imported` are the values of the imports. May raise Exhausted.

    The automaton ignores conditions and repeated variables, so a term that it accepts may yet
    reduce. If one is not really stuck, and `conditions` do not show that, it casts doubt on its
    root.
    """
    system, builders = layer.system, layer.system.constructors
    candidates = [*in_closed_terms(system, layer.symbols), *hidden_constructors(layer)]
    guess = {*imported, *filter(builders.__contains__, candidates)}
    candidates += values_in_play(layer, imported)
    values, doubtful, singles = guess, set[Symbol](), list[App]()
    while True:
        budget.spend()
        formed = _formed((s for s in candidates if s not in doubtful), values)
        functions = functions_in_play(layer, formed)
        lefts = (rule.left for f in layer.symbols for rule in guarded_rules(system, f))
        whole = (general(f) for f in layer.symbols if has_lawful_cases(system, f))
        wanted = dict.fromkeys((*whole, *lefts, *singles)) if conditions else ()
        patterns = tuple(pattern for pattern in wanted if is_redex(system, pattern, values))
        automaton = Automaton(formed, rules_for(system, functions), budget, patterns)
        suspects = (
            t for f, t in automaton.rooted.items() if f not in builders and f not in imported
        )
        unreal = [t for t in suspects if t.symbol in system.rules_of and not is_stuck(t)]
        room = conditions and len(singles) < _MOST_SINGLE_CASES
        if room and (single := [t for t in map(_opened, unreal) if is_redex(system, t, values)]):
            singles += single
        elif doubt := next((t.symbol for t in unreal if may_assume(t.symbol)), None):
            doubtful.add(doubt)
            values = guess
        elif not values.issuperset(automaton.rooted):
            values = values.union(automaton.rooted)
        else:
            break
    exact = values if patterns else {*imported, *automaton.rooted}
    terms = tuple(automaton.least.values())
    return Coverage(layer, Cover(frozenset(exact), terms, patterns, frozenset(doubtful)), automaton)


def normal_forms(
    system: System, symbols: Sequence[Symbol], budget: Budget
) -> tuple[Representatives, Automaton]:
    """The closed terms over some symbols that no unconditional left-linear rule reduces."""
    formed = _formed(symbols, ())
    while True:
        automaton = Automaton(formed, system.rules, budget)
        if formed == (formed := _formed(symbols, automaton.rooted)):
            values, terms = frozenset(automaton.rooted), tuple(automaton.least.values())
            return Representatives(tuple(symbols), tuple(system.rules_of), values, terms), automaton


def _opened(term: App) -> App:
    """The term as a pattern: an abstract value in it stands for any value."""

    def visit(node: Term, below: list[Term]) -> Term:
        assert isinstance(node, App)
        if node.symbol.role is Role.PARAMETER:
            return Var(node.symbol.name, node.sort)
        return rebuild(node, node.symbol, tuple(below))

    return App(term.symbol, tuple(fold(arg, visit) for arg in term.args))


def _formed(symbols: Iterable[Symbol], values: Collection[Symbol]) -> list[Symbol]:
    """A built-in operation is stuck only on a value that is no literal."""
    return [
        f for f in symbols if f.role is not Role.PRIMITIVE or not takes_only_literals(f, values)
    ]
