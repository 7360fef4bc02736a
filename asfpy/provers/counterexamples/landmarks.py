"""The values that some terms spell out, and their neighbours: faults gather at such edges."""

from collections.abc import Iterable

from asfpy.kernel.normal_forms import is_normal
from asfpy.provers.counterexamples import literals
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.terms.literal import literal
from asfpy.terms.signature import Number, Role, Sort
from asfpy.terms.structure import fold, size, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_MOST = 6
_MOST_LITERALS = 30


def landmarks(system: System, forms: NormalForms, terms: Iterable[Term]) -> dict[Sort, list[Term]]:
    """For each sort, those of the largest patterns."""
    builders = system.constructors
    patterns: set[Term] = set()

    def is_value(node: Term, below: list[bool]) -> bool:
        if isinstance(node, Var):
            return True
        atom = node.symbol.role in (Role.LITERAL, Role.PARAMETER) and not below
        value = atom or (all(below) and node.symbol in builders)
        patterns.update([node] if value else [])
        return value

    for term in terms:
        fold(term, is_value)
    found: dict[Sort, list[Term]] = {}
    for pattern in sorted(patterns, key=lambda term: (-_magnitude(term), repr(term))):
        known = found.setdefault(pattern.sort, [])
        most = _MOST_LITERALS if pattern.sort.literals else _MOST
        if len(known) < most and system.hidden.isdisjoint(symbols(pattern)):
            unknowns = variables(pattern)
            for _, choice in zip(range(2), forms.tuples([x.sort for x in unknowns]), strict=False):
                near = _neighbours(substitute(pattern, dict(zip(unknowns, choice, strict=True))))
                new = [term for term in dict.fromkeys(near) if term not in known]
                holds_recipes = forms.holds_recipes(pattern.sort)
                known += (
                    t for t in new if (forms.value(t) if holds_recipes else is_normal(system, t))
                )
    return found


def _neighbours(value: Term) -> Iterable[Term]:
    assert isinstance(value, App)
    symbol = value.symbol
    if symbol.value is not None:
        return [literal(value.sort, near) for near in literals.neighbours(symbol.value)]
    smaller = [arg for arg in value.args if arg.sort is value.sort][:1]
    larger = [value if arg in smaller else arg for arg in value.args]
    return [value, App(symbol, tuple(larger)), *smaller]


def _magnitude(term: Term) -> Number:
    value = term.symbol.value if isinstance(term, App) else None
    return max(value, -value) if isinstance(value, Number) else size(term)
