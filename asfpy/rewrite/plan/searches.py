"""Matching modulo laws, compiled into nested loops.

A search deals with one pattern at a time: it opens a loop over the candidates, and leaves the
pattern to the match tree inside. A failure there falls through to the next candidate. The order of
the matches is that of `terms/matching.py`.

What a variable takes is a term of `operations.py`, which is computed only where it is needed. So
trying a candidate copies nothing. An element of a bag is looked up by as much of it as is known
(Eker, Associative-commutative rewriting on large terms, 2003).
"""

from collections import Counter
from collections.abc import Iterator

import attrs

from asfpy.rewrite.plan.operations import DEEPEST_KEY, INDEX, NOTHING, index, joined, operation
from asfpy.rewrite.plan.rows import Goal, Row
from asfpy.rewrite.plan.scope import Scope
from asfpy.rewrite.plan.statements import Each, If
from asfpy.terms.laws import extension_variables, heads, idle_variables, is_single, loose_variables
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import fold
from asfpy.terms.term import App, Term, Var

_DEEPEST_PROBE = 20
_TRUE = index(1)


def advance(scope: Scope, row: Row) -> tuple[Scope, Row]:
    """Write the next step of a row's first goal. Gives the innermost block, and the row there."""
    goal, *others = row.goals
    kind = _Pair if not goal.whole.symbol.assoc else _Bag if goal.whole.symbol.comm else _List
    search = kind(scope, attrs.evolve(row, goals=tuple(others)), goal)
    row = search.advance()
    return search.scope, row


class _Search:
    def __init__(self, scope: Scope, row: Row, goal: Goal) -> None:
        self.scope, self.row, self.goal = scope, row, goal
        self.f = goal.whole.symbol
        self.subject = goal.subject
        if goal.rest is None and isinstance(goal.subject, Var):
            self.subject = scope.value(row.binding[goal.subject])

    def op(self, name: str, *args: Term) -> Term:
        return operation(name, self.f, *args)

    def each(self, name: str, *args: Term, sort: Sort = INDEX) -> Var:
        operands = tuple(map(self.scope.operand, args))
        outer, self.scope = self.scope, self.scope.branch(searching=True)
        target, rule = outer.register(sort), outer.planner.rule_numbers[self.row.rule]
        outer.block.append(Each(target, name, self.f, operands, rule, self.scope.block))
        return target

    def require(self, number: Term, wanted: Term = _TRUE) -> None:
        left, right = self.scope.operand(number), self.scope.operand(wanted)
        outer, self.scope = self.scope, self.scope.branch()
        outer.block.append(If(left, right, True, self.scope.block))

    def then(self, value: Term, pattern: Term, **changes: object) -> Row:
        """The row that matches a pattern with a value, and goes on with the changed goal."""
        goal = attrs.evolve(self.goal, subject=self.subject, **changes)  # type: ignore[arg-type]
        row = attrs.evolve(self.row, goals=(goal, *self.row.goals))
        return row.searching([(self.taken(value, pattern), pattern)])

    def taken(self, value: Term, pattern: Term) -> Term:
        return value if isinstance(pattern, Var) else self.scope.held(value)


class _Pair(_Search):
    def advance(self) -> Row:
        patterns, way = self.goal.patterns, self.goal.rest
        if not patterns:
            return self.row
        way = way or self.each("ways", self.subject, index(1 if self.goal.is_root else 3))
        value = self.op("operand", self.subject, way, index(2 - len(patterns)))
        return self.then(value, patterns[0], patterns=patterns[1:], rest=way)


class _Sequence(_Search):
    """What lists and bags share."""

    def least(self, patterns: tuple[Term, ...]) -> int:
        """How many elements some patterns take at least."""
        return sum(not self.f.unit or is_single(p, self.f) for p in patterns)

    def are_single(self, patterns: tuple[Term, ...]) -> bool:
        return all(is_single(pattern, self.f) for pattern in patterns)

    def length(self, value: Term) -> Term:
        return self.op("length", value)

    def shift(self, number: Term, by: int) -> Term:
        if isinstance(number, App) and isinstance(number.symbol.value, int):
            return index(number.symbol.value + by)
        return self.op("shift", number, index(by)) if by else number

    def check_length(self) -> None:
        patterns, length = self.goal.patterns, self.length(self.subject)
        least = index(max(self.least(patterns), 2 * self.goal.is_root))
        if self.are_single(patterns) and not self.goal.is_root:
            self.require(length, least)
        elif least != index(0):
            self.require(self.op("at_most", least, length))

    def rewritten(self, before: Term, after: Term) -> Row:
        """The row of a left side that has matched, with what it leaves put around its right."""
        planner, f, binding = self.scope.planner, self.f, dict(self.row.binding)
        for x in loose_variables(self.goal.whole):
            binding[x] = planner.rewriting(f, binding[x]) if x.sort is f.result else binding[x]
        right, rewriting = self.row.right, planner.rewriting(f, self.subject)
        assert isinstance(rewriting, App)
        if before is not NOTHING or after is not NOTHING:
            names = extension_variables(self.row.rule)
            sides = zip(names, (before, after), strict=True)
            around = {x: value for x, value in sides if value is not NOTHING}
            first, last = (x if x in around else NOTHING for x in names)
            if isinstance(right, App) and right.symbol is rewriting.symbol:
                (right,) = right.args  # Its elements join the others before any rule is tried.
            right, binding = planner.rewriting(f, joined(f, first, right, last)), binding | around
        return attrs.evolve(self.row, right=right, binding=binding)


class _List(_Sequence):
    def advance(self) -> Row:
        goal, whole, length = self.goal, self.subject, self.length(self.subject)
        at, start = goal.rest, goal.outside
        if at is None:
            self.check_length()
            last = self.shift(length, -max(2, self.least(goal.patterns)))
            may_skip = goal.is_root and not self._is_free(goal.patterns[0])
            at = start = self.each("indices", index(0), last) if may_skip else index(0)
        assert start is not None
        if not goal.patterns:
            if not goal.is_root:
                return self.row
            if self.least(goal.whole.args) < 2:
                self.require(self.op("at_most", self.shift(start, 2), at))
            before = self.op("slice", whole, index(0), start)
            return self.rewritten(before, self.op("slice", whole, at, length))
        # Invariant: enough elements are left for the patterns, and no more than they can take.
        first, later = goal.patterns[0], goal.patterns[1:]
        last = self.shift(length, -self.least(later))
        if is_single(first, self.f):
            value, end = self.op("element", whole, at), self.shift(at, 1)
        else:
            if self.are_single(later) and not goal.is_root:
                end = last
            elif isinstance(first, Var) and first in self.row.binding:
                end = self.op("shift", at, self.length(self.row.binding[first]))
                self.require(self.op("at_most", end, last))
            elif goal.is_root and not later and self._is_free(first):
                # The shortest run will do, or with so few elements before it, one of the next.
                end = self.shift(at, self.least((first,)))
                if spare := max(0, 2 - self.least(goal.whole.args)):
                    end = self.each("indices", end, self.shift(end, spare))
                    self.require(self.op("at_most", end, last))
            else:
                end = self.each("indices", self.shift(at, self.least((first,))), last)
            value = self.op("slice", whole, at, end)
        return self.then(value, first, patterns=later, rest=end, outside=start)

    def _is_free(self, pattern: Term) -> bool:
        """Whether it takes any run with the same success. At an end, it then leaves no choice."""
        if pattern not in idle_variables(self.row.rule):
            return False
        occurrences: int = fold(self.goal.whole, lambda node, below: (node == pattern) + sum(below))
        return occurrences == 1


class _Bag(_Sequence):
    def advance(self) -> Row:
        goal, f = self.goal, self.f
        patterns, rest, outside = goal.patterns, goal.rest or self.subject, goal.outside
        if goal.rest is None:
            self.check_length()
        is_extended = goal.is_root and outside is None
        if not patterns:
            return self._finish(rest, rest if is_extended else outside)
        first = self._next(patterns)
        times = patterns.count(first) if isinstance(first, Var) else 1
        later = tuple((Counter(patterns) - Counter({first: times})).elements())
        is_greedy, least = idle_variables(self.row.rule).issuperset(patterns), self.least((first,))
        if isinstance(first, Var) and first in self.row.binding:
            part = self.row.binding[first]
            for _ in range(times):
                self.require(self.op("includes", rest, part))
                rest = self.op("subtract", rest, part)
            return self.then(part, first, patterns=later, rest=rest)
        if is_single(first, f):
            at = self._candidates(first, later, rest)
            element, rest = self.op("element", rest, at), self.op("without", rest, at)
            return self.then(element, first, patterns=later, rest=rest)
        if isinstance(first, Var) and times == 1 and is_extended:
            pool, outside = rest, NOTHING
            if not is_greedy:
                pool = self.each("parts", rest, index(self.least(patterns)), sort=f.result)
                outside = self.op("subtract", rest, pool)
            return self.then(pool, Var("pool ", f.result), rest=pool, outside=outside)
        part = rest if times == 1 else self.op("quotient", rest, index(times))
        if later or (is_extended and not is_greedy):
            part = self.each("parts", part, index(least), sort=f.result)
        elif least:
            self.require(self.op("at_most", index(least), self.length(part)))
        for _ in range(times):
            rest = NOTHING if rest is part else self.op("subtract", rest, part)
        return self.then(part, first, patterns=later, rest=rest)

    def _next(self, patterns: tuple[Term, ...]) -> Term:
        """A closed pattern matches in one way at most, so it can go first."""
        if isinstance(patterns[0], App):
            return next((p for p in patterns if p.closed), patterns[0])
        known = [x for x in patterns if x in self.row.binding]
        return (*known, *(x for x in patterns if patterns.count(x) > 1), *patterns)[0]

    def _finish(self, rest: Term, outside: Term | None) -> Row:
        singles = self.are_single(self.goal.whole.args)
        if rest is not NOTHING and rest is not outside and not singles:
            self.require(self.length(rest), index(0))
        if outside is None:
            return self.row
        if outside is not NOTHING and self.least(self.goal.whole.args) < 2:
            needed = self.shift(self.length(outside), 2)
            self.require(self.op("at_most", needed, self.length(self.subject)))
        return self.rewritten(NOTHING, outside)

    def _candidates(self, pattern: Term, others: tuple[Term, ...], bag: Term) -> Var:
        key = list(self._key(pattern))
        depth, variable = len(key) - 1, key[-1]
        if isinstance(variable, Var) and variable not in self.row.binding:
            if pattern in others:
                return self.each("twins", bag, index(0))
            if any(key == list(self._key(other)) for other in others):
                return self.each("twins", bag, index(depth))
        return self.each("members", bag, self._probe(pattern, _DEEPEST_PROBE)[0])

    def _key(self, pattern: Term) -> Iterator[Symbol | Term]:
        """The roots along first arguments, as far as they are free, and the pattern below."""
        for _ in range(DEEPEST_KEY):
            if isinstance(pattern, Var) or pattern.closed or not self._is_free(pattern.symbol):
                break
            yield pattern.symbol
            pattern = pattern.args[0]
        yield pattern

    def _is_free(self, symbol: Symbol) -> bool:
        return not (symbol.has_laws or symbol in self.scope.layout.successors)

    def _probe(self, pattern: Term, depth: int) -> tuple[Term, bool]:
        """An operand with what is known of a pattern's instances, and whether that is all."""
        if isinstance(pattern, Var):
            known = self.row.binding.get(pattern)
            return (NOTHING, False) if known is None else (self.scope.operand(known), True)
        if pattern.closed or not depth:
            return (pattern, True) if pattern.closed else (NOTHING, False)
        f, below, is_whole = pattern.symbol, list[Term](), not pattern.symbol.has_laws
        for arg in pattern.args[: f.arity]:
            part, is_whole = self._probe(arg, depth - 1) if is_whole else (NOTHING, False)
            below.append(part)
        is_counted = f in self.scope.layout.successors
        if (is_counted and not is_whole) or heads(pattern) != frozenset([f]):
            return NOTHING, False
        return self.scope.build(f, tuple(below)), is_whole
