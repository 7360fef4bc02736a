"""Rules of unusual size and shape, which a naive plan would nest too deep or blow up."""

import pytest

from asfpy.formats.trs import read_trs
from asfpy.rewrite.limits import LimitError
from asfpy.rewrite.native.program import Program
from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.python.printer import Printer
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.syntax.sources.source import read_source
from tests.rewrite.cases import Engine


@pytest.fixture
def system(tmp_path):
    def load(*rules):
        (tmp_path / "a.trs").write_text(f"(VAR x y z) (RULES {' '.join(rules)})", encoding="utf-8")
        return read_trs(read_source(tmp_path / "a.trs")).system

    return load


def nest(opening, core, closing, depth):
    return opening * depth + core + closing * depth


def selections(depth):
    return [
        *("if(t,x,y) -> x", "if(f,x,y) -> y", "if(u,x,y) -> y", "id(x) -> x"),
        "pick(x) -> " + nest("if(x,id(a),", "id(b)", ")", depth),
    ]


def test_deep_patterns_wide_tables_and_nested_selectors(system):
    table = [f"table(k{i}) -> k{i + 1}" for i in range(300)]
    alternating = [f"two({f'k{i},x' if i % 2 else f'x,k{i}'}) -> k{i}" for i in range(150)]
    deep = [f"deep({nest('c(a,', 'x', ')', 200)}) -> x", "deep(x) -> no"]
    rules = system(
        *table, *alternating, *deep, *selections(20), f"long -> {nest('id(', 'a', ')', 999)}"
    )
    cases = {
        "table(table(k200))": "k202",
        "table(k300)": "table(k300)",
        "two(k149,a)": "k149",
        "two(k149,k148)": "k148",
        "two(a,a)": "two(a,a)",
        f"deep({nest('c(a,', 'b', ')', 200)})": "b",
        f"deep({nest('c(a,', 'b', ')', 199)})": "no",
        "pick(t)": "a",
        "pick(u)": "b",
        "pick(a)": nest("if(a,a,", "b", ")", 20),
        "long": "a",
    }
    for name in ("python", "native"):
        run = Engine(rules, name)
        assert {term: "".join(prefix_chunks(run(term).term)) for term in cases} == cases


def test_code_grows_in_step_with_nested_selectors(system):
    small, large = (sum(map(len, Program(Planner(system(*selections(n)))).files)) for n in (20, 40))
    assert large < 3 * small


def test_a_program_in_several_files(system, monkeypatch):
    monkeypatch.setattr("asfpy.rewrite.native.program._LONGEST_FILE", 5)
    rules = system(*(f"f{i}(c(x,y)) -> f{(i + 1) % 6}(c(y,x))" for i in range(6)), "a -> b")
    assert len(Program(Planner(rules)).files) > 4
    # However little it is optimised, a cycle of tail calls must not grow the stack.
    with pytest.raises(LimitError) as caught:
        Engine(rules, "native")("f0(c(a,b))", max_steps=10**7, max_memory=8)
    assert caught.value.limit == "steps"


def test_names_never_reach_generated_code(system):
    names = ["__import__", "*/#include", "main;", "λ'%s"]
    plan = Planner(system(*(f"{name}(x) -> {name}2({name}3)" for name in names)))
    code = "".join([*Program(plan).files, *Printer(plan).functions()])
    assert code.isascii()
    assert [name for name in names if name in code] == []


def test_a_new_variable_on_the_right_is_refused_with_its_place(system):
    with pytest.raises(SpecificationError, match=r"a\.trs:1:\d+: error: .* `y`"):
        Planner(system("f(x) -> g(y)"))
