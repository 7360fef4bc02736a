"""A leap over numerals gives what walking down them gives, in as many steps."""

import random
import re

import pytest

from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System
from asfpy.terms.term import App, Var, iterate
from tests.rewrite.cases import Engine
from tests.rewrite.generated import CONSTRUCTORS, NAT

Z, S = CONSTRUCTORS[NAT]
STUCK = Symbol("stuck", (NAT,), NAT)


def walker(seed):
    """A function whose rules overlap, and move their arguments up and down at various strides."""
    r = random.Random(seed)
    f = Symbol(f"f{seed}", (NAT,) * r.randint(1, 3), NAT)
    xs = [Var(f"x{i}", NAT) for i in range(f.arity)]
    rules = []
    for i in range(r.randint(1, 4)):
        counts = [r.choice([0, 1, 1, 2, 3, 7]) for _ in xs]
        if r.random() < 0.6:
            counts[0] += 1
            after = [r.randrange(counts[0]), *(r.randint(0, 3) for _ in xs[1:])]
            ends, right = xs, App(f, tuple(map(iterate, [S] * 3, after, xs)))
        else:
            ends = [xs[0], *(r.choice([x, x, xs[0], App(Z)]) for x in xs[1:])]
            ends[0] = r.choice([xs[0], App(Z)])
            counts, right = [r.choice([n, 20]) for n in counts], r.choice(ends)
        left = App(f, tuple(map(iterate, [S] * 3, counts, ends)))
        test = Condition(ends[-1], iterate(S, r.randint(0, 30), App(Z)), r.random() < 0.5)
        conditions = (test,) if r.random() < 0.15 else ()
        right = iterate(S, r.choice([0, 0, 1, 2]), right)
        rules.append(Rule(left, right, conditions, tag=f"{f}.{i}", default=r.random() < 0.1))
    bases = [App(Z)] * 6 + [Var("v", NAT), App(STUCK, (iterate(S, 1, App(Z)),))]
    terms = [
        App(f, tuple(iterate(S, r.randint(0, 60), r.choice(bases)) for _ in xs)) for _ in range(12)
    ]
    return f, rules, terms


@pytest.mark.parametrize(("name", "count"), [("python", 100), ("stressed", 20)])
def test_generated_walks(name, count):
    walkers = [walker(seed) for seed in range(count)]
    rules = [Rule(App(STUCK, (App(Z),)), App(Z)), *(r for _, group, _ in walkers for r in group)]
    system = System("Walks", (NAT,), (Z, S, STUCK, *(f for f, _, _ in walkers)), tuple(rules))
    leaping, walking = Engine(system, name), Engine(system, "python", shortcuts=False)
    reference = Engine(system, "reference")
    for term in (term for _, _, terms in walkers for term in terms):
        found = leaping(term)
        assert (found.term, found.steps) == (reference(term).term, walking(term).steps), term


@pytest.mark.parametrize("name", ["python", "native"])
def test_a_walk_of_a_billion_steps_is_one_leap(cli, name):
    arguments = ["eval", "Decimals", "7 + 2000000000", "--engine", name]
    assert cli(*arguments).out == "2000000007\n"
    assert cli(*arguments, "--max-steps", 1000).status == 3


def test_a_leap_past_the_native_count_is_left_to_python(cli):
    arguments = ["eval", "Decimals", "4000000000 + 4000000000"]
    assert cli(*arguments).out == "8000000000\n"
    assert cli(*arguments, "--engine", "native").status == 3


def test_the_switch_turns_off_leaps_and_memoising(cli):
    switch = ["--no-shortcuts", "--engine", "python"]
    assert cli("eval", "Decimals", "7 + 2000000000", "--timeout", 0.1, *switch).status == 3
    arguments = ["eval", "PRIM", "𝐏SSSS0", "--stats"]
    runs = cli(*arguments), cli(*arguments, *switch)
    fewer, more = (int(re.search(r"steps=(\d+)", run.err)[1]) for run in runs)
    assert fewer < more
    assert runs[0].out == runs[1].out == "S" * 11 + "0\n"
