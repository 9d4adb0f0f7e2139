"""Small tables, outlines and ontologies of the kinds that editors keep."""

from dataclasses import replace

import pytest

import descant
from descant.errors import InputError
from descant.formats.reading import read
from descant.rdf.namespaces import RDF, SKOS
from support import ROOT
from support.term_lists import notices, said

CASES = ROOT / "tests/fixtures/cases/tables"
EXAMPLE = "http://example.org/"


def case(name, **options):
    return replace(descant.Source.from_path(CASES / name), **options)


def said_in(name):
    return said(case(name).content)


@pytest.mark.parametrize(
    ("name", "layout", "concepts", "links"),
    [
        ("depth-column.csv", "depth", 5, 3),
        ("namesakes-with-codes-merged.csv", "parents", 5, 3),
        ("levels-beside-term.csv", "levels", 5, 4),
        ("term-relation-term.csv", "relations", 2, 1),
        ("unique-id.tsv", "parents", 2, 1),
        ("class-id.csv", "parents", 2, 1),
        ("skosplay-lookup.csv", "parents", 2, 1),
        ("local-ids-in-uri.csv", "parents", 2, 1),
        ("prefix-rows.csv", "parents", 2, 1),
        ("top-marker.csv", "parents", 2, 1),
        ("code-description.csv", "codes", 2, 1),
        ("hierarchy-in-codes.csv", "codes", 3, 2),
        ("indented.txt", "outline", 4, 3),
        ("marked-depth.csv", "outline", 2, 1),
        ("obo.obo", "obo", 2, 1),
        ("comma-separated-uris.csv", "parents", 2, 1),
        ("opentheso-hashes.csv", "parents", 3, 2),
        ("csv-taken-for-tagged.csv", "levels", 2, 1),
        ("tematres-header.txt", "tagged", 2, 1),
        ("spanish-tags.txt", "tagged", 3, 2),
        ("vosviewer.txt", "flat", 1, 0),
        ("name-with-language.xlsx", "levels", 2, 1),
        ("one-blank-label.csv", "depth", 2, 1),
    ],
)
def test_it_is_read_unaided(name, layout, concepts, links):
    found = descant.inspect(case(name))
    assert (found.layout, found.concepts, found.links, found.doubts) == (layout, concepts, links, [])
    assert descant.validate(case(name)).concepts == concepts


@pytest.mark.parametrize(
    ("name", "statements"),
    [
        ("term-relation-term.csv", {"Jugs altLabel Pitchers"}),
        ("top-marker.csv", {"Vessels top"}),
        ("code-description.csv", {"Jugs prefLabel Jugs@en", "Jugs prefLabel Cruches@fr"}),
        ("marked-depth.csv", {"child actor broader actor"}),
        ("obo.obo", {"jug broaderGeneric vessel", "vessel definition A hollow thing."}),
        ("comma-separated-uris.csv", {"Vessels altLabel pots", "Vessels altLabel crocks"}),
        ("opentheso-hashes.csv", {"Vessels altLabel pots@en", "Vessels altLabel crocks@en"}),
        ("collections-sheet.xlsx", {"Tableware member Jugs"}),
        ("spanish-tags.txt", {"Jarras scopeNote Con asa y pico", "Jarras altLabel Jarros", "Jarras related Cuencos"}),
        ("vosviewer.txt", {"jugs altLabel pitchers", "jugs altLabel ewers"}),
        ("term-es.csv", {"Jugs prefLabel Jarras@es"}),
        ("name-with-language.xlsx", {"jugs prefLabel jugs@en-gb", "jugs definition With a spout@en-gb"}),
    ],
)
def test_what_it_says(name, statements):
    assert said_in(name) >= statements


@pytest.mark.parametrize(
    ("name", "uris"),
    [
        ("class-id.csv", [f"{EXAMPLE}c1", f"{EXAMPLE}c2"]),
        ("skosplay-lookup.csv", [f"{EXAMPLE}1", f"{EXAMPLE}2"]),
        ("name-with-language.xlsx", [f"{EXAMPLE}1", f"{EXAMPLE}2"]),
        ("prefix-rows.csv", [f"{EXAMPLE}v/a", f"{EXAMPLE}v/b"]),
        ("unique-id.tsv", ["https://descant.example/local/1", "https://descant.example/local/2"]),
        ("local-ids-in-uri.csv", ["https://descant.example/local/1", "https://descant.example/local/2"]),
        ("obo.obo", ["http://purl.obolibrary.org/obo/X_1", "http://purl.obolibrary.org/obo/X_2"]),
    ],
)
def test_the_files_own_uris_are_kept(name, uris):
    assert sorted(read([case(name)]).graph.instances(SKOS.Concept, by=RDF.type)) == [f"<{uri}>" for uri in uris]


@pytest.mark.parametrize("name", ["opentheso-hashes.csv", "opentheso-silent.csv", "collections-sheet.xlsx"])
def test_a_collection_is_not_a_concept(name):
    graph = read([case(name)]).graph
    assert list(graph.instances(SKOS.Collection, by=RDF.type)) == [f"<{EXAMPLE}g>"]
    assert f"<{EXAMPLE}g>" not in graph.instances(SKOS.Concept, by=RDF.type)


def test_namesakes_with_codes_keep_their_own_branches(store):
    store.load("v", case("namesakes-with-codes-merged.csv"))
    assert [each.prefLabel for each in store.vocabulary("v").explode("Botany").concepts] == ["Botany", "General"]


def test_it_says_that_the_codes_gave_the_hierarchy():
    assert "taken from the codes" in notices(case("hierarchy-in-codes.csv").content)[0][1]


def test_the_header_of_a_tematres_export_is_the_title(store):
    store.load("v", case("tematres-header.txt"))
    assert store.vocabulary("v").info.title == "Pottery terms"


@pytest.mark.parametrize(
    ("name", "rule", "line"),
    [("one-blank-label.csv", "preflabel-missing", 3), ("comma-separated-uris.csv", "undefined-concept", 2)],
)
def test_one_fault_is_a_finding_on_its_row(name, rule, line):
    assert [f.line for f in descant.validate(case(name)).findings if f.rule == rule] == [line]


def test_owl_classes_are_read_on_request_and_the_request_is_remembered(store):
    with pytest.raises(InputError, match="--layout owl"):
        store.load("v", case("owl-classes.ttl"))
    found = descant.inspect(case("owl-classes.ttl", layout="owl"))
    assert (found.format, found.concepts, found.links) == ("owl", 2, 1)
    assert store.load("v", case("owl-classes.ttl", layout="owl")).concepts == 2
    assert store.load("v", case("owl-classes.ttl")).diff.changes == []


def test_shift_jis_is_named_and_then_read():
    with pytest.raises(InputError, match=r"--encoding \(it may be shift_jis\)"):
        descant.validate(case("shift-jis.csv"))
    assert '"生乎表オガウコ"' in {o for _, _, o in read([case("shift-jis.csv", encoding="shift_jis")]).graph}
