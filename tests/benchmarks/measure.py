"""What the benchmarks share: running a command, and taking its time and memory. Linux only."""

import argparse
import contextlib
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import attrs
from tabulate import tabulate


@attrs.frozen
class Run:
    seconds: float
    #: The peaks of all its processes, added up.
    megabytes: float
    out: str = attrs.field(repr=False)
    err: str
    #: The processor time of all its processes, in seconds.
    cpu: float

    def figure(self, name):
        """A figure that `--stats` or `--parallelism` reported."""
        return float(re.search(rf"\b{name}=([\d.]+)", self.err)[1])


def run(command, stdin="", status=0, **options):
    peaks = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        paths = [Path(folder, name) for name in ("in", "out", "err")]
        paths[0].write_text(stdin, encoding="utf-8")
        given, out, err = (
            stack.enter_context(p.open(m)) for p, m in zip(paths, "rww", strict=True)
        )
        start, used = time.perf_counter(), _cpu_of_children()
        process = subprocess.Popen(command, stdin=given, stdout=out, stderr=err, **options)
        while process.poll() is None:
            _sample(process.pid, peaks)
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        texts = [path.read_text(encoding="utf-8") for path in paths[1:]]
    if process.returncode != status:
        sys.exit(f"{command[:6]} ended with status {process.returncode}:\n{texts[1][:2000]}")
    return Run(seconds, sum(peaks.values()) / 1024, *texts, _cpu_of_children() - used)


def _cpu_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _sample(pid, peaks):
    with contextlib.suppress(OSError, TypeError):
        peaks[pid] = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            _sample(child, peaks)


def evaluate(cache, *arguments, stdin="", status=0):
    """Run `asfpy eval --stats` with a cache folder. It makes every step, as the peers do."""
    arguments = ["--stats", "--no-shortcuts", *map(str, arguments)]
    command = [Path(sys.executable).with_name("asfpy"), "eval", *arguments]
    # An installed package has its byte code, and does not compile itself at every start.
    environment = {**os.environ, "ASFPY_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    return run(command, stdin, status, env=environment)


def print_table(rows, headers):
    alignment = ["left", *["right"] * (len(headers) - 1)]
    print(tabulate(rows, headers, "pipe", disable_numparse=True, colalign=alignment), end="\n\n")


def run_parts(description, *functions):
    """Run the parts that the command line names, or all, each in a scratch folder."""
    parts = {part.__name__: part for part in functions}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", default=list(parts))
    for name in parser.parse_args().parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))
