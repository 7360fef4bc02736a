"""Invariants of a representation: equations in one variable that all visible functions keep.

By induction on how a value was built, they hold of all that those functions build from values.
"""

from collections.abc import Iterator, Sequence

import attrs

from asfpy.kernel.certificates import require
from asfpy.terms.axiom import Axiom
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.rule import Condition
from asfpy.terms.structure import general, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var


def is_invariant(system: System, law: Axiom) -> bool:
    """Whether it has the shape of one."""
    sorts = {f.result for f in system.representation} - system.hidden
    own = variables(*law.terms)
    is_data = len(own) == 1 and own[0].sort in sorts and not own[0].sort.components
    return is_data and not (law.conditions or own[0].sort.literals or own[0].sort.parameter)


def _of(invariants: Sequence[Axiom], term: Term) -> Iterator[Condition]:
    for law in invariants:
        (x,) = variables(*law.terms)
        if x.sort is term.sort:
            yield Condition(substitute(law.left, {x: term}), substitute(law.right, {x: term}))


def assuming(system: System, invariants: Sequence[Axiom], law: Axiom) -> Axiom:
    """A law, given the invariants of its variables. But a pattern may bind any part of a value."""
    seen, bound = set(variables(law.left)), set[Var]()
    for side in law.terms[1:-1]:
        is_pattern = all(f in system.constructors or f.value is not None for f in symbols(side))
        bound |= set(variables(side)) - seen if is_pattern else set()
        seen.update(variables(side))
    given = (c for x in variables(*law.terms) if x not in bound for c in _of(invariants, x))
    return attrs.evolve(law, conditions=(*given, *law.conditions))


def preservation(system: System, invariants: Sequence[Axiom], count: int) -> Iterator[Axiom]:
    """That each visible function keeps one invariant, given those up to it. They `count` from 1."""
    known = invariants[:count]
    require(is_invariant(system, known[-1]), "it is no invariant")
    for f in (f for f in system.visible if f.role not in AUXILIARY):
        for kept in _of(known[-1:], general(f)):
            given = (c for x in general(f).args for c in _of(known, x))
            yield Axiom(kept.left, kept.right, tuple(given))
