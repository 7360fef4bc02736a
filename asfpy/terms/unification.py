"""Syntactic unification. With laws it may miss a unifier: see `unifiers.py`."""

from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Term, Var


def unify(left: Term, right: Term) -> dict[Var, Term] | None:
    """An idempotent most general unifier, if there is one. It binds `left`'s variables first."""
    unifier: dict[Var, Term] = {}
    stack = [(left, right)]
    while stack:
        a, b = stack.pop()
        if isinstance(a, Var):
            a = unifier.get(a, a)
        if isinstance(b, Var):
            b = unifier.get(b, b)
        if a == b:
            continue
        if isinstance(b, Var) and not isinstance(a, Var):
            a, b = b, a
        if isinstance(a, Var):
            value = substitute(b, unifier)
            if a.sort is not value.sort or a in variables(value):
                return None
            binding = {a: value}
            unifier = {x: substitute(t, binding) for x, t in unifier.items()} | binding
        elif (
            isinstance(b, Var)
            or a.symbol is not b.symbol
            or (a.closed and b.closed)
            or len(a.args) != len(b.args)
        ):
            return None
        else:
            stack += zip(a.args, b.args, strict=True)
    return unifier
