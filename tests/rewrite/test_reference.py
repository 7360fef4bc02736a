"""The stepper against the definitions of its strategies, written as naively as possible."""

import itertools
import random

import pytest

from asfpy.formats.trs import read_trs
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Stepper, Strategy, normalise, reducts, rewrite_at, steps
from asfpy.syntax.sources.source import Source
from asfpy.terms.literal import literal
from asfpy.terms.matching import match
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.selectors import waiting_arguments
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.structure import positions, replace_at, subterm_at, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Var, iterate

U = Sort("U")
ARITIES = {"a": 0, "b": 0, "s": 1, "p": 1, "f": 1, "g": 2, "h": 2, "k": 3}
SYMBOLS = {name: Symbol(name, (U,) * arity, U) for name, arity in ARITIES.items()}
S, P = SYMBOLS["s"], SYMBOLS["p"]
a, b = App(SYMBOLS["a"]), App(SYMBOLS["b"])
x, y = Var("x", U), Var("y", U)
s, p, f, g, h, k = (lambda *args, name=name: App(SYMBOLS[name], args) for name in "spfghk")
IF = Rule(k(a, x, y), x), Rule(k(b, x, y), y)
BILLION = 10**9

every_strategy = pytest.mark.parametrize("strategy", Strategy)


def system_of(*rules):
    return System("test", (U,), tuple(SYMBOLS.values()), rules)


def reduce(system, term, strategy, limits=Limits(max_steps=10**6)):
    stepper = Stepper(system, term, strategy, limits)
    list(stepper)
    return stepper.result


def random_term(rng, depth, leaves):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(leaves)
    if rng.random() < 0.05:
        return iterate(S, 17, random_term(rng, depth - 1, leaves))
    symbol = rng.choice([symbol for symbol in SYMBOLS.values() if symbol.arity])
    return App(symbol, tuple(random_term(rng, depth - 1, leaves) for _ in symbol.arguments))


def random_case(seed):
    rng = random.Random(seed)
    rules = list(IF) if seed % 2 else []
    while len(rules) < 6:
        if isinstance(left := random_term(rng, rng.randint(1, 2), [a, b, x, x, y]), App):
            rules.append(Rule(left, random_term(rng, 1, [a, b, *variables(left)])))
    return system_of(*rules), random_term(rng, 3, [a, b, x])


def redexes(system, term):
    return [
        (position, rule)
        for position, subterm in positions(term)
        for rule in system.rules
        if match(rule.left, subterm) is not None
    ]


def innermost(system, term, position=()):
    if isinstance(term, Var):
        return None
    waiting = waiting_arguments(system).get(term.symbol, ())
    for i in [*(i for i in range(len(term.args)) if i not in waiting), None, *sorted(waiting)]:
        if i is None:
            rules = [rule for rule in system.rules if match(rule.left, term) is not None]
            found = (position, rules[0]) if rules else None
        else:
            found = innermost(system, term.args[i], (*position, i))
        if found:
            return found
    return None


def next_round(system, term, strategy):
    found = redexes(system, term)
    if strategy is Strategy.INNERMOST:
        return [innermost(system, term)] if found else []
    outermost = []
    for position, rule in found:
        if not any(position[: len(above)] == above for above, _ in outermost):
            outermost.append((position, rule))
    return outermost[:1] if strategy is Strategy.OUTERMOST else outermost


def naive_steps(system, term, strategy):
    while chosen := next_round(system, term, strategy):
        for position, rule in chosen:
            found = match(rule.left, subterm_at(term, position))
            term = replace_at(term, position, substitute(rule.right, found))
            yield position, rule, found, term


@every_strategy
def test_steps_follow_the_definition(strategy):
    taken = 0
    for seed in range(300):
        system, term = random_case(seed)
        expected = list(itertools.islice(naive_steps(system, term, strategy), 6))
        actual = list(itertools.islice(steps(system, term, strategy), 6))
        assert [(t.position, t.rule, t.substitution, t.term) for t in actual] == expected, seed
        for step in actual:
            assert step.redex == subterm_at(term, step.position)
            term = step.term
            assert step.contractum == subterm_at(term, step.position)
        if len(actual) < 6:
            assert reduce(system, random_case(seed)[1], strategy) == term
        taken += len(actual)
    assert taken > 300


def test_reducts_are_all_the_steps():
    for seed in range(100):
        system, term = random_case(seed)
        found = list(reducts(system, term))
        assert [(step.position, step.rule) for step in found] == redexes(system, term)
        for step in found[:5]:
            assert rewrite_at(system, step.rule, term, step.position) == step.term


def test_three_plus_two_takes_four_steps():
    system = read_trs(
        Source.of("t", "(VAR x y) (RULES a(0,y) -> y  a(s(x),y) -> s(a(x,y)))")
    ).system
    named = {symbol.name: symbol for symbol in system.symbols}
    three, two, five = (iterate(named["s"], n, App(named["0"])) for n in (3, 2, 5))
    assert normalise(system, App(named["a"], (three, two))) == (five, 4)


def test_a_selector_skips_its_loop_but_a_stuck_one_is_normalised():
    system = system_of(*IF, Rule(f(x), f(x)), Rule(p(s(x)), x))
    assert normalise(system, k(p(s(a)), b, f(a))) == (b, 2)
    assert normalise(system, k(x, p(s(a)), p(s(b)))) == (k(x, a, b), 2)


@every_strategy
def test_conditions_compare_normal_forms_and_bind(strategy):
    binding = Rule(f(x), y, (Condition(p(x), s(y)), Condition(y, b, positive=False)))
    known = Rule(g(x, y), a, (Condition(x, h(y, Var("z", U))),))
    system = system_of(Rule(p(s(x)), x), binding, known)
    assert reduce(system, f(s(s(p(s(a))))), strategy) == a
    assert reduce(system, f(s(s(b))), strategy) == f(s(s(b)))
    assert reduce(system, g(h(a, b), p(s(a))), strategy) == a
    assert reduce(system, g(h(a, b), b), strategy) == g(h(a, b), b)
    assert [step.rule for step in steps(system, f(s(s(a))), strategy)] == [binding]
    assert normalise(system, f(s(s(a)))) == (a, 2)
    assert rewrite_at(system, binding, s(f(s(s(a)))), (0,)) == s(a)
    assert rewrite_at(system, binding, f(s(s(b))), ()) is None
    assert rewrite_at(system, binding, a, (3,)) is None


def test_outermost_sees_a_deep_change_that_makes_two_arguments_equal():
    system = system_of(Rule(g(x, x), b), Rule(f(a), f(b)), Rule(f(b), f(b)))
    left, right = (p(p(p(p(f(c))))) for c in (a, b))
    assert reduce(system, g(left, right), Strategy.OUTERMOST) == b


@every_strategy
def test_built_in_operations(strategy):
    number = Sort("Int", literals=Literals.INTEGER)
    divide = Symbol("div", (number, number), number, role=Role.PRIMITIVE, operation="quotient")
    system = System("test", (number,), (divide,), ())
    zero, two, three, seven = (literal(number, n) for n in (0, 2, 3, 7))
    term = App(divide, (App(divide, (seven, two)), zero))
    (step,) = steps(system, term, strategy)
    assert (step.rule, step.position, step.term) == (None, (0,), App(divide, (three, zero)))


@every_strategy
def test_chains_of_a_billion(strategy):
    system = system_of(Rule(s(p(x)), x), Rule(f(s(x)), x))
    term = f(iterate(S, BILLION, p(p(a))))
    assert reduce(system, term, strategy) == iterate(S, BILLION - 3, a)
    assert len(list(reducts(system, term))) == 2


@every_strategy
def test_shared_normal_parts_are_walked_once(strategy):
    shared = x
    for _ in range(200):
        shared = g(shared, shared)
    system = system_of(Rule(f(x), x), Rule(g(a, b), a))
    assert reduce(system, h(f(a), f(shared)), strategy) == h(a, shared)
    assert len(list(reducts(system, h(f(a), shared)))) == 1


@pytest.mark.parametrize("strategy", [Strategy.INNERMOST, Strategy.OUTERMOST])
def test_deep_recursion_neither_rescans_nor_overflows(strategy):
    system = system_of(Rule(f(a), a), Rule(f(s(x)), p(f(x))))
    assert reduce(system, f(iterate(S, 5_000, a)), strategy) == iterate(P, 5_000, a)


def test_conditions_nest_deeper_than_the_python_stack():
    system = system_of(Rule(f(a), a), Rule(f(s(x)), a, (Condition(f(x), a),)))
    assert normalise(system, f(iterate(S, 5_000, a))) == (a, 5_001)


@pytest.mark.parametrize("rule", [Rule(f(x), s(f(x))), Rule(f(x), a, (Condition(f(x), a),))])
@pytest.mark.parametrize(
    ("limit", "limits"),
    [
        ("steps", Limits(max_steps=9)),
        ("time", Limits(timeout=0.02)),
        ("memory", Limits(max_memory=1)),
    ],
)
def test_a_runaway_stops_at_each_limit(rule, limit, limits):
    with pytest.raises(LimitError) as caught:
        normalise(system_of(rule), f(a), limits)
    assert caught.value.limit == limit


def test_the_step_limit_allows_exactly_that_many():
    assert normalise(system_of(Rule(f(x), x)), f(f(a)), Limits(max_steps=2)) == (a, 2)
