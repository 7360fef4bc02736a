import attrs

from asfpy.kernel.actuals import laws, validate_sample, validate_term
from asfpy.terms.term import App
from tests.kernel.builders import accepted, refused, rules, system, table, term

OPEN, ILL_SORTED = term("f(s(x))"), App(term("s(0)").symbol, (term("true"),))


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
)
def test_sample(more="", chosen="formal(x1) = 0", start="f(0)", **fields):
    given = system(f"f(x) = formal(x); {more}")
    sample = attrs.evolve(given, **{"rules": given.rules + rules(chosen), **fields})
    validate_sample(given, sample, [term(start)])


def test_a_law_speaks_of_a_formal_and_defines_no_own_function():
    own = rules("formal(0) = 0; f(formal(x)) = 0")
    on_imports = [attrs.evolve(r, module="M") for r in rules("s(formal(x)) = 0; s(x) = formal(x)")]
    assert laws(attrs.evolve(system(), rules=(*own, *on_imports))) == [own[0], on_imports[0]]
