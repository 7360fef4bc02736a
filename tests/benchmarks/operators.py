"""Matching modulo laws, beside Maude: python -m tests.benchmarks.operators [beside_maude|growth]

Both tools get the same equations, from `laws/`. Each answer is compared with one that Python
computes. Times are processor time for the reduction alone.
"""

import functools
import math
import re
import sys
from pathlib import Path
from statistics import geometric_mean, median

from tests.benchmarks.measure import evaluate, print_table, run, run_parts
from tests.formats import maude_runner

FOLDER = Path(__file__).with_name("laws")
ROUNDS = 3
PRIME = 1000003


def items(count, bound):
    return [n * n * 7919 % PRIME % bound for n in range(count, 0, -1)]


def digest(numbers):
    return functools.reduce(lambda value, x: (value * 31 + x) % PRIME, numbers, 0)


@functools.cache
def traces(states):
    """Each process receives and then sends, and may do that together with a neighbour."""
    moves = [{i} for i, state in enumerate(states) if state < 2]
    moves += [{i, i + 1} for i in range(len(states) - 1) if states[i : i + 2] == (1, 0)]
    return sum(traces(tuple(s + (i in move) for i, s in enumerate(states))) for move in moves) or 1


def of_set(n):
    return "Collections", f"set({n})", n // 2


def of_map(n):
    return "Collections", f"map({n})", sum(range(n + 1)) + sum(range(n // 4 + 1))


def cases():
    queue = items(100_000, 1000)
    return {
        "Set of 200,000": of_set(200_000),
        "Map of 200,000": of_map(200_000),
        "Sorting 400 by list matching": (
            "Collections",
            "digest(sorted(list(400, 1000)), 0)",
            digest(sorted(items(400, 1000))),
        ),
        "Duplicates out of 1,000": (
            "Collections",
            "digest(unique(list(1000, 500)), 0)",
            digest(dict.fromkeys(items(1000, 500))),
        ),
        "Queue of 100,000, a million turns": (
            "Collections",
            "digest(rotate(1000001, list(100000, 1000)), 0)",
            digest(queue[1:] + queue[:1]),
        ),
        "Boolean ring, 16,383 monomials": ("Algebras", "monomials(any(14))", 2**14 - 1),
        "ACP, five processes": ("Algebras", "traces(relay(5))", traces((0,) * 5)),
        "Ten queens": ("Collections", "queens(10)", 724),
    }


def natively(folder, module, term, expected):
    outcome = evaluate(folder, "--engine", "native", FOLDER / f"{module}.asf", term)
    if outcome.out.split() != [str(expected)]:
        sys.exit(f"{term} gives {outcome.out[:200]}, and should give {expected}")
    return outcome.figure("cpu")


def in_maude(module, term, expected):
    script = f"{(FOLDER / f'{module}.maude').read_text(encoding='utf-8')}red {term} .\nquit\n"
    outcome = run(maude_runner.COMMAND, script, preexec_fn=maude_runner.unlimit_stack)
    found = re.search(r"in (\d+)ms cpu.*\nresult \S+: (.*)", outcome.out)
    if outcome.err or not found or found[2] != str(expected):
        sys.exit(f"Maude should give {expected} for {term}:\n{outcome.err}{outcome.out[-300:]}")
    return min(int(found[1]) / 1000, outcome.cpu)


def beside_maude(folder):
    rows, ratios = [], []
    for name, case in cases().items():
        rounds = [(in_maude(*case), natively(folder, *case)) for _ in range(ROUNDS)]
        theirs, ours = map(median, zip(*rounds, strict=True))
        ratios.append(theirs / ours)
        rows.append([name, f"{theirs:.2f}", f"{ours:.3f}", f"{ratios[-1]:.1f}"])
    rows.append(["Geometric mean", "", "", f"{geometric_mean(ratios):.1f}"])
    print_table(rows, ["Run", "Maude, s", "Native, s", "Times faster"])


def growth(folder):
    rows, sizes = [], (20_000, 200_000)
    for name, case in ("Set", of_set), ("Map", of_map):
        few, many = (median(natively(folder, *case(n)) for _ in range(5)) for n in sizes)
        rows.append([name, f"{few:.3f}", f"{many:.3f}", f"{many / few:.1f}"])
    rows.append(["n log n", "", "", f"{10 * math.log(sizes[1]) / math.log(sizes[0]):.1f}"])
    print_table(rows, ["Elements", "20,000, s", "200,000, s", "Growth"])


if __name__ == "__main__":
    run_parts(__doc__, beside_maude, growth)
