"""What only a pattern holds: the wildcard `_`, and numbers in any spelling.

A wildcard is read and printed as a variable `_` that has every sort. In between, each is a
variable of its own, with a name that no module can declare.
"""

from collections import Counter
from collections.abc import Iterator

from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.numbers import spelt
from asfpy.terms.structure import fold, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, rebuild

WILDCARD = "_"
_PREFIX = "_:"


def is_wildcard(variable: Var) -> bool:
    return variable.name.startswith(_PREFIX)


def blanks(grammar: TermGrammar) -> tuple[Var, ...]:
    """The variable `_` of each sort."""
    return tuple(Var(WILDCARD, sort) for sort in grammar.sorts)


def as_pattern(term: Term, numbers: Iterator[int] | None) -> Term:
    """With each number as a literal, and with a variable from `numbers` for each `_`."""

    def fresh(node: Term) -> Term:
        if numbers and isinstance(node, Var) and node.name == WILDCARD:
            return Var(f"{_PREFIX}{next(numbers)}", node.sort)
        return node

    def combine(node: Term, below: list[Term]) -> Term:
        if not isinstance(node, App) or not below:
            return node
        args = tuple(map(fresh, below))
        return spelt(node.symbol, args) or rebuild(node, node.symbol, args)

    return fresh(fold(term, combine))


def with_blanks(term: Term) -> Term:
    """The term with `_` for its wildcards. One that a search has copied shows its number."""
    wildcards = list(filter(is_wildcard, variables(term)))
    if not wildcards:
        return term

    def count(node: Term, below: list[Counter[Var]]) -> Counter[Var]:
        return sum(below, Counter([node] if isinstance(node, Var) and is_wildcard(node) else []))

    uses = fold(term, count)
    names = {x: WILDCARD + x.name.removeprefix(_PREFIX) * (uses[x] > 1) for x in wildcards}
    return substitute(term, {x: Var(name, x.sort) for x, name in names.items()})
