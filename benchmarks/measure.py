"""Timing whole processes, and printing the results."""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

_judging = ContextVar("judging", default=True)
_noted = defaultdict(list)


class Run(NamedTuple):
    seconds: float
    megabytes: int
    output: bytes


def run(program, *arguments, expect=(0,)):
    """Runs a program of this environment, and takes its wall time and peak memory."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        command = [Path(sys.executable).with_name(program), *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        with _watching_memory(process.pid) as samples:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in expect:
            sys.exit(f"{program} ended with {process.returncode}: {errors.read().decode()[-2000:]}")
        alone = usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, max([alone, *samples]), output.read())


@contextmanager
def _watching_memory(pid):
    """Gives a list that fills with the megabytes of a process and its children together. Only Linux tells these."""
    samples, ended = [], threading.Event()

    def watch():
        while not ended.wait(0.1):
            with suppress(OSError):
                samples.append(_resident_pages(pid) * os.sysconf("SC_PAGE_SIZE") // 2**20)

    threading.Thread(target=watch, daemon=True).start()
    yield samples
    ended.set()


def _resident_pages(pid):
    folder = Path("/proc", str(pid))
    children = [child for file in folder.glob("task/*/children") for child in file.read_text().split()]
    return int((folder / "statm").read_text().split()[1]) + sum(map(_resident_pages, children))


def megabytes_on_disk(folder):
    """Counts a file with several hard links once."""
    stats = (path.lstat() for path in Path(folder).rglob("*"))
    return sum({stat.st_ino: stat.st_size for stat in stats}.values()) // 2**20


def median_seconds(runs):
    return statistics.median(each.seconds for each in runs)


def percentile_95(values):
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def megabytes_in_use(pid):
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) // 1024


def report(what, figures, target, met):
    verdict = f"{target} | {'met' if met else 'MISSED'}" if _judging.get() else "|"
    print(f"| {what} | {figures} | {verdict} |", flush=True)


def rounds():
    """Yields a number for each of three rounds, and then reports the median of each figure that `note` was given.

    ROUNDS in the environment asks for another number.
    """
    yield from range(int(os.environ.get("ROUNDS", "3")))
    for (what, unit, at_most, at_least), runs in _noted.items():
        runs.sort()
        value, detail = runs[len(runs) // 2]
        spread = f" ({_rounded(runs[0][0])} to {_rounded(runs[-1][0])})" if len(runs) > 1 else ""
        target = f"{at_most or at_least:,} {unit}" if at_most or at_least else ""
        with with_targets(_judging.get() and bool(target)):
            met = value <= at_most if at_most else value >= (at_least or 0)
            report(what, f"{_rounded(value)} {unit}{spread}{detail and '; '}{detail}", target, met)
    _noted.clear()


def note(what, value, unit, detail="", *, at_most=None, at_least=None):
    """Notes one round's figure, with its target."""
    _noted[what, unit, at_most, at_least].append((value, detail))


def _rounded(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


@contextmanager
def with_targets(apply):
    token = _judging.set(apply)
    yield
    _judging.reset(token)
