"""A small module to hang tests on."""

NATURALS = """module Nat
begin
  exports
    begin
      sorts N
      functions
        0 : -> N
        S_ : N -> N
        _+_ : N # N -> N
        min : N # N -> N  loop : N -> N
    end
  variables m, n, k : -> N
  equations
    [1] m + 0 = m
    [2] m + Sn = S(m + n)
    [3] min(0, n) = 0
    [4] min(Sm, 0) = 0
    [5] min(Sm, Sn) = Smin(m, n)
    [6] loop(0) = 0
    [7] loop(Sn) = loop(Sn)
  tests
    TESTS
end Nat
"""


def naturals(*tests):
    return NATURALS.replace("TESTS", "\n    ".join(tests))


def saved(folder, *tests):
    path = folder / "Nat.asf"
    path.write_text(naturals(*tests), encoding="utf-8")
    return path
