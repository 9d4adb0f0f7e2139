"""What a vocabulary says about itself."""

from support import EX, case, labels

PREFIXES = "@prefix void: <http://rdfs.org/ns/void#> . @prefix dcat: <http://www.w3.org/ns/dcat#> .\n"


def texts(values):
    return list(map(str, values))


def test_the_scheme_describes_the_vocabulary(loaded):
    about = loaded(case("other-properties.ttl")).about()
    assert (about.title, texts(about.description), texts(about.licence)) == ("Rocks", ["About rocks."], ["CC BY 4.0"])
    assert about.licence[0].uri == "https://creativecommons.org/licenses/by/4.0/"
    assert (about.counts.concepts, [(each.lang, each.prefLabels) for each in about.languages]) == (1, [("en", 1)])


def test_a_dataset_fills_in_and_a_copied_schema_does_not(loaded):
    vocabulary = loaded(
        "top a",
        PREFIXES
        + """:scheme dct:title "Rocks"@en, "Roches"@fr ; dct:description "Hard."@en, "Dur."@fr ; dct:subject "geology" .
        <https://data.example/d> a dcat:Dataset ; void:rootResource :scheme ; dct:description "A dump." ;
            dct:publisher [ <http://xmlns.com/foaf/0.1/name> "Survey" ] ; dcat:distribution [ dct:license :open ] .
        <http://www.w3.org/2004/02/skos/core> a owl:Ontology ; dct:creator "Miles" .
        :extensions a owl:Ontology ; owl:versionInfo "0.1" .""",
    )
    about = vocabulary.about(lang="fr")
    assert (about.title, texts(about.description), texts(about.publisher)) == ("Roches", ["Dur."], ["Survey"])
    assert (texts(about.licence), about.creator, about.edition) == ([f"{EX}open"], [], [])
    assert [each.label for each in about.properties if each.label == "Subject"] == ["Subject"]


def test_several_schemes_give_only_what_they_share(loaded):
    schemes = """:a skos:inScheme :s1 . :b skos:inScheme :s1 . :c skos:inScheme :s2 .
        :s1 a skos:ConceptScheme ; dct:title "One" ; dct:description "First." ; dct:publisher "APS" .
        :s2 a skos:ConceptScheme ; dct:title "Two" ; dct:description "Second." ; dct:publisher "APS" ."""
    about = loaded("a; b; c", schemes).about()
    assert (about.description, texts(about.publisher), about.counts.schemes) == ([], ["APS"], 2)
    assert (labels(about.schemes), texts(about.schemes[1].description)) == (["One", "Two"], ["Second."])
    whole = ':all a skos:ConceptScheme ; dct:description "Both." ; dct:hasPart :s1, :s2 .'
    assert texts(loaded("a; b; c", schemes + whole).about().description) == ["Both."]
    ontology = f'<{EX}> a owl:Ontology ; rdfs:label "All" ; rdfs:comment "The file." .'
    about = loaded("a; b; c", schemes + ontology).about()
    assert (about.title, texts(about.description)) == ("All", ["The file."])
