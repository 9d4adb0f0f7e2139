"""Reading over HTTP, each case beside its peer. No request is sent twice, and the answers must agree."""

import math
import statistics
import sys
import time
from collections import defaultdict
from functools import partial
from typing import NamedTuple
from urllib.parse import quote

import httpx
import pyoxigraph

from measure import note, percentile_95
from server import ask, rows, select, serving_an_empty_route
from throughput import requests_a_second

SKOS = "PREFIX skos: <http://www.w3.org/2004/02/skos/core#> "
EXPLODED = 5_000

_LABELS = "?c skos:prefLabel ?p FILTER(lang(?p) = 'en') OPTIONAL { ?c skos:altLabel ?v }"
# Each peer is given the quickest of these that it answers rightly. Some are in one peer's own dialect.
_EXPLOSIONS = [
    f"SELECT ?c ?p ?v {{ ?c skos:broader* <ROOT> . {_LABELS} }}",
    f"SELECT ?c ?p ?v {{ <ROOT> ^skos:broader* ?c LATERAL {{ {_LABELS} }} }}",
    f"SELECT ?c ?p ?v {{ {{ SELECT DISTINCT ?c {{ ?c skos:broader* <ROOT> }} }} {_LABELS} }}",
    f"SELECT ?c ?p ?v {{ ?c skos:broader <ROOT> OPTION (TRANSITIVE, T_DISTINCT, T_MIN(0)) . {_LABELS} }}",
    "SELECT ?c ?p ?v { ?c skos:broader* <ROOT> ; skos:prefLabel ?p ; skos:altLabel ?v FILTER(lang(?p) = 'en') }",
]
_PREFIX = """SELECT ?c (MIN(STR(?label)) AS ?name) {
    { ?c skos:prefLabel ?label } UNION { ?c skos:altLabel ?label } FILTER(STRSTARTS(LCASE(STR(?label)), "TYPED"))
} GROUP BY ?c ORDER BY STRLEN(?name) ?name LIMIT 10"""
_INFIX = """SELECT ?c ?label {
    { ?c skos:prefLabel ?label } UNION { ?c skos:altLabel ?label } FILTER(CONTAINS(LCASE(STR(?label)), "TYPED"))
} ORDER BY ?label LIMIT 100"""
_MIX = [
    "SELECT ?label { <CONCEPT> skos:prefLabel|skos:altLabel ?label }",
    "SELECT DISTINCT ?c ?label { <CONCEPT> skos:broader+ ?c . ?c skos:prefLabel ?label }",
    "SELECT ?c ?label { ?c skos:broader <PARENT> ; skos:prefLabel ?label } ORDER BY ?label",
    'SELECT ?c { ?c skos:prefLabel "LABEL"@en }',
    "SELECT (COUNT(DISTINCT ?c) AS ?n) { ?c skos:broader+ <UPPER> }",
    "SELECT DISTINCT ?c ?label { ?c skos:broader+ <UPPER> ; skos:altLabel ?label FILTER(CONTAINS(?label, 'ka')) }",
]


def timed(request):
    start = time.perf_counter()
    answer = request()
    return time.perf_counter() - start, answer


def agree(ours, theirs, what):
    if ours != theirs:
        sys.exit(f"The answers differ for {what}")


class Thesaurus(NamedTuple):
    """What the cases choose their requests from. `sizes` has the number of ways down from each broader concept."""

    name: str
    concepts: list[str]
    labels: list[str]
    sizes: dict[str, int]

    @classmethod
    def read(cls, name, file):
        children, labels = defaultdict(list), {}
        for subject, predicate, value, _ in pyoxigraph.parse(path=file):
            if predicate.value.endswith("#broader"):
                children[value.value].append(subject.value)
            elif predicate.value.endswith("#prefLabel") and value.language == "en":
                labels[subject.value] = value.value
        sizes = {}

        def size(concept):
            if concept in children and concept not in sizes:
                sizes[concept] = 1 + sum(map(size, children[concept]))
            return sizes.get(concept, 1)

        for concept in children:
            size(concept)
        concepts = [child for family in children.values() for child in family]
        return cls(name, list(dict.fromkeys(concepts)), list(labels.values()), sizes)

    def with_about(self, below, number):
        """Returns the concepts with most nearly this many below them."""
        return sorted(self.sizes, key=lambda concept: abs(math.log(self.sizes[concept] / below)))[:number]


def explosion(ours, peers, thesaurus, round):
    trial, *roots = thesaurus.with_about(EXPLODED, 33)[round % 3 :: 3]
    explode = partial(ours.get, "/api/vocabularies/v/explode")
    answers = {root: timed(partial(explode, params={"uri": root})) for root in (trial, *roots)}
    concepts = {root: answer.json()["concepts"] for root, (_, answer) in answers.items()}

    def peer_seconds(peer, query, root):
        """Returns how long the peer takes, or None if it refuses the query or its answer is not ours."""
        try:
            seconds, answer = timed(lambda: ask(peer, SKOS + query.replace("ROOT", root)))
        except httpx.HTTPStatusError:
            return None
        expected = {(c["uri"], c["prefLabel"], variant) for c in concepts[root] for variant in c["altLabels"] or [None]}
        return seconds if {(*row, None)[:3] for row in rows(answer)} == expected else None

    medians = {}
    for name, peer in peers.items():
        best = min(_EXPLOSIONS, key=lambda query: peer_seconds(peer, query, trial) or math.inf)
        times = [peer_seconds(peer, best, root) for root in roots]
        agree(all(times), True, f"an explosion in {name}")
        medians[name] = statistics.median(times)
    seconds = statistics.median(answers[root][0] for root in roots)
    detail = f"{statistics.median_low(map(len, concepts.values())):,} concepts in {_against(seconds, medians)}"
    note(f"Explode, in {thesaurus.name}", min(medians.values()) / seconds, "times faster", detail, at_least=10)


def _against(seconds, peers):
    return f"{seconds * 1000:,.1f} ms, against " + " and ".join(
        f"{name}'s {s * 1000:,.0f} ms" for name, s in peers.items()
    )


def prefix_search(ours, peer, thesaurus, rng):
    labels = thesaurus.labels
    starts = {label[: rng.randint(2, 8)].lower() for label in rng.sample(labels, 400)}
    starts = rng.sample(sorted(start for start in starts if start.isascii() and start.isalpha()), 150)
    letters = list("abcdefghijklmnopqrstuvwxyz")
    searches = {q: timed(lambda q=q: ours.get("/api/search", params={"q": q, "limit": 10})) for q in letters + starts}
    their_times = []
    for start in (*letters[:1], *starts[:2]):
        seconds, theirs = timed(lambda start=start: ask(peer, SKOS + _PREFIX.replace("TYPED", start)))
        their_times.append(seconds)
        # The two rank differently, and only Descant folds accents, so each of the peer's hits is looked for.
        for uri, label in rows(theirs):
            found = ours.get("/api/search", params={"q": label, "limit": 1_000}).json()["results"]
            agree(uri in [hit["uri"] for hit in found], True, label)
        agree(len(searches[start][1].json()["results"]) >= len(rows(theirs)), True, start)
    times = [seconds for seconds, _ in searches.values()]
    seconds, theirs = statistics.median(times), statistics.median(their_times)
    what = f"Prefix search, top 10, in {thesaurus.name}"
    note(what, theirs / seconds, "times faster", _against(seconds, {"Oxigraph": theirs}), at_least=100)
    note(f"{what}, 95th percentile", percentile_95(times) * 1000, "ms", at_most=20)
    note(f"{what}, the same for one letter", percentile_95(times[: len(letters)]) * 1000, "ms", at_most=20)


def infix_search(ours, peer, thesaurus, rng):
    """Skosmos's *text*, for pieces of one to six letters from inside labels, and for some that no label has."""
    labels = thesaurus.labels
    pieces = {label[2 : 2 + rng.randint(1, 6)].lower() for label in rng.sample(labels, 200)}
    pieces = [*rng.sample(sorted(each for each in pieces if each.isascii() and each.isalpha()), 60), "x", "qxz", "qx"]
    searches = {
        piece: timed(lambda piece=piece: ours.get("/rest/v1/v/search", params={"query": f"*{piece}*", "maxhits": 100}))
        for piece in dict.fromkeys(pieces)
    }
    their_times = []
    for piece in pieces[:1]:
        seconds, theirs = timed(lambda piece=piece: ask(peer, SKOS + _INFIX.replace("TYPED", piece)))
        their_times.append(seconds)
        agree(len(searches[piece][1].json()["results"]), len(rows(theirs)), piece)
    times = [seconds for seconds, _ in searches.values()]
    detail = "the median is " + _against(statistics.median(times), {"Oxigraph": statistics.median(their_times)})
    what = f"Skosmos's `*text*`, first 100, in {thesaurus.name}, 95th percentile"
    note(what, percentile_95(times) * 1000, "ms", detail, at_most=100)


def lookup(ours, thesaurus, rng):
    """Descant answers a small concept before FastAPI's routing, which the empty route does go through."""
    uris = rng.sample(thesaurus.concepts, min(len(thesaurus.concepts), 9_000))
    paths = [f"/api/vocabularies/v/concept?uri={quote(uri, safe='')}" for uri in uris]
    with serving_an_empty_route() as peer:
        rates = [(requests_a_second(ours, paths[n::3]), requests_a_second(peer, ["/"] * 5_000)) for n in range(3)]
    rate, their_rate = map(statistics.median, zip(*rates, strict=True))
    detail = f"{rate:,.0f} a second against {their_rate:,.0f}"
    note(f"Concept lookup in {thesaurus.name}", 100 * rate / their_rate, "% of an empty route", detail, at_least=40)


def sparql_mix(ours, peers, thesaurus, rng):
    totals = dict.fromkeys(["Descant", *peers], 0.0)
    select(ours, "SELECT * {}")  # This starts a worker.
    parents = thesaurus.with_about(9, 5_000)
    for upper in rng.sample(thesaurus.with_about(1_000, 400), 40):
        values = {
            "CONCEPT": rng.choice(thesaurus.concepts),
            "PARENT": rng.choice(parents),
            "UPPER": upper,
            "LABEL": rng.choice(thesaurus.labels).replace("\\", "\\\\").replace('"', '\\"'),
        }
        for query in _MIX:
            for name, value in values.items():
                query = query.replace(name, value)
            answers = {}
            for name, client in {"Descant": ours, **peers}.items():
                seconds, answer = timed(partial(ask, client, SKOS + query))
                totals[name] += seconds
                answers[name] = sorted(rows(answer))
                agree(answers["Descant"], answers[name], f"{name}, on {query}")
    seconds = totals.pop("Descant")
    what = f"{40 * len(_MIX)} SPARQL queries in {thesaurus.name}"
    note(what, seconds / min(totals.values()), "times the better peer's time", _against(seconds, totals), at_most=1.5)
