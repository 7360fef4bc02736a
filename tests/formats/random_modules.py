"""Seeded ASF modules with defaults, bare conditions, wildcards, tuples, injections and text."""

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
