"""What a module is tried on: small actuals for its formals, and small terms."""

import itertools

from tests.oracle.rewriter import BoundError, EndlessError, Rewriter
from tests.oracle.terms import TUPLE, overlaps, size, substitute, variables


def _atoms(sort):
    if sort.formal:
        return [(f"{sort.name.lower()}{i}",) for i in (1, 2)]
    negative = [(-1,)] * (sort.name == "INTEGER")  # Other integer sorts have no minus sign.
    return [(0,), (1,), *negative, (2,)] if sort.builtin else []


def constant(value):
    return lambda _: value


def tables_for(flat, formal):
    """Constant tables, and those that ask for one value or for equal arguments."""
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
    return tables


def lawful(flat, tables):
    """Whether the tables satisfy the equations on their formals, which have no conditions."""
    laws = [rule for rule in flat.rules if rule.left[0] in tables]
    rewriter = Rewriter(flat.names, [rule for rule in flat.rules if rule not in laws], tables)
    for law in laws:
        # A table cannot tell one stuck argument from another, so one stands for all.
        values = [*_atoms(flat.names[flat.names[law.left[0]].arguments[0]]), ("stuck",)]
        names = sorted(set(variables(law.left)))
        for chosen in itertools.product(values, repeat=len(names)):
            sides = [substitute(t, dict(zip(names, chosen, strict=True))) for t in law[:2]]
            try:
                if rewriter.evaluate(sides[0]) != rewriter.evaluate(sides[1]):
                    return False
            except (BoundError, EndlessError):
                return None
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


def start_terms(rng, world, effort):
    flat, functions = world.flat, world.flat.functions(hidden=True)
    values = {sort.name: _atoms(sort) for sort in flat.sorts()}
    others = {}  # Terms that are reducible, stuck or hidden.

    def pool(source, sort):
        if isinstance(sort, tuple):
            parts = [pool(values, part)[:3] for part in sort]
            return [(TUPLE, *chosen) for chosen in itertools.product(*parts)]
        return source.get(sort, [])

    def calls(count):
        for d in functions:
            pools = [pool(values, sort) for sort in d.arguments]
            for chosen in combinations(rng, pools, 3 if d.builtin else count):
                yield d, (d.name, *chosen)

    for _ in range(3):
        for d, term in list(calls(2 * effort)):
            group = (values if world.is_value(term) else others).setdefault(d.result, [])
            if term not in group and sum(t[0] == d.name for t in group) < effort:
                group.append(term)
    terms = [term for _, term in calls(5 * effort)]

    def anything(sort):
        pools = [pool(values, sort)] * 3 + [pool(others, sort)] * 2 + [[(f"?{sort}",)]]
        return rng.choice(rng.choice([p for p in pools if p]))

    # Left sides and overlaps are where things happen, also to arguments that are not normal.
    shapes = [rule.left for rule in flat.rules] + list(overlaps(flat.rules))[: 4 * effort]
    shapes += [(d.name, *map(str, range(len(d.arguments)))) for d in functions if not d.builtin]
    for shape in shapes:
        sorts = dict(_sorts(flat, shape, None))
        for _ in range(effort):
            terms.append(substitute(shape, {x: anything(sorts[x]) for x in variables(shape)}))
    return sorted(dict.fromkeys(terms), key=size)
