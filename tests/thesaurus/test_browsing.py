from descant.thesaurus import browsing
from support import EX, labels


def test_the_tree_reaches_everything_and_hides_deprecated_leaves(loaded):
    links = "b BTP a; old BT a; gone; x BT y; y BT x; z BT y"
    thesaurus = loaded(links, ":old owl:deprecated true . :gone owl:deprecated true .")._browsable
    assert labels(browsing.tops(thesaurus, ())) == ["a", "x"]
    assert [(branch.prefLabel, branch.relation) for branch in browsing.children(thesaurus, f"{EX}a", ())] == [
        ("b", "partitive")
    ]


def test_the_alphabet_has_use_references_and_follows_edits(store, loaded):
    loaded("cello drum", ':cello skos:altLabel "Violoncello"@en-GB, "Bass"@de ; skos:hiddenLabel "chello"@en .')
    store.edit("v", [{"op": "setLabel", "uri": "drum", "prefLabel": "Čembalo"}])
    thesaurus = store.vocabulary("v")._browsable
    assert thesaurus.index.initials("en") == ["c", "v"]
    entries = browsing.alphabetical(thesaurus, "", "en", 10, 0)
    assert [(entry.text, entry.use) for entry in entries] == [
        ("cello", None),
        ("Čembalo", None),
        ("Violoncello", "cello"),
    ]


def test_collections_keep_their_order(loaded):
    more = ":all a skos:Collection ; skos:member :list, :a . :list a skos:OrderedCollection ."
    more += ':list dct:title "List" ; skos:memberList ( :b :a ) .'
    thesaurus = loaded("a b", more)._browsable
    assert [(group.prefLabel, group.members) for group in browsing.collections(thesaurus, ())] == [
        ("List", 2),
        (None, 2),
    ]
    assert labels(browsing.members(thesaurus, f"{EX}list", ())) == ["b", "a"]
