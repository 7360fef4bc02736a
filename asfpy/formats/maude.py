"""A flat system as a Maude functional module that evaluates as we do.

Every operator is prefix and has a name of its own, so nothing is ambiguous. Maude too is
innermost, and tries the equations of a free operator in order. A selector gets the `strat` that
lets its uninspected arguments wait. A built-in number is Maude's own under a constructor, which
keeps our sorts apart from its subsorts and lets an operation with no value stay stuck. The names
that we add start with `$`, as no other does.
"""

from collections.abc import Iterator, Sequence

from asfpy.formats.export import Export, comment, conditions, refuse_new_variables
from asfpy.formats.names import Alphabet
from asfpy.terms.constructors import constructors
from asfpy.terms.rule import Rule
from asfpy.terms.selectors import waiting_arguments
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term

_KEYWORDS = (
    "Universal ceq cmb cq crl csd else endfm endfth endm endom endsm endth endv eq ex extending fi "
    "fmod if in inc including is mb mod msg msgs op ops pr protecting rl sd sort sorts strat "
    "strats subsort subsorts then to var vars"
)
_NUMBER_NAMES = (
    "Char DecFloat FindResult FiniteFloat Float Infinity Int Nat NzInt NzNat NzRat PosRat Rat "
    "String Zero notFound pi s"
)
_REST = r"(?:-?[A-Za-z0-9'])*"
_PLAIN = Alphabet(f"[A-Za-z0-9]{_REST}", "-", frozenset(_KEYWORDS.split()))
_BESIDE_NUMBERS = Alphabet(f"[A-Za-z]{_REST}", "-", _PLAIN.reserved | set(_NUMBER_NAMES.split()))

_CARRIERS = {Literals.INTEGER: "Int", Literals.RATIONAL: "Rat", Literals.FLOAT: "FiniteFloat"}
_OPERATIONS = {
    "add": "{0} + {1}",
    "subtract": "{0} - {1}",
    "multiply": "{0} * {1}",
    "divide": "{0} / {1}",
    "quotient": "floor({0} / {1})",
    "remainder": "{0} - {1} * floor({0} / {1})",
    "gcd": "gcd({0}, {1})",
    "power": "{0} ^ {1}",
    "negate": "- {0}",
    "absolute": "abs({0})",
    "equal": "{0} == {1}",
    "less": "{0} < {1}",
    "at-most": "{0} <= {1}",
    "greater": "{0} > {1}",
    "at-least": "{0} >= {1}",
    "rational": "{0}",
    "float": "float({0})",
    "floor": "floor({0})",
    "numerator": "{0} / gcd({0}, 1)",
    "denominator": "1 / gcd({0}, 1)",
    **{name: name + "({0})" for name in ("sqrt", "exp", "log", "sin", "cos", "atan")},
}
#: Where the kind of the first argument needs another expression.
_SPECIAL = {
    ("power", Literals.RATIONAL): "if {1} < 0 then 1 / ({0} ^ (- {1})) else {0} ^ {1} fi",
    ("floor", Literals.FLOAT): "floor(rat({0}))",
}


def write_maude(system: System, terms: Sequence[Term] = ()) -> str:
    """The module, and a `red` command for each of `terms`."""
    export = maude_export(system, terms)
    refuse_new_variables("Maude", system)
    body = [*_imports(export.system), *_signature(export)]
    body += [f"vars {line} ." for line in export.variable_declarations()]
    body += [_primitive(export, s) for s in export.system.symbols if s.role is Role.PRIMITIVE]
    body += [_equation(export, rule) for rule in export.system.rules]
    # The prefix keeps a module called NAT from replacing the one in Maude's prelude.
    lines = ["set include BOOL off .", f"fmod ASF-{_PLAIN.spell(system.name, 'M')} is"]
    lines += [*(f"  {line}" for line in body), "endfm", "set include BOOL on ."]
    lines += [f"red {export.text(term)} ." for term in terms]
    return "\n".join(lines) + "\n"


def maude_export(system: System, terms: Sequence[Term] = ()) -> Export:
    """The names under which Maude knows the system."""
    numbers = any(sort.literals for sort in system.sorts)
    export = Export(system, "Maude", _BESIDE_NUMBERS if numbers else _PLAIN, terms)
    for symbol in symbols(*export.terms):
        if symbol.role is Role.LITERAL:
            text = f"{symbol.value:.16e}" if isinstance(symbol.value, float) else symbol.name
            export.names[symbol] = f"${export.names[symbol.result]}({text})"
    return export


def _imports(system: System) -> Iterator[str]:
    kinds = {sort.literals for sort in system.sorts} - {None}
    if kinds or not all(c.positive for rule in system.rules for c in rule.conditions):
        module = "CONVERSION" if Literals.FLOAT in kinds else "RAT" if kinds else "TRUTH"
        yield f"protecting {module} * (sort Bool to $$Bool, op true to $$T, op false to $$F) ."


def _signature(export: Export) -> Iterator[str]:
    system, names = export.system, export.names
    yield from (f"sort {names[sort]} ." for sort in system.sorts)
    for sort in system.sorts:
        if sort.literals:
            yield f"op ${names[sort]} : {_CARRIERS[sort.literals]} -> {names[sort]} [ctor] ."
    values, waiting = constructors(system), waiting_arguments(system)
    for symbol in system.symbols:
        attributes = ["ctor"] if symbol in values else []
        if symbol in waiting:
            first = [i + 1 for i in range(symbol.arity) if i not in waiting[symbol]]
            order = [*first, 0, *sorted(i + 1 for i in waiting[symbol]), 0]
            attributes.append(f"strat ({' '.join(map(str, order))})")
        suffix = f" [{' '.join(attributes)}]" if attributes else ""
        yield f"op {export.declaration(symbol)}{suffix} ."


def _primitive(export: Export, symbol: Symbol) -> str:
    def variable(number: int, sort: Sort) -> str:
        assert sort.literals
        return f"$${number}:{_CARRIERS[sort.literals]}"

    names = export.names
    values = [variable(i, sort) for i, sort in enumerate(symbol.arguments, 1)]
    args = ", ".join(f"${names[s]}({x})" for s, x in zip(symbol.arguments, values, strict=True))
    left = f"{names[symbol]}({args})"
    key = (symbol.operation, symbol.arguments[0].literals or Literals.INTEGER)
    value = _SPECIAL.get(key, _OPERATIONS[symbol.operation]).format(*values)
    if symbol.uses:
        true, false = (names[constant] for constant in symbol.uses)
        return f"eq {left} = if {value} then {true} else {false} fi ."
    result = variable(0, symbol.result)
    return f"ceq {left} = ${names[symbol.result]}({result}) if {result} := {value} ."


def _equation(export: Export, rule: Rule) -> str:
    tests = []
    for condition, binds in conditions(rule):
        left, right = export.text(condition.left), export.text(condition.right)
        if binds:
            tests.append(f"{right} := {left}")
        else:
            tests.append(f"{left} = {right}" if condition.positive else f"{left} =/= {right} = $$T")
    sides = f"{export.text(rule.left)} = {export.text(rule.right)}"
    statement = f"ceq {sides} if " + " /\\ ".join(tests) if tests else f"eq {sides}"
    return f"{statement} .  --- {comment(rule.label)}"
