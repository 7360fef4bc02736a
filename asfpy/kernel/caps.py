"""The cap of a term: the top part that all its reducts share.

This is tcap (Giesl, Thiemann and Schneider-Kamp, 2005). Going up from the leaves, whatever might
become a redex is replaced by a hole. All holes of a sort look alike, yet each stands for any
term. Every other variable is a constant. Conditions are ignored, which only makes more holes.
So does an operator with laws.
"""

import itertools
from collections import defaultdict

from asfpy.terms.signature import Role
from asfpy.terms.structure import fold
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var, iterate, rebuild, unwind

HOLE = "□"


def cap(system: System, term: Term, *, instances: bool = False) -> Term:
    """What all reducts of a term look like, or with `instances` those of all its instances.

    An instance gives values to variables, and to parameter functions too.
    """

    def capped(node: Term, below: list[Term]) -> Term:
        hole = Var(HOLE, node.sort)
        if isinstance(node, Var):
            return hole if instances else node
        if instances and node.symbol.role is Role.PARAMETER:
            return hole
        rules = system.rules_of.get(node.symbol, ())
        if node.symbol.has_laws:
            return hole
        if node.symbol.role is Role.PRIMITIVE or (rules and isinstance(node, Chain)):
            return hole
        top = rebuild(node, node.symbol, tuple(below))
        return hole if any(_may_match(rule.left, top) for rule in rules) else top

    return fold(term, capped)


def clash(left: Term, right: Term) -> bool:
    """Whether no term fits both caps."""
    return any(not (_is_hole(a) or _is_hole(b) or a == b) for a, b in _where_they_part(left, right))


def _may_match(pattern: Term, capped: Term) -> bool:
    values = defaultdict(list)
    for part, value in _where_they_part(pattern, capped):
        if isinstance(part, Var):
            values[part].append(value)
        elif not (_is_hole(value) or part.symbol.unit):
            return False
    repeated = (pair for same in values.values() for pair in itertools.combinations(same, 2))
    return not any(clash(a, b) for a, b in repeated)


def _is_hole(term: Term) -> bool:
    return isinstance(term, Var) and term.name == HOLE


def _where_they_part(left: Term, right: Term) -> set[tuple[Term, Term]]:
    """The highest pairs of subterms at one position that do not start with one function symbol."""
    parted, seen, stack = set(), set(), [(left, right)]
    while stack:
        a, b = pair = stack.pop()
        if pair in seen:
            continue
        seen.add(pair)
        if isinstance(a, Var) or isinstance(b, Var) or a.symbol is not b.symbol:
            parted.add(pair)
        elif isinstance(a, Chain) and isinstance(b, Chain):
            stack.append(_below_common_run(a, b))
        else:
            stack += zip(a.args, b.args, strict=True)
    return parted


def _below_common_run(left: App, right: App) -> tuple[Term, Term]:
    symbol = left.symbol
    (m, a), (n, b) = unwind(symbol, left), unwind(symbol, right)
    return iterate(symbol, m - min(m, n), a), iterate(symbol, n - min(m, n), b)
