"""Finding integers that fall in each recursive call: sizes, and the gaps that guards keep open."""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence

from asfpy.kernel.induction.arithmetic import is_comparison, is_integer
from asfpy.kernel.induction.definitions import Measure, decrease, each_call
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import Proof
from asfpy.kernel.induction.simplifier import Simplifier
from asfpy.kernel.induction.theory import Path
from asfpy.provers.induction.search import Prover
from asfpy.provers.induction.sizes import magnitude
from asfpy.terms.literal import literal
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import general, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term

_MOST_CHOICES = 40

_Call = tuple[Symbol, Path, App]
_Choice = dict[Symbol, Term]


class MeasureSearch:
    """Takes any measure that no call raises and one lowers, and goes on with the other calls."""

    def __init__(self, prover: Prover, paths: Mapping[Symbol, list[Path]], depth: int) -> None:
        self._prover, self._domain, self._depth = prover, prover.domain, depth
        self._paths, self._calls = paths, list(each_call(paths))
        self._proved = functools.cache(self._prove)

    def run(self) -> tuple[Measure, list[Proof]] | None:
        chosen: list[_Choice] = []
        levels: dict[int, int] = {}
        choices = list(itertools.islice(self._choices(), _MOST_CHOICES))
        while left := [i for i in range(len(self._calls)) if i not in levels]:
            options = ((choice, self._lowered(choice, left)) for choice in choices)
            choice, lowered = next((option for option in options if option[1]), ({}, []))
            if not lowered:
                return None
            levels |= dict.fromkeys(lowered, len(chosen))
            chosen.append(choice)
        terms = {f: tuple(choice[f] for choice in chosen) for f in self._paths}
        goals = (
            goal
            for i, call in enumerate(self._calls)
            for level in range(levels[i] + 1)
            for goal in self._goals(chosen[level], call, strict=level == levels[i])
        )
        measure = Measure(terms, tuple(levels[i] for i in range(len(self._calls))))
        return measure, list(filter(None, map(self._proved, goals)))

    def obstacle(self) -> Goal | None:
        """What is not shown of a measure that the specification suggests."""
        (f, *others) = self._paths
        for term in () if others else itertools.islice(self._suggested(f), 1):
            goals = (g for call in self._calls for g in self._goals({f: term}, call, strict=True))
            return next(itertools.filterfalse(self._proved, goals), None)
        return None

    def _goals(self, choice: _Choice, call: _Call, *, strict: bool) -> list[Goal]:
        f, path, inner = call
        return decrease(
            self._prover.theory, path, choice[f], inner, choice[inner.symbol], strict=strict
        )

    def _prove(self, goal: Goal) -> Proof | None:
        return self._prover.prove(goal, self._depth)

    def _lowered(self, choice: _Choice, left: Sequence[int]) -> list[int]:
        def is_likely(i: int, strict: bool) -> bool:
            goals = self._goals(choice, self._calls[i], strict=strict)
            return not self._depth or all(self._prover.tester.support(g) is not None for g in goals)

        def is_proved(i: int, strict: bool) -> bool:
            goals = self._goals(choice, self._calls[i], strict=strict)
            return is_likely(i, strict) and all(map(self._proved, goals))

        if not all(is_likely(i, False) for i in left):
            return []
        lowered = []
        for i in left:
            if is_proved(i, True):
                lowered.append(i)
            elif not is_proved(i, False):
                return []
        return lowered

    def _choices(self) -> Iterator[_Choice]:
        heads = list(self._paths)
        options = [list(dict.fromkeys(self._candidates(f))) for f in heads]
        indices = sorted(
            itertools.product(*(range(min(len(o), 6 if heads[1:] else 30)) for o in options)),
            key=sum,
        )
        for numbers in indices[: _MOST_CHOICES - len(heads)] if len(heads) < 6 else ():
            yield {f: o[i] for f, o, i in zip(heads, options, numbers, strict=True)}
        for f in heads if heads[1:] else ():
            yield {g: literal(self._domain.integers, int(g is f)) for g in heads}

    def _suggested(self, f: Symbol) -> Iterator[Term]:
        for call, value in self._domain.system.measures:
            if isinstance(call, App) and call.symbol is f:
                term = substitute(value, dict(zip(variables(call), general(f).args, strict=True)))
                yield from filter(None, [magnitude(self._domain, term)])

    def _candidates(self, f: Symbol) -> Iterator[Term]:
        domain, args = self._domain, general(f).args
        operation = domain.operation
        yield from self._suggested(f)
        sizes = [m for arg in args if (m := magnitude(domain, arg))]
        yield from (m for m in sizes if m not in args)
        for path in self._paths[f] if any(map(is_integer, sizes)) else ():
            known = Simplifier(self._prover.theory, path.conditions, path.normal)
            for test in (c.left for c in known.conditions if path.calls):
                if (
                    isinstance(test, App)
                    and is_comparison(test)
                    and set(variables(test)) <= set(args)
                ):
                    yield from (operation("subtract", *test.args[::way]) for way in (1, -1))
        yield from (m for m in sizes if m in args)
        zero = literal(domain.integers, 0)
        sizes = [
            operation("maximum", m, operation("subtract", zero, m)) if m in args else m
            for m in sizes
        ]
        yield from sizes
        yield from (operation("add", a, b) for a, b in itertools.combinations(sizes, 2))
        yield from (operation("subtract", a, b) for a, b in itertools.permutations(sizes, 2))
        yield from [functools.reduce(functools.partial(operation, "add"), sizes)] if sizes else ()
