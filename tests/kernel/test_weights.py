import random
import re

import attrs
import pytest

from asfpy.explain.termination import explain_termination
from asfpy.explain.weights import weights_error
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.termination.proofs import TerminationProof, validate_termination
from asfpy.kernel.termination.weights import validate_weights
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.interpretation import Argument, Arithmetic, Meaning, Weights
from asfpy.terms.rule import Rule
from asfpy.terms.term import Var
from tests.provers.termination.systems import SYMBOLS, TERMS, VARIABLES


def spec(weights, equations="[1] p(x, o) = x  [2] p(x, s(y)) = s(p(x, y))"):
    return f"""module M begin
      exports begin sorts N functions o : -> N  s : N -> N  p : N # N -> N end
      variables x, y : -> N
      equations {equations}
      weights from 1  [[o]] = 1  [[s(x)]] = x + 1
        {weights}
    end M"""


@pytest.mark.parametrize("name", ["Z-ubd", "Z-ut", "Z-r", "Z-uprime"])
def test_the_published_weights_hold_from_their_least_value_only(library, name):
    system = library(name).system
    proof = TerminationProof(weights=system.weights)
    validate_termination(proof, system.rules)
    assert "x + y weighs " in "".join(explain_termination(proof, notation_of(system)))
    if name != "Z-r":
        lower = attrs.evolve(system.weights, least=system.weights.least - 1)
        assert weights_error(attrs.evolve(system, weights=lower))


@pytest.mark.parametrize("formula", ["x + 2*y", "x * 3^y", "(x + 1)^(y + 1)", "3*x*y - 1"])
def test_right_weights(module, formula):
    assert weights_error(module(spec(f"[[p(x, y)]] = {formula}")).system) is None


def test_no_weights_are_no_error(library):
    assert weights_error(library("NAT").system) is None


@pytest.mark.parametrize("line", ["[[p(x, y)]] = x + y", ""])
def test_wrong_weights_name_the_equation(module, line):
    system = module(spec(line)).system
    error = weights_error(system)
    assert "do not decrease in M [2]" in error.message
    assert error.place == system.rules[1].place
    assert "when x weighs 1, y weighs 1" in error.hint
    assert ("No weight is given for `p`" in error.hint) == (not line)


@pytest.mark.parametrize(
    ("formula", "equations", "complaint"),
    [
        ("2*y + 9", "[1] p(x, s(y)) = p(p(x, s(y)), y)", "grow with argument 1"),
        ("x^y", "[1] s(p(x, y)) = p(x, y)", "grow with argument"),
        ("x + y - 5", "[1] s(x) = p(s(x), o)", "at least 1"),
        ("x + y", "[1] s(x) = x when s(s(x)) = o", r"decrease in M \[1\]"),
        ("x + y", "[1] s(x) = x when x != s(s(x))", r"decrease in M \[1\]"),
        ("x + y", "[1] p(s(x), o) = y when x = s(y)", r"decrease in M \[1\]"),
        ("(x + y + 1)^9999999", "[1] p(x, y) = x", "cannot be shown"),
    ],
)
def test_a_decrease_alone_is_not_enough(module, formula, equations, complaint):
    error = weights_error(module(spec(f"[[p(x, y)]] = {formula}", equations)).system)
    assert re.search(complaint, error.message)


def test_accepted_weights_decrease_on_numbers():
    def formula(rng, arity):
        total = rng.randint(1, 3)
        for i in range(arity):
            sides = rng.sample([total, Argument(i)], 2)
            total = Arithmetic(rng.choice("++**^-"), *sides)
        return total

    def compute(f, args):
        if not isinstance(f, Arithmetic):
            return f if isinstance(f, int) else args[f.index]
        a, b = compute(f.left, args), compute(f.right, args)
        if f.operator == "^":
            if b > 5000:
                raise OverflowError
            return a**b
        return {"+": a + b, "-": a - b, "*": a * b}[f.operator]

    def weigh(term, values):
        if isinstance(term, Var):
            return values[term]
        return compute(formulas[term.symbol], [weigh(arg, values) for arg in term.args])

    checked = 0
    for seed in range(400):
        rng = random.Random(seed)
        formulas = {f: formula(rng, f.arity) for f in SYMBOLS}
        weights = Weights(tuple(Meaning(*item) for item in formulas.items()), rng.randint(0, 2))
        left, right = TERMS.term(rng, 2), TERMS.term(rng, 1)
        try:
            validate_weights(weights, [Rule(left, right)])
            for _ in range(6):
                values = {x: weights.least + rng.choice((0, 0, 1, 3)) for x in VARIABLES}
                assert weigh(left, values) > weigh(right, values) >= weights.least
            checked += 1
        except (InvalidCertificate, OverflowError):
            continue
    assert checked > 15
