"""asfpy beside Maude and OCaml, on the same flat rules: python -m tests.benchmarks.speed [NAME...]

ASFPY_CORPUS names a folder whose `rec/` holds the Rewrite Engines Competition's benchmarks. The
tools run in turn, their answers are compared, and each figure is the least measured:
on a shared machine, neighbours only ever add time.
"""

import argparse
import math
import os
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from asfpy.formats.loading import load
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from tests.benchmarks import ocaml, workloads
from tests.benchmarks.measure import evaluate, print_table, run
from tests.formats import maude_runner

COMPETITION = [
    *("benchexpr20", "benchsym22", "benchtree20", "evalexpr", "binarysearch", "bubblesort1000"),
    *("mergesort1000", "sieve2000", "hanoi20", "revnat10000"),
]
OURS = {"binary": workloads.binary, "cipher": workloads.cipher}
#: The compiled programs take a fraction of a second, so each round runs them so many times.
REPEATS = 5
OVERLAY = Path(__file__).with_name("approximate")
PRODUCT = "(1; 1; E) · (1; 1; E)"


def problem(name, folder):
    """The arguments of `asfpy eval`, the system and its terms."""
    if name == "MULP":
        system = load(name, [OVERLAY]).system
        return ["-I", OVERLAY, name, PRODUCT], system, [notation_of(system).read(PRODUCT)]
    if name in OURS:
        (path := Path(folder, f"{name}.rec")).write_text(OURS[name]()[0])
    else:
        path = Path(os.environ["ASFPY_CORPUS"], "rec", f"{name}.rec")
    module = load(path)
    return [path], module.system, module.terms


def in_prefix(system, printed):
    if system.prefix_notation:
        return printed.splitlines()
    return ["".join(prefix_chunks(notation_of(system).read(line))) for line in printed.splitlines()]


def one_round(name, with_python):
    with tempfile.TemporaryDirectory() as folder:
        arguments, system, terms = problem(name, folder)
        script = maude_runner.script(system, terms).replace(" [memo]", "")  # No shortcuts.
        maude = run(maude_runner.COMMAND, script, preexec_fn=maude_runner.unlimit_stack)
        answers = maude_runner.answers(system, terms, maude.out)
        if has_peer := name != "MULP":  # Its patterns match calls, which OCaml's cannot.
            ocaml.build(system, terms, folder)
        cold, cached, peers = evaluate(folder, "--engine", "native", *arguments), [], []
        for _ in range(REPEATS):
            cached.append(evaluate(folder, "--engine", "native", *arguments))
            peers += [ocaml.evaluate(folder)] if has_peer else []
        python = [evaluate(folder, "--engine", "python", *arguments)] if with_python else []
    expected = [answer.text for answer in answers]
    if any(in_prefix(system, other.out) != expected for other in [cold, *cached, *python, *peers]):
        sys.exit(f"the answers to {name} differ")
    if name in OURS and expected != [OURS[name]()[1]]:
        sys.exit(f"the answer to {name} is not Python's")
    return {
        "steps": cold.figure("steps"),
        "maude": sum(answer.cpu for answer in answers),
        "ocaml": min(peer.figure("cpu") for peer in peers) if peers else None,
        "native": min(ours.figure("cpu") for ours in cached),
        "python": python[0].figure("cpu") if python else None,
        "maude whole": maude.seconds,
        "cold": cold.seconds,
        "cached": min(ours.seconds for ours in cached),
        "maude memory": maude.megabytes,
        "memory": cached[0].megabytes,
    }


def measure(name, rounds, python_rounds):
    samples = [one_round(name, i < python_rounds) for i in range(rounds)]
    print(name, samples[-1], file=sys.stderr)
    found = {key: [s[key] for s in samples if s[key] is not None] for key in samples[0]}
    return {key: min(values) if values else math.nan for key, values in found.items()}


def _shown(figure, digits):
    return "" if math.isnan(figure) else f"{figure:.{digits}f}"


def report(figures):
    peers = ("maude", "ocaml")
    rows = [
        [
            name,
            f"{f['steps'] / 1e6:.0f}",
            *(_shown(f[key], 3) for key in (*peers, "native")),
            *(_shown(f[key] / f["native"], 1) for key in peers),
            _shown(f["python"], 1),
        ]
        for name, f in figures.items()
    ]
    if ten := [f for name, f in figures.items() if name in COMPETITION]:
        means = (f"{geometric_mean(f[key] / f['native'] for f in ten):.2f}" for key in peers)
        rows.insert(len(ten), ["geometric mean", "", "", "", "", *means, ""])
    times = ["Maude, s", "OCaml, s", "Native, s", "Times Maude", "Times OCaml", "Python, s"]
    print_table(rows, ["Reduction", "Million steps", *times])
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
    parser.add_argument("names", nargs="*", default=[*COMPETITION, *OURS, "MULP"])
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--python-rounds", type=int, default=1, help="the Python engine is slow")
    options = parser.parse_args()
    sys.setrecursionlimit(100_000)  # The translation to OCaml recurses on numerals.
    report({name: measure(name, options.rounds, options.python_rounds) for name in options.names})


if __name__ == "__main__":
    main()
