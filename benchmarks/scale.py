"""Descant beside Oxigraph, Virtuoso and FastAPI, on large vocabularies. Name some to run only those.

`wordnet` and `ncbi` are real files from the corpus. A number stands for a generated thesaurus of that many concepts.
"""

import gzip
import lzma
import random
import shutil
import sys
import tempfile
import time
from pathlib import Path

import serving_cases
from editing import edits
from generate import corpus_file, generate
from measure import megabytes_in_use, megabytes_on_disk, note, rounds, run, with_targets
from server import serving, serving_oxigraph, serving_virtuoso

REAL = {
    "wordnet": ("WordNet", "wordnet-nouns.ttl.gz", gzip.open),
    "ncbi": ("NCBI", "ncbi-taxonomy.ttl.xz", lzma.open),
}
_QUESTION = "ASK { ?concept <http://www.w3.org/2004/02/skos/core#prefLabel> ?label }"
_PEER_PARSE = "import sys, pyoxigraph\nfor _ in pyoxigraph.parse(path=sys.argv[1]): pass"
_PEER_LOAD = f"""import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1]); store.bulk_load(path=sys.argv[2]); store.optimize()
assert store.query("{_QUESTION}")"""


def vocabulary(case, folder):
    """Returns a case's name and its Turtle file. A real file is unpacked first, for Descant and its peers alike."""
    if case.isdecimal():
        return f"{int(case):,} generated concepts", generate(int(case), folder)
    name, packed, unpack = REAL[case]
    if not (source := corpus_file(packed)):
        return name, None
    with unpack(source) as content, (file := Path(folder, f"{case}.ttl")).open("wb") as copy:
        shutil.copyfileobj(content, copy)
    return name, file


def validate(name, file):
    theirs, ours = run("python", "-c", _PEER_PARSE, file), run("descant", "validate", file, expect=(0, 1))
    detail = f"{ours.seconds:.1f} s against {theirs.seconds:.2f} s"
    note(f"Validate {name}", ours.seconds / theirs.seconds, "times the time of parsing", detail, at_most=5)
    note(f"Validate {name}, peak memory", ours.megabytes, "MB", at_most=3_072)


def load(name, file, store, database):
    for folder in (store, database):
        shutil.rmtree(folder, ignore_errors=True)
    theirs = run("python", "-c", _PEER_LOAD, database, file)
    ours = run("descant", "load", file, "--id", "v", "--accept-violations", "--store", store)
    asked = run("descant", "query", _QUESTION, "--store", store)
    if b"true" not in asked.output.lower():
        sys.exit("SPARQL does not find what was loaded")
    seconds = ours.seconds + asked.seconds
    detail, target = f"{seconds:.1f} s against {theirs.seconds:.1f} s", 4 if name == "WordNet" else 3
    note(
        f"Load {name}, until SPARQL answers", seconds / theirs.seconds, "times the peer's time", detail, at_most=target
    )
    note(f"Load {name}, peak memory", ours.megabytes, "MB", at_most=4_096)
    detail = f"the peer takes {megabytes_on_disk(database):,} MB"
    note(f"Load {name}, on disk", megabytes_on_disk(store), "MB", detail, at_most=1_536)


def serve(name, file, store, database):
    thesaurus = serving_cases.Thesaurus.read(name, file)
    with serving_oxigraph(database) as oxigraph, serving_virtuoso(file, store.with_name("virtuoso")) as virtuoso:
        peers = {"Oxigraph": oxigraph} | ({"Virtuoso": virtuoso} if virtuoso else {})
        for number in rounds():
            with serving(store) as ours:
                ours.get("/api/vocabularies/v/concept", params={"uri": thesaurus.concepts[-1]}).raise_for_status()
                note(f"Start to first answer, {name}", time.perf_counter() - ours.started, "s", at_most=2)
                rng = random.Random(number)
                # This comes first, since the other cases take a peer through its whole database and warm its cache.
                serving_cases.sparql_mix(ours, peers, thesaurus, rng)
                serving_cases.explosion(ours, peers, thesaurus, number)
                serving_cases.prefix_search(ours, oxigraph, thesaurus, rng)
                serving_cases.infix_search(ours, oxigraph, thesaurus, rng)
                serving_cases.lookup(ours, thesaurus, rng)
                note("The server's memory after these", megabytes_in_use(ours.pid), "MB", at_most=500)
    with serving(store) as ours:
        for number in rounds():
            edits(ours, name, random.Random(number), 0.5)


if __name__ == "__main__":
    for case in sys.argv[1:] or ("wordnet", "ncbi", "500000"):
        with tempfile.TemporaryDirectory() as scratch, with_targets(not case.isdecimal() or int(case) >= 500_000):
            name, file = vocabulary(case, scratch)
            if not file:
                print(f"Skipped {name}: DESCANT_CORPUS does not have it")
                continue
            store, database = Path(scratch, "store"), Path(scratch, "oxigraph")
            for _ in rounds():
                validate(name, file)
                load(name, file, store, database)
            # WordNet's links are typed, and the peers would not follow them as skos:broader.
            if case != "wordnet":
                serve(name, file, store, database)
    for _ in rounds():
        note("`descant --help`", run("descant", "--help").seconds, "s", at_most=0.5)
