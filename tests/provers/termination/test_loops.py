import attrs
import pytest

from asfpy.explain.termination import explain_loop
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.termination.proofs import Loop, validate_loop
from asfpy.provers.termination import find_loop
from asfpy.resources.budget import Budget
from asfpy.syntax.mixfix.notation import notation_of
from tests.provers.termination.systems import DIVISION, trs


def loop_of(system, **options):
    loop = find_loop(system.rules, Budget(60), **options)
    validate_loop(loop, system)
    return loop


def test_the_printed_divisibility_loops_on_zero(library):
    div = library("DIV", "fft-1987")
    notation, loop = notation_of(div.system), loop_of(div.system, focus=div.own_rules)
    assert notation.show(loop.start).startswith("0 | S")
    lines = explain_loop(loop, notation)
    assert "by DIV [2] at " in lines[1] and "by MON [2] at " in lines[2]


def test_the_printed_division_loops_through_an_instance(library):
    system = library("DIRE", "fft-1987").system
    assert "again with m ∸ Sn for m" in "".join(explain_loop(loop_of(system), notation_of(system)))


def test_a_loop_that_needs_semi_unification():
    assert loop_of(trs("f(g(x),y,y) -> f(y,g(s(x)),g(s(x)))")).substitution


def test_a_loop_that_starts_only_on_a_large_term():
    bound = "s(" * 40 + "0" + ")" * 40
    rules = f"f(x) -> g(le({bound},x),x)  g(t,x) -> f(x)  le(0,y) -> t  le(s(x),0) -> n"
    assert len(loop_of(trs(rules + " le(s(x),s(y)) -> le(x,y)")).steps) == 43


def test_a_huge_rule_that_is_a_loop():
    huge = "c(a," * 2000 + "x" + ")" * 2000
    assert len(loop_of(trs(f"f({huge}) -> g(f({huge}))")).steps) == 1


def test_a_terminating_system_has_none():
    assert find_loop(trs(DIVISION).rules, Budget(0.2)) is None


def test_damaged_loops_are_rejected():
    system = trs("f(x) -> c(g(i(x)))  i(x) -> s(x)  g(s(x)) -> f(s(x))")
    loop = loop_of(system)
    foreign = attrs.evolve(loop.steps[0][0], right=loop.steps[0][0].left)
    damaged = [
        Loop(loop.start, (), (), {}),
        Loop(loop.start, ((foreign, ()),), (), {}),
        attrs.evolve(loop, steps=loop.steps[:-1]),
        attrs.evolve(loop, steps=loop.steps[::-1]),
        attrs.evolve(loop, steps=tuple((rule, (*at, 5)) for rule, at in loop.steps)),
        attrs.evolve(loop, position=()),
        attrs.evolve(loop, position=(7,)),
        attrs.evolve(loop, substitution={}),
        attrs.evolve(loop, start=loop.start.args[0]),
    ]
    for each in damaged:
        with pytest.raises(InvalidCertificate):
            validate_loop(each, system)


def test_a_condition_that_holds_only_once_makes_no_loop(module):
    system = module("""module M begin
      exports begin sorts N functions o : -> N  s, f : N -> N end  variables x : -> N
      equations [1] f(x) = f(s(x)) when x != s(s(o)) end M""").system
    (rule,) = system.rules
    assert find_loop(system.rules, Budget(60)) is None
    with pytest.raises(InvalidCertificate, match="conditions"):
        loop = Loop(rule.left, ((rule, ()),), (), {rule.left.args[0]: rule.right.args[0]})
        validate_loop(loop, system)
