import pytest

from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.interpretation import Argument, Arithmetic

MODULE = """module M begin
  exports begin
    sorts N, L
    functions
      {i} : -> N for i in 0..9
      S : N -> N
      _:d{i} : N -> N {constructor} for i in 0..1
      _+_, _<=_, _!=_, f : N # N -> N
      [X] : -> L
      [_] : N -> L
      _;_ : L # L -> L
      split : N -> N # N   p : N -> BOOL
      end, model,
      tests : -> N   #_ : N -> N
  end
  imports Booleans
  variables x, y, z : -> N   a : L
  %s
end M"""


@pytest.fixture
def rules(module):
    def read(equations):
        loaded = module(MODULE % f"equations {equations}")
        return [f"[{r.tag}] {notation_of(loaded.system).show_rule(r)}" for r in loaded.own_rules]

    return read


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("[1] S(0) = 1 [two] S(1) = 2", ["[1] S(0) = 1", "[two] S(1) = 2"]),
        ("[1] [X]; a = a\n[X] a; [X] =\n [X]", ["[1] [X]; a = a", "[X] a; [X] = [X]"]),
        ("[1] a; [1] = a;\n [2]\n[2] [x] = [X]", ["[1] a; [1] = a; [2]", "[2] [x] = [X]"]),
        ("[] x <= y = x != y", ["[] x <= y = (x != y)"]),
        ("[1] S(x) = x when x ≠ 0, x != 1 = 0", ["[1] S(x) = x when x != 0, (x != 1) = 0"]),
        ("[1] x = 0, x != 1\n=====\nS(x) = x", ["[1] S(x) = x when x = 0, x != 1"]),
        (
            "[1] S(x) = z when <y, z> = split(x), split(y) = <x, 0>",
            ["[1] S(x) = z when split(x) = <y, z>, split(y) = <x, 0>"],
        ),
        ("[1] f(<x, y>) = if(true, x, f(split(y)))", ["[1] f(x, y) = if(true, x, f(split(y)))"]),
        ("[1] S(1) = 1 [2] S(2) = 2", ["[1] S(1) = 1", "[2] S(2) = 2"]),
        ("[ a b ]S(1)=1[c]S(2)=2", ["[a b] S(1) = 1", "[c] S(2) = 2"]),
        ("[1] S(1) = tests\n[2] S(2) = 2", ["[1] S(1) = tests", "[2] S(2) = 2"]),
        ("[1] model = end", ["[1] model = end"]),
        ("[s] S({i}) = {i+1} for i in 0..1", ["[s.0] S(0) = 1", "[s.1] S(1) = 2"]),
        (
            "[d.j.i] x :d{i} + {j} = S^{j}(x) for i in 0..1, j in 2*i..2*i",
            ["[d.0.0] x:d0 + 0 = x", "[d.2.1] x:d1 + 2 = S(S(x))"],
        ),
        ("[1] S(x) = x when p(x)", ["[1] S(x) = x when p(x) = true"]),
        ("[1] p(x), x != 0\n====\nS(x) = x", ["[1] S(x) = x when p(x) = true, x != 0"]),
        (
            "[1] S(x) = y when p(x), <y, _> = split(x), p(y) [2] S(0) = 0",
            ["[1] S(x) = y when p(x) = true, split(x) = <y, _>, p(y) = true", "[2] S(0) = 0"],
        ),
        (
            "[1] S(x) = x when <x, [X]> != <0, [1]>, p(x)",
            ["[1] S(x) = x when <x, [X]> != <0, [1]>, p(x) = true"],
        ),
        ("[1] f(_, _) = 0", ["[1] f(_, _) = 0"]),
        ("[m] f(x, 3) = (x + _)^{2}(S^{1}(x))", ["[m] f(x, 3) = x + (x + S(x))"]),
    ],
)
def test_equations(rules, written, expected):
    assert rules(written) == expected


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("S(0) = 1", "starts with its tag"),
        ("[1] S(0) = 1\n S(1) = 2", "a second `=`"),
        ("[1] S(0) = q\n[2] S(1) = 1", "unknown name `q`"),
        ("[1] S(0) = tests [2] S(1) = 1", "may start a section here"),
        ("[1] S(0)", "expected `=`"),
        ("[1] S(0 = 1", "never closed"),
        ("[1] S(0) = [X]", "`[X]` has sort L, but `S(0)` has sort N"),
        ("[1] a; a = [Y]", "unknown name `[Y]`"),
        ("[1] S(0) = ?", "unknown symbol `?`"),
        ("[1] x = 0", "left side of [1] is a variable"),
        ("[1] S(x) = x when S(x)", "sort N has no `true`"),
        ("[1] S(x) = x when p(y)", "new variable `y`"),
        ("[1] S(x) = x when p(x), q(x), <x, 0> = split(x)", "unknown name `q`"),
        ("[1] S(x) = x when p(x),", "expected `=`"),
        ("[1] S(x) = x when S(_) = S(y)", "new variable"),
        ("[1] S(x) = x otherwise when x = 0", "`otherwise` comes last"),
        ("[1] S(x) = y", "new variable `y`"),
        ("[1] S(x) = x when y != x", "new variable `y`"),
        ("[1] S(x) = x when y = z", "Only one side"),
        ("[1] f(split(x)) = x", "as one tuple"),
        ("[d] S({i}) = {i + 1} for i in 0..9", "in [d.9]: "),
        ("[d] S({k}) = 0 for i in 0..9", "found `k`"),
        ("[d] S({1/i}) = 0 for i in 0..9", "division by zero"),
        ("[d] S({i}) = 0 for i in 1..0", "no instances"),
        ("[d] S(0) = 0 for i in 1..1000, j in 1..1000", "limit of 100,000 instances"),
        ("[d] S(0) = S^{1000000000}(0)", "limit of 20,000,000 characters"),
    ],
)
def test_errors(rules, written, words):
    with pytest.raises(AsfError) as caught:
        rules(written)
    assert words in str(caught.value)
    assert caught.value.place.line in (18, 19)


def test_tests_do_not_rewrite_and_may_be_open(module):
    loaded = module(MODULE % "tests [t] S(0) = ?  [u] x + y = y + z when x = z")
    assert not loaded.own_rules
    assert [(test.tag, test.right is None) for test in loaded.tests] == [("t", True), ("u", False)]
    place = loaded.tests[0].result_place
    assert place.text[place.column - 1] == "?"


@pytest.mark.parametrize(
    ("written", "defaults"),
    [
        ("[1] S(x) = x otherwise\n[2] S(0) = 0", [True, False]),
        ("[1] S(x) = x when p(x) otherwise [2] S(0) = 0", [True, False]),
        ("[1] f({i}, x) = x otherwise for i in 0..1", [True, True]),
        ("[1] f({i}, x) = x for i in 0..1 otherwise", [True, True]),
    ],
)
def test_defaults(module, written, defaults):
    assert [r.default for r in module(MODULE % f"equations {written}").own_rules] == defaults


@pytest.mark.parametrize(
    ("declared", "right", "is_default"),
    [
        ("otherwise : -> N", "otherwise", False),
        ("otherwise : -> N", "otherwise otherwise", True),
        ("otherwise : -> N  __ : N # N -> N", "a otherwise", False),
        ("_otherwise : N -> N", "a otherwise", False),
        ("other_ : N -> N  wise : -> N", "otherwise", False),
        ("variables otherwise : -> N", "a when a = otherwise", False),
    ],
)
def test_otherwise_is_still_a_name(module, declared, right, is_default):
    text = f"module M begin sorts N functions a, b : -> N {declared} equations [1] b = {right} end"
    assert module(text).own_rules[0].default == is_default


def test_a_test_may_be_a_term_alone(module):
    loaded = module(MODULE % "tests [1] p(0)\n[2] p(x) when p(S(x)) [3] p(1) [last] p(2)")
    assert [(t.tag, t.right.symbol.name) for t in loaded.tests] == [
        (tag, "true") for tag in ("1", "2", "3", "last")
    ]


def test_a_comma_that_may_end_a_condition(module):
    text = "module M begin imports Booleans functions c : -> BOOL  _,_ : BOOL # BOOL -> BOOL %s end"
    (rule,) = module(text % "equations [1] c = true when c = true, false").own_rules
    assert len(rule.conditions) == 1
    for conditions in ("true, false", "c = true, false, c = c"):
        with pytest.raises(AsfError, match="may or may not end a condition"):
            module(text % f"equations [1] c = true when {conditions}")


def test_interpretations(module):
    text = "model [[x :d{i}]] = 10*x + i for i in 0..1\n weights from 2 ⟦y + x⟧ = x ^ y"
    system = module(MODULE % text).system
    tens = Arithmetic("*", 10, Argument(0))
    assert [m.formula for m in system.model] == [Arithmetic("+", tens, i) for i in (0, 1)]
    assert system.weights.least == 2
    assert system.weights.meanings[0].formula == Arithmetic("^", Argument(1), Argument(0))
    with pytest.raises(AsfError, match="distinct variables"):
        module(MODULE % "model [[x + x]] = x")


def test_several_names_on_a_line(module):
    names = "min, _+_, (_, _), _ , _, is_a, <_,_>,max"
    system = module(f"module M begin sorts N functions {names} : N # N -> N end M").system
    assert " ".join(map(str, system.symbols)) == "min _+_ (_,_) _,_ is_a <_,_> max"
