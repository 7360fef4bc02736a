"""Binding, renaming, hiding and sum, as docs/language.md has them."""

from typing import NamedTuple

from tests.oracle.laws import Laws
from tests.oracle.modules import LIBRARY, Axiom
from tests.oracle.terms import SPREAD, heads, is_injection, repeats, variables


class UnfitError(Exception):
    """The tree overloads a name, or the documentation leaves its meaning open."""


class Flat(NamedTuple):
    name: str
    names: dict
    hidden: set
    rules: list
    parts: tuple = ()  # The imports, as bound and renamed.
    below: frozenset = frozenset()  # The names of all modules under this one.
    axioms: tuple = ()  # Of the parameters that are still open.
    owed: tuple = ()  # By the module's own bindings, with the actuals put in.

    def functions(self, hidden=False):
        return [d for d in self.names.values() if d.result and (hidden or self.shows(d.name))]

    def sorts(self):
        return [d for d in self.names.values() if not d.result and self.shows(d.name)]

    def shows(self, name):
        return name in self.names and name not in self.hidden

    def representation(self):
        """The hidden injections and marked constructors of visible sorts, and of sorts in them."""
        made = [d for d in self.names.values() if d.constructor and d.name in self.hidden]
        found = [d for d in made if self.shows(d.result)]
        found = [d for d in found if is_injection(d.name) or not d.inferred]
        for outer in found:
            inside = self.hidden.intersection(outer.arguments)
            found += [d for d in made if d.result in inside and d not in found]
        return {d.name for d in found}


def _instance(flat, written):
    changes = written.bound | written.renamed

    def name(old):
        return tuple(map(name, old)) if isinstance(old, tuple) else changes.get(old, old)

    def term(old):
        if isinstance(old, str):
            return old
        head = (SPREAD, name(old[0][1])) if isinstance(old[0], tuple) else name(old[0])
        return (head, *map(term, old[1:]))

    def equation(e):
        conditions = tuple((term(a), sign, term(b)) for a, sign, b in e.conditions)
        return e._replace(left=term(e.left), right=term(e.right), conditions=conditions)

    def axioms(bound):
        chosen = [a for a in flat.axioms if (a.sort in written.bound) == bound]
        return tuple(Axiom(name(a.sort), equation(a.law)) for a in chosen)

    names = {}
    for d in flat.names.values():
        if d.name not in written.bound:
            fields = "name", "arguments", "result", "builtin", "bindings", "unit"
            names[name(d.name)] = d._replace(**{key: name(getattr(d, key)) for key in fields})
    hidden, rules = flat.hidden | set(written.hiding), list(map(equation, flat.rules))
    return flat._replace(
        names=names, hidden=hidden, rules=rules, axioms=axioms(False), owed=axioms(True)
    )


def _constructors(module, per_sort, patterns):
    own = {d.name for d in module.declarations if not d.formal and not d.builtin}
    marked = [d.result for d in module.declarations if d.constructor]
    laws, defined = Laws(names := {d.name: d for d in module.declarations}), set()
    matched = heads(*(t for e in module.equations for t in laws.arguments(laws.standard(e.left))))
    if patterns:
        matched |= heads(*(right for e in module.equations for _, _, right in e.conditions))
    for e in module.equations:
        head, elements = e.left[0], laws.arguments(laws.standard(e.left))
        has_twins = len(set(elements)) < len(elements)
        if head in laws.assoc and (e.conditions or repeats(e.left) or has_twins):
            matched.add(head)
        inside = variables(*(t for t in elements if not isinstance(t, str)))
        is_monoid = head in laws.assoc and head in laws.units
        if not is_monoid or any(module.variables[x] == names[head].result for x in inside):
            defined.add(head)
    inferred = {
        d.name
        for d in module.declarations
        if d.result in own and not d.builtin and not (d.result in marked if per_sort else marked)
        if (d.name in matched or d.name not in defined) and not d.partial
    }
    return inferred | {d.name for d in module.declarations if d.constructor or is_injection(d.name)}


def _check_injections(names):
    """In a forest of injections, a text has only one reading with the fewest."""
    edges = [(d.arguments[0], d.result) for d in names.values() if is_injection(d.name)]
    above = dict(edges)
    for sort in above:
        for _ in edges:
            sort = above.get(sort)
        if sort in above or len(above) < len(edges):
            raise UnfitError("the injections fork or form a cycle")


def _collapsed(names, rules):
    """The instances by a unit that are equations for another function."""
    laws, found = Laws(names), []
    for rule in rules:
        instances = list(laws.collapses(rule))
        if any(
            isinstance(r.left, str) or r.left in laws.units.values() for r in (rule, *instances)
        ):
            raise UnfitError("an equation is for a variable or a unit")
        if laws.standard(rule.left)[0] != rule.left[0] or any(
            r.left[0] not in names or names[r.left[0]].builtin or names[r.left[0]].formal
            for r in instances
            if r.left != r.right
        ):
            raise UnfitError("an equation is for another function than it seems")
        found += [r for r in instances if r.left != r.right]
    return found


def flatten(module, flats):
    parts = []
    for written in module.imports:
        parts += [flats[written.target]._replace(owed=())] if written.target else []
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
        made = d.name in constructors
        names[d.name] = d._replace(
            constructor=made, inferred=made > d.constructor, bindings=bindings
        )
    _check_injections(names)
    rules = list(dict.fromkeys(rule for part in parts for rule in part.rules))
    rules += [e._replace(tag=(module.name, i)) for i, e in enumerate(module.equations)]
    rules = list(dict.fromkeys(rules + _collapsed(names, rules)))
    below = frozenset(name for part in parts for name in (part.name, *part.below))
    axioms = (*dict.fromkeys(axiom for part in parts for axiom in part.axioms), *module.axioms)
    owed = tuple(axiom for part in parts for axiom in part.owed)
    hidden |= module.hidden
    return Flat(module.name, names, hidden, rules, tuple(parts), below, axioms, owed)


def flatten_all(modules):
    flats = {}
    for module in (*LIBRARY.values(), *modules):
        flats[module.name] = flatten(module, flats)
    return flats
