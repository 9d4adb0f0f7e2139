"""Descant beside Oxigraph and FastAPI, at 5,000, 50,000 and 500,000 concepts. Name some sizes to run only those."""

import random
import sys
import tempfile
import time
from pathlib import Path

import serving_cases
from generate import NAMESPACE, generate, labels
from measure import median_seconds, megabytes_in_use, report, run, with_targets
from server import serving, serving_oxigraph

TARGETS_FROM = 500_000

_PEER_LOAD = (
    "import sys, pyoxigraph; store = pyoxigraph.Store(sys.argv[1]); store.bulk_load(path=sys.argv[2]); store.optimize()"
)


def load(file, store, database, size):
    """The seconds that loading takes, and that validating takes."""
    theirs = run("python", "-c", _PEER_LOAD, database, file)
    ours = run("descant", "load", file, "--id", "v", "--store", store)
    ratio = ours.seconds / theirs.seconds
    figures = f"{ours.seconds:.1f} s against {theirs.seconds:.1f} s: {ratio:.1f} times its time"
    report(f"Load {size:,}, with validation and indexes", figures, "3 times", ratio <= 3)
    report("The same, memory at the peak", f"{ours.megabytes:,} MB", "4 GB", ours.megabytes <= 4096)
    checked = run("descant", "validate", file, expect=(0, 1))
    figures = f"{checked.seconds:.1f} s, and {checked.megabytes:,} MB at the peak"
    report(f"Validate {size:,} by every rule", figures, "4 GB", checked.megabytes <= 4096)
    return ours.seconds, checked.seconds


def serve(store, database, size):
    names = labels(size, random.Random(1))
    with serving(store) as ours:
        ours.get("/api/vocabularies/v/concept", params={"uri": f"{NAMESPACE}c99"}).raise_for_status()
        seconds = time.perf_counter() - ours.started
        report(f"Start to first answer, {size:,}", f"{seconds:.1f} s", "2 s", seconds < 2)
        with serving_oxigraph(database) as peer:
            # First, since the other cases take the peer through its whole database and so warm its cache.
            serving_cases.sparql_mix(ours, peer, size, names)
            serving_cases.explosion(ours, peer, size)
            serving_cases.prefix_search(ours, peer, size, names)
            serving_cases.infix_search(ours, peer, size, names)
        serving_cases.lookup(ours, size)
        used = megabytes_in_use(ours.pid)
        report("The server's memory after all of these", f"{used:,} MB", "500 MB", used < 500)


if __name__ == "__main__":
    times = {}
    for size in list(map(int, sys.argv[1:])) or (5_000, 50_000, 500_000):
        with tempfile.TemporaryDirectory() as scratch, with_targets(size >= TARGETS_FROM):
            store, database = Path(scratch, "store"), Path(scratch, "oxigraph")
            times[size] = load(generate(size, scratch), store, database, size)
            serve(store, database, size)
    if times.keys() >= {50_000, 500_000}:
        for what, small, large in zip(("Loading", "Validation"), times[50_000], times[500_000], strict=True):
            report(f"{what}, from 50,000 to 500,000", f"{large / small:.1f}-fold", "13-fold", large / small <= 13)
    seconds = median_seconds([run("descant", "--help") for _ in range(5)])
    report("`descant --help`", f"{seconds:.2f} s", "at once", seconds < 0.5)
