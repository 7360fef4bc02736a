"""Making a counterexample smaller.

Greedy descent. A move puts a smaller term of its sort in the place of a subterm: one of the least
of the sort, a part of that subterm, one argument grafted onto another, or a simpler literal. It
does so at one position, or at every occurrence in the case, since values that have to be equal can
only shrink together.
"""

import itertools
from collections.abc import Callable, Iterator

from asfpy.provers.counterexamples import literals
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.terms.literal import literal
from asfpy.terms.structure import Position, fold, positions, replace_at, subterms
from asfpy.terms.term import App, Term, Var, children, rebuild
from asfpy.testing.trial import Case

_ATTEMPTS = 2_000
_LEAST = 8


def shrink(case: Case, forms: NormalForms, fails: Callable[[Case], bool]) -> Case:
    """A case that `fails` too, and that no move makes smaller."""
    tried, number, idle = {case}, 0, 0
    while idle < len(sites := [(i, *site) for i, v in enumerate(case) for site in positions(v)]):
        # Going on from the last move that worked spares trying all those before it again.
        number, idle = number % len(sites), idle + 1
        for smaller in _moves(case, *sites[number], forms):
            if len(tried) > _ATTEMPTS:
                return case
            if smaller not in tried:
                tried.add(smaller)
                if fails(smaller):
                    case, idle = smaller, 0
                    break
        else:
            number += 1
    return case


def _moves(case: Case, i: int, position: Position, old: Term, forms: NormalForms) -> Iterator[Case]:
    for new in _smaller(old, forms):
        yield (*case[:i], replace_at(case[i], position, new), *case[i + 1 :])
        yield tuple(_replace_all(term, old, new) for term in case)


def _smaller(term: Term, forms: NormalForms) -> list[Term]:
    least = itertools.islice(forms.smallest(term.sort), _LEAST)
    parts = (part for part in subterms(term) if part.sort is term.sort)
    weights = {other: _weight(other) for other in (*least, *parts, *_grafts(term), *_simpler(term))}
    return sorted((t for t in weights if weights[t] < weights[term]), key=weights.__getitem__)


def _grafts(term: Term) -> Iterator[Term]:
    """As `union(insert(x, empty), s)` becomes `insert(x, s)`, which no deletion gives."""
    if isinstance(term, App) and term.symbol.assoc:  # Here a deletion is what is wanted.
        yield from (
            App(term.symbol, term.args[:i] + term.args[i + 1 :]) for i in range(len(term.args))
        )
        return
    own = [arg for arg in children(term) if arg.sort is term.sort]
    for stock, scion in itertools.permutations(own, 2):
        *_, leaf = (position for position, part in positions(stock) if part.sort is term.sort)
        yield replace_at(stock, leaf, scion)


def _simpler(term: Term) -> list[Term]:
    value = term.symbol.value if isinstance(term, App) else None
    return [] if value is None else [literal(term.sort, v) for v in literals.simpler(value)]


def _weight(term: Term) -> int:
    def own(node: Term) -> int:
        value = node.symbol.value if isinstance(node, App) else None
        return 1 if value is None else literals.weight(node.sort.literals, value)

    return fold(term, lambda node, below: own(node) + sum(below))


def _replace_all(term: Term, old: Term, new: Term) -> Term:
    def combine(node: Term, below: list[Term]) -> Term:
        if node == old:
            return new
        return node if isinstance(node, Var) else rebuild(node, node.symbol, tuple(below))

    return fold(term, combine)
