"""A flat system as a Maude functional module that evaluates as we do.

Every operator is prefix and has a name of its own, so nothing is ambiguous. Maude too is
innermost, and tries the equations of a free operator in order. A selector gets the `strat` that
lets its uninspected arguments wait. A partial function is not declared with `~>`, since no variable
would then match a stuck call. The names that we add start with `$`, as no other does.

Maude itself lets a unit collapse a left side, so the collapsed instances are not written. But it
would step from `0` to `0` by `x * 0 = 0` for ever, so a condition rules such an instance out.
"""

from collections.abc import Iterator, Sequence

from asfpy.formats.export import (
    Export,
    comment,
    conditions,
    refuse_new_variables,
)
from asfpy.formats.maude_builtins import (
    builtin_equations,
    builtin_sorts,
    library_module,
    literal_text,
)
from asfpy.formats.names import Alphabet
from asfpy.terms.axiom import Axiom
from asfpy.terms.laws import collapses, instance_of, without_collapsed
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.selectors import waiting_arguments
from asfpy.terms.signature import Role
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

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


def write_maude(system: System, terms: Sequence[Term] = ()) -> str:
    """The module, and a `red` command for each of `terms`."""
    export = maude_export(system, terms)
    refuse_new_variables("Maude", system)
    system, names = export.system, export.names
    body = [*_imports(system), *(f"sort {names[sort]} ." for sort in system.sorts)]
    body += [*builtin_sorts(system, names), *_operators(export)]
    body += [f"vars {line} ." for line in export.variable_declarations()]
    body += builtin_equations(system, names)
    body += [_rule(export, rule) for rule in without_collapsed(system.rules)]
    body += [_axiom(export, axiom) for axiom in system.axioms]
    # The prefix keeps a module called NAT from replacing the one in Maude's prelude.
    lines = ["set include BOOL off .", f"fmod ASF-{_PLAIN.spell(system.name, 'M')} is"]
    lines += [*(f"  {line}" for line in body), "endfm", "set include BOOL on ."]
    lines += [f"red {export.text(term)} ." for term in terms]
    return "\n".join(lines) + "\n"


def maude_export(system: System, terms: Sequence[Term] = ()) -> Export:
    """The names under which Maude knows the system."""
    numbers = any(sort.literals for sort in system.sorts)
    export = Export(system, "Maude", _BESIDE_NUMBERS if numbers else _PLAIN, terms)
    for symbol in (*symbols(*export.terms), *(f.unit for f in system.symbols if f.unit)):
        if symbol.role is Role.LITERAL:
            export.names[symbol] = literal_text(symbol, export.names)
    return export


def _imports(system: System) -> Iterator[str]:
    equations: list[Rule | Axiom] = [*system.rules, *system.axioms]
    negative = not all(c.positive for equation in equations for c in equation.conditions)
    guarded = any(_idle_instances(rule) for rule in system.rules)
    if module := library_module(system) or "TRUTH" * (negative or guarded):
        yield f"protecting {module} * (sort Bool to $$Bool, op true to $$T, op false to $$F) ."


def _operators(export: Export) -> Iterator[str]:
    system = export.system
    values, waiting = system.constructors, waiting_arguments(system)
    for symbol in system.symbols:
        attributes = ["ctor"] if symbol in values else []
        attributes += ["assoc"] * symbol.assoc + ["comm"] * symbol.comm
        if symbol.unit:  # The brackets keep a name such as `memo` from being an attribute.
            attributes.append(f"id: ({export.names[symbol.unit]})")
        if symbol in waiting:
            first = [i + 1 for i in range(symbol.arity) if i not in waiting[symbol]]
            order = [*first, 0, *sorted(i + 1 for i in waiting[symbol]), 0]
            attributes.append(f"strat ({' '.join(map(str, order))})")
        attributes += ["memo"] * symbol.memo + ['metadata "partial"'] * symbol.partial
        suffix = f" [{' '.join(attributes)}]" if attributes else ""
        yield f"op {export.declaration(symbol)}{suffix} ."


def _rule(export: Export, rule: Rule) -> str:
    tests = [_unless(export, values) for values in _idle_instances(rule)]
    tests += [_condition(export, condition, binds=binds) for condition, binds in conditions(rule)]
    return _equation(export, rule, tests, " [owise]" * rule.default)


def _idle_instances(rule: Rule) -> list[dict[Var, Term]]:
    """The units that collapse the left side to the right side."""
    found = []
    for way in collapses(rule.left):
        rest = instance_of(rule, way)
        found += [way] if rest.left == rest.right else [way | w for w in _idle_instances(rest)]
    return found


def _unless(export: Export, values: dict[Var, Term]) -> str:
    test, *others = (f"{export.text(x)} =/= {export.text(unit)}" for x, unit in values.items())
    for other in others:
        test = f"if {other} then $$T else {test} fi"
    return f"{test} = $$T"


def _axiom(export: Export, axiom: Axiom) -> str:
    tests = [_condition(export, condition, binds=False) for condition in axiom.conditions]
    return _equation(export, axiom, tests, " [nonexec]")


def _condition(export: Export, condition: Condition, *, binds: bool) -> str:
    left, right = export.text(condition.left), export.text(condition.right)
    if binds:
        return f"{right} := {left}"
    return f"{left} = {right}" if condition.positive else f"{left} =/= {right} = $$T"


def _equation(export: Export, equation: Rule | Axiom, tests: list[str], attributes: str) -> str:
    sides = f"{export.text(equation.left)} = {export.text(equation.right)}"
    statement = f"ceq {sides} if " + " /\\ ".join(tests) if tests else f"eq {sides}"
    return f"{statement}{attributes} .  --- {comment(equation.label)}"
