from asfpy.kernel.confluence.proofs import (
    Convergent,
    ConvergentModulo,
    Decreasing,
    DevelopmentClosed,
    Infeasible,
    Join,
    Lemma,
    Redundant,
    Replaced,
    StronglyClosed,
)
from asfpy.kernel.confluence.validation import validate_confluence
from asfpy.kernel.confluence.weighings import validate_weighings
from asfpy.kernel.termination.proofs import TerminationProof
from asfpy.terms.critical_pairs import critical_pairs
from tests.kernel.builders import accepted, reduction, refused, rules, system, table, weights

#: The outer end takes two steps to meet the inner one, and then the other way round.
OUTER, INNER = "a = b; a = d; b = c; c = d", "a = d; a = b; b = c; c = d"
#: Each lets f(c, c) reach two normal forms, with no critical pair (Huet 1980).
NOT_LEFT_LINEAR = "f(x, x) = a; f(x, g(x)) = b; c = g(c)"


def joins(given, *paths):
    """Each end of each pair takes the path that starts there, if one does."""
    moves = dict(reduction(given, path) for path in paths)
    pairs = critical_pairs(given.rules)
    return tuple(Join(p, moves.get(p.inner_end, ()), moves.get(p.outer_end, ())) for p in pairs)


@table(
    accepted(
        "two steps at once",
        text="f(a) = g(b, b); a = b; f(x) = g(x, x)",
        paths=["f(b) > g(b, b)", "g(a, a) > g(b, a) > g(b, b)"],
    ),
    refused("a pair is left open", paths=[]),
    refused("the outer end needs two steps", text=OUTER, paths=["b > c > d"]),
    refused("the inner end needs two steps", text=INNER, paths=["b > c > d"]),
    refused(
        "the outer end moves, below the root", text="f(a) = b; a = c; b = f(c)", paths=["b > f(c)"]
    ),
    refused("not left-linear", text=NOT_LEFT_LINEAR, paths=[]),
)
def test_development_closed(text="a = b; a = c; b = c", paths=("b > c",)):
    validate_confluence(DevelopmentClosed(joins(system(text), *paths)), system(text))


@table(
    refused("the outer end needs two steps", text=OUTER, paths=["b > c > d"]),
    refused("the inner end needs two steps", text=INNER, paths=["b > c > d"]),
    refused("not left-linear", text=NOT_LEFT_LINEAR, paths=[]),
    refused("not right-linear", text="f(x) = g(x, x)", paths=[]),
)
def test_strongly_closed(text="a = b; a = c; b = c", paths=("b > c",)):
    validate_confluence(StronglyClosed(joins(system(text), *paths)), system(text))


@table(
    refused("the outer end does not descend", labels=(0, 0, 0, 0)),
    refused("the inner end does not descend", text=INNER, labels=(0, 0, 0, 0)),
    refused("not linear", text=f"{OUTER}; f(x) = g(x, x)"),
)
def test_decreasing(text=OUTER, labels=(1, 1, 0, 0)):
    given = system(text)
    labelled = dict(zip(given.rules, labels, strict=False))
    validate_confluence(Decreasing(joins(given, "b > c > d"), labelled), given)


@table(
    refused("the conditions may both hold", second="x != s(0)"),
    refused("the moves of a condition are left out", sides=1),
    refused("the pair is not excused", sides=None),
    refused("no termination", more="a = a"),
)
def test_convergent(second="x = 0", sides=2, more=""):
    given = system(f"f(x) = 0 when x != 0; f(x) = s(0) when {second}; {more}")
    excused = [Infeasible(p, (((), ()),) * sides) for p in critical_pairs(given.rules) if sides]
    validate_confluence(Convergent((), TerminationProof(), tuple(excused)), given)


@table(
    refused("no converse", equations="a = b", text="a = b; f(x) = x"),
    refused("not left-linear", text="a = b; b = a; f(x, x) = x"),
    refused("no termination", text="a = b; b = a; c = c"),
    refused("a formal may gain weight", text="a = b; b = a; f(x) = formal(x)"),
    refused("a pair is left open", text="a = b; b = a; b = d", paths=[]),
    refused("an equation comes first, at the outer end", text="a = b; b = a; b = d"),
    refused("and at the inner end", text="b = d; a = b; b = a"),
)
def test_modulo(text="a = b; b = a; f(x) = x", equations="a = b; b = a", paths=("a > b > d",)):
    given = system(text)
    weighing = weights(given, d="0", f="x + 2" if "x, x" not in text else "x + y + 2")
    proof = ConvergentModulo(joins(given, *paths), rules(equations), (weighing,))
    validate_confluence(proof, given)


@table(
    refused("a loop, under a context that forgets", text="f(b) = f(a); a = b", f="0"),
    refused("a loop, by a rule that gains at first", text="a = b; b = a"),
    refused("a loop, by an equation", equations="a = b; b = a"),
    refused("a loop that keeps its weight", text="a = a"),
)
def test_weighings(text="a = b", equations="", **first):
    given = system(text)
    weighings = weights(given, a="2", **first), weights(given, b="2")
    validate_weighings(weighings, given.rules, rules(equations))


@table(
    accepted(
        "a lemma",
        kept="a = c; b = c",
        lemma=("a = c", "a > b > c"),
        spare=("a = b", "a > c", "b > c"),
        text="a = b; b = c",
    ),
    refused(
        "a false lemma",
        text="a = b; a = c",
        kept="a = b; c = b",
        lemma=("c = b", "c"),
        spare=("a = c", "a > b", "c > b"),
    ),
    refused(
        "a stranger", text="a = b; a = c", kept="a = b; c = b", spare=("a = c", "a > b", "c > b")
    ),
    refused("a rule is lost", text="a = b; a = c", kept="a = b", spare=None),
    refused(
        "it is not redundant", text="a = b; a = c", kept="a = b", spare=("a = c", "a > b", "c")
    ),
    refused("what is kept is not confluent", text="a = b; a = c", kept="a = b; a = c", spare=None),
    refused(
        "a lemma whose condition holds of a variable, and not of 0",
        text="f(x) = a; f(0) = b",
        kept="f(x) = a when x != 0; f(0) = b",
        lemma=("f(x) = a when x != 0", "f(x) > a"),
        spare=("f(x) = a", "f(x) > a", "a"),
    ),
)
def test_replaced(
    text="a = b; b = c; a = c", kept="a = b; b = c", lemma=None, spare=("a = c", "a > b > c", "c")
):
    given, new = system(text), system(kept)
    lemmas = lemma and [Lemma(*rules(lemma[0]), reduction(given, lemma[1])[1])]
    redundant = spare and [Redundant(*rules(spare[0]), *(reduction(new, p)[1] for p in spare[1:]))]
    excused = (Infeasible(p, (((), ()),)) for p in critical_pairs(new.rules) if p.conditions)
    inner = Convergent((), TerminationProof(), tuple(excused))
    validate_confluence(Replaced(new.rules, lemmas or (), redundant or (), inner), given)
