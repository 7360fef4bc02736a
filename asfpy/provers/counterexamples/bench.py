"""Bounded testing: evaluating closed instances of some terms, within a limit on steps.

The instances are the smallest ones, then those at the edge of what the equations mention, then
random larger ones. Limits are in steps and the seed is fixed, so that a run can be repeated.
"""

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random

import attrs

from asfpy.kernel.coverage.values import in_closed_terms
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.landmarks import landmarks
from asfpy.provers.counterexamples.samples import most_varied, samples
from asfpy.provers.counterexamples.self_application import self_applications
from asfpy.provers.counterexamples.small_numbers import is_too_large, with_small_numbers
from asfpy.provers.missing_cases.automaton import Automaton
from asfpy.resources.budget import Budget, charge
from asfpy.resources.threads import cached_property
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, WorkLimits
from asfpy.terms.calls import reachable_part, symbols_in
from asfpy.terms.laws import holds_laws
from asfpy.terms.literal import literal
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule, free_variables
from asfpy.terms.signature import Literals, Number, Role, Sort, Symbol
from asfpy.terms.structure import fold, size, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, rebuild

CASE_STEPS = 20_000
#: For the few cases that deserve a second try.
LARGER_RUN = 400_000
_FEWEST_STEPS = 1_000
_CASE_WORK = 300
_LAWFUL_STEP_WORK = 10
_FEWEST_ROUNDS = 3
_SMALL = 40
#: The candidates for a pattern over a representation, few of which match it.
_SIEVED = 300
_SIEVED_ROUNDS = 8
_ALIKE = 20
_RANDOM_SIZES = (8, 12, 16, 24, 32, 48, 64, 100)

_Choices = Callable[[Sequence[Sort]], Iterator[tuple[Term, ...]]]


class World:
    """The system with a small table for each parameter function."""

    def __init__(self, system: System, tested: System) -> None:
        self.system = system
        self._evaluator = Evaluator(with_small_numbers(tested), "python")
        self._step_work = (
            _LAWFUL_STEP_WORK if any(f.has_laws for f in symbols_in(tested.rules)) else 1
        )
        #: With laws, one counts as several.
        self.steps = 0
        #: The terms that lead to numbers too large to compute with.
        self.refused: set[Term] = set()

    def evaluate(self, term: Term, budget: Budget, steps: int = CASE_STEPS) -> Term | None:
        """The normal form, or None if it takes more steps, or too much of the budget."""
        steps = min(steps, max(_FEWEST_STEPS, int(budget.work / 3)))
        limits = WorkLimits(
            steps // self._step_work, timeout=budget.seconds + 0.001, max_memory=256
        )
        try:
            result = self._evaluator.evaluate(term, limits)
            found, steps = result.term, result.steps * self._step_work
        except LimitError as error:
            found = None
            steps = error.steps * self._step_work if error.limit == "steps" else steps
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

    @cached_property
    def _forms(self) -> NormalForms:
        """Axioms decide how many abstract values there are, and recipes need the actuals."""
        is_sampled = self.system.representation or self.system.axioms
        return NormalForms(
            most_varied(self.samples) if is_sampled and self.samples else self.system
        )

    @cached_property
    def samples(self) -> list[System]:
        return samples(self.system)

    @cached_property
    def worlds(self) -> list[World]:
        """There is none where no engine takes the right steps: it cannot choose a new variable."""
        builders = filter(self.system.constructors.__contains__, self.system.symbols)
        roots = (*self._functions, *builders, *self._forms.symbols)
        tested = {sample: reachable_part(sample, roots) for sample in self.samples}
        unbound = (free_variables(rule) for part in tested.values() for rule in part.rules)
        if self.system.oriented or any(unbound):
            return []
        distinct: dict[tuple[Rule, ...], World] = {}
        for sample, part in tested.items():
            if part.rules not in distinct:
                distinct[part.rules] = World(sample, part)
        return list(distinct.values())

    @property
    def steps(self) -> int:
        return sum(world.steps for world in self.worlds)

    def smallest(self, term: Term, count: int) -> Iterator[Term]:
        """The smallest instances by values, or failing those one by any closed terms."""
        return itertools.islice(self._instances(term, count, self._least), count)

    def _least(self, sorts: Sequence[Sort]) -> Iterator[tuple[Term, ...]]:
        if any(self._forms.tuples(sorts)) or not sorts:
            yield from self._forms.tuples(sorts)
            return
        total = in_closed_terms(self.system, self.system.symbols)
        closed = {state.sort: example for state, example in Automaton(total, ()).least.items()}
        if all(sort in closed for sort in sorts):
            yield tuple(closed[sort] for sort in sorts)

    def self_applications(self, functions: Sequence[Symbol]) -> Iterator[Term]:
        return self_applications(self._forms, functions)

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
        """Instances by values, smallest first."""
        return self._instances(term, _SMALL, self._with_alike if holds_laws(term) else self.choices)

    def _with_alike(self, sorts: Sequence[Sort]) -> Iterator[tuple[Term, ...]]:
        usual = self.choices(sorts)
        return itertools.chain(itertools.islice(usual, _FEWEST_ROUNDS), self._alike(sorts), usual)

    def _alike(self, sorts: Sequence[Sort]) -> Iterator[tuple[Term, ...]]:
        """A second match needs equal values, or several on one side of a landmark."""
        pools = [list(itertools.islice(self._forms.smallest(sort), 3)) for sort in sorts]
        if not all(pools):
            return
        rng = Random(0)
        drawn = [tuple(map(rng.choice, pools)) for _ in range(_ALIKE)]
        yield from sorted(drawn, key=lambda values: sum(map(size, values)))
        for sort in (sort for sort in dict.fromkeys(sorts) if sorts.count(sort) > 1):
            for mark, step in itertools.product(self._landmarks.get(sort, ()), (1, -1)):
                if isinstance(mark, App) and isinstance(start := mark.symbol.value, Number):
                    yield tuple(
                        literal(sort, start + i * step) if other is sort else pools[i][0]
                        for i, other in enumerate(sorts)
                    )

    def _instances(self, term: Term, most: int, choices: _Choices) -> Iterator[Term]:
        """A pattern over a representation is filled by recipes for the values that it matches."""
        outline = self._outline(term)
        found: Iterable[Term] = _filled(outline, choices)
        if outline != term:
            wide = _filled(outline, lambda sorts: self.choices(sorts, _SIEVED, _SIEVED_ROUNDS))
            fitting = (t for t in wide if self._fits(term, outline, t))
            found = list(itertools.islice(fitting, 2 * most))
            if not found and isinstance(term, App) and term.symbol in self.system.hidden:
                found = _filled(term, choices)
        return iter(found)

    def _outline(self, term: Term) -> Term:
        """The term with a variable for each highest proper part that a representation starts."""
        hidden, holes = self.system.representation, dict[Term, Var]()

        def visit(node: Term, below: list[Term]) -> Term:
            if isinstance(node, Var):
                return node
            if node.symbol in hidden and node is not term:
                return holes.setdefault(node, Var(f"{len(holes)} ", node.sort))
            return rebuild(node, node.symbol, tuple(below))

        return fold(term, visit) if hidden else term

    def _fits(self, pattern: Term, outline: Term, instance: Term) -> bool:
        recipes = match(outline, instance) or {}
        values = {x: self._forms.value(recipe) or recipe for x, recipe in recipes.items()}
        return match(pattern, substitute(outline, values)) is not None

    def choices(
        self, sorts: Sequence[Sort], small: int = _SMALL, rounds: int = 1
    ) -> Iterator[tuple[Term, ...]]:
        """Values of the sorts: `small` ones, landmarks, and some `rounds` of random ones."""
        least = self._forms.tuples(sorts)
        first = list(itertools.islice(least, small // 2))
        yield from first
        if not first:
            return
        for i, sort in enumerate(sorts):
            for landmark in self._landmarks.get(sort, ()):
                yield from ((*c[:i], landmark, *c[i + 1 :]) for c in (first[0], first[-1]))
        yield from itertools.islice(least, small // 2)
        rng = Random(0)
        for total in sorted(_RANDOM_SIZES * rounds):
            drawn = [self._forms.random(sort, rng.randint(1, total), rng) for sort in sorts]
            if None not in drawn:
                yield tuple(filter(None, drawn))

    @cached_property
    def _landmarks(self) -> dict[Sort, list[Term]]:
        rules = reachable_part(self.system, self._functions).rules
        named = (App(f) for f in self._functions if f.role is Role.LITERAL)
        found = landmarks(self.system, self._forms, (*named, *(t for r in rules for t in r.terms)))
        for sort in self.system.sorts:
            if sort.literals is Literals.FLOAT:  # Where arithmetic overflows.
                found.setdefault(sort, []).append(literal(sort, sys.float_info.max))
        return found


def _filled(term: Term, choices: _Choices) -> Iterator[Term]:
    unknowns = variables(term)
    seen: set[tuple[Term, ...]] = set()
    for choice in choices([x.sort for x in unknowns]):
        if choice not in seen:
            seen.add(choice)
            yield substitute(term, dict(zip(unknowns, choice, strict=True)))
