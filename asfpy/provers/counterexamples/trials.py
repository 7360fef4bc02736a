"""Testing normalisation: applying each function to values, and looking at what comes out."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import attrs

from asfpy.kernel.normal_forms import Divergence, all_normal_forms
from asfpy.provers.counterexamples.bench import LARGER_RUN, Bench, Tally, World
from asfpy.provers.counterexamples.simplification import simplest_divergence
from asfpy.provers.counterexamples.witnesses import lazy_normal_form, watch_for_recurrence
from asfpy.resources.budget import Budget
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import general, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_TOTAL_STEPS = 300_000
#: A function is left alone once so many of its cases have run out of steps.
_PATIENCE = 2
#: So many of a function's smallest cases must end, given the larger run.
_TINY = 4
_MOST_KEPT = 6
_MOST_WATCHED = 12
_SHORT_RUN = 2_000


@attrs.define
class Trials:
    tally: Tally = attrs.Factory(Tally)
    #: Terms whose normal form is a bad one, or is not even visible.
    stuck: list[tuple[World, Term]] = attrs.Factory(list)
    hidden: list[tuple[World, Term]] = attrs.Factory(list)
    divergences: list[tuple[System, Divergence]] = attrs.Factory(list)
    #: A tiny term for which no normal form was found.
    suspect: Term | None = None


def applications(system: System, functions: Iterable[Symbol]) -> list[Term]:
    """Each function applied to variables, and then the left sides of its rules."""
    defined = [f for f in functions if f.role not in (Role.PARAMETER, Role.PRIMITIVE)]
    lefts = (rule.left for f in defined for rule in system.rules_of.get(f, ()))
    shown = (t for t in lefts if system.unfinished.isdisjoint(symbols(*t.args)))
    return [*map(general, defined), *(left for left in shown if not _is_general(left))]


def run_trials(
    bench: Bench,
    templates: Sequence[Term],
    is_bad: Callable[[Term], object],
    budget: Budget,
    *,
    watch: bool,
) -> Trials:
    """Try instances of the templates. With `watch`, look for a loop in those that do not end."""
    trials, exhausted = Trials(Tally(idle=bench.is_idle(templates))), Counter[Term]()
    most = bench.steps + _TOTAL_STEPS // (1 if watch else 5)
    wide = [template for template in templates if _is_general(template)]
    special = [template for template in templates if not _is_general(template)]
    seen: set[Term] = set()
    for template, rank, term in itertools.chain(*map(bench.cases, (wide, special))):
        if budget.exhausted:
            break
        is_spent = bench.steps > most and rank >= _TINY
        if is_spent or exhausted[template] >= _PATIENCE or term in seen:
            continue
        seen.add(term)
        for world in bench.worlds:
            result = world.evaluate(term, budget)
            if result is None:
                exhausted[template] += 1
                tiny = rank < _TINY and _is_general(template)
                if watch and term not in world.refused:
                    result = _persevere(trials, world, term, tiny, budget)
            trials.tally.count(term, result is not None)
            if result is not None and is_bad(result):
                visible = world.system.unfinished.isdisjoint(symbols(result))
                kept = trials.stuck if visible else trials.hidden
                kept += [(world, term)][: _MOST_KEPT - len(kept)]
    return trials


def try_self_applications(
    trials: Trials, bench: Bench, functions: Sequence[Symbol], budget: Budget
) -> None:
    """Add the first loop that one of them shows, unless the trials have met one already."""
    for term in bench.self_applications(functions):
        for world in bench.worlds:
            if trials.divergences or budget.exhausted:
                return
            if world.evaluate(term, budget, _SHORT_RUN) is None and term not in world.refused:
                _persevere(trials, world, term, False, budget)


def _is_general(template: Term) -> bool:
    return isinstance(template, App) and all(isinstance(arg, Var) for arg in template.args)


def _persevere(trials: Trials, world: World, term: Term, tiny: bool, budget: Budget) -> Term | None:
    divergence = None
    if len(trials.divergences) < _MOST_KEPT and (tiny or trials.tally.exhausted < _MOST_WATCHED):
        divergence = watch_for_recurrence(world.system, term, budget)
        if divergence and not (tiny or trials.divergences):
            divergence = simplest_divergence(world.system, divergence, budget.share(0.2))
        trials.divergences += [(world.system, divergence)] if divergence else []
        term = divergence.start if divergence else term
    if not (tiny or divergence) or trials.suspect is not None:
        return None
    result = None if divergence else world.evaluate(term, budget, LARGER_RUN)
    result = result or lazy_normal_form(world.system, term, budget)
    result = result or min(all_normal_forms(world.system, term) or (), key=repr, default=None)
    trials.suspect = term if result is None else None
    return result
