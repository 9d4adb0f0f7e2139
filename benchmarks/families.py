"""Large families over HTTP: showing them, and editing under them.

To skip loading NCBI, name a store that has it under the id `v`. That store is edited.
"""

import random
import sys
import tempfile
import time
from pathlib import Path
from uuid import uuid4

from editing import timed_edit
from generate import NAMESPACE, labels
from measure import note, rounds, run
from scale import vocabulary
from server import serving

FAMILIES = {"small": 20, "edited": 20_000, "shown": 100_000}
OPERATIONS = 1_000
TAXON = "http://purl.obolibrary.org/obo/NCBITaxon_"
BACILLUS_SUBTILIS, A_SMALL_GENUS, PRIMATES = f"{TAXON}1423", f"{TAXON}6", f"{TAXON}9443"
LARGEST_TAXA = [f"{TAXON}{number}" for number in (500585, 114727, 49928)]
VIEWS = {
    "page": ("/vocabularies/v/concept", {}, "text/html"),
    "first children in the tree": ("/vocabularies/v", {"part": "true"}, "text/html"),
    "JSON lookup": ("/api/vocabularies/v/concept", {}, "application/json"),
}


def generate_families(folder):
    """Writes a thesaurus with one parent for each of FAMILIES, whose children's labels are in no order."""
    path, names = Path(folder, "families.ttl"), iter(labels(sum(FAMILIES.values()), random.Random(1)))
    with path.open("w", encoding="utf-8") as file:
        file.write(f"@prefix : <{NAMESPACE}> .\n@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n")
        file.write(':scheme a skos:ConceptScheme ; skos:prefLabel "Families"@en .\n')
        file.write(':top a skos:Concept ; skos:prefLabel "all families"@en ; skos:topConceptOf :scheme .\n')
        for parent, size in FAMILIES.items():
            children = ((f"{parent}{number}", next(names), parent) for number in range(size))
            for name, label, broader in ((parent, f"{parent} family", "top"), *children):
                text = label.replace("\\", "\\\\").replace('"', '\\"')
                file.write(f':{name} a skos:Concept ; skos:prefLabel "{text}"@en ; skos:broader :{broader} ;\n')
                file.write("    skos:inScheme :scheme .\n")
    return path


def load(file, store):
    run("descant", "load", file, "--id", "v", "--accept-violations", "--store", store)
    return store


def get(client, view, uri):
    path, parameters, accept = VIEWS[view]
    return client.get(path, params={"uri": uri, **parameters}, headers={"Accept": accept}).raise_for_status()


def first_showing(store, view, uri, other):
    """Times a view on a server that has shown only `other`, so that nothing of the family is in a cache."""
    with serving(store) as client:
        get(client, view, other)
        # If the other family is large, this starts the worker process that large reads move to.
        client.get("/api/vocabularies/v/explode", params={"uri": other, "limit": 1}).raise_for_status()
        start = time.perf_counter()
        response = get(client, view, uri)
        return (time.perf_counter() - start) * 1_000, response


def showing(store, size, state):
    for view in VIEWS:
        milliseconds, response = first_showing(store, view, f"{NAMESPACE}shown", f"{NAMESPACE}edited")
        if view == "JSON lookup":
            is_whole = len(response.json()["narrower"]) == size
        else:
            is_whole = f"{size - 200:,} more" in response.text
        if not is_whole:
            sys.exit(f"The {view} does not account for every narrower concept")
        note(f"A parent of {FAMILIES['shown']:,}{state}: its {view}", milliseconds, "ms", at_most=200)


def batches(client, number):
    """Times a batch of each kind. Each round moves out as many concepts as it makes, so the family keeps its size."""
    parent = f"{NAMESPACE}edited"
    children = [f"{parent}{number * OPERATIONS + n}" for n in range(OPERATIONS)]
    kinds = {
        "creates": [{"op": "create", "prefLabel": uuid4().hex, "broader": [parent]} for _ in children],
        "relabels": [{"op": "setLabel", "uri": uri, "prefLabel": uuid4().hex} for uri in children],
        "moves": [{"op": "move", "uri": uri, "to": [f"{NAMESPACE}small"]} for uri in children],
    }
    for kind, operations in kinds.items():
        start = time.perf_counter()
        result = client.post("/api/vocabularies/v/edits", json={"operations": operations}).raise_for_status().json()
        seconds = time.perf_counter() - start
        if sum(result["diff"]["counts"].values()) < OPERATIONS:
            sys.exit(f"Not all the {kind} were made")
        note(f"{OPERATIONS:,} {kind} under a parent of {FAMILIES['edited']:,}", seconds, "s", at_most=5)


def generated(store):
    for _ in rounds():
        showing(store, FAMILIES["shown"], "")
    for number in rounds():
        with serving(store) as client:
            timed_edit(client, {"op": "create", "prefLabel": uuid4().hex, "broader": [f"{NAMESPACE}shown"]})
        showing(store, FAMILIES["shown"] + number + 1, ", after an edit under it")
    with serving(store) as client:
        for number in rounds():
            batches(client, number)


def edits_under(client, parent):
    """Returns the times of making a concept under a parent, relabelling it, and putting another in between."""
    label = uuid4().hex
    operations = [
        {"op": "create", "broader": [parent], "prefLabel": label},
        {"op": "setLabel", "uri": label, "prefLabel": f"{label} again"},
        {"op": "insert", "broader": [parent], "narrower": [f"{label} again"], "prefLabel": f"above {label}"},
    ]
    return [timed_edit(client, operation) for operation in operations]


def ncbi(store):
    for _ in rounds():
        milliseconds, _ = first_showing(store, "page", BACILLUS_SUBTILIS, PRIMATES)
        note("NCBI's page for Bacillus subtilis", milliseconds, "ms", at_most=200)
    with serving(store) as client:
        edits_under(client, A_SMALL_GENUS)
        for _ in rounds():
            times = [seconds for parent in LARGEST_TAXA for seconds in edits_under(client, parent)]
            note(f"The slowest of {len(times)} edits under NCBI's three largest parents", max(times), "s", at_most=0.5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        generated(load(generate_families(scratch), Path(scratch, "families")))
        if sys.argv[1:]:
            ncbi(sys.argv[1])
        elif file := vocabulary("ncbi", scratch)[1]:
            ncbi(load(file, Path(scratch, "ncbi")))
        else:
            print("Skipped NCBI: DESCANT_CORPUS does not have it")
