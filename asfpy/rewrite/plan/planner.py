"""From a flat system to a plan: a routine for each function, and what can be said of them."""

import itertools
from collections import deque
from collections.abc import Callable, Collection, Iterable

from asfpy.rewrite.plan.layout import LONGEST_UNCOUNTED, Layout
from asfpy.rewrite.plan.matcher import Matcher, conclude
from asfpy.rewrite.plan.operations import LONGEST_FLAT, is_operation, joined
from asfpy.rewrite.plan.scope import Scope, register
from asfpy.rewrite.plan.statements import (
    FORCE,
    Block,
    Build,
    Call,
    Compute,
    Primitive,
    Return,
    Routine,
    Statement,
    call_of,
    walk,
)
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.graphs import components
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import fold, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Chain, Term, Var, children, nodes, rebuild

#: A routine that takes more calls than this, all told, is treated like one that recurses.
_BRIEF = 100


class Planner:
    """A plan in which the functions in `memo` remember their results.

    With `parallel` it has offers. With `shortcuts` it has leaps, and heeds `{memo}`.
    """

    def __init__(
        self,
        system: System,
        memo: Collection[Symbol] = (),
        parallel: bool = False,
        shortcuts: bool = True,
    ) -> None:
        refuse_new_variables(system.rules)
        self.shortcuts = shortcuts
        self.layout = Layout(system)
        self.rule_numbers = {rule: number for number, rule in enumerate(system.rules)}
        #: The functions whose applications are worth offering to another worker.
        self.costly = self.layout.unbounded() if parallel else set()
        self.routines = [Routine((register(0, Sort("")),))]
        #: The routine that rewrites a symbol applied to normal forms.
        self.entries: dict[Symbol, int] = {}
        #: For a selector, the one whose waiting arguments are still parts of the input term.
        self.lazy_entries: dict[Symbol, int] = {}
        #: For an operator with laws, the one that joins two values. Its entry takes the result.
        self.joins: dict[Symbol, int] = {}
        self._costly_operations: set[int] = set()
        self._outlined: dict[object, int] = {}
        self._constant: dict[Term, bool] = {}
        self._queue: deque[tuple[int, Callable[[Scope], None]]] = deque()
        for symbol in list(self.layout.active):
            self._declare(symbol, remembers=symbol in memo or (shortcuts and symbol.memo))
        for symbol in (symbol for symbol in system.symbols if symbol.has_laws):
            halves = (register(i, sort) for i, sort in enumerate(symbol.arguments))
            self.joins[symbol] = self.outline(joined(symbol, *halves))[0]
        while self._queue:
            number, write = self._queue.popleft()
            routine = self.routines[number]
            first = max((int(p.name[1:]) + 1 for p in routine.parameters), default=0)
            write(Scope(self, number, routine.body, itertools.count(first)))
        #: The routines that end soon on any arguments, and those of them that take memory.
        self.brief: set[int] = set()
        self._allocating: set[int] = set()
        #: The routines that must watch the limits. Any other soon ends or calls one of them.
        self.watchful: set[int] = set()
        #: Two routines have the same number here if each can lead to the other.
        self.cycles: dict[int, int] = {}
        self._study_calls()

    def add(self, parameters: tuple[Var, ...], write: Callable[[Scope], None]) -> int:
        """A new routine, whose body is written later."""
        self._queue.append((len(self.routines), write))
        self.routines.append(Routine(parameters))
        return len(self.routines) - 1

    def outline(self, term: Term) -> tuple[int, tuple[Var, ...]]:
        """A routine that evaluates a term, and the arguments to call it with."""
        args = variables(term)
        renaming = {x: register(i, x.sort) for i, x in enumerate(args)}
        shape = substitute(term, renaming)
        if shape not in self._outlined:
            self._outlined[shape] = self.add(tuple(renaming.values()), lambda s: conclude(s, shape))
        return self._outlined[shape], args

    def as_call(self, term: Term) -> App:
        """A small term that has the same normal form, and takes the same steps."""
        call = self._invoking(*self.outline(term), term.sort)
        if not self.costly.isdisjoint(symbols(term)):
            self.costly.add(call.symbol)
        return call

    def lowered(self, term: Term) -> Term:
        """A term to evaluate, with calls and operations in place of the operators with laws."""

        def lower(node: Term, below: list[Term]) -> Term:
            if isinstance(node, Var) or (node.closed and self.is_constant(node)):
                return node
            if node.symbol.has_laws:
                return self.rewriting(node.symbol, joined(node.symbol, *below))
            return rebuild(node, node.symbol, tuple(below))

        return fold(term, lower)

    def rewriting(self, operator: Symbol, term: Term) -> Term:
        """The call that tries the rules of an operator with laws on normal elements."""
        if operator not in self.entries:
            return term
        call = self._invoking(self.entries[operator], (term,), operator.result)
        if operator in self.costly:
            self.costly.add(call.symbol)
        return call

    def remainder(self, subject: App, rules: tuple[Rule, ...]) -> tuple[int, tuple[Var, ...]]:
        """A routine that tries only some of the rules on a subject, and its arguments."""
        args, key = variables(subject), (subject, rules)
        if key not in self._outlined:
            self._outlined[key] = self.add(args, lambda s: Matcher(subject).choose(s, rules))
        return self._outlined[key], args

    def is_constant(self, term: Term) -> bool:
        """Whether a term is closed and passive. Asking of all its parts takes linear time."""
        if term not in self._constant:
            for node in nodes(term):
                passive = isinstance(node, App) and node.symbol not in self.layout.active
                if passive and isinstance(node, App):
                    is_long = node.symbol.assoc and len(node.args) > LONGEST_FLAT
                    passive = not (is_long or is_operation(node.symbol))
                if isinstance(node, Chain) and node.symbol not in self.layout.successors:
                    passive = passive and node.count <= LONGEST_UNCOUNTED
                self._constant[node] = passive and all(self._constant[c] for c in children(node))
        return self._constant[term]

    def is_slow(self, block: Block) -> bool:
        """Whether a block calls a routine that is not brief."""
        calls = filter(None, map(call_of, walk(block)))
        return any(call.routine not in self.brief for call in calls)

    def computes(self, block: Block) -> bool:
        """Whether a block calls a built-in operation that may be long, as one on big numbers."""
        calls = filter(None, map(call_of, walk(block)))
        return any(call.routine in self._costly_operations for call in calls)

    def allocates(self, statement: Statement) -> bool:
        """Whether a statement that does not watch the limits takes memory, if nothing is stuck."""
        if isinstance(statement, Build):
            return not self.layout.is_stuck(statement.symbol)
        if isinstance(statement, Primitive):
            return not statement.symbol.uses
        call = call_of(statement)
        return call.routine in self._allocating if call else isinstance(statement, Compute)

    def _declare(self, symbol: Symbol, remembers: bool) -> None:
        sorts = (symbol.result,) if symbol.has_laws else symbol.arguments
        parameters = tuple([register(i, sort) for i, sort in enumerate(sorts)])
        rules = self.layout.system.rules_of.get(symbol, ())

        def rewrite(scope: Scope) -> None:
            if symbol.has_laws:
                subject = self._invoking(self.entries[symbol], parameters, symbol.result)
            else:
                subject = App(symbol, parameters)
            if symbol.role is Role.PRIMITIVE:
                scope.block.append(Primitive(symbol, parameters))
            Matcher(subject).choose(scope, rules)

        def recall(scope: Scope) -> None:
            result = scope.register(symbol.result)
            scope.block += [Call(result, plain, parameters, memo=True), Return(result)]

        plain = self.add(parameters, rewrite)
        self.entries[symbol] = self.add(parameters, recall) if remembers else plain
        if symbol.role is Role.PRIMITIVE and not symbol.uses:
            self._costly_operations.add(self.entries[symbol])
        if waiting := self.layout.waiting.get(symbol):
            args = [
                self._invoking(FORCE, (x,), x.sort) if i in waiting else x
                for i, x in enumerate(parameters)
            ]
            lazy = Matcher(App(symbol, tuple(args)))
            self.lazy_entries[symbol] = self.add(parameters, lambda s: lazy.choose(s, rules))

    def _invoking(self, routine: int, args: tuple[Term, ...], sort: Sort) -> App:
        """A term that stands for a call of a routine. No system has a symbol with an empty name."""
        symbol = Symbol("", tuple([x.sort for x in args]), sort, origin=str(routine))
        self.layout.active[symbol] = None
        self.entries[symbol] = routine
        return App(symbol, args)

    def _study_calls(self) -> None:
        calls = [[c.routine for c in map(call_of, walk(r.body)) if c] for r in self.routines]
        calls[FORCE] = [FORCE]
        for number, routine in enumerate(self.routines) if self.joins else ():
            # A search may be long, and an operation may take much memory.
            calls[number] += [number] * any(isinstance(s, Compute) for s in walk(routine.body))
        cost: dict[int, int] = {}
        for group in components(range(len(calls)), calls.__getitem__):
            self.cycles.update(dict.fromkeys(group, first := group[0]))
            total = 1 + sum(cost.get(other, _BRIEF) for other in calls[first])
            # Looking in the memo table uses the shadow stack, which no brief routine may.
            recalls = any(c.memo for c in map(call_of, walk(self.routines[first].body)) if c)
            if total > _BRIEF:
                self.watchful.update(group)
            elif self.brief.issuperset(calls[first]) and not recalls:
                self.brief.add(first)
                if any(map(self.allocates, walk(self.routines[first].body))):
                    self._allocating.add(first)
            cost.update(dict.fromkeys(group, 1 if total > _BRIEF else total))


def refuse_new_variables(rules: Iterable[Rule]) -> None:
    """A rule of an outside format may use a variable that nothing gives a value."""
    for rule in rules:
        bound = set(variables(rule.left))
        sides = [s for c in rule.conditions for s in ((c.left, False), (c.right, c.positive))]
        for side, binds in (*sides, (rule.right, False)):
            new = [x for x in variables(side) if x not in bound]
            if new and not binds:
                raise SpecificationError(
                    f"this rule cannot be used to evaluate: nothing gives `{new[0].name}` a value",
                    rule.place,
                    "A rule may use only the variables that its left side or a condition binds.",
                )
            bound.update(new)
