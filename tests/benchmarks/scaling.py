"""How the engines scale: python -m tests.benchmarks.scaling [rules|modules|fft|flat]..."""

import gc
import math
import random
import resource
import time

from asfpy.formats.loading import load
from tests.benchmarks.measure import evaluate, print_table, run_parts


def many_rules(count):
    """A REC file of recursive functions, five rules each, that all lead to one another."""
    functions = range(count // 5)
    rules = []
    for i in functions:
        f, g = f"f{i}", f"f{max(i - 1, 0)}"
        rules += [
            f"{f}(z, nil) -> nil",
            f"{f}(z, cons(M, L)) -> cons(s(M), {g}(z, L))",
            f"{f}(s(N), nil) -> {g}(N, cons(N, nil))",
            f"{f}(s(N), cons(z, L)) -> cons(N, {f}(N, L))",
            f"{f}(s(N), cons(s(M), L)) -> {g}(N, {f}(M, L)) if N <> M",
        ]
    lines = [
        *("REC-SPEC Many", "SORTS", "Nat List", "CONS", "z : -> Nat", "s : Nat -> Nat"),
        *("nil : -> List", "cons : Nat List -> List", "OPNS"),
        *(f"f{i} : Nat List -> List" for i in functions),
        *("VARS", "N M : Nat", "L : List", "RULES", *rules),
        *("EVAL", f"f{functions[-1]}(s(s(s(z))), nil)", "END-SPEC"),
    ]
    return "\n".join(lines)


def many_modules(count):
    """The texts of modules, by name. Each imports three earlier ones, and so nearly all."""
    texts = {}
    for i in range(count):
        below = sorted({max(i - 2, 0), max(i - 3, 0), i // 2} - {i})
        calls = "".join(f"size{j}(wrap{j}(" for j in below) + "n" + "))" * len(below)
        texts[f"M{i}"] = f"""module M{i} begin
  exports begin
    sorts T{i}
    functions
      leaf{i} : -> T{i}
      node{i} : N # T{i} -> T{i}
      wrap{i} : N -> T{i}
      size{i} : T{i} -> N
  end
  imports {", ".join(f"M{j}" for j in below) or "NAT"}
  functions count : T{i} # N -> N
  variables n : -> N  t : -> T{i}
  equations
    [1] wrap{i}(n) = node{i}({calls}, leaf{i})
    [2] size{i}(t) = count(t, 0)
    [3] count(leaf{i}, n) = n
    [4] count(node{i}(_, t), n) = count(t, Sn)
end M{i}
"""
    return texts


def modules(folder):
    gc.set_threshold(50_000)  # As the command does.
    seconds = {}
    for count in (40, 400, 1600):
        for name, text in many_modules(count).items():
            (folder / f"{name}.asf").write_text(text)
        rounds = []
        for _ in range(3):
            start = time.process_time()
            assert load(f"M{count - 1}", [folder]).system.rules
            rounds.append(time.process_time() - start)
            gc.collect()
        seconds[count] = min(rounds)
    rows = [[f"{n:,}", f"{s:.3f}", f"{s / seconds[40]:.1f}"] for n, s in seconds.items()]
    print_table(rows, ["Modules", "Load, s", "Times that of 40"])


def children_cpu():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def rules(folder):
    rows = []
    for count in (1250, 2500, 5000):
        path = folder / "many.rec"
        path.write_text(many_rules(count))
        start = time.process_time()
        load(path)
        loading, start = time.process_time() - start, children_cpu()
        cold = evaluate(folder / str(count), "--engine", "native", path)
        cpu = children_cpu() - start
        cached = evaluate(folder / str(count), "--engine", "native", path)
        rows.append([count, *(f"{s:.1f}" for s in (loading, cold.seconds, cpu, cached.seconds))])
    print_table(rows, ["Rules", "Load, s", "With the build, s", "Of all cores, s", "Cached, s"])


def product(degree):
    """A term for POLY over floats, and the coefficients of its two factors."""
    r = random.Random(degree)
    factors = [[float(r.randint(1, 9)) for _ in range(degree + 1)] for _ in "ab"]
    lists = ["".join(f"{c}; " for c in factor) + "nil" for factor in factors]
    return f"times({', '.join(lists)})", factors


def fft(folder):
    rows = []
    for degree in (1000, 2000, 4000, 10_000):
        term, (a, b) = product(degree)
        arguments = ["-I", "fft-machine", "POLY", "-"]
        cold = evaluate(folder / str(degree), *arguments, stdin=term)
        evaluate(folder, "--engine", "native", *arguments, stdin="nil")
        cached = evaluate(folder, *arguments, stdin=term)
        found = [float(c) for c in cached.out.split(";")[:-1]]
        assert len(found) == 2 * degree + 1
        assert cold.out == cached.out
        error = max(
            abs(c - sum(a[i] * b[k - i] for i in range(max(0, k - degree), min(k, degree) + 1)))
            for k, c in list(enumerate(found))[:: degree // 1000]
        )
        points, steps = 2 ** (2 * degree).bit_length(), cached.figure("steps")
        figures = [steps / 1e6, steps / (points * math.log2(points)), cached.figure("cpu")]
        figures += [cold.seconds, cached.seconds]
        rows.append([degree, points, *(f"{x:.2f}" for x in figures), f"{error:.0e}"])
    headers = ["Degree", "Points n", "Million steps", "Steps / n log₂ n", "Reduction, s"]
    print_table(rows, [*headers, "Cold, s", "Cached, s", "Largest error"])


def flat(folder):
    path = folder / "churn.trs"
    path.write_text("(VAR x y) (RULES turn(pair(x, y)) -> turn(pair(y, x))  turn(a) -> b)")
    rows = []
    for steps in (10**6, 10**9):
        arguments = ["--engine", "native", "--max-steps", steps, path, "turn(pair(a, b))"]
        evaluate(folder, *arguments[:2], path, "a")
        done = evaluate(folder, *arguments, status=3)
        rows.append([f"{steps:,}", f"{done.seconds:.1f}", f"{done.megabytes:.0f}"])
    print_table(rows, ["Steps that each build a cell", "Whole process, s", "Peak, MB"])


if __name__ == "__main__":
    run_parts(__doc__, rules, modules, fft, flat)
