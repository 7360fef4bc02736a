from asfpy.provers.counterexamples.bench import Tally
from asfpy.provers.counterexamples.broken_axiom import broken_axiom
from asfpy.resources.budget import Budget

ORDERED = """module Ordered begin parameters Order begin
  sorts ITEM functions le : ITEM # ITEM -> BOOL variables x, y, z : -> ITEM
  axioms [total] le(x, y) \\/ le(y, x)  [chain] le(x, z) when le(x, y), le(y, z)
end Order imports Booleans end Ordered"""


def search(module, equation, header="", sort="INTEGER"):
    """For each axiom, the first values that break it, and how many cases met its conditions."""
    bound = module(f"""{ORDERED}
      module Actual begin {header} exports begin functions near : {sort} # {sort} -> BOOL end
        imports Integers variables m, n : -> {sort} equations [1] near(m, n) = {equation}
      end Actual
      module Use begin
        imports Ordered {{Order bound by [ITEM -> {sort}, le -> near] to Actual}}
      end Use""")
    found = {}
    for owed in bound.owed:
        tally = Tally()
        _, case = next(broken_axiom(bound.system, owed.axiom, Budget(5), tally), (None, {}))
        found[owed.axiom.tag] = {x.name: repr(value) for x, value in case.items()}, tally.passed
    return found


def test_a_lawful_actual_meets_many_cases(module):
    assert all(not case and met > 50 for case, met in search(module, "m <= n").values())


def test_the_least_case_comes_first(module):
    found = search(module, "m < n")
    assert found["total"] == ({"x": "0", "y": "0"}, 1) and not found["chain"][0]
    x, z, y = map(int, search(module, "m <= n + 1")["chain"][0].values())
    assert x <= y + 1 and y <= z + 1 and not x <= z + 1


def test_an_actual_may_rest_on_another_parameter(module):
    keys = "parameters Keys begin sorts K functions key : K -> INTEGER end Keys"
    assert not search(module, "key(m) <= key(n)", keys, "K")["total"][0]
    assert search(module, "key(m) <= key(n) - key(m)", keys, "K")["total"][0]
