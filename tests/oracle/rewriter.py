"""Evaluation, which decides conditions, and the exploration of every reduct of a term."""

import operator
import re
from typing import NamedTuple

from tests.oracle.laws import BoundError, Laws, merged
from tests.oracle.modules import Equation
from tests.oracle.terms import (
    IF,
    TUPLE,
    heads,
    is_literal,
    size,
    substitute,
    subterms,
    variables,
)

LARGEST, DEEPEST, FUEL = 40, 60, 400
OPERATIONS = {"add": operator.add, "subtract": operator.sub, "quotient": operator.floordiv}
OPERATIONS |= {"less": operator.lt, "equal": operator.eq}
OPERATIONS |= {
    "concatenate": operator.add,
    "length": len,
    "ord": ord,
    "name": str,
    "identifier": str,
}


class EndlessError(Exception):
    """An evaluation needs its own result."""


class Reducts(NamedTuple):
    graph: dict  # From each term reached to its reducts.
    normal: list
    complete: bool  # The graph is all there is.
    loops: bool  # There certainly is an endless reduction.
    hangs: bool  # That includes a condition whose evaluation never ends.


def is_open(term):
    return any(str(head).startswith("?") for head in heads(term))


def _compute(words, operands):
    """What a built-in operation gives on these literals. No text here needs an escape."""
    operation, *answers = words
    try:
        value = OPERATIONS[operation](
            *[x.strip("'\"") if isinstance(x, str) else x for x in operands]
        )
    except (ZeroDivisionError, TypeError):  # The second is how `ord` refuses.
        return None
    if answers or isinstance(value, int):
        return (answers[not value] if answers else value,)
    if len(value) > LARGEST:
        raise BoundError
    if operation != "identifier":
        return (f'"{value}"',)
    return (f"'{value}" if re.fullmatch(r"\w+", value) else f'\'"{value}"',)


def reachable(graph, start):
    seen, todo = set(), list(graph.get(start, ()))
    while todo:
        if (node := todo.pop()) not in seen:
            seen.add(node)
            todo += graph.get(node, ())
    return seen


class Rewriter:
    """`tables` gives formal functions their actuals, as Python functions of the arguments."""

    def __init__(self, names, rules, tables):
        self.builtin = {d.name: d.builtin for d in names.values() if d.builtin}
        self.tables, self.rules, self.laws = tables, {}, Laws(names)
        supplied = [Equation((IF, (c,), "x", "y"), x) for c, x in (("true", "x"), ("false", "y"))]
        for head in heads(*(t for rule in rules for t in (rule.right, *rule.sides()))):
            if isinstance(head, tuple):
                xs = [f"x{i}" for i, _ in enumerate(names[head[1]].arguments)]
                supplied.append(Equation((head, (TUPLE, *xs)), (head[1], *xs)))
        for rule in sorted((*rules, *supplied), key=lambda rule: rule.default):
            self.rules.setdefault(rule.left[0], []).append(rule)
        calls = {
            head: heads(*(t for rule in group for t in (rule.right, *rule.sides())))
            for head, group in self.rules.items()
        }
        self.waiting = {f: self._waiting(f) for f in calls if f not in reachable(calls, f)}
        self.values, self.active, self.stepped, self.fuel = {}, set(), {}, 0

    def _waiting(self, head):
        """The arguments that wait, if this function, which is not recursive, is a selector."""
        rules = self.rules[head]
        places = range(1, len(rules[0].left))
        idle = [
            i
            for i in places
            if all(variables(r.left, *r.sides()).count(r.left[i]) == 1 for r in rules)
        ]
        drops = any(r.left[i] not in variables(r.right) for r in rules for i in idle)
        strict = head in self.tables or head in self.laws.operators or rules[-1].default
        return idle if drops and len(idle) < len(places) and not strict else ()

    def _given(self, term):
        """The step of a built-in operation or an actual, whose arguments are normal."""
        if term[0] in self.tables:
            return None if is_open(term) else self.tables[term[0]](term[1:])
        operands = [argument[0] for argument in term[1:]]
        return _compute(self.builtin[term[0]], operands) if all(map(is_literal, operands)) else None

    def _matches(self, rules, term):
        """Each way in which a left side fits the term, or a part of its list or bag."""
        return [
            (rule, found, (term[0], before, after))
            for before, part, after in (self.laws.parts(term) if rules else ())
            for rule in rules
            for found in self.laws.matches(rule.left, part)
        ]

    def _apply(self, rule, found, context):
        """The reducts by one match. A pattern in a condition may give several."""
        ways = [found]
        for condition in rule.conditions:
            ways = [more for way in ways for more in self._meet(*condition, way)]
        head, before, after = context
        results = [self.laws.instance(rule.right, way) for way in ways]
        return [
            self.laws.build(head, (*before, t, *after)) if before or after else t for t in results
        ]

    def _meet(self, left, sign, right, found):
        value = self._evaluate(self.laws.instance(left, found))
        if set(variables(right)) <= found.keys():
            return [found] * (
                (value == self._evaluate(self.laws.instance(right, found))) == (sign == "=")
            )
        known = {x: self._evaluate(found[x]) for x in variables(right) if x in found}
        return [more | found for more in merged([known], self.laws.matches(right, value))]

    def _rewritten(self, redex):
        """The value by the first equation that applies. It is in doubt if the match matters."""
        rules = self.rules.get(redex[0], ())
        groups = [[rule] for rule in rules]
        if redex[0] in self.laws.assoc:
            groups = [[r for r in rules if r.default == default] for default in (False, True)]
        for group in groups:
            ways, afters = self._matches(group, redex), []
            try:
                afters = [after for way in ways for after in self._apply(*way)]
                values = set(map(self._evaluate, afters))
            except EndlessError:
                if ways[1:] or afters[1:]:
                    raise BoundError from None
                raise
            if len(values) > 1:
                raise BoundError
            if values:
                return values.pop()
        return None

    def evaluate(self, term):
        self.fuel = FUEL
        return self._evaluate(self.laws.standard(term))

    def normal_form(self, term):
        """As `evaluate`, but None if it finds none."""
        try:
            return self.evaluate(term)
        except (BoundError, EndlessError):
            return None

    def breaks(self, law, found):
        """Whether these values meet the conditions of a law and not its sides. None is doubt."""
        for left, sign, right in (*law.conditions, (law.left, "!=", law.right)):
            sides = [self.normal_form(substitute(side, found)) for side in (left, right)]
            if None in sides:
                return None
            if (sides[0] == sides[1]) != (sign == "="):
                return False
        return True

    def _evaluate(self, term):
        if term in self.values:
            return self.values[term]
        if term in self.active:
            raise EndlessError
        self.fuel -= 1
        if self.fuel < 0 or len(self.active) > DEEPEST or size(term) > 2 * LARGEST:
            raise BoundError
        self.active.add(term)
        try:
            head, waiting = term[0], self.waiting.get(term[0], ())
            parts = enumerate(self.laws.arguments(term), 1)
            arguments = [t if i in waiting else self._evaluate(t) for i, t in parts]
            redex = self.laws.build(head, arguments)
            after = self._given(redex) if head in self.tables or head in self.builtin else None
            if head in self.laws.operators and redex != term:
                after = redex  # A unit may have left another root.
            value = self._evaluate(after) if after else self._rewritten(redex)
            value = value or ((head, *map(self._evaluate, arguments)) if waiting else redex)
        finally:
            self.active.remove(term)
        self.values[term] = self.values[value] = value
        return value

    def steps(self, term):
        """The reducts in one step, and the errors met in conditions on the way."""
        if term not in self.stepped:
            found, errors, xs = [], set(), self.laws.arguments(term)
            for i, x in enumerate(xs):
                inner, met = self.steps(x)
                found += [self.laws.build(term[0], (*xs[:i], t, *xs[i + 1 :])) for t in inner]
                errors |= met

            def attempt(step, *arguments):
                self.fuel = FUEL
                try:
                    return step(*arguments)
                except (EndlessError, BoundError) as error:
                    errors.add(type(error))
                    return []

            if (term[0] in self.tables or term[0] in self.builtin) and not found and not errors:
                found.append(attempt(self._given, term))
            for default in False, True:
                if not default or not (any(found) or errors):
                    rules = [r for r in self.rules.get(term[0], ()) if r.default == default]
                    for way in attempt(self._matches, rules, term):
                        found += attempt(self._apply, *way)
            self.stepped[term] = list(dict.fromkeys(filter(None, found))), errors
        return self.stepped[term]

    def is_overlap(self, term):
        """Whether two equations that could both apply fit the whole term."""
        try:
            rules = [r for r in self.rules.get(term[0], ()) if self.laws.matches(r.left, term)]
        except BoundError:
            return False
        return any(len({r.tag for r in rules if r.default == d}) > 1 for d in (False, True))

    def is_normal(self, term):
        """True, False, or None for doubt."""
        found, errors = self.steps(self.laws.standard(term))
        return False if found or EndlessError in errors else None if errors else True

    def explore(self, start, limit):
        graph, errors, loops = {}, set(), False
        path, todo = {}, [iter([self.laws.standard(start)])]
        while todo:
            term = next(todo[-1], None)
            if term is None:
                todo.pop()
                if path:
                    path.popitem()
                continue
            # A term that leads to itself, in any context, does so again there.
            loops = loops or any(part in path for part in subterms(term))
            if term in graph:
                continue
            if len(graph) >= limit or size(term) > LARGEST:
                errors.add(BoundError)
                continue
            graph[term], met = self.steps(term)
            errors |= met
            path[term] = None
            todo.append(iter(graph[term]))
        normal, hangs = [t for t in graph if self.is_normal(t)], EndlessError in errors
        return Reducts(graph, normal, BoundError not in errors, loops or hangs, hangs)
