from asfpy.kernel.termination.algebra import Algebra, Linear
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.proofs import (
    Decrease,
    Loop,
    Removal,
    TerminationProof,
    replay,
    validate_loop,
    validate_termination,
)
from asfpy.kernel.termination.unravelling import plain_rules
from tests.kernel.builders import accepted, refused, rules, system, table, term, terms, weights


@table(
    refused(
        "an order with no dimension",
        text="a = a",
        removals=(Removal(Algebra(0, {}), rules("a = a")),),
    ),
    refused(
        "a formal has no weight",
        text="f(s(x)) = f(formal(x))",
        weights=weights(system(), s="x + 2"),
    ),
    accepted("innermost chains", asked=True, innermost=True),
    refused("they were not asked for", innermost=True),
    refused(
        "a removed rule made redexes",
        asked=True,
        innermost=True,
        removals=(Removal(Algebra(1, {}), ()),),
    ),
    accepted("they suffice", innermost=True, overlay=True),
    refused("an overlap at the root", text="a = b; a = c", innermost=True, overlay=True),
    refused(
        "a loop that is not innermost", text="f(a) = f(a); a = b", innermost=True, overlay=True
    ),
    refused("a new variable", text="a = x"),
)
def test_proof(text="a = b", asked=False, **parts):
    validate_termination(TerminationProof(**parts), rules(text), innermost=asked)


@table(refused("a formal may give s(x)", between="formal(x)"))
def test_no_order_orients_an_opaque_rule(between="g(x)"):
    given = rules(f"f(s(x)) = f({between}); g(x) = x")
    graph = PairGraph(plain_rules(given), innermost=False)
    (cycle,) = graph.cycles(graph.pairs())
    constants = {cycle[0].left.symbol: 0, term(between).symbol: 0, term("s(x)").symbol: 1}
    order = Algebra(1, {f: ((Linear(n, (1,)),),) for f, n in constants.items()})
    validate_termination(TerminationProof(steps=(Decrease(cycle, order, cycle),)), given)


@table(
    refused("no step", positions=[], instance="x, x"),
    refused("the rule is a stranger", text="", rule="f(x) = f(s(x))"),
    refused("a condition fails in the next round", text="f(x) = f(s(x)) when x != s(0)"),
    refused("the rule does not apply", positions=[(0,)]),
    refused("a step at no position", positions=[(1,)]),
    refused("it recurs at no position", position=(1,)),
    refused("it does not recur", text="f(x) = s(x)"),
    accepted("a new variable", text="f(x) = y", chosen="y, f(s(x))"),
    refused(
        "it takes a term of another sort", text="f(x) = g(p)", chosen="p, f(s(x))", position=(0,)
    ),
)
def test_loop(
    text="f(x) = f(s(x))", rule="", positions=((),), position=(), instance="x, s(x)", chosen="x, x"
):
    steps = tuple((*rules(rule or text), where) for where in positions)
    loop = Loop(term("f(x)"), steps, position, dict([terms(instance)]), dict([terms(chosen)]))
    validate_loop(loop, system(text))


@table(refused("the rule does not apply", start="0"))
def test_replay(start="a"):
    loop = Loop(term(start), ((*rules("a = b"), ()),), (), {})
    assert replay(loop, system("a = b"))[0] == term(start)
