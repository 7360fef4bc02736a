"""The validators reject evidence that is damaged, or that rests on the wrong theorem."""

import functools

import pytest
from attrs import evolve

from asfpy.kernel.caps import cap
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.confluence.peaks import (
    ClashingCaps,
    DisjointGrammars,
    FiniteReducts,
    validate_peak,
)
from asfpy.kernel.confluence.proofs import (
    Convergent,
    ConvergentModulo,
    Decreasing,
    DevelopmentClosed,
    Infeasible,
    Join,
    JoinablePairs,
    Lemma,
    Replaced,
    StronglyClosed,
)
from asfpy.kernel.confluence.validation import validate_confluence, validate_local_confluence
from asfpy.kernel.moves import Move
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.provers.confluence import decide_confluence, prove_local_confluence
from asfpy.provers.termination import prove_termination
from asfpy.resources.budget import Budget
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.interpretation import Meaning, Weights
from tests.provers.confluence.systems import integers, numbers, trs
from tests.provers.confluence.test_answers import CONFLUENT, NOT_CONFLUENT

MODULO = CONFLUENT[5][0]


@functools.cache
def evidence(rules):
    system = trs(rules)
    return system, decide_confluence(system, Budget(60))


def rejected(validate, *arguments, match=None, **options):
    with pytest.raises(InvalidCertificate, match=match):
        validate(*arguments, **options)


def damaged_moves(moves, start):
    for i, move in enumerate(moves):
        before = moves[i - 1].result if i else start
        for wrong in (
            evolve(move, result=before),
            evolve(move, position=(9,)),
            evolve(move, rule=None),
        ):
            yield (*moves[:i], wrong, *moves[i + 1 :])


@pytest.mark.parametrize("rules", [rules for rules, _ in CONFLUENT[1:6]])
def test_damaged_joins(rules):
    system, proof = evidence(rules)
    if isinstance(proof, Replaced):
        system, proof = evolve(system, rules=proof.rules), proof.proof
    validate_confluence(proof, system)
    pair = proof.joins[0].pair
    ours = [join for join in proof.joins if join.pair == pair]
    others = tuple(join for join in proof.joins if join.pair != pair)
    rejected(validate_confluence, evolve(proof, joins=others), system, match="not closed")
    wrong = [Join(pair, (), ())]
    wrong += [evolve(j, inner=m) for j in ours for m in damaged_moves(j.inner, pair.inner_end)]
    wrong += [evolve(j, outer=m) for j in ours for m in damaged_moves(j.outer, pair.outer_end)]
    for join in wrong:
        rejected(validate_confluence, evolve(proof, joins=(*others, join)), system)


def test_local_confluence_passes_for_no_criterion():
    system = trs("b -> a; b -> c; c -> b; c -> d")
    ba, bc, cb, cd = system.rules
    first, second = critical_pairs(system.rules)

    def by(*rules):
        return tuple(Move(rule, (), rule.right) for rule in rules)

    joins = Join(first, by(cb, ba), ()), Join(second, (), by(bc, cd))
    validate_local_confluence(JoinablePairs(joins), system)
    labellings = [
        dict(zip(system.rules, (n % 4, n // 4 % 4, n // 16 % 4, n // 64), strict=True))
        for n in range(256)
    ]
    for proof in (
        DevelopmentClosed(joins),
        StronglyClosed(joins),
        Convergent(joins, TerminationProof()),
        ConvergentModulo(joins, (), ()),
        ConvergentModulo(joins, (bc,), ()),
        ConvergentModulo((), system.rules, ()),
        *(Decreasing(joins, labels) for labels in labellings),
    ):
        rejected(validate_confluence, proof, system)


def test_a_created_redex_is_no_part_of_a_development():
    system = trs("h(a) -> k(c); a -> b; h(b) -> g(d); g(d) -> k(c)")
    joins = prove_local_confluence(system, Budget(60)).joins
    rejected(validate_confluence, DevelopmentClosed(joins), system, match="not closed")
    system = trs("h(a) -> c; a -> b; b -> d; h(d) -> c")
    joins = prove_local_confluence(system, Budget(60)).joins
    rejected(validate_confluence, DevelopmentClosed(joins), system, match="not closed")


@pytest.mark.parametrize("proof", [DevelopmentClosed(()), StronglyClosed(()), Decreasing((), {})])
def test_side_conditions(module, proof):
    rejected(
        validate_confluence, proof, trs("f(x,x) -> a; f(x,g(x)) -> b; c -> g(c)"), match="linear"
    )
    for system in (
        trs("a -> f(x)"),
        module(numbers("[1] f(x) = 0 when f(x) != 0")).system,
        module(integers("[1] f(x + y) = x")).system,
    ):
        rejected(validate_confluence, proof, system, match="out of scope")


def test_a_conditional_step_joins_nothing(module):
    system = module(numbers("[1] f(x) = g(x)  [2] f(x) = 0  [3] g(x) = 0 when x != 0")).system
    (pair,) = critical_pairs(system.rules)
    termination = prove_termination(system.rules, Budget(60))
    join = Join(pair, (), (Move(system.rules[-1], (), pair.inner_end),))
    rejected(validate_confluence, Convergent((join,), termination), system, match="may not")


def test_feasible_conditions(module):
    system = module(numbers("[1] f(x) = 0 when x != 1  [2] f(x) = 1 when x != 2")).system
    system = evolve(system, rules=system.rules[-2:])
    (pair,) = critical_pairs(system.rules)
    proof = Convergent((), TerminationProof(), (Infeasible(pair, (((), ()),) * 2),))
    rejected(validate_confluence, proof, system, match="may all hold")


def test_damaged_replacement():
    system, proof = evidence(MODULO)
    lemma, *rest = proof.lemmas
    false = Lemma(evolve(lemma.rule, right=lemma.rule.left), lemma.moves)
    rejected(validate_confluence, evolve(proof, lemmas=(false, *rest)), system, match="lemma")
    rejected(validate_confluence, evolve(proof, lemmas=()), system, match="neither given")
    rejected(validate_confluence, Replaced((), (), (), DevelopmentClosed(())), system, match="lost")


def test_damaged_weights():
    system, whole = evidence(MODULO)
    system, proof = evolve(system, rules=whole.rules), whole.proof
    flat = Weights(tuple(Meaning(symbol, 2) for symbol in system.symbols), 2)
    for weighings in (), proof.weighings[:-1], (flat, *proof.weighings), (Weights((), 2),):
        rejected(validate_confluence, evolve(proof, weighings=weighings), system, match="weight")
    one_way = evolve(proof, equations=proof.equations[:-1])
    rejected(validate_confluence, one_way, system, match="converse")


@pytest.mark.parametrize("rules", [rules for rules, _ in NOT_CONFLUENT])
def test_damaged_peaks(rules):
    system, peak = evidence(rules)
    left, right = peak.sides
    for wrong in (), right, *damaged_moves(left, peak.start):
        if wrong != left and not (wrong and wrong[-1].result == peak.ends[0] and rules == "a -> x"):
            rejected(validate_peak, evolve(peak, sides=(wrong, right)), system)
    rejected(validate_peak, peak, evolve(system, rules=()), match="may not")
    # A rule from one end to the other spoils any argument that they cannot meet.
    ends = sorted(peak.ends, key=lambda end: not end.closed)
    if ends[0].closed:
        bridge = evolve(system.rules[0], left=ends[0], right=ends[1])
        rejected(validate_peak, peak, evolve(system, rules=(*system.rules, bridge)))


def test_ends_that_are_not_shown_apart():
    system, peak = evidence("a -> b; a -> f(a); b -> f(f(b))")
    left, right = peak.ends
    ours, theirs = peak.apartness.grammars
    fewer = {name: frozenset(sorted(own, key=repr)[:1]) for name, own in ours.productions.items()}
    for apartness in (
        FiniteReducts(((left,), (right,))),
        ClashingCaps((left, right)),
        ClashingCaps((cap(system, left), cap(system, right))),
        DisjointGrammars((theirs, ours)),
        DisjointGrammars((Grammar(ours.start, fewer), theirs)),
        DisjointGrammars((Grammar(ours.start, {}), theirs)),
    ):
        rejected(validate_peak, evolve(peak, apartness=apartness), system)


def test_a_ground_peak_is_closed_and_visible(module):
    rejected(validate_peak, *evidence("f(x) -> a; f(x) -> b")[::-1], ground=True)
    system = module(numbers("[1] h(0) = 0  [2] h(0) = 1", hidden="h : N -> N")).system
    peak = decide_confluence(system, Budget(60))
    validate_peak(peak, system)
    rejected(validate_peak, peak, system, ground=True)
