"""What a lookup gives besides labels and links: other properties, notes as text, groups and arrays."""

import pytest

from descant import limits
from support import EX, case, labels, run, short, turtle

MORE = """@prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
    @prefix euvoc: <http://publications.europa.eu/ontology/euvoc#> .
    @prefix cs: <http://purl.org/vocab/changeset/schema#> .
"""


def said(concept):
    return {each.label: list(map(str, each.values)) for each in concept.properties}


def test_other_properties_come_with_their_own_labels(store, loaded):
    assert said(loaded(case("other-properties.ttl")).concept("quartz")) == {
        "Comment": ["A common mineral."],
        "Modified": ["2020-01-01"],
        "Mohs hardness": ["7"],
        "Source": ["Handbook, p. 3"],
    }
    assert "Mohs hardness  7" in run("concept", "quartz", "--store", store.path).stdout


def test_values_are_text_labelled_links_or_parts(store, loaded):
    store.load("other", case("edition-other.ttl"))
    vocabulary = loaded(
        "a; b",
        """:a :madeOf :b, <http://other.example/metal>, <http://nowhere.example/x> ; :ratifiedGSSP true ;
            :began [ a :Instant ; :inMYA 440.5 ; :by [ rdfs:label "ICS" ] ] ; :steps ( "z" :b "a" ) ; :loop _:l ;
            skos:closeMatch "not a link" ; a :Rock .
        _:l :next _:l ; :n 1 . :Rock rdfs:label "rock"@en .
        :madeOf rdfs:label "made of"@en, "fait de"@fr . :ratifiedGSSP rdfs:label "ratifiedGSSP" .""",
    )
    found = vocabulary.concept("a")
    assert said(found) == {
        "Began": ["By: ICS; In MYA: 440.5"],
        "Close match": ["not a link"],
        "Loop": ["N: 1; Next: ..."],
        "made of": ["http://nowhere.example/x", "Hg", "b"],
        "Ratified GSSP": ["true"],
        "Steps": ["z", "b", "a"],
        "Type": ["rock"],
    }
    assert [value.vocab for value in found.properties[3].values] == [None, "other", "v"]
    assert "fait de" in said(vocabulary.concept("a", lang="fr"))


def test_what_shows_elsewhere_is_not_repeated(loaded):
    found = loaded(
        "a BTG b; top b; c",
        MORE
        + """:a rdfs:label "a"@en ; mads:authoritativeLabel "a"@en ; mads:hasBroaderAuthority :b ;
            gvp:broaderExtended :b ; xl:altLabel :l ; gvp:prefLabelGVP :l ; a owl:NamedIndividual ;
            :short "A."@en ; :drives :c ; :in :g .
        :l xl:literalForm "aa"@en . :g a skos:Collection . :in owl:inverseOf skos:member .
        :short rdfs:subPropertyOf skos:altLabel ; rdfs:label "abbreviation" .
        :drives rdfs:subPropertyOf skos:related .""",
    ).concept("a")
    assert found.properties == []
    assert [(each.label, each.values) for each in found.refinements] == [
        ("Drives", [f"{EX}c"]),
        ("abbreviation", ["A."]),
    ]
    assert [short(group.uri) for group in found.groups] == ["g"]


def test_long_lists_of_values_say_that_they_are_cut(loaded):
    many = ", ".join(map(str, range(limits.PROPERTY_VALUES + 5)))
    long, whole = loaded("a", f":a :long {many} ; :whole [ :part {many} ] .").concept("a").properties
    assert (len(long.values), long.truncated) == (limits.PROPERTY_VALUES, True)
    assert (len(whole.values[0].details), whole.values[0].truncated) == (limits.VALUE_DETAILS, True)


@pytest.mark.slow
def test_notes_that_are_resources_or_html_are_text(store, loaded):
    found = loaded(case("note-resources.ttl")).concept("wax")
    assert [(note.kind, note.text, note.lang, note.details) for note in found.notes] == [
        ("definition", "Made by bees.", "en", []),
        ("scopeNote", "Text.", "en", []),
        ("scopeNote", "Texte.", "fr", []),
        ("example", "candles", None, []),
    ]
    shown = run("concept", "wax", "--lang", "fr", "--store", store.path).stdout
    assert ("Texte." in shown, "Text." in shown, "Made by bees." in shown) == (True, False, True)
    for text, count in (("bees", 1), ("CANDLES", 1), ("<b>", 0), ("2020", 0), ("text", 2)):
        assert len(store.named_query("notes-mentioning", {"text": text}).rows()) == count


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "text", "lang"),
    [
        ('skos:note "a < b & <c>"@en', "a < b & <c>", "en"),
        ('skos:note "<p>x &amp; <i>y</i>s</p><p>m<sup>2</sup></p><script>z</script>"^^rdf:HTML', "x & ys\nm²", None),
        ("""skos:note "<div xml:lang='de'><![CDATA[a < b]]></div>"^^rdf:XMLLiteral""", "a < b", "de"),
        ('skos:note [ xl:literalForm "Wax."@en ; dct:created "2020-01-01"^^xsd:date ]', "Wax.", "en"),
        ('skos:note :n . :n rdfs:label "Wax."@en', "Wax.", "en"),
        ('skos:note [ a gvp:ScopeNote ; rdf:value "Wax." ; dct:language "nl" ; dct:identifier "12" ]', "Wax.", "nl"),
        ('skos:note [ dct:title "Provenance" ; rdfs:comment "Wax." ]', "Wax.", None),
        ('skos:note [ :words "Wax."@en ; :code "12" ; :on "2020-01-01" ]', "Wax.", "en"),
        ('mads:definitionNote "Wax."@en ; skos:definition "Wax."@en', "Wax.", "en"),
        ('euvoc:xlDefinition [ rdf:value "Wax."@en ]', "Wax.", "en"),
        ('skos:changeNote [ cs:changeReason "revised" ; cs:createdDate "2021-06-23" ]', "revised", None),
    ],
)
def test_each_manner_of_note(store, loaded, statement, text, lang):
    found = loaded("a", f"{MORE}:a {statement} .").concept("a")
    assert ([(note.text, note.lang) for note in found.notes], found.properties) == ([(text, lang)], [])
    if "CDATA" not in statement:
        assert store.named_query("notes-mentioning", {"text": text.split("\n")[0]}).rows()


def test_a_concept_names_its_groups_and_its_arrays(store, loaded):
    vocabulary = loaded(case("groups.ttl"))
    milk = vocabulary.concept("milk")
    assert labels(milk.groups) == ["Dairy"]
    assert [(array.prefLabel, labels(array.members)) for array in milk.arrays] == [("milk by animal", ["cow milk"])]
    assert labels(vocabulary.concept("cow milk").groups) == ["milk by animal"]
    lines = [" ".join(line.split()) for line in run("concept", "milk", "--store", store.path).stdout.splitlines()]
    assert lines[1:] == ["array <milk by animal>", "NT cow milk", "group Dairy"]


def test_a_plain_collection_of_siblings_is_an_array_and_keeps_its_order(loaded):
    vocabulary = loaded(
        "cow BT milk; goat BT milk; soy BT milk; bread",
        """:by a skos:OrderedCollection ; skos:prefLabel "by animal"@en ; skos:memberList ( :goat :cow ) .
        :food a skos:Collection ; skos:prefLabel "food"@en ; skos:member :cow, :soy, :bread .
        :bread :steps ( :soy :cow ) .""",
    )
    assert [(a.prefLabel, labels(a.members)) for a in vocabulary.concept("milk").arrays] == [
        ("by animal", ["goat", "cow"])
    ]
    assert [labels(vocabulary.concept(term).groups) for term in ("cow", "soy")] == [["by animal", "food"], ["food"]]


def test_memberships_follow_an_edit(store, loaded):
    loaded("a; b", ':g a skos:Collection ; skos:prefLabel "g"@en ; skos:member :a .')
    store.edit("v", [{"op": "merge", "uri": f"{EX}a", "into": f"{EX}b"}])
    assert [labels(store.vocabulary("v").concept(uri=EX + name).groups) for name in "ab"] == [[], ["g"]]


def test_a_described_target_labels_a_mapping_until_its_vocabulary_is_loaded(store, loaded):
    (mapping,) = loaded(case("mapping-stub.ttl")).concept("ewes").mappings
    assert (mapping.prefLabel, mapping.vocab) == ("Female sheep", None)
    store.load("other", turtle('<http://other.example/x> a skos:Concept ; skos:prefLabel "Ewe"@en .'))
    (mapping,) = store.vocabulary("v").concept("ewes").mappings
    assert (mapping.prefLabel, mapping.vocab) == ("Ewe", "other")


def test_transitive_links_show_only_where_there_are_no_others(loaded):
    vocabulary = loaded("a BT b; b BT c; d", ":a skos:broaderTransitive :c . :d skos:broaderTransitive :c .")
    assert [said(vocabulary.concept(term)) for term in "ad"] == [{}, {"Broader transitive": ["c"]}]


def test_a_note_that_is_linked_twice_comes_once(loaded):
    found = loaded("a", ':a skos:note :n ; skos:scopeNote :n, "Wax." . :n rdf:value "Wax." ; dct:source "OED" .')
    (note,) = found.concept("a").notes
    assert (note.kind, note.text, list(map(str, note.details))) == ("scopeNote", "Wax.", ["Source: OED"])
