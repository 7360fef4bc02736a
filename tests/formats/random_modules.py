"""Seeded ASF modules with defaults, wildcards, tuples, injections, text and laws."""

from asfpy.syntax.mixfix.notation import notation_of

HEAD = """
module Bags
begin
  exports begin
    sorts BAG
    functions empty : -> BAG  put : STRING # BAG -> BAG  top : BAG -> STRING {partial}
  end
  imports Strings
  functions
    none : -> BAG {constructor}
    more : STRING # BAG -> BAG {constructor}
  variables s : -> STRING  b : -> BAG
  equations
    [1] empty = none
    [2] put("", b) = b
    [3] put(s, b) = more(s, b) otherwise
    [4] top(more(s, _)) = s
end Bags

module Random
begin
  imports Bags, Identifiers
  exports begin
    sorts ATOM, EXP
    functions
      _ : INTEGER -> ATOM
      _ : ID -> ATOM
      _ : ATOM -> EXP
      _ : STRING -> EXP
      nil : -> EXP {constructor}
      _&_ : EXP # EXP -> EXP {constructor, left}
"""
LITERALS = {
    "INTEGER": ["0", "1", "2", "233"],
    "STRING": ['""', '"a"', '"12"', '"é"', '"a😀é"', r'"-- \"(\\\n"', '" when , = otherwise"'],
    "ID": ["'a", "'é", '\'"a b"'],
    "BOOL": ["true", "false"],
    "EXP": ["nil"],
    "BAG": ["empty"],
}
INJECTED = ["INTEGER", "ID", "STRING"]
ORDERS = ["==", "<", "<=", ">", ">="]
OPERATIONS = {
    "INTEGER": [
        ("({} - {})", "INTEGER INTEGER"),
        ("length({})", "STRING"),
        ("find({}, {})", "STRING STRING"),
        ("ord({})", "STRING"),
        ("integer({})", "STRING"),
    ],
    "STRING": [
        ("({} ++ {})", "STRING STRING"),
        ("substring({}, {}, {})", "STRING INTEGER INTEGER"),
        ("chr({})", "INTEGER"),
        ("string({})", "INTEGER"),
        ("name({})", "ID"),
        ("top({})", "BAG"),
    ],
    "ID": [("id({})", "STRING")],
    "BOOL": [(f"({{}} {order} {{}})", f"{sort} {sort}") for order in ORDERS for sort in INJECTED],
    "EXP": [("({} & {})", "EXP EXP")] * 3,
    "BAG": [("put({}, {})", "STRING BAG")],
}
SORTS = ["EXP", "EXP", *INJECTED, "BOOL"]
VARIABLES = {sort: [f"{sort.lower()}{i}" for i in range(3)] for sort in SORTS}


class RandomModule:
    """Each function calls only earlier ones, so every term has a normal form."""

    def __init__(self, rng):
        self.rng, self.calls = rng, {sort: [] for sort in OPERATIONS}
        functions, equations = [], []
        for name in (f"f{i}" for i in range(6)):
            *arguments, result = rng.choices(SORTS, k=3)
            attribute = rng.choice(["", "", "{memo}", "{partial}"])
            functions.append(f"{name} : {' # '.join(arguments)} -> {result} {attribute}")
            for i in range(rng.randint(2, 6)):
                equations.append(f"[{name}.{i}] {self.equation(name, arguments, result)}")
            self.calls[result].append((name + "({}, {})", " ".join(arguments)))
        variables = [f"{', '.join(names)} : -> {sort}" for sort, names in VARIABLES.items()]
        sections = [*functions, "end variables", *variables, "equations", *equations, "end Random"]
        self.text = HEAD + "\n".join(sections)

    def terms(self, system, count):
        calls = [call for group in self.calls.values() for call in group]
        texts = (self.apply(self.rng.choice(calls), 3, set()) for _ in range(count))
        return [notation_of(system).read(text) for text in texts]

    def equation(self, name, arguments, result):
        bound = set()
        left = ", ".join(self.pattern(sort, 2, bound) for sort in arguments)
        conditions = [self.condition(bound) for _ in range(self.rng.choice([0, 0, 1, 1, 2]))]
        when = f" when {', '.join(conditions)}" if conditions else ""
        otherwise = " otherwise" * (self.rng.random() < 0.4)
        return f"{name}({left}) = {self.term(result, 2, bound)}{when}{otherwise}"

    def pattern(self, sort, depth, bound, wildcard=True):
        chance = self.rng.random()
        if sort == "EXP" and depth and chance < 0.5:
            if chance < 0.25:
                return self.pattern(self.rng.choice(INJECTED), 0, bound, wildcard=False)
            parts = [self.pattern(sort, depth - 1, bound, wildcard) for _ in range(2)]
            return f"({' & '.join(parts)})"
        if (chance := self.rng.random()) < 0.2:
            return self.rng.choice(LITERALS[sort])
        if chance < 0.45 and wildcard:
            return "_"
        bound.add(variable := self.rng.choice(VARIABLES[sort]))
        return variable

    def condition(self, bound):
        kind, sign = self.rng.randrange(4), self.rng.choice(["=", "!=", "!="])
        sorts = self.rng.choices(SORTS, k=2)
        if kind == 0:
            return self.term("BOOL", 2, bound)
        first, second = ([self.term(s, 1, bound, exact=True) for s in sorts] for _ in range(2))
        if kind == 1:
            return f"{first[0]} {sign} {second[0]}"
        if kind == 2:
            sign, second = "=", [self.rng.choice(VARIABLES[sort]) for sort in sorts]
            bound.update(second)
        return f"<{', '.join(second)}> {sign} <{', '.join(first)}>"

    def term(self, sort, depth, bound, exact=False):
        rng = self.rng
        if sort == "EXP" and not exact and rng.random() < 0.5:
            sort = rng.choice(INJECTED)
        if depth and rng.random() < 0.55:
            forms = self.calls[sort] if rng.random() < 0.5 else None
            return self.apply(rng.choice(forms or OPERATIONS[sort]), depth, bound)
        known = [x for x in VARIABLES.get(sort, ()) if x in bound]
        return rng.choice(known if known and rng.random() < 0.7 else LITERALS[sort])

    def apply(self, operation, depth, bound):
        form, sorts = operation
        return form.format(*(self.term(sort, depth - 1, bound) for sort in sorts.split()))


LAWS = ["assoc", "comm", "assoc, comm"]
LAWS += [f"{laws}unit {{}}" for laws in ("", "comm, ", "assoc, ", "assoc, comm, ", "assoc, comm, ")]


class RandomLaws:
    """A confluent module with two operators, `&` and `;`, that have some laws.

    The equations of `&` relate values. A function only tests for a match, so it does not matter
    which comes first.
    """

    def __init__(self, rng):
        self.rng, self.constants = rng, ["a", "b", "1", "2", "nil", "one"]
        first, second = (rng.choice(LAWS).format(e) for e in ("nil", rng.choice(["nil", "one"])))
        equations = ["x & zero = zero", *["zero & x = zero"] * ("comm" not in first)]
        equations += ["p & q = r", "j & j = j"]
        equations += ["old(x) & y = wrap(x) & y"] * ("unit" in first)
        for name in ("f", "g", "h"):
            equations += [self.test(name) for _ in range(rng.randint(1, 2))]
            equations.append(f"{name}(_) = false otherwise")
        tagged = "\n".join(f"[{i}] {text}" for i, text in enumerate(equations))
        self.text = f"""
            module Laws begin imports Integers
              exports begin sorts S
                functions
                  _ : INTEGER -> S
                  a, b, p, q, r, nil, one, zero : -> S {{constructor}}
                  old, wrap : S -> S {{constructor}}
                  _&_ : S # S -> S {{constructor, {first}}}
                  _;_ : S # S -> S {{constructor, {second}}}
                  f, g, h : S -> BOOL
              end
              variables x, y, z : -> S  j, k : -> INTEGER
              equations {tagged}
            end Laws"""

    def test(self, name):
        pattern = self.term(2, [*"xxyyzjk", "a", "1"], root=True)
        x = self.rng.choice([x for x in "xyzjk" if x in pattern] or ["a"])
        condition = f"{x} > 1" if x in "jk" else f"{x} != {self.rng.choice(self.constants)}"
        return f"{name}({pattern}) = true" + self.rng.choice(["", f" when {condition}"])

    def term(self, depth, leaves, root=False):
        chance = self.rng.random()
        if not root and (not depth or chance < 0.25):
            return self.rng.choice(leaves)
        first, second = (self.term(depth - 1, leaves) for _ in range(2))
        if chance > 0.85:
            return f"{self.rng.choice(['wrap', 'wrap', 'old']) if depth > 2 else 'wrap'}({first})"
        return f"({first} {self.rng.choice('&&;')} {second})"

    def terms(self, system, count):
        rng, leaves = self.rng, [*self.constants * 2, "p", "q", "p", "q", "zero"]
        forms = rng.choices(["{}", "{}", "f({})", "g({})", "h({})"], k=count)
        return [notation_of(system).read(f.format(self.term(3, leaves, True))) for f in forms]
