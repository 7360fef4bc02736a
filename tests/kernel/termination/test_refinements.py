import pytest

from asfpy.kernel.termination.dependency_pairs import PairGraph, marked
from asfpy.kernel.termination.refinements import Way, refine
from asfpy.kernel.termination.unravelling import plain_rules
from tests.kernel.builders import rules, term


@pytest.mark.parametrize(
    ("text", "innermost", "may_narrow"),
    [
        ("f(0) = f(a); a = 0", False, True),
        ("f(x) = f(a); a = 0", False, False),  # It follows itself with no step.
        ("f(x) = f(a); a = 0", True, True),  # But not in an innermost chain.
        ("f(0, s(0), x) = f(x, x, x)", False, False),  # The copies may go different ways.
        ("f(0, s(0), x) = f(x, x, x)", True, True),
        ("f(0) = f(formal(0))", False, False),  # What a formal gives is no variable of the pair.
    ],
)
def test_narrowing_needs_a_step(text, innermost, may_narrow):
    graph = PairGraph(plain_rules(rules(text)), innermost)
    pair = next(pair for pair in graph.pairs() if pair.left.symbol is pair.right.symbol)
    assert (refine(graph, [pair], pair, Way.NARROWING) is not None) == may_narrow


@pytest.mark.parametrize(
    ("left", "innermost", "follows"),
    [
        ("k(s(0))", True, True),
        ("f(0)", False, False),
        ("k(0)", False, True),
        ("k(0)", True, False),  # Then the argument of f was a redex.
    ],
)
def test_what_may_follow_a_pair(left, innermost, follows):
    graph = PairGraph(rules("f(g(x)) = k(x); k(x) = 0; g(0) = 0"), innermost)
    (pair,) = graph.pairs()
    assert graph.may_follow(pair, marked(term(left))) == follows
