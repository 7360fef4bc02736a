"""Generated systems with laws, in which the choice of a match shows in the result."""

import itertools
import random

from asfpy.flatten.laws import reject_collapse
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.laws import collapses
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Var, iterate

S, INTEGER = Sort("S"), Sort("I", literals=Literals.INTEGER)
CONSTANTS = [Symbol(name, (), S) for name in ("a", "e", "o", "z")]
UNITS = CONSTANTS[1:3]
#: The only unary constructor, so the engines store it as a count.
NEXT = Symbol("n", (S,), S)
NUMBER, PAIR = Symbol("i", (INTEGER,), S), Symbol("p", (S, S), S)
#: It has equations, and tells some terms from others.
LUCKY = Symbol("lucky", (S,), S)
VARIABLES = [Var(name, S) for name in "xyuv"]
KINDS = [k for k in itertools.product([True, False], repeat=3) if any(k)]
KINDS += [(True, True, True), (True, False, True), (True, True, False)]


class Lawful:
    def __init__(self, seed, functions):
        self.r = random.Random(seed)
        self.free = [self.operator(f"c{i}", kind) for i, kind in enumerate(KINDS)]
        self.defined = []
        x, y, a = *VARIABLES[:2], App(CONSTANTS[0])
        self.rules = [
            Rule(App(LUCKY, (App(NEXT, (x,)),)), a),
            Rule(App(LUCKY, (App(PAIR, (x, y)),)), App(LUCKY, (y,))),
            Rule(App(LUCKY, (App(NUMBER, (literal(INTEGER, 2),)),)), a),
            Rule(App(LUCKY, (a,)), a),
        ]
        self.terms = []
        for number in range(functions):
            (self.add_operator if number % 2 else self.add_function)(f"f{number}")
        made = *CONSTANTS, NEXT, NUMBER, PAIR, LUCKY, *self.free, *self.defined
        self.system = System("Lawful", (S, INTEGER), made, tuple(self.rules))

    def operator(self, name, kind):
        assoc, comm, has_unit = kind
        unit = self.r.choice(UNITS) if has_unit else None
        return Symbol(name, (S, S), S, role=Role.CONSTRUCTOR, assoc=assoc, comm=comm, unit=unit)

    def add_function(self, name):
        f = Symbol(name, (S, S), S, memo=self.r.random() < 0.2)
        self.defined.append(f)
        for _ in range(2):
            operator = self.r.choice(self.free)
            left = App(f, (self.application(operator, 2), self.pattern(self.r.randrange(3))))
            self.add_rule(left, self.r.random() < 0.2)

    def add_operator(self, name):
        f = self.operator(name, self.r.choice(KINDS))
        self.defined.append(f)
        wanted = len(self.rules) + 2
        while len(self.rules) < wanted:
            left = self.application(f, 2)
            try:
                reject_collapse(left, "", None)
            except SpecificationError:
                continue
            if left.symbol is f and not any(collapses(left)):
                self.add_rule(left, False)

    def add_rule(self, left, default):
        r, known, conditions = self.r, list(variables(left)), []
        own = [x for x in known if x.sort is S] or [App(CONSTANTS[0])]
        if r.random() < 0.3:
            conditions.append(Condition(App(LUCKY, (r.choice(own),)), App(CONSTANTS[0])))
        if r.random() < 0.2:
            conditions.append(Condition(r.choice(own), r.choice(own), r.random() < 0.2))
        if r.random() < 0.15:
            new = Var("w", S)
            pattern = App(r.choice(self.free), (App(NEXT, (new,)), r.choice([*own, Var("t", S)])))
            conditions.append(Condition(r.choice(own), pattern))
            own.append(new)
        right = App(CONSTANTS[3])
        for x in own:
            right = App(PAIR, (x, right))
        if left.symbol.assoc:
            joined = App(left.symbol, (r.choice(own), App(CONSTANTS[3])))
            right = r.choice([right, right, r.choice(own), App(r.choice(UNITS)), joined])
        self.rules.append(Rule(left, right, tuple(conditions), default=default))
        self.terms += (self.instance(left) for _ in range(6))

    def application(self, f, depth):
        count = self.r.choice([2, 2, 3, 4]) if f.assoc else 2
        return App(f, tuple(self.pattern(depth - 1) for _ in range(count)))

    def pattern(self, depth):
        r = self.r
        kind = r.choice("xxxciinppf" if depth > 0 else "xxxxci")
        if kind in "xc":
            return r.choice(VARIABLES) if kind == "x" else App(r.choice(CONSTANTS))
        if kind == "i":
            return App(NUMBER, (r.choice([*(Var(k, INTEGER) for k in "jjk"), self.number()]),))
        if kind == "n":
            return App(NEXT, (self.pattern(depth - 1),))
        if kind == "p":
            return App(PAIR, (self.pattern(depth - 1), self.pattern(depth - 1)))
        return self.application(r.choice(self.free), depth)

    def number(self, most=3):
        return literal(INTEGER, self.r.choice([*range(-1, most), 2**70]))

    def value(self, depth, most=3):
        r = self.r
        kind = r.choice("ciinpf" if depth else "ccinx")
        if kind in "cx":
            return App(r.choice(CONSTANTS)) if kind == "c" or r.random() < 0.8 else Var("q", S)
        if kind == "i":
            return App(NUMBER, (self.number(most),))
        if kind == "n":
            return iterate(NEXT, r.choice([1, 1, 2, 20]), self.value(0))
        f = PAIR if kind == "p" else r.choice(self.free)
        return App(f, (self.value(depth - 1, most), self.value(depth - 1, most)))

    def instance(self, left):
        """A term that nearly matches, with more elements here and there."""
        r, values = self.r, {}

        def filled(pattern):
            if isinstance(pattern, Var):
                fresh = self.value(1) if pattern.sort is S else self.number()
                return values.setdefault(pattern, fresh) if r.random() < 0.9 else fresh
            args = [filled(arg) for arg in pattern.args]
            extra = r.choice([0, 0, 0, 1, 1, 2, 3, 45]) if pattern.symbol.assoc else 0
            for _ in range(extra):
                new = r.choice(args) if r.random() < 0.2 else self.value(1, extra)
                args.insert(r.randint(0, len(args)), new)
            return App(pattern.symbol, tuple(args))

        return filled(left)
