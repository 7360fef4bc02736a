"""Making a witness smaller, so that it can be read."""

from collections.abc import Iterator

from asfpy.kernel.normal_forms import Divergence
from asfpy.provers.counterexamples.witnesses import watch_for_recurrence
from asfpy.resources.budget import Budget
from asfpy.terms.structure import positions, replace_at, size, subterms
from asfpy.terms.system import System
from asfpy.terms.term import Term


def simplifications(term: Term, largest: int = 40) -> Iterator[Term]:
    """The term with one part replaced by a smaller part of it, the outermost first."""
    if size(term) <= largest:
        for position, part in positions(term):
            inside = [t for t in subterms(part) if t is not part and t.sort is part.sort]
            yield from (replace_at(term, position, t) for t in sorted(inside, key=size))


def simplest_divergence(system: System, divergence: Divergence, budget: Budget) -> Divergence:
    while True:
        for start in simplifications(divergence.start, 400):
            if budget.exhausted:
                return divergence
            if smaller := watch_for_recurrence(system, start, budget):
                divergence = smaller
                break
        else:
            return divergence
