"""Formulas of linear arithmetic, and the one place that calls z3.

Formulas are written as SMT-LIB text, which is many times quicker than z3's Python operators. A
part whose value is known is a Python `bool` or `int` and is folded away; any other is the name of
a shared subformula. z3 is bounded and charged by its own counts, which do not depend on the load.
Writing and solving raise Exhausted once the budget is spent.
"""

import re
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import attrs

from asfpy.resources.budget import Budget, charge

Truth = bool | str
Number = int | str

_MOST_PARTS = 150_000
# The older of z3's two arithmetic solvers is the quicker one on sums of choices.
_SIMPLEX = 2
_READABLE = 2_000
_SHRINKING_EFFORT = 100_000
#: The work of writing a part, and how many are paid for at once.
_WRITING_WORK, _BATCH = 3.5, 64
#: The work of starting z3, and of its reading a part.
_STARTING_WORK, _READING_WORK = 2_500, 3
#: The work for each event in z3's statistics. Its resource count alone tracks its time too loosely.
_SOLVING_WORK = {
    "rlimit count": 0.01,
    "decisions": 1.3,
    "propagations": 0.12,
    "added eqs": 0.7,
    "mk clause": 1.2,
    "arith conflicts": 50,
    "arith pivots": 3.5,
    "arith row summations": 0.3,
}
#: What all of these come to for a unit of effort, which is the resource count, in a hard search.
_EFFORT_WORK = 0.06
_VALUE = re.compile(r"define-fun (x\d+) \(\) \w+\s+\(?(-?) ?(\w+)")
_DIGITS = {"false": "0", "true": "1"}


class TooLarge(Exception):
    """A formula is past any hope of being solved."""


@attrs.frozen
class Model:
    values: Mapping[str, int]

    def __call__(self, unknown: Truth | Number) -> int:
        return self.values.get(unknown, 0) if isinstance(unknown, str) else int(unknown)


class Formula:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._unknowns: list[str] = []
        self._unbounded: list[str] = []
        self._parts: dict[str, str] = {}
        self._required: list[Truth] = []
        self._written = 0
        self._solving_work = 0.0
        #: Whether `solve` gave up, so that more effort may find a model.
        self.undecided = False

    def __len__(self) -> int:
        return len(self._parts)

    def truth(self) -> Truth:
        return self._unknown("Bool")

    def number(self, least: int, most: int | None = None) -> Number:
        unknown = self._unknown("Int")
        self.require(self.at_least(unknown, least))
        if most is None:
            self._unbounded.append(unknown)
        else:
            self.require(self.at_least(most, unknown))
        return unknown

    def require(self, *truths: Truth) -> None:
        self._required += truths

    def all(self, truths: Iterable[Truth]) -> Truth:
        return self._junction("and", truths, neutral=True)

    def any(self, truths: Iterable[Truth]) -> Truth:
        return self._junction("or", truths, neutral=False)

    def negation(self, truth: Truth) -> Truth:
        return not truth if isinstance(truth, bool) else self._part("not", truth)

    def implies(self, premise: Truth, conclusion: Truth) -> Truth:
        return self.any([self.negation(premise), conclusion])

    def at_most_one(self, truths: list[Truth]) -> Truth:
        clashes = (self.all([a, b]) for i, a in enumerate(truths) for b in truths[:i])
        return self.negation(self.any(clashes))

    def sum(self, numbers: Iterable[Number]) -> Number:
        numbers = list(numbers)
        known = sum(n for n in numbers if isinstance(n, int))
        terms: list[Number] = [*sorted(n for n in numbers if isinstance(n, str))]
        terms += [known] if known or not terms else []
        return terms[0] if len(terms) == 1 else self._part("+", *terms)

    def choice(self, truth: Truth, then: Number, otherwise: Number = 0) -> Number:
        if isinstance(truth, bool) or then == otherwise:
            return then if truth else otherwise
        return self._part("ite", truth, then, otherwise)

    def at_least(self, left: Number, right: Number, margin: int = 0) -> Truth:
        if isinstance(left, int) and isinstance(right, int):
            return left >= right + margin
        if left == right:
            return margin <= 0
        return self._part(">" if margin else ">=", left, right)

    def solve(self, effort: int) -> Model | None:
        """A model, if one is found within the budget and `effort`, z3's resource limit."""
        goal = self.all(self._required)
        if isinstance(goal, bool):
            return Model({}) if goal else None
        self._budget.spend(_STARTING_WORK + _READING_WORK * len(self))
        self._solving_work = 0
        import z3

        lets = "".join(f"(let (({name} {text}))" for text, name in self._parts.items())
        solver = z3.SimpleSolver(ctx=z3.Context())
        solver.set("smt.arith.solver", _SIMPLEX)
        solver.from_string(
            f"{''.join(self._unknowns)}(assert {lets}{goal}{')' * len(self._parts)})"
        )
        model = self._check(solver, effort)
        return self._smaller(model, solver) if model and len(self) < _READABLE else model

    def _smaller(self, model: Model, solver: Any) -> Model:
        """The solver likes numbers such as 8366, and a reader likes 1."""
        for bound in (20, 3, 1):
            if any(model(name) > bound for name in self._unbounded):
                solver.from_string("".join(f"(assert (<= {x} {bound}))" for x in self._unbounded))
                if (smaller := self._check(solver, _SHRINKING_EFFORT)) is None:
                    break
                model = smaller
        return model

    def _check(self, solver: Any, effort: int) -> Model | None:
        import z3

        # To z3, a limit of 0 is none.
        allowed = max(1, int(min(effort, self._budget.work / _EFFORT_WORK)))
        milliseconds = max(1, int(min(self._budget.seconds, 1e6) * 1000))
        solver.set(rlimit=allowed, timeout=milliseconds, ctrl_c=False)
        # z3 would swallow Ctrl-C, and Python sees no signal while its main thread is in C.
        with ThreadPoolExecutor(1) as pool:
            try:
                answer = pool.submit(solver.check).result()
            except BaseException:
                solver.interrupt()
                raise
        self._charge(dict(iter(solver.statistics())))
        self.undecided = answer == z3.unknown
        if self.undecided and allowed < effort:
            # The budget stopped it, and a caller must not think that the whole effort was in vain.
            charge(self._budget.work)
        if answer != z3.sat:
            return None
        # Reading the text of a model is also far quicker than asking for each value.
        values = _VALUE.findall(solver.model().sexpr())
        return Model({name: int(minus + _DIGITS.get(text, text)) for name, minus, text in values})

    def _charge(self, counts: Mapping[str, float]) -> None:
        """The counts run on from one check of a solver to the next."""
        total = sum(work * counts.get(event, 0) for event, work in _SOLVING_WORK.items())
        charge(total - self._solving_work)
        self._solving_work = total

    def _unknown(self, sort: str) -> str:
        name = f"x{len(self._unknowns)}"
        self._unknowns.append(f"(declare-const {name} {sort})")
        return name

    def _junction(self, operator: str, truths: Iterable[Truth], *, neutral: bool) -> Truth:
        open_ones: dict[str, None] = {}
        for truth in truths:
            if isinstance(truth, str):
                open_ones[truth] = None
            elif truth != neutral:
                return truth
        if len(open_ones) > 1:
            return self._part(operator, *open_ones)
        return next(iter(open_ones), neutral)

    def _part(self, operator: str, *operands: Number) -> str:
        words = [x if isinstance(x, str) else str(x) if x >= 0 else f"(- {-x})" for x in operands]
        count = len(self._parts)
        if count > _MOST_PARTS:
            raise TooLarge
        if self._written % _BATCH == 0:
            self._budget.spend(_BATCH * _WRITING_WORK)
        self._written += 1
        return self._parts.setdefault(f"({operator} {' '.join(words)})", f"t{count}")
