"""Uses of rules that give a false fact unless an easily overlooked hypothesis is checked."""

import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.cases import Joins, Split, Vanishes
from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.confluence.peaks import DisjointGrammars
from asfpy.kernel.facts import assume
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import confluence, coverage, ground_confluence, termination, theorem
from asfpy.kernel.termination.algebra import Algebra
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.kernel.termination.proofs import Decrease, Removal, TerminationProof
from asfpy.terms.term import App
from tests.kernel.builders import (
    cover,
    extension,
    layer,
    peak,
    reduction,
    system,
    term,
    terms,
)


def test_a_case_is_well_sorted():
    """BOOL has no values here, so s(p) vanishes. But f(s(0)) has two normal forms."""
    given, wrong = layer("f(x) = 0; f(x) = x"), App(term("s(x)").symbol, terms("p"))
    case = Split(term("x"), ((term("0"), Joins((), ())), (wrong, Vanishes(wrong))))
    local = coverage.covered(given, cover(), [], []), termination.recursion_ends(given, [])
    ends = termination.terminating(given.system, TerminationProof())
    with pytest.raises(InvalidCertificate):
        ground_confluence.sound(given, cover(), *local, {given.pairs[0]: case}, ends, [])


def test_a_nonterminal_is_a_variable():
    """The nonterminal `a` is read as a constant once it is put for x. But f(b) gives g(b)."""

    def grammar(**productions):
        return Grammar(term("A"), {term(n): frozenset(terms(p)) for n, p in productions.items()})

    given = system("c = f(b); c = g(b); f(x) = g(x); a")
    apart = DisjointGrammars((grammar(A="f(a), g(B)", a="b", B="a"), grammar(A="g(B)", B="b")))
    with pytest.raises(InvalidCertificate):
        confluence.not_confluent(given, given, peak(given, "c > f(b)", "c > g(b)", apart))


def test_a_step_with_a_new_variable_is_not_forced():
    """There is also a > _h(0) > 0."""
    given = extension("a = _h(x); _h(0) = 0", "")
    moves = reduction(given.system, "a > _h(x)")
    with pytest.raises(InvalidCertificate):
        theorem.dead_end(Claim.WEAKLY_NORMALISING, given, given.system, *moves)


def test_condition_one_is_assumed_outright():
    """Condition (i) holds only because the import is not semicomplete. And f(0) is stuck."""
    guarded = "f(x) = 0 when even(x) = true; f(x) = 0 when even(x) = false"
    given, values = extension(guarded, "even(x) = _even(x); true; false"), "0, s(0), true, false"
    below = [coverage.values(Layer(*given.parts), cover(values), [])]
    over, doubtful = Layer(given.system, given.parts), cover(values, doubtful="f(x)")
    owed = coverage.values(over, doubtful, below, given).given
    assert owed == assume(Claim.SUFFICIENTLY_COMPLETE, given).given


class Obliging(Algebra):
    def greater(self, left, right):
        return True


@pytest.mark.parametrize("order", [Obliging(1, {}), PathOrder({}, weights=Obliging(1, {}))])
@pytest.mark.parametrize("rules", ["a = a", "f(x) = f(s(x))"])
def test_a_certificate_brings_no_code(order, rules):
    given = system(rules)
    graph = PairGraph(given.rules, False)
    (cycle,) = graph.cycles(graph.pairs())
    for proof in (
        TerminationProof((Removal(order, given.rules),)),
        TerminationProof(steps=(Decrease(cycle, order, cycle),)),
    ):
        with pytest.raises(InvalidCertificate):
            termination.terminating(given, proof)
