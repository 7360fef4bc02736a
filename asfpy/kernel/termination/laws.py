"""Termination modulo laws: what dependency pairs and orders need besides.

Take a term that does not terminate, though its arguments do. Steps in those keep them so, and after
some a rule applies at the root. For an associative root it may rewrite just a part, and the next
such term is then a call on the right side, or else the whole with the part replaced, for which
there are *extended* pairs (Kusakari and Toyama 2001). Or it has fewer of the same elements, as what
a variable takes has, and that cannot go on for ever. A root with laws is not marked.

An order must give equal terms one value, and a list or bag no less than a part of it. Each operator
that it sees counts as called, on a left side too: a match needs the elements that steps leave.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from asfpy.kernel.certificates import require
from asfpy.terms.laws import is_single
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.term import App, Term, Var, elements

TWIN = "twin"


def operators_in(terms: Iterable[Term]) -> list[Symbol]:
    return [f for f in symbols(*terms) if f.has_laws]


def shrinks(rule: Rule) -> bool:
    """Whether a rule of an associative operator only leaves out some elements, and surely one."""
    f = rule.left.symbol
    kept = elements(f, rule.right)
    dropped = Counter(rule.left.args) - Counter(kept)
    if not f.assoc or Counter(kept) - Counter(rule.left.args):
        return False
    at_most_one = len(kept) < 2 and all(is_single(item, f) for item in kept)
    return at_most_one or any(not f.unit or is_single(item, f) for item in dropped)


def law_sides(f: Symbol) -> Iterator[tuple[str, Term, Term]]:
    """The laws of an operator, over a twin that has none: `App` would make their sides one term."""
    twin = Symbol(f.name, f.arguments, f.result, operation=TWIN, uses=(f,))
    x, y, z = (Var(name, f.arguments[0]) for name in "xyz")

    def of(a: Term, b: Term) -> Term:
        return App(twin, (a, b))

    if f.assoc:
        yield "associative", of(of(x, y), z), of(x, of(y, z))
    if f.comm:
        yield "commutative", of(x, y), of(y, x)
    if f.unit:
        require(f.unit.role is not Role.PARAMETER, "a formal unit may be any constant")
        yield f"left as it is by `{f.unit}`", of(x, App(f.unit)), x
        yield f"left as it is by `{f.unit}`", of(App(f.unit), x), x


def original(symbol: Symbol) -> Symbol:
    """A twin has the meaning of its operator."""
    return symbol.uses[0] if symbol.operation == TWIN else symbol
