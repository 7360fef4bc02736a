"""The search over the choices that evaluation asks for.

It follows Lazy SmallCheck (Runciman, Naylor and Lindblad, 2008): a value starts as a hole, which
gets a constructor only once a condition needs one. A failure names the choices that it depends on,
and the search jumps back to the last of those.

Two searches take turns. One raises a bound on the size of all the values together, and finds small
ones of any shape. The other raises a bound on their depth, and finds long lists that are pruned
well. Both are bounded by work alone.
"""

import functools
import math
from collections.abc import Iterator, Sequence

import attrs

from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.narrowing.machine import Hole, Machine, Wait
from asfpy.provers.counterexamples.narrowing.options import Option, Options, Other
from asfpy.provers.counterexamples.narrowing.program import BOTH, YES, Node, Program, holds
from asfpy.resources.threads import collector_paused
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition, Rule, binders
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_Case = tuple[Term, ...]
_CHOICE_WORK = 15
_CASE_WORK = 300
_MOST_CHOICES = 1_000
_DEEPEST = 200


def solutions(
    system: System,
    forms: NormalForms,
    unknowns: Sequence[Var],
    conditions: Sequence[Condition],
    work: int,
) -> Iterator[_Case]:
    """Closed terms for the unknowns that seem to meet the conditions. The caller must try them.

    Any other variable is bound by a pattern. Nothing is found where operators have laws.
    """
    f = Symbol("goal", tuple(x.sort for x in unknowns), YES.result)
    left = App(f, tuple(unknowns))
    # The conditions after the last pattern need no order, so that any of them can prune.
    ordered = 1 + max(binders(Rule(left, App(YES), tuple(conditions))), default=-1)
    answers = map(holds, reversed(conditions[ordered:]))
    right = functools.reduce(lambda rest, first: App(BOTH, (first, rest)), answers, App(YES))
    goal = Rule(left, right, tuple(conditions[:ordered]))
    roots, sorts = list(symbols(*goal.terms)), list(f.arguments)
    for sort in sorts:
        roots += forms.builders_of(sort)
        sorts += {s: s for g in forms.builders_of(sort) for s in g.arguments if s not in sorts}
    has_laws = any(g.has_laws for g in reachable_symbols(system, roots))
    if has_laws or not any(forms.tuples(f.arguments)):
        return
    program, options = Program(system.covering(*goal.terms), goal), Options(forms)
    searches = [_Search(program, options, f, deep=deep) for deep in (False, True)]
    runs = {search.machine: search.run() for search in searches}
    while sum(machine.work for machine in runs) < work:
        try:
            with collector_paused():
                case = next(runs[min(runs, key=lambda machine: machine.work)])
        except StopIteration:
            return
        if case:
            yield case


@attrs.define
class _Choice:
    hole: Node
    #: Those not tried yet, each with the size that is left after it.
    options: Iterator[tuple[Option, float]]
    #: The earlier choices on which the failures of those tried depend.
    blame: int


class _Search:
    def __init__(self, program: Program, options: Options, goal: Symbol, *, deep: bool) -> None:
        self.machine = Machine(program, parallel=deep)
        self._options = options
        self._deep = deep
        self._unknowns = [self.machine.hole(sort, 0, {}) for sort in goal.arguments]
        self._goal = self.machine.call(goal, self._unknowns)
        self._stack: list[_Choice] = []
        self._chosen: dict[Node, tuple[Symbol, Sequence[Node]]] = {}
        self._is_cut = False

    def run(self) -> Iterator[_Case | None]:
        """Yields after each choice, and ends once no bound has cut anything off."""
        bound, self._is_cut = 1, True
        while self._is_cut and bound < _DEEPEST:
            self._is_cut = False
            yield from self._round(*((math.inf, bound) if self._deep else (bound, _DEEPEST)))
            bound += 1 + (bound // 6 if self._deep else 0)

    def _round(self, size: float, depth: int) -> Iterator[_Case | None]:
        """`blame` has a bit for each choice that the last failure depends on."""
        machine, stack = self.machine, self._stack
        while True:
            machine.work += _CHOICE_WORK
            wait, blame = machine.run(self._goal), (1 << len(stack)) - 1
            if not wait and self._goal.head is YES:
                machine.work += _CASE_WORK
                yield tuple(map(self._term, self._unknowns))
            elif not wait:
                blame = self._goal.why
            elif wait.hole and len(stack) < _MOST_CHOICES:
                stack.append(self._choice(wait.hole, wait, size, depth))
                machine.begin(wait.hole)
                blame = 1 << len(stack) - 1
            yield None
            while stack:
                machine.undo()
                choice, bit = stack[-1], 1 << len(stack) - 1
                self._chosen.pop(choice.hole, None)
                if blame & bit:
                    choice.blame |= blame ^ bit
                    if following := next(choice.options, None):
                        option, size = following
                        self._choose(choice.hole, option)
                        break
                    blame = choice.blame
                stack.pop()
            else:
                return

    def _choice(self, node: Node, wait: Wait, size: float, depth: int) -> _Choice:
        hole: Hole = node.head
        priced = self._options.of(hole, wait, depth)
        is_deepest = hole.depth >= depth and not hole.sort.literals
        allowed = [item for item in priced if not (is_deepest and item[1])]
        options = [(option, size - price) for option, price in allowed if price <= size]
        is_endless = bool(hole.sort.literals) and not wait.is_equality
        self._is_cut |= is_endless or len(options) < len(priced)
        # Any earlier choice may have taken the size that an option lacks.
        blame = (1 << len(self._stack)) - 1 if len(options) < len(allowed) else 0
        return _Choice(node, iter(options), blame | node.why)

    def _choose(self, node: Node, option: Option) -> None:
        machine, hole = self.machine, node.head
        bit = machine.begin(node)
        if isinstance(option, Other):
            new = machine.hole(hole.sort, hole.depth, hole.excluded | {option.value: bit})
        elif isinstance(option, Symbol):
            # As a call, so that a constructor's equations apply, and a recipe is evaluated.
            parts = [machine.hole(sort, hole.depth + 1, {}) for sort in option.arguments]
            new, self._chosen[node] = machine.call(option, parts), (option, parts)
        else:
            new, self._chosen[node] = Node(None, option), (literal(hole.sort, option).symbol, [])
        machine.update(node, new.code, new.head, new.args, node.why | bit)

    def _term(self, node: Node) -> Term:
        if node not in self._chosen:
            return self._options.filling(node.head)
        f, parts = self._chosen[node]
        return App(f, tuple(map(self._term, parts)))
