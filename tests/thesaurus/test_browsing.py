"""Browsing a vocabulary in Python: the tree, the alphabet, the groups and the statements about any resource."""

import pytest

import descant
from support import EX, MEDIA, ROOT, SKOS, labels, thesaurus

GROUPS = (
    ":all a skos:Collection ; skos:member :list, :a . :list a skos:OrderedCollection ."
    ':list dct:title "List" ; skos:memberList ( :b :a ) .'
)


def test_the_tree_reaches_everything_and_hides_deprecated_leaves(loaded):
    links = "b BTP a; old BT a; gone; x BT y; y BT x; z BT y"
    vocabulary = loaded(links, ":old owl:deprecated true . :gone owl:deprecated true .")
    assert labels(vocabulary.tops().concepts) == ["a", "x"]
    assert [(branch.prefLabel, branch.relation) for branch in vocabulary.children("a").concepts] == [("b", "partitive")]


def test_a_branch_says_whether_opening_it_shows_anything(loaded):
    tops = loaded("old BT a; old BT b; young BT b", ":old owl:deprecated true .").tops().concepts
    assert [(top.prefLabel, top.narrower, top.hasChildren) for top in tops] == [("a", 0, False), ("b", 1, True)]


def test_declared_tops_are_those_of_the_schemes(loaded):
    vocabulary = loaded("top a; orphan", ":scheme a skos:ConceptScheme .")
    assert labels(vocabulary.tops().concepts) == ["a", "orphan"]
    assert labels(vocabulary.tops(declared=True).concepts) == ["a"]
    assert [scheme.topConcepts for scheme in vocabulary.schemes().schemes] == [1]


@pytest.mark.parametrize(
    ("limit", "offset", "shown", "truncated"),
    [(2, 0, "bc", True), (2, 1, "cd", False), (0, 0, "", True), (None, 1, "cd", False), (2, 9, "", False)],
)
def test_a_page_has_the_total_and_says_whether_more_follow(loaded, limit, offset, shown, truncated):
    page = loaded("b BT a; c BT a; d BT a").children("a", limit=limit, offset=offset)
    assert (page.parent.prefLabel, page.total, page.truncated) == ("a", 3, truncated)
    assert labels(page.concepts) == list(shown)


def test_paths_and_relatives_follow_every_parent(loaded, monkeypatch):
    vocabulary = loaded("b BT a; c BT a; d BT b; d BT c")
    assert list(map(labels, vocabulary.paths("d").paths)) == [["a", "b", "d"], ["a", "c", "d"]]
    above = vocabulary.ancestors("d").concepts
    assert (above[0].broader, above[-1].prefLabel, len(above)) == ([f"{EX}b", f"{EX}c"], "a", 4)
    below = vocabulary.descendants("a", limit=1)
    assert (below.total, below.truncated, below.concepts[0].narrower) == (4, True, [f"{EX}b", f"{EX}c"])
    monkeypatch.setattr("descant.limits.PATHS_TO_TOP", 1)
    assert vocabulary.paths("d").truncated


def test_a_parent_that_is_only_linked_to_can_be_opened(loaded):
    vocabulary = loaded("a", ":a skos:broader :elsewhere .")
    assert [top.uri for top in vocabulary.tops().concepts] == [f"{EX}elsewhere"]
    assert labels(vocabulary.children(uri=f"{EX}elsewhere").concepts) == ["a"]
    assert vocabulary.find(uri=f"{EX}elsewhere") == vocabulary.find(" ") == []


def test_what_is_missing_or_out_of_range_is_named(loaded):
    vocabulary = loaded("a")
    with pytest.raises(descant.NotFoundError, match="no concept 'nothing' in v"):
        vocabulary.children("nothing")
    with pytest.raises(descant.NotFoundError, match="no group"):
        vocabulary.members(f"{EX}a")
    with pytest.raises(descant.InputError, match="exactly one"):
        vocabulary.paths(uri=f"{EX}a", label="a")
    with pytest.raises(descant.InputError, match="limit must be"):
        vocabulary.tops(limit=-1)


def test_the_alphabet_has_use_references_and_follows_edits(store, loaded):
    loaded("cello drum", ':cello skos:altLabel "Violoncello"@en-GB, "Bass"@de ; skos:hiddenLabel "chello"@en .')
    store.edit("v", [{"op": "setLabel", "uri": "drum", "prefLabel": "Čembalo"}])
    alphabet = store.vocabulary("v").alphabet(lang="en")
    assert alphabet.initials == ["C", "V"]
    assert [(entry.text, entry.use) for entry in alphabet.entries] == [
        ("cello", None),
        ("Čembalo", None),
        ("Violoncello", "cello"),
    ]


def test_the_alphabet_is_counted_unless_very_many_follow(loaded, monkeypatch):
    vocabulary = loaded("a b c d")
    monkeypatch.setattr("descant.limits.EXPLOSION_PAGE", 2)
    pages = [vocabulary.alphabet(limit=1, offset=offset) for offset in (0, 1, 3, 9)]
    assert [(page.total, page.truncated) for page in pages] == [(None, True), (4, True), (4, False), (4, False)]


def test_groups_keep_their_order(loaded):
    vocabulary = loaded("a b", GROUPS)
    assert [(group.prefLabel, group.members) for group in vocabulary.groups().groups] == [("List", 2), (None, 2)]
    assert labels(vocabulary.members(f"{EX}list").members) == ["b", "a"]
    assert [(m.kind, m.members) for m in vocabulary.members(f"{EX}all").members] == [("group", 2), ("concept", 0)]


def test_any_resource_can_be_described(loaded):
    vocabulary = loaded("b BT a", f"{GROUPS} :Genre <http://www.w3.org/2000/01/rdf-schema#subClassOf> skos:Concept .")
    assert (vocabulary.label(f"{EX}list"), vocabulary.label(f"{EX}all")) == ("List", None)
    assert vocabulary.describe(f"{EX}a")[f"<{SKOS}narrower>"] == (f"<{EX}b>",)
    assert (f"<{EX}all>", f"<{SKOS}member>", f"<{EX}a>") in vocabulary.triples(f"{EX}all")
    assert [(each.uri, each.superclass) for each in vocabulary.types()] == [(f"{EX}Genre", f"{SKOS}Concept")]


def test_labels_are_found_by_pattern(loaded):
    vocabulary = loaded("viola BT strings; violin BT strings; violet", ':viola skos:altLabel "Viole"@en .')

    def texts(pattern, **options):
        return [hit.text for hit in vocabulary.search_labels(pattern, **options).labels]

    assert texts("VIOL*") == ["viola", "Viole", "violet", "violin"]
    assert texts("viol*", unique=True, parent=f"{EX}strings") == texts("", parent=f"{EX}strings") == ["viola", "violin"]


def test_only_an_exact_match_that_agrees_is_confident(samples):
    def best(text, **options):
        candidate = samples.vocabulary("media").reconcile(text, **options).candidates[0]
        return candidate.concept.prefLabel, candidate.confident

    assert best("violoncello") == ("cello", True)
    assert best("violoncelo") == best("violoncello", agrees=lambda concept: False) == ("cello", False)


def test_a_previewed_edit_names_its_generic_links(store):
    store.load("v", thesaurus("top birds"))
    operations = [{"op": "create", "prefLabel": "parrots", "broader": ["birds"]}]
    operations += [{"op": "create", "prefLabel": "wings", "broader": ["birds"], "type": "partitive"}]
    links = store.vocabulary("v").generic_links(store.edit("v", operations, dry_run=True))
    assert [(link.narrower.prefLabel, link.broader.prefLabel) for link in links] == [("parrots", "birds")]


def test_concepts_and_records_are_located_and_linked(samples):
    hit = samples.search_records(instrumentation="piano", explode=False).records[0]
    found = samples.locate([f"{MEDIA}oboe", hit.uri, f"{EX}nothing"])
    assert {uri: (place.kind, place.dataset, place.key) for uri, place in found.items()} == {
        f"{MEDIA}oboe": ("concept", "media", None),
        hit.uri: ("record", "sheet-music", hit.id),
    }
    links = samples.collection("sheet-music").links(hit.id)
    assert ("instrumentation", "media", "piano") in [(link.element, link.vocab, link.prefLabel) for link in links]


def test_the_inherited_methods_are_documented_too():
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [n for n in dir(descant.Vocabulary) if n[0] != "_" and f"`Vocabulary.{n}`" not in reference] == []
