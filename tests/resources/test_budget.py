import functools
import itertools
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from asfpy.provers.confluence import decide_confluence, refute_confluence
from asfpy.provers.confluence.grammars import reduct_grammar
from asfpy.provers.smt import Formula
from asfpy.provers.termination import find_loop, prove_termination
from asfpy.resources import budget as budgets
from asfpy.resources.budget import PACE, STEP_WORK, Budget, Exhausted, charge
from tests.provers.confluence.systems import numbers, trs

DIVISION = "m(x,0) -> x; m(s(x),s(y)) -> m(x,y); q(0,s(y)) -> 0; q(s(x),s(y)) -> s(q(m(x,y),s(y)))"
TOYAMA = "f(0,1,x) -> f(x,x,x); or(x,y) -> x; or(x,y) -> y"
COUNTING = "f(t,x,y) -> f(g(x,y),s(x),s(y)); g(s(x),0) -> t; g(s(x),s(y)) -> g(x,y)"
PLUS = "p(x,0) -> x; p(x,s(y)) -> s(p(x,y)); p(x,y) -> p(y,x)"
KLOP = "a -> c(a); c(x) -> d(x,c(x)); d(x,x) -> e"
BRANCHING = "a -> f(a,b); a -> f(b,c); a -> f(c,a); b -> c; f(x,y) -> g(h(y),x); h(x) -> f(x,x)"
SECONDS = 600


def grammar(system, budget):
    found = reduct_grammar(system, system.rules[0].left, 1, budget)
    return [sorted(map(repr, own)) for own in found.productions.values()]


SEARCHES = [
    (DIVISION, lambda system, budget: prove_termination(system.rules, budget)),
    (COUNTING, lambda system, budget: prove_termination(system.rules, budget)),
    (TOYAMA, lambda system, budget: find_loop(system.rules, budget)),
    (DIVISION, lambda system, budget: find_loop(system.rules, budget)),
    (PLUS, decide_confluence),
    (KLOP, decide_confluence),
    (PLUS, lambda system, budget: refute_confluence(system, budget, ground=True)),
    (BRANCHING, grammar),
]


def measured(search, most=200_000):
    """What a search finds with so much work, and how much it does."""
    whole = Budget(SECONDS)
    return search(whole.share(1, most)), SECONDS * PACE - whole.work


def outcome(rules, search):
    return repr(measured(functools.partial(search, trs(rules))))


def set_clock(monkeypatch, readings):
    monkeypatch.setattr(budgets, "time", SimpleNamespace(monotonic=readings.__next__))


def test_a_share_is_a_part_of_what_is_left_and_is_paid_for_by_all_above_it():
    whole = Budget(SECONDS)
    whole.limit(1000)
    half = whole.share(0.5)
    small = half.share(0.5, at_most=100)
    small.spend(60)
    assert (whole.work, half.work, small.work) == (940, 440, 40)
    charge(60)
    assert small.exhausted and not half.exhausted
    with pytest.raises(Exhausted):
        small.spend(1)
    charge(900)
    assert half.exhausted and half.work == 0


def test_the_clock_is_a_backstop_and_is_not_shared_out(monkeypatch):
    set_clock(monkeypatch, itertools.chain([0] * 2, [9] * 2, itertools.repeat(10)))
    part = Budget(10).share(0.1)
    assert part.seconds == 1 and not part.exhausted
    assert part.exhausted and part.work == PACE


@pytest.mark.parametrize(("rules", "search"), SEARCHES)
def test_results_and_work_do_not_depend_on_the_clock(monkeypatch, rules, search):
    set_clock(monkeypatch, itertools.repeat(0))
    frozen = outcome(rules, search)
    set_clock(monkeypatch, itertools.chain([0] * 3, itertools.repeat(0.9 * SECONDS)))
    assert outcome(rules, search) == frozen


def test_results_and_work_do_not_depend_on_hashes():
    program = "from tests.resources.test_budget import *; print([outcome(*s) for s in SEARCHES])"
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second


def test_the_solver_is_stopped_by_the_work_that_is_left():
    def pigeonholes(budget):
        formula = Formula(budget)
        pigeons = [[formula.truth() for _ in range(14)] for _ in range(15)]
        holes = [list(hole) for hole in zip(*pigeons, strict=True)]
        formula.require(*map(formula.any, pigeons), *map(formula.at_most_one, holes))
        return formula.solve(10**9), formula.undecided

    answer, work = measured(pigeonholes, 50_000)
    assert answer == (None, True) and 50_000 <= work < 150_000


@pytest.mark.parametrize("condition", ["g(x) = 0", "f(s(x)) = 0"])
def test_an_endless_condition_is_stopped_by_the_work_that_is_left(module, condition):
    """The stepper lets conditions nest 10,000 deep before it counts that as steps."""
    equations = f"[1] f(x) = 0 when {condition}  [2] f(x) = x  [3] g(x) = g(s(x))"
    system = module(numbers(equations)).system
    peak, work = measured(lambda budget: refute_confluence(system, budget), 20_000)
    assert peak is None and 10_000 < work < 25_000 + 10_000 * STEP_WORK
