import itertools
import random

import pytest

from asfpy.rewrite.reference import normalise
from asfpy.syntax.mixfix.notation import notation_of


@pytest.fixture
def evaluate(library):
    def run(name, text):
        module = library(name) if isinstance(name, str) else name
        notation = notation_of(module.system)
        result, _ = normalise(module.system, notation.read(text, variables=module.variables))
        return notation.show(result).replace(" ", "")

    return run


def test_three_plus_two_takes_four_steps(library):
    system = library("Unary-addition").system
    result, steps = normalise(system, notation_of(system).read("a(s(s(s(0))), s(s(0)))"))
    assert (repr(result), steps) == ("s(s(s(s(s(0)))))", 4)


def test_decimal_addition_agrees_with_int(library, evaluate):
    assert len(library("Decimal-addition").system.rules) == 104
    generator = random.Random(0)
    large = [generator.randrange(10 ** generator.randint(1, 8)) for _ in range(30)]
    for m, n in [*itertools.product(range(10), repeat=2), *itertools.pairwise(large)]:
        result = evaluate("Decimal-addition", f"{':'.join(str(m))} + {':'.join(str(n))}")
        assert result == ":".join(str(m + n))


def test_the_completed_group_axioms_decide_the_inverse_of_a_product(cli, module, evaluate):
    completed = module(cli("complete", "Groups").out)
    assert len(completed.system.rules) == 10
    assert evaluate(completed, "(a · b)⁻") == "b⁻·a⁻" != evaluate("Groups", "(a · b)⁻")


def test_completion_settles_both_gene_questions(cli, module, evaluate):
    completed = module(cli("complete", "Genes").out)
    assert len(completed.system.rules) == 6
    genes = ["TAGCTAGCTAGCT", "CTGACTGACT", "CTGCTACTGACT"]
    assert [evaluate(completed, f"{gene} nil") for gene in genes] == ["Tnil", "Tnil", "TGTnil"]


def test_combinators(cli, evaluate):
    assert evaluate("Combinatory-logic", "((S · K) · K) · x") == "x"
    assert cli("eval", "--max-steps", 1000, "Combinatory-logic", "S·I·I·(S·I·I)").status == 3


@pytest.mark.parametrize("name", ["Coffee-beans", "Coffee-variant"])
def test_the_parity_of_the_black_beans_fixes_the_last_bean(evaluate, name):
    for row in (row for n in range(1, 6) for row in itertools.product("●○", repeat=n)):
        assert evaluate(name, "".join(row) + "nil") == "○●"[row.count("●") % 2] + "nil"


def test_the_hydra_dies_when_a_battle_on_lists_says_so(evaluate):
    def cut(n, hydra):
        first, *rest = hydra
        if not first:
            return rest
        return ([cut(n, first)] if first[0] else [first[1:]] * (n + 1)) + rest

    def written(hydra):
        return "".join(f"({written(branch)}); " for branch in hydra) + "nil"

    for start in ([], [[], []], [[[], []]], [[[[]]]], [[], [[]], [[]]]):
        hydra, rounds = start, 0
        while hydra:
            rounds += 1
            hydra = cut(rounds, hydra)
        assert evaluate("Hydra", f"rounds({written(start)})") == "S" * rounds + "0"
