"""Linear patterns that are redexes whatever values their variables have.

The left side of an unconditional left-linear rule is one. So is a pattern for which the conditions
of the rules that match it leave no case out, such as `a = b` and `a != b`, or `p = true` and
`p = false`, or `m < n` and `m ≥ n`. A repeated variable counts as a condition. Each call in a
condition is assumed to evaluate to a value, so whoever uses such a pattern must show that it does.
"""

import functools
import itertools
from collections.abc import Collection, Hashable, Iterator, Sequence

from asfpy.kernel.coverage.splitting import Splitter
from asfpy.kernel.small_models import always
from asfpy.terms.laws import holds_laws
from asfpy.terms.matching import Search
from asfpy.terms.rule import Condition, Rule, binders
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import general, is_linear, size, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, nodes

#: A question, all its possible answers, and those that a condition accepts.
_Guard = tuple[Hashable, frozenset[Hashable], frozenset[Hashable]]

_MOST_RULES = 40
_MOST_MATCHES = 6
_LARGEST = 200


def applies_by_matching(rule: Rule) -> bool:
    """Whether matching a linear pattern is all that it takes to apply the rule."""
    return not rule.conditions and is_linear(rule.left) and not holds_laws(rule.left)


def guarded_rules(system: System, symbol: Symbol) -> list[Rule]:
    """The other rules of a symbol, made left-linear, as far as they are small and few."""
    rules = (rule for rule in system.rules_of.get(symbol, ()) if not applies_by_matching(rule))
    usable = (r for r in rules if size(r.left) <= _LARGEST and not _regroups(system, r))
    return list(map(_linearised, usable))[:_MOST_RULES]


def _regroups(system: System, rule: Rule) -> bool:
    """Whether a condition evaluates by itself what an instance would flatten into a larger list.

    Without confluence, one term could then have two values.
    """
    names: dict[Term, Term] = {}
    for i in sorted(binders(rule)):
        c = rule.conditions[i]
        names[c.right] = names.get(c.left, c.left)
    calls = (n for side in rule.terms[1:-1] for n in nodes(side) if isinstance(n, App))
    parts = ((n.symbol, names.get(t, t)) for n in calls if n.symbol.has_laws for t in n.args)
    roots = ((f, part.symbol) for f, part in parts if isinstance(part, App))
    return any(g.assoc and g in system.rules_of and (g is f or f.unit) for f, g in roots)


def is_redex(system: System, pattern: App, values: Collection[Symbol]) -> bool:
    """Whether conditions make it one, if every value starts with one of `values`."""
    is_general = not pattern.symbol.has_laws or pattern == general(pattern.symbol)
    if not (is_linear(pattern) and is_general) or holds_laws(*pattern.args):
        return False
    is_guarded = functools.partial(_is_guarded, system, values)
    if has_lawful_cases(system, pattern.symbol):
        return Splitter(system, values, is_guarded).covers(pattern)
    return is_guarded(pattern)


def has_lawful_cases(system: System, symbol: Symbol) -> bool:
    return system.has_laws and holds_laws(*(r.left for r in system.rules_of.get(symbol, ())))


def _is_guarded(system: System, values: Collection[Symbol], pattern: App) -> bool:
    matches = [
        (rule, way.found)
        for rule in guarded_rules(system, pattern.symbol)
        for way in itertools.islice(Search().redexes(rule.left, pattern), _MOST_MATCHES)
    ]
    guards = (_guards(system, r, {**found}, values, i) for i, (r, found) in enumerate(matches))
    if _exhaustive(list(map(list, guards))):
        return True
    rows = [row for pair in matches if (row := _comparisons(*pair)) is not None]
    return always(system, values, rows)


def _comparisons(rule: Rule, bound: dict[Var, Term]) -> list[Condition] | None:
    """The conditions with a name's term in its place, unless one has a pattern that may fail."""
    row = []
    for condition in rule.conditions:
        if isinstance(condition.right, Var) and condition.right not in bound:
            bound[condition.right] = substitute(condition.left, bound)
        elif bound.keys() >= set(variables(condition.right)):
            row.append(condition.map(lambda term: substitute(term, bound)))
        else:
            return None
    return row


def _linearised(rule: Rule) -> Rule:
    seen: set[Var] = set()
    equalities: list[Condition] = []

    def apart(term: Term) -> Term:
        if isinstance(term, Var) and term in seen:
            copy = Var(f"{term.name} {len(equalities)}", term.sort)
            equalities.append(Condition(term, copy))
            return copy
        if isinstance(term, Var) or (is_linear(term) and seen.isdisjoint(variables(term))):
            seen.update(variables(term))
            return term
        return App(term.symbol, tuple([apart(arg) for arg in term.args]))

    left = apart(rule.left)
    assert isinstance(left, App)
    return Rule(left, rule.right, (*equalities, *rule.conditions))


def _guards(
    system: System, rule: Rule, bound: dict[Var, Term], values: Collection[Symbol], row: int
) -> Iterator[_Guard]:
    for condition in rule.conditions:
        left, right = substitute(condition.left, bound), condition.right
        new = [x for x in variables(right) if x not in bound]
        if isinstance(right, Var) and new:
            bound[right] = left
        elif isinstance(right, App) and _asks_for_root(system, right, new):
            roots: set[Hashable] = {f for f in values if f.result is left.sort}
            roots |= {right.symbol, None} if left.sort.literals or left.sort.parameter else set()
            accepted = {right.symbol} if condition.positive else roots - {right.symbol}
            yield left, frozenset(roots), frozenset(accepted)
        elif new or not condition.positive or left != substitute(right, bound):
            sides = object() if new else frozenset({left, substitute(right, bound)})
            yield sides, frozenset({True, False}), frozenset({condition.positive})
        # What a pattern binds is a value about which no other rule says anything.
        bound.update({x: Var(f"{x.name} of {row}", x.sort) for x in new if x not in bound})


def _asks_for_root(system: System, pattern: App, new: Sequence[Var]) -> bool:
    if pattern.symbol.role is Role.PARAMETER or len(pattern.args) > pattern.symbol.arity:
        return False
    return (
        list(pattern.args) == list(new) if pattern.args else pattern.symbol not in system.rules_of
    )


def _exhaustive(rows: list[list[_Guard]]) -> bool:
    if not rows or not all(rows):
        return bool(rows)
    question = rows[0][0][0]
    guards = itertools.chain.from_iterable(rows)
    answers = frozenset[Hashable]().union(*(every for q, every, _ in guards if q == question))
    return bool(answers) and all(_exhaustive(_answered(rows, question, a)) for a in answers)


def _answered(rows: list[list[_Guard]], question: Hashable, answer: Hashable) -> list[list[_Guard]]:
    return [
        [guard for guard in row if guard[0] != question]
        for row in rows
        if all(answer in accepted for q, _, accepted in row if q == question)
    ]
