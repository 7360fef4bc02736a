"""Reduction strategies: which redex is contracted next.

Each strategy is a coroutine that walks the term with a `Context` and returns its normal form. It
yields every `Step` that it takes. To decide a condition it yields a `Closure`, and is sent the
normal form, so nested conditions pile up in the caller's list and not on Python's stack.

Invariants:
- A given subterm that has proved normal is in `_normal` and is not entered again. So a term that
  shares its normal parts costs no more than it takes to store.
- In `innermost`, a plain term is normal and a closure is not known to be. So only right sides are
  walked, and a step takes amortised constant time.
"""

import enum
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import TypeVar, cast

from asfpy.rewrite.limits import LimitError
from asfpy.rewrite.rulebook import Rulebook
from asfpy.rewrite.step import Bindings, Closure, Context, Side, Step, build, held
from asfpy.terms.costs import cost
from asfpy.terms.laws import idle_variables, loose_variables
from asfpy.terms.matching import PartMatch, Search, match
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Rule, binders
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.term import App, Chain, Term, Var, elements, iterate, nodes, unwind

T = TypeVar("T")

# No limit is looked at in the middle of a step, so none may take much over a second.
_MOST_BITS, _MOST_NANOSECONDS = 1 << 23, 10**9
_LONGEST_TEXT = 1 << 22
_FREE = Search()
Run = Generator[Step | Closure, Term, T]
Arguments = tuple[Term | Closure, ...]


class Strategy(enum.Enum):
    """Each takes the leftmost redex of its kind, but the last, which takes all in turn."""

    INNERMOST = "innermost"
    OUTERMOST = "outermost"
    PARALLEL_OUTERMOST = "parallel-outermost"


class Walker:
    """The strategies, for one evaluation."""

    def __init__(self, book: Rulebook, search: Search, *, ignore_conditions: bool = False) -> None:
        self._book = book
        self._search = search
        self._ignore_conditions = ignore_conditions
        self._normal: set[Term] = set()

    def run(self, strategy: Strategy, start: Closure) -> Run[Term]:
        if strategy is Strategy.INNERMOST:
            return self._innermost(start)
        return self._outermost(build(start), parallel=strategy is Strategy.PARALLEL_OUTERMOST)

    def step_by(
        self, rule: Rule, term: Term, context: Context | None, *, every: bool = False
    ) -> Run[Step | None]:
        """The step by one rule at the root of a term whose arguments need not be normal.

        With `every`, it yields the step of each match.
        """
        step = None
        is_costly = every and rule.conditions and rule.left.symbol.assoc
        if is_costly and not (yield from self.step_by(rule, term, context)):
            return None  # That has tried far fewer parts.
        for found, *around in self._redexes(rule, term, greedy=not every):
            if rule.default and not (yield from self._is_left_to_defaults(term)):
                break
            bindings: Bindings = {x: Closure(v, {}) for x, v in found.items()}
            step = (yield from self._fire(rule, bindings, around, context, every)) or step
            if step and not every:
                break
        return step

    def _redexes(self, rule: Rule, term: Term, *, greedy: bool) -> Iterable[PartMatch]:
        if self._book.searching and rule in self._book.searching:
            return self._search.redexes(rule.left, term, idle_variables(rule) if greedy else set())
        return () if (found := match(rule.left, term)) is None else (PartMatch(found),)

    def _is_left_to_defaults(self, term: Term) -> Run[bool]:
        """Whether the arguments of a call are normal, and no ordinary rule applies to it."""
        assert isinstance(term, App)
        for arg in (arg for arg in term.args if arg not in self._normal):
            for part in self._upwards(arg):
                if (yield from self._select(part.symbol, part.args, None)):
                    return False
            self._normal.add(arg)
        for rule in self._book.rules_of[term.symbol]:
            if not rule.default and (yield from self.step_by(rule, term, None)):
                return False
        return True

    def _upwards(self, term: Term) -> Iterator[App]:
        """The subterms that may be redexes, innermost first."""
        for node in nodes(term):
            if isinstance(node, Chain):
                levels = int(min(node.count, self._book.longest_run(node.symbol)))
                runs = (iterate(node.symbol, k + 1, node.base) for k in range(levels))
                yield from cast("Iterator[App]", runs)
            elif isinstance(node, App):
                yield node

    def reducts(self, term: Term) -> Run[None]:
        """Yield the step of every rule at every position, in preorder."""
        found = 0
        # An entry with a count closes a subterm: it is normal if nothing was found meanwhile.
        stack: list[tuple[Term, Context | None, int | None]] = [(term, None, None)]
        while stack:
            term, context, before = stack.pop()
            if before == found:
                self._normal.add(term)
            if before is not None or isinstance(term, Var) or term in self._normal:
                continue
            stack.append((term, None, found))
            if step := _built_in(term, context):
                found += 1
                yield step
            for rule in self._book.rules_of.get(term.symbol, ()):
                found += bool((yield from self.step_by(rule, term, context, every=True)))
            if term.symbol.arguments:
                inside = self._open(term, context)
                # Equal arguments of a commutative operator are neighbours, and give the same terms.
                below = [
                    (build(a), inside._replace(hole=i), None)
                    for i, a in enumerate(inside.args)
                    if not (i and term.symbol.comm and a == inside.args[i - 1])
                ]
                stack += reversed(below)

    def _fire(
        self,
        rule: Rule,
        bindings: Bindings,
        around: Sequence[tuple[Term, ...]],
        context: Context | None,
        every: bool = False,
        start: int = 0,
    ) -> Run[Step | None]:
        """The step by a rule whose left side has matched, if its conditions from `start` on hold.

        `around` has the elements before and after the part that it matched.
        """
        for i in range(start, 0 if self._ignore_conditions else len(rule.conditions)):
            condition = rule.conditions[i]
            left = yield Side(condition.left, bindings, rule)
            if i in binders(rule):
                known = {}
                for variable in variables(condition.right):
                    if variable in bindings:
                        known[variable] = yield Closure(variable, bindings)
                step = None
                search = self._search if rule in self._book.searching else _FREE
                for found in search.matches(condition.right, left, known):
                    more = {**found, **bindings}
                    step = (
                        yield from self._fire(rule, more, around, context, every, i + 1)
                    ) or step
                    if step and not every:
                        break
                return step
            if (left == (yield Side(condition.right, bindings, rule))) != condition.positive:
                return None
        left, right = rule.left, rule.right
        if any(around):
            before, after = held(around[0]), held(around[1], len(around[0]))
            bindings = {**before, **after, **bindings}
            left, right = (App(rule.left.symbol, (*before, t, *after)) for t in (left, right))
        step = Step(rule, Closure(left, bindings), Closure(right, bindings), context)
        if every:
            yield step
        return step

    def _innermost(self, focus: Term | Closure) -> Run[Term]:
        context: Context | None = None
        while True:
            if isinstance(focus, Closure):
                term, bindings = focus.template, focus.bindings
                if isinstance(term, Var):
                    focus = bindings.get(term, term)
                    continue
                origin = term if term.closed or not bindings else None
                if origin in self._normal:
                    focus = term
                    continue
                if isinstance(term, Chain):
                    focus = Closure(term.base, bindings)
                    context = Context(term.symbol, (focus,), 0, context, term.count, origin)
                    continue
                symbol, stuck = term.symbol, False
                args: Arguments = tuple(
                    [
                        bindings.get(a, a) if isinstance(a, Var) else Closure(a, bindings)
                        for a in term.args
                    ]
                )
            elif context is None:
                return focus
            else:
                symbol, args, hole, above, levels, origin, _ = context
                if levels > 1:
                    longest = self._book.longest_run(symbol)
                    if not longest or unwind(symbol, focus)[0] >= longest:
                        focus, context = self._settle(context.fill(focus), origin), above
                        continue
                    above, origin = context._replace(levels=levels - 1), None
                args, context = (*args[:hole], focus, *args[hole + 1 :]), above
                stuck = hole in self._book.waiting.get(symbol, ())
            pending = [i for i, arg in enumerate(args) if isinstance(arg, Closure)]
            waiting = self._book.waiting.get(symbol, ())
            urgent = [i for i in pending if i not in waiting] if waiting else pending
            if not (urgent or stuck) and (step := (yield from self._select(symbol, args, context))):
                yield step
                focus = step.outcome
            elif pending:
                hole = (urgent or pending)[0]
                focus, context = args[hole], Context(symbol, args, hole, context, 1, origin)
            else:
                focus = self._settle(App(symbol, cast("tuple[Term, ...]", args)), origin)

    def _select(self, symbol: Symbol, args: Arguments, context: Context | None) -> Run[Step | None]:
        """The first step at an application whose arguments are normal, but for those that wait."""
        rules = self._book.rules_of.get(symbol, ())
        if symbol.assoc:
            self._search.tick(sum(len(elements(symbol, build(arg))) for arg in args))
        if not rules and symbol.role is not Role.PRIMITIVE:
            return None
        # No rule looks at a waiting argument, so any variable can stand in for it.
        term = App(
            symbol, tuple([Var("", a.template.sort) if isinstance(a, Closure) else a for a in args])
        )
        if symbol.role is Role.PRIMITIVE and (step := _built_in(term, context)):
            return step
        for rule in rules:
            for found, *around in self._redexes(rule, term, greedy=True):
                bindings = cast("Bindings", found)
                for x in loose_variables(rule.left) if symbol.assoc else ():
                    if len(part := held(elements(symbol, found[x]))) > 1:
                        bindings[x] = Closure(App(symbol, tuple(part)), part)
                for i in self._book.waiting.get(symbol, ()):
                    bindings[cast("Var", rule.left.args[i])] = args[i]
                if step := (yield from self._fire(rule, bindings, around, context)):
                    return step
        return None

    def _outermost(self, term: Term, parallel: bool) -> Run[Term]:
        context: Context | None = None
        entering, unfinished = True, False
        while True:
            if entering and isinstance(term, App) and term not in self._normal:
                if step := (yield from self._first_step(term, context)):
                    yield step
                    if parallel:
                        term, entering, unfinished = step.contractum, False, True
                    else:
                        term, context = self._climb(step.contractum, context)
                elif term.symbol.arguments:
                    context = self._open(term, context)
                    term = build(context.args[0])
                else:
                    self._normal.add(term)
            elif context is None:
                if not unfinished:
                    return term
                entering, unfinished = True, False
            elif (hole := context.hole + 1) < len(context.args):
                args = (*context.args[: hole - 1], term, *context.args[hole:])
                term, context = build(args[hole]), context._replace(args=args, hole=hole)
                entering = True
            else:
                below = (*context.args[:-1], term)
                term = context.fill(term)
                if all(isinstance(t, Var) or t in self._normal for t in below):
                    term = self._settle(term, context.origin if unfinished else term)
                context, entering = context.above, False

    def _first_step(self, term: App, context: Context | None) -> Run[Step | None]:
        step = _built_in(term, context)
        if term.symbol.assoc:
            self._search.tick(len(term.args))
        for rule in self._book.rules_of.get(term.symbol, ()):
            step = step or (yield from self.step_by(rule, term, context))
        return step

    def _open(self, term: App, above: Context | None) -> Context:
        """The context of the first argument; in a chain, of the first possible redex."""
        symbol = term.symbol
        watchful = symbol in self._book.watchful or bool(above and above.watchful)
        if not isinstance(term, Chain):
            return Context(symbol, term.args, 0, above, 1, term, watchful)
        rest = int(min(term.count - 1, self._book.longest_run(symbol)))
        below = iterate(symbol, rest, term.base)
        return Context(symbol, (below,), 0, above, term.count - rest, term, watchful)

    def _climb(self, term: Term, context: Context | None) -> tuple[Term, Context | None]:
        """Go up to the highest level that a change at the hole can have made a redex."""
        climbed = 0
        while context and (climbed < self._book.reach or context.watchful):
            term, context, climbed = context.fill(term), context.above, climbed + 1
        return term, context

    def _settle(self, term: Term, origin: Term | None) -> Term:
        """If `term` is just what was given as `origin`, remember that this is normal."""
        if origin is None or term != origin:
            return term
        self._normal.add(origin)
        return origin


def _built_in(term: App, context: Context | None) -> Step | None:
    if term.symbol.role is not Role.PRIMITIVE:
        return None
    operation = term.symbol.operation
    values = [arg.symbol.value if isinstance(arg, App) else None for arg in term.args]
    if None in values:
        return None
    price = cost(operation, *values)
    if price.nanoseconds > _MOST_NANOSECONDS or (price.needs_gmp and price.bits > _MOST_BITS):
        raise _refusal("this number is too large")
    if operation == "concatenate" and sum(len(str(text)) for text in values) > _LONGEST_TEXT:
        raise _refusal("this text is too long")
    result = apply_primitive(term)
    return Step(None, term, Closure(result, {}), context) if result else None


def _refusal(what: str) -> LimitError:
    message = f"{what} for the reference engine to take in one step"
    return LimitError("memory", 0, message, "The other engines can.")
