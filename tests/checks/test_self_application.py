"""The loop of the untyped lambda calculus, which no small or random value shows."""

import pytest

from tests.checks.specimens import check

CALCULUS = """module Lambda
begin
  exports
    begin
      sorts TERM
      functions
        var : NAME -> TERM {constructor}
        lam : BINDER TERM -> TERM {constructor}
        app : TERM # TERM -> TERM {constructor}
        eval : TERM -> TERM
    end
  imports Integers, Strings
  functions put : TERM # NAME # TERM -> TERM
  variables x, y : -> NAME  t, u, v, b : -> TERM
  equations
    [1] put(var(y), x, v) = if(x == y, v, var(y))
    [2] put(app(t, u), x, v) = app(put(t, x, v), put(u, x, v))
    [3] eval(t) = t otherwise
    RULES
end Lambda
"""
# Indices count from 1.
INDICES = """[4] put(lam(t), x, v) = lam(put(t, x + 1, v))
    [5] eval(app(t, u)) = eval(put(b, 1, u)) when eval(t) = lam(b)"""
NAMES = """[4] put(lam(y, t), x, v) = lam(y, if(x == y, t, put(t, x, v)))
    [5] eval(app(t, u)) = eval(put(b, x, u)) when eval(t) = lam(x, b)"""


@pytest.mark.parametrize(
    ("name", "binder", "rules", "half"),
    [
        ("INTEGER", "", INDICES, "lam(app(var(1), var(1)))"),
        ("STRING", "STRING #", NAMES, 'lam("", app(var(""), var("")))'),
    ],
    ids=["indices", "names"],
)
def test_omega_is_found(name, binder, rules, half, monkeypatch):
    for search in ("by_any_means", "prove_termination", "loops"):  # They only fail, and slowly.
        monkeypatch.setattr(f"asfpy.checks.termination.{search}", lambda *_, **__: ())
    text = CALCULUS.replace("NAME", name).replace("BINDER", binder).replace("RULES", rules)
    finding = check(text, only=["terminating"])["terminating"]
    assert (finding.verdict, finding.witness) == ("refuted", f"eval(app({half}, {half}))")
