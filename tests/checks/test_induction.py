"""What `check` shows only by induction or arithmetic, and the near misses that it must not."""

import pytest

from tests.checks.specimens import check, text

DECIDING = ("normal-extension", "semicomplete")
INTEGERS = {
    "imports": "Integers",
    "exports": "f : INTEGER # INTEGER -> INTEGER",
    "variables": "m, n : -> INTEGER",
}
UNARY = {"imports": "COMP, MON", "exports": "f, rest : N # N -> N"}
REST = "rest(m, 0) = m | rest(m, Sn) = m when m < Sn = T | rest(m, Sn) = rest(m ∸ Sn, Sn) otherwise"
RIGHT = [
    (INTEGERS, "f(m, n) = if(n <= 0, 1, n * f(m, n - 1))"),
    (INTEGERS, "f(m, n) = 1 + f(m - n, n) when n > 0, m >= n | f(m, n) = 0 otherwise"),
    (INTEGERS, "f(m, n) = if(n == 0, m, f(n, m mod n))"),
    (INTEGERS, "f(m, n) = m when n < 1 | f(m, n) = f(n, m mod n) when n > 0"),
    (INTEGERS, "f(m, n) = 1 when m + 1 <= n | f(m, n) = 2 when n < m | f(n, n) = 3"),
    (UNARY, f"{REST} | f(m, 0) = m | f(m, Sn) = f(Sn, rest(m, Sn))"),
]
WRONG = [
    (INTEGERS, "f(m, n) = if(n == -1000, 1, n * f(m, n - 1))"),
    (INTEGERS, "f(m, n) = 1 + f(m - n, n) when n >= 0, m >= n + 900 | f(m, n) = 0 otherwise"),
    (INTEGERS, "f(m, n) = 1 when m + 901 <= n | f(m, n) = 2 when n < m + 900"),
    (INTEGERS, "f(m, n) = 1 when m + 900 <= n | f(m, n) = 2 when n < m + 901"),
    (INTEGERS, "f(m, n) = if(n <= 0, 1 div (m - 900), f(m, n - 1))"),
]


@pytest.mark.parametrize(("parts", "equations"), RIGHT)
def test_it_is_proved(parts, equations):
    found = check(equations=equations, only=DECIDING, **parts)
    assert [found[name].verdict for name in DECIDING] == ["proved", "proved"]


@pytest.mark.parametrize(("parts", "equations"), WRONG)
def test_a_near_miss_is_not(parts, equations):
    found = check(equations=equations, only=DECIDING, timeout=1, **parts)
    assert not found["normal-extension"].holds


def test_axioms_that_need_induction():
    order = (
        "parameters P begin sorts X functions le : X # X -> B variables x, y, z : -> X\n"
        "axioms [chain] le(x, z) = T when le(x, y) = T, le(y, z) = T end P"
    )
    below = f"module Ordered begin imports BOOL {order} end Ordered\n"
    binding = "Ordered {P bound by [X -> N, le -> _≤_] to COMP}"
    found = check(below, text(imports=binding), only="axioms")["axioms"]
    assert (found.verdict, found.method) == ("proved", "induction")
