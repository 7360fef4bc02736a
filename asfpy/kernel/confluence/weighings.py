"""Termination modulo equations, by a sequence of weights that are compared lexicographically."""

from collections.abc import Sequence

from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.polynomial import NotPolynomial, Polynomial
from asfpy.kernel.termination.weights import Scales, reaches, validate_meaning
from asfpy.terms.interpretation import Weights
from asfpy.terms.rule import Rule
from asfpy.terms.structure import symbols


def validate_weighings(
    weighings: Sequence[Weights], rules: Sequence[Rule], equations: Sequence[Rule]
) -> None:
    for weights in weighings:
        rules = unproved(weights, rules, equations)
    require(not rules, "a rule never loses weight")


def unproved(weights: Weights, rules: Sequence[Rule], equations: Sequence[Rule]) -> list[Rule]:
    """The rules that may keep their weight. None may gain any, and the equations must keep it."""
    scales = Scales(weights)

    def loss(rule: Rule) -> Polynomial:
        return scales.weigh(rule.left, scales.unknown) - scales.weigh(rule.right, scales.unknown)

    try:
        for symbol in symbols(*(term for rule in (*rules, *equations) for term in rule.terms)):
            validate_meaning(symbol, scales)
        require(not any(loss(e).coefficients for e in equations), "an equation changes the weight")
        require(all(reaches(loss(rule), 0) for rule in rules), "a rule may gain weight")
        return [rule for rule in rules if not reaches(loss(rule), 1)]
    except NotPolynomial as error:
        raise InvalidCertificate(f"weights cannot be compared: {error}") from None
