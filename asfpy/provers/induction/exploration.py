"""Conjectures from small terms that agree on all tests, smallest first.

That is the method of QuickSpec and HipSpec (Claessen, Johansson, Rosén and Smallbone 2013).
"""

import functools
import itertools
from collections.abc import Iterator, Sequence

from asfpy.kernel.induction.goals import Goal
from asfpy.provers.induction.search import Prover, canonical
from asfpy.provers.induction.table import UNKNOWN, Row
from asfpy.provers.induction.tester import ROWS
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.term import App, Term

_VARIABLES = 3
_FIRST_ROWS = 32
#: How many terms are tried for each size.
_WIDTH = 2_500


def signature(prover: Prover, law: Axiom) -> list[Symbol]:
    """The functions that a law leads to, and the constructors of their sorts."""
    domain = prover.domain
    reached = reachable_symbols(domain.system, symbols(*law.terms))
    sorts = {x.sort for x in variables(*law.terms)} | {f.result for f in reached}
    found = [f for f in reached if f in prover.theory.total and f not in domain.waiting]
    found += (f for f in reached if f.role is Role.PARAMETER or f.operation == "add")
    found += (f for sort, own in domain.constructors.items() if sort in sorts for f in own)
    return list(dict.fromkeys(found))


def conjectures(prover: Prover, functions: Sequence[Symbol]) -> Iterator[Axiom | None]:
    """None marks the end of a size."""
    domain, tester = prover.domain, prover.tester
    sorts = list(dict.fromkeys(sort for f in functions for sort in f.arguments))
    unknowns = list(domain.new_variables([s for s in sorts for _ in range(_VARIABLES)], ()))
    levels: dict[tuple[Sort, int], list[Term]] = {}
    classes: dict[tuple[Sort, Row], list[Term]] = {}
    seen: set[Axiom] = set()

    def arguments(wanted: Sequence[Sort], total: int) -> Iterator[tuple[Term, ...]]:
        if not wanted:
            yield from [()] * (total == 0)
            return
        for first in range(1, total + 1):
            rests = list(arguments(wanted[1:], total - first))
            yield from ((t, *rest) for t in levels.get((wanted[0], first), ()) for rest in rests)

    for size in itertools.count(1):
        calls = [
            map(functools.partial(App, f), arguments(f.arguments, size - 1)) for f in functions
        ]
        mixed = filter(None, itertools.chain.from_iterable(itertools.zip_longest(*calls)))
        for term in list(itertools.islice(itertools.chain(unknowns * (size == 1), mixed), _WIDTH)):
            prover.budget.spend()
            column = tester.column(term, _FIRST_ROWS)
            if column.count(UNKNOWN) > _FIRST_ROWS // 4:
                continue
            alike = classes.setdefault((term.sort, column), [])
            laws = (Axiom(term, other) for other in alike)
            law = next((w for w in laws if (tester.support(Goal.of(w)) or 0) > ROWS // 2), None)
            if law is None:
                alike.append(term)
                levels.setdefault((term.sort, size), []).append(term)
            elif (name := canonical(law)) not in seen and variables(term):
                seen.add(name)
                yield law
        yield None
