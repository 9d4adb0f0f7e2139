"""The time from sending one edit over HTTP to seeing it in a lookup and in SPARQL."""

import random
import statistics
import sys
import tempfile
import time

from generate import corpus_file
from measure import note, rounds, run
from server import select, serving

EDITS = 30


def timed_edit(client, operation):
    label = operation["prefLabel"]
    start = time.perf_counter()
    client.post("/api/vocabularies/v/edits", json={"operations": [operation]}).raise_for_status()
    found = client.get("/api/vocabularies/v/concept", params={"label": label}).json()
    if select(client, f'SELECT ?c {{ ?c skos:prefLabel "{label}"@en }}') != [[found["uri"]]]:
        sys.exit("An edit is not visible")
    return time.perf_counter() - start


def edits(client, name, rng, target):
    """Makes concepts, relabels them and inserts levels, at places all over the hierarchy."""
    links = sorted(select(client, "SELECT ?child ?parent { ?child skos:broader ?parent } LIMIT 20000"))
    times = []
    for number, (child, parent) in enumerate(rng.sample(links, EDITS)):
        kinds = [
            {"op": "create", "broader": [parent]},
            {"op": "setLabel", "uri": child},
            {"op": "insert", "broader": [parent], "narrower": [child]},
        ]
        times.append(timed_edit(client, kinds[number % 3] | {"prefLabel": f"edit {rng.random()}", "lang": "en"}))
    detail = f"the median is {statistics.median(times):.2f} s"
    note(f"The slowest of {EDITS} edits to {name}", max(times), "s", detail, at_most=target)


if __name__ == "__main__":
    if not (stw := corpus_file("stw.ttl")):
        print("Skipped: DESCANT_CORPUS has no stw.ttl")
        sys.exit()
    with tempfile.TemporaryDirectory() as store:
        run("descant", "load", stw, "--id", "v", "--accept-violations", "--store", store)
        with serving(store) as client:
            for number in rounds():
                edits(client, "STW", random.Random(number), 1)
