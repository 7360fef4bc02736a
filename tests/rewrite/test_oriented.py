import itertools
import random

import pytest

from asfpy.rewrite.limits import EndlessStepsError, LimitError, Limits
from asfpy.rewrite.reference import normalise, reducts, rewrite_at
from asfpy.rewrite.search import Reached, search
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.term import App
from tests.formats.samples import read

ATOMS = "abcd"
SIGNATURE = "(SIG (a 0) (b 0) (c 0) (d 0) (f 1) (g 1) (s 1) (p 2))"
#: A term is a string in Polish notation. `generated` rules never lead out of this set.
UNIVERSE = [
    head + "".join(args)
    for head, arity in [("", 1), ("f", 1), ("g", 1), ("p", 2)]
    for args in itertools.product(ATOMS, repeat=arity)
]


def load(rules):
    system = read("trs", f"(VAR x y z) {SIGNATURE} (RULES {rules})").system
    return system, notation_of(system).read


def text(term):
    return f"{term[0]}({','.join(term[1:])})" if term[1:] else term


def polish(term):
    return term.symbol.name + "".join(map(polish, term.args))


def generated(generator):
    """Rules whose variables stand for atoms, and in which atoms become only atoms."""

    def atom(variables):
        return generator.choice(ATOMS + 3 * variables)

    def compound(variables):
        head = generator.choice("fgp")
        return head + atom(variables) + atom(variables) * (head == "p")

    for _ in range(generator.randint(5, 12)):
        left = generator.choice([atom(""), compound("xy")])
        bound, conditions = "".join(x for x in "xy" if x in left), []
        for _ in range(generator.choice([0, 1, 1, 2])):
            subject = generator.choice([atom, compound])(bound)
            goals = [atom(bound), compound("xyz")] if subject[1:] else [atom("xyz")]
            conditions.append((subject, generator.choice(goals)))
            bound += "".join(x for x in "xyz" if x in conditions[-1][1] and x not in bound)
        yield left, generator.choice([atom, compound] if left[1:] else [atom])(bound), conditions


def least_fixed_point(rules):
    """The steps as (term, rule, position, result), and the pairs that they connect."""
    instances = [
        (
            n,
            left.translate(v),
            right.translate(v),
            {(s.translate(v), t.translate(v)) for s, t in cs},
        )
        for values in itertools.product(ATOMS, repeat=3)
        for v in [str.maketrans("xyz", "".join(values))]
        for n, (left, right, cs) in enumerate(rules, 1)
    ]
    reach = {(t, t) for t in UNIVERSE}
    while True:
        roots = {(left, n, right) for n, left, right, needs in instances if needs <= reach}
        steps = {(left, n, (), right) for left, n, right in roots} | {
            (t, n, (i - 1,), t[:i] + right + t[i + 1 :])
            for left, n, right in roots
            for t in UNIVERSE
            for i in range(1, len(t))
            if t[i] == left
        }
        more = {(s, u) for s, t in reach for before, _, _, u in steps if before == t}
        if more <= reach:
            return steps, reach
        reach |= more


def generated_case(seed):
    rules = list(generated(random.Random(seed)))
    written = [
        f"{text(left)} -> {text(right)}"
        + " | " * bool(conditions)
        + ", ".join(f"{text(s)} == {text(t)}" for s, t in conditions)
        for left, right, conditions in rules
    ]
    return *load("\n".join(written)), *least_fixed_point(rules)


@pytest.mark.parametrize("seed", range(60))
def test_the_steps_are_the_least_fixed_point(seed):
    system, term, expected, _ = generated_case(seed)
    found = {
        (t, int(step.rule.tag), step.position, polish(step.term))
        for t in UNIVERSE
        for step in reducts(system, term(text(t)))
    }
    assert found == expected
    for t, rule in itertools.product(UNIVERSE[::3], system.rules):
        results = {step[3] for step in expected if step[:3] == (t, int(rule.tag), ())}
        result = rewrite_at(system, rule, term(text(t)), ())
        assert polish(result) in results if result else not results


@pytest.mark.parametrize("seed", range(15))
def test_a_search_claims_only_what_is_so_under_any_limit(seed):
    system, term, steps, reach = generated_case(seed)
    edges, generator = {(step[0], step[3]) for step in steps}, random.Random(seed)
    for most in [None, 20, 60, 200, 600] * 4:
        start = generator.choice(UNIVERSE)
        goal = generator.choice([*sorted(t for s, t in reach if s == start), "a", "fa"])
        within = [{start}]
        for _ in UNIVERSE:
            within.append(within[-1] | {t for s, t in edges if s in within[-1]})
        try:
            outcome = search(system, term(text(start)), [term(text(goal))], Limits(most))
        except LimitError as error:
            assert most and goal not in within[int(error.hint.split()[5])]
            continue
        assert isinstance(outcome, Reached) == ((start, goal) in reach)
        if isinstance(outcome, Reached):
            way = [start, *(polish(step.term) for step in outcome.steps)]
            assert set(itertools.pairwise(way)) <= edges
            assert not outcome.shortest or all(goal not in ts for ts in within[: len(way) - 1])


def results(rules, start, limits=Limits(max_steps=5000)):
    """What a term becomes in one step, and the error that ended the list."""
    system, term = load(rules)
    found = []
    try:
        for step in reducts(system, term(start), limits):
            found.append(repr(step.term))
    except LimitError as error:
        return found, error
    return found, None


@pytest.mark.parametrize(
    ("rules", "start", "expected"),
    [
        ("a -> b  b -> c  d -> f(x) | a == x", "d", ["f(a)", "f(b)", "f(c)"]),
        ("a -> b  c -> d | b == a", "c", []),
        ("a -> b  f(x) -> c | b == x", "f(a)", ["f(b)"]),
        ("a -> b | a == b", "a", []),
        ("a -> b | c == d  c -> d | a == b", "a", []),
        ("a -> b  a -> c | a == b", "a", ["b", "c"]),
        ("a -> s(a)  b -> c | a == s(s(a))", "b", ["c"]),
        ("f(x) -> a | f(s(x)) == a  f(x) -> b  c -> d | f(a) == b", "c", ["d"]),
    ],
)
def test_complete_lists(rules, start, expected):
    assert results(rules, start) == (expected, None)


ENDLESS = [
    "a -> s(a)  b -> c | a == c",
    "a -> g(a)  g(x) -> p(x,x)  b -> c | a == c",
    "f(x) -> c | f(s(x)) == c  b -> c | f(a) == c",
    "f(x) -> f(p(x,x))  b -> c | f(a) == c",
]


@pytest.mark.parametrize("rules", ENDLESS)
@pytest.mark.parametrize(
    ("limits", "limit"),
    [(Limits(30_000), "steps"), (Limits(timeout=0.05), "time"), (Limits(max_memory=2), "memory")],
)
def test_an_endless_condition_hides_no_other_step(rules, limits, limit):
    found, error = results(f"{rules}  d -> c | b == b  d -> b", "p(b,d)", limits)
    assert (found, error.limit) == (["p(b, b)", "p(b, c)"], limit)


def test_conditions_nest_deeper_than_the_stack():
    start = "f(" + "s(" * 3000 + "a" + ")" * 3001
    assert results("f(a) -> b  f(s(x)) -> b | f(x) == b", start, Limits()) == (["b"], None)


@pytest.mark.parametrize(("start", "expected"), [("a", ["f(x)"]), ("b", [])])
def test_a_new_variable_leaves_the_list_incomplete(start, expected):
    found, error = results("a -> f(x)  b -> c | a == f(d)", start)
    assert (found, type(error)) == (expected, EndlessStepsError)


def test_a_variable_of_the_term_is_not_the_rules():
    system, _ = load("f(x) -> p(x,y) | g(x) == g(y)")
    y = system.rules[0].right.args[1]
    (step,) = reducts(system, App(system.rules[0].left.symbol, (y,)))
    assert step.term.args == (y, y)


def test_evaluation_still_compares_normal_forms():
    system, term = load("a -> b  c -> d | b == a")
    assert normalise(system, term("c"))[0] == term("d")
