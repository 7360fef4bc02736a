"""PICO, maps and long strings: python -m tests.benchmarks.language [library|strings]

Each answer is compared with one that Python computes. Times are processor time.
"""

import sys
from statistics import median

from asfpy.formats.loading import load
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from tests.benchmarks.measure import evaluate, print_table, run, run_parts
from tests.formats import maude_runner

ROUNDS = 3
ITERATIONS, KEYS, PRIME = 10**6, 10**5, 1000003
LOOP = f"""run(begin declare 'n : integer, 'output : integer; 'n := {ITERATIONS}; \
while 'n do 'output := 'output + 'n; 'n := 'n - 1 od end)"""
#: The keys are all different, and come in no order.
TABLE = """
module Table
begin
  exports
    begin
      functions
        fill : INTEGER # MAP -> MAP
        total : INTEGER # MAP # INTEGER -> INTEGER
        key : INTEGER -> {sort}
    end
  imports
    Identifiers,
    Maps {{Keys bound by [KEY -> {sort}] to {module},
          Values bound by [VALUE -> INTEGER] to Integers}}
  variables
    m : -> MAP
    n, sum : -> INTEGER
  equations
    [1] fill(0, m) = m
    [2] fill(n, m) = fill(n - 1, put(m, key(n), n)) otherwise
    [3] total(0, m, sum) = sum
    [4] total(n, m, sum) = total(n - 1, m, sum + get(m, key(n), 0)) otherwise
    [5] key(n) = {key}
end Table
"""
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
    if outcome.out.strip().removesuffix(" :: VALUE") != expected:
        sys.exit(f"the answer is {outcome.out[:200]}, and should be {expected[:200]}")
    return outcome


def beside_maude(folder, module, text, expected):
    """One round: both tools' time for the reduction, then for the whole process, and the steps."""
    system = load(str(module)).system
    read = notation_of(system).read
    term = read(text)
    script = maude_runner.script(system, [term])
    maude = run(maude_runner.COMMAND, script, preexec_fn=maude_runner.unlimit_stack)
    (answer,) = maude_runner.answers(system, [term], maude.out)
    if answer.text != "".join(prefix_chunks(read(expected, sort=term.sort))):
        sys.exit(f"Maude's answer is {answer.text[:200]}, and should be {expected}")
    for _ in ("cold", "cached"):
        ours = checked(evaluate(folder, "--engine", "native", module, text), expected)
    # On a busy machine, Maude's own clock can show more than its process has used.
    return min(answer.cpu, maude.cpu), ours.figure("cpu"), maude.cpu, ours.cpu, ours.figure("steps")


def library(folder):
    cases = {"PICO loop": ("PICO", LOOP, str(sum(range(ITERATIONS + 1))))}
    scattered = f"n * 7919 mod {PRIME}"
    for module, sort, key in (
        ("Integers", "INTEGER", scattered),
        ("Identifiers", "ID", f'id("key" ++ string({scattered}))'),
    ):
        path = folder / sort / "Table.asf"
        path.parent.mkdir()
        path.write_text(TABLE.format(module=module, sort=sort, key=key), encoding="utf-8")
        term = f"total({KEYS}, fill({KEYS}, empty), 0)"
        cases[f"Map of {module.lower()}"] = path, term, str(sum(range(KEYS + 1)))
    rows = []
    for name, case in cases.items():
        rounds = [beside_maude(folder, *case) for _ in range(ROUNDS)]
        *times, steps = map(median, zip(*rounds, strict=True))
        rows.append([name, f"{steps / 1e6:.0f}"])
        for theirs, ours in (times[:2], times[2:]):
            rows[-1] += f"{theirs:.2f}", f"{ours:.2f}", f"{theirs / ours:.1f}"
    reduction = ["Maude, s", "Native, s", "Times faster"]
    whole = ["All of Maude, s", "All of asfpy, s", "Times faster"]
    print_table(rows, ["Run", "Million steps", *reduction, *whole])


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
    run_parts(__doc__, library, strings)
