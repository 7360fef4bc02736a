import itertools
from random import Random

import pytest
from attrs import evolve

from asfpy.explain.model import explain_broken_model, explain_separation
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.model import Range, validate_separation
from asfpy.kernel.polynomial import Polynomial, expand
from asfpy.provers.confluence.separation import prove_separating
from asfpy.provers.counterexamples.broken_model import verify_model
from asfpy.resources.budget import Budget
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.interpretation import Argument, Arithmetic

SOUND = [
    *(
        f"{kind}-{name}"
        for kind in "NZ"
        for name in ("ubd", "bud", "dub", "ut", "bt", "dt", "uprime")
    ),
    "Z-r",
    "Walters",
]


def binary(equations="[1] d(0) = 0", model="[[e(x)]] = 2*x + 1", functions=""):
    return f"""module Binary begin
      exports begin sorts N functions 0 : -> N  d, e : N -> N  {functions} end
      variables x, y : -> N
      equations {equations}
      model [[0]] = 0  [[d(x)]] = 2*x  {model}
    end Binary"""


@pytest.mark.parametrize("name", SOUND)
def test_the_integer_systems_separate(library, name):
    system = library(name).system
    assert verify_model(system) is None
    validate_separation(prove_separating(system, Budget(60)), system)


def test_the_printed_system_has_a_right_model_that_does_not_separate(library):
    system = library("Z-dt-printed").system
    assert verify_model(system) is None
    assert prove_separating(system, Budget(60)) is None


def test_explanation(module):
    system = module(binary()).system
    lines = explain_separation(prove_separating(system, Budget(60)), notation_of(system))
    assert lines[2:5] == [
        "  0  is worth 0",
        "  d(x)  is worth 2·x, at least 2",
        "  e(x)  is worth 2·x + 1, at least 1",
    ]


@pytest.mark.parametrize(
    "text",
    [
        binary(equations="[1] d(d(0)) = 0"),  # 0 and d(0) are both normal.
        binary(model="[[e(x)]] = 2*x + 2"),
        binary(model="[[e(x)]] = 1"),
        binary(model="[[e(x)]] = x*x + 1"),
        binary(model=""),
        binary(model="[[e(x)]] = 2*x + 1  [[c]] = 1001", functions="c : -> N"),
        binary(model="[[e(x)]] = 2*x + 1  [[p(x, y)]] = x + y", functions="p : N # N -> N"),
        binary(equations="[1] d(0) = 0  [2] e(x) = x when x = 0"),
    ],
)
def test_right_models_that_show_nothing(module, text):
    system = module(text).system
    assert verify_model(system) is None
    assert prove_separating(system, Budget(60)) is None


def test_a_wrong_model_names_the_equation(module):
    text = binary("[1] d(0) = 0 [2] f(x) = d(x)", "[[e(x)]] = 2*x + 1 [[f(x)]] = x^2", "f : N -> N")
    system = module(text).system
    assert prove_separating(system, Budget(60)) is None
    assert explain_broken_model(verify_model(system), notation_of(system)) == [
        "The model is wrong: Binary [2] at <text>:4:30 does not hold in it.",
        "  f(x) = d(x)",
        "With x = 1, its left side is worth 1 and its right side 2.",
    ]


@pytest.mark.parametrize("formula", ["2^x", "(x + 1)^1000", "9^9^9^9"])
def test_a_model_that_cannot_be_expanded(module, formula):
    system = module(binary("[1] e(x) = x", f"[[e(x)]] = {formula}")).system
    lines = explain_broken_model(verify_model(system), notation_of(system))
    assert lines[0].startswith("The model cannot be checked on Binary [1]")


def test_damaged_evidence(library):
    system = library("Z-bt").system
    proof = prove_separating(system, Budget(60))
    endless = [state for state, span in proof.ranges.items() if span.high is None]
    for wrong in (
        evolve(proof, forms=proof.forms[1:]),
        evolve(proof, forms=(evolve(proof.forms[0], offset=77), *proof.forms[1:])),
        evolve(proof, ranges={}),
        evolve(proof, ranges=dict.fromkeys(proof.ranges, Range(None, None))),
        *(evolve(proof, ranges={**proof.ranges, state: Range(2, 10**9)}) for state in endless),
    ):
        with pytest.raises(InvalidCertificate):
            validate_separation(wrong, system)
    *rules, last = system.rules
    unsound = evolve(system, rules=(*rules, evolve(last, right=last.left.args[0])))
    with pytest.raises(InvalidCertificate, match="no identity"):
        validate_separation(proof, unsound)


@pytest.mark.parametrize("seed", range(20))
def test_polynomials_compute_as_integers_do(seed):
    rng = Random(seed)

    def generate(depth):
        if not depth:
            n = rng.randint(0, 3)
            return (Argument(n), "xy"[n]) if n < 2 else (n, str(n))
        operator, (left, a) = rng.choice("+-*^"), generate(depth - 1)
        right, b = (2, "2") if operator == "^" else generate(depth - 1)
        return Arithmetic(operator, left, right), f"({a} {operator.replace('^', '**')} {b})"

    formula, text = generate(3)
    polynomial = expand(formula, [Polynomial.atom("x"), Polynomial.atom("y")])
    for x, y in itertools.product(range(-2, 3), repeat=2):
        terms = polynomial.coefficients.items()
        value = sum(c * x ** dict(m).get("x", 0) * y ** dict(m).get("y", 0) for m, c in terms)
        assert value == eval(text, {"x": x, "y": y})
