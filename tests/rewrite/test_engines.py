"""Every engine means the same."""

import random
import tracemalloc
from fractions import Fraction

import pytest

from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import LimitError
from asfpy.rewrite.plan import matcher
from asfpy.rewrite.plan.layout import Layout
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.terms.literal import literal
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.signature import Literals, Role
from asfpy.terms.structure import size
from asfpy.terms.term import App, iterate, unwind
from tests.rewrite.cases import ALL, CASES, FAST, Engine, engine, specification, symbol
from tests.rewrite.generated import Family, TextFamily, generated


@pytest.mark.parametrize("name", ALL)
def test_the_table_of_cases(name):
    run = engine(name)
    # The reference stepper shares nothing, so it would really visit 2^200 leaves.
    cases = [case for case in CASES if name != "reference" or "unary(200)" not in case[1]]
    for title, term, normal_form in cases:
        given = run.read(term)
        expected = run.read(f"({normal_form}) :: {given.sort}")
        assert run(given, max_steps=10**5).term == expected, title


def test_python_and_native_count_the_same_steps():
    for title, term, _ in CASES:
        assert engine("python")(term).steps == engine("native")(term).steps, title


@pytest.mark.parametrize("name", ["python", "native"])
def test_repeated_subterms_and_conditions_are_computed_once(name):
    run = engine(name)
    assert run(App(symbol("full"), (numeral(50),))).steps == 51
    # One step for each of `odds`, and five for `odd` of four, which two rules ask for.
    assert run("odds(cons(s(s(s(s(z)))), nil))").steps == 7


def agree_with_the_reference(seeds, names, kind=Family):
    system, terms = generated(seeds, kind=kind)
    reference, others = Engine(system, "reference"), [Engine(system, name) for name in names]
    compared = 0
    for term in terms:
        try:
            expected = reference(term, max_steps=300).term
        except LimitError:
            continue
        results = [run(term) for run in others]
        assert [result.term for result in results] == [expected] * len(names), term
        assert len({r.steps for r, n in zip(results, names, strict=True) if n != "stressed"}) == 1
        if size(expected) < 10_000 and results[-1].prefix_text:
            assert "".join(results[-1].prefix_text()) == "".join(prefix_chunks(expected))
        compared += 1
    assert compared > 0.8 * len(terms)


def test_generated_systems_in_python():
    agree_with_the_reference(range(100, 120), ["python"])


def test_generated_systems_natively():
    agree_with_the_reference(range(2), ["python", "native"])


def test_generated_systems_cut_into_small_routines_under_sanitizers(monkeypatch):
    for name in ("_DEEPEST", "_DEEPEST_SELECTOR", "_MOST_ROWS"):
        monkeypatch.setattr(matcher, name, 2)
    monkeypatch.setattr(Layout, "unbounded", lambda layout: set(layout.active))  # Offer every call.
    agree_with_the_reference(range(40, 42), ["python", "stressed"])


def test_generated_systems_with_defaults_injections_and_text():
    agree_with_the_reference(range(100, 115), ["python"], TextFamily)
    agree_with_the_reference(range(2), ["python", "stressed"], TextFamily)


def numeral(count, base="z"):
    return iterate(symbol("s"), count, App(symbol(base)) if base == "z" else base)


@pytest.mark.parametrize("name", FAST)
def test_no_depth_limit(name):
    run, depth = engine(name), 5_000 if name == "stressed" else 100_000
    long = App(symbol("upto"), (numeral(depth),))
    assert run(App(symbol("sum"), (long,))).term == numeral(depth)
    # A deep term goes out, comes in again, and is compared.
    comb = App(symbol("leaf"))
    for _ in range(depth // 10):
        comb = App(symbol("node"), (comb, App(symbol("leaf"))))
    twice_negated = App(symbol("neg"), (App(symbol("neg"), (comb,)),))
    assert run(twice_negated).term == comb
    assert run(App(symbol("same"), (comb, twice_negated))).term == run.read("true")


@pytest.mark.parametrize("name", FAST)
def test_a_numeral_of_a_billion_takes_no_memory(name):
    run = engine(name)
    stuck = run("pred(z)").term
    tracemalloc.start()
    try:
        for base in ("z", stuck):
            term = App(symbol("plus"), (numeral(3), App(symbol("pred"), (numeral(10**9, base),))))
            result = run(term, max_memory=20)
            assert (result.term, result.steps) == (numeral(10**9 + 2, base), 5)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["python", "native"])
def test_a_long_run_that_keeps_little_alive_stays_flat(name):
    count = 200_000 if name == "python" else 50_000_000
    for function, expected in [("half", numeral(count // 2)), ("even", engine(name).read("true"))]:
        assert engine(name)(App(symbol(function), (numeral(count),)), max_memory=8).term == expected


@pytest.mark.parametrize("name", ["python", "native"])
def test_a_chain_of_a_symbol_with_rules_is_rewritten(name):
    result = engine(name)(iterate(symbol("neg"), 1001, App(symbol("leaf"))))
    assert (unwind(symbol("neg"), result.term)[0], result.steps) == (1, 500)


def test_a_numeral_past_the_native_count_is_left_to_python():
    system, term = engine("native").system, App(symbol("plus"), (numeral(1), numeral(2**32 - 1)))
    with pytest.raises(LimitError, match="successors in a row"):
        engine("native")(term)
    result = Evaluator(system).evaluate(term)
    assert (result.term, result.engine) == (numeral(2**32), "python")


def some_number(kind, r):
    if kind is Literals.FLOAT:
        return r.choice([0.0, 1.0, -2.0, 0.5, 1e308, r.uniform(-9, 9), r.uniform(-1, 1) * 2.0**70])
    if kind is Literals.RATIONAL:
        return Fraction(some_number(Literals.INTEGER, r), some_number(Literals.INTEGER, r) or 1)
    edge = 2 ** r.choice([0, 1, 31, 32, 53, 63, 64, 128, 192, 1024])
    words = sum(r.choice([0, 1, 2**63, 2**64 - 1]) << 64 * i for i in range(r.randint(1, 5)))
    return r.choice([1, -1]) * r.choice([edge + r.randint(-2, 2), r.randrange(edge), words])


@pytest.mark.parametrize("name", FAST)
def test_built_in_arithmetic_agrees_with_python(name):
    run, r = engine(name), random.Random(1)
    for operation in (s for s in run.system.symbols if s.role is Role.PRIMITIVE):
        if any(sort.literals and sort.literals.is_text for sort in operation.arguments):
            continue
        for _ in range(40):
            values = [some_number(sort.literals, r) for sort in operation.arguments]
            if operation.operation == "power" and isinstance(values[1], int):
                values[1] = r.randint(-3, 9)
            term = App(operation, tuple(map(literal, operation.arguments, values)))
            assert run(term).term == (apply_primitive(term) or term)


@pytest.mark.parametrize("name", FAST)
def test_memoised_functions_are_evaluated_once(name):
    run = Engine(specification().system, name, memo=["leaves"], jobs=1)
    result = run(App(symbol("leaves"), (App(symbol("full"), (numeral(12),)),)))
    # Thirteen steps each for `full` and `leaves`, and the sums 1 + 1 to 2048 + 2048.
    assert (result.term, result.steps) == (numeral(2**12), 26 + (2**12 - 1) + 12)


@pytest.mark.parametrize("name", FAST)
def test_a_function_marked_memo_remembers_in_every_run(name):
    run = Engine(engine(name).system, name, jobs=1) if name == "stressed" else engine(name)
    assert run("ways(90)", max_steps=1000).term.symbol.value == 4660046610375530309


@pytest.mark.parametrize("name", ALL)
def test_a_function_with_a_default_evaluates_every_argument(name):
    with pytest.raises(LimitError):
        engine(name)("guard(z, loop)", max_steps=100)


def test_work_is_shared_without_changing_result_or_steps():
    term = "count(fib(unary(19)), 0)"
    alone, shared = engine("native")(term), engine("stressed")(term)
    assert (shared.term, shared.steps) == (alone.term, alone.steps)
    assert shared.term.symbol.value == 4181


def test_span_is_the_longest_chain_of_dependent_steps():
    run = Engine(specification().system, "python", span=True)
    in_a_row = run("half(half(s(s(s(s(z))))))")
    assert (in_a_row.steps, in_a_row.span) == (5, 5)
    # Both halves take their time side by side, then `plus` takes three steps.
    side_by_side = run("plus(half(s(s(s(s(z))))), half(s(s(z))))")
    assert (side_by_side.steps, side_by_side.span) == (8, 6)
    # The same inside a rule: one step, the two calls of `leaves`, and two for `plus`.
    inside = run("leaves(node(leaf, neg(leaf)))"), run("leaves(node(node(leaf, leaf), leaf))")
    assert [(r.steps, r.span) for r in inside] == [(4, 4), (10, 8)]


def test_a_profile_counts_each_rule():
    result = Engine(specification().system, "python", profile=True)("half(s(s(s(s(s(z))))))")
    assert {rule.tag: n for rule, n in result.rule_counts.items()} == {"half-ss": 2, "half": 1}


@pytest.mark.parametrize("name", ["python", "native"])
def test_a_short_memoised_function_leaves_its_caller_alone(cli, tmp_path, name):
    (path := tmp_path / "X.asf").write_text("""module X begin
      exports begin sorts B functions
        _ : INTEGER -> B  _&_ : B # B -> B {assoc, comm}  f : B -> BOOL  p : B -> BOOL {memo}
      end
      imports Integers variables s, t : -> B
      equations [1] f(s & t) = true when p(s)  [2] p(s) = false end X""")
    assert cli("eval", path, "f(1 & 2 & 3)", "--engine", name).out == "f(1 & 2 & 3)\n"
