import pytest

from descant import AmbiguousError, InputError, NotFoundError, limits
from support import EX, MEDIA, PLACES, labels, short, thesaurus, turtle


def links(found):
    return [(link.prefLabel, link.relation) for link in found]


def test_by_uri_label_variant_and_notation(samples):
    media = samples.vocabulary("media")
    assert media.concept(uri=f"{MEDIA}cello").altLabels == ["violoncello"]
    assert media.concept(uri=f"{MEDIA}cello".replace("https", "http")).uri == f"{MEDIA}cello"
    assert media.concept(label="Violoncello").prefLabel == "cello"
    assert media.concept("dumbelek").prefLabel == "dümbelek"
    assert samples.vocabulary("places").concept(notation="1.1.1").uri == f"{PLACES}capital-cities"


def test_typed_links_both_ways_and_every_path(samples):
    rome = samples.vocabulary("places").concept("Rome")
    assert links(rome.broader) == [("capital cities", "instance"), ("Italy", "partitive")]
    assert links(rome.narrower) == [("Vatican City", "partitive")]
    assert sorted(map(labels, rome.paths)) == [
        ["regions", "countries", "Italy", "Rome"],
        ["settlements", "cities", "capital cities", "Rome"],
    ]


@pytest.mark.parametrize(
    ("statement", "relation"),
    [
        (":b skos:narrower :a", "untyped"),
        (":a iso:broaderGeneric :b", "generic"),
        (":b iso:narrowerPartitive :a", "partitive"),
        (":a iso:broaderInstantive :b", "instance"),
        (":a gvp:broaderInstantial :b ; gvp:broader :b ; skos:broader :b", "instance"),
        (":b gvp:narrower :a", "untyped"),
        (":a :partOf :b . :partOf rdfs:subPropertyOf iso:broaderPartitive", "partitive"),
        (":b :has :a . :has owl:inverseOf :of . :of rdfs:subPropertyOf skos:broader", "untyped"),
    ],
)
def test_every_spelling_of_a_link_reads_the_same(loaded, statement, relation):
    vocabulary = loaded("a b", f"{statement} .")
    assert links(vocabulary.concept("a").broader) == [("b", relation)]
    assert links(vocabulary.concept("b").narrower) == [("a", relation)]


def test_a_mapping_is_never_hierarchy(loaded):
    found = loaded("a b", ":a skos:broadMatch :b . skos:broadMatch rdfs:subPropertyOf skos:broader .").concept("a")
    assert (found.broader, links(found.mappings)) == ([], [("b", "broadMatch")])


def test_a_mapping_is_seen_from_the_vocabulary_that_does_not_state_it(store):
    store.load("one", thesaurus("a"))
    store.load("two", thesaurus("b", ":b skos:broadMatch :a ."))
    (mapping,) = store.vocabulary("one").concept("a").mappings
    assert (mapping.prefLabel, mapping.relation, mapping.vocab) == ("b", "narrowMatch", "two")


def test_a_preferred_label_beats_a_variant_and_variants_can_be_ambiguous(loaded):
    vocabulary = loaded("bass a b", ':a skos:altLabel "Bass"@en, "viol"@en . :b skos:altLabel "viol"@en .')
    assert vocabulary.concept("Bass").prefLabel == "bass"
    with pytest.raises(AmbiguousError) as caught:
        vocabulary.concept("viol")
    assert labels(caught.value.details["candidates"]) == ["a", "b"]
    exploded = vocabulary.explode("viol")
    assert (exploded.ambiguous, labels(exploded.matched), exploded.total) == (True, ["a", "b"], 2)


def test_the_closer_spelling_wins(loaded):
    vocabulary = loaded(turtle(':a a skos:Concept; skos:prefLabel "pâte". :b a skos:Concept; skos:prefLabel "pâté".'))
    assert [short(vocabulary.concept(text).uri) for text in ("Pâte", "pâté")] == ["a", "b"]


def test_an_unknown_concept_comes_with_near_matches(samples):
    with pytest.raises(NotFoundError) as caught:
        samples.vocabulary("media").concept("alto saxohpone")
    assert caught.value.details["suggestions"][0].prefLabel == "alto saxophone"


def test_exactly_one_way_to_name_it(samples):
    with pytest.raises(InputError, match="exactly one"):
        samples.vocabulary("media").concept(uri=f"{MEDIA}cello", label="cello")


def test_languages(samples):
    places = samples.vocabulary("places")
    assert places.concept("Rom").prefLabel == "Rome"
    german = places.concept("Rome", lang="it,de-AT")
    assert (german.prefLabel, german.lang, german.altLabels) == ("Rom", "de", ["Ewige Stadt"])


def test_untyped_concepts_xl_labels_and_notes_that_are_resources(loaded):
    text = """:a xl:prefLabel [ xl:literalForm "oboe" ] ; xl:altLabel :l ; skos:broader :elsewhere ; skos:scopeNote :n .
        :l xl:literalForm "hautbois"@fr . :n rdf:value "A reed instrument."@en ."""
    vocabulary = loaded(turtle(text))
    found = vocabulary.concept("hautbois")
    assert (vocabulary.info.concepts, found.prefLabel, links(found.broader)) == (1, "oboe", [(None, "untyped")])
    assert [(note.kind, note.text, note.uri) for note in found.notes] == [("scopeNote", "A reed instrument.", f"{EX}n")]


def test_a_deprecated_term_leads_to_its_replacement(loaded):
    found = loaded("new", ':old owl:deprecated "1" ; rdfs:label "old" ; dct:isReplacedBy :new .').concept("old")
    assert (found.deprecated, labels(found.replacedBy)) == (True, ["new"])


def test_paths_survive_cycles(loaded):
    vocabulary = loaded("a BT b; b BT a; c BT a; x BT y; y BT x; y BT root")
    assert list(map(labels, vocabulary.concept("c").paths)) == [["b", "a", "c"]]
    assert list(map(labels, vocabulary.concept("x").paths)) == [["root", "y", "x"]]


def test_a_lattice_with_too_many_paths_says_so(loaded):
    lattice = "; ".join(f"{x}{n} BT {y}{n + 1}" for n in range(40) for x in "ab" for y in "ab")
    found = loaded(lattice).concept("a0")
    assert (len(found.paths), found.pathsTruncated) == (limits.PATHS_TO_TOP, True)


@pytest.mark.slow
def test_a_chain_two_thousand_deep(loaded):
    vocabulary = loaded("; ".join(f"c{n + 1} BT c{n}" for n in range(2000)) + "; top c0")
    assert vocabulary.info.violations == 0
    assert len(vocabulary.concept("c2000").paths[0]) == vocabulary.explode("c0").total == 2001


def test_a_vocabulary_object_keeps_its_version(store, loaded):
    before = loaded("a")
    store.edit("v", [{"op": "setLabel", "uri": "a", "prefLabel": "b"}])
    assert (before.concept(f"{EX}a").prefLabel, store.vocabulary("v").concept(f"{EX}a").prefLabel) == ("a", "b")
