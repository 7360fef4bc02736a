import pytest

import asfpy
from asfpy.flatten.loader import Loader
from asfpy.testing import laws
from asfpy.testing.runner import Runner, Settings
from asfpy.testing.trial import OutOfTimeError
from tests.rewrite.test_limits import CONDITIONS
from tests.testing.samples import naturals


def run(*tests, **settings):
    module = Loader().load_text(naturals(*(f"[t{i}] {test}" for i, test in enumerate(tests))))
    return list(map(Runner(module.system, Settings(**settings)).run, module.tests))


@pytest.mark.parametrize("test", ["even(0) = true", "even(n + n) = true"])
def test_conditions_that_nest_without_end_are_named(test):
    text = CONDITIONS.replace("end Parity", f"tests [t] {test} end Parity")
    (result,) = asfpy.loads(text).test(max_steps=10)
    assert result.outcome == "stopped"
    assert all(part in result.reason for part in ("10 steps", "Parity [1]", "Parity [2]"))


@pytest.mark.parametrize("test", ["loop(S0) = 0", "loop(n) = 0"])
def test_each_test_has_the_time_limit(test):
    slow, quick = run(test, "0 + 0 = 0", max_steps=10**15, timeout=0.5)
    assert (slow.outcome, quick.outcome) == ("stopped", "passed")
    assert slow.reason.startswith("the time limit of 0.5 s was reached\n")
    assert "Nat [7]" in slow.reason


def test_the_time_limit_holds_outside_evaluation(monkeypatch):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr(laws, "solutions", endless)
    (result,) = run("m + 0 = m", cases=5, timeout=0.1)
    assert result.outcome == "stopped"


def test_a_counterexample_is_kept_if_the_time_is_up_while_it_is_shrunk(monkeypatch):
    def late(*_):
        raise OutOfTimeError

    monkeypatch.setattr(laws, "shrink", late)
    (result,) = run("m + n = m", timeout=60)
    assert (result.outcome, result.left, result.right) == ("failed", "S0", "0")
