import importlib
import signal
import subprocess
import sys
import threading

import pytest

from asfpy.explain.termination import explain_termination
from asfpy.kernel.termination.proofs import Refinement, validate_loop
from asfpy.provers.smt import Formula
from asfpy.provers.termination import find_loop, prover
from asfpy.resources.budget import Budget
from asfpy.syntax.mixfix.notation import notation_of
from tests.provers.termination.systems import (
    DIVISION,
    EITHER,
    MINUS,
    TOYAMA,
    proved,
    random_system,
    trs,
)

TERMINATING = {
    "no rules": "",
    "Ackermann": "a(0,y) -> s(y)  a(s(x),0) -> a(x,s(0))  a(s(x),s(y)) -> a(x,a(s(x),y))",
    "mutual recursion": "e(0) -> t  e(s(x)) -> o(a,x)  o(y,s(x)) -> e(x)",
    "not simply terminating": "f(f(x)) -> f(g(f(x)))",
    "division": DIVISION,
    "division, with overlaps below the root": DIVISION + " s(s(a)) -> s(a)",
    "swapped arguments": "p(s(x),y) -> s(p(y,x))",
    "predecessor": "p(s(x)) -> x  p(0) -> 0  f(s(x)) -> c(f(p(s(x))),f(p(p(s(x)))))" + EITHER,
    "distribution": "t(x,p(y,z)) -> p(t(x,y),t(x,z))  t(t(x,y),z) -> t(x,t(y,z))"
    " p(p(x,y),z) -> p(x,p(y,z))  t(p(x,y),z) -> p(t(x,z),t(y,z))",
    "words": "a(a(x)) -> a(b(a(x)))  b(b(x)) -> b(a(b(x)))",
    "only by innermost rewriting": "f(0,1,x) -> f(x,x,x)",
    "by narrowing": "f(t,x) -> f(z0(x),p(x))  z0(0) -> n  z0(s(x)) -> t  p(0) -> 0  p(s(x)) -> x",
    "by instantiation": "f(x,y,z) -> g(x,y,z)  g(0,1,x) -> f(x,x,x)",
}

# Each is aimed at one side condition, and has an endless reduction.
NEVER = {
    "copies rewritten apart": TOYAMA,
    "copies rewritten apart, through a second call": "f(0,1,x) -> h(x,x)  h(0,x) -> f(0,x,x)"
    + EITHER,
    "a repeated call rewritten apart": "f(0,1) -> f(c,c)  c -> 0  c -> 1",
    "a call made equal by rewriting": "f(x,x) -> f(a,b)  a -> b",
    "an overlap below the root": "f(a) -> f(a)  a -> b",
    "an overlap at the root": "f(g(x),h(x),y) -> f(y,y,y)  a -> g(b)  a -> h(b)",
    "a loop that innermost rewriting escapes": "f(g(x)) -> f(g(x))  g(x) -> a",
    "a usable rule that grows": "f(s(x)) -> f(g(x))  g(x) -> s(x)",
    "a rule that is usable at second hand": "f(s(x)) -> f(g(x))  g(x) -> h(x)  h(x) -> s(s(x))",
    "a rule that is usable after a step": "f(s(x)) -> f(g(a,x))  a -> b  g(b,x) -> s(x)",
    "a collapsing rule": "f(s(x)) -> f(i(s(x)))  i(x) -> x",
    "a duplicating rule": "f(c(x,y)) -> f(d(x))  d(x) -> c(x,x)",
    "a predecessor that stops at zero": "f(x) -> f(p(x))  p(s(x)) -> x  p(0) -> 0",
    "a successor of a predecessor": "f(s(x)) -> f(s(p(x)))  p(s(x)) -> x",
    "a difference that may take nothing": MINUS + "q(s(x),y) -> q(m(s(x),y),y)",
    "a loop in an ignored argument": "f(s(x),y) -> f(x,g(y))  g(y) -> c(g(y))",
    "arguments that take turns": "f(s(x),y) -> f(x,s(y))  f(x,s(y)) -> f(s(x),y)",
    "a subterm of another argument": "f(s(x),y) -> f(y,s(x))",
    "a new variable": "f(x) -> g(y)",
    "narrowing a repeated variable": "f(x) -> g(h(x,x))  h(0,1) -> k  g(k) -> f(or(0,1))" + EITHER,
    "narrowing where no step is needed": "f(g(x)) -> f(g(s(x)))  g(0) -> 0",
    "a variable that hides a redex": "f(s(x),x) -> f(x,x)  a -> s(a)",
    "a difference far down": f"f({'s(' * 70}a{')' * 70}) -> f({'s(' * 70}b{')' * 70})  b -> a",
    "endless, but with no loop": "f(t,x) -> f(n(x),s(x))  n(0) -> t  n(s(x)) -> n(x)",
}


def spec(equations):
    return f"""module M begin imports Integers
      exports begin
        sorts N
        functions o : -> N   s, f, g : N -> N   k : INTEGER -> N   c : BOOL # INTEGER -> N
                  w : BOOL # BOOL # BOOL -> N   e : INTEGER # INTEGER -> INTEGER
      end
      variables x, y : -> N   i, j : -> INTEGER   b : -> BOOL
      equations {equations}
    end M"""


@pytest.fixture
def _without_the_glance_for_loops(monkeypatch):
    monkeypatch.setattr(prover, "find_loop", lambda *arguments, **options: None)


@pytest.mark.parametrize("name", TERMINATING)
def test_terminating_systems_are_proved_and_explained(name):
    system = trs(TERMINATING[name])
    proof = proved(system)
    assert proof and not proof.assumed
    assert explain_termination(proof, notation_of(system))


@pytest.mark.usefixtures("_without_the_glance_for_loops")
@pytest.mark.parametrize("name", NEVER)
def test_never_proved(name):
    assert proved(trs(NEVER[name]), seconds=0.4) is None


@pytest.mark.parametrize("name", [name for name in NEVER if "no loop" not in name])
def test_those_never_to_be_proved_do_loop(name):
    system = trs(NEVER[name])
    validate_loop(find_loop(system.rules, Budget(60)), system)


@pytest.mark.parametrize("rules", [TOYAMA, "f(a) -> f(a)  a -> b"])
def test_innermost_termination_is_weaker(rules):
    assert proved(trs(rules), innermost=True).innermost


def test_removing_a_rule_does_not_pass_for_innermost_termination():
    assert proved(trs("f(x) -> f(a)  a -> b  a -> c"), seconds=0.4, innermost=True) is None


def test_sorts_keep_copies_together(module):
    text = """module M begin
      exports begin sorts A, B functions 0, 1 : -> A  f : A # A # A -> B  or : B # B -> B end
      variables x : -> A  u, v : -> B
      equations [1] f(0, 1, x) = f(x, x, x)  [2] or(u, v) = u  [3] or(u, v) = v end M"""
    assert proved(module(text).system, innermost=True)
    assert find_loop(module(text).system.rules, Budget(0.2)) is None


@pytest.mark.parametrize(
    "equations",
    [
        "[1] f(s(x)) = o when f(x) = o",
        "[1] f(s(x)) = f(x) when g(x) != x, g(g(x)) = x",
        "[1] f(x) = f(y) when x = s(y)",
        "[1] k(1) = k(0)  [2] c(b, i) = k(i + 1)",
        "[1] c(true, i) = c(false, i * i)",
    ],
)
def test_conditions_and_built_in_operations(module, equations):
    system = module(spec(equations)).system
    assert explain_termination(proved(system), notation_of(system))


@pytest.mark.usefixtures("_without_the_glance_for_loops")
@pytest.mark.parametrize("innermost", [False, True])
@pytest.mark.parametrize(
    "equations",
    [
        "[1] f(x) = o when f(s(x)) = o",
        "[1] f(x) = o when o != f(x)",
        "[1] f(x) = o when x = f(x)",
        "[1] f(s(x)) = f(y) when g(x) = y  [2] g(x) = s(x)",
        "[1] f(g(x)) = f(g(x))  [2] g(x) = o when x != x",
        "[1] k(2) = k(1 + 1)",
        "[1] c(true, i) = c(i < i + 1, i + 1)",
        "[1] e(i, i) = e(3 + 4, 7)",
        "[1] k(i + j) = k(e(0, 0) + 1)",
    ],
)
def test_never_proved_with_conditions_or_built_in_operations(module, equations, innermost):
    assert proved(module(spec(equations)).system, seconds=0.15, innermost=innermost) is None


def test_long_numerals_are_not_unfolded(module):
    text = """module M begin imports NAT
      exports begin functions big : -> N  f : N -> N end  numerals 0, S_  variables n : -> N
      equations [1] big = f(1000000000)  [2] f(Sn) = f(n) + 1000000000 end M"""
    system = module(text).system
    assert proved(system)
    looping = module(text.replace("f(n) +", "big +")).system
    assert proved(looping, seconds=1) is None
    validate_loop(find_loop(looping.rules, Budget(60)), looping)


def test_a_deep_right_side():
    assert proved(trs(f"f(s(x)) -> {'g(c(' * 600}f(x){'))' * 600}  g(c(x)) -> x"))


def test_focus_leaves_the_other_cycles_to_the_imports():
    system = trs("w(x) -> w(x)  f(s(x)) -> f(x)")
    assert proved(system, focus=system.rules[1:]).assumed == system.rules[:1]
    assert proved(system, focus=system.rules[:1]) is None


@pytest.mark.usefixtures("_without_the_glance_for_loops")
def test_no_generated_system_has_both_a_proof_and_a_loop():
    proofs = loops = 0
    for seed in range(70):
        system = random_system(seed)
        proof, loop = proved(system, seconds=0.1), find_loop(system.rules, Budget(0.03))
        assert not (proof and loop), system.rules
        if loop:
            validate_loop(loop, system)
        proofs, loops = proofs + bool(proof), loops + bool(loop)
    assert proofs > 5 and loops > 5


def test_the_budget_holds_on_thousands_of_rules():
    rules = " ".join(f"f(c{i}(x),y) -> f(f(y,c{i + 1}(x)),g{i % 7}(x,x))" for i in range(2000))
    system = trs(rules)
    for search in (prover.prove_termination, find_loop):
        whole = Budget(600)
        before = whole.work
        assert search(system.rules, whole.share(1, 500_000)) is None
        assert 500_000 <= before - whole.work < 750_000


def test_a_signal_stops_the_solver():
    importlib.import_module("z3")
    formula = Formula(Budget(600))
    pigeons = [[formula.truth() for _ in range(14)] for _ in range(15)]
    holes = [list(hole) for hole in zip(*pigeons, strict=True)]
    formula.require(*map(formula.any, pigeons), *map(formula.at_most_one, holes))
    timer = threading.Timer(0.5, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        formula.solve(10**9)
    signal.signal(signal.SIGINT, previous)


def test_the_subterm_criterion_needs_no_solver():
    program = (
        "import sys\n"
        "from tests.provers.termination.systems import proved, trs\n"
        f"assert proved(trs({TERMINATING['Ackermann']!r})) and 'z3' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_each_fft_module_answers_for_its_own_rules(library):
    for each in library("MULP").tree():
        if each.name not in ("INT", "PRIM", "FAC"):
            assert proved(each.system, focus=each.own_rules), each.name


@pytest.mark.parametrize("name", ["Z-ubd", "Z-ut", "Z-r", "Z-uprime", "N-bud", "N-bt", "N-dt"])
def test_arithmetic_terminates(library, name):
    assert proved(library(name).system)


def test_signed_binary_numerals_need_refined_pairs(library):
    system = library("Z-bud").system
    proof = proved(system, innermost=True)
    assert any(isinstance(step, Refinement) for step in proof.steps)
    assert "Given the rewrite step" in "".join(explain_termination(proof, notation_of(system)))


def test_an_explanation_cites_the_equations_in_their_notation(library):
    dire = library("DIRE")
    proof = proved(dire.system, focus=dire.own_rules)
    text = "\n".join(explain_termination(proof, notation_of(dire.system)))
    assert "Sm : Sn  >  (m ∸ n) : Sn    in DIRE [" in text
    assert "DIRE.asf:" in text and "x ∸ y counts as x" in text and "MON [3]" in text
