"""Binding, renaming, hiding and sum, as docs/language.md has them."""

from typing import NamedTuple

from tests.oracle.modules import LIBRARY, Equation
from tests.oracle.terms import SPREAD, heads


class UnfitError(Exception):
    """The tree overloads a name, or the documentation leaves its meaning open."""


class Flat(NamedTuple):
    name: str
    names: dict
    hidden: set
    rules: list
    parts: tuple = ()  # The imports, as bound and renamed.
    below: frozenset = frozenset()  # The names of all modules under this one.

    def functions(self, hidden=False):
        return [d for d in self.names.values() if d.result and (hidden or self.shows(d.name))]

    def sorts(self):
        return [d for d in self.names.values() if not d.result and self.shows(d.name)]

    def shows(self, name):
        return name in self.names and name not in self.hidden


def _instance(flat, written):
    changes = written.bound | written.renamed

    def name(old):
        return tuple(map(name, old)) if isinstance(old, tuple) else changes.get(old, old)

    def term(old):
        if isinstance(old, str):
            return old
        head = (SPREAD, name(old[0][1])) if isinstance(old[0], tuple) else name(old[0])
        return (head, *map(term, old[1:]))

    names = {}
    for d in flat.names.values():
        if d.name not in written.bound:
            fields = "name", "arguments", "result", "builtin", "bindings"
            names[name(d.name)] = d._replace(**{key: name(getattr(d, key)) for key in fields})
    rules = []
    for left, right, conditions, tag in flat.rules:
        conditions = tuple((term(a), sign, term(b)) for a, sign, b in conditions)
        rules.append(Equation(term(left), term(right), conditions, tag))
    return flat._replace(names=names, hidden=flat.hidden | set(written.hiding), rules=rules)


def _constructors(module, per_sort, patterns):
    own = {d.name for d in module.declarations if not d.formal and not d.builtin}
    marked = [d.result for d in module.declarations if d.constructor]
    defined = {e.left[0] for e in module.equations}
    matched = heads(*(t for e in module.equations for t in e.left[1:]))
    if patterns:
        matched |= heads(*(right for e in module.equations for _, _, right in e.conditions))
    inferred = {
        d.name
        for d in module.declarations
        if d.result in own and not d.builtin and not (d.result in marked if per_sort else marked)
        if d.name in matched or d.name not in defined
    }
    return inferred | {d.name for d in module.declarations if d.constructor}


def flatten(module, flats):
    parts = []
    for written in module.imports:
        parts += [flats[written.target]] if written.target else []
        parts.append(_instance(flats[written.module], written))
    names = {}
    for d in (d for part in parts for d in part.names.values()):
        if names.setdefault(d.name, d) != d:
            raise UnfitError(d.name)
    hidden = {name for name in names if not any(part.shows(name) for part in parts)}
    constructors = _constructors(module, per_sort=True, patterns=True)
    if constructors != _constructors(module, per_sort=False, patterns=False):
        raise UnfitError("the constructors can be inferred in two ways")
    formals = tuple(d.name for d in (*names.values(), *module.declarations) if d.formal)
    for d in module.declarations:
        bindings = () if d.formal else formals
        names[d.name] = d._replace(constructor=d.name in constructors, bindings=bindings)
    rules = list(dict.fromkeys(rule for part in parts for rule in part.rules))
    rules += [e._replace(tag=(module.name, i)) for i, e in enumerate(module.equations)]
    below = frozenset(name for part in parts for name in (part.name, *part.below))
    return Flat(module.name, names, hidden | module.hidden, rules, tuple(parts), below)


def flatten_all(modules):
    flats = {}
    for module in (*LIBRARY.values(), *modules):
        flats[module.name] = flatten(module, flats)
    return flats
