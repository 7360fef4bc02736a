"""Junk: a part of a reduct that has no value, such as a hidden call that is stuck or endless.

A semicomplete system may make junk, so long as some rule drops it again. But what is known of
closed terms says nothing of a function on junk, so it matters which functions can meet any.
"""

from collections.abc import Iterable

from asfpy.kernel.coverage.calls import has_a_value
from asfpy.kernel.coverage.values import holders
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.rule import Rule, patterns
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, nodes


def in_sight(system: System, used: Iterable[Symbol]) -> bool:
    """Whether closed terms may hold all these symbols."""
    return not any(f in system.hidden or f.role in AUXILIARY for f in used)


def may_make_junk(system: System, rule: Rule) -> bool:
    calls = (node for term in rule.terms[1:] for node in nodes(term) if isinstance(node, App))
    partial = any(c.symbol.role is Role.PRIMITIVE and not has_a_value(c) for c in calls)
    return partial or not in_sight(system, symbols(*rule.terms[1:]))


def exposed_to_junk(system: System) -> set[Symbol]:
    """The functions with rules that may have junk as an argument.

    Junk goes down with the calls of the rule that makes it. It comes up only to a rule that looks
    under such a function, since the arguments of a free constructor have values if the whole has.
    But a part of a value that holds a representation may be the value of no closed term.
    """
    inner = holders(system, system.symbols) if system.representation else set()
    sources = [
        rule
        for rule in system.rules
        if may_make_junk(system, rule) or not inner.isdisjoint(symbols(*patterns(rule)))
    ]
    while True:
        called = symbols(*(term for rule in sources for term in rule.terms[1:]))
        exposed = system.rules_of.keys() & reachable_symbols(system, called)
        prying = (r for r in system.rules if not exposed.isdisjoint(symbols(*r.left.args)))
        if len(sources) == len(sources := list(dict.fromkeys((*sources, *prying)))):
            return exposed
