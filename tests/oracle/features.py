"""What a module can be given. To add a feature, write a function and list it in FEATURES.

Each changes a Draft, and may give up by raising NoTermError.
"""

from tests.oracle.draft import NoTermError
from tests.oracle.modules import Equation
from tests.oracle.terms import heads, match, substitute, unify, variables


def own_truth(m):
    if m.module.name != "A" or m.imported.names:
        raise NoTermError
    sort = m.declare("TRUTH", exact=True).name
    for name in ["true", "false"] + ["unsure"] * m.chance(0.5, "three truth values"):
        m.declare(name, (), sort, exact=True, constructor=True)


def own_integers(m):
    if m.module.name != "A" or "INTEGER" in m.imported.names:
        raise NoTermError
    sort = m.declare("I", builtin=("integer",)).name
    for operation in m.rng.sample(["add", "subtract", "quotient"], m.pick([0, 1, 2])):
        m.declare(operation[:3], (sort, sort), sort, builtin=(operation,))


def own_comparison(m):
    number, sort = m.pick(d.name for d in m.sorts if d.builtin), m.declare("B").name
    yes, no = (m.declare(stem, (), sort, constructor=True).name for stem in ("yes", "no"))
    m.declare("cmp", (number, number), sort, builtin=(m.pick(["less", "equal"]), yes, no))


def parameter(m):
    sort = m.declare(f"E{m.module.name}", exact=True, formal=True).name
    types = [("k", (), sort), ("g", (sort,), sort)]
    for truth in [d.result for d in m.functions if d.name == "true"]:
        types += [("p", (sort,), truth), ("eq", (sort, sort), truth)] * 2
    for signature in dict.fromkeys(m.rng.sample(types, m.pick([0, 1, 1, 2]))):
        m.declare(*signature, formal=True)


def equation_on_formal(m):
    d = m.pick(d for d in m.module.declarations if d.formal and d.arguments)
    x = m.variable(d.arguments[0])
    left = (d.name, *[x] * len(d.arguments))
    right = (m.pick(["true", "false"]),)
    m.equations.append(
        Equation((d.name, left), left) if d.result == d.arguments[0] else Equation(left, right)
    )


def data_sort(m, hidden=False):
    element = m.sort() if m.sorts else None
    sort = m.declare("S", hidden=hidden).name
    shapes = [[], [(sort,)], [(sort,)], [(element or sort, sort)]]
    shapes += [[(element,)], [(element, element)], *[[(element, sort)]] * 2] if element else []
    shape = m.pick(shapes)
    for arguments in [()] * (m.pick([1, 1, 2]) + (not shape)) + shape:
        m.declare("c", arguments, sort, constructor=True)


def hidden_sort(m):
    data_sort(m, hidden=True)


def added_constructor(m):
    sort = m.pick(d.name for d in m.imported.sorts() if not d.formal)
    new = m.declare("new", [sort] * m.chance(0.2), sort, constructor=True)
    m.features.add(f"constructor added to {sort if sort in ('BOOL', 'INTEGER') else 'a sort'}")
    users = [d for d in m.imported.functions() if not (d.constructor or d.builtin or d.formal)]
    for d in users * m.chance(0.5):
        for i in (i for i, s in enumerate(d.arguments, 1) if s == sort):
            left = m.pattern(d)
            if any(
                r.left[0] == d.name and not isinstance(r.left[i], str) for r in m.imported.rules
            ):
                left = substitute(left, {left[i]: m.pattern(new)})
                m.equations.append(Equation(left, m.term(d.result, variables(left), 0)))


def function(m, arguments=None, result=None):
    if arguments is None:
        arguments = [m.sort() for _ in range(m.pick([0, 1, 1, 1, 1, 2, 2]))]
        if arguments[1:] and m.chance(0.08, "tuple"):
            arguments = [tuple(arguments), m.sort()]
    pairs = [
        d.arguments for d in m.functions if d.arguments[1:] and isinstance(d.arguments[0], str)
    ]
    if result is None:
        result = m.pick(pairs or [(m.sort(), m.sort())]) if m.chance(0.1, "tuple") else m.sort()
    d = m.declare("f", arguments, result, hidden=m.chance(0.15, "hidden function"))
    m.functions.remove(d)  # Its own right sides call it only on smaller arguments.
    rows, conditions = m.rows(d), {}
    if arguments[1:] and arguments[0] == arguments[1] and m.chance(0.6, "repeated variable"):
        x = m.variable(arguments[0])
        m.define(d, (d.name, x, x))
        rows = [(d.name, a, b) for a in m.cases(arguments[0]) for b in m.cases(arguments[0])]
        rows = [row for row in rows if row[1] != row[2]]
        if not 0 < len(rows) < 7 or m.chance(0.3):
            rows = [m.pattern(d)]
        conditions = {r: [(r[1], "!=", r[2])] for r in rows if unify(r[1], r[2])}
    for row in rows:
        m.define(d, row, conditions.get(row, ()))
    m.functions.append(d)


def binary_function(m):
    function(m, [m.sort()] * 2)


def predicate(m):
    """Something for conditions to ask about the parts of a value."""
    parts = [s for d in m.functions if d.constructor for s in d.arguments if s != d.result]
    sort = m.pick(parts[-1:])
    function(m, [sort] * m.pick([1, 1, 2]), m.truth())


def constructor_equation(m):
    own = [d for d in m.module.declarations if d.constructor]
    d = m.pick(own + [d for d in own if d.arguments][-1:] * 8)
    left = m.pattern(d)
    if d.arguments[-1:] == (d.result,):
        inner = m.pattern(d)
        swapped = (d.name, *inner[1:-1], (d.name, *left[1:-1], inner[-1]))
        left = (*left[:-1], inner)
        right = m.pick([inner, inner[-1]] + [swapped] * (swapped != left))
    else:
        right = m.term(d.result, variables(left), 1)
        if d.name in heads(right) and m.chance(0.9):
            raise NoTermError  # So plain a loop would leave few proofs in the whole tree.
    guarded = variables(left) and m.chance(0.7, "conditional constructor equation")
    scope = [x for x in variables(left) if m.variables[x] != d.result] or variables(left)
    guards = (m.pick(m.guards(scope)),) if guarded else ()
    m.equations.append(Equation(left, right, guards))


def function_on_reducible_values(m):
    makers = {d.name: d.result for d in m.functions if d.constructor and d.arguments}
    sort = m.pick(makers[r.left[0]] for r in m.imported.rules if r.left[0] in makers)
    function(m, [sort], sort)


def guarded_cycle(m):
    """Recursion that only a condition can stop, perhaps by way of a call that a left side holds."""
    abstract = [d.arguments[0] for d in m.functions if d.formal and d.arguments]
    sort = m.pick(abstract * 3 + [m.sort()])
    x = m.variable(sort)
    value = m.term(sort, [], 0) if sort not in abstract and m.chance(0.7) else None
    first, *others = m.guards([x])[: m.pick([2, 3])]
    alias = value and m.chance(0.7) and (m.declare("a", (), sort).name,)
    m.equations += [Equation(alias, value)] if alias else []
    f = m.declare("f", [sort], sort).name
    h = m.declare("h", [sort], sort).name if value else f
    m.equations.append(Equation((f, x), (h, x), (first,)))
    m.equations += [Equation((f, x), x, (guard,)) for guard in others]
    m.equations += [Equation((h, alias or value), (f, alias or value))] if value else []


def equation_on_import(m):
    d = m.pick(d for d in m.imported.functions() if not (d.builtin or d.formal))
    missing = [t for t in m.rows(d) if not any(match(r.left, t, {}) for r in m.imported.rules)]
    left = m.pick(missing or m.rows(d))
    m.equations.append(Equation(left, m.term(d.result, variables(left), 0)))


def _own(m):
    """An own equation, not on a formal, and the function that it is about."""
    named = {d.name: d for d in m.functions if not d.formal}
    e = m.pick(e for e in m.equations if e.left[0] in named)
    return e, named[e.left[0]]


def missing_case(m):
    m.equations.remove(_own(m)[0])


def overlap(m):
    e, d = _own(m)
    left = m.pick(m.rows(d))
    same = match(e.left, left, found := {}) and not e.conditions and m.chance(0.6)
    right = substitute(e.right, found) if same else m.term(d.result, variables(left), 1)
    m.equations.insert(m.rng.randrange(len(m.equations) + 1), Equation(left, right))


def nested_left_side(m):
    left = m.pattern(d := _own(m)[1])
    x = m.pick(left[1:])
    inner = [g for g in m.functions if g.result == m.variables[x]]
    inner = m.pick(g for g in inner if not (g.constructor or g.builtin))
    left = substitute(left, {x: m.pattern(inner)})
    m.equations.append(Equation(left, m.term(d.result, variables(left), 1)))


def free_right_side(m):
    e, d = _own(m)
    m.equations[m.equations.index(e)] = e._replace(right=m.term(d.result, variables(e.left), 2))


def extra_condition(m):
    e, _ = _own(m)
    guard = m.pick(m.guards(variables(e.left)))
    m.equations[m.equations.index(e)] = e._replace(conditions=(*e.conditions, guard))


def merged_variables(m):
    e, _ = _own(m)
    xs = variables(e.left)
    same = m.pick({a: b} for a in xs for b in xs if a < b and m.variables[a] == m.variables[b])
    conditions = tuple((substitute(a, same), s, substitute(b, same)) for a, s, b in e.conditions)
    merged = Equation(substitute(e.left, same), substitute(e.right, same), conditions)
    m.equations[m.equations.index(e)] = merged


#: In order, each with its chance in the first module and in a later one. Faults come last.
FEATURES = [
    (own_truth, 0.6, 0),
    (own_integers, 0.1, 0),
    (own_comparison, 0.4, 0.05),
    (parameter, 0.12, 0.12),
    (equation_on_formal, 0.3, 0.3),
    (data_sort, 0.9, 0.25),
    (data_sort, 0.35, 0),
    (added_constructor, 0.05, 0.22),
    (hidden_sort, 0.05, 0.05),
    (binary_function, 0.25, 0.1),
    (predicate, 0.6, 0.15),
    (constructor_equation, 0.3, 0.2),
    (function_on_reducible_values, 0, 0.6),
    (function, 0.65, 0.6),
    (function, 0.25, 0.25),
    (guarded_cycle, 0.08, 0.08),
    (equation_on_import, 0.02, 0.07),
    (missing_case, 0.05, 0.05),
    (overlap, 0.06, 0.06),
    (nested_left_side, 0.05, 0.05),
    (free_right_side, 0.05, 0.05),
    (extra_condition, 0.03, 0.03),
    (merged_variables, 0.05, 0.05),
]
