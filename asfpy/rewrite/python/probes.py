"""Printers whose code also measures the run."""

from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.plan.statements import (
    Add,
    Build,
    Call,
    Compute,
    Jump,
    Leap,
    Load,
    Routine,
    Statement,
    Step,
    operands,
)
from asfpy.rewrite.python.printer import Lines, Printer
from asfpy.terms.term import Var


class _Probe(Printer):
    def leap(self, leap: Leap) -> Lines:
        return iter(())  # It must see each step.


class ProfilePrinter(_Probe):
    """Counts the steps of each rule in `counts`."""

    def step(self, step: Step, slow: bool) -> Lines:
        yield from super().step(step, slow)
        if step.counted:
            yield f"counts[{step.rule if step.inlined is None else step.inlined}] += 1"


class SpanPrinter(_Probe):
    """Finds the span: how long the run would take if each step took one tick and began as soon as
    the steps that it depends on were done.

    `now` is when a routine knows that it has come this far, and `t` before a register's name is
    when that value is complete. The global `clock` carries a time into a call and out of it.
    """

    def __init__(self, plan: Planner) -> None:
        super().__init__(plan)
        self._timed: set[Var] = set()

    def loops(self, jump: Jump) -> bool:
        return not jump.context

    def body(self, routine: Routine) -> Lines:
        self._timed.clear()
        yield from super().body(routine)

    def prologue(self) -> Lines:
        yield "global fuel, clock"
        yield "now = clock"

    def step(self, step: Step, slow: bool) -> Lines:
        yield from super().step(step, slow)
        if step.counted:
            yield "now += 1"

    def computed(self, value: str, grows: bool) -> Lines:
        yield "clock = now + 1"
        yield from super().computed(value, grows)

    def statement(self, statement: Statement) -> Lines:
        times = [
            f"t{x.name}" for x in operands(statement) if isinstance(x, Var) and x in self._timed
        ]
        ready = f"max(now, {', '.join(times)})" if times else "now"
        if isinstance(statement, Load | Add | Build | Compute):
            if times:
                self._timed.add(statement.target)
                yield f"t{statement.target.name} = {ready}"
        elif isinstance(statement, Call):
            self._timed.add(statement.target)
            yield f"clock = {ready}"
        elif not (isinstance(statement, Jump) and statement.context):
            yield f"clock = now = {ready}"
        yield from super().statement(statement)
        if isinstance(statement, Call):
            yield f"t{statement.target.name} = clock"
