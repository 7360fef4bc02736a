from asfpy.kernel.claims import Claim
from asfpy.kernel.rules.termination import diverging, looping, recursion_ends, terminating
from asfpy.kernel.termination.dependency_pairs import PairGraph
from asfpy.kernel.termination.proofs import Decrease, Loop, TerminationProof
from asfpy.kernel.termination.recursion import Descent
from asfpy.kernel.termination.subterm_criterion import Projection
from tests.kernel.builders import (
    accepted,
    divergence,
    layer,
    refused,
    roots,
    rules,
    system,
    table,
    term,
)


@table(
    refused("a loop", text="a = a"),
    refused("a loop by a default", text="a = a otherwise"),
    refused("a loop in a condition", text="a = 0 when a = 0"),
    refused("a loop through a built-in operation", text="f(2) = f(add(1, 1))"),
    refused("a loop through a formal", text="f(0) = f(formal(0))"),
    proves=Claim.TERMINATING,
)
def test_terminating(text="a = b"):
    return terminating(system(text), TerminationProof())


@table(
    accepted("no recursion", own="f(x) = a", functions=""),
    refused("no descent", own="f(x) = f(x)", functions=""),
    refused("a descent for half of a group", own="f(x) = g(x); g(x) = f(x)"),
    refused("a descent that does not descend", own="f(x) = f(x)"),
    refused("a descent over a formal pattern", own="f(s(x)) = f(x); f(formal(x)) = 0"),
    proves=Claim.RECURSION_ENDS,
)
def test_recursion_ends(own="f(s(x)) = f(x)", functions="f(x)"):
    graph = PairGraph(rules(own)[:1], innermost=False)
    cycles = graph.cycles(graph.pairs())
    steps = tuple(Decrease(c, Projection({c[0].left.symbol: 0}), c) for c in cycles)
    descent = Descent(tuple(roots(functions)), (), TerminationProof(steps=steps))
    return recursion_ends(layer(own, "a = a"), [descent] if functions else [])


@table(
    refused("no loop", text="f(x) = 0"),
    refused("a default may not apply in the next round", text="f(x) = f(x) otherwise"),
    refused("the start is a stranger", start="f(c)"),
    refutes=Claim.TERMINATING,
)
def test_looping(text="f(x) = f(x)", start="f(0)"):
    return looping(system(text), Loop(term(start), ((*rules(text), ()),), (), {}))


@table(
    refused("no loop", text="a = 0"),
    refused("a loop in another system", text="a = 0", sample="a = a"),
    refutes=Claim.TERMINATING,
)
def test_diverging(text="a = a", sample=""):
    sample = system(sample or text)
    return diverging(system(text), sample, divergence(sample))


@table(
    refused("a total function calls it", own="f_ = f_; a = f_"),
    refused("a hidden loop that nothing calls", own="f_ = 0; _h = _h"),
    proves=Claim.TOTAL_RECURSION_ENDS,
)
def test_only_partial_functions_recur(own="f_ = _h; _h = _h"):
    return recursion_ends(layer(own), [])
