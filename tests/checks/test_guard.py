"""If the kernel lets a false proof through, small terms stop it from becoming a verdict."""

import pytest

from asfpy.checks.guard import Contradiction
from tests.checks.specimens import check, text

F = "f : N -> N"


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path / "cache"))


def blind(monkeypatch, *names):
    for name in names:
        monkeypatch.setattr(f"asfpy.{name}", lambda *_, **__: [])


@pytest.mark.parametrize(
    ("broken", "parts", "claim"),
    [
        (
            ["kernel.rules.termination.recursive_groups", "checks.termination.recursive_groups"],
            {"equations": "f(n) = Sf(n)"},
            "terminating",
        ),
        (["kernel.layer.critical_pairs"], {"equations": "f(n) = 0 | f(Sn) = Sn"}, "confluent"),
        (
            ["kernel.rules.coverage.gaps"],
            {"hidden": "h : N -> N", "equations": "f(n) = h(n) | h(0) = 0"},
            "weakly-normalising",
        ),
        (
            ["kernel.extension.Extension.foreign_values"],
            {"equations": "f(0) = 0"},
            "sufficiently-complete",
        ),
    ],
)
def test_a_small_term_belies_a_false_proof(monkeypatch, broken, parts, claim):
    blind(monkeypatch, *broken)
    with pytest.raises(Contradiction, match=rf"M was proved {claim}, but f\("):
        check(exports=F, **parts)


def test_it_is_a_fault_in_asfpy_and_no_verdict(cli, monkeypatch, tmp_path):
    blind(monkeypatch, "kernel.extension.Extension.foreign_values")
    (path := tmp_path / "M.asf").write_text(text(exports=F, equations="f(0) = 0"), encoding="utf-8")
    result = cli("check", path, "--jobs", 1)
    assert (result.status, result.out) == (70, "") and "f(S0)" in result.err
