"""Straight-line code: evaluating terms whose variables are registers.

This is value numbering. A scope knows which applications already stand in a register, because
they were matched or computed on the way here, and it computes none of them again.
"""

import operator
from collections import ChainMap
from collections.abc import Callable, Iterator
from typing import Protocol

from asfpy.rewrite.plan.layout import Layout
from asfpy.rewrite.plan.operations import is_operation
from asfpy.rewrite.plan.statements import Add, Block, Build, Call, Compute, Jump, Return, operands
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import fold
from asfpy.terms.term import App, Chain, Term, Var, children, iterate, rebuild


class Planning(Protocol):
    """What the code of one routine may ask of the `Planner`, which has all the routines."""

    layout: Layout
    shortcuts: bool
    rule_numbers: dict[Rule, int]
    costly: set[Symbol]
    entries: dict[Symbol, int]

    def add(self, parameters: tuple[Var, ...], write: Callable[["Scope"], None]) -> int: ...
    def outline(self, term: Term) -> tuple[int, tuple[Var, ...]]: ...
    def as_call(self, term: Term) -> App: ...
    def remainder(self, subject: App, rules: tuple[Rule, ...]) -> tuple[int, tuple[Var, ...]]: ...
    def is_constant(self, term: Term) -> bool: ...
    def lowered(self, term: Term) -> Term: ...
    def rewriting(self, operator: Symbol, term: Term) -> Term: ...


def register(number: int, sort: Sort) -> Var:
    return Var(f"r{number}", sort)


class Scope:
    """A block that is being written, and what is known at its end."""

    def __init__(self, planner: Planning, routine: int, block: Block, fresh: Iterator[int]) -> None:
        self.planner = planner
        self.layout = planner.layout
        self.routine = routine
        self.block = block
        self.fresh = fresh
        self.known: ChainMap[Term, Term] = ChainMap()
        #: Whether falling through goes on with a search, which no jump may give up.
        self.searching = False

    @property
    def depth(self) -> int:
        return len(self.known.maps)

    def branch(self, *, searching: bool = False) -> "Scope":
        inner = Scope(self.planner, self.routine, [], self.fresh)
        inner.searching = searching or self.searching
        inner.known = self.known.new_child()
        return inner

    def register(self, sort: Sort) -> Var:
        return register(next(self.fresh), sort)

    def value(self, term: Term) -> Term:
        """Evaluate a term, and give the operand that then holds its normal form."""
        if isinstance(term, Var):
            return term
        done: dict[Term, Term] = {}
        for node in self._schedule(term):
            below = tuple([done.get(child, child) for child in children(node)])
            done[node] = self._apply(node, below)
        return done[term]

    def operand(self, term: Term) -> Term:
        """As `value`, but a closed term is a pattern, and stays as it is."""
        return term if term.closed else self.value(term)

    def held(self, term: Term) -> Var:
        """Evaluate a term into a register of its own, so that it can be given its own pattern."""
        value, copy = self.value(term), self.register(term.sort)
        self.block.append(Add(copy, value, 0))
        return copy

    def finish(self, term: Term) -> None:
        """Leave the routine with the normal form of a term."""
        start = len(self.block)
        result = self.value(term)
        context: list[Add | Build] = []
        for last in reversed(self.block[start:]):
            if isinstance(last, Add | Build):
                context.append(last)
                continue
            context.reverse()
            if isinstance(last, Call) and self._can_jump(last, context, result):
                self.block[-len(context) - 1 :] = [Jump(last, tuple(context))]
                return
            break
        self.block.append(Return(result))

    def build(self, symbol: Symbol, below: tuple[Term, ...], times: int = 1) -> Term:
        """Apply a symbol to operands, without trying its rules. A successor may be repeated."""
        target = self.register(symbol.result)
        if symbol in self.layout.successors:
            self.block.append(Add(target, below[0], times))
        elif is_operation(symbol):
            self.block.append(Compute(target, symbol.operation, symbol.uses[0], below))
        else:
            self.block.append(Build(target, symbol, below))
        return target

    def call(self, sort: Sort, routine: int, args: tuple[Term, ...]) -> Var:
        self.block.append(Call(target := self.register(sort), routine, args))
        return target

    def residue(self, term: Term) -> Term:
        """A term with the parts that are known replaced by their operands."""

        def replace(node: Term, below: list[Term]) -> Term:
            if isinstance(node, Var) or node in self.known:
                return self.known.get(node, node)
            if any(map(operator.is_not, below, children(node))):
                node = rebuild(node, node.symbol, tuple(below))
            return node if self.is_constant(node) else self.known.get(node, node)

        return fold(term, replace)

    def is_constant(self, term: Term) -> bool:
        return term.closed and self.planner.is_constant(term)

    def waits(self, term: App) -> frozenset[int]:
        """The arguments of a selector that wait, unless all of them would cost no step anyway."""
        waiting = self.layout.waiting.get(term.symbol, frozenset())
        idle = all(self.layout.is_passive(term.args[i]) for i in waiting)
        return frozenset() if idle else waiting

    def _schedule(self, term: App) -> list[App]:
        """The applications that are evaluated whatever any selector chooses, innermost first.

        One that also stands in a waiting argument comes before that selector, which then uses it.
        """
        strict = self._postorder(term, set())
        return self._postorder(term, set(strict)) if any(map(self.waits, strict)) else strict

    def _postorder(self, term: App, needed: set[App]) -> list[App]:
        order: list[App] = []
        seen: set[tuple[Term, bool]] = set()
        stack: list[tuple[Term, bool | None]] = [(term, True)]
        while stack:
            node, strict = stack.pop()
            if isinstance(node, Var):
                continue
            if strict is None:
                order.append(node)
            elif (node, strict := strict or node in needed) not in seen:
                seen.add((node, strict))
                if strict:
                    stack.append((node, None))
                waiting = self.waits(node)
                below = () if node in self.known or self.is_constant(node) else children(node)
                stack += [
                    (child, strict and i not in waiting)
                    for i, child in enumerate(below)
                    if needed or i not in waiting
                ][::-1]
        return order

    def _apply(self, node: App, below: tuple[Term, ...]) -> Term:
        if self.is_constant(node) or node in self.known:
            return self.known.get(node, node)
        waiting = self.waits(node)
        below = tuple([self.residue(t) if i in waiting else t for i, t in enumerate(below)])
        key = rebuild(node, node.symbol, below)
        if key not in self.known:
            self.known[key] = self._compute(node, key, below, lazy=bool(waiting))
        return self.known[key]

    def _compute(self, node: App, key: Term, below: tuple[Term, ...], lazy: bool) -> Term:
        routine = self.planner.entries.get(node.symbol)
        if routine is None and node.symbol in self.layout.successors:
            return self.build(node.symbol, below, node.count if isinstance(node, Chain) else 1)
        if isinstance(node, Chain):  # By halves, so that the code is short however long the run.
            half, _ = self.planner.outline(
                iterate(node.symbol, node.count // 2, Var("", node.sort))
            )
            twice = self.call(node.sort, half, (self.call(node.sort, half, below),))
            return self.value(App(node.symbol, (twice,))) if node.count % 2 else twice
        if lazy:
            routine, below = self.planner.outline(key)
        if routine is None:
            return self.build(node.symbol, below)
        return self.call(node.sort, routine, below)

    def _can_jump(self, call: Call, context: list[Add | Build], result: Term) -> bool:
        if not context:
            return result == call.target
        if call.routine != self.routine or result != context[-1].target:
            return False
        hole = call.target
        for statement in context:
            if isinstance(statement, Add) and statement.source == hole:
                if sum(operands(other).count(hole) for other in context) > 1:
                    return False
                hole = statement.target
        return sum(operands(statement).count(hole) for statement in context) == (hole != result)
