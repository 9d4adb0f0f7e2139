"""After any run of edits and rollbacks, every view of a vocabulary agrees with one built from scratch."""

import random
from collections import Counter

import pytest

import descant
from descant import ConflictError, InputError, NotFoundError, RefusedError, RuleSettings, Source
from descant.formats.reading import read
from descant.thesaurus.graphs import Graphs
from support import EX, thesaurus

START = thesaurus(
    "top c0 c1; c2 BT c0; c0 NT c3; c4 BTG c2; c5 BTP c4; c6 BTI c3; c7 BT c4; c7 BT c1; c7 RT c3; "
    "c8 BT c7; c8 BT c0; c9; c10 BT c8; c11 BT c10",
    """:c2 xl:altLabel [ xl:literalForm "x"@en ] ; skos:changeNote [ :about :c2 ] ; skos:exactMatch :far .
    :c4 iso:narrowerPartitive :c5 . :c1 d:category d:Things . :c9 d:category d:Actions . :c3 skos:narrower :away .
    :set a skos:Collection ; skos:member :c5 . :c11 skos:broaderTransitive :c1 .""",
)
# Warnings count as violations in half of the runs, so that the gate is tested on every rule that it can see.
STRICT = RuleSettings(
    rules={
        rule.id: "violation"
        for rule in RuleSettings().all_rules()
        if rule.severity == "warning" and rule.id != "no-common-language"
    }
    | {"related-siblings": "violation", "ambiguous-variant": "violation"}
)


def operation(rng):
    def concept():
        return f"{EX}c{rng.randrange(14)}"

    def some(least=0):
        return [concept() for _ in range(rng.randint(least, 2))]

    text, kind = rng.choice(["x", "y", "c3", "z "]), rng.choice([None, "generic", "partitive", "instance"])
    relation = rng.choice(["broader", "narrower", "related", "exactMatch", "broadMatch", "topConceptOf"])
    new = {
        "prefLabel": f"new {rng.randrange(99)}",
        "uri": f"{EX}c{rng.randrange(10, 14)}",
        "broader": some(),
        "type": kind,
    }
    target = f"{EX}scheme" if relation == "topConceptOf" else concept()
    return rng.choice(
        [
            {"op": "create", **new},
            {"op": "insert", **new, "narrower": some(1)},
            {"op": "setLabel", "uri": concept(), "prefLabel": text, "lang": rng.choice(["en", "de"])},
            {"op": "addLabel", "uri": concept(), "text": text, "kind": rng.choice(["altLabel", "notation"])},
            {"op": "removeLabel", "uri": f"{EX}c2", "text": "x"},
            {"op": "addLink", "uri": concept(), "relation": relation, "target": target},
            {"op": "addLink", "uri": concept(), "relation": "broader", "target": concept(), "type": kind},
            {
                "op": "removeLink",
                "uri": f"{EX}c{rng.choice([7, 8])}",
                "relation": "broader",
                "target": f"{EX}c{rng.choice([0, 1, 4])}",
            },
            {"op": "move", "uri": concept(), "to": some(1), "type": kind},
            {"op": "deprecate", "uri": concept(), "replacedBy": some()},
            {"op": "merge", "uri": concept(), "into": concept()},
            {"op": "delete", "uri": concept()},
        ]
    )


def violations(content, settings):
    report = descant.validate(Source("f", content), settings=settings)
    return Counter(finding.key for finding in report.findings if finding.severity == "violation")


def without_blank_labels(triples):
    return Counter(tuple("_" if term.startswith("_:") else term for term in triple) for triple in triples)


def assert_agreement(store, settings):
    vocabulary = store.vocabulary("v")
    exported = vocabulary.export("ntriples")
    assert exported == store.export("v", "ntriples", version=vocabulary.version)
    assert vocabulary.info.violations == violations(exported, settings).total()

    fresh = Graphs.of(read([Source("f", exported)]).graph)
    assert (vocabulary.info.concepts, vocabulary.info.triples) == (fresh.concept_count(), len(fresh.stated))
    for scope in (None, "v"):
        queried = store.query("CONSTRUCT WHERE { ?s ?p ?o }", format="ntriples", vocab=scope).content
        assert without_blank_labels(read([Source("f", queried)]).graph) == without_blank_labels(fresh.entailed)
    uris = [f"{EX}c{n}" for n in range(14)]
    for uri, entry in fresh.entries(uris).items():
        if entry.is_concept:
            found = vocabulary.concept(uri=uri)
            assert sorted((link.uri, link.relation) for link in found.broader) == sorted(entry.broader)
            assert sorted((link.uri, link.relation) for link in found.narrower) == sorted(entry.narrower)
            assert uri in [hit.uri for hit in store.search(found.prefLabel, deprecated=True).results]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [pytest.param(n, marks=[] if n == 1 else pytest.mark.slow) for n in range(6)])
def test_sparql_lookups_export_and_a_full_revalidation_agree(store, seed):
    rng, settings = random.Random(seed), STRICT if seed % 2 else RuleSettings()
    store.load("v", START, settings=settings, accept_violations=True)
    outcomes = Counter()
    while outcomes.total() < 25:
        before = store.vocabulary("v")
        if rng.random() < 0.15:
            version = rng.randint(1, before.version)
            store.rollback("v", version, accept_violations=True)
            assert store.vocabulary("v").export() == store.export("v", version=version)
        else:
            batch = [operation(rng) for _ in range(rng.randint(1, 2))]
            try:
                preview = store.edit("v", batch, dry_run=True)
            except (NotFoundError, InputError, ConflictError):
                continue
            old = before.export("ntriples")
            new = "\n".join({*old.decode().split("\n"), *preview.added} - {*preview.removed}).encode()
            predicted = Counter(finding.key for finding in preview.findings if finding.severity == "violation")
            assert predicted == violations(new, settings) - violations(old, settings), batch
            if predicted:
                with pytest.raises(RefusedError):
                    store.edit("v", batch)
                outcomes["refused"] += 1
                continue
            store.edit("v", batch)
        outcomes["written"] += 1
        assert_agreement(store, settings)
    assert outcomes["written"] > 5 and outcomes["refused"] > 0
    before = store.vocabularies(), store.search("c", limit=100)
    store.rebuild()
    assert (store.vocabularies(), store.search("c", limit=100)) == before
