"""Steps under oriented conditions: `s = t` holds when `s` rewrites to an instance of `t`.

The step relation is the least one closed under the rules, and is computed by tabling. A goal asks
for the successors of a term, or for its reducts. Each answer goes to every goal that has asked,
as a task on one agenda. So nothing recurses, and a goal that needs only itself gets no answer.

Invariants:
- An answer is derived from earlier answers alone, so it is true.
- An active goal has heard every answer of the goals that it needs, or will by a task on the
  agenda. Those goals are active too, or have all their answers. So when the agenda is empty, no
  answer is missing.
- The agenda is first in, first out, so an endless goal holds up no other.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import attrs

from asfpy.rewrite.step import Closure, Step
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.structure import replace_at, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

Values = dict[Var, Term]
Listener = Callable[[Term], None]


@attrs.frozen
class _Successors:
    """What does a term become in one step?"""

    term: Term


@attrs.frozen
class _Reducts:
    """What does a term become in any number of steps? With a `target`, only that is an answer."""

    term: Term
    target: Term | None


_Question = _Successors | _Reducts


@attrs.define(eq=False)
class _Goal:
    answers: dict[Term, None] = attrs.Factory(dict)
    listeners: "dict[_Goal, list[Listener]]" = attrs.Factory(dict)
    needs: set[_Question] = attrs.Factory(set)
    active: bool = True


class Exploration:
    """One enumeration of steps. It calls `spend` for each piece of work, which may raise."""

    def __init__(self, system: System, spend: Callable[[], None]) -> None:
        #: A rule that applied with a variable that nothing binds. Of its endlessly many instances
        #: only one was followed, in which the variable stays, so steps may be missing.
        self.endless: Rule | None = None
        self._rules_of = system.rules_of
        self._spend = spend
        self._goals: dict[_Question, _Goal] = {}
        self._agenda: deque[tuple[_Goal, Callable[[], None]]] = deque()

    def steps(self, candidates: Iterable[Step]) -> Iterator[Step]:
        """Each candidate, whose left side has matched, in every way that its conditions hold."""
        root = _Goal()
        found: list[Step] = []

        def accept(candidate: Step, values: Values) -> None:
            outcome = Closure(candidate.outcome.template, {**values})
            found.append(attrs.evolve(candidate, outcome=outcome))

        for candidate in candidates:
            assert candidate.rule, "oriented systems have no built-in operations"
            self._spend()
            self._solve(root, candidate.rule, 0, candidate.substitution, partial(accept, candidate))
            if found:
                yield found.pop()
        while self._agenda:
            goal, task = self._agenda.popleft()
            if goal.active:
                task()
            if found:  # A task finds one step at most, and spends nothing after that.
                yield found.pop()

    def _solve(
        self, goal: _Goal, rule: Rule, first: int, values: Values, then: Callable[[Values], None]
    ) -> None:
        """Call `then` on each extension of `values` that meets the conditions from `first` on."""
        if first == len(rule.conditions):
            then(self._covering(values, rule.right, rule))
            return
        condition = rule.conditions[first]
        assert condition.positive, "oriented systems have no negative conditions"
        values = self._covering(values, condition.left, rule)
        binds = any(x not in values for x in variables(condition.right))
        target = None if binds else substitute(condition.right, values)

        def proceed(reduct: Term) -> None:
            if (extended := match(condition.right, reduct, values)) is not None:
                self._solve(goal, rule, first + 1, extended, then)

        self._ask(goal, _Reducts(substitute(condition.left, values), target), proceed)

    def _covering(self, values: Values, term: Term, rule: Rule) -> Values:
        unbound: Values = {x: x for x in variables(term) if x not in values}
        if unbound:
            self.endless = rule
        return values | unbound

    def _find_successors(self, goal: _Goal, term: Term) -> None:
        def at_root(rule: Rule, values: Values) -> None:
            self._answer(goal, substitute(rule.right, values))

        def below(i: int, successor: Term) -> None:
            self._answer(goal, replace_at(term, (i,), successor))

        if isinstance(term, App):
            for rule in self._rules_of.get(term.symbol, ()):
                if (values := match(rule.left, term)) is not None:
                    self._solve(goal, rule, 0, values, partial(at_root, rule))
            for i, argument in enumerate(term.args):
                self._ask(goal, _Successors(argument), partial(below, i))

    def _find_reducts(self, goal: _Goal, start: Term, target: Term | None) -> None:
        seen: set[Term] = set()

        def visit(term: Term) -> None:
            if term == target:
                self._answer(goal, term)
                self._retire(goal)
            elif term not in seen:
                seen.add(term)
                if target is None:
                    self._answer(goal, term)
                self._ask(goal, _Successors(term), visit)

        visit(start)

    def _ask(self, asker: _Goal, question: _Question, listener: Listener) -> None:
        """Have `listener` called once on each answer, past or to come."""
        goal = self._goals.get(question)
        if goal is None:
            goal = self._goals[question] = _Goal()
            if isinstance(question, _Successors):
                self._plan(goal, partial(self._find_successors, goal, question.term))
            else:
                self._plan(goal, partial(self._find_reducts, goal, question.term, question.target))
        asker.needs.add(question)
        goal.listeners.setdefault(asker, []).append(listener)
        for answer in goal.answers:
            self._plan(asker, partial(listener, answer))

    def _answer(self, goal: _Goal, answer: Term) -> None:
        if answer not in goal.answers:
            goal.answers[answer] = None
            for asker, listeners in goal.listeners.items():
                for listener in listeners:
                    self._plan(asker, partial(listener, answer))

    def _plan(self, goal: _Goal, task: Callable[[], None]) -> None:
        self._spend()
        self._agenda.append((goal, task))

    def _retire(self, goal: _Goal) -> None:
        """Stop a goal that has its one answer, and forget those that nothing else needs."""
        goal.active = False
        stopped = [goal]
        while stopped:
            asker = stopped.pop()
            for question in asker.needs:
                needed = self._goals[question]
                del needed.listeners[asker]
                if needed.active and not needed.listeners:
                    needed.active = False
                    stopped.append(self._goals.pop(question))
