"""Proofs of confluence: one class per criterion, whose docstring is the theorem that it uses."""

from collections.abc import Mapping

import attrs

from asfpy.kernel.moves import Moves
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.interpretation import Weights
from asfpy.terms.rule import Rule


@attrs.frozen
class Join:
    """Moves from the two ends of a critical pair to one term. A trivial pair needs none."""

    pair: CriticalPair
    inner: Moves
    outer: Moves


@attrs.frozen
class DevelopmentClosed:
    """Van Oostrom, 1997: left-linear rules are confluent if each inner end develops into its outer
    end, that is, gets there by contracting at once some redexes that do not overlap. After an
    overlap at the root, each end in turn need only develop into a reduct of the other.
    """

    joins: tuple[Join, ...]

    @property
    def method(self) -> str:
        return "development closed pairs" if self.joins else "weak orthogonality"


@attrs.frozen
class StronglyClosed:
    """Huet, 1980: linear rules are confluent if each end of each pair is at most one step from a
    reduct of the other end.
    """

    joins: tuple[Join, ...]
    method = "strongly closed pairs"


@attrs.frozen
class Decreasing:
    """Van Oostrom, 2008: linear rules are confluent if they can be labelled so that each pair joins
    decreasingly. After a step labelled a, against one labelled b, come steps below a, then at most
    one labelled b, then steps below a or b.
    """

    joins: tuple[Join, ...]
    labels: Mapping[Rule, int]
    method = "rule labelling"


@attrs.frozen
class JoinablePairs:
    """Knuth and Bendix, 1970: rules whose pairs all join are confluent if they terminate."""

    joins: tuple[Join, ...]
    method = "joinable critical pairs"


@attrs.frozen
class Infeasible:
    """A pair whose conditions contradict each other, once each side has made its moves."""

    pair: CriticalPair
    sides: tuple[tuple[Moves, Moves], ...]


@attrs.frozen
class Convergent:
    """`JoinablePairs` with termination.

    With conditional rules, `termination` is that of their `unravelled` form. Then every instance
    of a condition is smaller than its redex and, by induction, has one normal form. So reducing a
    rule's variables, or the sides of a condition, does not change whether it holds. That goes for
    oriented conditions too, if their right sides are over constructors (Avenhaus and Loría-Sáenz).
    """

    joins: tuple[Join, ...]
    termination: TerminationProof
    infeasible: tuple[Infeasible, ...] = ()
    method = "joinable critical pairs and termination"


@attrs.frozen
class ConvergentModulo:
    """Huet, 1980: let `equations` be rules whose converses are equations too. If the other rules
    are left-linear and terminate modulo them, and each pair that involves one of those joins
    modulo them, the whole is confluent. With no equations, left-linearity is not needed.

    Every weighing gives equal weight to the sides of each equation. Each other rule loses weight
    in some weighing, and gains none in those before.
    """

    joins: tuple[Join, ...]
    equations: tuple[Rule, ...]
    weighings: tuple[Weights, ...]

    @property
    def method(self) -> str:
        return "convergence modulo reversible rules" if self.equations else Convergent.method


@attrs.frozen
class Lemma:
    """A rule, with moves from its left side to its right side by given rules and earlier lemmas."""

    rule: Rule
    moves: Moves


@attrs.frozen
class Redundant:
    """A given rule, with moves that join its sides without it."""

    rule: Rule
    left: Moves
    right: Moves


@attrs.frozen
class Replaced:
    """Nagele, Felgenhauer and Middeldorp, 2015: a system is confluent if some confluent `rules`
    are given or derived ones, and join the sides of each given rule.
    """

    rules: tuple[Rule, ...]
    lemmas: tuple[Lemma, ...]
    redundant: tuple[Redundant, ...]
    proof: "ConfluenceProof"

    @property
    def method(self) -> str:
        return f"{self.proof.method}, with redundant rules"


ConfluenceProof = (
    DevelopmentClosed | StronglyClosed | Decreasing | Convergent | ConvergentModulo | Replaced
)
