"""Exploded search with facets over HTTP, beside the SPARQL that finds only the total."""

import json
import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from descant import bundled
from descant.records.elements import ELEMENTS
from generate import corpus_file, labels
from measure import note, rounds, run
from server import select, serving

SEARCHES = 300
COMPARED = 10


def generate_records(size, media, folder, rng):
    """A few values are common and most are rare, as in a catalogue."""
    words = labels(30_000, rng)

    def pick(values, most):
        return [values[int(len(values) * rng.random() ** 3)] for _ in range(rng.randint(1, most))]

    path = Path(folder, "records.json")
    with path.open("w", encoding="utf-8") as file:
        for number in range(size):
            record = {
                "id": f"r{number}",
                "title": rng.choice(words),
                "composer": [f"{name}, A." for name in pick(words[:20_000], 1)],
                "date": str(rng.randint(1850, 2000)),
                "formGenre": pick(ELEMENTS["formGenre"].suggested, 1),
                "topicalSubject": pick(words[20_000:], 2),
                "instrumentation": [{"text": label, "uri": uri} for label, uri in pick(media, 6)],
            }
            file.write(json.dumps(record) + "\n")
    return path, words


def timed(action):
    start = time.perf_counter()
    return action(), time.perf_counter() - start


def main(size, folder):
    rng, store = random.Random(1), Path(folder, "store")
    vocabulary = corpus_file("lcmpt.ttl") or bundled.DATA / "media.ttl"
    run("descant", "load", vocabulary, "--id", "media", "--profile", "lcmpt", "--accept-violations", "--store", store)
    with serving(store) as client:
        media = sorted(select(client, "SELECT ?label ?uri { ?uri a skos:Concept ; skos:prefLabel ?label }"))
        broad = sorted(select(client, "SELECT DISTINCT ?label ?uri { ?uri skos:narrower [] ; skos:prefLabel ?label }"))
    rng.shuffle(media)
    file, words = generate_records(size, media, folder, rng)
    for number in rounds():
        copy = shutil.copytree(store, Path(folder, f"round-{number}"))
        importing = run("descant", "records", "import", file, "--collection", "all", "--store", copy)
        note(f"Import {size:,} records", importing.seconds, "s", at_most=45)
        note(f"Import {size:,} records, peak memory", importing.megabytes, "MB", at_most=2_048)
        searches(copy, size, broad, words, rng)
        shutil.rmtree(copy)


def searches(store, size, broad, words, rng):
    with serving(store) as client:

        def search(**params):
            return timed(lambda: client.get("/api/records", params=params).raise_for_status().json()["total"])

        _, first = search()
        times = []
        for _ in range(SEARCHES):
            more = rng.choice([{}, {"q": rng.choice(words).split()[0]}, {"date": "1900-1950", "sort": "date"}])
            times.append(search(instrumentation=rng.choice([*broad, *[["instrument"]] * 15])[0], **more)[1])
        ours = theirs = 0
        for _, uri in rng.sample(broad, COMPARED):
            query = f"SELECT (COUNT(DISTINCT ?r) AS ?n) {{ <{uri}> skos:narrower*/^sm:uri/^sm:instrumentation ?r }}"
            (total, seconds), (rows, peer) = search(instrumentation=uri), timed(lambda q=query: select(client, q))
            if rows != [[str(total)]]:
                sys.exit(f"SPARQL disagrees on {uri}")
            ours, theirs = ours + seconds, theirs + peer

    p95 = statistics.quantiles(times, n=20)[-1] * 1000
    figures = (
        f"median {statistics.median(times) * 1000:.0f} ms; "
        f"SPARQL takes {theirs / ours:.1f} times as long for the total alone; "
        f"the first search takes {first:.1f} s"
    )
    note(f"Exploded search with facets, {size:,} records, 95th percentile", p95, "ms", figures, at_most=100)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 100_000, scratch)
