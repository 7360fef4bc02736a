import pytest

from asfpy.kernel.polynomial import NotPolynomial, Polynomial, interpret
from asfpy.terms.term import iterate
from tests.kernel.builders import term

X, ONE = Polynomial.atom("x"), Polynomial.number(1)


@pytest.mark.parametrize("exponent", [X, Polynomial.number(-1), Polynomial.number(10**6 + 1)])
def test_an_exponent_is_a_small_natural_number(exponent):
    with pytest.raises(NotPolynomial):
        ONE**exponent


def test_a_product_has_a_limit():
    with pytest.raises(NotPolynomial):
        Polynomial.number(1 << 10**6) * ONE


def test_a_long_run_is_not_expanded():
    s = term("s(x)").symbol
    assert interpret(iterate(s, 20, term("x")), {s: 1}) == ONE
    with pytest.raises(NotPolynomial):
        interpret(iterate(s, 20_001, term("x")), {s: 1})
