"""Uses of rules that give a false fact unless a consequence of the laws is taken into account."""

import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.coverage.guards import is_redex
from asfpy.kernel.extension import Extension
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import confluence, overlaps, termination, theorem
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.polynomial_order import PolynomialOrder
from asfpy.kernel.termination.proofs import Decrease, TerminationProof
from asfpy.kernel.termination.unravelling import plain_rules
from asfpy.rewrite.reference import reducts
from asfpy.terms.interpretation import Argument, Arithmetic, Meaning, Weights
from asfpy.terms.structure import symbols
from tests.kernel.builders import VARIABLES, N, divergence, extension, granted, roots, system, term

OLD, NEW = "f(x) = 0 otherwise", "f(bag(s(0), x)) = s(0)"


def test_a_new_operator_may_vanish_from_an_intruder():
    """The import gave 0 for f(s(0))."""
    given = extension(NEW, OLD)
    with pytest.raises(InvalidCertificate):
        theorem.conservative(given, granted(Claim.CONFLUENT, given.system))


def test_and_from_the_rule_of_a_sibling():
    whole, part = system(f"{NEW}; {OLD}"), system(OLD)
    assert Extension(whole, whole, (part, whole), frozenset()).overriding(part)


@pytest.mark.parametrize("shape", ["seq(0, {})", "g({})"])
def test_an_intruder_may_have_many_variables_that_can_vanish(monkeypatch, shape):
    names = [f"v{i}" for i in range(30)]
    for name in names:
        monkeypatch.setitem(VARIABLES, name, N)
    parts = ", ".join(f"bag(0, {name})" if shape[0] == "g" else name for name in names)
    given = extension(f"f({shape.format(parts)}) = s(0)", f"{OLD}; g({', '.join(names)})")
    assert given.own_intruders


def test_an_argument_that_is_left_may_have_the_same_root():
    given = system("tie(tie(a, b), x) = c")
    assert [step.term for step in reducts(given, term("tie(a, b)"))] == [term("c")]


def test_three_elements_are_more_than_a_root():
    """No rule applies to f(cat(0, 0))."""
    given = system("f(x) = 0 when x = 0; f(x) = 0 when x = cat(y, z, x1)")
    assert not is_redex(given, term("f(x)"), roots("0, cat(x, y)"))


def test_a_built_in_operation_may_give_the_unit():
    """f(huge, 0) comes back, as the operation gives 0."""
    given = system("f(huge, i) = f(ints(huge, add(i, negate(i))), i)")
    graph = PairGraph(plain_rules(given.rules), innermost=False)
    (cycle,) = graph.cycles(graph.pairs())
    formulas = {"ints": Arithmetic("*", Argument(0), Argument(1)), "huge": 1, "f♯": Argument(0)}
    used = symbols(*(t for rule in graph.rules for t in rule.terms), cycle[0].left)
    meanings = [Meaning(f, formulas.get(f.name, 0)) for f in used]
    order = PolynomialOrder(Weights((*meanings, Meaning(term("zero").symbol, 1)), 0))
    with pytest.raises(InvalidCertificate):
        termination.terminating(given, TerminationProof(steps=(Decrease(cycle, order, cycle),)))


def test_a_unit_may_leave_a_built_in_operation_on_literals():
    """f(add(20, 17)) gives both 0 and f(37)."""
    given = system("f(add(ints(i, 20), 17)) = 0")
    with pytest.raises(InvalidCertificate):
        confluence.confluent_modulo_laws(given, granted(Claim.TERMINATING, given))


def test_other_elements_may_keep_a_default_from_its_second_round():
    """The next term is ac(a, b, d), which gives only ac(a, 0)."""
    given = system("c = ac(a, b); ac(b, d) = 0; ac(a, b) = ac(c, d) otherwise")
    position = (term("ac(c, d)").args.index(term("c")),)
    loop = divergence(given, "c > ac(a, b) > ac(c, d)", position)
    with pytest.raises(InvalidCertificate):
        termination.diverging(given, given, loop)


def test_a_formal_unit_may_be_a_constant_of_a_left_side():
    """With `a` for the unit, the sides are one term."""
    given = system("loose(a, b, b) = loose(b, b)")
    with pytest.raises(InvalidCertificate):
        termination.terminating(given, TerminationProof())


def test_redexes_that_share_no_element_do_not_overlap():
    given = system("cat(a, b) = 0; cat(c, d) = 0")
    with pytest.raises(InvalidCertificate):
        overlaps.irregular(given, given.rules)


@pytest.mark.parametrize("text", ["mix(mix(x, a), a) = mix(x, a)", "cat(a, a) = a"])
def test_a_trivial_overlap_of_a_rule_with_itself_elsewhere_is_an_overlap(text):
    given = system(text)
    with pytest.raises(InvalidCertificate):
        overlaps.by_overlaps(Claim.REGULAR, Layer(given), [])
