"""Syntactic matching."""

from asfpy.terms.substitution import Substitution
from asfpy.terms.term import App, Chain, Term, Var, iterate, unwind


def match(pattern: Term, term: Term, bound: Substitution | None = None) -> dict[Var, Term] | None:
    """The least extension of `bound` that turns `pattern` into `term`, if there is one."""
    found = dict(bound) if bound else {}
    stack = [(pattern, term)]
    while stack:
        p, t = stack.pop()
        if isinstance(p, Var):
            if p.sort is not t.sort or found.setdefault(p, t) != t:
                return None
        elif not isinstance(t, App) or p.symbol is not t.symbol:
            return None
        elif p.closed:
            if p != t:
                return None
        elif isinstance(p, Chain):
            count, base = unwind(p.symbol, t)
            if count < p.count:
                return None
            stack.append((p.base, iterate(p.symbol, count - p.count, base)))
        else:
            stack += zip(p.args, t.args, strict=True)
    return found
