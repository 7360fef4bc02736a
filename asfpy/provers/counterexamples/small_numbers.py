"""Keeping built-in numbers small in tests, where one step could otherwise take for ever."""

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


def with_small_numbers(system: System) -> System:
    """The system in which a very large product, power or exponent becomes a stuck constant."""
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
        return guarded(App(node.symbol, tuple(below)), _GREATEST)

    rules = [attrs.evolve(rule, right=fold(rule.right, visit)) for rule in system.rules]
    added = [rule for pair in guards.values() for rule in pair]
    used = (s for s in symbols(*(t for r in added for t in r.terms)) if s.role is not Role.LITERAL)
    return attrs.evolve(
        system,
        sorts=(*system.sorts, _YES.result),
        symbols=tuple(dict.fromkeys((*system.symbols, _YES, _NO, *used))),
        rules=(*rules, *added),
    )


def is_too_large(term: Term) -> bool:
    return any(symbol.origin == _ORIGIN for symbol in symbols(term))


_YES, _NO = (Symbol(name, (), Sort("answer")) for name in ("yes", "no"))


def _grows(symbol: Symbol) -> bool:
    exact = symbol.result.literals in (Literals.INTEGER, Literals.RATIONAL)
    return exact and symbol.operation in ("multiply", "power")


def _guard_rules(guard: Symbol, bound: int) -> tuple[Rule, Rule]:
    sort = guard.result
    size = Symbol("abs", (sort,), sort, role=Role.PRIMITIVE, operation="absolute")
    less = Symbol("less", (sort, sort), _YES.result, "", False, Role.PRIMITIVE, "less", (_YES, _NO))
    x = Var("x", sort)
    is_large = Condition(App(less, (literal(sort, bound), App(size, (x,)))), App(_YES))
    refusal = App(Symbol("too-large", (), sort, origin=_ORIGIN))
    return Rule(App(guard, (x,)), refusal, (is_large,)), Rule(App(guard, (x,)), x)
