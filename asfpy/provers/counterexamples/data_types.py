"""The values of abstract data types, which only visible functions can build.

A *recipe* is a visible closed term that stands for its normal form.
"""

from collections.abc import Callable, Sequence
from random import Random

from asfpy.provers.counterexamples.small_numbers import with_small_numbers
from asfpy.resources.budget import charge
from asfpy.resources.threads import cached_property
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError, WorkLimits
from asfpy.terms.calls import reachable_part
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import size, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

_LIMITS = WorkLimits(max_steps=20_000, max_memory=256)
_EVALUATION_WORK = 100
#: In symbols.
_LARGEST = 2_000
#: A walk ends after so many tries in a row that give nothing new.
_TRIES = 25


class Recipes:
    def __init__(self, system: System) -> None:
        self._system = system
        self.sorts = {symbol.result for symbol in system.representation} - system.hidden
        declared = (f for f in system.visible if f.role in (Role.FUNCTION, Role.CONSTRUCTOR))
        #: The visible functions into those sorts, the partial ones last.
        self.functions = [f for f in declared if f.result in self.sorts]
        self.functions.sort(key=lambda f: f.partial)
        self._values: dict[Term, Term | None] = {}
        #: The terms whose evaluation has reached a limit.
        self.endless: set[Term] = set()

    def value(self, term: Term) -> Term | None:
        """The normal form, unless it is stuck, very large, or not found."""
        if term not in self._values:
            assert isinstance(term, App)
            call = App(term.symbol, tuple(self._values.get(arg) or arg for arg in term.args))
            try:
                self._values[term] = self._evaluate(call)
            except LimitError as error:
                charge(error.steps)
                self._values[term] = None
                self.endless.add(term)
        return self._values[term]

    def _evaluate(self, term: Term) -> Term | None:
        result = self._evaluator.evaluate(term, _LIMITS)
        length = size(result.term)
        charge(_EVALUATION_WORK + result.steps + 10 * min(length, _LARGEST))
        return result.term if length <= _LARGEST and is_value(self._system, result.term) else None

    def walk(
        self, start: Term, length: int, draw: Callable[[Sort], Term | None], rng: Random
    ) -> list[Term]:
        """Recipes that each apply a function to the one before, and mostly make it larger.

        Functions chosen blindly would remove as much as they add.
        """
        walk, used = [start], list[Term]()
        steps = [f for f in self.functions if f.result is start.sort and f.result in f.arguments]
        seen, tries = {self.value(start)}, 0
        while steps and len(walk) <= length and tries < _TRIES:
            f, tries = rng.choice(steps), tries + 1
            place = rng.choice([i for i, sort in enumerate(f.arguments) if sort is start.sort])
            others = [_again(used, sort, rng) or draw(sort) for sort in _without(f, place)]
            args = list(filter(None, others))
            if len(args) < len(others):
                continue
            recipe = App(f, (*args[:place], walk[-1], *args[place:]))
            old, new = self.value(walk[-1]), self.value(recipe)
            if recipe in self.endless:
                steps.remove(f)
            if old and new and new not in seen and size(new) >= size(old) * rng.choice((0.75, 1)):
                walk.append(recipe)
                seen.add(new)
                used, tries = used + args, 0
        return walk

    @cached_property
    def _evaluator(self) -> Evaluator:
        built = filter(self._system.constructors.__contains__, self._system.symbols)
        part = reachable_part(self._system, (*self.functions, *built))
        return Evaluator(with_small_numbers(part), "python")


def is_value(system: System, normal_form: Term) -> bool:
    """Whether it holds no stuck call. A formal into a parameter sort builds abstract values."""
    built = system.constructors
    return all(
        f in built or f.role is Role.LITERAL or (f.role is Role.PARAMETER and f.result.parameter)
        for f in symbols(normal_form)
    )


def _without(f: Symbol, place: int) -> tuple[Sort, ...]:
    return f.arguments[:place] + f.arguments[place + 1 :]


def _again(used: Sequence[Term], sort: Sort, rng: Random) -> Term | None:
    """Now and then an earlier argument, so that what is removed is there."""
    earlier = [term for term in used if term.sort is sort]
    return rng.choice(earlier) if earlier and rng.random() < 0.3 else None
