"""Small systems for the tests of confluence, written out or generated."""

from random import Random

from asfpy.formats.trs import read_trs
from asfpy.syntax.sources.source import Source


def trs(rules):
    """Rules in the TRS format, separated by semicolons, whose variables are x, y and z."""
    text = f"(VAR x y z) (RULES\n{rules.replace(';', chr(10))})"
    return read_trs(Source.of("rules.trs", text)).system


def numbers(equations, functions="", hidden=""):
    """A module with unary numbers, truth values, and the unary functions f, g and even."""
    return f"""
    module Numbers begin
      exports begin
        sorts N, B
        functions
          0 : -> N
          s, f, g : N -> N
          true, false : -> B
          even : N -> B
          {functions}
      end
      {hidden and "functions " + hidden}
      numerals 0, s
      variables x, y : -> N
      equations
        [e1] even(0) = true
        [e2] even(s(0)) = false
        [e3] even(s(s(x))) = even(x)
        {equations}
    end Numbers"""


def integers(equations):
    return f"""
    module Built begin
      exports begin functions f, g : INTEGER -> INTEGER end
      imports Integers
      variables x, y : -> INTEGER
      equations {equations}
    end Built"""


def random_rules(seed):
    rng = Random(seed)

    def term(depth, leaves):
        name = rng.choice("ffgh") if depth and rng.random() < 0.8 else None
        if name is None:
            return rng.choice(leaves)
        return f"{name}({','.join(term(depth - 1, leaves) for _ in range(1 + (name == 'h')))})"

    def rule():
        left = term(rng.randint(0, 2), "abxxy")
        left = f"f({left})" if left in "xy" else left
        return f"{left} -> {term(rng.randint(0, 2), ['a', 'b', *(x for x in 'xxyy' if x in left)])}"

    extra = ["h(x,y) -> h(y,x)"] * (rng.random() < 0.25)
    return ";".join([rule() for _ in range(rng.randint(2, 4))] + extra)
