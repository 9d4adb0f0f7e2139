"""However the store keeps its default graph, every query answers as it would on a plain stored merge."""

import random
from collections import Counter
from contextlib import suppress

import pyoxigraph as ox
import pytest

from descant import DescantError
from descant.rdf.namespaces import PREFIXES
from descant.rdf.terms import to_ntriples
from descant.store.snapshots import staging, triplestore
from support import EX, thesaurus

GRAPHS = "https://descant.example/graphs/"
IDS = ["one", "two", "three"]
NAMES = "abcdefghijkl"
PROLOGUE = f"PREFIX : <{EX}> PREFIX g: <{GRAPHS}> PREFIX from: <{EX}> "
# Each gap is for a query's FROM clauses.
QUERIES = [
    "SELECT * {} {{ ?s ?p ?o }}",
    "SELECT * {} {{ GRAPH ?g {{ ?s ?p ?o }} }}",
    "SELECT * {} {{ ?s skos:broader ?o GRAPH g:one {{ ?o skos:prefLabel ?l }} }}",
    "SELECT * {} {{ GRAPH ?g {{ ?s a ?c }} FILTER NOT EXISTS {{ ?s skos:narrower ?o }} }}",
    "SELECT * {} {{ ?s skos:broader+/skos:prefLabel ?l }}",
    "SELECT * {} {{ ?s skos:broader* ?o }}",
    "SELECT * {} {{ :a (skos:narrower|^skos:broader|!a)/skos:narrower? ?o }}",
    "SELECT ?p (COUNT(*) AS ?n) {} {{ ?s ?p ?o }} GROUP BY ?p",
    'SELECT ?from ?FROM ?fzzz {} {{ from:a ?from ?FROM BIND ("\\from" AS ?fzzz) FILTER (?FROM != <a%2From>) }} # from',
    "CONSTRUCT {{ ?o :under ?s }} {} WHERE {{ ?s skos:narrower ?o }}",
    "DESCRIBE :a :c {}",
    "ASK {} {{ :l ?p ?o }}",
]
# The clauses, the protocol's parameters, and the default and named graphs that should result.
DATASETS = [
    ("", {}, IDS, IDS),
    ("FROM g:one", {}, ["one"], []),
    ("from g:one FROM g:two FROM NAMED g:three", {}, ["one", "two"], ["three"]),
    ("FROM NAMED g:one", {}, [], ["one"]),
    ("FROM g:one", {"default_graphs": [GRAPHS + "two", GRAPHS + "three"]}, ["two", "three"], []),
    ("", {"named_graphs": [GRAPHS + "two"]}, [], ["two"]),
]


def answer(result):
    """Counts each solution or triple. Blank nodes all look alike, so a repeated or lost one still shows."""
    if isinstance(result, ox.QueryBoolean):
        return bool(result)
    if isinstance(result, ox.QuerySolutions):
        names = sorted(variable.value for variable in result.variables)
        result = [[row[name] for name in names] for row in result]
    return Counter(tuple("_" if isinstance(t, ox.BlankNode) else t for t in [*row][:4]) for row in result)


def asked(store, query, **options):
    result = store.query(PROLOGUE + query, format=["ntriples", "json"], **options)
    if "json" in result.media_type:
        return answer(ox.parse_query_results(result.content, ox.QueryResultsFormat.JSON))
    return answer(quad.triple for quad in ox.parse(result.content, ox.RdfFormat.N_TRIPLES))


def plainly_stored(store, default, named):
    reference = ox.Store()
    for id in [each.id for each in store.vocabularies()]:
        exported = to_ntriples(store._folder.current().indexes[id].graph(entailed=True))
        found = [quad.triple for quad in ox.parse(exported, ox.RdfFormat.N_TRIPLES, rename_blank_nodes=True)]
        graphs = [ox.DefaultGraph()] * (id in default) + [ox.NamedNode(GRAPHS + id)] * (id in named)
        reference.extend(ox.Quad(*triple, graph) for triple in found for graph in graphs)
    return reference


def check(store, datasets):
    for clauses, options, default, named in datasets:
        reference = plainly_stored(store, default, named)
        for query in QUERIES:
            expected = reference.query(PROLOGUE + query.format(""), prefixes=PREFIXES, base_iri=GRAPHS)
            assert asked(store, query.format(clauses), **options) == answer(expected), (query, clauses, options)
    merged, graph = len(plainly_stored(store, IDS, [])), store.graph()
    assert len(graph) == len(list(graph)) == len(graph.query("SELECT * { ?s ?p ?o }")) == merged


def vocabulary(rng, size):
    links = "; ".join(f"{name} BT {rng.choice(NAMES[:at][-2:])}" for at, name in enumerate(NAMES[:size]) if at)
    # These two numbers are one value to Oxigraph.
    return thesaurus(links, f":a :weight {rng.choice(['1.0', '1.00'])} ; :source [ :page 1 ] .")


def write_something(store, rng):
    id, (one, other) = rng.choice(IDS), (EX + name for name in rng.sample(NAMES[:5], 2))
    writes = [
        lambda: store.load(id, vocabulary(rng, rng.choice([2, 4, 12])), profile="skos", local_edits="discard"),
        lambda: store.edit(id, [{"op": "move", "uri": one, "to": [other]}]),
        lambda: store.edit(id, [{"op": "delete", "uri": one}]),
        lambda: store.rollback(id, rng.randint(1, 2)),
        lambda: store.delete(id),
    ]
    with suppress(DescantError):
        rng.choices(writes, [4, 4, 2, 2, 1])[0]()


@pytest.fixture
def store(store, monkeypatch):
    """A store that treats a dozen concepts as a large vocabulary, and runs queries in this process."""
    monkeypatch.setattr(staging, "_UNMERGED_TRIPLES", 30)
    monkeypatch.setattr(store._querying.workers, "run", lambda seconds, evaluate, job: evaluate(job))
    return store


def unmerged(store):
    return store._folder.current().manifest.unmerged


@pytest.mark.slow
def test_the_largest_vocabulary_is_stored_once_and_shares_triples_with_the_others(store):
    rng = random.Random(0)
    for id, size, expected in [("two", 2, "two"), ("three", 2, None), ("one", 12, "one")]:
        store.load(id, vocabulary(rng, size), profile="skos")
        assert unmerged(store) == expected
    assert not store._folder.current().database.query(f"ASK {{ ?s ?p ?o GRAPH <{GRAPHS}one> {{ ?s ?p ?o }} }}")
    check(store, DATASETS[:2])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_answers_stay_right_through_any_writes(store, monkeypatch, seed):
    if seed % 2:
        monkeypatch.setattr(triplestore, "_BULK_TRIPLES", 3)
    rng = random.Random(seed)
    for id in rng.sample(IDS[:2], 2):
        store.load(id, vocabulary(rng, 12 if id == "one" else 4), profile="skos")
    assert unmerged(store) == "one"
    check(store, DATASETS)
    for _ in range(12):
        write_something(store, rng)
        check(store, DATASETS[:1])
    store.rebuild()
    assert unmerged(store) is None or len(store.vocabularies()) == 1
    check(store, DATASETS[:2])
