"""The FFT library against `fractions.Fraction`, and the printed modules against their errors."""

import random
from fractions import Fraction

import pytest

from asfpy.flatten.search_path import library_folders

PRIMES = [p for p in range(2, 200) if all(p % d for d in range(2, p))]
ENGINES = ["reference", "python", "native"]
SMALL = sorted({Fraction(a, b) for a in range(-4, 5) for b in range(1, 5)})


def unary(n):
    return "S" * n + "0"


def rational(q):
    """The paper's normal form: a sign, and the exponents of the primes from the largest down."""
    q = Fraction(q)
    if q == 0:
        return "0"
    exponents, rest = [], abs(q)
    for prime in PRIMES:
        if rest == 1:
            break
        power = 0
        while rest.numerator % prime == 0:
            rest, power = rest / prime, power + 1
        while rest.denominator % prime == 0:
            rest, power = rest * prime, power - 1
        exponents.insert(
            0, f"{'+' if power > 0 else '-'}{'S' * (abs(power) - 1)}1" if power else "0"
        )
    assert rest == 1
    return ("+" if q > 0 else "-") + (f"({'; '.join(exponents)}; [Z])" if exponents else "[Z]")


def polynomial(coefficients):
    coefficients = list(coefficients)
    while coefficients and coefficients[-1] == 0:
        coefficients.pop()
    return "".join(f"({rational(c)}, 0); " for c in coefficients) + "E"


def schoolbook(a, b):
    product = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            product[i + j] += x * y
    return product


def agree(cli, arguments, cases):
    outcome = cli("eval", *arguments, "-", stdin="\n".join(cases))
    assert outcome.status == 0, outcome.err
    assert dict(zip(cases, outcome.out.splitlines(), strict=True)) == cases


@pytest.mark.parametrize("engine", ENGINES)
def test_right_values(cli, engine):
    half, third = Fraction(1, 2), Fraction(1, 3)
    products = [
        ([1, 1], [1, -1], [1, 0, -1]),
        ([1, 2, 3], [4, 5], [4, 13, 22, 15]),
        ([half, third], [2, 3, 1], [1, Fraction(13, 6), Fraction(3, 2), third]),
    ]
    cases = {
        **{f"𝐏{unary(n)}": unary(p) for n, p in enumerate([2, 3, 5, 7, 11, 13, 17, 19])},
        f"FP{unary(360)}": "S0; SS0; SSS0; [N]",
        "F1": "0; [N]",
        "1:+(+1; [Z])": "+(-1; [Z])",
        f"+IFP{unary(12)}": "+(+1; +S1; [Z])",
        f"+IFP{unary(5)} : +IFP{unary(6)}": "+(+1; -1; -1; [Z])",
        **{f"({polynomial(a)}) · ({polynomial(b)})": polynomial(c) for a, b, c in products},
    }
    agree(cli, ["--engine", engine, "MULP"], cases)


def test_rational_arithmetic(cli):
    rng, cases = random.Random(1), {}
    for p, q in (rng.choices(SMALL, k=2) for _ in range(80)):
        for sign, value in {"+": p + q, "-": p - q, "·": p * q}.items():
            cases[f"C(({rational(p)}) {sign} ({rational(q)}))"] = f"({rational(value)}, 0)"
    agree(cli, ["MULP"], cases)


def test_products_up_to_degree_three(cli):
    rng, cases = random.Random(2), {}
    for degree in [0, 1, 2, 3] * 4:
        first = rng.randint(0, degree)
        a, b = (
            [rng.choice([-2, -1, 0, 1, Fraction(1, 2)]) for _ in range(n + 1)]
            for n in (first, degree - first)
        )
        cases[f"({polynomial(a)}) · ({polynomial(b)}) :: Pol"] = polynomial(schoolbook(a, b))
    agree(cli, ["MULP"], cases)


def test_pi_at_two_precisions(cli, tmp_path):
    (tmp_path / "One.asf").write_text(
        "module One begin exports begin functions one : -> N end imports NAT "
        "equations [1] one = S0 end One"
    )
    for precision, value in {"0": Fraction(10, 3), "one": Fraction(505, 162)}.items():
        bound = f"PI {{M' bound by [M -> {precision}] to One}}"
        agree(cli, ["-I", tmp_path, bound], {"π": rational(value)})


def test_the_printed_modules_go_wrong_as_documented(cli):
    half, third = rational(Fraction(1, 2)), rational(Fraction(1, 3))
    agree(cli, ["-I", "fft-1987", "DIRE"], {"SSSSSSS0 : SS0": "SSS0"})
    agree(cli, ["-I", "fft-1987", "MULP"], {f"+[Z] + {half}": "+[Z]", f"{half} + {third}": third})
    assert "stuck" in cli("eval", "-I", "fft-1987", "CORT", "i · i").err
    assert cli("eval", "-I", "fft-1987", "--max-steps", 1000, "DIV", "0 | S0").status == 3


def test_the_tree_has_the_38_modules(library):
    (folder,) = (f for f in library_folders() if f.name == "fft")
    names = {module.name for module in library("MULP").tree()}
    assert names == {path.stem for path in folder.glob("*.asf")}
    assert len(names) == 38


def test_poly_multiplies_fractions(cli):
    cases = {
        "times(1; 2; 3; nil, 4; 5; nil)": "4; 13; 22; 15; nil",
        "times(-1/2; nil, 2/3; 0; nil)": "-1/3; nil",
        "times(nil, 1; nil)": "nil",
        **{f"C paper({q})": f"({rational(q)}, 0)" for q in SMALL},
    }
    agree(cli, ["POLY"], cases)


def test_poly_multiplies_large_coefficients_exactly(cli):
    r, cases = random.Random(1), {}
    for m, n, denominator in [(2, 2, 1), (2, 2, 1), (3, 2, 7), (1, 4, 100)]:
        a, b = (
            [Fraction(r.randint(-9999, 9999), r.randint(1, denominator)) for _ in range(k)]
            for k in (m, n)
        )
        c = [
            sum(x * y for i, x in enumerate(a) for j, y in enumerate(b) if i + j == k)
            for k in range(m + n - 1)
        ]
        a, b, c = ("; ".join(map(str, [*p, "nil"])) for p in (a, b, c))
        cases[f"times({a}, {b})"] = c
    agree(cli, ["POLY"], cases)


def test_poly_names_the_overlay_past_degree_three(cli):
    outcome = cli("eval", "POLY", "times(1; 2; 3; nil, 4; 5; 6; nil)")
    assert "-I fft-machine" in outcome.err


def test_the_machine_overlay_agrees_with_schoolbook_multiplication(cli, library):
    rng = random.Random(3)
    for sizes in [(1, 1), (2, 3), (5, 4), (8, 9), (100, 37)]:
        a, b = ([rng.uniform(-9, 9) for _ in range(size)] for size in sizes)
        term = "times({}nil, {}nil)".format(*("".join(f"{x}; " for x in c) for c in (a, b)))
        *printed, _ = cli("eval", "-I", "fft-machine", "POLY", term).out.split(";")
        assert [float(x) for x in printed] == pytest.approx(schoolbook(a, b), abs=1e-9)
    files = {module.name: module.place.file for module in library("POLY", "fft-machine").tree()}
    paper = {module.name: module.place.file for module in library("MULP").tree()}
    for name in ["SIM", "SPLIT", "MERGE", "DIM", "LADD", "LITR", "SCAM", "LRUN", "DFT"]:
        assert files[name] == paper[name]
