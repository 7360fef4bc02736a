"""The built-in operations that a declaration can name: `{builtin add}`.

An operation applies when all its arguments are literals. Where it has no value, or no finite
one, the term is stuck.
"""

import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import attrs

from asfpy.terms.big_numbers import by_gmp, digits, integer
from asfpy.terms.costs import MOST_BITS, cost
from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals, Number, Symbol, Value
from asfpy.terms.term import App

#: How `Operation.types` writes a built-in sort. `B` is a sort with `true` and `false`.
LETTERS = {
    Literals.INTEGER: "I",
    Literals.RATIONAL: "Q",
    Literals.FLOAT: "F",
    Literals.STRING: "S",
    Literals.IDENTIFIER: "N",
}


@attrs.frozen
class Operation:
    compute: Callable[..., Any]
    #: Its types, each as the letters of the arguments and then of the result.
    types: str


def _power(base: Any, exponent: Any) -> Number:
    if isinstance(base, float):
        return math.pow(base, exponent)
    if isinstance(base, int) and exponent < 0:
        raise ValueError("a negative power of an integer")
    if abs(exponent) > 2 and base in (0, 1, -1):  # Only its sign and parity matter.
        exponent = (2 - exponent % 2) * (1 if exponent > 0 else -1)
    power: Number = base**exponent
    return power


def _floor(number: Number) -> Number:
    return math.floor(number) if isinstance(number, float) else number // 1


def _substring(text: str, start: int, count: int) -> str:
    if start < 0 or count < 0:
        raise ValueError("a negative start or count")
    return text[start : start + count]


def _code_point(text: str) -> int:
    if len(text) != 1:
        raise ValueError("not one character")
    return ord(text)


def _character(number: int) -> str:
    if 0xD800 <= number <= 0xDFFF:
        raise ValueError("a surrogate")
    return chr(number)


def _integer(text: str) -> int:
    if not re.fullmatch("-?[0-9]+", text):
        raise ValueError("no decimal integer")
    return -integer(text[1:]) if text[0] == "-" else integer(text)


_CLOSED = "III QQQ FFF"
_COMPARISON = "IIB QQB FFB SSB NNB"

OPERATIONS = {
    "add": Operation(operator.add, _CLOSED),
    "subtract": Operation(operator.sub, _CLOSED),
    "multiply": Operation(operator.mul, _CLOSED),
    "divide": Operation(operator.truediv, "QQQ FFF"),
    "quotient": Operation(operator.floordiv, "III"),
    "remainder": Operation(operator.mod, "III"),
    "gcd": Operation(math.gcd, "III"),
    "power": Operation(_power, "III QIQ FFF"),
    "negate": Operation(operator.neg, "II QQ FF"),
    "absolute": Operation(abs, "II QQ FF"),
    "equal": Operation(operator.eq, _COMPARISON),
    "less": Operation(operator.lt, _COMPARISON),
    "at-most": Operation(operator.le, _COMPARISON),
    "greater": Operation(operator.gt, _COMPARISON),
    "at-least": Operation(operator.ge, _COMPARISON),
    "rational": Operation(Fraction, "IQ"),
    "float": Operation(float, "IF"),
    "floor": Operation(_floor, "QI FI"),
    "numerator": Operation(operator.attrgetter("numerator"), "QI"),
    "denominator": Operation(operator.attrgetter("denominator"), "QI"),
    "sqrt": Operation(math.sqrt, "FF"),
    "exp": Operation(math.exp, "FF"),
    "log": Operation(math.log, "FF"),
    "sin": Operation(math.sin, "FF"),
    "cos": Operation(math.cos, "FF"),
    "atan": Operation(math.atan, "FF"),
    "concatenate": Operation(operator.concat, "SSS"),
    "length": Operation(len, "SI"),
    "substring": Operation(_substring, "SIIS"),
    "find": Operation(str.find, "SSI"),
    "ord": Operation(_code_point, "SI"),
    "chr": Operation(_character, "IS"),
    "string": Operation(digits, "IS"),
    "integer": Operation(_integer, "SI"),
    "name": Operation(str, "NS"),
    "identifier": Operation(str, "SN"),
}


def compute(operation: str, *values: Value) -> Value | None:
    """The result of an operation, a `bool` for a comparison, or None where it has none."""
    price = cost(operation, *values)
    if price.bits > MOST_BITS:
        raise MemoryError
    return compute_by(price.needs_gmp, operation, *values)


def compute_by(gmp: bool, operation: str, *values: Any) -> Value | None:
    """As `compute`, for a caller that knows the cost."""
    function = OPERATIONS[operation].compute
    try:
        # The conversions of decimal text see to GMP themselves.
        is_sent = gmp and operation not in ("string", "integer")
        result: Value = by_gmp(function, *values) if is_sent else function(*values)
    except (ArithmeticError, ValueError):
        return None
    if isinstance(result, float):
        return result + 0.0 if math.isfinite(result) else None
    return result


def apply_primitive(term: App) -> App | None:
    """What an application of a built-in operation rewrites to, if it is a redex."""
    symbol: Symbol = term.symbol
    values = [arg.symbol.value if isinstance(arg, App) else None for arg in term.args]
    known = [value for value in values if value is not None]
    result = compute(symbol.operation, *known) if len(known) == len(values) else None
    if result is None:
        return None
    return App(symbol.uses[0 if result else 1]) if symbol.uses else literal(symbol.result, result)
