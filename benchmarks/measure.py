"""Timing whole processes, and printing the results."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

_judging = ContextVar("judging", default=True)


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
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in expect:
            sys.exit(f"{program} ended with {process.returncode}: {errors.read().decode()[-2000:]}")
        return Run(seconds, usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10), output.read())


def median_seconds(runs):
    return statistics.median(each.seconds for each in runs)


def percentile_95(values):
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def megabytes_in_use(pid):
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) // 1024


def report(what, figures, target, met):
    verdict = f"{target} | {'met' if met else 'MISSED'}" if _judging.get() else "|"
    print(f"| {what} | {figures} | {verdict} |", flush=True)


@contextmanager
def with_targets(apply):
    token = _judging.set(apply)
    yield
    _judging.reset(token)
