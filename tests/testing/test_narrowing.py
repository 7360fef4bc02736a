"""Laws whose counterexamples neither small nor random cases reach."""

import pytest

import asfpy
from asfpy.flatten.loader import Loader
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.narrowing.search import solutions
from asfpy.terms.rule import Condition
from asfpy.terms.structure import variables

LISTS = """module Lists
begin
  exports
    begin
      sorts LIST
      functions
        nil : -> LIST {constructor}
        cons : INTEGER # LIST -> LIST {constructor}
        len : LIST -> INTEGER
        head : LIST -> INTEGER {partial}
        from : INTEGER # LIST -> BOOL
        queens : LIST -> BOOL
        safe : INTEGER # INTEGER # LIST -> BOOL
        within : INTEGER # LIST -> BOOL
        twins : INTEGER # INTEGER -> BOOL
        endless : INTEGER -> LIST
    end
  imports Integers, Strings
  variables m, n, d : -> INTEGER  l, k : -> LIST  s, t : -> STRING
  equations
    [1] len(nil) = 0
    [2] len(cons(n, l)) = 1 + len(l)
    [3] head(cons(n, l)) = n
    [4] from(n, nil) = true
    [5] from(n, cons(n, l)) = from(n + 7, l)
    [6] from(n, l) = false otherwise
    [7] queens(nil) = true
    [8] queens(cons(n, l)) = safe(n, 1, l) /\\ queens(l)
    [9] safe(n, d, nil) = true
    [10] safe(n, d, cons(m, l)) = not(m == n \\/ m == n + d \\/ m == n - d) /\\ safe(n, d + 1, l)
    [11] within(n, nil) = true
    [12] within(n, cons(m, l)) = 0 <= m /\\ m < n /\\ within(n, l)
    [13] twins(m, n) = true when m > 5000, n = m + 2
    [14] twins(m, n) = false otherwise
    [15] endless(n) = cons(n, endless(n))
  tests [t] TEST
end Lists
"""

LOCK = """module Lock
begin
  exports
    begin
      sorts LOCK
      functions
        new : -> LOCK
        press : INTEGER # LOCK -> LOCK
        open : LOCK -> BOOL
    end
  imports Integers
  functions rep : INTEGER -> LOCK {constructor}
  variables m, n : -> INTEGER  c : -> LOCK
  equations
    [1] new = rep(0)
    [2] press(m, rep(n)) = rep(if(m == 1000 + n, n + 1, 0))
    [3] open(rep(n)) = n == 3
  tests [t] open(c) = false
end Lock
"""

KEYED = """module Keyed
begin
  parameters P
    begin
      sorts ITEM
      functions good : ITEM -> BOOL
    end P
  imports Integers
  variables a, b : -> ITEM  n : -> INTEGER
  tests [t] a = b when good(a), n = 99 * 99
end Keyed
"""

BAGS = """module Bags
begin
  exports
    begin
      sorts BAG
      functions
        none, x, y : -> BAG {constructor}
        _&_ : BAG # BAG -> BAG {constructor, assoc, comm}
    end
  variables a, b : -> BAG
  tests [t] a & b = b & a
end Bags
"""


def run(text, **settings):
    (result,) = asfpy.loads(text).test(**{"cases": 10, "effort": 3, **settings})
    return result


def listed(*items):
    return "".join(f"cons({item}, " for item in items) + "nil" + ")" * len(items)


@pytest.mark.parametrize(
    ("law", "values"),
    [
        ("len(l) < 6 when from(100, l)", {"l": listed(100, 107, 114, 121, 128, 135)}),
        ("twins(m, n) = false", {"m": "5001", "n": "5003"}),
        ('s = t when s = "open " ++ "sesame", t = s ++ "!"', {"s": '"open sesame"'}),
        ("head(k) < 0 when from(500, l), l = cons(n, k), len(k) = 1", {"k": listed(507)}),
        ("head(l) = n when n = 99 * 99, len(l) = 0", {"l": "nil", "n": "9801"}),
    ],
    ids=["default", "conditions", "strings", "pattern", "partial"],
)
def test_a_rare_counterexample_is_found_and_shrunk(law, values):
    result = run(LISTS.replace("TEST", law))
    assert result.reason == "the normal forms differ"
    assert values.items() <= dict(result.values).items()


def test_a_value_of_an_abstract_data_type_is_built_by_visible_calls():
    assert run(LOCK).values == (("c", "press(1002, press(1001, press(1000, new)))"),)


def test_parameters_have_abstract_values():
    values = dict(run(KEYED, cases=2).values)
    assert values["n"] == "9801"
    assert values["a"] != values["b"]


def test_operators_with_laws_are_left_to_the_other_cases():
    assert run(BAGS).passed


def test_a_law_passes_on_cases_that_only_narrowing_meets():
    result = run(LISTS.replace("TEST", "head(l) = 100 when from(100, l), len(l) > 2"), effort=1)
    assert result.passed


def test_what_only_lazy_evaluation_refutes_is_no_counterexample():
    law = "head(endless(n)) = 0 when n = 99 * 99"
    assert run(LISTS.replace("TEST", law), max_steps=500, effort=1).outcome == "stopped"


def test_huge_numbers_end_a_path_and_not_the_search():
    law = "n = 0 when n = 99 * 99, 0 * (n ^ (n ^ n)) = 1"
    module = Loader().load_text(LISTS.replace("TEST", law))
    assert not solved(module, 10_000)


def test_effort_buys_a_longer_search():
    text = LISTS.replace("TEST", "not(len(l) == 6 /\\ within(6, l) /\\ queens(l))")
    assert run(text, effort=1).passed
    assert not run(text, effort=5).passed


def solved(module, work):
    system, (test,) = module.system, module.tests
    goal = [*test.conditions, Condition(test.left, test.right)]
    unknowns = variables(*(side for c in goal for side in (c.left, c.right)))
    return list(solutions(system, NormalForms(system), unknowns, goal, work))


def test_jumping_back_loses_no_solution_and_the_order_is_fixed():
    law = "queens(l) when len(l) = 4, within(4, l)"
    module = Loader().load_text(LISTS.replace("TEST", law))
    found = solved(module, 100_000)
    assert {repr(board) for (board,) in found} == {listed(1, 3, 0, 2), listed(2, 0, 3, 1)}
    assert found == solved(module, 100_000)
