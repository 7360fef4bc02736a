"""Unconditional rules, with no built-in operation, that terminate only if the given ones do.

Conditions are unravelled (Marchiori 1996): `l → r when s = t` becomes `l → U(s, t, xs)` and
`U(y, y, xs) → r`, so the evaluation of conditions is shown to end as well. A built-in operation
may give any number, where `number` stands for each literal that no rule mentions. A parameter
function is `opaque`, and a default applies wherever it matches. Each real step is thus a reduction
of the result, but not the other way round.
"""

from collections.abc import Iterator, Sequence

import attrs

from asfpy.kernel.certificates import require
from asfpy.terms.calls import symbols_in
from asfpy.terms.rule import Rule, binders, free_variables
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import fold, general, is_linear, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Chain, Term, Var, nodes, rebuild

#: The `operation` of the two kinds of symbol that are made up here.
WAITING, NUMBER = "waiting", "number"

_ANY = "any term"
_LONGEST_CHAIN = 5_000


def opaque(function: Symbol) -> Rule:
    """The rule by which a function gives any term. No order orients it, so none may look at it."""
    return Rule(general(function), Var(_ANY, function.result), derived=True)


def is_opaque(rule: Rule) -> bool:
    return isinstance(rule.right, Var) and rule.right.name == _ANY


def exact_rules(rules: Sequence[Rule]) -> list[Rule]:
    """Those among unravelled rules whose redexes are real ones, and so are never normal forms."""
    # Different literals may both be `number`, which a repeated variable would take for equal.
    numbers = bool(_having(Role.PRIMITIVE, rules))
    return [
        rule
        for rule in rules
        if not (is_opaque(rule) or rule.left.symbol.operation or _waits(rule))
        and (is_linear(rule.left) or not numbers)
    ]


def _waits(rule: Rule) -> bool:
    return isinstance(rule.right, App) and rule.right.symbol.operation == WAITING


def plain_rules(rules: Sequence[Rule]) -> tuple[Rule, ...]:
    """In the result, a `Chain` is never one of a symbol that has rules."""
    rules = [attrs.evolve(rule, default=False) if rule.default else rule for rule in rules]
    rules = list(dict.fromkeys((*rules, *map(opaque, _having(Role.PARAMETER, rules)))))
    defined = {rule.left.symbol for rule in rules} | set(_having(Role.PRIMITIVE, rules))
    plain = [part for i, rule in enumerate(rules) for part in _unravel(rule, i, defined)]
    for rule in plain:
        require(is_opaque(rule) or not free_variables(rule), f"{rule.label} brings a new variable")
    return (*(_unchained(rule, defined) for rule in plain), *_built_in(rules))


def _having(role: Role, rules: Sequence[Rule]) -> list[Symbol]:
    return [s for s in symbols_in(rules) if s.role is role]


def _literals(rules: Sequence[Rule]) -> list[Symbol]:
    """A rule mentions the units of its operators too."""
    used = dict.fromkeys(s for f in symbols_in(rules) for s in (f, f.unit) if s)
    return [s for s in used if s.role is Role.LITERAL]


def _unravel(rule: Rule, number: int, defined: set[Symbol]) -> Iterator[Rule]:
    left = rule.left
    for i, condition in enumerate(rule.conditions):
        known = variables(left)
        sides: tuple[Term, ...] = (condition.left, condition.right)
        first, second = (Var(_unused(f"{x}{i}", rule), condition.left.sort) for x in "uv")
        is_value = condition.right.closed and defined.isdisjoint(symbols(condition.right))
        awaited: tuple[Term, ...] = (first, first if condition.positive else second)
        if condition.positive and (i in binders(rule) or is_value):
            # A variable that a pattern repeats is compared by its normal form, but keeps its value.
            repeated = [x for x in variables(condition.right) if x in known]
            copies = {x: Var(_unused(f"{x.name} {i}", rule), x.sort) for x in repeated}
            sides = (condition.left, *repeated)
            awaited = (substitute(condition.right, copies), *copies.values())
        sorts = tuple(term.sort for term in (*sides, *known))
        name = f"when{i + 1 if i else ''}[{rule.tag}]"
        waiting = Symbol(
            name, sorts, left.sort, rule.module, operation=WAITING, origin=f"{number}.{i}"
        )
        yield attrs.evolve(rule, left=left, right=App(waiting, (*sides, *known)), conditions=())
        left = App(waiting, (*awaited, *known))
    yield attrs.evolve(rule, left=left, conditions=()) if rule.conditions else rule


def _unused(name: str, rule: Rule) -> str:
    taken = {x.name for x in variables(*rule.terms)}
    while name in taken:
        name += "'"
    return name


def _built_in(rules: Sequence[Rule]) -> Iterator[Rule]:
    def number(sort: Sort) -> App:
        return App(Symbol("number", (), sort, operation=NUMBER))

    operations = _having(Role.PRIMITIVE, rules)
    for symbol in operations:
        left = general(symbol)
        for right in [App(value) for value in symbol.uses] or [number(symbol.result)]:
            yield Rule(left, right, (), symbol.module, "built-in", symbol.place, derived=True)
    for literal in _literals(rules) if operations else ():
        yield Rule(number(literal.result), App(literal), tag="built-in", derived=True)


def _unchained(rule: Rule, defined: set[Symbol]) -> Rule:
    def spell_out(node: Term, below: list[Term]) -> Term:
        if isinstance(node, Var):
            return node
        if not isinstance(node, Chain) or node.symbol not in defined:
            return rebuild(node, node.symbol, tuple(below))
        term = below[0]
        for _ in range(node.count):
            term = App(node.symbol, (term,))
        return term

    chains = [node for term in rule.terms for node in nodes(term) if isinstance(node, Chain)]
    for chain in chains:
        inert = chain.closed and chain.symbol not in defined
        require(inert or chain.count <= _LONGEST_CHAIN, f"{rule.label} is too large")
    return rule.map(lambda term: fold(term, spell_out)) if chains else rule
