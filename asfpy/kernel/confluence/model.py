"""Separating models: why no two closed normal forms are convertible.

If each equation is an identity between integer polynomials, convertible terms have one value. It
remains to show that the value tells normal forms apart (the method of Bergstra and Ponse).

A test set of the irreducible terms cuts the normal forms into finitely many `Form`s: closed terms,
and contexts with one hole whose value is a·□ + c with a ≠ 0. Suppose two normal forms of one sort
have one value, and take a smallest such pair. If they have one form, their holes hold a smaller
pair. So their forms differ, which is ruled out by the forms' ranges or by their residues.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs

from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.coverage.representatives import Profiles, Representatives, State
from asfpy.kernel.polynomial import NotPolynomial, interpret
from asfpy.terms.calls import symbols_in
from asfpy.terms.graphs import components
from asfpy.terms.interpretation import Formula
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_MOST_FORMS = 3000


class _Transition(NamedTuple):
    """`symbol`, applied to one state out of each of `arguments`, is in state `target`."""

    symbol: Symbol
    arguments: tuple[list[State], ...]
    target: State


@attrs.frozen
class Range:
    """The integers from `low` to `high`. None is no bound."""

    low: int | None
    high: int | None

    def scaled(self, factor: int, offset: int) -> "Range":
        ends = [None if end is None else factor * end + offset for end in (self.low, self.high)]
        return Range(*ends) if factor > 0 else Range(*reversed(ends))

    def hull(self, other: "Range") -> "Range":
        low = None if self.low is None or other.low is None else min(self.low, other.low)
        high = None if self.high is None or other.high is None else max(self.high, other.high)
        return Range(low, high)

    def is_below(self, other: "Range") -> bool:
        return self.high is not None and other.low is not None and self.high < other.low


@attrs.frozen
class Form:
    """A term whose value is `factor`·□ + `offset`. It is closed just if `factor` is 0."""

    term: Term
    factor: int
    offset: int
    #: Each state that may fill the hole, or None if there is no hole, and the state of the whole.
    uses: tuple[tuple[State | None, State], ...]

    def range(self, hole: State | None, ranges: Mapping[State, Range]) -> Range:
        if hole is None:
            return Range(self.offset, self.offset)
        return ranges[hole].scaled(self.factor, self.offset)


@attrs.frozen
class Separation:
    """The forms of the closed normal forms, and bounds on the values in each state."""

    representatives: Representatives
    forms: tuple[Form, ...]
    ranges: Mapping[State, Range]
    method = "separating model"


def formulas_of(system: System) -> dict[Symbol, Formula]:
    return {meaning.symbol: meaning.formula for meaning in system.model}


def validate_separation(separation: Separation, system: System) -> None:
    forms, ranges = separation.forms, separation.ranges
    expected = normal_form_forms(system, separation.representatives)
    require(set(forms) == set(expected), "the forms are not those of the system")
    formulas = formulas_of(system)
    try:
        for rule in system.rules:
            sides = interpret(rule.left, formulas), interpret(rule.right, formulas)
            require(sides[0] == sides[1], f"{rule.label} is no identity in the model")
    except NotPolynomial as error:
        raise InvalidCertificate(f"an equation cannot be checked: {error}") from None
    require(all(whole in ranges for f in forms for _, whole in f.uses), "a state has no range")
    for form in forms:
        for hole, whole in form.uses:
            require(
                ranges[whole].hull(form.range(hole, ranges)) == ranges[whole], "a range is wrong"
            )
    require(not any(collisions(separation)), "two forms may have one value")


def collisions(separation: Separation) -> Iterator[tuple[Form, Form]]:
    """The pairs of forms of one sort that neither residues nor ranges keep apart."""
    spans = [(f, {f.range(h, separation.ranges) for h, _ in f.uses}) for f in separation.forms]
    for (f, ours), (g, theirs) in itertools.combinations(spans, 2):
        modulus, gap = math.gcd(f.factor, g.factor), f.offset - g.offset
        if f.term.sort is g.term.sort and not (gap % modulus if modulus else gap):
            pairs = itertools.product(ours, theirs)
            if not all(a.is_below(b) or b.is_below(a) for a, b in pairs):
                yield f, g


def normal_form_forms(system: System, found: Representatives) -> list[Form]:
    """Raises InvalidCertificate if the model is partial, or normal forms are not like numerals."""
    formulas = formulas_of(system)
    used = {*system.symbols, *symbols_in(system.rules)}
    require(used <= formulas.keys(), "a function has no meaning")
    require(not any(s.literals or s.parameter for s in system.sorts), "a sort has unnamed values")
    require(all(s.role is not Role.PARAMETER for s in used), "a parameter has no fixed meaning")
    require(used <= set(found.symbols), "a function is left out")
    profiles = Profiles(found, system)
    values = (symbol for symbol in found.symbols if symbol in found.values)
    transitions = [_Transition(f, *way) for f in values for way in profiles.transitions(f)]
    finite = _finite_languages(transitions)
    # The hole of a symbol is at its first argument that can be one of infinitely many terms.
    holes: dict[Symbol, int] = {}
    for t in transitions:
        for i, states in enumerate(t.arguments):
            if not finite.keys() >= set(states):
                require(
                    holes.setdefault(t.symbol, i) == i, f"{t.symbol} has two unbounded arguments"
                )
    uses: dict[Term, list[tuple[State | None, State]]] = {}
    for t in transitions:
        hole = holes.get(t.symbol)
        fillers: Sequence[State | None] = (None,) if hole is None else t.arguments[hole]
        for term in _applications(t, finite, hole):
            uses.setdefault(term, []).extend((state, t.target) for state in fillers)
            require(len(uses) <= _MOST_FORMS, "the normal forms have too many shapes")
    return [_form(term, formulas, tuple(found)) for term, found in uses.items()]


def _finite_languages(transitions: Sequence[_Transition]) -> dict[State, list[Term]]:
    """The terms of each state that has finitely many."""
    into: dict[State, list[_Transition]] = {}
    for transition in transitions:
        into.setdefault(transition.target, []).append(transition)
    below = {q: {p for t in ts for states in t.arguments for p in states} for q, ts in into.items()}
    finite: dict[State, list[Term]] = {}
    for state, *_ in components(below, below.__getitem__):
        if finite.keys() >= below[state]:
            terms = (term for t in into[state] for term in _applications(t, finite, None))
            # One too many is enough for the count of the forms to refuse.
            finite[state] = list(itertools.islice(terms, _MOST_FORMS + 1))
    return finite


def _applications(
    transition: _Transition, finite: Mapping[State, list[Term]], hole: int | None
) -> Iterator[Term]:
    symbol = transition.symbol
    choices = [
        [Var("x", symbol.arguments[i])] if i == hole else [t for q in states for t in finite[q]]
        for i, states in enumerate(transition.arguments)
    ]
    return (App(symbol, args) for args in itertools.product(*choices))


def _form(
    term: Term, formulas: Mapping[Symbol, Formula], uses: tuple[tuple[State | None, State], ...]
) -> Form:
    try:
        value = interpret(term, formulas)
    except NotPolynomial as error:
        raise InvalidCertificate(f"a normal form has no value: {error}") from None
    require(value.degree == (not term.closed), "a form's value is not linear in its hole")
    return Form(term, sum(value.coefficients.values()) - value.constant, value.constant, uses)
