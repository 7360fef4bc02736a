"""Semi-unification: an instance of two terms in which the first matches the second."""

from asfpy.terms.matching import match
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Term, Var
from asfpy.terms.unification import unify

_ROUNDS = 6


def semi_unify(left: Term, right: Term) -> tuple[Term, dict[Var, Term]] | None:
    """An instance of `left`, and what turns it into the same instance of `right`.

    Each round unifies two subterms that stand in the way of a match. That misses a few answers.
    """
    for _ in range(_ROUNDS):
        obstacle = _obstacle(left, right)
        if obstacle is None:
            matcher = match(left, right)
            return None if matcher is None else (left, matcher)
        unifier = unify(*obstacle)
        if unifier is None:
            return None
        left, right = substitute(left, unifier), substitute(right, unifier)
    return None


def _obstacle(left: Term, right: Term) -> tuple[Term, Term] | None:
    bound: dict[Var, Term] = {}
    found = None
    stack = [(left, right)]
    while stack:
        s, t = stack.pop()
        if isinstance(s, Var):
            if bound.setdefault(s, t) != t:
                found = found or (bound[s], t)
        elif isinstance(t, Var):
            found = t, s
        elif s.symbol is not t.symbol or (s.closed and t.closed and s != t):
            return s, t
        elif not (s.closed and t.closed):
            stack += zip(s.args, t.args, strict=True)
    return found
