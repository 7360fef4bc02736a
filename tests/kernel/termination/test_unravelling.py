import attrs
import pytest

from asfpy.kernel.termination.unravelling import exact_rules, is_opaque, plain_rules
from asfpy.rewrite.reference import reducts
from asfpy.terms.rule import Rule
from asfpy.terms.term import iterate
from tests.kernel.builders import accepted, refused, rules, system, table, term


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("f(x) = s(x) when x = 0; a = 0", "f(a) > s(a)"),
        ("f(x) = s(x) when x != 0", "f(a) > s(a)"),
        ("f(x) = s(x) when x = a; a = 0", "f(0) > s(0)"),
        ("f(x) = y when x = s(y) and y != 0", "f(s(a)) > a"),
        # The pattern compares the normal form of x, but x keeps its value.
        ("f(x) = s(x) when b = g(x, y); b = g(0, 0); a = 0", "f(a) > s(a)"),
    ],
)
def test_a_real_step_is_a_reduction(text, step):
    given = system(text)
    start, end = map(term, step.split(">"))
    assert end in [found.term for found in reducts(given, start)]
    plain, reached = attrs.evolve(given, rules=plain_rules(given.rules)), [start]
    for found in reached:
        reached += {step.term for step in reducts(plain, found)}.difference(reached)
    assert end in reached


def test_a_built_in_operation_gives_each_answer_and_each_literal():
    added = plain_rules(rules("f(2) = g(less(negate(2), 2))"))[1:]
    assert {(str(rule.left.symbol), str(rule.right)) for rule in added} == {
        ("less", "true"),
        ("less", "false"),
        ("negate", "number"),
        ("number", "2"),
    }


def test_a_formal_gives_any_term():
    added = plain_rules(rules("f(x) = formal(x)"))[1:]
    assert [(rule.left, is_opaque(rule)) for rule in added] == [(term("formal(x1)"), True)]


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("f(x) = x; g(x, x) = s(x)", "f(x) = x; g(x, x) = s(x)"),
        ("f(x) = 0 when x = 0", ""),  # The condition may fail.
        ("f(x) = formal(x)", "f(x) = formal(x)"),
        ("count(i) = quotient(1, i)", "count(i) = quotient(1, i)"),  # The operation may be stuck.
        ("g(i, i) = f(negate(i))", ""),  # Two different numbers look alike.
    ],
)
def test_exact_rules(text, exact):
    assert tuple(exact_rules(plain_rules(rules(text)))) == rules(exact)


@table(
    accepted("a short one is spelt out", more="s(x) = x", count=20),
    refused("a long one of a function", more="s(x) = x"),
    refused("a long one on a variable", base="x"),
)
def test_runs_of_one_symbol(base="0", more="", count=5_001):
    plain_rules([Rule(term("f(x)"), iterate(term("s(x)").symbol, count, term(base))), *rules(more)])
