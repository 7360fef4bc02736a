"""Verdicts on the competitions' problems: python -m tests.benchmarks.corpus [SUITE]

ASFPY_CORPUS names a folder with `termination/` and `confluence/`. Each holds ARI files and a table
of their answers and of what some competing tools said. A wrong answer, a crash or an overrun of
the limit fails the run.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import attrs

from tests.benchmarks.measure import print_table

PROPERTIES = {"termination": "terminating", "confluence": "confluent"}
ANSWERS = {"proved": "YES", "refuted": "NO"}
TOOLS = {"aprove": "AProVE", "natt": "NaTT", "csi": "CSI"}
#: Seconds allowed past the limit, for starting, loading and validating.
GRACE = 5


@attrs.frozen
class Attempt:
    problem: dict
    answer: str
    seconds: float
    fault: str = ""


def attempt(folder, problem, name, limit):
    command = [Path(sys.executable).with_name("asfpy"), "check", "--only", name, "--json"]
    command += ["--timeout", str(limit), folder / problem["file"]]
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "ASFPY_CACHE": cache}
        try:
            done = subprocess.run(
                command, capture_output=True, env=environment, timeout=limit + GRACE
            )
        except subprocess.TimeoutExpired:
            return Attempt(problem, "MAYBE", limit + GRACE, "the limit did not hold")
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 1, 3) or not done.stdout:
        return Attempt(problem, "MAYBE", seconds, f"status {done.returncode}: {done.stderr[-300:]}")
    verdict = json.loads(done.stdout)["modules"][-1]["properties"][name]["verdict"]
    answer = ANSWERS.get(verdict, "MAYBE")
    wrong = {answer, problem["answer"]} == {"YES", "NO"}
    return Attempt(problem, answer, seconds, "WRONG ANSWER" if wrong else "")


def run_suite(suite, options):
    folder = Path(os.environ["ASFPY_CORPUS"], suite)
    (table,) = folder.glob("*.tsv")
    problems = list(csv.DictReader(table.read_text("utf-8").splitlines(), delimiter="\t"))
    if options.sample:
        problems = random.Random(0).sample(problems, min(options.sample, len(problems)))

    def logged(problem):
        result = attempt(folder, problem, PROPERTIES[suite], options.timeout)
        line = f"{result.answer:5} {problem['answer']:4} {result.seconds:5.1f} s  {problem['file']}"
        print(f"{line}  {result.fault}".rstrip(), file=sys.stderr, flush=True)
        return result

    with ThreadPoolExecutor(options.jobs) as pool:
        attempts = list(pool.map(logged, problems))
    report(suite, attempts, options.timeout)
    return [f"{a.problem['file']}: {a.fault}" for a in attempts if a.fault]


def report(suite, attempts, limit):
    columns = {f"asfpy, {limit:g} s": [a.answer for a in attempts]}
    if limit > 2:
        columns["asfpy, in the first 2 s"] = [a.answer for a in attempts if a.seconds <= 2]
    for key in list(attempts[0].problem)[2:]:
        columns[TOOLS.get(key, key)] = [a.problem[key] for a in attempts]
    columns["Known"] = [a.problem["answer"] for a in attempts]
    rows = [[name, found.count("YES"), found.count("NO")] for name, found in columns.items()]
    print_table(rows, [f"{suite.capitalize()}, {len(attempts)} problems", "YES", "NO"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", nargs="?", choices=PROPERTIES, help="default: both")
    parser.add_argument("--sample", type=int, metavar="N", help="only N problems, always the same")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--jobs", type=int, default=1, metavar="N")
    options = parser.parse_args()
    if not os.environ.get("ASFPY_CORPUS"):
        parser.error("ASFPY_CORPUS does not name the folder of problems")
    suites = [options.suite] if options.suite else PROPERTIES
    if faults := [fault for suite in suites for fault in run_suite(suite, options)]:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
