"""Evaluation, which decides conditions, and the exploration of every reduct of a term."""

import operator
import re
from typing import NamedTuple

from tests.oracle.modules import Equation
from tests.oracle.terms import (
    IF,
    TUPLE,
    heads,
    is_literal,
    match,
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


class BoundError(Exception):
    """An evaluation ran out of room, so nothing is known."""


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
        self.tables, self.rules = tables, {}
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
        strict = head in self.tables or rules[-1].default
        return idle if drops and len(idle) < len(places) and not strict else ()

    def _given(self, term):
        """The step of a built-in operation or an actual, whose arguments are normal."""
        if term[0] in self.tables:
            return None if is_open(term) else self.tables[term[0]](term[1:])
        operands = [argument[0] for argument in term[1:]]
        return _compute(self.builtin[term[0]], operands) if all(map(is_literal, operands)) else None

    def _apply(self, rule, term):
        found = {}
        if not match(rule.left, term, found):
            return None
        for left, sign, right in rule.conditions:
            value = self._evaluate(substitute(left, found))
            if set(variables(right)) <= found.keys():
                if (value == self._evaluate(substitute(right, found))) != (sign == "="):
                    return None
            else:
                known = {x: self._evaluate(found[x]) for x in variables(right) if x in found}
                if not match(right, value, known):
                    return None
                found = known | found
        return substitute(rule.right, found)

    def evaluate(self, term):
        self.fuel = FUEL
        return self._evaluate(term)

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
            parts = enumerate(term[1:], 1)
            redex = (head, *[t if i in waiting else self._evaluate(t) for i, t in parts])
            after = self._given(redex) if head in self.tables or head in self.builtin else None
            for rule in self.rules.get(head, ()):
                after = after or self._apply(rule, redex)
            value = self._evaluate(after) if after else (head, *map(self._evaluate, redex[1:]))
        finally:
            self.active.remove(term)
        self.values[term] = self.values[value] = value
        return value

    def steps(self, term):
        """The reducts in one step, and the errors met in conditions on the way."""
        if term not in self.stepped:
            found, errors = [], set()
            for i in range(1, len(term)):
                inner, met = self.steps(term[i])
                found += [(*term[:i], t, *term[i + 1 :]) for t in inner]
                errors |= met

            def attempt(step, *arguments):
                self.fuel = FUEL
                try:
                    found.append(step(*arguments))
                except (EndlessError, BoundError) as error:
                    errors.add(type(error))

            if (term[0] in self.tables or term[0] in self.builtin) and not found and not errors:
                attempt(self._given, term)
            for default in False, True:
                if not default or not (any(found) or errors):
                    for rule in self.rules.get(term[0], ()):
                        if rule.default == default:
                            attempt(self._apply, rule, term)
            self.stepped[term] = list(dict.fromkeys(filter(None, found))), errors
        return self.stepped[term]

    def is_normal(self, term):
        """True, False, or None for doubt."""
        found, errors = self.steps(term)
        return False if found or EndlessError in errors else None if errors else True

    def explore(self, start, limit):
        graph, errors, loops = {}, set(), False
        path, todo = {}, [iter([start])]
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
