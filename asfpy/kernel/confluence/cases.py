"""That a critical pair does no harm on values: case by case, it vanishes, joins or agrees.

An instance vanishes if a variable does not stand for a normal form, or if an argument of the inner
redex is reducible: a deeper step comes first (Kapur, Musser and Narendran 1988).
"""

from collections.abc import Collection

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.coverage.representatives import Profiles
from asfpy.kernel.moves import Moves, replay
from asfpy.kernel.small_models import always, implication
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import is_linear, subterm_at, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var


@attrs.frozen
class Vanishes:
    #: One of the `normal_parts`, which has no irreducible instance.
    part: Term


@attrs.frozen
class Joins:
    inner: Moves
    outer: Moves


@attrs.frozen
class Split:
    """A case for each symbol with which the value of `variable` may start."""

    variable: Var
    cases: tuple[tuple[App, "Case"], ...]


@attrs.frozen
class Agrees:
    """At the root, the ends have one value in each small model that meets the conditions."""


Case = Vanishes | Joins | Split | Agrees


def agrees(system: System, values: Collection[Symbol], pair: CriticalPair) -> bool:
    rows = implication(pair.conditions, Condition(pair.inner_end, pair.outer_end))
    return not pair.position and always(system, values, rows)


def has_join(case: Case) -> bool:
    if isinstance(case, Split):
        return any(has_join(below) for _, below in case.cases)
    return isinstance(case, Joins)


def normal_parts(pair: CriticalPair, chosen: Substitution) -> list[Term]:
    """What must be irreducible for an instance of a pair to count."""
    redex = subterm_at(pair.peak, pair.position)
    assert isinstance(redex, App)
    return [substitute(part, chosen) for part in (*redex.args, *variables(pair.peak))]


def refined(chosen: Substitution, variable: Var, pattern: Term) -> Substitution:
    return {variable: pattern} | {x: substitute(t, {variable: pattern}) for x, t in chosen.items()}


def validate_case(
    case: Case,
    pair: CriticalPair,
    system: System,
    values: Collection[Symbol],
    profiles: Profiles,
    chosen: Substitution | None = None,
) -> None:
    chosen = chosen or {}
    inner, outer = substitute(pair.inner_end, chosen), substitute(pair.outer_end, chosen)
    if isinstance(case, Agrees):
        require(agrees(system, values, pair), "the rules may disagree")
    elif isinstance(case, Vanishes):
        require(case.part in normal_parts(pair, chosen), "a reducible term is no part of the peak")
        require(profiles.is_reducible(case.part), "a case does not vanish")
    elif isinstance(case, Joins):
        # A condition that holds of a variable need not hold of its values.
        used = (move.rule for move in case.inner + case.outer if move.rule)
        rules = {
            r for r in used if r in system.rules_of.get(r.left.symbol, ()) and not r.is_conditional
        }
        ends = replay(system, rules, inner, case.inner), replay(system, rules, outer, case.outer)
        require(ends[0] == ends[1], "the ends of a case do not meet")
    else:
        peak, sort = substitute(pair.peak, chosen), case.variable.sort
        require(case.variable in variables(peak), "a variable of no peak is split")
        require(not (sort.literals or sort.parameter), "a sort with no constructors is split")
        roots = {pattern.symbol for pattern, _ in case.cases}
        require(all(f in roots for f in values if f.result is sort), "a case is left out")
        taken = {*variables(peak, inner, outer), *chosen}
        for pattern, below in case.cases:
            fresh = all(isinstance(arg, Var) and arg not in taken for arg in pattern.args)
            require(fresh and is_linear(pattern), "a case is too narrow")
            sorts = tuple(arg.sort for arg in pattern.args)
            require(sorts == pattern.symbol.arguments, "a case is ill-sorted")
            narrower = refined(chosen, case.variable, pattern)
            validate_case(below, pair, system, values, profiles, narrower)
