from concurrent.futures import ThreadPoolExecutor

import pytest

import asfpy
from tests.testing.samples import naturals


def run(test, **settings):
    (result,) = asfpy.loads(naturals(f"[t] {test}")).test(**{"cases": 30, **settings})
    return result


def law(imports, variables, test, **settings):
    text = f"module L begin imports {imports} variables {variables} tests [t] {test} end L"
    (result,) = asfpy.loads(text).test(**settings)
    return result


def test_a_closed_test_compares_normal_forms():
    assert run("S0 + S0 = SS0 + 0").passed
    result = run("S0 + S0 = 0 + S0")
    assert (result.outcome, result.left, result.right) == ("failed", "SS0", "S0")
    assert str(result).startswith("<text>:22:5: failed: Nat [t]")


def test_a_law_is_tried_on_small_and_random_cases():
    result = run("m + n = n + m", seed=7)
    assert (result.passed, result.cases, result.seed) == (True, 60, 7)


def test_a_small_counterexample_is_the_least():
    result = run("m + n = m")
    assert (result.values, result.left, result.right) == ((("m", "0"), ("n", "S0")), "S0", "0")


@pytest.mark.parametrize("seed", range(3))
def test_a_large_counterexample_is_found_and_shrunk(seed):
    twelve = "S" * 12 + "0"
    result = run(f"min(min(m, n), {twelve[1:]}) = min(min(m, n), {twelve})", seed=seed, cases=60)
    assert result.values == (("m", twelve), ("n", twelve))


def test_values_that_must_be_equal_shrink_together():
    twenty = "S" * 20 + "0"
    result = run(f"min(m, {twenty[1:]}) = min(n, {twenty}) when m = n", cases=60)
    assert result.values == (("m", twenty), ("n", twenty))


def test_numbers_shrink_towards_zero():
    result = law("Integers", "m, n : -> INTEGER", "m < 70 = true when n < -3 = true")
    assert dict(result.values) == {"m": "70", "n": "-4"}


def test_the_seed_decides_the_random_cases():
    def cases(seed):
        return run(
            "min(m, SSSSSSS0) = min(m, SSSSSSSS0) when min(n, k) = m", seed=seed, cases=15
        ).cases

    assert cases(1) == cases(1)
    assert len({cases(seed) for seed in range(4)}) > 1


def test_conditions_filter_and_bind():
    assert run("m + n = m when n = 0").passed
    assert run("min(m, S0) = S0 when m != 0").passed
    assert run("m + n = Sk when n + m = Sk").cases == 60
    assert run("min(m, k) = m when m = min(m, n), n = min(n, k)").passed


@pytest.mark.parametrize("test", ["m = m when Sm = 0", "0 = 0 when S0 = 0"])
def test_meeting_no_case_is_no_pass(test):
    result = run(test)
    assert (result.outcome, result.cases) == ("failed", 0)


def test_a_sort_without_values_is_named():
    (result,) = asfpy.loads(
        "module E begin sorts A variables x : -> A tests [t] x = x end E"
    ).test()
    assert result.reason == "it met no case: A has no closed normal form"


def test_cases_out_of_budget_are_counted():
    result = run("loop(n) = 0", max_steps=50)
    assert (result.passed, result.cases) == (True, 1)
    assert result.out_of_budget >= 10
    assert run("loop(Sn) = 0", max_steps=50).outcome == "stopped"
    assert "Nat [7]" in run("loop(S0) = 0", max_steps=9000).reason


def test_a_parameter_function_gets_more_than_one_value():
    text = """module P begin
      parameters Items begin sorts ITEM functions good : ITEM -> BOOL end Items
      imports Booleans
      variables x : -> ITEM
      tests [either] good(x) ∨ not(good(x)) = true  [yes] good(x) = true  [no] good(x) = false
    end P"""
    either, yes, no = asfpy.loads(text).test()
    assert either.passed
    assert [yes.values[-1][1], no.values[-1][1]] == ["false", "true"]


def test_an_executor_gives_the_same_results():
    specification = asfpy.load("MON")
    with ThreadPoolExecutor(2) as executor:
        spread = specification.test(imports=True, cases=5, executor=executor)
    assert list(map(str, spread)) == list(map(str, specification.test(imports=True, cases=5)))
    assert {result.module for result in spread} == {"NAT", "MON"}
