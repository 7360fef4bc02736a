"""What a module can be given. To add a feature, write a function and list it in FEATURES.

Each changes a Draft, and may give up by raising NoTermError.
"""

from tests.oracle.draft import NoTermError
from tests.oracle.modules import LIBRARY, Axiom, Equation
from tests.oracle.terms import INJECTION, heads, is_injection, match, substitute, unify, variables

TRUE, FALSE = ("true",), ("false",)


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
    number, sort = m.pick(d.name for d in m.sorts if "integer" in d.builtin), m.declare("B").name
    yes, no = (m.declare(stem, (), sort, constructor=True).name for stem in ("yes", "no"))
    m.declare("cmp", (number, number), sort, builtin=(m.pick(["less", "equal"]), yes, no))


def parameter(m):
    if "axioms" in m.topics or any(d.formal for d in m.module.declarations):
        raise NoTermError
    sort = m.declare(f"E{m.module.name}", exact=True, formal=True).name
    types = [("k", (), sort), ("g", (sort,), sort)]
    for truth in [d.result for d in m.functions if d.name == "true"]:
        types += [("p", (sort,), truth), ("eq", (sort, sort), truth)] * 2
    for signature in dict.fromkeys(m.rng.sample(types, m.pick([0, 1, 1, 2]))):
        m.declare(*signature, formal=True)


def parameter_with_a_constant(m):
    """Something for a literal to be the actual of."""
    parameter(m)
    sort = f"E{m.module.name}"
    constants = [d for d in m.module.declarations if d.formal and d.result and not d.arguments]
    k = constants[0] if constants else m.declare("k", (), sort, formal=True)
    d, x = m.declare("f", [sort], sort), m.variable(sort)
    m.equations.append(Equation((d.name, x), x, ((x, "!=", (k.name,)),)))
    m.equations.append(Equation((d.name, x), (k.name,), ((x, "=", (k.name,)),)))


def _axioms(r):
    xx, xy, yx = (r, "x", "x"), (r, "x", "y"), (r, "y", "x")
    return {
        "reflexive": Equation(xx, TRUE),
        "irreflexive": Equation(xx, FALSE),
        "symmetric": Equation(xy, yx),
        "total": Equation(xy, TRUE, ((yx, "=", FALSE),)),
        "one way": Equation(xy, FALSE, ((yx, "=", TRUE), ("x", "!=", "y"))),
        "antisymmetric": Equation("x", "y", ((xy, "=", TRUE), (yx, "=", TRUE))),
        "transitive": Equation((r, "x", "z"), TRUE, ((xy, "=", TRUE), ((r, "y", "z"), "=", TRUE))),
    }


def parameter_with_axioms(m):
    truth = m.truth()
    if any(d.formal for d in m.sorts) or m.imported.owed:
        raise NoTermError
    sort = m.declare(f"E{m.module.name}", exact=True, formal=True).name
    r = m.declare("r", (sort, sort), truth, formal=True).name
    laws = [*_axioms(r).values(), *[_axioms(r)[name] for name in ("reflexive", "transitive")] * 2]
    laws += [Equation(("_∨_", (r, "x", "y"), (r, "y", "x")), TRUE)] * (truth == "BOOL")
    if m.chance(0.2):
        k = (m.declare("k", (), sort, formal=True).name,)
        laws += [Equation((r, k, "x"), TRUE)] * 4
    if m.chance(0.15):
        g = m.declare("g", (sort,), sort, formal=True).name
        laws += [Equation((g, (g, "x")), right) for right in ("x", (g, "x"))] * 3
    chosen = dict.fromkeys(m.rng.sample(laws, m.pick([1, 1, 1, 2])))
    m.module.axioms += [Axiom(sort, law) for law in chosen]


def function_that_needs_an_axiom(m):
    """Its cases are complete and apart for some relations only, which it mostly asks for."""
    r = m.pick(d for d in m.module.declarations if d.formal and d.arguments[1:])
    sort, (x, y) = r.arguments[0], map(m.variable, r.arguments)
    xy, yx, xx = (r.name, x, y), (r.name, y, x), (r.name, x, x)
    options = {
        ("total", "antisymmetric"): [(x, (xy, "=", TRUE)), (y, (yx, "=", TRUE))],
        ("total",): [(x, (xy, "=", TRUE)), (y, (xy, "=", FALSE), (yx, "=", TRUE))],
        ("symmetric",): [(x, (xy, "=", TRUE)), (y, (yx, "=", FALSE))],
        ("reflexive",): [(x, (xx, "=", TRUE))],
        (): [(x, (xy, "=", TRUE)), (y, (xy, "=", FALSE))],
    }
    needs, cases = m.pick(options.items())
    left = (m.declare("f", r.arguments, sort).name, x, y)
    m.equations += [Equation(left, right, tuple(when)) for right, *when in cases]
    if needs and m.chance(0.75):
        m.module.axioms[:] = [Axiom(sort, _axioms(r.name)[name]) for name in needs]


def relation(m):
    """An actual that satisfies some axioms: equality, or an order by the outermost constructor."""
    sort = m.pick(d.name for d in m.sorts if not d.formal)
    r = m.declare("rel", (sort, sort), m.truth()).name
    x, y = m.variable(sort), m.variable(sort)
    pairs = [(i, a, j, b) for i, a in enumerate(m.cases(sort)) for j, b in enumerate(m.cases(sort))]
    if 0 < len(pairs) < 10 and m.chance(0.7):
        m.equations += [Equation((r, a, b), TRUE if i <= j else FALSE) for i, a, j, b in pairs]
    else:
        m.equations.append(Equation((r, x, x), TRUE))
        m.equations.append(Equation((r, x, y), FALSE, ((x, "!=", y),)))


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


def _injectable(m):
    taken = {
        d.arguments[0]
        for d in m.imported.functions(hidden=True) + m.functions
        if is_injection(d.name)
    }
    return [d.name for d in m.sorts if d.name not in taken]


def injection(m):
    source = m.pick(_injectable(m))
    sort = m.declare("S").name
    m.declare(INJECTION, [source], sort, constructor=True)
    for arguments in m.pick([[], [()], [(sort,)], [(), (sort, sort)]]):
        m.declare("c", arguments, sort, constructor=True)
    if m.chance(0.6):
        function(m, [sort])


def representation(m):
    """A sort with hidden constructors, and visible functions that reach some of its values."""
    element = inner = m.sort() if m.sorts else None
    if m.chance(0.25, "representation over a hidden sort"):
        hidden_sort(m)
        inner = m.sorts[-1].name
    sort, m.marks = m.declare("R").name, True
    shapes = [[(), ()], [(), (sort,)], [(), (), (sort,)]]
    shapes += [[(inner,)], [(), (inner,)], [(), (inner, sort)]] if inner else []
    for arguments in m.pick(shapes if inner == element else shapes[3:]):
        unwritten = arguments == (inner,) and inner in _injectable(m)
        stem = INJECTION if unwritten and m.chance(0.4, "hidden injection") else "rep"
        m.declare(stem, arguments, sort, hidden=m.chance(0.9), constructor=True)
    first = m.term(sort, [], 1)
    m.equations.append(Equation((m.declare("make", (), sort).name,), first))
    function(m, [sort] + [element] * (bool(element) and m.chance(0.4)), sort)
    function(m, [sort])


def unreachable_value(m):
    """It lacks cases, or has cases that disagree or loop. Sometimes it is reached after all."""
    sort = m.pick(d.result for d in m.functions if d.constructor and d.name in m.module.hidden)
    ghost = m.declare("ghost", (), sort, hidden=True, constructor=True)
    m.functions.remove(ghost)
    own = [d for d in m.module.declarations if not (d.constructor or d.builtin or d.formal)]
    d = m.pick(d for d in own if d.arguments[:1] == (sort,))
    left = (d.name, (ghost.name,), *m.pattern(d)[2:])
    for _ in range(m.pick([0, 0, 1, 2])):
        m.equations.append(Equation(left, left if m.chance(0.2) else m.term(d.result, [], 0)))
    if m.chance(0.25, "unreachable value that an equation builds"):
        makers = {d.name for d in own if d.result == sort and d.arguments}
        e = m.pick(e for e in m.equations if e.left[0] in makers)
        m.equations[m.equations.index(e)] = e._replace(right=(ghost.name,))


def added_injection(m):
    sort = m.pick(d.name for d in m.imported.sorts() if not d.formal)
    source = m.pick(s for s in _injectable(m) if s != sort)
    _add_cases(m, m.declare(INJECTION, [source], sort, constructor=True))


def added_constructor(m):
    sort = m.pick(d.name for d in m.imported.sorts() if not d.formal)
    m.features.add(f"constructor added to {sort if sort in ('BOOL', 'INTEGER') else 'a sort'}")
    _add_cases(m, m.declare("new", [sort] * m.chance(0.2), sort, constructor=True))


def _defined_imports(m):
    return [d for d in m.imported.functions() if not (d.constructor or d.builtin or d.formal)]


def _add_cases(m, new):
    sort = new.result
    for d in _defined_imports(m) * m.chance(0.5):
        if sort in d.arguments and "defaults" in m.topics and m.chance(0.4, "default on import"):
            m.define(d, m.pattern(d), default=True)
            continue
        for i in (i for i, s in enumerate(d.arguments, 1) if s == sort):
            left = m.pattern(d)
            if any(
                r.left[0] == d.name and not isinstance(r.left[i], str) for r in m.imported.rules
            ):
                left = substitute(left, {left[i]: m.pattern(new)})
                m.equations.append(Equation(left, m.term(d.result, variables(left), 0)))


def function(m, arguments=None, result=None, *, partial=False, **laws):
    if arguments is None:
        arguments = [m.sort() for _ in range(m.pick([0, 1, 1, 1, 1, 2, 2]))]
        if arguments[1:] and m.chance(0.08, "tuple"):
            arguments = [tuple(arguments), m.sort()]
    pairs = [
        d.arguments for d in m.functions if d.arguments[1:] and isinstance(d.arguments[0], str)
    ]
    if result is None:
        result = m.pick(pairs or [(m.sort(), m.sort())]) if m.chance(0.1, "tuple") else m.sort()
    hidden = m.chance(0.15, "hidden function")
    d = m.declare("f", arguments, result, hidden=hidden, partial=partial, **laws)
    m.functions.remove(d)  # Its own right sides call it only on smaller arguments.
    rows, conditions = m.rows(d), {}
    default = not partial and "defaults" in m.topics and m.chance(0.6, "default")
    if arguments[1:] and arguments[0] == arguments[1] and m.chance(0.6, "repeated variable"):
        x = m.variable(arguments[0])
        m.define(d, (d.name, x, x))
        rows = [(d.name, a, b) for a in m.cases(arguments[0]) for b in m.cases(arguments[0])]
        rows = [row for row in rows if row[1] != row[2]]
        if not 0 < len(rows) < 7 or m.chance(0.3):
            rows = [m.pattern(d)]
        conditions = {r: [(r[1], "!=", r[2])] for r in rows if unify(r[1], r[2])}
    if partial and rows:
        gap = rows.pop(m.rng.randrange(len(rows)))
        if m.chance(0.4, "endless partial function"):
            again = (d.name, *[m.term(s, variables(gap), 1) for s in arguments])
            m.equations.append(Equation(gap, m.pick([gap, again]), tuple(conditions.get(gap, ()))))
    elif default:
        rows = [row for row in rows if m.chance(0.5)]
        _defaults(m, d)
    for row in (row for row in rows if d.unit not in row):
        m.define(d, row, conditions.get(row, ()))
    m.functions.append(d)


def _defaults(m, d):
    general = m.pattern(d)
    lefts = [general]
    if d.arguments[1:] and d.arguments[0] == d.arguments[1] and m.chance(0.6):
        m.features.add("default with a repeated variable")
        m.define(d, (d.name, general[1], general[1]), default=True)
        apart = [(general[1], "!=", general[2])] * m.chance(0.8)
        m.define(d, general, apart, default=True)
        return
    if m.chance(0.3, "several defaults"):
        lefts = m.rows(d) + [general] * m.chance(0.3)
    for left in lefts:
        m.define(d, left, default=True)


def function_on_literals(m):
    sort = m.pick([d.name for d in m.sorts if d.builtin][-2:])
    d = m.declare("f", [sort], m.sort())
    m.functions.remove(d)
    chosen, left = m.rng.sample(m.literals(sort), m.pick([1, 2])), m.pattern(d)
    for literal in chosen:
        m.define(d, (d.name, literal))
    default = "defaults" in m.topics and m.chance(0.7, "default")
    m.define(d, left, [(left[1], "!=", t) for t in chosen if not default], default=default)
    m.functions.append(d)


def partial_function(m):
    function(m, [m.sort() for _ in range(m.pick([1, 1, 2]))], partial=True)


def caller_of_partial_function(m):
    callee = m.pick(d for d in m.functions if d.partial)
    rules = [e for e in (*m.imported.rules, *m.equations) if e.left[0] == callee.name]
    known = {d.name for d in m.functions}
    safe = [e.left for e in rules if not variables(e.left) and heads(e.left) <= known]
    marked = m.chance(0.3, "caller that is partial too")
    d = m.declare("f", callee.arguments, callee.result, partial=marked)
    m.functions.remove(d)
    left = m.pattern(d)
    call = (callee.name, *left[1:])
    if m.chance(0.3, "partial function in a condition"):
        value = m.term(d.result, [], 0)
        m.equations += [Equation(left, value, ((call, sign, value),)) for sign in ("=", "!=")]
    elif safe and m.chance(0.6, "call of a partial function where it has a case"):
        m.equations.append(Equation(left, m.pick(safe)))
    else:
        m.equations.append(Equation(left, call))
    m.functions.append(d)


def default_on_import(m):
    # The first is what a sibling is likely to choose too.
    options = [d for d in _defined_imports(m) if d.origin not in LIBRARY or m.chance(0.2)]
    d = m.pick(options + options[:1] * len(options))
    m.functions.remove(d)
    m.define(d, m.pick([m.pattern(d), *m.rows(d)]), default=True)
    m.functions.append(d)


def override_of_default(m):
    """An equation where an import has a default. Often it gives the same."""
    named = {d.name: d for d in m.imported.functions()}
    e = m.pick(r for r in m.imported.rules if r.default and r.left[0] in named)
    d = named[e.left[0]]
    left = m.pick(m.rows(d))
    fits = match(e.left, left, found := {}) and not e.conditions
    if fits and all(h in named for h in heads(e.right)) and m.chance(0.5):
        m.equations.append(Equation(left, substitute(e.right, found)))
    else:
        m.equations.append(Equation(left, m.term(d.result, variables(left), 0)))


def binary_function(m):
    function(m, [m.sort()] * 2)


def predicate(m):
    """Something for conditions to ask about the parts of a value."""
    parts = [s for d in m.functions if d.constructor for s in d.arguments if s != d.result]
    sort = m.pick(parts[-1:])
    function(m, [sort] * m.pick([1, 1, 2]), m.truth())


def constructor_equation(m):
    own = [d for d in m.module.declarations if d.constructor and not is_injection(d.name)]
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


def default_on_constructor(m):
    constructor_equation(m)
    m.equations[-1] = m.equations[-1]._replace(default=True)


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
    d = m.pick(
        d for d in m.imported.functions() if not (d.builtin or d.formal or is_injection(d.name))
    )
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
    merged = e._replace(
        left=substitute(e.left, same), right=substitute(e.right, same), conditions=conditions
    )
    m.equations[m.equations.index(e)] = merged


def _laws(m, units):
    """Any combination, if there is a term to be the unit."""
    words = m.pick(["a", "c", "ac", "ac", *["u", "au", "au", "cu", "acu", "acu"] * bool(units)])
    return {
        "assoc": "a" in words,
        "comm": "c" in words,
        "unit": m.pick(units) * ("u" in words) if units else (),
    }


def collection(m):
    """Lists, bags or trees."""
    element = m.sort() if m.sorts else None
    sort = m.declare("L", hidden=m.chance(0.05)).name
    if element and m.chance(0.75):
        stem = INJECTION if element in _injectable(m) and m.chance(0.4) else "c"
        m.declare(stem, [element], sort, constructor=True)
    else:
        for _ in range(m.pick([1, 2, 2])):
            m.declare("c", (), sort, constructor=True)
    laws = _laws(m, [("",)])
    if laws["unit"]:
        laws["unit"] = (m.declare("u", (), sort, constructor=True).name,)
    m.declare("j", (sort, sort), sort, constructor=True, **laws)


def equation_on_collection(m):
    d = m.pick(
        d for d in m.operators() if d.constructor and (d.origin == m.module.name or m.chance(0.2))
    )
    j, x, y, s = d.name, m.pick(m.elements(d)), m.pick(m.elements(d)), m.variable(d.result)
    options = [((j, x, x), x)] * 3 + [((j, x, y), x), ((j, x, y), (j, y, x)), ((j, x, s), x)]
    options += [((j, x, (j, s, x)), (j, x, s)), ((j, x, s), s), ((j, s, x), (j, x, s))]
    options += [((j, x, x), d.unit)] * 2 if d.unit else [((j, s, s), s)]
    left, right = m.pick(options)
    if m.chance(0.15):
        right = m.term(d.result, variables(left), 1)
    guarded = variables(x) and m.chance(0.4, "conditional equation on a collection")
    guards = (m.pick(m.guards(list(dict.fromkeys(variables(left))))),) if guarded else ()
    default = "defaults" in m.topics and m.chance(0.2, "default of an operator")
    m.equations.append(Equation(left, right, guards, default=default))


def defined_operator(m):
    """A maximum, a sum or a choice, which may or may not have the laws that it claims."""
    sort = m.pick(d.result for d in m.functions if d.constructor)
    made = m.constructors(sort)
    laws = _laws(m, [(d.name,) for d in made if not d.arguments][:1] + m.literals(sort)[:1])
    if m.chance(0.15) or any(d.laws() for d in made):
        return function(m, [sort, sort], sort, **laws)
    d = m.declare("o", (sort, sort), sort, hidden=m.chance(0.1, "hidden function"), **laws)
    o, y, pairs = d.name, m.variable(sort), []
    kind = m.pick(["sum", "maximum", "maximum", *["choice"] * (not d.unit)])
    for i, a in enumerate(m.cases(sort)):
        inner = a[1:] and m.variables[a[-1]] == sort
        if kind == "sum":
            last = y if i == 0 else a
            pairs.append(((o, a, y), (*a[:-1], (o, a[-1], y)) if inner else last))
        for k, b in enumerate(m.cases(sort) * (kind == "maximum")):
            if i <= k or not d.comm:
                same = (*a[:-1], (o, a[-1], b[-1])) if inner and i == k else a
                pairs.append(((o, a, b), b if i < k else same))
    pairs += [((o, y, m.variable(sort)), m.pick([y, m.term(sort, [], 0)]))] * (kind == "choice")
    m.equations += [Equation(*pair) for pair in pairs if d.unit not in pair[0]]
    return None


def commutative_function(m):
    function(m, [m.sort()] * 2, m.sort(), comm=True)


def fold(m):
    """It maps one operator to another, which is right if that has the same laws."""
    d = m.pick(d for d in m.operators() if d.constructor)
    fitting = [g for g in m.operators() if set(g.laws()) >= set(d.laws())]
    g = m.pick(fitting * 4 + m.operators())
    hidden = m.chance(0.1, "hidden function")
    f = m.declare("f", [d.result], g.result, hidden=hidden)
    m.functions.remove(f)
    s, t = m.variable(d.result), m.variable(d.result)
    whole = m.chance(0.08 if d.unit else 0.6 if d.assoc else 0.9)
    pairs = [((d.name, s, t), (g.name, (f.name, s), (f.name, t)))] * whole
    pairs += [(d.unit, g.unit or m.term(g.result, [], 0))] * bool(d.unit)
    for x in m.elements(d):
        image = m.term(g.result, variables(x), 1)
        pairs += [(x, image)] * (whole or not d.unit)
        pairs += [((d.name, x, s), (g.name, image, (f.name, s)))] * (not whole)
    m.equations += [Equation((f.name, left), right) for left, right in pairs]
    m.functions.append(f)


def search(m):
    """It looks for an element, or for two alike, by a left side or by a condition."""
    d = m.pick(d for d in m.operators() if d.constructor)
    j, x, s, t = d.name, m.pick(m.elements(d)), m.variable(d.result), m.variable(d.result)
    shape = m.pick([(j, x, s), (j, x, s), (j, s, x), (j, t, (j, x, s)), (j, x, (j, x, s))])
    keys = variables(x) * m.chance(0.6)
    f = m.declare("f", [d.result, *map(m.variables.get, keys)], m.sort(), hidden=m.chance(0.1))
    m.functions.remove(f)
    right = m.term(f.result, variables(shape) if m.chance(0.3) else keys, 0)
    guards = [m.pick(m.guards(variables(x)))] if variables(x) and m.chance(0.3) else []
    if m.chance(0.2, "laws in a condition's pattern"):
        whole = m.variable(d.result)
        shape, guards = whole, [(whole, "=", shape), *guards]
    m.equations.append(Equation((f.name, shape, *keys), right, tuple(guards)))
    m.define(f, m.pattern(f), default=True)
    m.functions.append(f)


def distribution(m):
    """A product over a sum, as in a ring."""
    d = m.pick(d for d in m.operators() if d.constructor and d.origin == m.module.name)
    laws = _laws(m, [x for x in m.elements(d) if not x[1:]])
    o = m.declare("o", d.arguments, d.result, constructor=True, **laws)
    x, y, z = (m.variable(d.result) for _ in range(3))
    if d.unit:  # A variable could be the unit, and then this would loop.
        y, z = m.pick(m.elements(d)[:-1]), m.pick([z, m.pick(m.elements(d)[:-1])])
        m.equations.append(Equation((o.name, d.unit, x), d.unit))
    right = (d.name, (o.name, y, x), (o.name, z, x))
    m.equations.append(Equation((o.name, (d.name, y, z), x), right))


#: The chance that a tree has each topic. With all in every tree, hardly one would be correct.
TOPICS = dict.fromkeys(["notation", "injections", "partial", "representations", "text"], 0.25)
TOPICS |= {"defaults": 0.4, "axioms": 0.2, "faults": 0.55, "laws": 0.6}
#: In order, each with its chance in the first module and in a later one, and the topics that it
#: needs. Faults come last.
FEATURES = [
    (own_truth, 0.6, 0),
    (own_integers, 0.1, 0),
    (own_comparison, 0.4, 0.05),
    (parameter_with_axioms, 0.05, 0.7, "axioms"),
    (parameter_with_a_constant, 0.35, 0.1, "text"),
    (parameter, 0.12, 0.12),
    (equation_on_formal, 0.4, 0.4, "faults"),
    (data_sort, 0.9, 0.25),
    (data_sort, 0.35, 0),
    (injection, 0.7, 0.4, "injections"),
    (injection, 0.25, 0, "injections"),
    (representation, 0.7, 0.25, "representations"),
    (relation, 0.9, 0.1, "axioms"),
    (function_that_needs_an_axiom, 0.6, 0.5, "axioms"),
    (function_on_literals, 0.6, 0.4, "text"),
    (partial_function, 0.8, 0.3, "partial"),
    (caller_of_partial_function, 0.2, 0.4, "partial"),
    (added_injection, 0, 0.15, "injections"),
    (added_constructor, 0.02, 0.08),
    (added_constructor, 0.04, 0.2, "faults"),
    (hidden_sort, 0.05, 0.05),
    (binary_function, 0.25, 0.1),
    (predicate, 0.6, 0.15),
    (constructor_equation, 0.1, 0.06),
    (constructor_equation, 0.3, 0.2, "faults"),
    (default_on_constructor, 0.15, 0.08, "defaults"),
    (collection, 0.8, 0.15, "laws"),
    (equation_on_collection, 0.35, 0.2, "laws"),
    (equation_on_collection, 0.15, 0.05, "laws", "faults"),
    (defined_operator, 0.45, 0.25, "laws"),
    (commutative_function, 0.12, 0.1, "laws"),
    (distribution, 0.1, 0.1, "laws"),
    (fold, 0.3, 0.4, "laws"),
    (search, 0.25, 0.35, "laws"),
    (function_on_reducible_values, 0, 0.6),
    (function, 0.65, 0.6),
    (function, 0.25, 0.25),
    (unreachable_value, 0.5, 0.5, "representations"),
    (default_on_import, 0, 0.35, "defaults"),
    (default_on_import, 0, 0.45, "diamond"),
    (equation_on_import, 0, 0.15, "diamond"),
    (override_of_default, 0, 0.25, "defaults"),
    (guarded_cycle, 0.13, 0.13, "faults"),
    (equation_on_import, 0.03, 0.12, "faults"),
    (missing_case, 0.08, 0.08, "faults"),
    (overlap, 0.1, 0.1, "faults"),
    (nested_left_side, 0.08, 0.08, "faults"),
    (free_right_side, 0.08, 0.08, "faults"),
    (extra_condition, 0.05, 0.05, "faults"),
    (merged_variables, 0.08, 0.08, "faults"),
]
