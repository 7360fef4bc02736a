"""Evaluation on numbered values, in which every call is worked out only once.

The prover tests with very many tiny calls, which would spend their time in starting an engine.
"""

import contextlib
from collections import Counter
from collections.abc import Sequence

from asfpy.kernel.induction.arithmetic import SIZE
from asfpy.kernel.induction.theory import Domain
from asfpy.resources.budget import charge
from asfpy.resources.threads import cached_property
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, WorkLimits
from asfpy.terms.laws import holds_laws
from asfpy.terms.literal import literal
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Rule, binders, patterns
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import fold
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var, compare, nodes

Row = tuple[int, ...]
#: The number for a call that is stuck, or takes too long.
UNKNOWN = 0

_STEPS, _FEWEST_STEPS = 1_500, 30
_DEEPEST = 70
_LARGEST = 150
_STEP_WORK = 5
_ENGINE_WORK = 250


class _TooLong(Exception):
    pass


class Table:
    def __init__(self, domain: Domain, sample: System) -> None:
        self._domain, self._sample = domain, sample
        #: The root and the arguments of each value.
        self.shapes: dict[int, tuple[Symbol, Row]] = {}
        self._terms: dict[int, Term] = {}
        self._sizes: dict[int, int] = {}
        self._numbers: dict[tuple[Symbol, Row], int] = {}
        self._calls: dict[Symbol, dict[Row, int]] = {}
        self._steps, self._long = 0, Counter[Symbol]()
        lawful = (r for r in sample.rules if sample.has_laws and holds_laws(*patterns(r)))
        self._with_laws = {*sample.operators, *(rule.left.symbol for rule in lawful)}

    def term(self, number: int) -> Term:
        return self._terms[number]

    def number(self, term: Term) -> int:
        def node(part: Term, below: list[int]) -> int:
            count = part.count if isinstance(part, Chain) else 1
            if isinstance(part, Var) or count > _LARGEST:
                return UNKNOWN
            for _ in range(count):
                below = [self._value(part.symbol, tuple(below))]
            return below[0]

        return fold(term, node)

    def _value(self, f: Symbol, row: Row) -> int:
        if (known := self._numbers.get((f, row))) is not None:
            return known
        charge(_STEP_WORK)
        domain = self._domain
        is_given = (
            f.role in (Role.LITERAL, Role.PARAMETER) or f in domain.free or f in domain.values
        )
        is_large = isinstance(f.value, int) and f.value.bit_length() > _LARGEST
        if is_large or not (is_given and all(row)):
            return UNKNOWN
        term = App(f, tuple([self._terms[n] for n in row]))
        counted = domain.counted(term)
        size = bool(row) + sum(self._sizes[n] for n in row if self._terms[n] in counted)
        if size > _LARGEST:
            return UNKNOWN
        number = self._numbers[f, row] = len(self._terms) + 1
        self.shapes[number], self._terms[number], self._sizes[number] = (f, row), term, size
        return number

    def calls(self, f: Symbol, rows: Sequence[Row]) -> Row:
        known = self._calls.setdefault(f, {})
        return tuple([known[row] if row in known else self._first_call(f, row) for row in rows])

    def _first_call(self, f: Symbol, row: Row) -> int:
        """The more calls of a function have been long, the fewer steps the next one gets."""
        self._steps = allowed = _FEWEST_STEPS + _STEPS // (1 + self._long[f])
        try:
            result = self._call(f, row, 0)
        except _TooLong:
            result = UNKNOWN
        self._long[f] += allowed - self._steps > _FEWEST_STEPS
        charge(_STEP_WORK * (allowed - self._steps))
        return self._calls[f].setdefault(row, result)

    def _call(self, f: Symbol, row: Row, depth: int) -> int:
        known = self._calls.setdefault(f, {})
        if (result := known.get(row)) is None:
            self._steps -= 1
            if self._steps < 0 or depth > _DEEPEST:
                raise _TooLong
            result = known[row] = self._result(f, row, depth)
        return result

    def _result(self, f: Symbol, row: Row, depth: int) -> int:
        if not all(row) and f not in self._domain.waiting:
            return UNKNOWN
        if f.operation or f in self._with_laws:
            return self._by_terms(f, row)
        for rule in self._sample.rules_of.get(f, ()):
            found: dict[Term, int] = {}
            if self._fit(rule.left.args, row, found) and self._hold(rule, found, depth):
                return self._evaluate(rule.right, found, depth + 1)
        return self._value(f, row)

    def _fit(self, patterns: Sequence[Term], row: Row, found: dict[Term, int]) -> bool:
        for pattern, number in zip(patterns, row, strict=False):
            if isinstance(pattern, Var):
                if found.setdefault(pattern, number) != number:
                    return False
            elif not number:
                raise _TooLong
            elif (shape := self.shapes[number])[0] is not pattern.symbol or not self._fit(
                pattern.args, shape[1], found
            ):
                return False
        return True

    def _hold(self, rule: Rule, found: dict[Term, int], depth: int) -> bool:
        for i, condition in enumerate(rule.conditions):
            left = self._evaluate(condition.left, found, depth + 1)
            if i in binders(rule):
                holds = self._fit((condition.right,), (left,), found)
            elif left and (right := self._evaluate(condition.right, found, depth + 1)):
                holds = (left == right) == condition.positive
            else:
                raise _TooLong
            if not holds:
                return False
        return True

    def _evaluate(self, term: Term, found: dict[Term, int], depth: int) -> int:
        if isinstance(term, Var):
            return found.get(term, UNKNOWN)
        if depth > _DEEPEST:
            raise _TooLong
        f, args = term.symbol, term.args
        if not (waiting := self._domain.waiting.get(f)):
            return self._call(f, tuple([self._evaluate(t, found, depth + 1) for t in args]), depth)
        row = [
            0 if i in waiting else self._evaluate(t, found, depth + 1) for i, t in enumerate(args)
        ]
        for rule in self._sample.rules_of[f]:
            own: dict[Term, int] = {}
            if self._fit(rule.left.args, tuple(row), own) and self._hold(rule, own, depth):
                wanted = (i for i in waiting if rule.left.args[i] in nodes(rule.right))
                own |= {
                    rule.left.args[i]: self._evaluate(args[i], found, depth + 1) for i in wanted
                }
                return self._evaluate(rule.right, own, depth + 1)
        return UNKNOWN

    def _by_terms(self, f: Symbol, row: Row) -> int:
        args = tuple([self._terms[n] for n in row])
        if f.operation == SIZE:
            return self._value(literal(f.result, self._sizes[row[0]]).symbol, ())
        if f.operation == "equal":
            return self._value(f.uses[row[0] != row[1]], ())
        if f.operation == "maximum":
            return row[compare(*args) < 0]
        if f.operation and f.operation != "power":
            return (
                self._value(result.symbol, ())
                if (result := apply_primitive(App(f, args)))
                else UNKNOWN
            )
        charge(_ENGINE_WORK)
        with contextlib.suppress(LimitError):
            return self.number(
                self._engine.evaluate(App(f, args), WorkLimits(_STEPS, max_memory=256)).term
            )
        charge(_STEPS)
        return UNKNOWN

    @cached_property
    def _engine(self) -> Evaluator:
        return Evaluator(self._sample, "python")
