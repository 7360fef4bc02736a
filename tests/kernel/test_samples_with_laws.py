"""The terms and tables of a counterexample, where there are laws."""

import attrs

from asfpy.kernel.actuals import validate_sample, validate_term
from asfpy.terms.term import App
from tests.kernel.builders import refused, rules, system, table, term, terms


@table(
    refused("an element of another sort", elements="x, y, true"),
    refused("too many for an operator that is not associative", operator="mix"),
)
def test_elements(operator="cat", elements="x, y, z"):
    f = term(f"{operator}(x, y)").symbol
    validate_term(system(f"{operator}(x, y); true"), App(f, terms(elements)))


@table(
    refused("it would not vanish", start="loose(formal, s(0), s(0))"),
)
def test_a_unit_has_no_table(start="s(formal)", added="formal = 0"):
    given = system("loose(x, y)")
    validate_sample(given, attrs.evolve(given, rules=rules(added)), terms(start))
