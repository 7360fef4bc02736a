"""What follows for patterns and rules from associativity, commutativity and units.

`App` keeps every term in one form modulo these laws. A unit makes a pattern *collapse*: with the
unit for `s`, the pattern `x & s` is `x`, which starts with another symbol.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, nodes


def holds_laws(*terms: Term) -> bool:
    return any(isinstance(n, App) and n.symbol.has_laws for term in terms for n in nodes(term))


def heads(pattern: Term) -> frozenset[Symbol] | None:
    """The symbols with which an instance may start, or None for any."""
    if isinstance(pattern, Var):
        return None
    found, unit = {pattern.symbol}, pattern.symbol.unit
    if unit and not pattern.closed:
        below = [heads(arg) for arg in pattern.args]
        lasting = [options for options in below if options is not None and unit not in options]
        for options in () if lasting[1:] else lasting or below:
            if options is None:
                return None
            found |= options
    return frozenset(found)


def is_single(pattern: Term, operator: Symbol) -> bool:
    """Whether an argument of an associative operator takes just one element."""
    options = heads(pattern)
    return options is not None and options.isdisjoint((operator, operator.unit))


def exposed_variables(pattern: Term) -> Iterator[Var]:
    """Those that are arguments of the root, or can become so as units vanish."""
    for arg in () if isinstance(pattern, Var) else pattern.args:
        if isinstance(arg, Var):
            yield arg
        elif arg.symbol.unit:
            yield from exposed_variables(arg)


@functools.lru_cache(maxsize=4096)
def loose_variables(left: App) -> frozenset[Var]:
    """Those that may take a part of the redex itself, which need not be a normal form."""
    return frozenset(exposed_variables(left) if left.symbol.assoc else ())


@functools.lru_cache(maxsize=4096)
def idle_variables(rule: Rule) -> frozenset[Var]:
    """Those of the left side whose values no condition sees."""
    return frozenset(variables(rule.left)).difference(variables(*rule.terms[1:-1]))


def extension_variables(rule: Rule, taken: Iterable[Var] = ()) -> tuple[Var, Var]:
    """New variables for what stands before and after the part that a rule rewrites."""
    used, primes = {x.name for x in (*variables(*rule.terms), *taken)}, ""
    while not used.isdisjoint(names := (f"before{primes}", f"rest{primes}")):
        primes += "'"
    return Var(names[0], rule.left.sort), Var(names[1], rule.left.sort)


class Extended(NamedTuple):
    """The sides of a rule, with variables for more elements before or after them."""

    left: App
    right: Term
    before: Var | None = None
    after: Var | None = None


def extensions(rule: Rule, taken: Iterable[Var] = ()) -> Iterator[Extended]:
    """The rule as it is, and then as it applies to a part of a list or bag."""
    yield Extended(rule.left, rule.right)
    if (f := rule.left.symbol).assoc:
        before, after = extension_variables(rule, taken)
        for a, b in [(None, after), (before, None), (before, after)][: 1 if f.comm else 3]:
            left, right = (App(f, tuple(filter(None, (a, t, b)))) for t in (rule.left, rule.right))
            yield Extended(left, right, a, b)


def unit_instances(term: Term) -> Iterator[dict[Var, Term]]:
    """Each way to let variables vanish as units, the empty one first. There may be 2ⁿ."""
    ways: list[dict[Var, Term]] = [{}]
    seen = set[frozenset[tuple[Var, Term]]]()
    for way in ways:
        yield way
        for node in nodes(substitute(term, way)):
            if isinstance(node, App) and (unit := node.symbol.unit):
                for more in (way | {x: App(unit)} for x in node.args if isinstance(x, Var)):
                    if (key := frozenset(more.items())) not in seen:
                        seen.add(key)
                        ways.append(more)


def collapses(left: App) -> list[dict[Var, Term]]:
    """The ways in which units take away the root of a left side, and leave one argument at most."""
    ways: list[dict[Var, Term]] = []
    if (unit := left.symbol.unit) and not left.closed:
        for kept in reversed(range(len(left.args))):
            found: list[dict[Var, Term]] = [{}]
            for arg in left.args[:kept] + left.args[kept + 1 :]:
                found = [w | more for w in found for more in _vanishing(substitute(arg, w), unit)]
            ways += (way for way in found if way not in ways)
    return sorted(ways, key=len)


def _vanishing(term: Term, unit: Symbol) -> list[dict[Var, Term]]:
    """The ways in which a term is a unit."""
    if isinstance(term, Var):
        return [{term: App(unit)}]
    if term.symbol is unit:
        return [{}]
    ways = (w | more for w in collapses(term) for more in _vanishing(substitute(term, w), unit))
    return list({frozenset(way.items()): way for way in ways}.values())


def collapsed_forms(term: Term, is_barred: Callable[[Symbol], object]) -> Iterator[Term]:
    """The term, and what is left as units take operators away, the barred ones before any other."""
    forms, seen = [term], {term}
    for form in forms:
        yield form
        parts = [node for node in nodes(form) if isinstance(node, App) and node.symbol.unit]
        for part in [part for part in parts if is_barred(part.symbol)][:1] or parts:
            for other in (substitute(form, way) for way in collapses(part)):
                if other not in seen:
                    seen.add(other)
                    forms.append(other)


def instance_of(rule: Rule, values: dict[Var, Term]) -> Rule:
    return rule.map(lambda term: substitute(term, values)) if values else rule


def with_collapsed(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    """Each rule, and after it what it says of the terms to which its left side collapses.

    So a rule need only be tried on terms that start with its own root. An instance whose sides are
    one term, as `0 = 0` is of `x * 0 = 0`, says nothing.
    """
    given = tuple(rules)
    if not any(rule.left.symbol.unit for rule in given):
        return given
    known, found = set(map(_content, given)), list[Rule]()

    def add(rule: Rule) -> None:
        found.append(rule)
        for other in (instance_of(rule, way) for way in collapses(rule.left)):
            if other.left != other.right and _content(other) not in known:
                known.add(_content(other))
                add(other)

    for rule in given:
        add(rule)
    return tuple(found)


def without_collapsed(rules: Sequence[Rule]) -> tuple[Rule, ...]:
    """The rules as they were written."""
    collapsed = {other for rule in rules for other in with_collapsed([rule])[1:]}
    return tuple(rule for rule in rules if rule not in collapsed)


def _content(rule: Rule) -> Rule:
    return attrs.evolve(rule, tag="", place=None)
