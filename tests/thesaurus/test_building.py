"""Starting a vocabulary, and building it with schemes, groups, forms and pasted lists."""

import pytest

from descant import AmbiguousError, ConflictError, InputError, NotFoundError, Source, Store
from support import EX, labels, thesaurus

BASE = "https://example.org/new/"
TREE = "top milk; cow BT milk; goat BT milk; ewe BT milk; curd BT cow"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("building")) as store:
        store.new("empty", title="Instruments", language=["en", "fr"], namespace=BASE)
        store.load("tree", thesaurus(TREE))
        yield store


def effect(store, id, *operations):
    """Returns the triples that an edit would add and remove, with short names."""
    result = store.edit(id, operations, dry_run=True)
    assert result.conforms, result.findings

    def brief(line):
        words = line.removesuffix(" .").split(" ", 2)
        return " ".join(w.rstrip(">").replace("#", "/").rpartition("/")[2] if w[0] == "<" else w for w in words)

    return set(map(brief, result.added)), set(map(brief, result.removed))


def members(store, group):
    return labels(store.vocabulary("v").members(EX + group).members)


@pytest.mark.slow
def test_a_vocabulary_is_built_from_nothing(store):
    assert store.new("v", title="Instruments", language="en,fr", namespace=BASE.rstrip("/")).violations == 0
    with pytest.raises(ConflictError, match="already exists"):
        store.new("v", title="Again", language="en")
    outline = "winds | vents\n  oboe | hautbois\n    oboe, bass\n  flute = flûte\nstrings\tcordes"
    assert store.add_terms("v", outline).version == 2
    assert not store.add_terms("v", outline).written
    store.edit("v", [{"op": "setScheme", "title": "Musical instruments", "licence": f"{EX}cc0"}])
    built = store.vocabulary("v")
    assert labels(built.tops(declared=True).concepts) == ["strings", "winds"]
    assert labels(built.explode("vents", lang="fr").concepts) == ["vents", "flûte", "hautbois", "oboe, bass"]
    assert built.concept("oboe").uri.startswith(BASE) and built.validate().conforms
    assert (built.info.title, built.about().licence[0].uri) == ("Musical instruments", f"{EX}cc0")


def test_the_title_and_the_only_scheme_follow_each_edit_as_a_rebuild_finds_them(store):
    def facts():
        dataset = store._snapshot().dataset("v")
        return dataset.stated_title, dataset.edit_style.only_scheme

    store.new("v", title="First", language="en", namespace=BASE)
    for operations, expected in [
        ([{"op": "createScheme", "title": "Second", "uri": f"{EX}s"}], (None, None)),
        ([{"op": "deleteScheme", "uri": BASE}, {"op": "setScheme", "title": "Last"}], ("Last", f"<{EX}s>")),
        ([{"op": "create", "prefLabel": "oboe"}, {"op": "createScheme", "title": "Third"}], ("Last", None)),
    ]:
        store.edit("v", operations)
        assert facts() == expected
    store.rebuild()
    assert facts() == expected


def test_a_new_vocabulary_may_be_empty_but_a_file_loaded_over_it_may_not(shared):
    (finding,) = (each for each in shared.vocabulary("empty").validate().findings if each.rule == "no-concepts")
    assert (finding.severity, "add its first terms" in finding.message) == ("warning", True)
    wrong = Source("wrong.ttl", b"<urn:a> <urn:b> <urn:c> .")
    assert not shared.load("empty", wrong, dry_run=True).conforms


@pytest.mark.parametrize(
    ("given", "error"),
    [({"title": " "}, "title"), ({"language": []}, "language"), ({"language": "e n!"}, "not a language tag")],
)
def test_a_bad_start_is_explained(shared, given, error):
    with pytest.raises(InputError, match=error):
        shared.new("bad", **{"title": "T", "language": "en"} | given)


def test_the_first_concepts_are_top_concepts_unasked(shared):
    added, _ = effect(
        shared,
        "empty",
        {"op": "create", "prefLabel": "winds", "uri": f"{EX}winds"},
        {"op": "create", "prefLabel": "oboe", "uri": f"{EX}oboe", "broader": "winds"},
    )
    assert [line.split()[0] for line in added if "topConceptOf" in line] == ["winds"]


PASTED = {
    "bullets": ("- a\n  - b\n- c", {"a": None, "b": "a", "c": None}),
    "numbers": ("1. a\n1.1 b\n2. c", {"a": None, "b": "a", "c": None}),
    "terms that begin with numbers": ("12 string guitar\n78 rpm", {"12 string guitar": None, "78 rpm": None}),
    "windows": ("\ufeffa\r\n\tb\r\n\r\n", {"a": None, "b": "a"}),
    "languages on the first line": ("French | English\nun | one", {"one": None}),
    "a table": ("Term\tBT\nb\ta\na\t", {"a": None, "b": "a"}),
    "tagged text": ("a\n  NT b\n\nb\n  UF bee\n", {"a": None, "b": "a"}),
}


@pytest.mark.parametrize(("text", "expected"), PASTED.values(), ids=PASTED)
def test_a_pasted_list_is_read(shared, text, expected):
    operations = shared.drafting("empty").from_list(text).operations
    names = {each["uri"]: each["prefLabel"] for each in operations}
    assert {each["prefLabel"]: names.get(each.get("broader", [""])[0]) for each in operations} == expected


def test_a_pasted_outline_builds_on_what_is_there(shared):
    found = shared.drafting("tree").from_list("cow | vache\n  whey | lactosérum\n  ewe", language=["en", "fr"])
    assert [(each["op"], each.get("text") or each["broader"]) for each in found.operations] == [
        ("addLabel", "vache"),
        ("create", [f"{EX}cow"]),
        ("create", [f"{EX}cow"]),
    ]
    assert any('"ewe" is in the vocabulary in another place' in note for note in found.notes)
    with pytest.raises(InputError, match="Line 2 has 2 texts"):
        shared.drafting("tree").from_list("a\nb | c")


def test_a_form_changes_only_what_differs(loaded, store):
    loaded(TREE, ':cow xl:altLabel :l . :l xl:literalForm "kine"@en . :cow skos:scopeNote "a\\nb"@en .')
    drafting = store.drafting("v")
    was, form = drafting.form("cow").concept, drafting.form("cow").concept
    form["texts"] = [text | {"text": text["text"].replace("\n", "\r\n")} for text in form["texts"]]
    assert drafting.from_form(form, was) == []
    swapped = {"prefLabel": "altLabel", "altLabel": "prefLabel"}
    form["texts"] = [text | {"kind": swapped.get(text["kind"], text["kind"])} for text in form["texts"]]
    form["texts"] += [{"kind": "prefLabel", "text": " vache ", "lang": "fr"}, {"kind": "definition", "text": ""}]
    form["links"] = [{"relation": "broader", "target": "goat", "type": "generic"}]
    store.edit("v", [{"op": "addLabel", "uri": "cow", "text": "bovine"}])
    store.save_concept("v", form, was, based_on=1)
    now = store.drafting("v").form(f"{EX}cow").concept
    assert {(text["kind"], text["text"]) for text in now["texts"]} == {
        *(("prefLabel", "kine"), ("prefLabel", "vache"), ("altLabel", "cow"), ("altLabel", "bovine")),
        ("scopeNote", "a\nb"),
    }
    assert now["links"] == [{"relation": "broader", "target": f"{EX}goat", "type": "generic"}]
    assert f"prefLabel> <{EX}l>".encode() in store.export("v", "ntriples")


def test_a_form_adds_a_concept_in_several_languages(shared):
    texts = [{"kind": "prefLabel", "text": text, "lang": lang} for text, lang in (("cor", "fr"), ("horn", "en"))]
    result = shared.save_concept("empty", {"texts": texts}, dry_run=True)
    assert result.conforms and sum("prefLabel" in line or "topConceptOf" in line for line in result.added) == 3
    with pytest.raises(InputError, match="needs a preferred label"):
        shared.save_concept("empty", {"texts": [{"kind": "altLabel", "text": "horn"}]})


def test_any_concept_becomes_a_top_concept(shared, store):
    assert effect(shared, "tree", {"op": "makeTop", "uri": "cow"}) == (
        {"cow topConceptOf scheme", "cow inScheme scheme"},
        {"cow broader milk"},
    )
    store.load("v", Source("v.csv", b"Term,BT\nmilk,\ncow,milk\n"), language="en")
    store.edit("v", [{"op": "makeTop", "uri": "cow"}, {"op": "create", "prefLabel": "tea", "top": True}])
    assert labels(store.vocabulary("v").tops(declared=True).concepts) == ["cow", "milk", "tea"]


def test_a_scheme_is_described_with_the_properties_that_it_has(loaded, store):
    loaded(TREE, ':scheme a skos:ConceptScheme ; rdfs:label "Old" ; skos:prefLabel "Old" ; rdfs:comment "About"@en .')
    assert effect(store, "v", {"op": "setScheme", "title": "New", "description": ""}) == (
        {'scheme label "New"', 'scheme prefLabel "New"'},
        {'scheme label "Old"', 'scheme prefLabel "Old"', 'scheme comment "About"@en'},
    )
    second = {"op": "createScheme", "title": "Teas", "uri": f"{EX}teas"}
    added, _ = effect(store, "v", second, {"op": "create", "prefLabel": "green", "uri": f"{EX}g", "scheme": "Teas"})
    assert {'teas prefLabel "Teas"@en', "g topConceptOf teas"} <= added
    with pytest.raises(AmbiguousError, match="URI of one scheme"):
        store.edit("v", [second, {"op": "setScheme", "title": "Which?"}])
    with pytest.raises(ConflictError, match="still has concepts"):
        store.edit("v", [{"op": "deleteScheme", "uri": f"{EX}scheme"}])


@pytest.mark.slow
def test_groups_are_filled_ordered_nested_and_deleted(loaded, store):
    loaded(TREE)
    array = {"prefLabel": "by animal", "uri": f"{EX}a", "superordinate": "milk", "members": ["goat", "cow"]}
    store.edit(
        "v",
        [
            {"op": "createGroup", **array, "ordered": True},
            {"op": "createGroup", "prefLabel": "small", "uri": f"{EX}s", "members": "ewe"},
            {"op": "addMembers", "uri": "by animal", "members": "small", "before": "cow"},
        ],
    )
    assert members(store, "a") == ["goat", "small", "cow"]
    assert labels(store.vocabulary("v").concept("milk").arrays) == ["by animal", "small"]
    for members_given, error in (("curd", "directly under 'milk'"), ("by animal", "would hold itself")):
        with pytest.raises(ConflictError, match=error):
            store.edit("v", [{"op": "addMembers", "uri": "by animal", "members": members_given}])
    reordered = store.edit("v", [{"op": "orderMembers", "uri": "by animal", "members": "cow"}])
    assert [change.after for change in reordered.diff.changes] == [['order "cow" > "goat" > "small"']]
    store.edit("v", [{"op": "deleteGroup", "uri": "small"}, {"op": "move", "uri": "goat", "to": "cow"}])
    assert members(store, "a") == ["cow", "ewe"]
    with pytest.raises(NotFoundError, match="has no member 'goat'"):
        store.edit("v", [{"op": "removeMembers", "uri": "by animal", "members": "goat"}])
    store.edit("v", [{"op": "deleteGroup", "uri": "by animal"}])
    assert b"_:" not in store.export("v", "ntriples")


def test_a_group_is_written_as_the_others_are(loaded, store):
    loaded(
        TREE, ':g a iso:ConceptGroup ; rdfs:label "g"@en ; iso:subGroup :h . :h a iso:ConceptGroup ; rdfs:label "h" .'
    )
    new = {"op": "createGroup", "prefLabel": "new", "uri": f"{EX}n", "within": "g"}
    assert effect(store, "v", new, {"op": "setLabel", "uri": "h", "prefLabel": "aitch"}) == (
        {"n type Collection", "n type ConceptGroup", 'n label "new"@en', "g subGroup n", 'h label "aitch"'},
        {'h label "h"'},
    )


def test_a_restored_concept_goes_back_to_its_place(loaded, store):
    loaded(TREE, ':old a gvp:ObsoleteSubject ; rdfs:label "old"@en ; dct:isReplacedBy :ewe .')
    store.edit("v", [{"op": "deprecate", "uri": "goat", "replacedBy": "ewe"}])
    assert effect(store, "v", {"op": "restore", "uri": "goat"})[0] == {"goat broader milk"}
    assert effect(store, "v", {"op": "restore", "uri": f"{EX}old", "broader": "cow"}) == (
        {"old type Concept", 'old prefLabel "old"@en', "old broader cow"},
        {"old type ObsoleteSubject", "old isReplacedBy ewe"},
    )
    with pytest.raises(ConflictError, match="is not deprecated"):
        store.edit("v", [{"op": "restore", "uri": "cow"}])


EUVOC, EUROVOC = "http://publications.europa.eu/ontology/euvoc#", "http://eurovoc.europa.eu/schema#"
NOTES = {
    "cow": ':cow skos:scopeNote :n1 . :n1 rdfs:label "Old"@en ; dct:creator :someone .',
    "goat": f':goat <{EUVOC}xlScopeNote> :n2 . :n2 rdf:value "Old"@en .',
    "ewe": f':ewe skos:scopeNote [ <{EUROVOC}noteLiteral> "Old" ; <{EUROVOC}language> "en" ] .',
    "curd": ':curd <http://www.loc.gov/mads/rdf/v1#scopeNote> "Old"@en .',
}


@pytest.mark.slow
def test_a_note_that_is_shown_can_be_edited(loaded, store):
    loaded(TREE, " ".join(NOTES.values()))
    for concept in NOTES:
        old = {"uri": concept, "text": "Old", "lang": "en"}
        for operation in ({"op": "reviseNote", **old, "newText": "New"}, {"op": "setNote", **old, "text": "New"}):
            result = store.edit("v", [operation], dry_run=True)
            assert [line.replace("Old", "New") for line in result.removed] == result.added != []
            assert [change.kind for change in result.diff.changes if change.uri == EX + concept] == ["notes"]
    store.edit("v", [{"op": "removeNote", "uri": concept, "text": "Old"} for concept in NOTES])
    assert b"Old" not in store.export("v")
