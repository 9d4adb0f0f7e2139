"""A concept of another vocabulary, which a file describes because it maps to it, is not one of the file's own."""

import pytest

import descant
from descant import NotFoundError
from descant.rdf.namespaces import SKOS
from support import EX, ROOT, thesaurus, turtle

STUB = ROOT / "tests" / "fixtures" / "cases" / "vocabularies" / "mapping-stub.ttl"
URI = "http://other.example/x"
DESCRIBED = f'<{URI}> a skos:Concept ; skos:prefLabel "x"@en .'
MAPPED = f":a skos:exactMatch <{URI}> . {DESCRIBED}"


def test_a_described_target_is_not_counted_or_found_but_is_kept(store):
    assert store.load("v", STUB).concepts == 2
    vocabulary = store.vocabulary("v")
    assert store.search("sheep").results == []
    with pytest.raises(NotFoundError):
        vocabulary.concept(uri=URI)
    assert b"Female sheep" in vocabulary.export() and b"Female sheep" in vocabulary.export(inferred=True)
    assert b"Female sheep" not in vocabulary.export("csv")
    assert store._folder.current().thesauri["v"].describe(URI)[SKOS.prefLabel] == ('"Female sheep"@en',)


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
def test_a_described_target_is_not_validated(engine):
    untidy = f'<{URI}> skos:prefLabel "a"@en, " b"@jp ; skos:altLabel "a"@en, "b" .'
    report = descant.validate(thesaurus("top a; b BT a", f"{MAPPED} {untidy}"), engine=engine)
    assert (report.concepts, report.counts.violation, report.counts.warning) == (2, 0, 0)
    assert URI not in {finding.focus for finding in report.findings}


@pytest.mark.parametrize(
    "more",
    [
        f"<{URI}> skos:inScheme :scheme .",
        f"<{URI}> skos:inScheme <http://other.example/list> .",
        f":scheme skos:hasTopConcept <{URI}> .",
        f"<{URI}> skos:exactMatch :a .",
        f":a skos:related <{URI}> .",
        f":set skos:member <{URI}> .",
        f'<{URI}> skos:editorialNote "Check this"@en .',
        f"<{URI}> owl:deprecated true .",
        f"<https://www.other.example/list/y> skos:closeMatch <{URI}> .",
    ],
)
def test_any_sign_of_belonging_keeps_a_concept(more):
    assert descant.validate(thesaurus("a", f"{MAPPED} {more}")).concepts == 2


def test_two_lists_of_one_site_and_a_file_of_mappings_keep_their_concepts():
    other = f"<{EX}other/b>"
    assert descant.validate(thesaurus("a", f":a skos:exactMatch {other} . {other} a skos:Concept .")).concepts == 2
    assert descant.validate(turtle(f":a a skos:Concept . {MAPPED}")).concepts == 1


@pytest.mark.parametrize(
    "operation",
    [{"op": "removeLink", "uri": "c", "relation": "exactMatch", "target": URI}, {"op": "delete", "uri": "c"}],
)
def test_a_description_goes_with_the_last_mapping_to_it(store, operation):
    store.load(
        "v",
        thesaurus("top a; b BT a; c BT a", f":b skos:closeMatch <{URI}> . :c skos:exactMatch <{URI}> ." + DESCRIBED),
    )
    store.edit("v", [operation])
    assert URI.encode() in store.vocabulary("v").export()
    store.edit("v", [{"op": "delete", "uri": "b"}])
    assert URI.encode() not in store.vocabulary("v").export()


def test_mapping_to_a_concept_of_the_vocabulary_does_not_make_it_vanish(store):
    store.load("v", thesaurus("a", DESCRIBED))
    store.edit("v", [{"op": "addLink", "uri": "a", "relation": "broadMatch", "target": URI}])
    store.rebuild()
    assert store.vocabulary("v").concept("x").uri == URI


@pytest.mark.slow
@pytest.mark.parametrize(("name", "parameters"), [("top-concepts", {}), ("untranslated", {"lang": "de"})])
def test_named_queries_list_a_target_only_from_its_own_vocabulary(store, name, parameters):
    def is_listed(**scope):
        return URI in {row["concept"] for row in store.named_query(name, parameters, **scope).rows()}

    store.load("v", STUB)
    assert not is_listed()
    store.load("other", turtle(DESCRIBED))
    assert (is_listed(), is_listed(vocab="other"), is_listed(vocab="v")) == (True, True, False)
