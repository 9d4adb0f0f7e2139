"""Reading over HTTP, each case beside its peer. No request is sent twice, and the answers must agree."""

import random
import statistics
import sys
import time
from collections import defaultdict
from urllib.parse import quote

from generate import NAMESPACE
from measure import percentile_95, report
from server import ask, rows, select, serving_an_empty_route
from throughput import requests_a_second

SKOS = "PREFIX skos: <http://www.w3.org/2004/02/skos/core#> "
EXPLODED = 5_000

_LABELS = "?c skos:prefLabel ?p FILTER(lang(?p) = 'en') OPTIONAL { ?c skos:altLabel ?v }"
_EXPLOSIONS = [
    f"SELECT ?c ?p ?v {{ ?c skos:broader* <ROOT> . {_LABELS} }}",
    f"SELECT ?c ?p ?v {{ <ROOT> ^skos:broader* ?c LATERAL {{ {_LABELS} }} }}",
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
    "SELECT ?c ?label { <CONCEPT> skos:broader+ ?c . ?c skos:prefLabel ?label }",
    "SELECT ?c ?label { ?c skos:broader <PARENT> ; skos:prefLabel ?label } ORDER BY ?label",
    'SELECT ?c { ?c skos:prefLabel "LABEL"@en }',
    "SELECT (COUNT(DISTINCT ?c) AS ?n) { ?c skos:broader+ <UPPER> }",
    "SELECT ?c ?label { ?c skos:broader+ <UPPER> ; skos:altLabel ?label FILTER(CONTAINS(?label, 'ka')) }",
]


def timed(request):
    start = time.perf_counter()
    answer = request()
    return time.perf_counter() - start, answer


def agree(ours, theirs, what):
    if ours != theirs:
        sys.exit(f"The answers differ for {what}")


def explosion(ours, peer, size):
    roots = _roots_of_about(EXPLODED, select(peer, f"{SKOS} SELECT ?child ?parent {{ ?child skos:broader ?parent }}"))
    trial = roots.pop()
    best = min(_EXPLOSIONS, key=lambda query: timed(lambda: ask(peer, SKOS + query.replace("ROOT", trial)))[0])
    our_times, their_times, totals = [], [], []
    for root in roots:
        seconds, answer = timed(lambda root=root: ours.get("/api/vocabularies/v/explode", params={"uri": root}))
        their_seconds, theirs = timed(lambda root=root: ask(peer, SKOS + best.replace("ROOT", root)))
        found = answer.json()["concepts"]
        agree(sorted([c["uri"], c["prefLabel"], *c["altLabels"]] for c in found), sorted(rows(theirs)), root)
        our_times.append(seconds)
        their_times.append(their_seconds)
        totals.append(len(found))
    figures, ratio = _compared(our_times, their_times)
    what = f"Explode {statistics.median_low(totals):,} concepts of {size:,}"
    report(what, f"{figures}: {ratio:.1f} times faster", "10 times", ratio >= 10)


def _roots_of_about(wanted, links):
    children = defaultdict(list)
    for child, parent in links:
        children[parent].append(child)

    def under(root):
        return {root}.union(*map(under, children.get(root, ())))

    sizes = {root: len(under(root)) for root in (f"{NAMESPACE}c{number}" for number in range(600))}
    nearest = sorted(sizes, key=lambda root: abs(sizes[root] - wanted))[:21]
    return [root for root in nearest if sizes[root] * 2 > sizes[nearest[0]]]


def prefix_search(ours, peer, size, labels):
    rng = random.Random(1)
    starts = {label[: rng.randint(2, 8)].lower() for label in rng.sample(labels, 400)}
    starts = rng.sample(sorted(start for start in starts if start.isascii() and start.isalpha()), 150)
    letters = list("abcdefghijklmnopqrstuvwxyz")
    searches = {q: timed(lambda q=q: ours.get("/api/search", params={"q": q, "limit": 10})) for q in letters + starts}
    their_times = []
    for start in (*letters[:3], *starts[:7]):
        seconds, theirs = timed(lambda start=start: ask(peer, SKOS + _PREFIX.replace("TYPED", start)))
        their_times.append(seconds)
        # The two rank differently, and only Descant folds accents, so each of the peer's hits is looked for.
        for uri, label in rows(theirs):
            found = ours.get("/api/search", params={"q": label, "limit": 1_000}).json()["results"]
            agree(uri in [hit["uri"] for hit in found], True, label)
        agree(len(searches[start][1].json()["results"]) >= len(rows(theirs)), True, start)
    times = [seconds for seconds, _ in searches.values()]
    figures, ratio = _compared(times, their_times)
    report(f"Prefix search, top 10, of {size:,}", f"{figures}: {ratio:,.0f} times faster", "100 times", ratio >= 100)
    slow, slow_letter = percentile_95(times) * 1000, percentile_95(times[: len(letters)]) * 1000
    figures = f"{slow:.1f} ms; for one letter, {slow_letter:.1f} ms"
    report("The same, 95th percentile", figures, "20 ms", max(slow, slow_letter) < 20)


def infix_search(ours, peer, size, labels):
    """Skosmos's *text*, for pieces of one to six letters from inside labels, and for some that no label has."""
    rng = random.Random(1)
    pieces = {label[2 : 2 + rng.randint(1, 6)].lower() for label in rng.sample(labels, 200)}
    pieces = [*rng.sample(sorted(each for each in pieces if each.isascii() and each.isalpha()), 60), "x", "qxz", "qx"]
    searches = {
        piece: timed(lambda piece=piece: ours.get("/rest/v1/v/search", params={"query": f"*{piece}*", "maxhits": 100}))
        for piece in dict.fromkeys(pieces)
    }
    their_times = []
    for piece in pieces[:4]:
        seconds, theirs = timed(lambda piece=piece: ask(peer, SKOS + _INFIX.replace("TYPED", piece)))
        their_times.append(seconds)
        agree(len(searches[piece][1].json()["results"]), len(rows(theirs)), piece)
    times = [seconds for seconds, _ in searches.values()]
    figures = f"{_compared(times, their_times)[0]}; 95th percentile {percentile_95(times) * 1000:.0f} ms"
    figures += f", slowest {max(times) * 1000:.0f} ms"
    report(f"Skosmos's `*text*`, first 100, of {size:,}", figures, "100 ms", percentile_95(times) < 0.1)


def lookup(ours, size):
    numbers = random.Random(1).sample(range(size), min(size, 30_000))
    paths = [f"/api/vocabularies/v/concept?uri={quote(f'{NAMESPACE}c{number}', safe='')}" for number in numbers]
    with serving_an_empty_route() as peer:
        rounds = [(requests_a_second(ours, paths[n::5]), requests_a_second(peer, ["/"] * 10_000)) for n in range(5)]
    rate, their_rate = map(statistics.median, zip(*rounds, strict=True))
    figures = f"{rate:,.0f} a second against {their_rate:,.0f}: {rate / their_rate:.0%}"
    report(f"Concept lookup among {size:,}", figures, "40%", rate >= 0.4 * their_rate)


def sparql_mix(ours, peer, size, labels):
    rng, totals = random.Random(1), [0.0, 0.0]
    select(ours, "SELECT * {}")  # starts a worker
    for upper in rng.sample(range(72, 584), 40):
        values = {
            "CONCEPT": f"{NAMESPACE}c{rng.randrange(size)}",
            "PARENT": f"{NAMESPACE}c{rng.randrange(size // 8)}",
            "UPPER": f"{NAMESPACE}c{upper}",
            "LABEL": rng.choice(labels).replace("\\", "\\\\").replace('"', '\\"'),
        }
        for query in _MIX:
            for name, value in values.items():
                query = query.replace(name, value)
            answers = [timed(lambda client=client, query=query: ask(client, SKOS + query)) for client in (ours, peer)]
            agree(*(sorted(rows(answer)) for _, answer in answers), query)
            totals = [total + seconds for total, (seconds, _) in zip(totals, answers, strict=True)]
    ratio = totals[0] / totals[1]
    figures = f"{totals[0]:.2f} s against {totals[1]:.2f} s: {ratio:.2f} times its time"
    report(f"{40 * len(_MIX)} SPARQL queries over {size:,}", figures, "1.5 times", ratio <= 1.5)


def _compared(ours, theirs):
    ours, theirs = statistics.median(ours), statistics.median(theirs)
    return f"{ours * 1000:,.1f} ms against {theirs * 1000:,.0f} ms", theirs / ours
