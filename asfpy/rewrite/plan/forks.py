"""Where a right-hand side can be split among workers.

When two or more arguments of an application may each take long, all but the first are offered
while the first is evaluated. What they have in common is evaluated beforehand, so that no step is
made twice and the count of steps is that of a run on one worker.
"""

from collections import Counter
from collections.abc import Sequence

from asfpy.rewrite.plan.scope import Scope
from asfpy.rewrite.plan.statements import Call, Claim, Offer
from asfpy.terms.structure import height, subterms, symbols
from asfpy.terms.term import App, Chain, Term, Var, children

_TALLEST = 40


def fork(scope: Scope, terms: Sequence[Term]) -> None:
    """Evaluate those parts of the terms that are worth offering. The scope then knows them."""
    if scope.planner.costly and all(height(term) <= _TALLEST for term in terms):
        _split(scope, terms, terms)


def _split(scope: Scope, terms: Sequence[Term], whole: Sequence[Term]) -> None:
    costly = _costly(scope, terms)
    if len(costly) > 1 and (shared := _shared(scope, costly, whole)):
        _split(scope, shared, whole)
        for term in shared:
            scope.value(term)
        _split(scope, terms, whole)
    elif len(costly) > 1:
        first, *others = costly
        calls = [_call(scope, term) for term in others]
        scope.block += map(Offer, reversed(calls))
        _split(scope, [first], whole)
        scope.value(first)
        scope.block += map(Claim, calls)
        scope.known.update({t: call.target for t, call in zip(others, calls, strict=True)})
    elif costly:
        _split(scope, _strict(scope, costly[0]), whole)


def _call(scope: Scope, term: App) -> Call:
    """The call to offer for a term: of its own function, if the arguments are soon evaluated."""
    routine, target = scope.planner.entries.get(term.symbol), scope.register(term.sort)
    if routine is None or isinstance(term, Chain) or scope.waits(term) or _costly(scope, term.args):
        return Call(target, *scope.planner.outline(scope.residue(term)))
    return Call(target, routine, tuple(map(scope.value, term.args)))


def _costly(scope: Scope, terms: Sequence[Term]) -> list[App]:
    applications = [term for term in dict.fromkeys(terms) if isinstance(term, App)]
    return [
        t for t in applications if not scope.planner.costly.isdisjoint(symbols(scope.residue(t)))
    ]


def _strict(scope: Scope, term: App) -> list[Term]:
    waiting = scope.waits(term)
    return [child for i, child in enumerate(children(term)) if i not in waiting]


def _shared(scope: Scope, terms: list[App], whole: Sequence[Term]) -> list[Term]:
    """The largest parts below the terms that cost steps, are surely needed and are used twice."""
    distinct = {node for term in whole for node in subterms(term)}
    uses = Counter(child for node in distinct for child in children(node))
    uses.update(whole)
    found: dict[Term, None] = {}
    seen: set[Term] = set()
    stack = [child for term in terms for child in _strict(scope, term)][::-1]
    while stack:
        node = stack.pop()
        if isinstance(node, Var) or node in seen or scope.layout.is_passive(scope.residue(node)):
            continue
        seen.add(node)
        if uses[node] > 1:
            found[node] = None
        else:
            stack += _strict(scope, node)[::-1]
    return list(found)
