"""Match trees: choosing among the rules of one function.

The algorithm is Augustsson's backtracking automaton (Compiling pattern matching, 1985). The
longest run of leading rows that can share a test becomes one branch, and the other rows follow
it, to be reached by falling through. So each test of each rule is written at most once. Conditions
are tests like any other, which is how neighbouring rules come to share one.

Invariant: rows stay in the order of their rules, and a row's tests come before its conditions.
"""

import itertools
from collections.abc import Iterator

import attrs

from asfpy.rewrite.plan.forks import fork
from asfpy.rewrite.plan.leaps import leap
from asfpy.rewrite.plan.operations import NOTHING
from asfpy.rewrite.plan.rows import Goal, Row
from asfpy.rewrite.plan.scope import Scope
from asfpy.rewrite.plan.searches import advance
from asfpy.rewrite.plan.statements import Add, Call, If, Jump, Leap, Load, Return, Step, Switch
from asfpy.terms.rule import Rule, binders
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, iterate, unwind

# Compilers take badly to deep nesting and to huge functions, so past these a new routine starts.
_DEEPEST = 16
_DEEPEST_SELECTOR = 6
_MOST_ROWS = 64


def conclude(scope: Scope, term: Term, holder: Rule | None = None) -> None:
    """Leave the routine with the normal form of a term. A selector at its top becomes branches."""
    inline = scope.depth <= _DEEPEST_SELECTOR
    if (
        inline
        and isinstance(term, App)
        and scope.waits(term)
        and isinstance(scope.residue(term), App)
    ):
        waiting = scope.waits(term)
        strict = [arg for i, arg in enumerate(term.args) if i not in waiting]
        fork(scope, strict)
        args = [t if i in waiting else scope.held(t) for i, t in enumerate(term.args)]
        rules = scope.layout.system.rules_of[term.symbol]
        for i in sorted(waiting):
            # Copied into two branches at each level, nested selectors would double the code.
            copies = sum(rule.left.args[i] in variables(rule.right) for rule in rules)
            if copies > 1 and not scope.layout.is_passive(args[i]):
                args[i] = scope.planner.as_call(scope.residue(args[i]))
        Matcher(App(term.symbol, tuple(args)), holder).choose(scope, rules)
    else:
        fork(scope, [term])
        scope.finish(term)


@attrs.frozen
class Matcher:
    """Rewrites `subject`, whose arguments are distinct registers or terms that wait.

    For an operator with laws it is `Planner.rewriting` of one register, with all the elements.
    """

    subject: App
    #: The rule whose right side holds the subject, if that is a selector written in line.
    holder: Rule | None = None

    def choose(self, scope: Scope, rules: tuple[Rule, ...]) -> None:
        """Apply the first of the rules that fits, or else leave the subject stuck."""
        self._resume(scope, [self._row(scope, rule) for rule in rules], ())

    def _row(self, scope: Scope, rule: Rule) -> Row:
        left, lowered = rule.left, scope.planner.lowered
        row = Row(rule, rule.right, rule.conditions)
        if not scope.layout.system.has_laws:
            return row.matching(list(zip(self.subject.args, left.args, strict=True)))
        conditions = tuple(
            attrs.evolve(c, left=lowered(c.left)) if i in binders(rule) else c.map(lowered)
            for i, c in enumerate(rule.conditions)
        )
        row = Row(rule, lowered(rule.right), conditions)
        if not left.symbol.has_laws:
            return row.searching(list(zip(self.subject.args, left.args, strict=True)))
        name = Var(" ", left.sort)
        goal = Goal(left, left.args, name, is_root=True)
        return attrs.evolve(row, binding={name: self.subject.args[0]}, goals=(goal,))

    def _resume(self, scope: Scope, rows: list[Row], later: tuple[Rule, ...]) -> None:
        if self._try(scope, rows, later):
            return
        if later:
            routine, args = scope.planner.remainder(self.subject, later)
            scope.block.append(Jump(Call(scope.register(self.subject.sort), routine, args)))
            return
        below = tuple([self._after_all(scope, arg) for arg in self.subject.args])
        f = self.subject.symbol
        scope.block.append(Return(scope.build(f, below) if f.name else below[0]))

    def _after_all(self, scope: Scope, waiting: Term) -> Term:
        """Evaluate an argument of a stuck selector. That is rare, so it is done out of line."""
        waiting = scope.residue(waiting)
        if scope.layout.is_passive(waiting):
            return scope.value(waiting)
        return scope.call(waiting.sort, *scope.planner.outline(waiting))

    def _try(self, scope: Scope, rows: list[Row], later: tuple[Rule, ...]) -> bool:
        """Write the rows in turn, and say whether one of them surely applies."""
        for written in itertools.count():
            if not rows:
                return False
            first = rows[0]
            if first.is_matched and not first.conditions:
                scope.block.append(self._step(scope, first.rule))
                scope.block += self._leaps(scope, first.rule)
                conclude(scope, substitute(first.right, first.binding), self.holder or first.rule)
                break
            if scope.depth > _DEEPEST or written >= _MOST_ROWS:
                self._continue_elsewhere(scope, rows, later)
                return not scope.searching
            rows = self._test(scope, rows, later)
        return True

    def _test(self, scope: Scope, rows: list[Row], later: tuple[Rule, ...]) -> list[Row]:
        """Write the next test of the first row, and give the rows that are left to do after it."""
        first = rows[0]
        if first.patterns:
            runs = {subject: _testing(subject, rows) for subject in first.patterns}
            subject = max(runs, key=lambda r: len(runs[r]))
            rest = rows[len(runs[subject]) :]
            self._switch(scope, subject, runs[subject], _rules(rest) + later)
            return rest
        if first.equalities:
            (left, right), equal = map(scope.operand, first.equalities[0]), True
            same = itertools.takewhile(lambda row: row.equalities[:1] == first.equalities[:1], rows)
            run = [attrs.evolve(row, equalities=row.equalities[1:]) for row in same]
        elif first.goals:
            inner, row = advance(scope, first)
            if inner is scope:
                return [row, *rows[1:]]
            self._try(inner, [row], _rules(rows[1:]) + later)
            return rows[1:]
        else:
            condition = first.next_condition()
            assert condition is not None
            run = list(itertools.takewhile(lambda row: row.next_condition() == condition, rows))
            left, other, equal = condition
            left = self._side(scope, first.rule, left)
            if other is None:
                held = scope.held(left)
                return [*(_past_condition(row, held) for row in run), *rows[len(run) :]]
            right = self._side(scope, first.rule, other)
            run = [_past_condition(row) for row in run]
        inner, rest = scope.branch(), rows[len(run) :]
        self._try(inner, run, _rules(rest) + later)
        scope.block.append(If(left, right, equal, inner.block))
        return rest

    def _side(self, scope: Scope, rule: Rule, side: Term) -> Term:
        # Conditions can recurse for ever without a step, and the limits must still hold.
        if not scope.layout.is_passive(scope.residue(side)):
            scope.block.append(self._step(scope, rule, counted=False))
        return scope.value(side)

    def _leaps(self, scope: Scope, rule: Rule) -> list[Leap]:
        planner = scope.planner
        may_loop = planner.shortcuts and planner.entries.get(self.subject.symbol) == scope.routine
        found = leap(scope.layout, rule, self.subject.args) if may_loop else None
        return [found] if found else []

    def _step(self, scope: Scope, rule: Rule, counted: bool = True) -> Step:
        numbers = scope.planner.rule_numbers
        return Step(numbers[self.holder or rule], counted, numbers[rule] if self.holder else None)

    def _switch(self, scope: Scope, subject: Var, rows: list[Row], later: tuple[Rule, ...]) -> None:
        cases = []
        for head, group in _by_head(scope, subject, rows):
            inner = scope.branch()
            parts = _take_apart(inner, subject, head)
            below = [_parts(row.patterns[subject], head) for row in group]
            group = [
                row.matching(list(zip(parts, patterns, strict=True)), tested=subject)
                for row, patterns in zip(group, below, strict=True)
            ]
            self._try(inner, group, later)
            cases.append((head, inner.block))
        scope.block.append(Switch(subject, tuple(cases)))

    def _continue_elsewhere(self, scope: Scope, rows: list[Row], later: tuple[Rule, ...]) -> None:
        registers = variables(self.subject, *(term for row in rows for term in row.terms()))
        sort = self.subject.sort
        if not scope.searching:
            routine = scope.planner.add(registers, lambda new: self._resume(new, rows, later))
            scope.block.append(Jump(Call(scope.register(sort), routine, registers)))
            return

        def attempt(new: Scope) -> None:
            new.searching = True
            if not self._try(new, rows, ()):
                new.block.append(Return(NOTHING))

        result = scope.call(sort, scope.planner.add(registers, attempt), registers)
        scope.block.append(If(result, NOTHING, False, [Return(result)]))


def _testing(subject: Var, rows: list[Row]) -> list[Row]:
    return list(itertools.takewhile(lambda row: subject in row.patterns, rows))


def _rules(rows: list[Row]) -> tuple[Rule, ...]:
    return tuple([row.rule for row in rows])


def _past_condition(row: Row, value: Var | None = None) -> Row:
    """The row after its first condition, whose pattern is still to be matched against `value`."""
    rest = attrs.evolve(row, conditions=row.conditions[1:])
    return rest.searching([(value, row.conditions[0].right)]) if value else rest


def _by_head(
    scope: Scope, subject: Var, rows: list[Row]
) -> Iterator[tuple[App | Symbol | int, list[Row]]]:
    """Group rows by the case of a `Switch` under which they can match."""
    layout, patterns = scope.layout, [row.patterns[subject] for row in rows]
    numerals = [p for p in patterns if p.symbol in layout.successors]
    whole = all(map(layout.is_atom, numerals))
    least = min((unwind(p.symbol, p)[0] for p in numerals), default=0)
    groups: dict[App | Symbol | int, list[Row]] = {}
    for row, pattern in zip(rows, patterns, strict=True):
        head: App | Symbol | int = pattern if layout.is_atom(pattern) else pattern.symbol
        if pattern.symbol in layout.successors and not whole:
            head = least
        groups.setdefault(head, []).append(row)
    yield from groups.items()


def _parts(pattern: App, head: App | Symbol | int) -> tuple[Term, ...]:
    if isinstance(head, int):
        count, base = unwind(pattern.symbol, pattern)
        return (iterate(pattern.symbol, count - head, base),)
    return () if isinstance(head, App) else pattern.args


def _take_apart(scope: Scope, subject: Var, head: App | Symbol | int) -> tuple[Var, ...]:
    if isinstance(head, App):
        return ()
    if isinstance(head, int):
        below = scope.register(subject.sort)
        scope.block.append(Add(below, subject, -head))
        scope.known[iterate(scope.layout.counted[subject.sort].successor, head, below)] = subject
        return (below,)
    fields = tuple([scope.register(sort) for sort in head.arguments])
    scope.block += [Load(field, subject, i) for i, field in enumerate(fields)]
    scope.known[App(head, fields)] = subject
    return fields
