from asfpy.kernel.confluence.cases import Agrees, Joins, Split, Vanishes, validate_case
from asfpy.kernel.coverage.values import profiles_of
from tests.kernel.builders import (
    accepted,
    cover,
    layer,
    reduction,
    refused,
    system,
    table,
    term,
)

MET = Joins((), ())


def split(variable, *cases):
    return Split(term(variable), tuple((term(pattern), case) for pattern, case in cases))


def by(rule, moves):
    """The inner end moves."""
    return Joins(reduction(system(rule), moves)[1], ())


def g_at(*arguments):
    return [(t, by("g(0) = 0; g(s(x)) = 0", f"g({t}) > 0")) for t in arguments]


@table(
    refused("the ends differ", case=MET),
    refused("a rule that is a stranger", case=by("g(x) = 0", "g(x) > 0")),
    refused(
        "a condition holds of the variable, and not of 0",
        more="g(x) = 0 when x != 0",
        case=by("g(x) = 0 when x != 0", "g(x) > 0"),
    ),
    refused(
        "a default applies to the variable, and not to its values",
        more="g(x) = 0 otherwise",
        case=by("g(x) = 0 otherwise", "g(x) > 0"),
    ),
    accepted("the results are equal", pair="f(x, y) = x when x = y; f(x, y) = y", case=Agrees()),
    refused("they are not", pair="f(x, y) = x when x != y; f(x, y) = y", case=Agrees()),
    refused(
        "not at the root", pair="f(g(0), x) = 0 when x != x; f(x, y) = 0 otherwise", case=Agrees()
    ),
    refused("a case is left out", case=split("x", *g_at("0"))),
    refused("a case is wrong", case=split("x", *g_at("0"), ("s(y)", MET))),
    refused("a case is one term", case=split("x", *g_at("0", "s(0)"))),
    refused("a case takes a variable of the peak", case=split("x", *g_at("0", "s(x)"))),
    refused(
        "a case repeats a variable",
        more="g(new(x, y)) = 0",
        values="0, s(0), new(0, 0)",
        case=split(
            "x", *g_at("0", "s(y)"), ("new(y, y)", by("g(new(x, y)) = 0", "g(new(y, y)) > 0"))
        ),
    ),
    refused("no case, of a variable that is not there", case=split("p")),
    refused("no case, of a number", pair="f(i) = 0; f(i) = s(0)", case=split("i")),
    refused("no case, of an abstract value", pair="f(e) = 0; f(e) = s(0)", case=split("e")),
    accepted("a deeper step", pair="f(g(x)) = 0; f(x) = s(0)", case=Vanishes(term("g(x)"))),
    refused("the part is a value", case=Vanishes(term("x"))),
    refused("it is no part of the peak", case=Vanishes(term("g(x)"))),
)
def test_case(pair="f(x) = 0; f(x) = g(x)", more="", values="0, s(0)", case=None):
    given, found = layer(f"{pair}; g(0) = 0; g(s(x)) = 0; {more}"), cover(values)
    case = case or split("x", *g_at("0", "s(y)"))
    validate_case(case, given.pairs[0], given.system, found.values, profiles_of(given, found))
