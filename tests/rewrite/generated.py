"""Random rewrite systems, with all that the planner treats specially.

Rules overlap, repeat variables, match stuck applications and have conditions of every kind. Some
functions are selectors, and a recursive call usually takes a part of an argument, so that it ends.
"""

import functools
import random

import attrs

from asfpy.formats.loading import load
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Var, iterate

SORTS = NAT, LIST, TREE = Sort("Nat"), Sort("List"), Sort("Tree")


def _constructor(name, *sorts):
    return Symbol(name, sorts[:-1], sorts[-1], role=Role.CONSTRUCTOR)


CONSTRUCTORS = {
    NAT: [_constructor("z", NAT), _constructor("s", NAT, NAT)],
    LIST: [_constructor("nil", LIST), _constructor("cons", NAT, LIST, LIST)],
    TREE: [
        _constructor("a", TREE),
        _constructor("b", TREE),
        _constructor("up", TREE, TREE),
        _constructor("leaf", NAT, TREE),
        _constructor("fork", TREE, TREE, TREE),
    ],
}


class Family:
    """A few functions that call one another."""

    sorts, values, operations = SORTS, CONSTRUCTORS, ()

    def __init__(self, seed):
        self.random = r = random.Random(seed)
        self.functions = []
        self.rules = []
        self.fresh = 0
        for i in range(6):
            result = r.choice(self.sorts)
            selects = i < 2
            sorts = [r.choice(self.sorts) for _ in range(r.choice([0, 1, 1, 2, 2, 2, 3, 8]))]
            sorts = (r.choice(self.sorts), result, result) if selects else tuple(sorts)
            self.functions.append(function := self.function(f"f{seed}_{i}", sorts, result))
            self.rules += [self.rule(function, selects) for _ in range(r.randint(1, 3))]
            if sorts and r.random() < 0.7:
                self.rules += [self.rule(function, selects, c) for c in self.values[sorts[0]]]

    def function(self, name, sorts, result):
        return Symbol(name, sorts, result)

    def variable(self, sort):
        self.fresh += 1
        return Var(f"x{self.fresh}", sort)

    def pattern(self, sort, depth, seen):
        r = self.random
        if not depth or r.random() < 0.4:
            same = [x for x in seen if x.sort is sort]
            seen.append(r.choice(same) if same and r.random() < 0.2 else self.variable(sort))
            return seen[-1]
        stuck = [f for f in self.functions if f.result is sort and r.random() < 0.1]
        symbol = r.choice(self.values[sort] + stuck)
        return App(symbol, tuple(self.pattern(s, depth - 1, seen) for s in symbol.arguments))

    def term(self, sort, depth, leaves, functions, recursion=()):
        r = self.random
        calls = [t for t in recursion if t.sort is sort]
        if calls and r.random() < 0.4:
            return r.choice(calls)
        same = [x for x in leaves if x.sort is sort]
        if not depth or (same and r.random() < 0.25):
            return r.choice(same or [App(self.values[sort][0])])
        callable_ = [f for f in (*functions, *self.operations) if f.result is sort]
        symbol = r.choice(self.values[sort] + callable_ * 2)
        args = [self.term(s, depth - 1, leaves, functions, recursion) for s in symbol.arguments]
        if symbol.arguments == (sort,) and r.random() < 0.1:
            return iterate(symbol, r.choice([2, 3, 17]), args[0])
        return App(symbol, tuple(args))

    def rule(self, function, selects, case=None):
        r, seen = self.random, []
        depths = [2, 0, 0] if selects else [0 if case else 2] * function.arity
        if case:
            seen += (parts := [self.variable(sort) for sort in case.arguments])
        args = [
            App(case, tuple(parts)) if case and not i else self.pattern(sort, depth, seen)
            for i, (sort, depth) in enumerate(zip(function.arguments, depths, strict=True))
        ]
        earlier, recursion = self.functions[:-1], []
        for part in variables(*args[:1]) if not selects else ():
            if part.sort is args[0].sort and part != args[0]:
                rest = [self.term(sort, 1, seen, earlier) for sort in function.arguments[1:]]
                recursion.append(App(function, (part, *rest)))
        conditions = []
        for _ in range(r.choice([0, 0, 0, 0, 0, 1] if case else [0, 1, 1, 2])):
            sort, leaves = r.choice(self.sorts), variables(args[0]) if selects else list(seen)
            left = self.term(sort, 2, leaves, earlier, recursion)
            if not selects and r.random() < 0.4:
                conditions.append(Condition(left, self.pattern(sort, 2, seen)))
            else:
                right = self.term(sort, 1, leaves, earlier)
                conditions.append(Condition(left, right, r.random() < 0.5))
        right = self.term(function.result, r.randint(1, 3), seen, earlier, recursion)
        left = App(function, tuple(args))
        return Rule(left, right, tuple(conditions), tag=f"{function}.{self.fresh}")

    def question(self):
        """A term to evaluate. Now and then it holds a variable, or calls below its top."""
        r = self.random
        function = r.choice(self.functions)
        leaves = [Var("v", sort) for sort in self.sorts if r.random() < 0.1]
        inner = self.functions if r.random() < 0.4 else []
        return App(function, tuple(self.term(s, 4, leaves, inner) for s in function.arguments))


class TextFamily(Family):
    """One with defaults anywhere among its rules, injections, texts and `{memo}`."""

    def __init__(self, seed):
        builtin = _identifiers()
        string, name, integer, truth = (
            next(sort for sort in builtin.sorts if sort.name == wanted)
            for wanted in ("STRING", "ID", "INTEGER", "BOOL")
        )
        texts = ["", "a", "ab", "a\0", "-12", "\U0001f600", "ab" * 32, "ab" * 33]
        injections = [Symbol("_", (sort,), TREE, mixfix=True) for sort in (string, name, LIST)]
        self.values = CONSTRUCTORS | {
            TREE: [*CONSTRUCTORS[TREE], *injections],
            string: [literal(string, text).symbol for text in texts],
            name: [literal(name, text).symbol for text in texts[1:4]],
            integer: [literal(integer, n).symbol for n in (0, 1, 2, 65, -1)],
            truth: [s for s in builtin.symbols if s.name in ("true", "false")],
        }
        self.sorts = (*self.values, TREE, string, string)
        self.operations = [
            s
            for s in builtin.symbols
            if s.role is Role.PRIMITIVE and not {string, name}.isdisjoint((*s.arguments, s.result))
        ]
        super().__init__(seed)
        self.random.shuffle(self.rules)

    def function(self, name, sorts, result):
        return Symbol(name, sorts, result, memo=self.random.random() < 0.2)

    def rule(self, function, selects, case=None):
        default = self.random.random() < (0.1 if selects else 0.4)
        return attrs.evolve(super().rule(function, selects, case), default=default)


@functools.cache
def _identifiers():
    return load("Identifiers").system


def generated(seeds, questions=30, kind=Family):
    """One system that holds a family for each seed, so that one build serves all, and terms."""
    families = [kind(seed) for seed in seeds]
    values = families[0].values
    symbols = [s for group in values.values() for s in group if s.role is not Role.LITERAL]
    symbols += [*families[0].operations, *(f for family in families for f in family.functions)]
    rules = tuple(rule for family in families for rule in family.rules)
    terms = [family.question() for family in families for _ in range(questions)]
    return System("Generated", tuple(values), tuple(symbols), rules, prefix_notation=True), terms
