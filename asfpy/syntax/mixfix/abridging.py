"""Showing the top of a huge term, in time that depends on the limit alone."""

from collections.abc import Callable

from asfpy.terms.term import App, Term, Var

ELLIPSIS = "…"


def abridge(
    term: Term, limit: int, show: Callable[[Term], str], is_atom: Callable[[Term], bool]
) -> str:
    """The text of a term, with subterms left out until it has at most `limit` characters."""
    budget = limit
    while len(text := show(_top(term, budget, is_atom, limit))) > limit and budget > 1:
        budget = max(1, min(budget - 1, budget * limit // len(text)))
    return text if len(text) <= limit else text[: max(0, limit - 1)] + ELLIPSIS


def _top(term: Term, budget: int, is_atom: Callable[[Term], bool], limit: int) -> Term:
    """About `budget` nodes of a term, breadth first. The term itself if it has no more."""
    order = [term]
    first_child: dict[int, int] = {}
    last_child: dict[int, int] = {}
    cut: dict[int, str] = {}
    for index, node in enumerate(order):
        if isinstance(node, App) and isinstance(node.symbol.value, str):
            if len(name := node.symbol.name) > limit:
                cut[index] = name[: budget + 1] + ELLIPSIS + '"' * name.endswith('"')
        elif isinstance(node, App) and node.symbol.arguments and not is_atom(node):
            if len(order) > budget:
                cut[index] = ELLIPSIS
            else:
                first_child[index] = len(order)
                order += _shown(node, max(2, budget - len(order)))
                last_child[index] = len(order)
    if not cut and not any(isinstance(t, Var) and t.name == ELLIPSIS for t in order):
        return term
    for index, node in reversed(list(enumerate(order))):
        if index in cut:
            order[index] = Var(cut[index], node.sort)
        elif index in first_child and isinstance(node, App):
            order[index] = App(node.symbol, tuple(order[first_child[index] : last_child[index]]))
    return order[0]


def _shown(node: App, most: int) -> tuple[Term, ...]:
    """The arguments, but only the first elements of a long list or bag."""
    is_long = node.symbol.assoc and len(node.args) > most
    return (*node.args[:most], Var(ELLIPSIS, node.sort)) if is_long else node.args
