"""Case analysis: conditions of which, for any values, one can be met by its new variables."""

from collections.abc import Collection, Iterator

from asfpy.kernel.certificates import require
from asfpy.kernel.induction.goals import denied
from asfpy.kernel.induction.simplifier import Blocker
from asfpy.kernel.induction.theory import Domain, Path
from asfpy.terms.rule import Condition
from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Var


def cases(
    domain: Domain, subject: Blocker, taken: Collection[Var], *, last: bool = False
) -> Iterator[Path]:
    """A condition holds or not. A value has some root, and a list a first or `last` element."""
    if isinstance(subject, Condition):
        yield from (Path((condition,)) for condition in (subject, denied(subject)))
        return
    sort = subject.sort
    require(not domain.is_open(sort), f"no constructors make all of {sort}")
    require(sort in domain.inhabited, f"{sort} has no value")
    roots = [f for f in domain.constructors[sort] if domain.inhabited.issuperset(f.arguments)]

    def general(f: Symbol, *others: Var) -> App:
        return App(f, tuple(domain.new_variables(f.arguments, (*taken, *others))))

    for f in roots:
        values = [general(f)]
        if f.assoc:
            (rest,) = domain.new_variables([sort], taken)
            pairs = ((general(g, rest), rest) for g in roots if g not in (f, f.unit))
            values = [App(f, pair[::-1] if last else pair) for pair in pairs]
        for value in values:
            full = (Condition(x, App(f.unit), False) for x in value.args if f.unit)
            parts = (value, *value.args) if f.assoc else (value,)
            normal = (t for t in parts if isinstance(t, App) and t.symbol not in domain.free)
            yield Path((Condition(subject, value), *full), tuple(normal))
