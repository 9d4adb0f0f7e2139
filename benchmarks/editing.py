"""The time from sending one edit over HTTP to seeing it in a lookup and in SPARQL."""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from generate import corpus_file, generate
from measure import report, run
from server import select, serving

EDITS = 60


def timed_edit(client, operation):
    label = operation["prefLabel"]
    start = time.perf_counter()
    client.post("/api/vocabularies/v/edits", json={"operations": [operation]}).raise_for_status()
    found = client.get("/api/vocabularies/v/concept", params={"label": label}).json()
    if select(client, f'SELECT ?c {{ ?c skos:prefLabel "{label}"@en }}') != [[found["uri"]]]:
        sys.exit("An edit is not visible")
    return time.perf_counter() - start


def measure(what, file, folder, target):
    store = Path(folder, file.stem)
    loading = run("descant", "load", file, "--id", "v", "--accept-violations", "--store", store)
    with serving(store) as client:
        links = sorted(select(client, "SELECT ?child ?parent { ?child skos:broader ?parent }"))
        times = []
        for number, (child, parent) in enumerate(random.Random(1).sample(links, EDITS)):
            kinds = [
                {"op": "create", "broader": [parent]},
                {"op": "setLabel", "uri": child},
                {"op": "insert", "broader": [parent], "narrower": [child]},
            ]
            times.append(timed_edit(client, kinds[number % 3] | {"prefLabel": f"edit {number}", "lang": "en"}))
    figures = (
        f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s; "
        f"loading and validating it all takes {loading.seconds:.0f} s and {loading.megabytes:,} MB"
    )
    report(f"One edit, {what}", figures, f"{target} s", max(times) < target)


if __name__ == "__main__":
    cases = sys.argv[1:] or ["stw", "500000"]
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases:
            if case.isdecimal():
                measure(f"{int(case):,} concepts", generate(int(case), scratch), scratch, 2)
            elif stw := corpus_file("stw.ttl"):
                measure("STW", stw, scratch, 1)
