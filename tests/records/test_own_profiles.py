"""Record profiles that users write, as DCTAP or SHACL."""

import json
import threading
from dataclasses import replace

import pytest

import descant
from descant import ConflictError, InputError, RefusedError, RuleSettings, Source, Store
from descant.errors import WorkerError
from descant.records import link_triples
from descant.records.profiles import profile_given
from support import ROOT, run

TAP, SPECIMENS = ROOT / "data/specimens.tap.csv", ROOT / "data/specimens.csv"
PREFIXES = """
    @prefix sh: <http://www.w3.org/ns/shacl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    @prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix ex: <https://example.org/> .
    @prefix dct: <http://purl.org/dc/terms/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
"""
POTS = Source(
    "pots.ttl",
    f"""{PREFIXES}
    ex:MakerShape a sh:NodeShape ; sh:targetClass ex:Maker ; sh:property [ sh:path ex:name ; sh:minCount 1 ] .
    ex:PotShape a sh:NodeShape ; sh:targetClass ex:Pot ; sh:closed true ; sh:property
        [ sh:path ex:name ; sh:name "Nom"@fr, "Name"@en ; sh:minCount 1 ; sh:uniqueLang true ; ex:widget ex:Wide ],
        [ sh:path ex:maker ; sh:class ex:Maker ; sh:nodeKind sh:BlankNodeOrIRI ],
        [ sh:path ex:made ; sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:gYear ] ) ],
        [ sh:path ex:height ; sh:datatype xsd:integer ; sh:maxInclusive 200 ; sh:severity sh:Warning ;
          sh:message "Give it in centimetres." ],
        [ sh:path ex:page ; sh:nodeKind sh:IRI ],
        [ sh:path ( ex:maker ex:name ) ; sh:name "Maker's name" ],
        [ sh:path ex:shape ; sh:nodeKind sh:IRI ;
          sh:node [ sh:property [ sh:path skos:inScheme ; sh:hasValue ex:forms ] ] ] .
    """.encode(),
)
FORMS = Source(
    "forms.ttl",
    f"""{PREFIXES}
    ex:forms a skos:ConceptScheme . ex:clays a skos:ConceptScheme .
    ex:vessel a skos:Concept ; skos:prefLabel "vessels"@en ; skos:topConceptOf ex:forms .
    ex:jug a skos:Concept ; skos:prefLabel "jugs"@en ; skos:altLabel "pitchers"@en ;
        skos:broader ex:vessel ; skos:inScheme ex:forms .
    ex:ewer a skos:Concept ; skos:prefLabel "ewers"@en ; owl:deprecated true ;
        dct:isReplacedBy ex:jug ; skos:inScheme ex:forms .
    ex:kaolin a skos:Concept ; skos:prefLabel "kaolin"@en ; skos:topConceptOf ex:clays .
    """.encode(),
)


def records(*fields):
    return Source("records.json", json.dumps(fields).encode())


def ids(found):
    return sorted(hit.id for hit in found.records)


@pytest.fixture(scope="module")
def museum(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("museum")) as store:
        store.collection("cabinet").import_files(SPECIMENS, profile=TAP)
        store.load("places", ROOT / "data/places.ttl")
        store.load("forms", FORMS, accept_violations=True)
        shapes = ["jugs", "pitchers", "ewers", "kaolin", "jugz", "https://example.org/jug"]
        pots = ({"id": f"p{number}", "name": "Pot", "shape": shape} for number, shape in enumerate(shapes))
        store.collection("pots").import_files(records(*pots), profile=POTS)
        yield store


def test_a_table_is_read_by_the_profiles_labels_and_datatypes(museum):
    assert museum.collection("cabinet").get("2019.2") == {
        "id": "2019.2",
        "identifier": "2019.2",
        "title": "Gypsum rosette",
        "spatial": ["Montmartre"],
        "date": "2019-05-03",
        "mass": "88",
        "condition": "worn",
    }


@pytest.mark.parametrize(
    ("filter", "expected"),
    [
        ("spatial=mountain regions", ["2019.1", "2021.2"]),
        ("spatial=Italy", ["2021.1"]),
        ("condition=good", ["2019.1", "2021.1"]),
        ("title=gypsum rosette", ["2019.2"]),
        ("title=gypsum", []),
        ("date=2020-", ["2021.1"]),
        ("shape=vessels", ["p0", "p1", "p2", "p5"]),
    ],
)
def test_any_element_can_be_filtered(museum, filter, expected):
    assert ids(museum.search_records(filter=filter)) == expected


def test_facets_follow_the_profile_and_roll_up(museum):
    facets = museum.search_records(collection="cabinet").facets
    assert list(facets) == ["spatial", "condition", "date", "collection"]
    assert {each.label: each.count for each in facets["spatial"]}["Alps"] == 2
    with pytest.raises(InputError, match="Did you mean 'spatial'"):
        museum.search_records(filter={"spacial": "Alps"})


def test_a_term_at_fault_comes_with_the_term_to_use(museum):
    findings = museum.collection("pots").validate().findings
    assert {f.value: (f.rule, f.message.partition(", ")[2]) for f in findings} == {
        "pitchers": ("term-variant", 'which is a variant in forms. Use "jugs".'),
        "ewers": ("term-deprecated", 'which forms has deprecated. Use "jugs".'),
        "kaolin": ("term-unknown", "which is not in forms. Use one of its terms, or add this to it."),
        "jugz": ("term-unknown", 'which is not in forms. Did you mean "jugs"?'),
    }


IN_FORMS = "[ sh:path skos:inScheme ; sh:hasValue ex:forms ]"


def tied_by(constraint):
    shape = f'ex:S sh:property [ sh:path ex:name ], [ sh:path ex:P2 ; sh:name "Kind of pot" ; {constraint} ] .'
    return Source("tied.ttl", (PREFIXES + shape).encode())


@pytest.mark.parametrize(
    ("constraint", "named"),
    [
        (f"sh:property {IN_FORMS}", ("https://example.org/forms",)),
        (f"sh:node {IN_FORMS}", ("https://example.org/forms",)),
        (f"sh:qualifiedValueShape [ sh:property {IN_FORMS} ] ; sh:qualifiedMinCount 1", ("https://example.org/forms",)),
        ("sh:order 2 ], [ sh:path ( ex:P2 skos:inScheme ) ; sh:hasValue ex:forms", ("https://example.org/forms",)),
        (r'sh:class skos:Concept ; sh:pattern "^https?://example\\.org/.+$"', ("http://example.org/",)),
        ("sh:node [ sh:class skos:Concept ]", ()),
        ("sh:or ( [ sh:class skos:Concept ] [ sh:datatype xsd:string ] )", ()),
    ],
)
def test_each_way_in_which_shacl_ties_an_element_to_a_vocabulary(constraint, named):
    profile = profile_given(tied_by(constraint))
    assert (profile.elements["P2"].control, profile.notes) == (("any", named), ())
    assert not profile.shapes.tables, "a label must not fail a constraint that only its concept can meet"


@pytest.mark.parametrize(
    "constraint", ["sh:in ( ex:jug ex:ewer )", 'sh:nodeKind sh:IRI ; sh:pattern "^https://example.org/"']
)
def test_a_label_gets_its_uri_where_the_profile_lists_or_patterns_uris(museum, constraint):
    table = Source("t.csv", b"id,name,Kind of pot\na,Pot,jugs\nb,Pot,https://example.org/jug\nc,Pot,urns\n")
    result = museum.collection("new").import_files(table, profile=tied_by(constraint), dry_run=True)
    assert (result.created, [each.id for each in result.refused]) == (2, ["c"])


def test_a_term_that_is_only_a_uri_is_matched_under_its_concepts_label(museum):
    hits = {hit.id: hit for hit in museum.search_records(filter="shape=vessels").records}
    assert hits["p5"].matched[0].label == "jugs"


def test_a_filter_may_name_an_element_by_its_label(museum):
    assert ids(museum.search_records(filter="found in=Italy")) == ["2021.1"]


def test_a_rule_about_terms_can_be_made_to_refuse(museum):
    strict = RuleSettings(rules={"term-unknown": "violation"})
    pots = records({"id": "a", "name": "Pot", "shape": "jugs"}, {"id": "b", "name": "Pot", "shape": "urns"})
    result = museum.collection("new").import_files(pots, profile=POTS, settings=strict, dry_run=True)
    assert (result.conforms, result.created, [each.id for each in result.refused]) == (False, 1, ["b"])


@pytest.mark.parametrize("engine", ["auto", pytest.param("pyshacl", marks=pytest.mark.slow)])
def test_constraints_are_explained(engine):
    sound = {"id": "a", "identifier": "2000.1", "title": "Flint", "mass": 1.5, "date": "2000-02-29"}
    faulty = {"id": "b", "identifier": ["x", "2000.2"], "date": "2001-02-29", "mass": "-1", "condition": "lost"}
    report = descant.validate(records(sound, faulty), profile=Source.from_path(TAP), engine=engine)
    assert sorted(f.message for f in report.findings if f.severity == "violation") == [
        'Record b has 2 values for Accession number: "2000.2", "x". Keep at most one.',
        "Record b has no Name. Give at least one.",
        r'Record b has the Accession number "x". It must match the pattern ^[0-9]{4}\.[0-9]+$.',
        'Record b has the Collected "2001-02-29". It must be a date, as YYYY-MM-DD.',
        'Record b has the Condition "lost". It must be one of: good, worn, broken.',
        'Record b has the Mass in grams "-1". It must be at least 0.',
    ]
    assert any("places, is not loaded" in finding.message for finding in report.findings)


def test_someone_elses_shacl_is_run_and_what_is_not_used_is_said():
    pot = {
        "id": "a",
        "name": "Pot",
        "maker": "Doe, Jane",
        "made": ["1900", "1900-05-01", "May"],
        "height": 900,
        "page": "x",
    }
    findings = descant.validate(records(pot), profile=POTS).findings
    assert {f.value: f.severity for f in findings if f.rule == "value-invalid"} == {
        "made May": "violation",
        "page x": "violation",
        "height 900": "warning",
    }
    notes = " ".join(profile_given(POTS).notes)
    assert all(word in notes for word in ("MakerShape", "widget", "sh:class Maker", "Maker's name"))


def test_someone_elses_dctap_is_read_and_what_is_not_used_is_said():
    table = "shapeID;Property ID;propertyLabel;Mandatory;Repeatable;valueNodeType;valueDataType;valueShape;"
    table += """valueConstraint;valueConstraintType;Owner
        :maker;foaf:name;Name;y;;;;;;;
        :pot;rdf:type;;;;IRI;;;sdo:Product;;
        ;dct:title;Title;TRUE;FALSE;LITERAL;xsd:strung;;;;Kim
        ;dct:creator;Maker;perhaps;;IRI BNODE;;:maker;;;
        ;pot:glaze;Glaze;;;;;;salt, tin glaze;picklist;
        ;dct:type;Type;;;IRI;;;http://example.org/types/;IRIstem;
    """
    profile = profile_given(Source("tap.csv", table.encode()))
    assert list(profile.elements) == ["id", "title", "creator", "glaze", "type"]
    assert (list(profile.elements["glaze"].choices), profile.classes[1]) == (
        ["salt", "tin glaze"],
        "<https://schema.org/Product>",
    )
    assert profile.elements["type"].control.named == ("http://example.org/types/",)
    assert all(word in " ".join(profile.notes) for word in ("Owner", "xsd:strung", "perhaps", "pot:", "maker"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{PREFIXES} ex:a a ex:B .", "no SHACL shape"),
        (f"{PREFIXES} ex:a sh:property [ sh:path ex:b ; sh:minCount 'one' ] .", "whole number"),
        ("propertyID,valueConstraint,valueConstraintType\ndct:title,(,pattern", "not a regular expression"),
        ("", "empty"),
    ],
)
def test_a_file_that_is_no_profile_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        profile_given(Source("profile", content.encode()))


@pytest.mark.parametrize("format", ["json", "csv", "turtle"])
@pytest.mark.parametrize("id", ["cabinet", "pots"])
def test_an_export_reads_back_unchanged(museum, id, format):
    collection = museum.collection(id)
    result = collection.import_files(Source("export", collection.export(format)), dry_run=True)
    assert (result.unchanged, result.unmapped) == (collection.info.records, {})


@pytest.mark.slow
def test_sparql_sees_links_by_label(museum):
    query = 'SELECT ?id { ?r link:spatial/skos:broader*/skos:prefLabel "Alps"@en ; descant:id ?id } ORDER BY ?id'
    assert museum.query(query).rows() == [{"id": "2019.1"}, {"id": "2021.2"}]
    assert len(museum.query("SELECT * { ?r link:shape ?c }", vocab="pots").rows()) == 4


@pytest.mark.slow
def test_a_query_waits_for_the_links_no_longer_than_its_time_limit(museum, tmp_path):
    museum.backup(tmp_path / "copy")
    query, go_on = "SELECT * { ?r link:shape ?c }", threading.Event()
    link_triples._builder.submit(go_on.wait)
    try:
        with Store(tmp_path / "copy", query_timeout=0.01) as hurried, pytest.raises(WorkerError, match="links"):
            hurried.query(query)
    finally:
        go_on.set()


def test_inspect_shows_how_a_table_of_records_would_be_read():
    table = Source("t.csv", b"Accession number,Specimen,Shelf\n2000.1,Flint,4\n", columns={"Specimen": "title"})
    found = descant.inspect(table, profile=TAP)
    assert [each.role for each in found.records.columns] == ["identifier", "title", "ignore"]
    assert (found.records.first["title"], found.records.unmapped) == ("Flint", {'column "Shelf"': 1})
    assert '--column "Shelf=ELEMENT"' in found.notes[-1]
    unnamed = descant.inspect(Source("t.csv", b"id,title,creator1,coverage,rights\na,Weir,Doe,Ohio,None\n"))
    assert (unnamed.records.profile, unnamed.records.count) == ("dublin-core", 1)


@pytest.mark.slow
def test_a_profile_is_changed_only_without_loss_and_goes_with_the_history(store, tmp_path):
    cabinet, tap = store.collection("c"), Source.from_path(TAP)
    cabinet.import_files(SPECIMENS, profile=tap)
    assert not cabinet.import_files(SPECIMENS, profile=tap).written
    with pytest.raises(ConflictError, match="would lose values"):
        cabinet.set_profile("dublin-core")
    with pytest.raises(RefusedError):
        cabinet.set_profile(replace(tap, content=tap.content + b":donor,Donor,true\n"))
    cabinet.set_profile(Source("wider.csv", tap.content + b":donor,Donor,false,true,,Doe|Roe,picklist\n"))
    cabinet.put({"identifier": "2022.1", "title": "Flint", "donor": "doe"})
    assert ids(store.search_records(filter="donor=Doe")) == ["2022.1"]
    store.backup(tmp_path / "backup")
    store.rollback("c", 1)
    store.rebuild()
    assert (cabinet.info.profile, store.search_records(filter="condition=good").total) == ("specimens.tap", 2)
    assert Store(tmp_path / "backup").collection("c").get("2022.1")["donor"] == ["Doe"]


@pytest.mark.slow
def test_the_command_line_and_a_dry_run(tmp_path):
    (tmp_path / "more.csv").write_text("Accession number,Specimen,Condition\n2000.1,Flint,good\n2000.2,Chert,lost\n")
    assert run("records", "profile", TAP, "--collection", "c", cwd=tmp_path).returncode == 0
    done = run(
        "records", "import", "more.csv", "--collection", "c", "--column", "Specimen=title", "--dry-run", cwd=tmp_path
    )
    assert done.returncode == 1 and "Read 2: 1 refused, so none would be imported" in done.stdout
    assert "Specimen as title" in done.stdout
