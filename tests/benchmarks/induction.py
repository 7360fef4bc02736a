"""Prove or refute the problems of TIP in `induction/` of the corpus, with no hints."""

import argparse
import csv
import json
import os
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tabulate import tabulate

WRONG = {("proved", "NO"), ("refuted", "YES")}


def prove(path, timeout):
    command = [sys.executable, "-m", "asfpy", "prove", path, "--json", "--timeout", str(timeout)]
    start = time.monotonic()
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return json.loads(output)["laws"][0]["verdict"] if output else "error", time.monotonic() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", default=["isaplanner", "prod", "tip2015", "false"])
    parser.add_argument("--timeout", type=float, default=20)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    corpus = Path(os.environ["ASFPY_CORPUS"], "induction")
    with (corpus / "answers.tsv").open() as file:
        every = csv.DictReader(file, delimiter="\t")
        rows = [row for row in every if Path(row["file"]).parent.name in options.folders]
    counts = {folder: Counter() for folder in options.folders}
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(lambda row: prove(corpus / row["file"], options.timeout), rows)
        for row, (verdict, seconds) in zip(rows, results, strict=True):
            print(f"{row['file']}\t{row['answer']}\t{verdict}\t{seconds:.1f}", file=sys.stderr)
            is_wrong = (verdict, row["answer"]) in WRONG
            tally = counts[Path(row["file"]).parent.name]
            tally.update(["problems", verdict], wrong=is_wrong, vampire=row["vampire"] == "YES")
    columns = ["problems", "proved", "vampire", "refuted", "wrong", "error"]
    table = [[folder, *(tally[c] for c in columns)] for folder, tally in counts.items()]
    print(tabulate(table, ["Set", *map(str.capitalize, columns)], tablefmt="pipe"))
    return any(tally["wrong"] or tally["error"] for tally in counts.values())


if __name__ == "__main__":
    sys.exit(main())
