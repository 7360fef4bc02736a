"""Matching modulo laws, held to a brute-force search and to Maude.

`ASFPY_SAMPLES=50` makes fifty times as many cases. The search has terms of its own: a variable is
a `Var`, and an application a tuple of its symbol and its arguments.
"""

import functools
import itertools
import os
import random
import re

import pytest

from asfpy.formats.maude import maude_export, write_maude
from asfpy.terms.matching import Search, match
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import size, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Var
from tests.formats.maude_runner import needs_maude, run

CASES = 60 * int(os.environ.get("ASFPY_SAMPLES", "1"))

S, ITEM = Sort("S"), Sort("ITEM")
A, B = (Symbol(name, (), ITEM) for name in "ab")
C, NIL, ONE = (Symbol(name, (), S) for name in ("c", "nil", "one"))
INJECT, WRAP = Symbol("_", (ITEM,), S, mixfix=True), Symbol("wrap", (S,), S)
EDGE = Symbol("edge", (S, S), ITEM, comm=True)
#: Some share a unit, and each unit is an ordinary element to the others.
OPERATORS = {
    name: Symbol(name, (S, S), S, assoc="A" in name, comm="C" in name, unit=unit)
    for unit, names in ((None, "free A C AC"), (NIL, "U ACU"), (ONE, "CU AU"))
    for name in names.split()
}
SYSTEM = System("M", (S, ITEM), (A, B, C, NIL, ONE, INJECT, WRAP, EDGE, *OPERATORS.values()), ())
X, Y, Z = (Var(name, S) for name in "xyz")
J, K = (Var(name, ITEM) for name in "jk")

each_operator = pytest.mark.parametrize("f", OPERATORS.values(), ids=OPERATORS)


def generate(rng, operators, depth, leaves, root=None):
    def below():
        return generate(rng, operators, depth - 1, leaves)

    chance = rng.random()
    if root or (depth > 0 and chance < 0.35):
        f = root or rng.choice(operators)
        return App(f, tuple(below() for _ in range(rng.choice([2, 2, 3]) if f.assoc else 2)))
    if depth > 0 and chance < 0.4:
        return App(WRAP, (below(),))
    leaf = App(EDGE, (below(), below())) if depth > 0 and chance < 0.45 else rng.choice(leaves)
    return leaf if leaf.sort is S else App(INJECT, (leaf,))


@functools.cache
def cases(f):
    """Patterns that start with `f`, and subjects. Most of those hold an instance."""
    rng, found = random.Random(f.name), {}
    constants = [App(c) for c in (A, A, B, B, C, C, NIL, ONE)]
    while len(found) < CASES:
        operators = [f, *rng.sample(list(OPERATORS.values()), 2)]
        pattern = generate(rng, operators, 2, [X, X, X, Y, Y, Z, J, K] * 2 + constants, f)
        values = {x: generate(rng, [f, *operators], 1, constants) for x in (X, Y, Z)}
        subject = substitute(pattern, values | {x: App(rng.choice([A, B])) for x in (J, K)})
        others = [generate(rng, operators, 1, constants) for _ in range(2)]
        if (chance := rng.random()) < 0.2:
            subject = generate(rng, operators, 2, constants, rng.choice(operators))
        elif chance < 0.5 and f.assoc:
            subject = App(f, (others[0], subject, others[1]))
        if size(subject) < 18 and isinstance(pattern, App) and pattern.symbol is f:
            found[pattern, subject] = None
    return list(found)


def spread(f, term):
    if f.unit and term == (f.unit,):
        return ()
    return term[1:] if f.assoc and term[0] is f else (term,)


def apply(f, args):
    if f.has_laws:
        args = [item for arg in args for item in spread(f, arg)]
        if len(args) < 2:
            return args[0] if args else (f.unit,)
    return (f, *(sorted(args, key=hash) if f.comm else args))


def plain(term, values=None):
    if isinstance(term, Var):
        return values[term]
    return apply(term.symbol, [plain(arg, values) for arg in term.args])


def parts(term):
    """Each part of a list or bag with two elements or more, and what is before and after it."""
    f, *items = term
    for count in range(2, len(items) + 1) if f.assoc else ():
        for chosen in itertools.combinations(range(len(items)), count):
            if f.comm or chosen[-1] - chosen[0] < count:
                rest = tuple(item for i, item in enumerate(items) if i not in chosen)
                start = 0 if f.comm else chosen[0]
                yield apply(f, [items[i] for i in chosen]), rest[:start], rest[start:]


def pieces(term):
    return {term, *(part for part, *_ in parts(term))}.union(*map(pieces, term[1:]))


@functools.lru_cache(maxsize=4096)
def weight(term):
    """No law changes the number of constants that are no units."""
    return (term[0] in (A, B, C)) + sum(map(weight, term[1:]))


def occurrences(term, x):
    return term == x if isinstance(term, Var) else sum(occurrences(arg, x) for arg in term.args)


def brute_force(pattern, subject):
    """Try each piece of the subject, and each unit, for each variable."""
    options, names = pieces(subject) | {(NIL,), (ONE,)}, variables(pattern)
    ways = [({}, weight(subject) - weight(plain(pattern, dict.fromkeys(names, (NIL,)))))]
    for x in names:
        costs = {t: weight(t) * occurrences(pattern, x) for t in options if t[0].result is x.sort}
        ways = [(w | {x: t}, n - cost) for w, n in ways for t, cost in costs.items() if cost <= n]
    return {frozenset(w.items()) for w, n in ways if not n and plain(pattern, w) == subject}


def frozen(found):
    return frozenset((x, plain(value)) for x, value in found.items())


def once_each(items):
    items = list(items)
    assert len(items) == len(set(items))
    return set(items)


def our_matches(pattern, subject):
    return once_each(map(frozen, Search().matches(pattern, subject, {})))


def our_redexes(pattern, subject, greedy=False):
    def side(items):
        return tuple(sorted(map(plain, items), key=hash if pattern.symbol.comm else lambda _: 0))

    found = Search().redexes(pattern, subject, set(variables(pattern) if greedy else ()))
    return once_each((frozen(m.found), side(m.before), side(m.after)) for m in found)


@each_operator
def test_the_matches_are_those_of_a_brute_force_search(f):
    counts = set()
    for pattern, subject in cases(f):
        expected = brute_force(pattern, plain(subject))
        assert our_matches(pattern, subject) == expected, (pattern, subject)
        assert match(pattern, subject) == next(Search().matches(pattern, subject, {}), None)
        counts.add(min(len(expected), 2))
    assert counts >= ({0, 1, 2} if f.has_laws else {0, 1})


@each_operator
def test_a_bound_variable_keeps_its_value(f):
    for pattern, subject in cases(f):
        every = list(Search().matches(pattern, subject, {}))
        for x, value in every[-1].items() if every else ():
            found = once_each(map(frozen, Search().matches(pattern, subject, {x: value})))
            assert found == {frozen(m) for m in every if m[x] == value}, (pattern, subject, x)


@each_operator
def test_the_redexes_are_those_of_a_brute_force_search(f):
    for pattern, subject in cases(f):
        whole, expected = plain(subject), set()
        if whole[0] is f and f.assoc:
            for part, *around in set(parts(whole)):
                expected |= {(found, *around) for found in brute_force(pattern, part)}
        elif whole[0] is f:  # Where a unit takes the root away, a collapsed instance applies.
            for found in brute_force(pattern, whole):
                if all(spread(f, plain(arg, dict(found))) for arg in pattern.args):
                    expected.add((found, (), ()))
        assert our_redexes(pattern, subject) == expected, (pattern, subject)
        greedy = our_redexes(pattern, subject, greedy=True)
        assert (greedy <= expected, bool(greedy)) == (True, bool(expected)), (pattern, subject)


@pytest.mark.parametrize("f", [OPERATORS["A"], OPERATORS["AU"]], ids=str)
def test_earlier_variables_of_a_list_take_the_shortest_runs_first(f):
    def lengths(pattern, found):
        values = {x: plain(value) for x, value in found.items()}
        return [len(spread(f, plain(arg, values))) for arg in pattern.args]

    for pattern, subject in cases(f):
        if all(isinstance(arg, Var) or size(arg) <= 2 for arg in pattern.args):
            order = [lengths(pattern, found) for found in Search().matches(pattern, subject, {})]
            assert order == sorted(order), (pattern, subject)
            found = Search().redexes(pattern, subject)
            order = [(len(m.before), lengths(pattern, m.found)) for m in found]
            assert order == sorted(order), (pattern, subject)


def ask_maude(command, pairs):
    """For each pattern and subject, Maude's matches, each with the part that it matched."""
    export = maude_export(SYSTEM, [X, Y, Z, J, K])
    meanings = {name: item for item, name in export.names.items()}

    def read(text):
        stack = [[]]
        for token in re.findall(r"[\w-]+\(?|\)", text):
            if token.endswith("("):
                stack.append([meanings[token[:-1]]])
            else:
                f, *args = stack.pop() if token == ")" else [meanings[token]]
                stack[-1].append(apply(f, args))
        return stack[0][0]

    def matcher(text, subject):
        part = re.search(r"Matched portion = (?!\(whole)(.*)", text)
        values = frozenset((meanings[x], read(t)) for x, t in re.findall(r"(\w+) --> (.*)", text))
        return values, read(part[1]) if part else plain(subject)

    text = write_maude(SYSTEM).replace("endfm", "vars x y z : S . vars j k : ITEM . endfm")
    text += "".join(f"{command} {export.text(p)} <=? {export.text(s)} .\n" for p, s in pairs)
    for (pattern, subject), answer in zip(pairs, run(text).split("Decision time")[1:], strict=True):
        yield pattern, subject, {matcher(m, subject) for m in answer.split("Matcher")[1:]}


@needs_maude
@each_operator
def test_the_matches_are_those_of_maude(f):
    for pattern, subject, theirs in ask_maude("match", cases(f)):
        assert our_matches(pattern, subject) == {found for found, _ in theirs}, (pattern, subject)


@needs_maude
@pytest.mark.parametrize("f", [f for f in OPERATORS.values() if f.assoc], ids=str)
def test_the_redexes_are_those_of_maude(f):
    pairs = [(pattern, subject) for pattern, subject in cases(f) if subject.symbol is f]
    for pattern, subject, theirs in ask_maude("xmatch", pairs):
        ours = {(found, plain(pattern, dict(found))) for found, *_ in our_redexes(pattern, subject)}
        assert ours == {(found, part) for found, part in theirs if part[0] is f}, (pattern, subject)
