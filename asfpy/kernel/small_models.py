"""Conditions that hold for all values, shown by trying every way in which those can be related.

Comparisons and parameter functions can tell little about n values: which are equal, which is the
greater, and what a formal answers. So n small values can stand for them, with every table of
answers that the axioms allow. A function that could tell more is not looked into: its call counts
as one more unknown value. Whoever relies on the result must show that each such call has a value.
"""

import contextlib
import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols, sorts_holding
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import fold, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var

#: They hold if all the conditions of some row do. No condition binds a variable.
Rows = Sequence[Sequence[Condition]]
_Table = Mapping[App, Term]

_MOST_CASES = 4_000
_MOST_TRIES = 50_000
_LIMITS = Limits(max_steps=200)


def implication(premises: Sequence[Condition], *conclusions: Condition) -> Rows:
    """That a premise fails, or one of the conclusions holds."""
    denials = (Condition(c.left, c.right, not c.positive) for c in premises)
    return [[condition] for condition in (*denials, *conclusions)]


def as_rows(axiom: Axiom) -> Rows:
    return implication(axiom.conditions, Condition(axiom.left, axiom.right))


def always(system: System, values: Collection[Symbol], rows: Rows, *, exact: bool = False) -> bool:
    """Whether the rows are shown to hold, if every value is built of `values`.

    If it is to be `exact`, no call is taken to have a value.
    """
    models = _Models(system, values)
    goal = models.abstracted(rows)
    if exact and not all(call.symbol.role is Role.LITERAL for call in models.calls_in(goal)):
        return False
    with contextlib.suppress(_GivenUp, LimitError):
        return not any(map(models.is_counterexample, itertools.repeat(goal), models.cases(goal)))
    return False


class _GivenUp(Exception):
    pass


class _Unanswered(Exception):
    """The table lacks the call of a formal, which is the argument."""


def _unknowns(rows: Rows) -> tuple[Var, ...]:
    return variables(*(side for row in rows for c in row for side in (c.left, c.right)))


def _instance(rows: Rows, chosen: Mapping[Var, Term]) -> Rows:
    return [[c.map(lambda term: substitute(term, chosen)) for c in row] for row in rows]


class _Models:
    def __init__(self, system: System, values: Collection[Symbol]) -> None:
        self._system = system
        self._builders: dict[Sort, list[Symbol]] = {}
        for value in filter(values.__contains__, system.symbols):
            self._builders.setdefault(value.result, []).append(value)
        concealed = (f for f in values if f in system.hidden and f.result not in system.hidden)
        self._is_shown = not (system.representation or any(concealed))
        self._private = sorts_holding(filter(system.hidden.__contains__, values), values)
        self._calls: dict[App, Var] = {}
        self._results: dict[App, Term] = {}
        self._tries = itertools.count()
        stated = (self.abstracted(as_rows(axiom)) for axiom in system.axioms)
        self._axioms = [rows for rows in stated if self._is_usable(rows)]

    def _is_usable(self, axiom: Rows) -> bool:
        """An axiom says nothing of the hidden values that no closed term reaches."""
        sorts = {x.sort for x in _unknowns(axiom)}
        is_shown = self._is_shown and sorts.isdisjoint(self._private)
        return not self.calls_in(axiom) and (is_shown or all(map(self._is_open, sorts)))

    def _is_open(self, sort: Sort) -> bool:
        """Whether its values are all literals, or all abstract."""
        return bool(sort.literals or sort.parameter) and sort not in self._builders

    def _constants(self, sort: Sort) -> list[Term]:
        """All the values of a sort, if they are constants."""
        builders = self._builders.get(sort, [])
        is_finite = not (sort.literals or sort.parameter or any(f.arguments for f in builders))
        return [App(f) for f in builders] if is_finite else []

    def _is_small(self, sort: Sort) -> bool:
        """Whether its values have no parts that a pattern could see."""
        return self._is_open(sort) or bool(self._constants(sort))

    def _tells_little(self, function: Symbol) -> bool:
        if function.role is Role.PARAMETER:
            return function not in self._system.rules_of and bool(self._constants(function.result))
        return all(
            f.role not in (Role.LITERAL, Role.PARAMETER)
            # Each sort has its own small values, too few to be ordered among those of another.
            and (f.role is not Role.PRIMITIVE or (f.uses and len(set(f.arguments)) == 1))
            and all(map(self._is_small, (*f.arguments, f.result)))
            for f in reachable_symbols(self._system, [function])
        )

    def abstracted(self, rows: Rows) -> Rows:
        """With a variable for each call that could tell more."""

        def kept(node: Term, below: list[Term]) -> Term:
            if isinstance(node, Var):
                return node
            if not isinstance(node, Chain) and self._tells_little(node.symbol):
                return App(node.symbol, tuple(below))
            return self._calls.setdefault(node, Var(f" call {len(self._calls)}", node.sort))

        def sides(left: Term, right: Term) -> tuple[Term, ...]:
            if not (
                isinstance(left, App) and isinstance(right, App) and self._are_tuples(left, right)
            ):
                return fold(left, kept), fold(right, kept)
            parts = zip(*map(sides, left.args, right.args), strict=True)
            return tuple(App(left.symbol, args) for args in parts)

        def condition(c: Condition) -> Condition:
            left, right = sides(c.left, c.right)
            return Condition(left, right, c.positive)

        return [list(map(condition, row)) for row in rows]

    def _are_tuples(self, left: App, right: App) -> bool:
        """Whether both are tuples, which are equal just if their parts are."""
        are_tuples = {left.symbol.role, right.symbol.role} == {Role.TUPLE}
        return are_tuples and left.symbol not in self._system.rules_of

    def calls_in(self, rows: Rows) -> list[App]:
        unknowns = _unknowns(rows)
        return [call for call, x in self._calls.items() if x in unknowns]

    def cases(self, rows: Rows) -> Iterator[dict[Var, Term]]:
        unknowns = _unknowns(rows)

        def choices(sort: Sort) -> list[Term]:
            numbers = range(sum(x.sort is sort for x in unknowns))
            if sort.literals and self._is_small(sort):
                return [literal(sort, number) for number in numbers]
            return self._constants(sort) or [Var(f" value {number}", sort) for number in numbers]

        return _choices(unknowns, [choices(x.sort) for x in unknowns])

    def is_counterexample(self, rows: Rows, case: Mapping[Var, Term]) -> bool:
        """Whether the rows fail for some table that satisfies the axioms on these values."""
        goals = [(_instance(rows, case), False)]
        known = dict.fromkeys(case.values())
        for axiom in self._axioms:
            unknowns = _unknowns(axiom)
            options = [[value for value in known if value.sort is x.sort] for x in unknowns]
            goals += [(_instance(axiom, chosen), True) for chosen in _choices(unknowns, options)]
        return self._can_meet(goals, {})

    def _can_meet(self, goals: Sequence[tuple[Rows, bool]], table: _Table) -> bool:
        for i, (rows, wanted) in enumerate(goals):
            try:
                if any(all(self._holds(c, table) for c in row) for row in rows) != wanted:
                    return False
            except _Unanswered as gap:
                (call,) = gap.args
                tables = ({**table, call: answer} for answer in self._constants(call.sort))
                return any(self._can_meet(goals[i:], longer) for longer in tables)
        return True

    def _holds(self, condition: Condition, table: _Table) -> bool:
        def value(node: Term, below: list[Term]) -> Term:
            if isinstance(node, Var):
                return node
            call = App(node.symbol, tuple(below))
            if node.symbol.role is Role.TUPLE:
                return call
            if node.symbol.role is not Role.PARAMETER:
                return self._evaluate(call)
            if call not in table:
                raise _Unanswered(call)
            return table[call]

        if next(self._tries) > _MOST_TRIES or len(table) > 100:
            raise _GivenUp
        return (fold(condition.left, value) == fold(condition.right, value)) == condition.positive

    def _evaluate(self, call: App) -> Term:
        if call not in self._results:
            self._results[call] = result = normalise(self._system, call, _LIMITS)[0]
            is_given = isinstance(result, Var) or result.symbol.role is Role.LITERAL
            if not (is_given or result in self._constants(result.sort)):
                raise _GivenUp
        return self._results[call]


def _choices(unknowns: Sequence[Var], options: Sequence[list[Term]]) -> Iterator[dict[Var, Term]]:
    if math.prod(map(len, options)) > _MOST_CASES:
        raise _GivenUp
    return (dict(zip(unknowns, row, strict=True)) for row in itertools.product(*options))
