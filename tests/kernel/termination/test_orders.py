import pytest

from asfpy.kernel.polynomial import NotPolynomial
from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.path_order import PathOrder
from asfpy.kernel.termination.subterm_criterion import Projection
from asfpy.kernel.termination.weights import Scales, validate_weights
from tests.kernel.builders import accepted, refused, system, table, term, terms, weights

F, S = (t.symbol for t in terms("f(x), s(x)"))
SAME, NEXT = Linear(0, (1,)), Linear(1, (1,))


def algebra(*forms):
    """`f` is the maximum of the forms, and `s` the successor."""
    return Algebra(1, {F: (forms,), S: ((NEXT,),)})


@table(
    refused("no dimension: everything is greater", order=Algebra(0, {})),
    refused("too many entries", order=Algebra(1, {F: ((SAME,), (SAME,))})),
    refused("too few coefficients", order=algebra(Linear(0, ()))),
    refused("a negative coefficient", order=algebra(Linear(9, (-1,)))),
    accepted("a projection", order=Projection({F: 0})),
    refused("to no argument", order=Projection({F: 1})),
    accepted("a path order", order=PathOrder({}, {F: (0,)}, {S: 0}, algebra(SAME))),
    refused("that compares no argument", order=PathOrder({}, {F: (-1,)})),
    refused("that collapses to none", order=PathOrder({}, collapsed={F: 1})),
    refused("whose weights fall", order=PathOrder({}, weights=algebra(Linear(9, (-1,))))),
    refused("whose weights are vectors", order=PathOrder({}, weights=Algebra(2, {}))),
)
def test_well_formed(order=None):
    (order or algebra(SAME)).validate()


@pytest.mark.parametrize("order", [algebra(SAME), Projection({F: 0}), PathOrder({})])
@pytest.mark.parametrize(
    ("sides", "at_least", "greater"),
    [
        ("f(s(x)), f(x)", True, True),
        ("f(x), f(x)", True, False),
        ("f(x), f(s(x))", False, False),
        ("f(s(x)), f(y)", False, False),
    ],
)
def test_comparisons(order, sides, at_least, greater):
    assert (order.at_least(*terms(sides)), order.greater(*terms(sides))) == (at_least, greater)


@pytest.mark.parametrize(
    ("forms", "expected"),
    [
        ([SAME], True),
        ([Linear(1, (0,))], False),
        ([Linear(-1, (1,))], False),  # It is 0 on both 0 and 1.
        ([SAME, Linear(1, (0,))], False),  # And this is 1.
    ],
)
def test_strict_monotony(forms, expected):
    assert algebra(*forms).is_strictly_monotone(F) == expected


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (PathOrder({}), True),
        (PathOrder({}, {F: ()}), False),
        (PathOrder({}, {F: ()}, weights=algebra(SAME)), True),
        (PathOrder({}, {F: ()}, weights=algebra(Linear(1, (0,)))), False),
        (PathOrder({}, {F: ()}, {F: 0}), True),
    ],
)
def test_the_arguments_that_a_path_order_regards(order, expected):
    assert order.regards(F, 0) == expected


def test_an_argument_that_outweighs_its_term_is_not_smaller():
    assert not PathOrder({}, weights=algebra(Linear(0, (0,)))).greater(term("f(0)"), term("0"))


@table(
    refused("a built-in operation may give any literal", text="f(1) = g(negate(1))", f="x + 9"),
    accepted("a power", f="2**x + x + 1"),
    refused("an exponent that may be negative", f="2**(x - 1) + x + 1"),
)
def test_weights(text="f(x) = x", **formulas):
    validate_weights(weights(system(text), **formulas), system(text).rules)


def test_bernoullis_inequality_is_not_used_on_a_negative_base():
    scales = Scales(weights(system("f(x)"), f="(0 - 9)**x"))
    with pytest.raises(NotPolynomial):
        scales.weigh(term("f(x)"), scales.unknown)
