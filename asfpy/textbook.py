"""The textbook operations on terms. None of them recurses, so a term may be of any depth.

A position is a tuple of argument numbers, counted from 0. A term and a position make a context,
which `replace_at` fills.
"""

from asfpy.terms.matching import match
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import (
    height,
    is_linear,
    positions,
    replace_at,
    size,
    subterm_at,
    subterms,
    symbols,
    variables,
)
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Term, Var
from asfpy.terms.unification import unify

__all__ = [
    "height",
    "is_linear",
    "match",
    "positions",
    "replace_at",
    "root",
    "size",
    "substitute",
    "subterm_at",
    "subterms",
    "symbols",
    "unify",
    "variables",
]


def root(term: Term) -> Symbol | Var:
    """The outermost function symbol, or the term itself if it is a variable."""
    return term if isinstance(term, Var) else term.symbol
