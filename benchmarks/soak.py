"""Lookups, SPARQL, edits and reloads together, while query workers are killed. Usage: soak.py [SECONDS [CONCEPTS]]"""

import itertools
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from generate import NAMESPACE, generate
from measure import megabytes_in_use, report
from server import serving

VOCABULARY = "/api/vocabularies/soak"
MOST_REQUESTS = 1_000_000
ROUNDS = 6
GROWTH_ALLOWED = 1.15


class Soak:
    """`client` may write, and `pid` is its server's. `outcomes` counts statuses by kind of work."""

    def __init__(self, client, pid, file, concepts):
        self.outcomes = {kind: Counter() for kind in ("lookup", "query", "edit", "reload", "kill")}
        self._client, self._pid, self._content, self._concepts = client, pid, file.read_bytes(), concepts
        self._numbers = itertools.count()
        self._rng = random.Random(1)
        self.reload().raise_for_status()

    def run(self, seconds, until=lambda: True):
        """Stops after `seconds` once `until` holds, and a minute later whether or not."""
        deadline = time.monotonic() + seconds

        def repeat(kind, pause):
            for _ in range(MOST_REQUESTS):
                if time.monotonic() > deadline + (0 if until() else 60):
                    return
                outcome = getattr(self, kind)()
                self.outcomes[kind][getattr(outcome, "status_code", outcome)] += 1
                time.sleep(pause)

        pauses = {"lookup": 0.002, "query": 0.02, "edit": 0.2, "reload": seconds / 4, "kill": 1}
        with ThreadPoolExecutor(len(pauses)) as threads:
            list(threads.map(repeat, pauses, pauses.values()))

    def lookup(self):
        route = self._rng.choice(["concept", "concept", "concept", "explode"])
        return self._client.get(f"{VOCABULARY}/{route}", params={"uri": self._any_concept()})

    def query(self):
        query = f"SELECT ?label {{ <{self._any_concept()}> skos:broader*/skos:prefLabel ?label }}"
        return self._client.get("/sparql", params={"query": query})

    def edit(self):
        operation = {"op": "create", "prefLabel": f"Soaked {next(self._numbers)}", "broader": [self._any_concept()]}
        return self._client.post(f"{VOCABULARY}/edits", json={"operations": [operation]})

    def reload(self):
        options = {"accept_violations": True, "local_edits": "discard"}
        return self._client.put(VOCABULARY, params=options, content=self._content)

    def kill(self):
        for pid, command in workers_of(self._pid).items():
            if command.endswith(" query"):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
                    return "killed"
        return "none running"

    def _any_concept(self):
        return f"{NAMESPACE}c{self._rng.randrange(self._concepts)}"


def workers_of(pid):
    """The command of each child of that process."""
    listing = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], text=True)
    rows = (line.split(maxsplit=2) for line in listing.splitlines())
    return {int(child): command for child, parent, command in rows if int(parent) == pid}


def snapshots_in(store):
    return [path for path in Path(store, "snapshots").iterdir() if path.is_dir()]


def _megabytes_on_disk(folder):
    return int(subprocess.run(["du", "-sk", folder], capture_output=True).stdout.split()[0]) / 1024


def _levels_off(figures):
    middle = len(figures) // 2
    return max(figures[middle:]) <= GROWTH_ALLOWED * max(figures[:middle])


def main(seconds=180, concepts=20_000):
    with tempfile.TemporaryDirectory() as folder, serving(store := Path(folder, "store")) as client:
        soak = Soak(client, client.pid, generate(concepts, folder), concepts)
        figures = {"Server's memory": [], "Memory with workers": [], "Snapshots on disk": []}
        for _ in range(ROUNDS):
            soak.run(seconds / ROUNDS)
            soak.reload().raise_for_status()  # so that each round ends with the same content
            soak.query()
            time.sleep(4)
            own, workers = megabytes_in_use(client.pid), sum(map(megabytes_in_use, workers_of(client.pid)))
            taken = (own, own + workers, _megabytes_on_disk(store / "snapshots"))
            for series, figure in zip(figures.values(), taken, strict=True):
                series.append(round(figure))
        left, journal = len(snapshots_in(store)), _megabytes_on_disk(store / "journal")
    for kind in ("lookup", "edit", "reload"):
        report(f"Soak: {kind} statuses", dict(soak.outcomes[kind]), "all 200", set(soak.outcomes[kind]) == {200})
    queries, kills = soak.outcomes["query"], soak.outcomes["kill"]["killed"]
    report("Soak: query statuses", f"{dict(queries)}, {kills} workers killed", "200 or 503", set(queries) <= {200, 503})
    for what, series in figures.items():
        report(f"Soak: {what.lower()}", f"{series} MB", "levels off", _levels_off(series))
    report("Soak: snapshots left", f"{left}, beside a journal of {journal:.0f} MB", "1", left == 1)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
