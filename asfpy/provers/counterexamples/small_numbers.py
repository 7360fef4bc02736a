"""Keeping built-in numbers and strings small in tests, lest one step take for ever."""

import attrs

from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.structure import fold, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, rebuild

_ORIGIN = "too large to test"
_GREATEST = 1 << 1024
_GREATEST_EXPONENT = 1024
_LONGEST = 4096


def with_small_numbers(system: System) -> System:
    """The system in which a very large product, power, exponent or string is a stuck constant."""
    if not any(map(_grows, system.symbols)):
        return system
    guards: dict[Symbol, tuple[Rule, Rule]] = {}

    def guarded(term: Term, bound: int) -> Term:
        guard = Symbol(f"below-{bound.bit_length()}-bits", (term.sort,), term.sort)
        guards[guard] = _guard_rules(guard, bound)
        return App(guard, (term,))

    def visit(node: Term, below: list[Term]) -> Term:
        if isinstance(node, Var):
            return node
        if not _grows(node.symbol):
            return rebuild(node, node.symbol, tuple(below))
        if node.symbol.operation == "power":
            below[1] = guarded(below[1], _GREATEST_EXPONENT)
        bound = _LONGEST if node.sort.literals is Literals.STRING else _GREATEST
        return guarded(App(node.symbol, tuple(below)), bound)

    def careful(rule: Rule) -> Rule:
        conditions = (attrs.evolve(c, left=fold(c.left, visit)) for c in rule.conditions)
        return attrs.evolve(rule, right=fold(rule.right, visit), conditions=tuple(conditions))

    rules = list(map(careful, system.rules))
    added = [rule for pair in guards.values() for rule in pair]
    used = (s for s in symbols(*(t for r in added for t in r.terms)) if s.role is not Role.LITERAL)
    return attrs.evolve(
        system,
        sorts=(*system.sorts, _YES.result, _LENGTH),
        symbols=tuple(dict.fromkeys((*system.symbols, _YES, _NO, *used))),
        rules=(*rules, *added),
    )


def is_too_large(term: Term) -> bool:
    return any(symbol.origin == _ORIGIN for symbol in symbols(term))


_YES, _NO = (Symbol(name, (), Sort("answer")) for name in ("yes", "no"))
_LENGTH = Sort("length", literals=Literals.INTEGER)


def _grows(symbol: Symbol) -> bool:
    exact = symbol.result.literals in (Literals.INTEGER, Literals.RATIONAL)
    return symbol.operation in (("multiply", "power") if exact else ("concatenate",))


def _guard_rules(guard: Symbol, bound: int) -> tuple[Rule, Rule]:
    sort = guard.result
    number, measure = (
        (_LENGTH, "length") if sort.literals is Literals.STRING else (sort, "absolute")
    )
    size = Symbol(measure, (sort,), number, role=Role.PRIMITIVE, operation=measure)
    less = Symbol(
        "less", (number,) * 2, _YES.result, "", False, Role.PRIMITIVE, "less", (_YES, _NO)
    )
    x = Var("x", sort)
    is_large = Condition(App(less, (literal(number, bound), App(size, (x,)))), App(_YES))
    refusal = App(Symbol("too-large", (), sort, origin=_ORIGIN))
    return Rule(App(guard, (x,)), refusal, (is_large,)), Rule(App(guard, (x,)), x)
