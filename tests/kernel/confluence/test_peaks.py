from asfpy.kernel.confluence.grammars import Grammar
from asfpy.kernel.confluence.peaks import (
    ClashingCaps,
    DisjointGrammars,
    Evaluations,
    FiniteReducts,
    validate_peak,
)
from tests.kernel.builders import accepted, peak, refused, system, table, term, terms


def validate(text, left, right, apart=None, **options):
    given = system(text)
    validate_peak(peak(given, left, right, apart), given, **options)


@table(
    accepted("a built-in step", more="b = g(add(1, 1))", ours="b, g(add(1, 1)), g(2)"),
    refused("the end is not listed", more="b = 0", ours="c"),
    refused("a reduct is not listed", more="b = 0", ours="b"),
    refused("a common reduct", more="b = 0", ours="b, 0"),
    refused("a new variable may be 0", more="b = x", ours="b, x"),
)
def test_finite_reducts(more="b = c", ours="b, c"):
    validate(f"a = b; a = 0; {more}", "a > b", "a > 0", FiniteReducts((terms(ours), terms("0"))))


@table(
    refused("the results are wrong", results="s(0), 0"),
    refused("they are the same", more="b = s(0)", results="s(0), s(0)"),
)
def test_evaluations(more="b = 0", results="0, s(0)"):
    validate(f"a = b; a = s(0); {more}", "a > b", "a > s(0)", Evaluations(terms(results)))


@table(
    accepted("a variable is a constant", end="x"),
    refused("the cap is wrong", more="s(x) = 0"),
    refused("the caps are one", end="0"),
)
def test_caps(end="s(x)", more=""):
    caps = ClashingCaps(terms(f"{end}, 0"))
    validate(f"f(x) = {end}; f(x) = 0; {more}", f"f(x) > {end}", "f(x) > 0", caps)


@table(
    refused("the end is not generated", more="b = 0", A="c"),
    refused("a reduct is not generated", more="b = 0", A="b"),
    refused("a common term", more="b = 0", A="b, 0"),
    refused("a new variable may be 0", more="b = x", A="b, x"),
    refused("a built-in step is missed", end="g(negate(1))", A="g(K)", K="negate(K), 1"),
    refused("a production is a nonterminal", more="", A="b, B", B="0"),
    refused("an argument is no nonterminal", more="", A="b, s(0)"),
    refused("a nonterminal is in the term", end="s(x)", more="", A="s(x)", x="c"),
)
def test_grammars(end="b", more="b = s(b)", **productions):
    def grammar(**productions):
        return Grammar(term("A"), {term(n): frozenset(terms(p)) for n, p in productions.items()})

    ours = grammar(**productions or {"A": "b, s(A)"})
    apart = DisjointGrammars((ours, grammar(A="0")))
    validate(f"f(x) = {end}; f(x) = 0; {more}", f"f(x) > {end}", "f(x) > 0", apart)


@table(
    accepted("an abstract value", start="f(e)"),
    refused("a variable", start="f(x)"),
    refused("a hidden function", start="_h"),
    refused("an `if`", start="ite(even, 0, 0)"),
)
def test_ground_peaks(start="a"):
    validate(f"{start} = 0; {start} = s(0)", f"{start} > 0", f"{start} > s(0)", ground=True)
