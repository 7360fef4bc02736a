"""Bounded testing: evaluating closed instances of some terms, within a limit on steps.

The instances are the smallest ones, then those at the edge of what the equations mention, then
random larger ones. Limits are in steps and the seed is fixed, so that a run can be repeated.
"""

import itertools
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from random import Random

import attrs

from asfpy.kernel.coverage.values import in_closed_terms
from asfpy.kernel.normal_forms import is_normal
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.samples import samples
from asfpy.provers.counterexamples.small_numbers import is_too_large, with_small_numbers
from asfpy.provers.missing_cases.automaton import Automaton
from asfpy.resources.budget import Budget, charge
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.terms.calls import reachable_part
from asfpy.terms.constructors import constructors
from asfpy.terms.literal import literal
from asfpy.terms.rule import free_variables
from asfpy.terms.signature import Literals, Number, Role, Sort, Symbol
from asfpy.terms.structure import fold, size, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

CASE_STEPS = 20_000
#: For the few cases that deserve a second try.
LARGER_RUN = 400_000
_FEWEST_STEPS = 1_000
_CASE_WORK = 300
_FEWEST_ROUNDS = 3
_SMALL = 40
_LANDMARKS = 6
_NUMBER_LANDMARKS = 30
_RANDOM_SIZES = (8, 12, 16, 24, 32, 48, 64, 100)


class World:
    """The system with a small value for each parameter function."""

    def __init__(self, system: System, tested: System) -> None:
        self.system = system
        self._evaluator = Evaluator(with_small_numbers(tested), "python")
        self.steps = 0
        #: The terms that lead to numbers too large to compute with.
        self.refused: set[Term] = set()

    def evaluate(self, term: Term, budget: Budget, steps: int = CASE_STEPS) -> Term | None:
        """The normal form, or None if it takes more steps, or too much of the budget."""
        steps = min(steps, max(_FEWEST_STEPS, int(budget.work / 3)))
        limits = Limits(steps, timeout=budget.seconds + 0.001, max_memory=256)
        try:
            result = self._evaluator.evaluate(term, limits)
            found, steps = result.term, result.steps
        except LimitError as error:
            found, steps = None, error.steps if error.limit == "steps" else steps
        self.steps += steps
        charge(_CASE_WORK + steps)
        if found is not None and is_too_large(found):
            self.refused.add(term)
            return None
        return found


@attrs.define
class Tally:
    passed: int = 0
    largest: int = 0
    exhausted: int = 0
    #: Whether there was nothing to test: every function is an import's, or has no closed argument.
    idle: bool = False

    def count(self, term: Term, finished: bool) -> None:
        self.passed += finished
        self.exhausted += not finished
        self.largest = max(self.largest, size(term) * finished)

    def __add__(self, other: "Tally") -> "Tally":
        largest, idle = max(self.largest, other.largest), self.idle and other.idle
        return Tally(self.passed + other.passed, largest, self.exhausted + other.exhausted, idle)


class Bench:
    """Where some functions of a system are tried."""

    def __init__(self, system: System, functions: Sequence[Symbol]) -> None:
        self.system = system
        self._functions = functions
        self._forms = NormalForms(system)

    @cached_property
    def samples(self) -> list[System]:
        return samples(self.system)

    @cached_property
    def worlds(self) -> list[World]:
        """There is none where no engine takes the right steps: it cannot choose a new variable."""
        builders = filter(constructors(self.system).__contains__, self.system.symbols)
        roots = (*self._functions, *builders)
        tested = {sample: reachable_part(sample, roots) for sample in self.samples}
        unbound = (free_variables(rule) for part in tested.values() for rule in part.rules)
        if self.system.oriented or any(unbound):
            return []
        return [World(sample, part) for sample, part in tested.items()]

    @property
    def steps(self) -> int:
        return sum(world.steps for world in self.worlds)

    def smallest(self, term: Term, count: int) -> Iterator[Term]:
        """The smallest instances by normal forms, or failing those one by any closed terms."""
        unknowns = variables(term)
        choices = list(itertools.islice(self._forms.tuples([x.sort for x in unknowns]), count))
        if not choices:
            least = Automaton(in_closed_terms(self.system, self.system.symbols), ()).least
            closed = {state.sort: example for state, example in least.items()}
            if all(x.sort in closed for x in unknowns):
                choices.append(tuple(closed[x.sort] for x in unknowns))
        return (substitute(term, dict(zip(unknowns, c, strict=True))) for c in choices)

    def is_idle(self, templates: Iterable[Term]) -> bool:
        return not any(any(self.smallest(template, 1)) for template in templates)

    def cases(self, templates: Iterable[Term], most: int = 800) -> Iterator[tuple[Term, int, Term]]:
        """An instance of each template, then another, each with its template and its rank."""
        distinct = list(dict.fromkeys(templates))
        rounds = itertools.zip_longest(*map(self.instances, distinct))
        for rank, row in enumerate(rounds):
            yield from ((t, rank, term) for t, term in zip(distinct, row, strict=True) if term)
            if rank >= _FEWEST_ROUNDS and rank * len(distinct) > most:
                return

    def instances(self, term: Term) -> Iterator[Term]:
        """Instances by normal forms, smallest first."""
        unknowns = variables(term)
        choices = self._choices([x.sort for x in unknowns])
        seen: set[tuple[Term, ...]] = set()
        for choice in choices:
            if choice not in seen:
                seen.add(choice)
                yield substitute(term, dict(zip(unknowns, choice, strict=True)))

    def _choices(self, sorts: Sequence[Sort]) -> Iterator[tuple[Term, ...]]:
        small = self._forms.tuples(sorts)
        first = list(itertools.islice(small, _SMALL // 2))
        yield from first
        if not first:
            return
        for i, sort in enumerate(sorts):
            for landmark in self._landmarks.get(sort, ()):
                yield from ((*c[:i], landmark, *c[i + 1 :]) for c in (first[0], first[-1]))
        yield from itertools.islice(small, _SMALL // 2)
        rng = Random(0)
        for total in _RANDOM_SIZES:
            drawn = [self._forms.random(sort, rng.randint(1, total), rng) for sort in sorts]
            if None not in drawn:
                yield tuple(filter(None, drawn))

    @cached_property
    def _landmarks(self) -> dict[Sort, list[Term]]:
        """For each sort, the largest values that the equations spell out, and their neighbours."""
        system, builders = self.system, constructors(self.system)
        found: set[Term] = set()

        def is_value(node: Term, below: list[bool]) -> bool:
            if isinstance(node, Var):
                return True
            atom = node.symbol.role in (Role.LITERAL, Role.PARAMETER) and not below
            value = atom or (all(below) and node.symbol in builders)
            found.update([node] if value else [])
            return value

        for rule in reachable_part(system, self._functions).rules:
            for term in rule.terms:
                fold(term, is_value)
        landmarks: dict[Sort, list[Term]] = {}
        for pattern in sorted(found, key=lambda term: (-_magnitude(term), repr(term))):
            known = landmarks.setdefault(pattern.sort, [])
            most = _NUMBER_LANDMARKS if pattern.sort.literals else _LANDMARKS
            if len(known) < most and system.hidden.isdisjoint(symbols(pattern)):
                near = (t for value in self.smallest(pattern, 2) for t in self._neighbours(value))
                known += [t for t in dict.fromkeys(near) if t not in known and is_normal(system, t)]
        for sort in system.sorts:
            if sort.literals is Literals.FLOAT:  # Where arithmetic overflows.
                landmarks.setdefault(sort, []).append(literal(sort, sys.float_info.max))
        return landmarks

    def _neighbours(self, value: Term) -> Iterable[Term]:
        assert isinstance(value, App)
        symbol = value.symbol
        if isinstance(symbol.value, Number):
            return [literal(value.sort, symbol.value + step) for step in (0, 1, -1)]
        smaller = [arg for arg in value.args if arg.sort is value.sort][:1]
        larger = [value if arg in smaller else arg for arg in value.args]
        return [value, App(symbol, tuple(larger)), *smaller]


def _magnitude(term: Term) -> Number:
    value = term.symbol.value if isinstance(term, App) else None
    return max(value, -value) if isinstance(value, Number) else size(term)
