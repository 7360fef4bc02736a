"""Integers: terms as polynomials, and inequalities that cannot all hold.

Each product of unknown terms counts as one unknown, and those are eliminated one after another
(Fourier and Motzkin), with rounding. What is known of a quotient, a remainder or a maximum has
cases, which are tried in turn. All that is derived is true, so giving up early is harmless.
"""

import contextlib
import itertools
import math
from collections.abc import Hashable, Iterable, Iterator, Sequence

from asfpy.kernel.polynomial import ONE, Monomial, NotPolynomial, Polynomial
from asfpy.resources.budget import charge
from asfpy.terms.signature import Literals
from asfpy.terms.term import App, Term, Var, children

#: The number of constructors in a value, as `Domain.size_of` counts them.
SIZE = "size"
RING = frozenset({"add", "subtract", "multiply", "negate"})
#: For each comparison of a with b: whether it asks for b - a or for a - b, and for how much.
_MARGINS = {"less": (-1, 1), "at-most": (-1, 0), "greater": (1, 1), "at-least": (1, 0)}
_NATURAL = frozenset({SIZE, "length", "gcd"})
_MOST_FACTS = 200
_MOST_CHOICES = 7
_FACT_WORK = 4

#: Polynomials that are not negative.
Facts = Sequence[Polynomial]
#: One of these holds.
Choice = Sequence[Facts]
_UNIT = Polynomial.number(1)


def is_integer(term: Term) -> bool:
    return term.sort.literals is Literals.INTEGER


def is_comparison(term: Term) -> bool:
    return isinstance(term, App) and term.symbol.operation in _MARGINS and is_integer(term.args[0])


def is_sum(term: Term) -> bool:
    """Whether it is a sum or a product, within one sort of integers."""
    is_ring = isinstance(term, App) and term.symbol.operation in RING and is_integer(term)
    return is_ring and all(arg.sort is term.sort for arg in children(term))


def polynomial(term: Term) -> Polynomial:
    if isinstance(term, App) and isinstance(term.symbol.value, int):
        return Polynomial.number(term.symbol.value)
    if isinstance(term, Var) or not is_sum(term):
        return Polynomial.atom(term)
    *first, last = parts = list(map(polynomial, term.args))
    charge(_FACT_WORK * sum(len(part.coefficients) for part in parts))
    if term.symbol.operation == "multiply":
        with contextlib.suppress(NotPolynomial):
            return first[0] * last
        return Polynomial.atom(term)
    return first[0] + last if term.symbol.operation == "add" else sum(first, Polynomial({})) - last


def inequality(comparison: App, holds: bool) -> Polynomial:
    sign, margin = _MARGINS[comparison.symbol.operation]
    high, low = map(polynomial, comparison.args[::sign])
    fact = high - low - Polynomial.number(margin)
    return fact if holds else Polynomial.number(-1) - fact


def zero(value: Polynomial) -> Facts:
    return [value, Polynomial({}) - value]


def nonzero(value: Polynomial) -> Choice:
    return [[fact - _UNIT] for fact in zero(value)]


def is_contradictory(facts: Facts, choices: Sequence[Choice]) -> bool:
    known, cases = list(facts), list(choices)
    atoms = _atoms([*facts, *(fact for choice in choices for case in choice for fact in case)])
    for atom in atoms:
        for choice in _meaning(atom):
            atoms += (a for case in choice for a in _atoms(case) if a not in atoms)
            known, cases = (
                ([*known, *choice[0]], cases) if len(choice) == 1 else (known, [*cases, choice])
            )
    monomials = {
        m for fact in (*known, *(f for c in cases for o in c for f in o)) for m in fact.coefficients
    }
    if any(sum(power for _, power in m) > 1 for m in monomials):
        known += _products(known, monomials)
    return _refuted(known, cases[:_MOST_CHOICES])


def _atoms(facts: Iterable[Polynomial]) -> list[Hashable]:
    """In an order that does not depend on the run."""
    monomials = (m for fact in facts for m in fact.coefficients)
    return list(
        {atom: 0 for m in monomials for atom, _ in (sorted(m, key=repr) if m and len(m) > 1 else m)}
    )


def _meaning(atom: Hashable) -> Iterator[Choice]:
    if not isinstance(atom, App):
        return
    operation, value = atom.symbol.operation, Polynomial.atom(atom)
    if operation in _NATURAL:
        yield [[value]]
    elif operation in ("absolute", "maximum"):
        a, *others = map(polynomial, atom.args)
        b = others[0] if others else Polynomial({}) - a
        yield [[value - a, value - b]]
        yield [[a - value], [b - value]]
    elif operation in ("quotient", "remainder"):
        m, n = map(polynomial, atom.args)
        whole = Polynomial.atom(("quotient", atom.args))  # The same for both operations.
        rest = m - n * value if operation == "quotient" else value
        link = zero(value - whole if operation == "quotient" else m - n * whole - value)
        positive, negative = (sign[0] for sign in nonzero(n))
        cases = [
            [positive, rest, n - rest - _UNIT, *link],
            [negative, Polynomial({}) - rest, rest - n - _UNIT, *link],
            zero(n),
        ]
        yield cases[:1] if not n.degree and n.constant > 0 else cases


def _products(facts: Facts, monomials: set[Monomial]) -> Iterator[Polynomial]:
    """Those of facts that speak of the products which are there."""
    for m in sorted(monomials, key=lambda m: sorted(map(repr, m))):
        naturals = (
            (isinstance(a, App) and a.symbol.operation in _NATURAL) or not n % 2 for a, n in m
        )
        if m and all(naturals):
            yield Polynomial({m: 1})
    linear = [fact for fact in facts if fact.degree == 1][:12]
    for a, b in itertools.combinations(linear, 2):
        if monomials.issuperset(m for m in (a * b).coefficients if m):
            yield a * b


def _refuted(facts: Facts, choices: Sequence[Choice]) -> bool:
    if _is_infeasible(facts):
        return True
    return bool(choices) and all(_refuted([*facts, *case], choices[1:]) for case in choices[0])


def _is_infeasible(facts: Facts) -> bool:
    charge(_FACT_WORK * len(facts))
    rows = [fact.coefficients for fact in facts]
    while True:
        # An unknown with one sign can meet all its rows.
        above = {m for row in rows for m, c in row.items() if c > 0}
        both = {ONE, *(m for row in rows for m, c in row.items() if c < 0 and m in above)}
        if len(rows) == len(rows := [row for row in rows if both.issuperset(row)]):
            break
    unknowns = dict.fromkeys((ONE, *(m for row in rows for m in row)))
    table = [tuple([row.get(m, 0) for m in unknowns]) for row in rows]
    while True:
        charge(_FACT_WORK * len(table))
        least: dict[tuple[int, ...], int] = {}
        for constant, *factors in table:
            if divisor := math.gcd(*factors):
                key, constant = tuple([c // divisor for c in factors]), constant // divisor
                least[key] = min(constant, least.get(key, constant))
            elif constant < 0:
                return True
        if not least or len(least) > _MOST_FACTS:
            return False
        table = _eliminated([(constant, *key) for key, constant in least.items()])


def _eliminated(rows: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """What follows without the unknown that makes the fewest new rows."""
    costs = {
        i: (len([c for c in column if c > 0]) * len([c for c in column if c < 0]), max(column))
        for i, column in enumerate(zip(*rows, strict=True))
        if i and any(column)
    }
    i = min(costs, key=costs.__getitem__)
    sums = (
        tuple([a * -low[i] + b * high[i] for a, b in zip(high, low, strict=True)])
        for high in rows
        if high[i] > 0
        for low in rows
        if low[i] < 0
    )
    return [*(row for row in rows if not row[i]), *sums]
