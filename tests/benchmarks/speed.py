"""asfpy beside Maude, on the same flat rules: python -m tests.benchmarks.speed [NAME...]

ASFPY_CORPUS names a folder whose `rec/` holds the Rewrite Engines Competition's benchmarks. The
two tools run in turn, their answers are compared, and each figure is a median.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

from asfpy.formats.loading import load
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from tests.benchmarks.measure import evaluate, print_table, run
from tests.formats import maude_runner

NAMES = [
    *("benchexpr20", "benchsym22", "benchtree20", "evalexpr", "binarysearch", "bubblesort1000"),
    *("mergesort1000", "sieve2000", "hanoi20", "revnat10000", "MULP"),
]
OVERLAY = Path(__file__).with_name("approximate")
PRODUCT = "(1; 1; E) · (1; 1; E)"


def problem(name):
    """The arguments of `asfpy eval`, the system and its terms."""
    if name == "MULP":
        system = load(name, [OVERLAY]).system
        return ["-I", OVERLAY, name, PRODUCT], system, [notation_of(system).read(PRODUCT)]
    path = Path(os.environ["ASFPY_CORPUS"], "rec", f"{name}.rec")
    module = load(path)
    return [path], module.system, module.terms


def in_prefix(system, printed):
    if system.prefix_notation:
        return printed.splitlines()
    return ["".join(prefix_chunks(notation_of(system).read(line))) for line in printed.splitlines()]


def one_round(name, with_python):
    arguments, system, terms = problem(name)
    script = maude_runner.script(system, terms)
    maude = run(maude_runner.COMMAND, script, preexec_fn=maude_runner.unlimit_stack)
    answers = maude_runner.answers(system, terms, maude.out)
    with tempfile.TemporaryDirectory() as cache:
        runs = [evaluate(cache, "--engine", "native", *arguments) for _ in ("cold", "cached")]
        runs += [evaluate(cache, "--engine", "python", *arguments)] if with_python else []
    if any(in_prefix(system, ours.out) != [answer.text for answer in answers] for ours in runs):
        sys.exit(f"the answers to {name} differ")
    cold, cached, *python = runs
    return {
        "steps": cached.figure("steps"),
        "maude": sum(answer.cpu for answer in answers),
        "native": cached.figure("cpu"),
        "python": python[0].figure("cpu") if python else None,
        "maude whole": maude.seconds,
        "cold": cold.seconds,
        "cached": cached.seconds,
        "maude memory": maude.megabytes,
        "memory": cached.megabytes,
    }


def measure(name, rounds, python_rounds):
    samples = [one_round(name, i < python_rounds) for i in range(rounds)]
    print(name, samples[-1], file=sys.stderr)
    found = {key: [s[key] for s in samples if s[key] is not None] for key in samples[0]}
    return {key: median(values) if values else float("nan") for key, values in found.items()}


def report(figures):
    rows = [
        [
            name,
            f"{f['steps'] / 1e6:.0f}",
            *(f"{f[key]:.3f}" for key in ("maude", "native")),
            f"{f['maude'] / f['native']:.1f}",
            f"{f['python']:.1f}",
            f"{f['python'] / f['maude']:.1f}",
        ]
        for name, f in figures.items()
    ]
    mean = geometric_mean(f["maude"] / f["native"] for f in figures.values())
    rows.append(["geometric mean", "", "", "", f"{mean:.1f}", "", ""])
    headers = [
        "Million steps",
        "Maude, s",
        "Native, s",
        "Times faster",
        "Python, s",
        "Times slower",
    ]
    print_table(rows, ["Reduction", *headers])
    rows = [
        [
            name,
            *(f"{f[key]:.2f}" for key in ("maude whole", "cold", "cached")),
            f"{f['maude whole'] / f['cached']:.1f}",
            *(f"{f[key]:.0f}" for key in ("maude memory", "memory")),
        ]
        for name, f in figures.items()
    ]
    headers = ["Maude, s", "Cold, s", "Cached, s", "Times faster", "Maude, MB", "asfpy, MB"]
    print_table(rows, ["Whole process", *headers])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--python-rounds", type=int, default=1, help="the Python engine is slow")
    options = parser.parse_args()
    report({name: measure(name, options.rounds, options.python_rounds) for name in options.names})


if __name__ == "__main__":
    main()
