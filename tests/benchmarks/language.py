"""PICO, maps and long strings: python -m tests.benchmarks.language [library|strings]

Each answer is compared with one that Python computes. Times are processor time.
"""

import sys
from statistics import median

from tests.benchmarks.measure import evaluate, print_table, run_parts

ROUNDS = 3
TEXTS = """
module Texts
begin
  exports
    begin
      functions
        append : STRING # INTEGER -> STRING
        prepend : STRING # INTEGER -> STRING
        by-index : STRING # INTEGER # INTEGER -> INTEGER
        by-rest : STRING # INTEGER -> INTEGER
    end
  imports Strings
  variables
    s : -> STRING
    n, sum : -> INTEGER
  equations
    [1] append(s, n) = if(length(s) < n, append(s ++ chr(97 + length(s) mod 26), n), s)
    [2] prepend(s, n) = if(length(s) < n, prepend(chr(97 + length(s) mod 26) ++ s, n), s)
    [3] by-index(s, n, sum) = by-index(s, n + 1, sum + ord(substring(s, n, 1))) when n < length(s)
    [4] by-index(s, n, sum) = sum otherwise
    [5] by-rest("", sum) = sum
    [6] by-rest(s, sum) = by-rest(substring(s, 1, length(s) - 1), sum + ord(substring(s, 0, 1)))
      otherwise
end Texts
"""


def checked(outcome, expected):
    if outcome.out.strip() != expected:
        sys.exit(f"the answer is {outcome.out[:200]}, and should be {expected[:200]}")
    return outcome


def strings(folder):
    path = folder / "Texts.asf"
    path.write_text(TEXTS, encoding="utf-8")
    columns = []
    for engine, rounds in (("native", ROUNDS), ("python", 1)):
        for length in (10**5, 10**6):
            text = "".join(chr(97 + i % 26) for i in range(length))
            total = str(sum(map(ord, text)))
            cases = {
                "Appending": (f'append("", {length})', f'"{text}"'),
                "Prepending": (f'prepend("", {length})', f'"{text[::-1]}"'),
                "Walking by position": (f'by-index("{text}", 0, 0)', total),
                "Walking by taking the rest": (f'by-rest("{text}", 0)', total),
            }
            columns.append([])
            for term, expected in cases.values():
                runs = [
                    checked(evaluate(folder, "--engine", engine, path, "-", stdin=term), expected)
                    for _ in range(rounds)
                ]
                columns[-1].append(f"{median(r.figure('cpu') for r in runs):.3f}")
    headers = [f"{engine} 10{power}, s" for engine in ("Native", "Python") for power in "⁵⁶"]
    print_table(zip(cases, *columns, strict=True), ["Characters", *headers])


if __name__ == "__main__":
    run_parts(__doc__, strings)
