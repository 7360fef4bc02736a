"""Regularity, and its weaker forms."""

from collections.abc import Callable, Sequence

from asfpy.kernel.certificates import require
from asfpy.kernel.claims import Claim
from asfpy.kernel.exclusion import EXCLUSIVE, is_exclusive
from asfpy.kernel.facts import Fact, Premise, conclude, expect_each, refute
from asfpy.kernel.features import GIVEN_FUNCTIONS, Feature, features, understand
from asfpy.kernel.layer import Layer
from asfpy.terms.critical_pairs import CriticalPair, critical_pairs
from asfpy.terms.rule import Rule
from asfpy.terms.system import System

_CONDITIONS = (
    Feature.CONDITIONS | Feature.DEFAULTS | Feature.ORIENTED_CONDITIONS | Feature.REDUCIBLE_TARGETS
)

#: For each claim, the features and the critical pairs that it allows.
_ALLOWED: dict[Claim, tuple[Feature, Callable[[System, CriticalPair], bool]]] = {
    Claim.REGULAR: (GIVEN_FUNCTIONS | _CONDITIONS | Feature.LAWS, lambda *_: False),
    Claim.TRIVIAL_OVERLAPS: (GIVEN_FUNCTIONS | _CONDITIONS, lambda _, pair: pair.trivial),
    Claim.WEAKLY_ORTHOGONAL: (GIVEN_FUNCTIONS, lambda _, pair: pair.trivial),
    Claim.ALMOST_ORTHOGONAL: (GIVEN_FUNCTIONS, lambda _, p: p.trivial and not p.position),
    Claim.EXCLUSIVE_OVERLAPS: (EXCLUSIVE | Feature.REPEATED_VARIABLES, is_exclusive),
}
OVERLAP_CLAIMS = tuple(_ALLOWED)


def by_overlaps(claim: Claim, layer: Layer, imports: Sequence[Premise]) -> Fact:
    """A claim about left sides holds if it does of the imports and of the fresh rules.

    An import's left sides hold no fresh symbol, so two imports overlap only in rules that they
    share.
    """
    require(claim in _ALLOWED, f"{claim} is not about overlaps")
    understood, allows = _ALLOWED[claim]
    premises = expect_each(imports, claim, layer.imports)
    understand(layer.system, layer.rules, understood)
    require(all(allows(layer.system, pair) for pair in layer.pairs), "two rules overlap")
    return conclude(claim, layer.system, *premises)


def irregular(system: System, rules: Sequence[Rule]) -> Fact:
    """A system is not regular if some of its rules repeat a variable on the left, or overlap."""
    require(set(rules) <= set(system.rules), "a rule is not one of the system")
    alone = features(system, rules) & (Feature.REPEATED_VARIABLES | Feature.BUILT_IN_OVERLAPS)
    overlaps = (pair.is_real for pair in critical_pairs(dict.fromkeys(rules)))
    require(alone or any(overlaps), "the rules are regular")
    return refute(Claim.REGULAR, system, None)
