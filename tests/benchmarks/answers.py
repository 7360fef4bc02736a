"""Every answer of the Rewrite Engines Competition: python -m tests.benchmarks.answers

ASFPY_CORPUS names a folder with `rec/answers.tsv`. The Python engine gets the shorter benchmarks.
"""

import csv
import hashlib
import os
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import evaluate, print_table


def benchmarks(corpus):
    """Each file, the rewrites that Maude takes, and the SHA-256 of its output."""
    with Path(corpus, "rec", "answers.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            yield (
                Path(corpus, "rec", f"{row['name']}.rec"),
                int(row["maude_rewrites"]),
                row["sha256"],
            )


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()


def main():
    rows, wrong = [], []
    with tempfile.TemporaryDirectory() as cache:
        for engine, most in (("native", float("inf")), ("python", 10**6)):
            chosen = [b for b in benchmarks(os.environ["ASFPY_CORPUS"]) if b[1] < most]
            missed = [
                f"{path.stem} ({engine})"
                for path, _, answer in chosen
                if digest(evaluate(cache, "--engine", engine, path).out) != answer
            ]
            rows.append([engine, len(chosen), len(chosen) - len(missed)])
            wrong += missed
    print_table(rows, ["Engine", "Benchmarks", "Right"])
    sys.exit(f"wrong: {', '.join(wrong)}" if wrong else 0)


if __name__ == "__main__":
    main()
