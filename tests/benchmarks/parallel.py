"""`--jobs`, and work and span in the FFT: python -m tests.benchmarks.parallel [jobs|span]"""

from statistics import median

from tests.benchmarks.measure import evaluate, print_table, run_parts

RECURSIONS = """
module Recursions
begin
  exports
    begin
      functions
        fib : INTEGER -> INTEGER
        collatz : INTEGER # INTEGER # INTEGER -> INTEGER
    end
  imports Integers
  variables
    n, k, steps : -> INTEGER
  equations
    [1] fib(n) = if(n < 2, n, fib(n - 1) + fib(n - 2))
    [2] collatz(0, k, steps) = steps
    [3] collatz(n, 1, steps) = collatz(n - 1, n, steps)
    [4] collatz(n, k, steps) = collatz(n, if(k mod 2 == 0, k div 2, 3 · k + 1), steps + 1)
end Recursions
"""
SERIES = """
module Terms
begin
  exports begin functions M : -> N end
  imports NAT
  equations [1] M = SS0
end Terms

module Series
begin
  imports ARCTAN {M' bound to Terms}
end Series
"""


def jobs(folder):
    path = folder / "Recursions.asf"
    path.write_text(RECURSIONS, encoding="utf-8")
    cases = {
        "`fib(40)`: divide and conquer": [path, "fib(40)"],
        "Collatz steps: nothing to split": [path, "collatz(300000, 1, 0)"],
    }
    rows = []
    for name, arguments in cases.items():
        runs = [
            [evaluate(folder, "--engine", "native", "--jobs", n, *arguments) for n in (1, 2)]
            for _ in range(4)
        ][1:]  # The first round builds.
        assert len({run.out for pair in runs for run in pair}) == 1
        one, two = (median(pair[i].seconds for pair in runs) for i in (0, 1))
        rows.append([name, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"])
    print_table(rows, ["Whole process", "`--jobs 1`, s", "`--jobs 2`, s", "Times faster"])


def listed(items, end):
    return "(" + "".join(f"{item}; " for item in items) + f"{end})"


def section_9():
    """The cases of the FFT paper's section 9: a name, the module and the term."""
    points = listed([f"({k}.0, 1.0)" for k in range(256)], "[C]")
    few = listed([f"({k}.0, 1.0)" for k in range(16)], "[C]")
    half, third, sixth = "+(-1; [Z])", "+(-1; 0; [Z])", "+(-1; -1; [Z])"
    exact = listed([f"({half}, {third})", f"({sixth}, {half})"] * 2, "[C]")
    others = listed([f"({third}, {sixth})", f"({half}, {third})"] * 2, "[C]")
    return [
        ("DFT: 16 points, over floats", "DFT", f"F({'S' * 4}0, {few})"),
        ("DFT: 256 points, over floats", "DFT", f"F({'S' * 8}0, {points})"),
        ("DFT: 4 points", "DFT", f"F(SS0, {exact})"),
        ("DIM: 4 products", "DFT", f"{exact} ∧ {others}"),
        ("SCAM: 4 products", "SCAM", f"({half}, {third}) · {exact}"),
        ("LADD: 4 sums", "DFT", f"{exact} + {others}"),
        ("ARCTAN: 3 terms at 1/2", "Series", f"A{half}"),
        ("CORT: a sum", "CORT", f"({half}, {third}) + ({sixth}, {half})"),
        ("CORT: a product", "CORT", f"({half}, {third}) · ({sixth}, {half})"),
        ("RED: 4 primes", "RED", "(+1; -S1; +1; -1; [Z]) ⊕ (-1; +1; -S1; +S1; [Z])"),
        ("MUL: 7 · 5² · 3² · 2³", "MUL", "N(S0; SS0; SS0; SSS0; [N])"),
    ]


def span(folder):
    rows = []
    (folder / "Series.asf").write_text(SERIES, encoding="utf-8")
    for case, module, term in section_9():
        overlay = ["-I", "fft-machine"] * ("floats" in case)
        done = evaluate(folder, "--parallelism", "-I", folder, *overlay, module, term)
        assert "stuck" not in done.err, done.err
        figures = [f"{done.figure(name):,.0f}" for name in ("work", "span")]
        rows.append([case, *figures, f"{done.figure('parallelism'):.1f}"])
    print_table(rows, ["Case", "Work", "Span", "Parallelism"])


if __name__ == "__main__":
    run_parts(__doc__, jobs, span)
