"""Names that a user can read, for the variables that a search has made up."""

import itertools
from collections.abc import Iterable, Sequence

from asfpy.terms.term import Var


def readable_names(unknowns: Iterable[Var], known: Sequence[Var]) -> dict[Var, Var]:
    """Distinct names from the `known` variables of each sort, with primes once those run out."""
    names: dict[Var, Var] = {}
    taken: set[str] = set()
    for x in unknowns:
        stems = [y.name for y in known if y.sort is x.sort] or ["x"]
        options = (stem + "'" * primes for primes in itertools.count() for stem in stems)
        names[x] = Var(next(name for name in options if name not in taken), x.sort)
        taken.add(names[x].name)
    return names
