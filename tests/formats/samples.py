"""One small system in each outside format."""

from asfpy.formats.ari import read_ari
from asfpy.formats.rec import read_rec
from asfpy.formats.trs import read_trs
from asfpy.syntax.sources.source import Source

READERS = {"ari": read_ari, "trs": read_trs, "rec": read_rec}

SAMPLES = {
    "ari": """; Addition (café)
(format TRS)
(fun |0| 0)
(fun é 1)
(fun add 2)
(rule (add |0| y) y) ; the base case
(rule (add (é x) y)
      (é (add x y)))
""",
    "trs": """(VAR x y)
(RULES
  add(0(), y) -> y
  add(é(x),y)->é(add(x,y))
)
(COMMENT Addition (café) -> "quoted")
""",
    "rec": """REC-SPEC Addition # café
SORTS
  Nat
CONS
  0 : -> Nat
  é : Nat -> Nat
OPNS
  add : Nat Nat -> Nat
VARS
  x y : Nat
RULES
  add (0, y) -> y
  add(é(x); y) -> é(add(x, y))
EVAL
  add(é(0),
      0)
END-SPEC
""",
}


def read(kind, text):
    return READERS[kind](Source.of(f"sample.{kind}", text))


def rules(module):
    """The rules as short text."""
    return [
        f"{rule.left!r} -> {rule.right!r}"
        + "".join(
            f" | {c.left!r} {'=' if c.positive else '!='} {c.right!r}" for c in rule.conditions
        )
        for rule in module.system.rules
    ]


#: Overloaded, mixfix, hidden and keyword-like names, tuples and `if`, in any script.
AWKWARD = """
module Inner
begin
  exports begin sorts N functions 0 : -> N  S_ : N -> N  twice : N -> N end
  functions rule : N -> N
  variables x : -> N
  equations
    [1] twice(x) = rule(x)
    [2] rule(0) = 0
    [3] rule(Sx) = SSrule(x)
end Inner

module NAT
begin
  exports
    begin
      sorts BOOL, Bool, ℕ, RULES
      functions
        true, false : -> BOOL
        true : -> Bool
        0, VAR, META, endfm, x' : -> RULES
        _≤_ : N # N -> BOOL
        le, eq, op, fun, plus, rule, α, a-b, a_b : N -> N
        _+_ : N # N -> N
        _+_ : RULES # RULES -> RULES
        (_,_) : N # N -> ℕ
        order : N # N -> N # N
        sum : N # N -> N
    end
  imports Inner
  variables x, y : -> N  r : -> RULES
  equations
    [1] 0 ≤ y = true
    [2] Sx ≤ 0 = false
    [3] Sx ≤ Sy = x ≤ y
    [4] x + 0 = x
    [5] x + Sy = S(x + y)
    [6] r + 0 = VAR
    [7] order(x, y) = if(x ≤ y, <x, y>, <y, x>)
    [8] sum(x, y) = x + y
    [9] rule(x) = sum(order(twice(x), x))
    [10] eq(x) = op(fun(plus(le(α(a-b(a_b(rule(x))))))))
end NAT
"""
AWKWARD_TERMS = ["eq(SS0)", "order(SS0, S0)", "(twice(S0), 0)", "x' + (META + 0)", "endfm + 0"]


def generated(generator):
    """A terminating REC specification with overlapping, non-linear and conditional rules."""

    def term(depth, leaves, functions):
        if depth == 0 or generator.random() < 0.3:
            return generator.choice(leaves)
        name = generator.choice(["s", "c", *functions])
        args = [term(depth - 1, leaves, functions) for _ in range(1 if name == "s" else 2)]
        return f"{name}({', '.join(args)})"

    functions = [f"f{i}" for i in range(4)]
    lines = ["REC-SPEC G SORTS T CONS a : -> T b : -> T s : T -> T c : T T -> T OPNS"]
    lines += [*(f"{name} : T T -> T" for name in functions), "VARS X Y Z : T RULES"]
    for level, name in enumerate(functions):
        for _ in range(generator.randint(2, 6)):
            left = ", ".join(term(generator.randint(0, 2), "abXYZXYZ", []) for _ in range(2))
            leaves = [leaf for leaf in "XYZ" if leaf in left] * 2 + ["a", "b"]
            right, first, second = (term(n, leaves, functions[:level]) for n in (2, 1, 1))
            test = generator.choice(["", "", f" if {first} = {second}", f" if {first} <> {second}"])
            lines.append(f"{name}({left}) -> {right}{test}")
    lines += ["EVAL", *(term(3, "ab", functions * 2) for _ in range(25)), "END-SPEC"]
    return read("rec", "\n".join(lines))
