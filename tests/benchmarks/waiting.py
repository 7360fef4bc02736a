"""Whole commands beside another checkout: python -m tests.benchmarks.waiting OTHER [start|rules]

This Python runs both, in turn, so it needs the dependencies of both.
"""

import compileall
import functools
import os
import shutil
import statistics
import sys
from pathlib import Path

from tests.benchmarks.measure import print_table, run, run_parts
from tests.benchmarks.scaling import many_rules

SMALL = [["NAT", "S0 + S0"], ["POLY", "times(1; 2; 3; nil, 4; 5; nil)"]]


@functools.cache
def checkouts():
    both = OTHER, Path(__file__).resolve().parents[2]
    for checkout in both:
        compileall.compile_dir(checkout / "asfpy", quiet=1)
    return both


def compare(title, folder, arguments, rounds):
    """The rows for a run with an empty cache, and for the next."""
    runs = {(kind, c): [] for kind in ("cold", "cached") for c in checkouts()}
    command = [sys.executable, "-m", "asfpy", "eval", *arguments]
    for _ in range(rounds):
        for checkout in checkouts():
            shutil.rmtree(folder / "cache", ignore_errors=True)
            places = {"ASFPY_CACHE": str(folder / "cache"), "PYTHONPATH": str(checkout)}
            for kind in ("cold", "cached"):
                runs[kind, checkout].append(run(command, cwd=folder, env=os.environ | places))
    assert len({done.out for group in runs.values() for done in group}) == 1
    for kind in ("cold", "cached"):
        row = [f"{title}, {kind}"]
        for clock in ("cpu", "seconds"):
            times = ([getattr(done, clock) for done in runs[kind, c]] for c in checkouts())
            other, ours = map(statistics.median, times)
            row += [f"{other:.3f}", f"{ours:.3f}", f"{ours / other:.2f}"]
        yield row


def show(rows):
    processor = ["Other, processor s", "This, processor s", "Ratio"]
    print_table(rows, ["Run", *processor, "Other, real s", "This, real s", "Ratio"])


def start(folder):
    show([row for arguments in SMALL for row in compare(arguments[0], folder, arguments, 15)])


def rules(folder):
    (folder / "many.rec").write_text(many_rules(5000))
    show(list(compare("5,000 rules", folder, ["--engine", "native", "many.rec"], 3)))


if __name__ == "__main__":
    if len(sys.argv) < 2 or not Path(sys.argv[1], "asfpy").is_dir():
        sys.exit(__doc__)
    OTHER = Path(sys.argv.pop(1)).resolve()
    run_parts(__doc__, start, rules)
