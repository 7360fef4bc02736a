"""The rules that go to a termination proof for some recursive functions of a larger system.

Between two calls of such functions, others run. The proof may use the rules of some, which are
`known`. Each of the rest may give any term, as a parameter function does.
"""

from collections.abc import Iterable, Sequence

import attrs

from asfpy.kernel.features import GIVEN_FUNCTIONS, Feature, understand
from asfpy.kernel.termination.proofs import TerminationProof, validate_termination
from asfpy.kernel.termination.unravelling import opaque
from asfpy.terms.calls import rules_for, symbols_in
from asfpy.terms.graphs import components
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System

UNRAVELLED = (
    GIVEN_FUNCTIONS
    | Feature.REPEATED_VARIABLES
    | Feature.CONDITIONS
    | Feature.DEFAULTS
    | Feature.BUILT_IN_OVERLAPS
    | Feature.LAWS
)


@attrs.frozen
class Descent:
    """A proof for the `recursion_problem` of `functions`."""

    functions: tuple[Symbol, ...]
    known: tuple[Symbol, ...]
    proof: TerminationProof


def recursive_groups(system: System, functions: Iterable[Symbol]) -> list[tuple[Symbol, ...]]:
    """The components of the call graph among `functions` that have a cycle."""
    calls: dict[Symbol, list[Symbol]] = {f: [] for f in functions}
    for f in calls:
        called = symbols(*(t for rule in system.rules_of.get(f, ()) for t in rule.terms[1:]))
        calls[f] += [f] * (f.assoc and f in system.rules_of)  # A result joins the other elements.
        calls[f] += filter(calls.__contains__, (*called, *_answers([f])))
    found = components(calls, calls.__getitem__)
    return [tuple(group) for group in found if len(group) > 1 or group[0] in calls[group[0]]]


def recursion_problem(
    system: System, functions: Sequence[Symbol], known: Sequence[Symbol]
) -> tuple[Rule, ...]:
    spelt_out = dict.fromkeys((*functions, *known))
    rules = rules_for(system, spelt_out)
    used = symbols_in(rules)
    others = dict.fromkeys(f for f in (*used, *_answers(used)) if f not in spelt_out)
    return (*rules, *(opaque(f) for f in others if f in system.rules_of))


def validate_descent(system: System, descent: Descent) -> None:
    understand(system, rules_for(system, (*descent.functions, *descent.known)), UNRAVELLED)
    rules = recursion_problem(system, descent.functions, descent.known)
    focus = rules_for(system, descent.functions)
    validate_termination(descent.proof, rules, innermost=True, focus=focus)


def _answers(used: Iterable[Symbol]) -> list[Symbol]:
    """The constants that the comparisons among some symbols give."""
    return [answer for f in used if f.role is Role.PRIMITIVE for answer in f.uses]
