"""Built-in numbers and texts in Maude.

A literal is Maude's own under a constructor, which keeps our sorts apart from its subsorts and lets
an operation with no value stay stuck. Maude's strings are bytes, compared as signed, so only ASCII
text is one as it stands. Any other is `$$wide(cells)`, with three 7-bit bytes for each code point:
that keeps the order, and finds the nth code point at once. Each text has just one form, so matching
and equality need no help.
"""

import re
from collections.abc import Iterator, Mapping

import attrs

from asfpy.formats.names import Named
from asfpy.terms.signature import Literals, Role, Symbol
from asfpy.terms.system import System

_CARRIERS = {
    Literals.INTEGER: "Int",
    Literals.RATIONAL: "Rat",
    Literals.FLOAT: "FiniteFloat",
    Literals.STRING: "$$Text",
    Literals.IDENTIFIER: "$$Text",
}

_TEXTS = r"""sort $$Text .
subsort String < $$Text .
op $$wide : String -> $$Text [ctor] .
op $$cells : $$Text -> String .
op $$text : String Nat String -> $$Text .
op $$find : String String FindResult -> Int .
op $$index : FindResult -> Int .
op $$ord : String ~> Nat .
op $$chr : Nat ~> $$Text .
ops $$integer $$natural : String ~> Int .
vars $$s $$t : String .
var $$c : Char .
var $$n : Nat .
eq $$cells($$wide($$s)) = $$s .
eq $$cells("") = "" .
eq $$cells($$c) = "\000\000" + $$c .
ceq $$cells($$s) = $$cells(substr($$s, 0, $$n)) + $$cells(substr($$s, $$n, length($$s)))
  if $$n := length($$s) quo 2 [owise] .
eq $$text($$s, $$n, $$t) = if $$n == length($$s) then $$t
  else if substr($$s, $$n, 2) =/= "\000\000" then $$wide($$s)
  else $$text($$s, $$n + 3, $$t + substr($$s, $$n + 2, 1)) fi fi .
eq $$find($$s, $$t, notFound) = -1 .
eq $$find($$s, $$t, $$n) = if 3 divides $$n then $$n quo 3
  else $$find($$s, $$t, find($$s, $$t, $$n + 1)) fi .
eq $$index(notFound) = -1 .
eq $$index($$n) = $$n .
ceq $$ord($$s) = 16384 * ascii(substr($$s, 0, 1)) + 128 * ascii(substr($$s, 1, 1))
  + ascii(substr($$s, 2, 1)) if length($$s) = 3 .
ceq $$chr($$n) = char($$n) if $$n < 128 .
ceq $$chr($$n) = $$wide(char($$n >> 14) + char(($$n >> 7) & 127) + char($$n & 127))
  if 128 <= $$n and $$n < 55296 or 57344 <= $$n and $$n < 1114112 .
eq $$integer($$s) = if substr($$s, 0, 1) == "-" then - $$natural(substr($$s, 1, length($$s)))
  else $$natural($$s) fi .
ceq $$natural($$s) = rat("1" + $$s, 10) - 10 ^ length($$s)
  if $$s =/= "" /\ find($$s, "/", 0) = notFound ."""


@attrs.frozen
class _Case:
    """One equation of an operation."""

    value: str
    #: The Maude sorts of the arguments that it covers, if not all.
    domain: str = ""
    #: Whether `value` may be none, so that a condition has to look.
    partial: bool = False


_ORDERS = {"less": "<", "at-most": "<=", "greater": ">", "at-least": ">="}
_OPERATIONS = {
    "add": [_Case("{0} + {1}")],
    "subtract": [_Case("{0} - {1}")],
    "multiply": [_Case("{0} * {1}")],
    "divide": [_Case("{0} / {1}", partial=True)],
    "quotient": [_Case("{0} quo {1}", "Nat NzNat"), _Case("floor({0} / {1})", "Int NzInt")],
    "remainder": [
        _Case("{0} rem {1}", "Nat NzNat"),
        _Case("{0} - {1} * floor({0} / {1})", "Int NzInt"),
    ],
    "gcd": [_Case("gcd({0}, {1})")],
    "power": [_Case("{0} ^ {1}", partial=True)],
    "negate": [_Case("- {0}")],
    "absolute": [_Case("abs({0})")],
    "equal": [_Case("{0} == {1}")],
    **{name: [_Case(f"{{0}} {sign} {{1}}")] for name, sign in _ORDERS.items()},
    "rational": [_Case("{0}")],
    "float": [_Case("float({0})")],
    "floor": [_Case("floor({0})")],
    "numerator": [_Case("{0} / gcd({0}, 1)")],
    "denominator": [_Case("1 / gcd({0}, 1)")],
    **{name: [_Case(name + "({0})")] for name in ("sqrt", "exp", "log", "sin", "cos", "atan")},
    "concatenate": [
        _Case("{0} + {1}", "String String"),
        _Case("$$wide($$cells({0}) + $$cells({1}))"),
    ],
    "length": [_Case("length({0})", "String"), _Case("length($$cells({0})) quo 3")],
    "substring": [
        _Case("substr({0}, {1}, {2})", "String Nat Nat"),
        _Case('$$text(substr($$cells({0}), 3 * {1}, 3 * {2}), 0, "")', "$$Text Nat Nat"),
    ],
    "find": [
        _Case("$$index(find({0}, {1}, 0))", "String String"),
        _Case("$$find($$cells({0}), $$cells({1}), find($$cells({0}), $$cells({1}), 0))"),
    ],
    "ord": [_Case("ascii({0})", "Char"), _Case("$$ord($$cells({0}))", partial=True)],
    "chr": [_Case("$$chr({0})", "Nat", partial=True)],
    "string": [_Case("string({0}, 10)")],
    "integer": [_Case("$$integer({0})", "String", partial=True)],
    "name": [_Case("{0}")],
    "identifier": [_Case("{0}")],
}
#: Where the carrier of the first argument needs other equations.
_SPECIAL = {
    ("power", "Rat"): [_Case("if {1} < 0 then 1 / ({0} ^ (- {1})) else {0} ^ {1} fi", "", True)],
    ("floor", "FiniteFloat"): [_Case("floor(rat({0}))")],
    **{
        (name, "$$Text"): [
            _Case(f"{{0}} {sign} {{1}}", "String String"),
            _Case(f"$$cells({{0}}) {sign} $$cells({{1}})"),
        ]
        for name, sign in _ORDERS.items()
    },
}


def library_module(system: System) -> str:
    """The module of Maude's prelude that has the system's literals, if it has any."""
    carriers = {_CARRIERS[sort.literals] for sort in system.sorts if sort.literals}
    return "CONVERSION" if carriers - {"Int", "Rat"} else "RAT" if carriers else ""


def builtin_sorts(system: System, names: Mapping[Named, str]) -> Iterator[str]:
    """The constructor of each built-in sort, and what the operations on texts need."""
    carriers = {names[sort]: _CARRIERS[sort.literals] for sort in system.sorts if sort.literals}
    if "$$Text" in carriers.values():
        yield from _TEXTS.splitlines()
    yield from (f"op ${sort} : {carrier} -> {sort} [ctor] ." for sort, carrier in carriers.items())


def builtin_equations(system: System, names: Mapping[Named, str]) -> Iterator[str]:
    for symbol in system.symbols:
        if symbol.role is Role.PRIMITIVE:
            carriers = [_CARRIERS[sort.literals] for sort in symbol.arguments if sort.literals]
            for case in _SPECIAL.get(
                (symbol.operation, carriers[0]), _OPERATIONS[symbol.operation]
            ):
                yield _equation(symbol, case, case.domain.split() or carriers, names)


def _equation(symbol: Symbol, case: _Case, domain: list[str], names: Mapping[Named, str]) -> str:
    values = [f"$${i}:{sort}" for i, sort in enumerate(domain, 1)]
    args = ", ".join(f"${names[s]}({x})" for s, x in zip(symbol.arguments, values, strict=True))
    left, value = f"{names[symbol]}({args})", case.value.format(*values)
    if symbol.uses:
        true, false = (names[constant] for constant in symbol.uses)
        return f"eq {left} = if {value} then {true} else {false} fi ."
    kind, constructor = symbol.result.literals, f"${names[symbol.result]}"
    assert kind
    if case.partial or kind is Literals.FLOAT:  # Any float may overflow.
        result = f"$$0:{_CARRIERS[kind]}"
        return f"ceq {left} = {constructor}({result}) if {result} := {value} ."
    return f"eq {left} = {constructor}({value}) ."


def literal_text(symbol: Symbol, names: Mapping[Named, str]) -> str:
    value, text = symbol.value, symbol.name
    if isinstance(value, float):
        text = f"{value:.16e}"
    elif isinstance(value, str):
        text = _string(value) if value.isascii() else f"$$wide({_string(_cells(value))})"
    return f"${names[symbol.result]}({text})"


def _cells(text: str) -> str:
    return "".join(chr(ord(character) >> shift & 127) for character in text for shift in (14, 7, 0))


def _string(text: str) -> str:
    return '"' + re.sub(r'["\\]|[^ -~]', lambda found: f"\\{ord(found[0]):03o}", text) + '"'
