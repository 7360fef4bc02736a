"""Missing cases: which symbols closed normal forms hold, and that no call gets stuck.

An import is *settled* if its sorts have the same values in the system as in the import. Its
functions then meet no new argument, so only the fresh ones need to be looked at.
"""

from collections.abc import Sequence

from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.calls import gaps, imports_in_conditions
from asfpy.kernel.coverage.values import Cover, is_settled, profiles_of
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import (
    Fact,
    Premise,
    assume,
    conclude,
    expect,
    expect_each,
    numbers_of,
    says,
    symbols_of,
)
from asfpy.kernel.features import REPLAYABLE, Feature, understand
from asfpy.kernel.layer import Layer
from asfpy.terms.calls import symbols_in
from asfpy.terms.signature import Role

_UNDERSTOOD = REPLAYABLE & ~Feature.NEW_VARIABLES


def values(
    layer: Layer, cover: Cover, imports: Sequence[Premise], sufficient: Extension | None = None
) -> Fact:
    """Closed normal forms are values, but for those that are no result.

    Take a least visible subterm of one that is no value. Its root is no declared function, as those
    are reducible on values. So it is an `if`, a spread tuple or a built-in operation, and stems
    from a call in a rule. But those calls are reducible too. If the system is `sufficient`ly
    complete, each closed term reaches a normal form without such a call anyway.
    """
    understand(layer.system, layer.rules, _UNDERSTOOD)
    require(not cover.patterns, "conditions count only where every call is covered")
    premises = _settled(layer, cover, imports, sufficient)
    if not sufficient and (stuck := [call.symbol for _, call in gaps(layer, cover)]):
        declared = all(f.role in (Role.FUNCTION, Role.CONSTRUCTOR) for f in stuck)
        require(declared, "a call may be stuck")
        # What is assumed of an import's closed terms says nothing of it on a stuck hidden one.
        require(not any(premise.given for premise in premises), "an import may be stuck on it")
    return conclude(
        Claim.VALUES, layer.system, *premises, symbols=numbers_of(cover.values, layer.system)
    )


def covered(
    layer: Layer,
    cover: Cover,
    imports: Sequence[Premise],
    evaluating: Sequence[Premise],
    sufficient: Extension | None = None,
) -> Fact:
    """If every call is reducible on values, then an evaluation that ends gives a value.

    That is by induction on its length. So the same goes for the sides of a condition, and
    conditions that leave out no value leave out no case. `evaluating` has a premise for each
    import, which is needed where a condition can come to call it.
    """
    understand(layer.system, layer.rules, _UNDERSTOOD & ~Feature.ORIENTED_CONDITIONS)
    premises = _settled(layer, cover, imports, sufficient)
    require(not any(gaps(layer, cover)), "a call may be stuck")
    wanted = imports_in_conditions(layer)
    for other, premise in zip(layer.imports, evaluating, strict=False):
        if premise and says(premise, Claim.EVALUATES, other) and wanted.intersection(other.symbols):
            wanted.difference_update(other.symbols)
            premises.append(premise)
    require(not wanted, "a condition calls an import that may not evaluate")
    return conclude(Claim.COVERED, layer, *premises, symbols=numbers_of(cover.values, layer.system))


def values_by_cover(layer: Layer, is_covered: Premise) -> Fact:
    """By definition."""
    premise = expect(is_covered, Claim.COVERED, layer)
    return conclude(Claim.VALUES, layer.system, premise, symbols=premise.symbols)


def _settled(
    layer: Layer, cover: Cover, imports: Sequence[Premise], sufficient: Extension | None
) -> list[Fact]:
    """The premises from which every visible function is part of a value, or reducible on values."""
    premises = expect_each(imports, Claim.VALUES, layer.imports)
    for other, premise in zip(layer.imports, premises, strict=False):
        same = is_settled(other, layer.system, symbols_of(premise, other), cover.values)
        require(same, f"the sorts of {other.name} have other values here")
    profiles_of(layer, cover)
    require(sufficient or not cover.doubtful, "a function is left out")
    if sufficient:
        require(sufficient.system is layer.system, "the extension is another system")
        # A proof of it would not do, since that may suppose something of the imports.
        premises.append(assume(Claim.SUFFICIENTLY_COMPLETE, sufficient))
        # On normal forms of the base, such a function reaches another, so it is reducible.
        require(all(map(sufficient.is_own_function, cover.doubtful)), "a function is left out")
        # That says nothing of the terms of a representation that only a rule can build.
        builds = not layer.system.representation.isdisjoint(symbols_in(layer.rules))
        require(not (builds and cover.doubtful), "a function may meet an unreachable value")
        require(not sufficient.foreign_values(cover.values), "a value is not one of the base")
    return premises
