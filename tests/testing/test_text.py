import attrs
import pytest

import asfpy
from asfpy.provers.counterexamples.bench import Bench
from asfpy.resources.budget import Budget
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Var
from asfpy.testing.runner import Runner, Settings
from tests.testing.samples import naturals


def law(test, functions="", equations="", **settings):
    (result,) = asfpy.loads(f"""module T begin
      exports begin sorts EXP functions _ : ID -> EXP  twice : EXP -> EXP {functions} end
      imports Strings, Identifiers
      variables s, t : -> STRING  i, j : -> ID  e : -> EXP  n : -> INTEGER
      {"equations" * bool(equations)} {equations}
      tests [t] {test}
    end T""").test(**settings)
    return result


def test_true_laws_meet_many_texts():
    for test in ("length(s ++ t) = length(s) + length(t)", "id(name(i)) = i", "e = e"):
        result = law(test)
        assert result.passed and result.cases > 150


@pytest.mark.parametrize(
    ("test", "values"),
    [
        ("s ++ t = t ++ s", {"s": '"b"', "t": '"a"'}),
        ("length(s) < 12", {"s": f'"{"a" * 12}"'}),
        ("ord(s) < 128 when length(s) = 1", {"s": '"é"'}),
        ('find(s, "7") = -1', {"s": '"7"'}),
        ("i = j", {"i": "'b", "j": "'a"}),
        ("e = twice(e)", {"e": "'a"}),
    ],
)
def test_a_false_law_has_a_small_counterexample(test, values):
    assert dict(law(test).values) == values


def test_the_texts_in_the_equations_are_tried():
    equations = '[1] keyword("while") = true [2] keyword(_) = false otherwise'
    result = law("not(keyword(s))", "keyword : STRING -> BOOL", equations)
    assert result.values == (("s", '"while"'),)
    equations = "[1] safe(twice('secret)) = false [2] safe(_) = true otherwise"
    assert law("safe(e)", "safe : EXP -> BOOL", equations).values == (("e", "twice('secret)"),)


def test_a_condition_may_hold_tuples():
    assert law("s = t when <s, i> = <t, j>").passed
    assert law("s = t when <i, s> != <i, t>").values == (("s", '""'), ("i", "'a"), ("t", '"a"'))


@pytest.mark.parametrize("condition", ["Sm = SSk", "SSk = Sm"])
def test_a_wildcard_is_matched_on_either_side_and_not_shown(module, condition):
    nat = module(naturals(f"[t] m = S0 when {condition}"))
    (test,) = nat.tests
    blank = {Var("k", test.left.sort): Var("_:0", test.left.sort)}
    wild = test.conditions[0].map(lambda side: substitute(side, blank))
    result = Runner(nat.system, Settings()).run(attrs.evolve(test, conditions=(wild,)))
    assert result.values == (("m", "SS0"),)


def test_a_string_that_doubles_cannot_blow_up_a_check(module):
    system = module("""module D begin exports begin functions f, g : STRING # INTEGER -> STRING end
      imports Strings variables s, t : -> STRING  n : -> INTEGER
      equations [1] f(s, 0) = s [2] f(s, n) = f(s ++ s, n - 1) otherwise
        [3] g(s, 0) = s [4] g(s, n) = g(t, n - 1) when s ++ s = t otherwise
    end D""").system
    (world,), read = Bench(system, system.symbols).worlds, notation_of(system).read
    for name in "fg":
        assert world.evaluate(read(f'{name}("ab", 3)'), Budget(5)).symbol.value == "ab" * 8
        assert world.evaluate(huge := read(f'{name}("ab", 60)'), Budget(5)) is None
        assert huge in world.refused
