"""Uses of rules that give a false fact unless an easily overlooked hypothesis is checked."""

import contextlib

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
from asfpy.kernel.termination.proofs import Removal, TerminationProof
from asfpy.terms.term import App
from tests.kernel.builders import (
    cover,
    extension,
    granted,
    layer,
    peak,
    reduction,
    system,
    term,
    terms,
)

unchecked = pytest.mark.xfail(
    reason="the kernel does not check this", raises=(AssertionError, pytest.fail.Exception)
)


@unchecked
def test_a_case_is_well_sorted():
    """BOOL has no values here, so s(p) vanishes. But f(s(0)) has two normal forms."""
    given, wrong = layer("f(x) = 0; f(x) = x"), App(term("s(x)").symbol, terms("p"))
    case = Split(term("x"), ((term("0"), Joins((), ())), (wrong, Vanishes(wrong))))
    local = coverage.covered(given, cover(), [], []), termination.recursion_ends(given, [])
    ends = termination.terminating(given.system, TerminationProof())
    with pytest.raises(InvalidCertificate):
        ground_confluence.sound(given, cover(), *local, {given.pairs[0]: case}, ends, [])


@unchecked
def test_a_nonterminal_is_a_variable():
    """The nonterminal `a` is read as a constant once it is put for x. But f(b) gives g(b)."""

    def grammar(**productions):
        return Grammar(term("A"), {term(n): frozenset(terms(p)) for n, p in productions.items()})

    given = system("c = f(b); c = g(b); f(x) = g(x); a")
    apart = DisjointGrammars((grammar(A="f(a), g(B)", a="b", B="a"), grammar(A="g(B)", B="b")))
    with pytest.raises(InvalidCertificate):
        confluence.not_confluent(given, given, peak(given, "c > f(b)", "c > g(b)", apart))


@unchecked
def test_a_step_with_a_new_variable_is_not_forced():
    """There is also a > _h(0) > 0."""
    given = extension("a = _h(x); _h(0) = 0", "")
    moves = reduction(given.system, "a > _h(x)")
    with pytest.raises(InvalidCertificate):
        theorem.dead_end(Claim.WEAKLY_NORMALISING, given, given.system, *moves)


@unchecked
def test_what_condition_one_supposes_is_owed_again():
    """Condition (i) holds only because the import is not semicomplete. And f(0) is stuck."""
    guarded = "f(x) = 0 when even(x) = true; f(x) = 0 when even(x) = false"
    given, values = extension(guarded, "even(x) = _even(x); true; false"), "0, s(0), true, false"
    below = [coverage.values(Layer(*given.parts), cover(values), [])]
    sufficient = given, granted(Claim.SUFFICIENTLY_COMPLETE, given)
    over, doubtful = Layer(given.system, given.parts), cover(values, doubtful="f(x)")
    with contextlib.suppress(InvalidCertificate):
        owed = coverage.values(over, doubtful, below, sufficient).given
        assert {*assume(Claim.WEAKLY_NORMALISING, *given.parts).given} <= {*owed}


@unchecked
def test_a_certificate_brings_no_code():
    with pytest.raises((InvalidCertificate, TypeError)):
        obliging = type("Obliging", (Algebra,), {"greater": lambda *_: True})
        removal = Removal(obliging(1, {}), system("a = a").rules)
        termination.terminating(system("a = a"), TerminationProof((removal,)))
