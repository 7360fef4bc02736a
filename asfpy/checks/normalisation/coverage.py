"""Missing cases: which symbols closed normal forms hold, and whether a call can get stuck.

The *values* of a module are its irreducible closed terms over the visible signature, together
with those over the constructors of its hidden sorts. A visible function that has a missing case
is then part of some value, and the automaton gives the least such value.

A closed import is *settled* if its sorts have the same values in the module as in the import.
Then its functions are stuck on no new argument, and need not be looked at. An import that is not
settled, because the module or a sibling adds a constructor, hides one or leaves a function
partial, is dropped, and its functions count as fresh.

A hidden function may have missing cases so long as no call reaches one. Each call on a right side
is checked, with the calls inside it replaced by variables for their unknown values.
"""

import itertools
from collections.abc import Container, Iterator, Sequence

import attrs

from asfpy.checks.scope import Scope
from asfpy.checks.unit import Import, Layer
from asfpy.checks.verdict import GROUND_CONFLUENT, STRONGLY_NORMALISING, Verdict
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.provers.missing_cases.reducibility import ORACLES, Reducibility
from asfpy.resources.budget import Exhausted
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.derived import DERIVED, tuple_sorts
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.structure import fold, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, nodes, rebuild

#: The built-in operations that have no value for some literals. The last argument decides.
_PARTIAL = frozenset({"divide", "quotient", "remainder", "power", "sqrt", "log"})
#: Those whose result may be too large for a float.
_OVERFLOWING = frozenset({"add", "subtract", "multiply", "divide", "power", "exp", "float"})


@attrs.frozen
class Gap:
    """A call in `rule` that is not known to reduce, and an instance of it that may be stuck."""

    rule: Rule
    call: App
    instance: Term


@attrs.frozen
class Coverage:
    #: What the module has on top of its settled imports.
    layer: Layer
    reducibility: Reducibility
    values: tuple[Symbol, ...]
    #: The least stuck applications for which the module is to blame, smallest first.
    missing: tuple[App, ...]
    #: Its functions that are left out of `values` only because no stuck application was found.
    doubtful: tuple[Symbol, ...]
    gaps: tuple[Gap, ...]


def examine_coverage(scope: Scope) -> Coverage | None:
    """None if the automaton is too large to build in time."""
    imports = [
        other for other in transparent_imports(scope) if other.summary.values_given is not None
    ]
    try:
        while True:
            layer = layer_over(scope, imports)
            reducibility, doubtful = _reducibility(scope, layer)
            found = {*reducibility.values, *(v for other in imports for v in other.values)}
            values = tuple(filter(found.__contains__, scope.system.symbols))
            settled = [other for other in imports if _is_settled(other, values, scope.system)]
            if len(settled) == len(imports):
                break
            imports = settled
        rooted = reducibility.automaton.rooted.values()
        missing = tuple(term for term in rooted if _is_to_blame(scope, term))
        gaps = tuple(_gaps(scope, layer, reducibility))
    except Exhausted:
        return None
    except InvalidCertificate as error:
        scope.reject(error)
        return None
    return Coverage(layer, reducibility, values, missing, doubtful, gaps)


def transparent_imports(scope: Scope) -> list[Import]:
    """The closed imports, but for a faulty one whose witness the module may have hidden."""

    def is_faulty(other: Import) -> bool:
        findings = map(other.finding, (STRONGLY_NORMALISING, GROUND_CONFLUENT))
        return any(f and f.verdict in (Verdict.REFUTED, Verdict.UNKNOWN) for f in findings)

    hidden = scope.system.hidden
    return [
        i for i in scope.layer.imports if not is_faulty(i) or hidden.isdisjoint(i.system.visible)
    ]


def layer_over(scope: Scope, imports: Sequence[Import]) -> Layer:
    same = len(imports) == len(scope.layer.imports)
    return scope.layer if same else Layer(scope.system, imports)


def _is_settled(other: Import, values: Sequence[Symbol], system: System) -> bool:
    sorts = set(other.system.sorts)
    newly_hidden = (v for v in other.values if v in system.hidden and v not in other.system.hidden)
    return {v for v in values if v.result in sorts} == set(other.values) and not any(newly_hidden)


def _reducibility(scope: Scope, layer: Layer) -> tuple[Reducibility, tuple[Symbol, ...]]:
    system = scope.system
    candidates = [s for s in layer.symbols if s not in system.hidden]
    candidates += _inner_constructors(scope, layer)
    candidates += _imported_values(layer)
    others = (*layer.symbols, *layer.inspected)
    doubtful: list[Symbol] = []
    budget = scope.share(0.5)
    while True:
        formed = [symbol for symbol in candidates if symbol not in doubtful]
        found = Reducibility(system, formed, others, scope.constructors, budget)
        # With conditions or repeated variables, a term that the automaton accepts may yet reduce.
        own = (t for f, t in found.automaton.rooted.items() if _is_own_function(scope, f))
        doubt = next((t.symbol for t in own if not scope.where_stuck(t)), None)
        if doubt is None:
            return found, tuple(doubtful)
        doubtful.append(doubt)


def _inner_constructors(scope: Scope, layer: Layer) -> list[Symbol]:
    """The hidden constructors of the sorts that no visible term has."""
    system = scope.system
    inner = [s for s in layer.symbols if s in system.hidden and s.result in system.hidden]
    if not inner:
        return []
    shown = [s for s in system.visible if s.role not in DERIVED]
    sorts = {sort for s in shown for sort in (*s.arguments, s.result)}
    sorts |= {part for sort in tuple_sorts(sorts) for part in sort.components}
    return [s for s in inner if s in scope.constructors and s.result not in sorts]


def _imported_values(layer: Layer) -> list[Symbol]:
    """The imports' constructors, for the sorts that fresh symbols and rules can come to see."""
    builders: dict[Sort, list[Symbol]] = {}
    for symbol in dict.fromkeys(v for other in layer.imports for v in other.values):
        builders.setdefault(symbol.result, []).append(symbol)
    used = (*layer.symbols, *symbols(*(term for rule in layer.rules for term in rule.terms)))
    sorts = [sort for symbol in used for sort in (*symbol.arguments, symbol.result)]
    found: list[Symbol] = []
    for sort in sorts:
        found += (new := builders.pop(sort, []))
        sorts += [argument for symbol in new for argument in symbol.arguments]
    return found


def _is_own_function(scope: Scope, symbol: Symbol) -> bool:
    return not (symbol in scope.imported or symbol in scope.constructors or symbol.role in DERIVED)


def _is_to_blame(scope: Scope, stuck: App) -> bool:
    """Whether a stuck application is no normal form of the base.

    That of an imported function is one, unless it is stuck on a constructor that it first meets
    in this module.
    """
    function = stuck.symbol
    if function in scope.constructors or function.role in DERIVED:
        return False
    if function not in scope.imported:
        return True

    def meets_here(constructor: Symbol) -> bool:
        knowing = [other for other in scope.unit.named if function in other.symbols]
        strangers = bool(knowing) and all(constructor not in other.symbols for other in knowing)
        return strangers or constructor not in scope.imported

    return any(meets_here(c) for c in symbols(stuck) if c in scope.constructors)


def _gaps(scope: Scope, layer: Layer, reducibility: Reducibility) -> Iterator[Gap]:
    system, values = scope.system, frozenset(reducibility.values)
    fresh = attrs.evolve(system, rules=layer.rules)
    roots = (s for s in layer.symbols if s not in system.hidden or s in values)
    private = set[Sort | Symbol]().union(*(other.system.hidden for other in layer.imports))
    hidden = {s for s in layer.symbols if s in system.hidden and s.role not in ORACLES}
    for rule in (r for s in reachable_symbols(fresh, roots) for r in fresh.rules_of.get(s, ())):
        for call in (node for term in rule.terms[1:] for node in nodes(term)):
            if not isinstance(call, App) or call.symbol in values:
                continue
            if call.symbol.role is Role.PRIMITIVE:
                instance: Term | None = None if _has_a_value(call) else call
            elif call.symbol in hidden:
                instance = reducibility.irreducible_instance(outline(system, call, values))
            else:
                instance = call if call.symbol in private else None
            if instance:
                yield Gap(rule, call, instance)


def _has_a_value(call: App) -> bool:
    known = all(isinstance(arg, App) and arg.symbol.role is Role.LITERAL for arg in call.args)
    if known and call.symbol.operation != "power":  # That one could take too long to work out.
        return apply_primitive(call) is not None
    if call.sort.literals is Literals.FLOAT and call.symbol.operation in _OVERFLOWING:
        return False
    if call.symbol.operation not in _PARTIAL:
        return True
    last = call.args[-1]
    value = last.symbol.value if isinstance(last, App) else None
    return value is not None and value > 0 and (call.symbol.operation != "power" or value % 1 == 0)


def outline(system: System, call: App, values: Container[Symbol]) -> App:
    """A call as it is once its arguments are values: what evaluation may change is a variable."""
    numbers = itertools.count()

    def kept(node: Term, below: list[Term]) -> Term:
        if isinstance(node, Var):
            return node
        is_value = node.symbol in values or node.symbol.role is Role.LITERAL
        if is_value and node.symbol not in system.rules_of:
            return rebuild(node, node.symbol, tuple(below))
        return Var(f" {next(numbers)}", node.sort)

    return App(call.symbol, tuple(fold(arg, kept) for arg in call.args))
