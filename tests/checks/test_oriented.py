"""Conditions from ARI and TRS ask for reachability, and a verdict must hold under that meaning."""

import json

import pytest

import asfpy


@pytest.fixture
def problem(tmp_path):
    def write(rules):
        (path := tmp_path / "p.trs").write_text(
            f"(CONDITIONTYPE ORIENTED) (VAR x y) (RULES {rules})"
        )
        return path

    return write


@pytest.mark.parametrize(
    ("rules", "name", "verdict"),
    [
        # Evaluation takes `a` to `b`, but it reaches `c` too.
        ("a -> b  a -> c  f -> f | a == c", "terminating", "refuted"),
        ("a -> b  f -> g | a == a  f -> h", "confluent", "refuted"),
        # `b` and `a` have one normal form, but `b` does not reach `a`.
        ("a -> b  f -> g | b == a  f -> h", "confluent", "unknown"),
        ("a -> b  f -> f | b == a", "terminating", "unknown"),
        # A pattern may take a term that is no normal form.
        ("a -> b  g(a) -> c  g(b) -> f  f -> g(y) | a == y", "confluent", "unknown"),
        ("e(0) -> t  e(s(x)) -> t | e(x) == f  e(s(x)) -> f | e(x) == t", "confluent", "proved"),
        ("e(0) -> t  e(s(x)) -> t | e(x) == f  e(s(x)) -> f | e(x) == t", "complete", "proved"),
        # Once `y` is rewritten, `x` need not reach it.
        ("a -> b  a -> c  b -> d  c -> d  f(x, y) -> t | x == y", "terminating", "proved"),
    ],
)
def test_verdicts(problem, rules, name, verdict):
    (report,) = asfpy.load(problem(rules)).check(timeout=3).values()
    finding = report.properties[name]
    assert finding.verdict == verdict
    assert ("oriented" in finding.detail) == (verdict == "unknown")
    assert not {"tested", "conditional"} & {f.verdict for f in report.properties.values()}


def test_the_json_gives_the_reason(cli, problem):
    result = cli("check", problem("a -> b  f -> f | b == a"), "--only", "terminating", "--json")
    (finding,) = json.loads(result.out)["modules"][0]["properties"].values()
    assert result.status == 3 and "reachability" in finding["detail"]
