"""The calls in fresh rules that no closed term could make itself, and whether they can get stuck.

A hidden function may have missing cases so long as no call reaches one. The same goes for a partial
function, `if`, a spread tuple and a built-in operation.
"""

import itertools
from collections.abc import Container, Iterator
from fractions import Fraction

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.coverage.representatives import takes_only_literals
from asfpy.kernel.coverage.values import Cover, profiles_of
from asfpy.kernel.layer import Layer
from asfpy.kernel.normal_forms import is_normal
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Literals, Role, Symbol
from asfpy.terms.structure import fold, general, symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, nodes, rebuild

#: The built-in operations that have a value for all literals.
_TOTAL = frozenset(
    {"gcd", "negate", "absolute", "rational", "floor", "numerator", "denominator", "sin", "cos"}
    | {"atan", "equal", "less", "at-most", "greater", "at-least"}
    | {"concatenate", "length", "find", "string", "name", "identifier"}
)
#: Those that have one unless they give a float, which may overflow.
_EXACT = frozenset({"add", "subtract", "multiply"})
#: Those that then have one if the last argument is positive.
_PARTIAL = frozenset({"divide", "quotient", "remainder", "power"})


def gaps(layer: Layer, cover: Cover, *, everywhere: bool = False) -> Iterator[tuple[Rule, App]]:
    """The calls that are not known to be values or reducible on values, each with its rule.

    Unless it is to look `everywhere`, it leaves out functions that no total closed term leads to.
    """
    system, values, profiles = layer.system, cover.values, profiles_of(layer, cover)
    # An import answers only for the calls that it makes itself of such functions.
    private = frozenset[object]().union(*(other.hidden | other.partial for other in layer.imports))
    excused = system.hidden | system.partial

    def is_covered(call: App) -> bool:
        f = call.symbol
        if f.role is Role.PRIMITIVE:
            defined = has_a_value(call) and (f in values or takes_only_literals(f, values))
            return defined and all(is_covered(App(c)) for c in f.uses if c in private)
        if f.role in AUXILIARY:
            rules = system.rules_of[f] if f in layer.old else ()
            supplied = all(
                rule.derived and (isinstance(rule.right, Var) or is_covered(rule.right))
                for rule in rules
            )
            return supplied and profiles.is_reducible(outline(system, call, values))
        if f in private and f in system.rules_of:
            return False
        if f in values or f not in excused:
            return True
        if f in layer.old:
            return f not in private
        return profiles.is_reducible(outline(system, call, values))

    fresh = attrs.evolve(system, rules=(*layer.rules, *_comparisons(layer)))
    roots = (f for f in layer.symbols if everywhere or f not in excused or f in values)
    for rule in rules_for(fresh, reachable_symbols(fresh, roots)):
        calls = (node for term in rule.terms[1:] for node in nodes(term))
        yield from ((rule, c) for c in calls if isinstance(c, App) and not is_covered(c))


def _comparisons(layer: Layer) -> Iterator[Rule]:
    """A comparison calls the constants that it gives."""
    for f in layer.symbols:
        if f.role is Role.PRIMITIVE:
            yield from (Rule(general(f), App(answer)) for answer in f.uses)


def has_a_value(call: App) -> bool:
    """Whether a built-in operation has one, whichever literals its other arguments give."""
    operation = call.symbol.operation
    known = all(isinstance(arg, App) and arg.symbol.role is Role.LITERAL for arg in call.args)
    if known and operation != "power":  # That one could take too long to work out.
        return apply_primitive(call) is not None
    if operation in _TOTAL:
        return True
    if operation == "substring":
        return all(_sign(arg) in (0, 1) for arg in call.args[1:])
    if call.sort.literals is Literals.FLOAT:
        return False
    return operation in _EXACT or (operation in _PARTIAL and _sign(call.args[-1]) == 1)


def _sign(term: Term) -> int | None:
    """The least sign that a number can have, if that is plain."""
    if isinstance(term, Var):
        return None
    if isinstance(value := term.symbol.value, int | Fraction):
        return (value > 0) - (value < 0)
    return 0 if term.symbol.operation in ("length", "absolute") else None


def outline(system: System, call: App, values: Container[Symbol]) -> App:
    """A call as it is once its arguments are values: what evaluation may change is a variable."""
    numbers = itertools.count()

    def kept(node: Term, below: list[Term]) -> Term:
        if isinstance(node, Var):
            return node
        f = node.symbol
        is_value = f.role is Role.LITERAL or (f in values and f.role is not Role.PRIMITIVE)
        if is_value and f not in system.rules_of:
            return rebuild(node, f, tuple(below))
        return Var(f" {next(numbers)}", node.sort)

    return App(call.symbol, tuple(fold(arg, kept) for arg in call.args))


def imports_in_conditions(layer: Layer) -> set[Symbol]:
    """The imported functions with rules that fresh conditions can come to call."""
    system = layer.system
    roots = symbols(*(side for rule in layer.rules for side in rule.terms[1:-1]))
    reached = (f for f in reachable_symbols(system, roots) if f in layer.old)
    return {f for f in reached if not all(rule.derived for rule in system.rules_of.get(f, ()))}


def validate_total(system: System, term: Term) -> None:
    """Accept a term as one of which a result is asked."""
    validate_closed(system, term)
    require(system.partial.isdisjoint(symbols(term)), "the term holds a partial function")


def validate_closed(system: System, term: Term, also: Container[Symbol] = ()) -> None:
    """Accept a term as closed in the sense of `claims.py`, but for what it may `also` hold."""
    require(all(x.sort.parameter for x in variables(term)), "a term is not closed")
    for node in (node for node in nodes(term) if isinstance(node, App)):
        shown = node.symbol not in system.hidden and node.symbol.role not in AUXILIARY
        require(shown or node.symbol in also, f"no closed term holds {node.symbol}")
        if node.symbol.role is Role.PRIMITIVE and not has_a_value(node):
            others = (
                a for a in node.args if isinstance(a, App) if a.symbol.role is not Role.LITERAL
            )
            stuck = any(is_normal(system, arg) for arg in others)
            require(stuck, "a built-in operation may be stuck on literals")
