"""Hold the checker's verdicts on generated module trees to an independent oracle."""

import argparse
import functools
import os
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.oracle.generator import generate
from tests.oracle.modules import text
from tests.oracle.trial import trial

OUTCOMES = ["proved", "refuted", "open"]


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.oracle", description=__doc__)
    parser.add_argument("--trees", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--jobs", type=int, default=1, metavar="N")
    parser.add_argument("--timeout", type=float, default=2, metavar="S", help="for each module")
    parser.add_argument("--show", type=int, metavar="SEED", help="print this tree and try it alone")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.trees)
    if options.show is not None:
        seeds = [options.show]
        print(text(generate(options.show)[0]))
    totals, failed = Counter(), 0
    with tempfile.TemporaryDirectory() as cache, ProcessPoolExecutor(options.jobs) as pool:
        os.environ["ASFPY_CACHE"] = cache
        run = functools.partial(trial, timeout=options.timeout)
        for faults, rejections, counts in (pool.map if options.jobs > 1 else map)(run, seeds):
            for line in faults + rejections:
                print(line, flush=True)
            totals.update(counts)
            failed += bool(faults)
    print(f"{len(seeds)} trees, {failed} with a contradiction or a crash")
    print("".join(f"{outcome:>8}" for outcome in OUTCOMES), " deciding properties of modules with")
    for name in sorted({name for kind, name in totals if kind in OUTCOMES}):
        print("".join(f"{totals[outcome, name]:8}" for outcome in OUTCOMES), "", name)
    for (kind, name), count in sorted(totals.items()):
        if kind not in OUTCOMES:
            print(f"{count:8.0f}  {kind}: {name}")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
