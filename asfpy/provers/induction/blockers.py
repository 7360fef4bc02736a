"""What keeps a goal from being simplified further, and so what to split or to induct on."""

import itertools
from collections import Counter
from collections.abc import Iterator

from asfpy.kernel.induction.arithmetic import is_integer
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import Induct, Recurse, Step
from asfpy.kernel.induction.simplifier import Blocker, Simplifier
from asfpy.kernel.induction.theory import Domain
from asfpy.terms.rule import Condition, binders
from asfpy.terms.signature import Sort
from asfpy.terms.structure import bottom_up, general, variables
from asfpy.terms.term import App, Term, Var, nodes


def calls_in(goal: Goal) -> list[App]:
    """Innermost first, and the sides before the conditions."""
    terms = (goal.left, goal.right, *goal.law.terms[1:-1])
    every = (node for term in terms for node in bottom_up(term))
    return [node for node in dict.fromkeys(every) if isinstance(node, App)]


def is_flat(domain: Domain, sort: Sort) -> bool:
    """Whether a split on it leaves no more of the same to split, as with truth values or pairs."""
    builders = domain.constructors.get(sort, ())
    return not domain.is_open(sort) and not any(sort in f.arguments for f in builders)


class Blockers:
    def __init__(self, goal: Goal, known: Simplifier) -> None:
        self._goal, self._known, self._domain = goal, known, known.domain
        self._own = set(goal.variables)
        self._chains = {call: self._chain(call) for call in calls_in(goal)}

    def _chain(self, call: Term) -> list[Blocker]:
        """What blocks a call, what blocks that, and so on."""
        chain: list[Blocker] = []
        known = self._known
        while (blocker := known.blockers.get(call)) is not None and blocker not in chain:
            if isinstance(blocker, Condition):
                sides = known.normal(blocker.left), known.normal(blocker.right)
                is_open = known.are_equal(*sides) is None and self._own.issuperset(
                    variables(*sides)
                )
                return chain + [blocker] * is_open
            if known.normal(blocker) != blocker or known.is_data(blocker) or blocker == call:
                break
            if self._domain.is_open(blocker.sort) or not self._own.issuperset(variables(blocker)):
                break
            chain.append(call := blocker)
        return chain

    def _is_cheap(self, blocker: Blocker) -> bool:
        if isinstance(blocker, Condition):
            return True
        builders = self._domain.constructors[blocker.sort]
        is_answer = not any(f.arguments for f in builders)
        if isinstance(blocker, Var):
            return is_flat(self._domain, blocker.sort) and (is_answer or len(builders) == 1)
        is_opaque = (
            blocker.symbol in self._known.theory.groups or blocker not in self._known.blockers
        )
        is_call = blocker.symbol not in builders and (is_answer or is_opaque)
        return is_call and is_flat(self._domain, blocker.sort)

    def cheap(self) -> Blocker | None:
        """A condition, or a term with few shapes."""
        # Arithmetic cannot see through an `if`, least of all in a condition, so those go first.
        numbers = [c for c in self._chains if c.symbol in self._domain.waiting and is_integer(c)]
        given = {node for term in self._goal.law.terms[1:-1] for node in nodes(term)}
        calls = (*filter(given.__contains__, numbers), *numbers, *self._chains)
        return next((blocker for call in calls for blocker in self._cheap_for(call)), None)

    def _cheap_for(self, call: App) -> Iterator[Blocker]:
        """So is a variable that a condition takes apart, if no recursion asks for more."""
        chain, rules = self._chains[call], self._domain.system.rules_of.get(call.symbol, ())
        yield from filter(self._is_cheap, chain[::-1])
        if call.symbol not in self._known.theory.groups and any(map(binders, rules)):
            yield from (x for x in chain[:1] if isinstance(x, Var))

    def conjunct(self) -> Blocker | None:
        """A part of a condition such as `p ∧ q = true`, or a tuple that one waits for.

        Mostly just one of its cases can arise.
        """
        for c in self._goal.conditions:
            call = c.left
            if c.positive and isinstance(call, App) and self._chains.get(call):
                if isinstance(first := self._chains[call][0], Condition):
                    continue
                is_logical = c.right.closed and all(arg.sort is call.sort for arg in call.args)
                is_part = is_logical and first in call.args and is_flat(self._domain, call.sort)
                if is_part or first.sort.components:
                    return first
        return None

    def side(self) -> Term | None:
        """One of two truth values, or the like, that are to be equal."""
        goal, is_data = self._goal, self._known.is_data
        builders = self._domain.constructors.get(goal.left.sort, ())
        is_open = not (is_data(goal.left) or is_data(goal.right) or any(f.arity for f in builders))
        return goal.left if is_open and is_flat(self._domain, goal.left.sort) else None

    def solution(self) -> Condition | None:
        """An integer that the inequalities leave just one value."""
        numbers = [x for x in self._goal.variables if is_integer(x) and self._goal.conditions[1:]]
        known = (call for call in self._chains if call.closed and is_integer(call))
        values: list[Term] = [*numbers, *known]
        pairs = itertools.product(numbers, values)
        return next(
            (Condition(*p) for p in pairs if p[0] != p[1] and self._known.are_equal(*p)), None
        )

    def costly(self, *, begun: bool) -> Term | None:
        """A value of a recursive sort.

        A call has `begun` if it has one of the constructors that it waits for, or is to give one.
        """
        goal, is_data = self._goal, self._known.is_data
        sides = [(goal.left, goal.right), (goal.right, goal.left)]
        sides += ((c.left, c.right) for c in goal.conditions)
        told = {a for a, b in sides if is_data(b) and not is_flat(self._domain, b.sort)}

        def has_begun(call: App) -> bool:
            return call in told or any(map(is_data, self._inspected(call)))

        asked = (
            chain[0]
            for call, chain in self._chains.items()
            if chain and chain[0] not in set(nodes(call))
        )
        for blocker, count in Counter(asked).items():
            if count > 1 and isinstance(blocker, App):
                return blocker
        stuck = (c for c, chain in self._chains.items() if chain and (not begun or has_begun(c)))
        ends = (self._chains[call][-1] for call in stuck)
        return next((end for end in ends if not isinstance(end, Condition)), None)

    def _inspected(self, call: App) -> list[Term]:
        """The arguments for which some rule has a pattern."""
        lefts = [rule.left.args for rule in self._domain.system.rules_of.get(call.symbol, ())]
        places = enumerate(() if call.symbol.assoc else call.args)
        return [arg for i, arg in places if any(isinstance(left[i], App) for left in lefts)]

    def inductions(self) -> list[Step]:
        """The most promising first."""
        domain, scores = self._domain, Counter[Var]()
        for call, chain in self._chains.items():
            if chain and isinstance(chain[-1], Var):
                scores[chain[-1]] += 3 if len(chain) == 1 else 2
            scores.update(arg for arg in self._inspected(call) if isinstance(arg, Var))
        ranked = [x for x, _ in scores.most_common()] or self._goal.variables
        chosen = [x for x in ranked if not (domain.is_open(x.sort) or is_flat(domain, x.sort))]
        return [*self.recursions()[:2], *map(Induct, chosen[:3])]

    def unsettled(self) -> App | None:
        """A constructor with equations that keeps a call from matching."""
        paths, values = self._known.theory.paths, self._domain.values
        firsts = (chain[0] for chain in self._chains.values() if chain)
        calls = (
            t for t in firsts if isinstance(t, App) and t.symbol in values and t.symbol in paths
        )
        return next((call for call in calls if all(isinstance(x, Var) for x in call.args)), None)

    def recursions(self) -> list[Recurse]:
        def is_general(call: App) -> bool:
            return all(isinstance(arg, Var) or self._known.is_data(arg) for arg in call.args)

        calls = (c for c in self._chains if c.symbol in self._known.theory.paths and not c.closed)
        ranked = sorted(
            itertools.filterfalse(self._is_structural, calls), key=is_general, reverse=True
        )
        return list(map(Recurse, ranked))

    def unrolls(self, subject: Blocker) -> bool:
        """Whether it guards a call that counts, which can be unfolded for ever."""
        counting = (step.call for step in self.recursions() if any(map(is_integer, step.call.args)))
        return any(subject in self._chains[call] for call in counting)

    def _is_structural(self, call: App) -> bool:
        """Whether one argument is a variable in each recursive call, and a new one."""
        paths, given = self._known.theory.paths[call.symbol], set(general(call.symbol).args)
        places = zip(*(inner.args for path in paths for inner in path.calls), strict=True)
        return any(all(isinstance(t, Var) and t not in given for t in place) for place in places)
