"""Testing normalisation: applying each fresh function to values, and looking at what comes out."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

import attrs

from asfpy.checks.bounded import LARGER_BUDGET, TESTING, Bench, Tally, World
from asfpy.checks.scope import Scope
from asfpy.checks.verdict import Finding, Verdict
from asfpy.kernel.normal_forms import Divergence, all_normal_forms
from asfpy.provers.counterexamples.enumeration import general
from asfpy.provers.counterexamples.witnesses import watch_for_recurrence
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Strategy, steps
from asfpy.terms.derived import DERIVED
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.term import App, Term, Var

_TOTAL_STEPS = 300_000
#: A function is left alone once so many of its cases have run out of budget.
_PATIENCE = 2
#: So many of a function's smallest cases must end, given the larger budget.
_TINY = 4
_MOST_KEPT = 6
_MOST_WATCHED = 12


@attrs.define
class Trials:
    tally: Tally = attrs.Factory(Tally)
    #: Terms whose normal form is none of the base, or is not even visible.
    stuck: list[tuple[World, Term]] = attrs.Factory(list)
    hidden: list[tuple[World, Term]] = attrs.Factory(list)
    divergences: list[tuple[World, Divergence]] = attrs.Factory(list)
    #: A tiny term for which no normal form was found.
    suspect: Term | None = None

    def plus(self, other: "Trials") -> "Trials":
        """These trials, counting the terms of some others too."""
        return attrs.evolve(self, tally=self.tally + other.tally)

    def finding(self, scope: Scope) -> Finding:
        """The verdict if nothing here refutes a property."""
        if self.suspect is not None:
            why = "no normal form was found, and no proof that there is none"
            return Finding(Verdict.UNKNOWN, TESTING, scope.witness(self.suspect), detail=why)
        return self.tally.finding()


def is_in_base(scope: Scope, symbol: Symbol) -> bool:
    """Whether a normal form of the base may hold a symbol."""
    if symbol in scope.system.hidden or symbol.role is Role.PRIMITIVE:
        return False
    supplied = symbol.role in (Role.LITERAL, Role.PARAMETER, *DERIVED)
    return supplied or symbol in scope.constructors or symbol in scope.imported


def applications(scope: Scope, functions: Iterable[Symbol]) -> list[Term]:
    """Each function applied to variables, and then the left sides of its rules."""
    defined = [f for f in functions if f.role not in (Role.PARAMETER, Role.PRIMITIVE)]
    lefts = (rule.left for f in defined for rule in scope.system.rules_of.get(f, ()))
    shown = (t for t in lefts if scope.system.hidden.isdisjoint(symbols(*t.args)))
    return [*map(general, defined), *(left for left in shown if not _is_general(left))]


def run_trials(scope: Scope, bench: Bench, templates: Sequence[Term], *, watch: bool) -> Trials:
    """Try instances of the templates. With `watch`, look for a loop in those that do not end."""
    trials, exhausted = Trials(Tally(idle=bench.is_idle(templates))), Counter[Term]()
    budget, allowance = scope.share(0.3), bench.steps + _TOTAL_STEPS // (1 if watch else 5)
    wide = [template for template in templates if _is_general(template)]
    special = [template for template in templates if not _is_general(template)]
    seen: set[Term] = set()
    for template, rank, term in itertools.chain(*map(bench.cases, (wide, special))):
        if budget.exhausted:
            break
        is_spent = bench.steps > allowance and rank >= _TINY
        if is_spent or exhausted[template] >= _PATIENCE or term in seen:
            continue
        seen.add(term)
        for world in bench.worlds:
            result = world.evaluate(term)
            if result is None:
                exhausted[template] += 1
                tiny = rank < _TINY and _is_general(template)
                if watch and term not in world.refused:
                    result = _persevere(trials, world, term, tiny)
            trials.tally.count(term, result is not None)
            found = symbols(result) if result is not None else ()
            if not all(is_in_base(scope, symbol) for symbol in found):
                kept = trials.stuck if scope.system.hidden.isdisjoint(found) else trials.hidden
                kept += [(world, term)][: _MOST_KEPT - len(kept)]
    return trials


def _is_general(template: Term) -> bool:
    return isinstance(template, App) and all(isinstance(arg, Var) for arg in template.args)


def _persevere(trials: Trials, world: World, term: Term, tiny: bool) -> Term | None:
    divergence = None
    if len(trials.divergences) < _MOST_KEPT and (tiny or trials.tally.exhausted < _MOST_WATCHED):
        divergence = watch_for_recurrence(world.system, term)
        trials.divergences += [(world, divergence)] if divergence else []
    if not (tiny or divergence) or trials.suspect is not None:
        return None
    result = None if divergence else world.evaluate(term, LARGER_BUDGET)
    result = result or _lazily(world, term)
    result = result or min(all_normal_forms(world.system, term) or (), key=repr, default=None)
    trials.suspect = term if result is None else None
    return result


def _lazily(world: World, term: Term) -> Term | None:
    """The normal form by a strategy that does not evaluate what a rule drops."""
    with contextlib.suppress(LimitError):
        limits = Limits(max_steps=2_000, timeout=1)
        taken = list(steps(world.system, term, Strategy.PARALLEL_OUTERMOST, limits))
        return taken[-1].term if taken else term
    return None
