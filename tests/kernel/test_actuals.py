import attrs

from asfpy.kernel.actuals import laws, validate_sample, validate_term
from asfpy.terms.axiom import Axiom
from asfpy.terms.structure import general
from asfpy.terms.system import Parameter
from asfpy.terms.term import App
from tests.kernel.builders import accepted, refused, rules, system, table, term, terms

OPEN, ILL_SORTED = term("f(s(x))"), App(term("s(0)").symbol, (term("true"),))
OTHERWISE = "formal(x1) = 0 otherwise"


def sample_of(given, chosen, declared, **fields):
    added = []
    for line in filter(None, chosen.split("; ")):
        (rule,) = rules(line)
        left = general(rule.left.symbol) if line.startswith("formal(e)") else rule.left
        added.append(attrs.evolve(rule, left=left))
    symbols = (*given.symbols, *(constant.symbol for constant in terms(declared)))
    return attrs.evolve(given, **{"rules": (*given.rules, *added), "symbols": symbols, **fields})


@table(
    accepted("a literal", given=term("g(7)")),
    accepted("a new value of a parameter sort", given=term("item")),
    refused("a stranger", given=term("f(c)")),
    refused("a new function into a parameter sort", given=term("first")),
    refused("a new formal of a sort that has no more values", given=term("formal")),
    refused("a new formal with arguments", given=term("item(0)")),
    refused("ill-sorted", given=ILL_SORTED),
)
def test_term(given=OPEN):
    validate_term(system("f(x); g(i); true"), given)


@table(
    accepted("a formal that is not reached needs no value", start="s(0)", chosen=""),
    accepted("nor does one into a parameter sort", more="item", start="item"),
    accepted("a law is kept", more="formal(0) = 0"),
    refused("a law is broken", more="formal(0) = s(0)"),
    refused("a law is broken out of reach", more="formal(0) = s(0)", start="0"),
    refused("a law binds a formal that has no value", more="item(0) = item(0)"),
    refused(
        "a formal that needs no value has a bad one",
        more="item; first",
        start="item",
        chosen="item = first",
    ),
    accepted("a formal in a pattern is a constructor", more="g(item) = 0", start="item"),
    refused("and has no value", more="g(item) = 0", start="item", chosen="item = item1"),
    refused("a rule is dropped", start="0", rules=()),
    refused("more is shown", more="_h", hidden=frozenset()),
    refused("conditions mean something else", oriented=True),
    refused("a function gains a rule", chosen="formal(x1) = 0; f(0) = s(0)"),
    refused("the term is a stranger", start="c"),
    refused("a literal has a rule", more="f(0) = g(1); 1 = 2"),
    refused("no value: the term would be stuck", chosen=""),
    refused("two values: it would have two results", chosen="formal(x1) = 0; formal(x1) = s(0)"),
    refused("a missing case", chosen="formal(0) = 0"),
    refused("a condition", chosen="formal(x1) = 0 when x1 = 0"),
    refused("a stuck term is no value", more="c", chosen="formal(x1) = c"),
    refused("nor is a hidden one", more="_new", chosen="formal(x1) = _new"),
    refused("nor an open one", chosen="formal(x1) = y"),
    refused("nor one that goes on", more="new = new", chosen="formal(x1) = new"),
    refused("nor one of another sort", more="true", chosen="formal(x1) = true"),
    refused("nor a stranger", chosen="formal(x1) = formal"),
    refused("a symbol is dropped", symbols=()),
    refused("a stranger is declared", declared="new"),
    accepted("a table", chosen=f"formal(0) = s(0); {OTHERWISE}"),
    refused("a row overlaps the last rule", chosen="formal(0) = s(0); formal(x1) = 0"),
    refused("a row is a default", chosen=f"formal(0) = s(0) otherwise; {OTHERWISE}"),
    refused("two rows for one case", chosen=f"formal(0) = s(0); formal(0) = 0; {OTHERWISE}"),
    refused("a row is a pattern", chosen=f"formal(s(x)) = s(0); {OTHERWISE}"),
    refused("a row is for a call", chosen=f"formal(f(0)) = s(0); {OTHERWISE}"),
    refused("a row gives no value", more="c", chosen=f"formal(0) = c; {OTHERWISE}"),
    refused(
        "a default gives for a variable what a row does not for its value",
        more="formal(s(x)) = 0",
        chosen=f"formal(s(0)) = s(0); {OTHERWISE}",
    ),
)
def test_sample(more="", chosen="formal(x1) = 0", start="f(0)", declared="", **fields):
    given = system(f"f(x) = formal(x); {more}")
    validate_sample(given, sample_of(given, chosen, declared, **fields), [term(start)])


@table(
    refused("an axiom is broken", axiom="formal(e) = 0"),
    refused("an axiom is broken out of reach", axiom="formal(e) = 0", start="0"),
    refused("a value in a row breaks it", axiom="formal(e) = 0", declared=""),
    accepted("a condition rules that case out", axiom="formal(e) = 0 when e != item1"),
    refused("a condition lets it in", axiom="formal(e) = 0 when e = item1"),
    accepted("there is one value", axiom="e = item1", declared="item1"),
    refused("the sample has another", axiom="e = item1"),
    refused("the term has another", axiom="e = item1", declared="item1", start="formal(item2)"),
    refused("a variable is another", axiom="e = item1", declared="item1", start="formal(e)"),
    refused("a free formal gives others", axiom="e = item1", declared="item1", more="item(true)"),
    refused(
        "there is no value",
        axiom="formal(e) = s(0)",
        declared="",
        chosen="formal(e) = 0",
        start="0",
    ),
    accepted("a finite sort", axiom="g(p) = 0", more="g(true) = 0; g(false) = 0"),
    refused("one of its values breaks it", axiom="g(p) = 0", more="g(true) = 0; g(false) = s(0)"),
    accepted("a formal is none of them", axiom="g(p) = 0", more="g(true) = 0; flag"),
    accepted("nor is a stuck call", axiom="e = item1", declared="item1", more="first"),
    accepted("a literal is a value", axiom="count(e) = 1", more="count(e) = 1"),
    refused("an infinite sort", axiom="g(x) = 0", more="g(x) = 0"),
    refused("a built-in sort", axiom="g(i) = 0", more="g(i) = 0; huge"),
    refused("the sides are stuck", axiom="g(e) = g(e)", more="g(e)"),
    refused("a condition is stuck", axiom="0 = s(0) when g(e) = 0", more="g(e)"),
    refused("an evaluation is endless", axiom="g(e) = 0", more="g(e) = g(e)"),
    accepted("a law holds of each value", more="formal(e) = 0 when e != item1"),
    refused("a law fails for one", more="formal(e) = s(0)"),
    refused(
        "a constructor calls a formal that has no table",
        more="s(s(s(x))) = formal(true, x)",
    ),
)
def test_axioms(
    axiom="formal(item1) = s(0)",
    more="",
    chosen="formal(item1) = s(0); formal(e) = 0 otherwise",
    start="f(item1)",
    declared="item1, item2",
):
    (law,) = rules(axiom)
    parameter = Parameter("P", "M", (), (Axiom(law.left, law.right, law.conditions),))
    given = system(f"f(e) = formal(e); {more}", parameters=(parameter,))
    own = tuple(f for f in given.symbols if f.name not in ("item1", "item2"))
    given = attrs.evolve(given, symbols=own)
    sample = sample_of(given, chosen, declared)
    validate_sample(given, sample, [term(start)])


def test_a_law_speaks_of_a_formal_and_defines_no_own_function():
    own = rules("formal(0) = 0; f(formal(x)) = 0")
    on_imports = [attrs.evolve(r, module="M") for r in rules("s(formal(x)) = 0; s(x) = formal(x)")]
    assert laws(attrs.evolve(system(), rules=(*own, *on_imports))) == [own[0], on_imports[0]]
