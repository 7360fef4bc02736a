"""Making a counterexample smaller.

Greedy descent. A move puts a smaller term of its sort in the place of a subterm: one of the least
of the sort, a part of that subterm, or a number nearer to zero. It does so at one position, or at
every occurrence in the case, since values that have to be equal can only shrink together.
"""

import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.terms.literal import literal
from asfpy.terms.structure import fold, positions, replace_at, subterms
from asfpy.terms.term import App, Term, Var, rebuild
from asfpy.testing.trial import Case

_ATTEMPTS = 2_000
_LEAST = 8


def shrink(case: Case, forms: NormalForms, fails: Callable[[Case], bool]) -> Case:
    """A case that `fails` too, and that no move makes smaller."""
    tried = {case}
    while True:
        for smaller in _moves(case, forms):
            if len(tried) > _ATTEMPTS:
                return case
            if smaller not in tried:
                tried.add(smaller)
                if fails(smaller):
                    case = smaller
                    break
        else:
            return case


def _moves(case: Case, forms: NormalForms) -> Iterator[Case]:
    for i, value in enumerate(case):
        for position, old in positions(value):
            for new in _smaller(old, forms):
                yield (*case[:i], replace_at(value, position, new), *case[i + 1 :])
                yield tuple(_replace_all(term, old, new) for term in case)


def _smaller(term: Term, forms: NormalForms) -> list[Term]:
    least = itertools.islice(forms.smallest(term.sort), _LEAST)
    parts = (part for part in subterms(term) if part.sort is term.sort)
    weights = {other: _weight(other) for other in (*least, *parts, *_nearer_zero(term))}
    return sorted((t for t in weights if weights[t] < weights[term]), key=weights.__getitem__)


def _nearer_zero(term: Term) -> Iterator[Term]:
    if isinstance(term, App) and term.symbol.value is not None:
        whole = int(term.symbol.value)
        sign = -1 if whole < 0 else 1
        gaps = (abs(whole) >> shift for shift in range(whole.bit_length() + 1))
        yield from (literal(term.sort, whole - sign * gap) for gap in gaps)


def _weight(term: Term) -> int:
    def own(node: Term) -> int:
        if isinstance(node, Var) or node.symbol.value is None:
            return 1
        value = Fraction(node.symbol.value)
        return abs(value.numerator) + value.denominator

    return fold(term, lambda node, below: own(node) + sum(below))


def _replace_all(term: Term, old: Term, new: Term) -> Term:
    def combine(node: Term, below: list[Term]) -> Term:
        if node == old:
            return new
        return node if isinstance(node, Var) else rebuild(node, node.symbol, tuple(below))

    return fold(term, combine)
