import re
import shlex
import sys

import pytest

from asfpy.resources import cache
from tests.benchmarks.answers import benchmarks, digest
from tests.rewrite.cases import TEXT

RULES = """(VAR x y) (RULES
  plus(0,y) -> y   plus(s(x),y) -> s(plus(x,y))
  fib(s(s(x))) -> plus(fib(x),fib(s(x)))   fib(x) -> x
  pred(s(x)) -> x   loop -> loop
)"""


def unary(number):
    return "s(" * number + "0" + ")" * number


@pytest.fixture
def path(tmp_path):
    (tmp_path / "rules.trs").write_text(RULES)
    return tmp_path / "rules.trs"


@pytest.fixture
def cold(tmp_path, monkeypatch):
    """An empty cache, and an `auto` that goes native at its first chance."""
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("asfpy.rewrite.engine._PATIENCE", 0.001)


@pytest.mark.parametrize("engine", ["reference", "python", "native"])
def test_results_go_to_standard_output_and_all_else_to_standard_error(cli, path, engine):
    terms = ["plus(s(0),s(0))", "-", "s(pred(0))"]
    done = cli("eval", path, *terms, "--engine", engine, "--stats", stdin="pred(s(0))\r\n\n0")
    assert (done.status, done.out) == (0, "s(s(0))\n0\n0\ns(pred(0))\n")
    stuck, stats = done.err.splitlines()
    assert "stuck at `pred(0)`" in stuck
    assert re.fullmatch(rf"engine={engine} steps=3 cpu=\d+\.\d+", stats)


def test_a_mistake_on_standard_input_has_its_line(cli, path):
    done = cli("eval", path, "-", stdin="0\n\npled(0)\n")
    assert (done.status, done.out) == (2, "0\n")
    assert done.err.startswith("<stdin>:3:")


@pytest.mark.parametrize("engine", ["auto", "python"])
def test_a_trace_shows_module_tag_and_redex(cli, engine):
    done = cli("eval", "Booleans", "not(not(true))", "--trace", "--engine", engine)
    assert done.out == "true\n"
    assert [line.split()[:3] for line in done.err.splitlines()] == [
        ["Booleans", "[1]", "not(true)"],
        ["Booleans", "[2]", "not(false)"],
    ]


@pytest.mark.parametrize("limit", [("--max-steps", 100), ("--timeout", 0.05)])
def test_a_limit_gives_status_3(cli, path, limit):
    done = cli("eval", path, "0", "loop", *limit)
    assert (done.status, done.out) == (3, "0\n")
    assert "limit" in done.err


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["0", "--memo", "fob"],
        ["0", "--memo", "fib", "--trace"],
        ["0", "--parallelism", "--engine", "native"],
    ],
)
def test_bad_usage(cli, path, arguments):
    done = cli("eval", path, *arguments)
    assert (done.status, done.out, done.err.count("error:")) == (2, "", 1)


@pytest.mark.parametrize("flags", [[], ["--trace"], ["--engine", "reference"]])
def test_a_new_variable_on_the_right_is_refused(cli, path, flags):
    path.write_text("(VAR x y)\n(RULES f(x) -> y  a -> a)")
    done = cli("eval", path, "f(a)", *flags)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith(f"{path}:2:")


def test_a_result_whose_text_would_not_fit_in_memory(cli, tmp_path):
    (tmp_path / "Cases.asf").write_text(TEXT, encoding="utf-8")
    done = cli("eval", tmp_path / "Cases.asf", "full(unary(200))")
    assert (done.status, done.out) == (3, "")
    assert "Abridged, it is node(" in done.err
    assert cli("eval", "Decimals", "1000000000 + 2").out == "1000000002\n"


def test_memo_and_parallelism(cli, path):
    plain, memo = (
        cli("eval", path, f"fib({unary(10)})", "--parallelism", *more)
        for more in ([], ["--memo", "fib"])
    )
    assert plain.out == memo.out == unary(55) + "\n"
    (work, span, ratio), (less, *_) = (
        map(float, re.findall(r"=(\S+)", d.err)) for d in (plain, memo)
    )
    assert less < work
    assert 1 < ratio == pytest.approx(work / span, abs=0.01)


def test_a_long_wait_gets_one_note_with_the_module_s_advice(cli, monkeypatch):
    monkeypatch.setattr("asfpy.cli.eval._LONG_WAIT", 0.01)
    done = cli("eval", "POLY", "paper(99999989)", "--engine", "python", "--timeout", 0.3)
    assert (done.err.count("still evaluating"), done.err.count("unary")) == (1, 1)


@pytest.mark.usefixtures("cold")
def test_auto_goes_native_when_a_run_is_long_or_a_build_is_cached(cli, path, monkeypatch):
    def engine(term):
        return cli("eval", path, term, "--stats").err.split()[0]

    assert engine("0") == "engine=python"
    assert engine(f"fib({unary(22)})") == engine("0") == "engine=native"
    monkeypatch.setattr(cache, "code_digest", lambda: b"a later release")
    assert engine("0") == "engine=python"


@pytest.mark.usefixtures("cold")
@pytest.mark.parametrize(
    "compiler", ["no-such-compiler", '"unclosed', shlex.join([sys.executable, "-c", "exit(1)"])]
)
def test_without_a_working_compiler(cli, path, monkeypatch, compiler):
    monkeypatch.setenv("CC", compiler)
    done = cli("eval", path, *[f"fib({unary(20)})"] * 2)
    assert (done.status, done.out, done.err.count("Python engine")) == (
        0,
        (unary(6765) + "\n") * 2,
        1,
    )
    done = cli("eval", path, "0", "--engine", "native")
    assert (done.status, done.out) == (2, "")
    assert "C compiler" in done.err


@pytest.mark.parametrize("engine", ["python", "native"])
def test_the_competition_s_answers(cli, corpus, engine):
    """The quick ones. `tests/benchmarks/answers.py` runs them all."""
    quick = [benchmark for benchmark in benchmarks(corpus) if benchmark[1] < 30_000]
    for path, _, answer in quick if engine == "python" else quick[3::10]:
        assert digest(cli("eval", path, "--engine", engine).out) == answer, path.name
