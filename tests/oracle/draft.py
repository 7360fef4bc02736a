"""A module under construction, with the means to make up terms and definitions for it."""

import itertools

from tests.oracle.flatten import flatten
from tests.oracle.modules import Declaration, Equation, Module, literals
from tests.oracle.terms import (
    IF,
    SPREAD,
    TUPLE,
    choice,
    is_injection,
    match,
    substitute,
    subterms,
    variables,
)


class NoTermError(Exception):
    """Nothing fits here, so the feature that asked is left out."""


class Draft:
    def __init__(self, rng, name, imports, flats, features, topics):
        self.rng, self.features, self.module = rng, features, Module(name, imports)
        self.topics = topics
        self.imported = flatten(self.module, flats)
        self.sorts, self.functions = self.imported.sorts(), self.imported.functions()
        self.marks, self.numbers = rng.random() < 0.6, itertools.count(1)
        self.equations, self.variables = self.module.equations, self.module.variables

    def chance(self, probability, feature=None):
        if (happens := self.rng.random() < probability) and feature:
            self.features.add(feature)
        return happens

    def pick(self, options):
        if not (options := list(options)):
            raise NoTermError
        return self.rng.choice(options)

    def declare(self, stem, arguments=(), result=None, *, hidden=False, exact=False, **fields):
        """`constructor` says what it is meant to be, whether or not that gets marked."""
        name = stem if exact else f"{stem}{self.module.name.lower()}{next(self.numbers)}"
        d = Declaration(name, self.module.name, tuple(arguments), result, **fields)
        (self.functions if result else self.sorts).append(d)
        self.module.declarations.append(d)
        if hidden or self.is_hidden((*arguments, result)):
            self.module.hidden.add(name)
        return d

    def is_hidden(self, sort):
        if isinstance(sort, tuple):
            return any(map(self.is_hidden, sort))
        return sort in self.module.hidden

    def sort(self):
        """Mostly one of the latest, so that the parts of a tree meet."""
        return self.pick(self.sorts + self.sorts[-1:] * 2).name

    def truth(self):
        return self.pick(d.result for d in self.functions if d.name == "true")

    def constructors(self, sort):
        return [d for d in self.functions if d.constructor and d.result == sort]

    def operators(self):
        """Those with laws that keep to one sort, and whose unit can be written here."""
        units = [(), *((d.name,) for d in self.functions)]
        found = [d for d in self.functions if d.laws() and d.arguments[0] == d.result]
        return [d for d in found if d.unit in units + self.literals(d.result)]

    def variable(self, sort):
        name = f"v{len(self.variables)}"
        self.variables[name] = sort
        return name

    def pattern(self, d):
        return (d.name, *map(self.variable, d.arguments))

    def cases(self, sort):
        """Patterns that cover the sort, if its values are made of constructors."""
        if isinstance(sort, tuple):
            return [(TUPLE, *map(self.variable, sort))]
        joins = [d for d in self.operators() if d.assoc and d in self.constructors(sort)]
        if joins and self.chance(0.85):
            d, order = joins[0], self.pick([1, -1])
            longer = [(d.name, *[x, self.variable(sort)][::order]) for x in self.elements(d)]
            return ([d.unit] if d.unit else self.elements(d)) + longer
        return [self.pattern(d) for d in self.constructors(sort)]

    def elements(self, d):
        """Patterns for the single elements that an operator joins."""
        makers = self.constructors(d.arguments[0])
        return [self.pattern(c) for c in makers if c != d and (c.name,) != d.unit]

    def literals(self, sort):
        return [term for d in self.sorts if d.name == sort for term in literals(d)]

    def term(self, sort, scope, depth, calls=()):
        """A term over the variables in `scope`. `calls` has recursive calls, with their sorts."""
        leaves = [x for x in scope if self.variables[x] == sort] * 3
        leaves += [call for call, result in calls if result == sort] * 4
        leaves += self.literals(sort)
        makers = [d for d in self.functions if d.result == sort]
        makers = [d for d in makers if not d.partial or self.chance(0.3)]
        leaves += [(d.name,) for d in makers if not d.arguments]
        if leaves and (depth <= 0 or self.chance(0.4)):
            return self.pick(leaves)
        if depth < -1:
            raise NoTermError

        def below(*sorts):
            return [self.term(s, scope, depth - 1, calls) for s in sorts]

        if depth > 0 and any(d.name == "true" for d in self.functions) and self.chance(0.15, "if"):
            return choice(*below(self.truth(), sort, sort))
        if isinstance(sort, tuple) and (not makers or self.chance(0.7)):
            return (TUPLE, *below(*sort))
        if not (makers := [d for d in makers if d.arguments]):
            return self.pick(leaves)
        d = self.pick(makers)
        if any(g.result == d.arguments for g in self.functions) and not d.builtin:
            (whole,) = below(d.arguments)
            if whole[0] not in (TUPLE, IF) and d.name[0] != "_" and self.chance(0.8, "spread"):
                return ((SPREAD, d.name), whole)
        return (d.name, *below(*d.arguments))

    def question(self, scope):
        """A call that is worth asking about, and its sort."""
        asked = [d for d in self.functions if d.arguments and not d.constructor]
        sorts = {self.variables[x] for x in scope}
        asked = [d for d in asked if sorts.intersection(d.arguments)] or asked
        d = self.pick(asked + [d for d in asked if d.result not in sorts] * 3)
        return (d.name, *[self.term(s, scope, 0) for s in d.arguments]), d.result

    def guards(self, scope):
        """Conditions of which just one should hold."""
        if scope and "notation" in self.topics and self.chance(0.3, "tuple in a condition"):
            return self._tuple_guards(scope)
        if scope and self.chance(0.3, "condition !="):
            x = self.pick(scope)
            other = self.term(self.variables[x], [y for y in scope if y != x], 1)
            return [(x, "=", other), (x, "!=", other)]
        if scope and self.chance(0.2, "pattern with a bound variable"):
            x = self.pick(scope)
            sort = self.variables[x]
            pairs = [d for d in self.functions if d.constructor and d.arguments[1:]]
            pairs = [(d.name, d.arguments) for d in pairs if d.arguments[0] == sort]
            head, sorts = self.pick(pairs or [(TUPLE, (sort, sort))])
            if head == TUPLE:
                self.variable(sorts)  # A tuple sort exists only where it is declared.
            known = scope * self.chance(0.4)
            first, second = (self.term(s, known, 0) for s in sorts)
            binder = ((head, first, second), "=", (head, x, self.variable(sorts[1])))
            return [binder, (x, "!=", first)]
        call, sort = self.question(scope)
        answers = self.cases(sort)
        if not answers or len(answers) > 3 or self.chance(0.15):
            other = self.term(sort, scope, 0)
            return [(call, "=", other), (call, "!=", other)]
        self.features.add("binding pattern" if variables(*answers) else "condition =")
        return [(call, "=", answer) for answer in answers]

    def _tuple_guards(self, scope):
        x = self.pick(scope)
        call, sort = self.question(scope)
        answers = self.cases(sort)
        if 0 < len(answers) < 4 and self.chance(0.5):
            y = self.variable(self.variables[x])
            return [((TUPLE, x, call), "=", (TUPLE, y, answer)) for answer in answers]
        other = (TUPLE, self.term(self.variables[x], scope, 0), self.term(sort, scope, 0))
        return [((TUPLE, x, call), sign, other) for sign in ("=", "!=")]

    def rows(self, d):
        """Left sides that cover every case once."""
        rows = [self.pattern(d)]
        makers = {c.name: c.result for c in self.functions if c.constructor}
        laws = [e.left for e in (*self.imported.rules, *self.equations) if e.left[0] in makers]
        sorts = {makers[law[0]] for law in laws}
        for _ in range(self.pick([0, 1, 1, 1, 2, 2, 3]) + 2 * bool(laws)):
            places = [(row, x) for row in rows for x in variables(row)]
            if len(rows) < 6 and places:
                row, x = self.pick([p for p in places if self.variables[p[1]] in sorts] or places)
                if cases := self.cases(self.variables[x]):
                    rows.remove(row)
                    rows += [substitute(row, {x: case}) for case in cases]
        if laws and self.chance(0.8):
            # Right if the constructor's equation always applies, and wrong if it has a condition.
            rows = [r for r in rows if not any(match(p, t, {}) for p in laws for t in subterms(r))]
        return rows

    def define(self, d, left, conditions=(), *, default=False):
        """Equations for one case. Any recursion is on a part of the first argument."""
        scope = variables(left)
        options = [[guard] for guard in self.guards(scope)] if scope and self.chance(0.25) else [[]]
        if default and options[1:]:
            self.features.add("default with a condition")
        parts = variables(left[1]) if left[1:] and not isinstance(left[1], str) else []
        parts = [x for x in parts if self.variables[x] == d.arguments[0]]
        calls = [((d.name, x, *left[2:]), d.result) for x in parts]
        for guards in options:
            known = scope + variables(*(right for _, _, right in guards))
            right = self.term(d.result, known, self.pick([0, 1, 1, 2]), calls)
            self.equations.append(Equation(left, right, (*conditions, *guards), default=default))

    def finish(self):
        module, own = self.module, {d.name for d in self.module.declarations}
        made = [d for d in module.declarations if d.constructor and not is_injection(d.name)]
        if not self.marks and all(d.result in own for d in made):
            self.features.add("inferred constructors")
            module.declarations = [d._replace(constructor=False) for d in module.declarations]
        if "notation" in self.topics:
            module.terse, every = True, [*self.equations, *(a.law for a in module.axioms)]
            if any(e.wildcards() for e in self.equations):
                self.features.add("wildcard")
            if any(c[1:] == ("=", ("true",)) for e in every for c in e.conditions):
                self.features.add("bare condition")
        used = variables(*(t for e in self.equations for t in (e.left, *e.sides())))
        known = {d.name for d in self.sorts}
        module.variables = {
            x: s
            for x, s in self.variables.items()
            if x in used or (isinstance(s, tuple) and known.issuperset(s))
        }
        return module
