"""Damaged copies of a module, and what plain search finds wrong with them.

The search uses the reference stepper and nothing of `asfpy.checks`.
"""

import contextlib
import itertools

import attrs

from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise, reducts
from asfpy.terms.structure import positions, replace_at, size, symbols, variables
from asfpy.terms.term import App

BUDGET = Limits(max_steps=400)


def mutant(module, rng):
    """The module with one of its own equations dropped, changed, or copied and changed."""
    rules = list(module.system.rules)
    index = rules.index(rng.choice(module.own_rules))
    kind = rng.choice(["drop", "right", "right", "right", "left", "copy"])
    changed = None
    while kind != "drop" and changed is None:
        side = rng.choice(["left", "right"]) if kind == "copy" else kind
        changed = _changed(module.system, rules[index], side, rng)
    rules[index : index + (kind != "copy")] = [changed] if changed else []
    return attrs.evolve(module, system=attrs.evolve(module.system, rules=tuple(rules), model=()))


def _changed(system, rule, side, rng):
    term = getattr(rule, side)
    position, part = rng.choice(list(positions(term)))
    leaves = [t for whole in (rule.left, rule.right) for _, t in positions(whole)]
    new = _random(system, part.sort, leaves, rng, depth=rng.randint(0, 2))
    if new is None or new == part or (side == "left" and not position):
        return None
    rule = attrs.evolve(rule, tag="mutant", **{side: replace_at(term, position, new)})
    return rule if set(variables(rule.right)) <= set(variables(rule.left)) else None


def _random(system, sort, leaves, rng, depth):
    roots = [s for s in system.symbols if s.result is sort and (depth or not s.arguments)]
    fitting = [leaf for leaf in leaves if leaf.sort is sort]
    if fitting and (not roots or (not depth and rng.random() < 0.8)):
        return rng.choice(fitting)
    if not roots:
        return None
    root = rng.choice(roots)
    args = [_random(system, s, leaves, rng, rng.randrange(depth)) for s in root.arguments]
    return None if None in args else App(root, tuple(args))


def small_terms(module):
    """Each own visible function applied to small constructor terms."""
    system, pools = module.system, {}
    builders = [s for s in system.visible if s in system.constructors]
    for _ in range(4):
        for term in list(_applications(builders, pools, 40)):
            pool = pools.setdefault(term.sort, [])
            if term not in pool and len(pool) < 7:
                pool.append(term)
    own = [s for s in system.visible if s not in module.base.symbols]
    return list(_applications(own, pools, 30))


def _applications(functions, pools, most):
    for f in functions:
        choices = itertools.product(*(pools.get(sort, ()) for sort in f.arguments))
        yield from sorted((App(f, args) for args in choices), key=size)[:most]


def faults(module):
    """The properties that some small term refutes."""
    system, found = module.system, set()
    values = system.constructors | set(module.base.symbols)
    for term in small_terms(module):
        ends = set()
        for step in reducts(system, term):
            with contextlib.suppress(LimitError):
                ends.add(normalise(system, step.term, BUDGET)[0])
        if not any(reducts(system, term)):
            ends.add(term)
        if len(ends) > 1:
            found |= {"confluent", "ground-confluent", "semicomplete", "normal-extension"}
        if not values.issuperset(symbols(*ends)):
            found.add("normal-extension")
        if not system.hidden.isdisjoint(symbols(*ends)):
            found |= {"normal-extension", "semicomplete"}
        if _comes_back(system, term):
            found |= {"terminating", "strongly-normalising", "strongly-normal-extension"}
    return found | ({"complete"} if found & {"semicomplete", "strongly-normalising"} else set())


def _comes_back(system, term):
    waiting = [term]
    for reduct in itertools.islice(waiting, 12):
        for step in reducts(system, reduct):
            if any(part == term for _, part in positions(step.term)):
                return True
            waiting.append(step.term)
    return False
