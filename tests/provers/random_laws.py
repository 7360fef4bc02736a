"""Generated laws, most of them false, for the prover with its own testing switched off.

Python decides each law by brute force. Run `python -m tests.provers.random_laws 2000` for many.
"""

import itertools
import sys
from collections import Counter, defaultdict
from random import Random
from unittest import mock

from asfpy.flatten.loader import Loader
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules.induction import holds
from asfpy.provers.induction.strategy import Induction
from asfpy.provers.induction.tester import ROWS, Tester
from asfpy.resources.budget import Budget

EQUATIONS = """
    plus(z, n) = n | plus(s(m), n) = s(plus(m, n))
  | minus(m, z) = m | minus(z, n) = z | minus(s(m), s(n)) = minus(m, n)
  | times(z, n) = z | times(s(m), n) = plus(n, times(m, n))
  | le(z, n) = true | le(s(m), z) = false | le(s(m), s(n)) = le(m, n)
  | half(s(s(n))) = s(half(n)) | half(n) = z otherwise
  | rest(m, z) = m | rest(m, s(n)) = if(le(m, n), m, rest(minus(m, s(n)), s(n)))
  | app(nil, l) = l | app(cons(n, k), l) = cons(n, app(k, l))
  | rev(nil) = nil | rev(cons(n, l)) = app(rev(l), cons(n, nil))
  | len(nil) = z | len(cons(n, l)) = s(len(l))
  | take(s(n), cons(m, l)) = cons(m, take(n, l)) | take(n, l) = nil otherwise
  | has(n, nil) = false | has(n, cons(n, l)) = true | has(n, cons(m, l)) = has(n, l) when m != n
  | ins(n, nil) = cons(n, nil) | ins(n, cons(m, l)) = cons(n, cons(m, l)) when le(n, m)
  | ins(n, cons(m, l)) = cons(m, ins(n, l)) otherwise
  | int(z) = 0 | int(s(n)) = int(n) + 1
  | nat(i) = if(i <= 0, z, s(nat(i - 1)))
  | up(zero) = next(zero) | up(next(c)) = next(next(c))
  | next(next(next(c))) = c
"""


def insert(n, items):
    i = next((i for i, m in enumerate(items) if n <= m), len(items))
    return (*items[:i], n, *items[i:])


#: For each function, its argument sorts and result sort, and what it means.
FUNCTIONS = {
    "z": ("N", lambda: 0),
    "s": ("NN", lambda n: n + 1),
    "plus": ("NNN", lambda m, n: m + n),
    "minus": ("NNN", lambda m, n: max(m - n, 0)),
    "times": ("NNN", lambda m, n: m * n),
    "le": ("NNB", lambda m, n: m <= n),
    "half": ("NN", lambda n: n // 2),
    "rest": ("NNN", lambda m, n: m % n if n else m),
    "nil": ("L", tuple),
    "cons": ("NLL", lambda n, items: (n, *items)),
    "app": ("LLL", lambda a, b: a + b),
    "rev": ("LL", lambda items: items[::-1]),
    "len": ("LN", len),
    "take": ("NLL", lambda n, items: items[:n]),
    "has": ("NLB", lambda n, items: n in items),
    "ins": ("NLL", insert),
    "int": ("NI", int),
    "nat": ("IN", lambda i: max(i, 0)),
    "zero": ("C", lambda: 0),
    "next": ("CC", lambda c: (c + 1) % 3),
    "up": ("CC", lambda c: (c + 1) % 3),
}
BUILT_IN = {
    "true": ("B", lambda: True),
    "false": ("B", lambda: False),
    "0": ("I", lambda: 0),
    "2": ("I", lambda: 2),
    "({} + {})": ("III", lambda i, j: i + j),
    "({} - {})": ("III", lambda i, j: i - j),
    "({} * {})": ("III", lambda i, j: i * j),
    "({} div 2)": ("II", lambda i: i // 2),
    "({} mod -3)": ("II", lambda i: i % -3),
    "abs({})": ("II", abs),
    "({} < {})": ("IIB", lambda i, j: i < j),
    "({} == {})": ("IIB", lambda i, j: i == j),
}
SORTS = {"N": "N", "L": "L", "C": "C", "B": "BOOL", "I": "INTEGER"}
VARIABLES = {"N": "mn", "L": "kl", "C": "c", "B": "", "I": "ij"}
VALUES = {
    "N": range(6),
    "L": [items for size in range(4) for items in itertools.product(range(3), repeat=size)],
    "C": range(3),
    "I": range(-4, 6),
}
SORT_OF = {name: sort for sort, names in VARIABLES.items() for name in names}
MEANINGS = FUNCTIONS | BUILT_IN


def term(sort, depth, rng):
    if VARIABLES[sort] and (not depth or rng.random() < 0.25):
        return rng.choice(VARIABLES[sort])
    name = rng.choice([name for name, (sorts, _) in MEANINGS.items() if sorts[-1] == sort])
    return (name, *(term(s, max(depth - 1, 0), rng) for s in MEANINGS[name][0][:-1]))


def value(t, case):
    return case[t] if isinstance(t, str) else MEANINGS[t[0]][1](*(value(a, case) for a in t[1:]))


def show(t):
    if isinstance(t, str):
        return t
    name, args = t[0], [show(arg) for arg in t[1:]]
    return name.format(*args) if "{" in name or not args else f"{name}({', '.join(args)})"


def names(t):
    return {t} if isinstance(t, str) else {x for arg in t[1:] for x in names(arg)}


def is_true(left, right, condition):
    own = sorted(names(("", left, right, condition)))
    every = itertools.product(*(VALUES[SORT_OF[x]] for x in own))
    cases = (dict(zip(own, values, strict=True)) for values in every)
    return all(value(left, c) == value(right, c) for c in cases if value(condition, c))


def laws(seed):
    """Each has sides that agree on a few small cases, so that it is nearly true."""
    rng = Random(seed)
    few = [{x: rng.choice(VALUES[s][: 2 + 2 * i]) for x, s in SORT_OF.items()} for i in range(4)]
    alike = defaultdict(list)
    while True:
        left = term(sort := rng.choice("NNLLBBIC"), rng.randint(1, 3), rng)
        group = alike[sort, *(value(left, case) for case in few)]
        if group and left not in group:
            condition = term("B", 2, rng) if rng.random() < 0.3 else ("true",)
            law = left, rng.choice(group), condition
            if 0 < len(names(("", *law))) < 4:
                yield law
        group.append(left)


def module(tests):
    functions = (
        f"{name} : {' # '.join(SORTS[s] for s in sorts[:-1])} -> {SORTS[sorts[-1]]}"
        for name, (sorts, _) in FUNCTIONS.items()
    )
    lines = [
        "module Laws begin exports begin sorts N, L, C functions",
        *functions,
        "end imports Integers variables",
        *(f"{x} : -> {SORTS[sort]}" for x, sort in SORT_OF.items()),
        "equations",
        *(f"[{i}] {text.strip()}" for i, text in enumerate(EQUATIONS.split("|"))),
        "tests",
        *(f"[{i}] {show(a)} = {show(b)} when {show(c)}" for i, (a, b, c) in enumerate(tests)),
        "end Laws",
    ]
    return Loader().load_text("\n".join(lines))


def trial(count, seed, seconds=0.15):
    """How many laws were true or false and proved or not, and the false ones that were proved."""
    chosen = list(itertools.islice(laws(seed), count))
    loaded = module(chosen)
    system, counts, wrong = loaded.system, Counter(), []
    with mock.patch.object(Tester, "support", lambda *_: ROWS):
        prover = Induction(Layer(system), system.constructors, trusting=False)
        prover.budget = Budget(60)
        prover.prepare(system.symbols)
        assert not prover.settle_overlaps(system.symbols, explore=False)
        for law, test in zip(chosen, loaded.tests, strict=True):
            prover.budget, fact = Budget(seconds), None
            with prover.within(1):
                if prover.is_safe(test.law.bare) and prover.law(test.law.bare, explore=False):
                    fact = holds(prover.theory, test.law, (), ())
            counts[truth := is_true(*law), bool(fact)] += 1
            wrong += [test.place.text.strip()] * (bool(fact) and not truth)
    return counts, wrong


if __name__ == "__main__":
    totals, faults = Counter(), []
    for batch in range(int(sys.argv[1]) // 50):
        counted, proved = trial(50, batch, 0.4)
        totals, faults = totals + counted, faults + proved
    for (truth, is_proved), number in sorted(totals.items()):
        print(f"{number:6} {str(truth).lower()}, {'proved' if is_proved else 'not proved'}")
    print(*faults, sep="\n")
    sys.exit(bool(faults))
