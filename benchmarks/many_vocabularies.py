"""Many small vocabularies under the usual limit of 1,024 open files. Usage: many_vocabularies.py [VOCABULARIES]

The peer is a store with only one of them, served at the same time.
"""

import random
import resource
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import descant
from generate import NAMESPACE, generate
from measure import megabytes_in_use, report
from server import serving

OPEN_FILES = 1024
CLIENTS = 16
REQUESTS_EACH = 400
CONCEPTS = 50


def uri(number, concept):
    return f"https://example.org/v{number}/c{concept}"


def fill(path, file, count):
    """Each vocabulary has a namespace of its own, and maps one concept to the next vocabulary's."""
    with descant.Store(path) as store:
        for number in range(count):
            text = file.read_text().replace(NAMESPACE, f"https://example.org/v{number}/")
            mapping = f":c1 skos:closeMatch <{uri(number + 1, 1)}> ."
            store.load(f"v{number}", descant.Source("small.ttl", (text + mapping).encode()))


def lookup(client, number, concept):
    return client.get(f"/api/vocabularies/v{number}/concept", params={"uri": uri(number, concept)})


def edit(client, number, name):
    operations = [{"op": "create", "prefLabel": f"new {name}", "broader": uri(number, 1)}]
    return client.post(f"/api/vocabularies/v{number}/edits", json={"operations": operations})


def any_request(client, count, rng):
    number, concept, chance = rng.randrange(count), rng.randrange(CONCEPTS), rng.random()
    if chance < 0.02:
        return edit(client, number, rng.getrandbits(64))
    if chance < 0.022:
        return client.get("/api/search", params={"q": "ba"})
    path, parameters = rng.choice(
        [
            (f"/api/vocabularies/v{number}/concept", {"uri": uri(number, concept)}),
            (f"/api/vocabularies/v{number}/explode", {"uri": uri(number, concept)}),
            (f"/api/vocabularies/v{number}/history", {}),
            (f"/vocabularies/v{number}/concept", {"uri": uri(number, concept)}),
            ("/api/search", {"q": "ba", "vocab": f"v{number}"}),
            ("/sparql", {"query": f"SELECT * {{ <{uri(number, concept)}> ?p ?o }}"}),
        ]
    )
    return client.get(path, params=parameters)


def compare(what, request, rounds, alone, among):
    """Alternates between the two servers, so that a change in the machine's speed falls on both."""
    times = {alone: [], among: []}
    for round in range(rounds):
        for client, taken in times.items():
            start = time.perf_counter()
            request(client, round).raise_for_status()
            taken.append(time.perf_counter() - start)
    one, many = (statistics.median(taken) * 1000 for taken in times.values())
    report(what, f"{many / one:.2f} times: {many:.2f} ms against {one:.2f} ms", "1.2 times", many < 1.2 * one)


def crowd(client, count):
    def statuses(seed):
        rng = random.Random(seed)
        return Counter(any_request(client, count, rng).status_code for _ in range(REQUESTS_EACH))

    with ThreadPoolExecutor(CLIENTS) as threads:
        found = sum(threads.map(statuses, range(CLIENTS)), Counter())
    files = f", {len(list(folder.iterdir()))} open files" if (folder := Path(f"/proc/{client.pid}/fd")).exists() else ""
    figures = f"statuses {dict(found)}; then {megabytes_in_use(client.pid)} MB{files}"
    report(f"{CLIENTS} clients on {count:,} vocabularies", figures, "none fails", set(found) == {200})


if __name__ == "__main__":
    vocabularies = int(sys.argv[1]) if sys.argv[1:] else 1000
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, OPEN_FILES))
    with tempfile.TemporaryDirectory() as scratch:
        small = generate(CONCEPTS, scratch)
        fill(Path(scratch, "one"), small, 1)
        fill(Path(scratch, "many"), small, vocabularies)
        with serving(Path(scratch, "one")) as one, serving(Path(scratch, "many")) as many:
            among = f"among {vocabularies:,} vocabularies, against alone"
            compare(f"A lookup {among}", lambda client, n: lookup(client, 0, n % CONCEPTS), 2000, one, many)
            compare(f"An edit {among}", lambda client, n: edit(client, 0, n), 60, one, many)
            crowd(many, vocabularies)
