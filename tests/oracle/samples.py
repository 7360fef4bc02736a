"""What a module is tried on: small actuals for its formals, and small terms."""

import itertools

from tests.oracle.modules import literals
from tests.oracle.rewriter import Rewriter
from tests.oracle.terms import TUPLE, heads, overlaps, size, substitute, variables


def _atoms(sort):
    if sort.formal:
        return [(f"{sort.name.lower()}{i}",) for i in (1, 2)]
    negative = [(-1,)] * (sort.name == "INTEGER")  # Other integer sorts have no minus sign.
    return [*literals(sort)[:2], *negative, *literals(sort)[2:]]


def constant(value):
    return lambda _: value


def table(rows):
    return lambda xs: dict(rows[:-1]).get(xs, rows[-1][1])


def tables_for(flat, formal):
    """Constant tables, and those that ask for one value, for equal arguments or for their order."""
    plain = Rewriter(flat.names, flat.rules, {})
    constants = [d for d in flat.functions() if d.constructor and not d.arguments]
    values = [(d.name,) for d in constants if d.result == formal.result]
    values = _atoms(flat.names[formal.result]) or list(filter(plain.is_normal, values))
    tables = list(map(constant, values))
    for a, b in itertools.permutations(values, 2) if formal.arguments else ():
        first = _atoms(flat.names[formal.arguments[0]])[0]
        tables.append(lambda xs, a=a, b=b, first=first: a if xs[0] == first else b)
        if formal.arguments[1:]:
            tables.append(lambda xs, a=a, b=b: a if xs[0] == xs[1] else b)
            tables.append(lambda xs, a=a, b=b: a if str(xs[0]) <= str(xs[1]) else b)
            tables.append(lambda xs, a=a, b=b: a if str(xs[0]) >= str(xs[1]) else b)
    return tables


def instances(law, values, fixed=()):
    """Each way to give the variables these values, but for those that are fixed."""
    names = sorted(set(variables(law.left, law.right, *law.sides())) - set(fixed))
    for chosen in itertools.product(values, repeat=len(names)):
        yield dict(zip(names, chosen, strict=True), **dict(fixed))


def lawful(flat, tables, named=None):
    """Whether the tables satisfy the axioms, and the equations on their formals.

    `named` has the heads in a witness and its tables. Laws are then asked only of its values.
    """

    def abstract(sort):
        return [(head,) for head in named if str(head)[:-1] == sort.lower()] or [
            (f"{sort.lower()}1",)
        ]

    laws = [rule for rule in flat.rules if rule.left[0] in tables]
    rewriter = Rewriter(flat.names, [rule for rule in flat.rules if rule not in laws], tables)
    # An equation rewrites stuck arguments too, for which one stands.
    sorts = [flat.names[flat.names[law.left[0]].arguments[0]] for law in laws]
    asked = [
        (law, [*_atoms(s), ("stuck",)] if named is None else abstract(s.name))
        for law, s in zip(laws, sorts, strict=True)
    ]
    free = {d.name for d in flat.functions() if d.formal} - tables.keys()
    for sort, law in flat.axioms:
        if not heads(law.left, law.right, *law.sides()) & free:
            asked.append((law, _atoms(flat.names[sort]) if named is None else abstract(sort)))
    for law, values in asked:
        for found in instances(law, values):
            if (broken := rewriter.breaks(law, found)) is not False:
                return None if broken is None else False
    return True


def combinations(rng, pools, count):
    """Up to `count` choices of one from each pool, with the first ones among them."""
    every = list(itertools.product(*pools))
    return every if len(every) <= count else [every[0], *rng.sample(every[1:], count - 1)]


def _sorts(flat, term, sort):
    """Each variable of a left side, with its sort."""
    if isinstance(term, str):
        yield term, sort
    elif term[1:]:
        below = sort if term[0] == TUPLE else flat.names[term[0]].arguments
        for pair in zip(term[1:], below, strict=True):
            yield from _sorts(flat, *pair)


def _pool(source, values, sort):
    if isinstance(sort, tuple):
        parts = [_pool(values, values, part)[:3] for part in sort]
        return [(TUPLE, *chosen) for chosen in itertools.product(*parts)]
    return source.get(sort, [])


def _calls(rng, flat, values, count):
    for d in flat.functions(hidden=True):
        pools = [_pool(values, values, sort) for sort in d.arguments]
        for chosen in combinations(rng, pools, 3 if d.builtin else count):
            yield d, (d.name, *chosen)


def small_terms(rng, world, effort):
    """By sort, the values, and then the terms that are reducible, stuck, hidden or unreached."""
    values, others = {sort.name: _atoms(sort) for sort in world.flat.sorts()}, {}
    for _ in range(4 if world.representation else 3):
        for d, call in list(_calls(rng, world.flat, values, 2 * effort)):
            for term in world.laws.standard(call), *world.reach(call):
                fit = world.is_value(term) and not heads(term) & world.partial
                group = (values if fit else others).setdefault(d.result, [])
                if term not in group and sum(t[0] == term[0] for t in group) < effort:
                    group.append(term)
    return values, others


def start_terms(rng, world, effort, values, others):
    flat, functions = world.flat, world.flat.functions(hidden=True)
    terms = [term for _, term in _calls(rng, flat, values, 5 * effort)]

    def anything(sort, depth=2):
        joins = [d.name for d in functions if d.laws() and d.arguments[0] == d.result == sort]
        if joins and depth and rng.random() < 0.35:
            return (rng.choice(joins), anything(sort, depth - 1), anything(sort, depth - 1))
        pools = [_pool(values, values, sort)] * 3 + [_pool(others, values, sort)] * 2
        pools.append([(f"?{sort}",)])
        return rng.choice(rng.choice([p for p in pools if p]))

    # Left sides and overlaps are where things happen, also to arguments that are not normal.
    shapes = [rule.left for rule in flat.rules] + list(overlaps(flat.rules))[: 4 * effort]
    shapes += [(d.name, *map(str, range(len(d.arguments)))) for d in functions if not d.builtin]
    # Two parts of a list or bag may share an element.
    lefts = [rule.left for rule in flat.rules if rule.left[0] in world.laws.assoc]
    shapes += [(left[0], *pair) for left in lefts for pair in ((left, "0"), ("0", left))]
    for shape in shapes:
        sorts = dict(_sorts(flat, shape, None))
        for _ in range(effort):
            terms.append(substitute(shape, {x: anything(sorts[x]) for x in variables(shape)}))
    terms += map(world.source, list(terms))
    return sorted(dict.fromkeys(map(world.laws.standard, terms)), key=size)
