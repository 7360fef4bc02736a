"""Numbers in terms: literals of the built-in sorts, and decimal numerals.

A literal token has no sign and no fraction bar. `-3` and `13/6` are read as applications of the
built-in operators, with their priorities, and then folded into the literals they spell.
"""

import math
import re
from fractions import Fraction
from typing import cast

from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.terms.literal import digits, integer, literal
from asfpy.terms.primitives import compute
from asfpy.terms.signature import Literals, Number, Symbol
from asfpy.terms.term import App, Term, iterate, unwind

WHOLE = re.compile(r"[0-9]+")
FLOAT = re.compile(r"[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")


def number_terms(grammar: TermGrammar, token: str) -> list[Term]:
    """What a token means as a number."""
    if WHOLE.fullmatch(token):
        value = integer(token)
        exact = [s for s in grammar.number_sorts if s.literals is not Literals.FLOAT]
        numerals = [iterate(n.successor, value, App(n.zero)) for n in grammar.system.numerals]
        return [*(literal(sort, value) for sort in exact), *numerals]
    if FLOAT.fullmatch(token) and math.isfinite(float(token)):
        floats = [s for s in grammar.number_sorts if s.literals is Literals.FLOAT]
        return [literal(sort, float(token)) for sort in floats]
    return []


def numeral(grammar: TermGrammar, term: Term) -> str | None:
    """A term in decimal, if it is a numeral and that spelling names no other constant."""
    for numerals in grammar.system.numerals:
        count, base = unwind(numerals.successor, term)
        if isinstance(base, App) and base.symbol is numerals.zero:
            text = digits(count)
            named = grammar.form((text,))
            if not named or all(c.result is not term.sort or App(c) == term for c in named.symbols):
                return text
    return None


def folded(symbol: Symbol, args: tuple[Term, ...]) -> App | None:
    """The literal that an application of a built-in operator spells, if it spells one."""
    values = [arg.symbol.value if isinstance(arg, App) else None for arg in args]
    match symbol.operation, values:
        case "negate", [int() | Fraction() | float() as value] if value > 0:
            return literal(symbol.result, -value)
        case "divide", [Fraction() as top, Fraction() as bottom] if bottom > 1:
            if top.denominator == 1 and (quotient := _divided(top, bottom)).denominator == bottom:
                return literal(symbol.result, quotient)
    return None


def _divided(top: Fraction, bottom: Fraction) -> Fraction:
    """Python's own division is quadratic in the digits."""
    return cast("Fraction", compute("divide", top, bottom))


def is_negative(term: Term) -> bool:
    """Whether a term is a built-in negation or a negative literal."""
    if not isinstance(term, App):
        return False
    value = term.symbol.value
    return term.symbol.operation == "negate" or (isinstance(value, Number) and value < 0)


def spelt(symbol: Symbol, args: tuple[Term, ...]) -> App | None:
    """Like `folded`, but also for spellings that are never printed: `-0`, `2/6` and `4/2`."""
    values = [arg.symbol.value if isinstance(arg, App) else None for arg in args]
    match symbol.operation, values:
        case "negate", [int() | Fraction() | float() as value]:
            return literal(symbol.result, -value)
        case "divide", [Fraction() as top, Fraction() as bottom] if bottom:
            return literal(symbol.result, _divided(top, bottom))
    return None


def unfolded(grammar: TermGrammar, constant: Symbol) -> App | None:
    """The application that spells a negative or fractional literal, if the grammar has one."""
    value, sort = constant.value, constant.result
    if isinstance(value, Fraction) and value.denominator > 1:
        operation, args = "divide", [literal(sort, part) for part in value.as_integer_ratio()]
    elif isinstance(value, int | Fraction | float) and value < 0:
        operation, args = "negate", [literal(sort, -value)]
    else:
        return None
    operator = grammar.built_in_operators.get((operation, sort))
    return App(operator, tuple(args)) if operator else None
