"""Which symbols build values, and which applications in a normal form are stuck."""

import functools

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children, nodes


@functools.lru_cache(maxsize=1 << 15)  # The modules of a tree share nearly all their rules.
def _matched(rule: Rule) -> frozenset[Symbol]:
    return frozenset(s for s in symbols(*rule.left.args) if s.module == rule.module)


@functools.lru_cache(maxsize=8)
def constructors(system: System) -> frozenset[Symbol]:
    """The constructors, marked or inferred. Literals are values too, but are not listed.

    Where the module of a sort marks none for it, they are the functions into the sort that this
    module declares and either gives no equation or matches on. So one may have rules of its own.
    An injection is always one, and a partial function never.
    """
    marked = {s for s in system.symbols if s.role in (Role.CONSTRUCTOR, Role.TUPLE)}
    settled = {s.result for s in marked if s.module == s.result.module}
    defined = {r.left.symbol for r in system.rules if r.module == r.left.symbol.module}
    matched = frozenset[Symbol]().union(*map(_matched, system.rules))
    inferred = {
        s
        for s in system.symbols
        if s.role is Role.FUNCTION
        and s.module == s.result.module
        and s.result not in settled
        and not (s.result.parameter or s.result.literals or s.partial)
        and (s not in defined or s in matched)
    }
    return frozenset(marked | inferred | {s for s in system.symbols if s.is_injection})


def stuck_application(system: System, normal_form: Term) -> App | None:
    """The leftmost innermost application of a defined or hidden function, if there is one."""
    values = constructors(system) - system.hidden | system.representation
    for node in nodes(normal_form):
        if not isinstance(node, App) or node.symbol in values:
            continue
        if node.symbol.role not in (Role.LITERAL, Role.PARAMETER):
            return App(node.symbol, children(node))
    return None
