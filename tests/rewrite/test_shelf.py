"""What the cache keeps of a plan, and when that is no longer used."""

import importlib.util
import os
import shlex
import sys

import pytest

from asfpy.resources import cache
from asfpy.rewrite import engine
from asfpy.rewrite.native.compiler import compiler
from asfpy.rewrite.plan.planner import Planner
from asfpy.terms.blueprint import blueprint

TEXT = """module M begin
  exports begin sorts N, S
    functions z : -> N  s : N -> N  f : N -> N  If : N # N # N -> N  loop : -> N
      _ : N -> S  e : -> S  _&_ : S # S -> S {assoc, comm, unit e}
  end
  variables x, y : -> N
  equations
    [1] f(z) = s(z)   [2] f(s(x)) = If(x, s(s(z)), loop) when x != s(z)   [3] loop = loop
    [4] If(z, x, y) = x   [5] If(s(z), x, y) = y
end M"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("f(z) = s(z)", "f(z) = z"),
        ("x != s(z)", "x = s(z)"),
        ("If(z, x, y) = x", "If(z, x, y) = y"),
        ("loop = loop", "loop = loop otherwise"),
        ("f : N -> N", "f : N -> N {memo}"),
        ("s : N -> N", "s : N -> N {constructor}"),
        ("comm, ", ""),
        ("variables", "numerals z, s variables"),
    ],
)
def test_a_change_of_meaning_changes_the_key(module, old, new):
    assert blueprint(module(TEXT).system)[0] != blueprint(module(TEXT.replace(old, new)).system)[0]


@pytest.mark.parametrize("name", ["native", "auto"])
def test_a_cached_run_makes_no_plan_though_the_text_has_moved(cli, tmp_path, monkeypatch, name):
    def run(*more):
        return cli("eval", path, "--engine", name, *more)

    monkeypatch.setattr(engine, "_SMALL", 0)
    (path := tmp_path / "M.asf").write_text(text := TEXT.replace(" M", f" {name}"))
    terms = ["f(s(z)) & f(z) & e", "If(z, f(z), loop)"]
    expected = run(*terms).out
    assert expected == "s(z) & s(s(z))\ns(z)\n"
    path.write_text("-- A comment.\n" + text.replace("[5]", "[6]"))
    with monkeypatch.context() as patch:
        patch.setattr(Planner, "__init__", None)
        assert run(*terms).out == expected
        assert "M.asf:9:" in run("loop", "--max-steps", 100).err
        assert run("--memo", "f", "z").status == 70  # That needs another plan.


def test_the_code_digest_sees_the_runtime_change(tmp_path, monkeypatch):
    (source := tmp_path / "runtime" / "main.c").parent.mkdir()
    source.write_text("one")
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "resources" / "cache.py"))
    before = cache.code_digest.__wrapped__()
    source.write_text("other")
    assert cache.code_digest.__wrapped__() != before


@pytest.mark.skipif(os.name != "posix", reason="the native engine needs POSIX")
def test_ziglang_is_the_compiler_of_last_resort(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert "asfpy-rewriting[cc]" in cli("eval", "NAT", "0", "--engine", "native").err
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name == "ziglang")
    assert shlex.split(compiler())[:4] == [sys.executable, "-m", "ziglang", "cc"]
    (tmp_path / "gcc").touch(0o700)
    assert compiler() == "gcc"
