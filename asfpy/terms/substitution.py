"""Substitutions."""

from collections.abc import Mapping

from asfpy.terms.term import App, Term, Var, children, nodes, rebuild

Substitution = Mapping[Var, Term]

# Rules are shallow and substituted into all the time, and recursion is the faster way there.
_SHALLOW = 6


def substitute(term: Term, substitution: Substitution, _depth: int = _SHALLOW) -> Term:
    """Replace variables simultaneously. Those that the substitution leaves out stay."""
    if isinstance(term, Var):
        return substitution.get(term, term)
    if term.closed:
        return term
    if _depth and type(term) is App:
        return App(term.symbol, tuple([substitute(a, substitution, _depth - 1) for a in term.args]))
    built: dict[int, Term] = {}
    for node in nodes(term, skip_closed=True):
        if isinstance(node, Var):
            built[id(node)] = substitution.get(node, node)
        else:
            below = tuple([built.get(id(child), child) for child in children(node)])
            built[id(node)] = rebuild(node, node.symbol, below)
    return built[id(term)]
